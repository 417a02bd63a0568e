import { readFileSync } from 'node:fs';
import { beforeEach, expect, test, vi } from 'vitest';
import { withRows } from '../../scripts/bench/page';
import { report, reportGrowth, reportStall, takeRows } from '../../scripts/bench/report';

const cost = (milliseconds, megabytes = 100) => ({ milliseconds, megabytes });
const cells = () => takeRows().map(row => row.cells);

beforeEach(() => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  return () => log.mockRestore();
});

test('a row within its target has no mark and no reason', () => {
  report('Sign', 'openssl', cost(200), cost(1000, 50), { target: 0.2, reason: 'The disk.' });
  expect(cells()).toEqual([['Sign', 'openssl', '200 ms, 100 MB', '0.20×', '0.2×', '2.0×']]);
});

test.each([
  [
    'time, though it rounds to the target',
    () => report('A', 'b', cost(201), cost(1000), { target: 0.2 }),
    '0.201×',
  ],
  ['an aim', () => report('A', 'b', cost(150), cost(1000), { target: 0.2, aim: 0.1 }), 'aim 0.1×'],
  ['memory', () => report('A', 'b', cost(1, 151), cost(9), { megabytes: 150 }), '151 MB'],
  ['growth', () => reportGrowth('A', cost(9, 200), cost(1), { memory: 1.5 }), '2.0×'],
  ['a stall', () => reportStall('A', cost(51), 50), '51 ms'],
  ['a figure that could not be read', () => reportStall('A', cost(NaN), 50), 'NaN ms'],
])('a miss of %s is marked and listed', (_, measure, figure) => {
  measure();
  const [row, miss] = cells();
  expect(row.join()).toContain(`**${figure}, a miss**`);
  expect(miss).toEqual(['A', 'It has not been profiled.']);
});

test("a second run of a suite replaces that suite's rows and its misses, and keeps the others", () => {
  let page = readFileSync('docs/performance.md', 'utf8');
  const run = (suite, milliseconds) => {
    report(`Work of ${suite}`, 'b', cost(milliseconds), cost(100), { target: 1, reason: `$& of ${suite}.` });
    page = withRows(page, ['one', 'two'], suite, takeRows());
  };
  run('two', 300);
  run('one', 200);
  run('one', 50);
  expect(page.match(/^\| Work of.*/gm)).toEqual([
    '| Work of one | b | 50 ms, 100 MB | 0.50× | 1× | 1.0× | one |',
    '| Work of two | b | 300 ms, 100 MB | **3.0×, a miss** | 1× | 1.0× | two |',
    '| Work of two | $& of two. | two |',
  ]);
  expect(page).toContain('## Method');
});
