import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { positionAt } from '../../core/base/location';
import { scanLine } from '../../core/conf/parse';
import { plainLine } from '../../core/conf/plain-line';
import { anyText } from '../support/any-text';
import { openText } from '../support/configs';
import { realConfigs } from '../support/data';

function expectLossless(text, { main }) {
  const tokens = main.lines.flatMap(line => line.tokens);
  expect(tokens.map(({ start, end }) => text.slice(start, end)).join('')).toBe(text);
  expect(
    tokens.every(({ start, end }, index) => start < end && start === (tokens[index - 1]?.end ?? 0)),
  ).toBe(true);
}

test('the tokens of a real config give back its text', async () => {
  for (const path of realConfigs()) {
    const text = readFileSync(path, 'utf8');
    expectLossless(text, (await openText(text)).analysis.config);
  }
});

test('any text gives a lossless tree', async () => {
  await fc.assert(
    fc.asyncProperty(anyText, async text => expectLossless(text, (await openText(text)).analysis.config)),
    { seed: 1, numRuns: 6000 },
  );
});

test('the short way to read a plain line gives what the whole grammar gives', () => {
  const pieces = fc.constantFrom(
    ...'a|b.1|-| |\t|=| = |#|\n|\r\n|\r|\\|$|"|::|[|]|$a|/|é|\u00a0|\v|.include|k = v'.split('|'),
  );
  const made = fc.sample(fc.array(pieces, { maxLength: 8 }), { seed: 1, numRuns: 3000 });
  const texts = [
    ...made.map((parts, place) => `${['', 'k=', ' k = $a/', '[ s', '[s]'][place % 5]}${parts.join('')}\n`),
    ...realConfigs().map(path => readFileSync(path, 'utf8')),
  ];
  const pairs = texts.flatMap(text =>
    [...text.matchAll(/(?<=^|\n)/g)]
      .flatMap(({ index }) =>
        [false, true].map(dollars => [plainLine(text, index, dollars), scanLine(text, index, dollars)]),
      )
      .filter(([plain]) => plain),
  );
  for (const kind of ['setting', 'section'])
    expect(pairs.filter(([plain]) => plain.statement.kind === kind).length).toBeGreaterThan(300);
  expect(
    pairs.filter(
      ([plain, scanned]) =>
        !isDeepStrictEqual({ ...plain, parts: plain.parts, tokens: plain.tokens }, scanned),
    ),
  ).toEqual([]);
});

test('tokens say what each part of a line is', async () => {
  const text = '[ a ] x\ns::k = "v#" # c\n.include f\n';
  const { tree: main } = await openText(text);
  const tokens = main.lines.flatMap(line => line.tokens).filter(({ kind }) => kind !== 'space');
  expect(tokens.map(({ kind, start, end }) => `${kind} ${text.slice(start, end)}`)).toEqual([
    ...['punctuation [', 'section a', 'punctuation ]', 'ignored x'],
    ...['section s', 'punctuation ::', 'key k', 'punctuation =', 'value "v#"', 'comment # c'],
    ...['directive .include', 'value f'],
  ]);
});

test('the lines after a fault are still read', async () => {
  const {
    analysis: { config },
  } = await openText('oops\n[a\nx = $none\ny = 2\n');
  expect(config.diagnostics.map(({ code }) => code)).toEqual([
    'missing-equals',
    'invalid-section-header',
    'undefined-variable',
  ]);
  expect(config.sections.get('a').settings.get('y').value.text).toBe('2');
});

test('a long last line is searched once, however many places in it are asked for', () => {
  let reads = 0;
  const source = {
    path: 'one.json',
    get text() {
      reads++;
      return `a\r\nb\n${'c'.repeat(100)}`;
    },
  };
  expect(positionAt(source, 50)).toEqual({ line: 3, column: 46 });
  reads = 0;
  expect([0, 3, 5, 105].map(offset => positionAt(source, offset))).toEqual([
    { line: 1, column: 1 },
    { line: 2, column: 1 },
    { line: 3, column: 1 },
    { line: 3, column: 101 },
  ]);
  expect(reads).toBe(0);
});
