import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { complete } from '../../core/language/completion';
import { analyseText } from '../support/configs';
import { realConfigs } from '../support/data';

const scraps = [
  '[req]',
  '[v3]',
  'x509_extensions = v3',
  'keyUsage',
  'subjectAltName',
  '.pragma ',
  'dollarid:on',
  'DNS:',
  '\n',
  '\n',
  '\r\n',
  '\\\n',
  '\ufeff',
  '😀',
  ...' ="\'\\#${}():[],@a',
];
const anyText = fc.string({ unit: fc.constantFrom(...scraps), maxLength: 30 });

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
    expectLossless(text, (await analyseText(text)).config);
  }
});

test('any text gives a lossless tree, and diagnostics and completions that lie inside it', async () => {
  await fc.assert(
    fc.asyncProperty(anyText, fc.nat(), async (text, place) => {
      const analysis = await analyseText(text);
      expectLossless(text, analysis.config);
      const offset = place % (text.length + 1);
      const spans = [
        ...analysis.diagnostics.map(({ location }) => location),
        ...complete(analysis, offset).map(({ span }) => span),
      ];
      expect(spans.filter(({ start, end }) => start < 0 || end < start || end > text.length)).toEqual([]);
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test('tokens say what each part of a line is', async () => {
  const text = '[ a ] x\ns::k = "v#" # c\n.include f\n';
  const { main } = (await analyseText(text)).config;
  const tokens = main.lines.flatMap(line => line.tokens).filter(({ kind }) => kind !== 'space');
  expect(tokens.map(({ kind, start, end }) => `${kind} ${text.slice(start, end)}`)).toEqual([
    ...['punctuation [', 'section a', 'punctuation ]', 'ignored x'],
    ...['section s', 'punctuation ::', 'key k', 'punctuation =', 'value "v#"', 'comment # c'],
    ...['directive .include', 'value f'],
  ]);
});

test('the lines after a fault are still read', async () => {
  const { config } = await analyseText('oops\n[a\nx = $none\ny = 2\n');
  expect(config.diagnostics.map(({ code }) => code)).toEqual([
    'missing-equals',
    'invalid-section-header',
    'undefined-variable',
  ]);
  expect(config.sections.get('a').settings.get('y').value.text).toBe('2');
});
