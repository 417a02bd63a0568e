import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cases } from '../support/effort';
import { positionAt } from '../../core/base/location';
import { decodeText, encodeText } from '../../core/base/text';
import { format } from '../../core/language/features/format';
import { engineReads, openText } from '../support/configs';
import { corpus, realConfigs, STOCK_CONFIG } from '../support/data';
import { Folder } from '../support/folder';

const read = path => decodeText(readFileSync(path));
const serious = ({ severity }) => severity === 'error' || severity === 'warning';

const folder = new Folder({
  'demoCA/index.txt': '',
  'demoCA/serial': '01\n',
  'demoCA/crlnumber': '01\n',
  'demoCA/newcerts/': '',
  'demoCA/private/': '',
});
const SUBJECT = '-subj /C=AU/ST=a/O=a/CN=a';
const KEY = 'demoCA/private/cakey.pem';
folder.openssl(
  `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -keyout ${KEY} ${SUBJECT} -addext subjectKeyIdentifier=hash -out demoCA/cacert.pem`,
);
folder.openssl(`req -new -key ${KEY} ${SUBJECT} -out request`);

/** The ways in which OpenSSL is asked to use a config. */
function usesOf({ analysis: { uses } }) {
  const sections = [...uses]
    .filter(([, known]) => known.some(({ role }) => role === 'extensions'))
    .map(([name]) => name);
  const sign = `x509 -req -in request -CA demoCA/cacert.pem -CAkey ${KEY} -set_serial 1 -extfile c`;
  return [
    ['asn1parse', '-genconf', 'c'],
    `req -new -batch -key ${KEY} -config c`,
    `req -x509 -key ${KEY} ${SUBJECT} -config c`,
    'ca -batch -config c -in request',
    'ca -config c -gencrl',
    ...sections.map(name => [...sign.split(' '), '-extensions', name]),
  ];
}

function accepts(text, line) {
  folder.write({ c: encodeText(text), 'demoCA/index.txt': '' });
  return folder.tryOpenssl(line).status === 0;
}

test("Debian's stock config has no warning but for files that do not exist", async () => {
  const { diagnostics } = await openText(read(STOCK_CONFIG));
  expect(new Set(diagnostics.filter(serious).map(({ code }) => code))).toEqual(new Set(['missing-file']));
});

test('OpenSSL refuses each line of a real config that has an error', async () => {
  for (const path of [...realConfigs(), ...corpus('genconf')]) {
    const text = read(path);
    const document = await openText(text, folder);
    const errors = document.diagnostics.filter(({ severity }) => severity === 'error');
    // With those lines gone, it must take the file in a way in which it did not before, or the file still has errors.
    const faulty = new Set(errors.map(({ location }) => positionAt(location.source, location.start).line));
    const mended = text
      .split('\n')
      .filter((_, index) => !faulty.has(index + 1))
      .join('\n');
    const confirmed =
      errors.length === 0 || usesOf(document).some(line => !accepts(text, line) && accepts(mended, line));
    expect.soft(confirmed, `${path}: ${errors[0]?.message}`).toBe(true);
  }
});

test('formatting a real config is idempotent, and keeps its values and its comments', async () => {
  for (const path of [...realConfigs(), ...corpus('genconf')]) {
    const text = read(path);
    const formatted = format((await openText(text)).tree);
    expect(format((await openText(formatted)).tree), path).toBe(formatted);
    expect(formatted.replace(/\s/g, ''), path).toBe(text.replace(/\s/g, ''));
    folder.write({ before: encodeText(text), after: encodeText(formatted) });
    expect(await engineReads(folder, 'after'), path).toEqual(await engineReads(folder, 'before'));
  }
});

const SLIPS = [
  (line, at) => line.slice(0, at) + line.slice(at + 1),
  (line, at, character) => line.slice(0, at) + character + line.slice(at),
  (line, at, character) => line.slice(0, at) + character + line.slice(at + 1),
  (line, at) =>
    line.slice(0, at) +
    line
      .slice(at, at + 2)
      .split('')
      .reverse()
      .join('') +
    line.slice(at + 2),
  (line, at) => line.slice(0, at),
  (line, at) => line.slice(0, at) + line.slice(at).toUpperCase(),
  () => '',
];
const slip = fc.tuple(
  fc.nat(),
  fc.nat(),
  fc.constantFrom(...SLIPS),
  fc.constantFrom(...'xZ9 ,:;.=$#"\\[]@{-é'),
);

test('each slip of the hand that makes OpenSSL refuse a real config gets a diagnostic on its line, or one that names it', async () => {
  let refused = 0;
  for (const [seed, path] of [...realConfigs(), ...corpus('genconf')].entries()) {
    const text = read(path);
    const original = await openText(text, folder);
    const working = usesOf(original).filter(line => accepts(text, line));
    if (working.length === 0) continue;
    const lines = text.split('\n');
    const meaningful = [...lines.keys()].filter(index => /^\s*[^#\s]/.test(lines[index]));
    const known = new Set(original.diagnostics.map(({ message }) => message));
    const numRuns = cases(path === STOCK_CONFIG ? 40 : 2);
    for (const [which, where, change, character] of fc.sample(slip, { seed, numRuns, unbiased: true })) {
      const index = meaningful[which % meaningful.length];
      const changed = change(lines[index], where % lines[index].replace(/\s*#.*/, '').length, character);
      const mutant = lines.with(index, changed).join('\n');
      const { analysis, diagnostics } = await openText(mutant, folder);
      // A section that only a command line names can be given any other name, or none.
      const line = working.find(
        use =>
          (use.at(-2) !== '-extensions' || analysis.config.sections.has(use.at(-1))) && !accepts(mutant, use),
      );
      if (!line) continue;
      refused++;
      const header =
        lines
          .slice(0, index)
          .findLast(other => /^\s*\[/.test(other))
          ?.split('#')[0] ?? '';
      const words =
        `${changed.trim() ? '' : header} ${lines[index]} ${changed}`.replace(/#.*/, '').match(/\w{2,}/g) ??
        [];
      const pointing = diagnostics.filter(serious).filter(({ location, message }) => {
        const [first, last] = [location.start, location.end].map(
          offset => positionAt(location.source, offset).line - 1,
        );
        // Without its header, a section's lines join the one above, and are at fault there.
        const strayed = /^\s*\[/.test(lines[index]) && first > index;
        return (
          (first <= index && index <= last) ||
          (!known.has(message) && (strayed || words.some(word => message.includes(word))))
        );
      });
      expect
        .soft(pointing.length, `${path}:${index + 1}: ${lines[index].trim()} → ${changed.trim()} (${line})`)
        .toBeGreaterThan(0);
    }
  }
  expect(refused).toBeGreaterThan(20);
});
