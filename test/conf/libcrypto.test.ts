import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { engineReads, libcryptoReads } from '../support/configs';
import { realConfigs } from '../support/data';
import { Folder } from '../support/folder';

async function expectSame(folder, paths, env = {}) {
  const expected = libcryptoReads(folder, paths, env);
  for (const [index, path] of paths.entries()) {
    const text = JSON.stringify(
      readFileSync(path.startsWith('/') ? path : folder.at(path), 'latin1').slice(0, 600),
    );
    expect(await engineReads(folder, path, env), `${path}: ${text}`).toEqual(expected[index]);
  }
  return expected;
}

const CASES = {
  'the default section, by no name and by its own': 'a = 1\n[s]\nb = $a\n[default]\nc = 2\n',
  'a reopened section': '[a]\nx = 1\n[b]\nx = 2\n[a]\ny = $x\n',
  'a key that is set again moves to the end': 'a = 1\nb = 2\na = $a$a\n',
  'section::key': '[a]\nx = 1\nb::x = 2\nb::y = $x\nz = $x\n::k = 3\n',
  'odd section names': '[ a  b ]\n[]\n[c\\nd\\]]\n[e] x = 1\n[f.g;h]\n',
  'odd keys': '= empty\na\\ b = 1\n1 = x\n0 = y\n__proto__ = z\ncaIssuers;URI.0 = u\n',
  'three kinds of quote': 'a = "x # $y" \'p "q"\' `r`\nb = " padded "\nc = it\'s # odd\n',
  escapes: 'a = \\n\\r\\t\\b\\q\\#\\$\\\\\nb = "\\n\\""\nc = x\\ \n',
  'continuation lines': 'a = 1\\\n  2\\\r\n3\nb\\\nc = \\\n\nd = x\\\\\ne = y\\\\\\\nf = z\\',
  'a comment that continues': '# one \\\na = 1\nb = 2 # two \\\nc = 3\n',
  'each form of variable':
    'v = 1\n[s]\nw = 2\n[t]\na = $v ${v} $(v) ${s::w} $(s::w) $s::w $s::v $nowhere::v $v.x\n',
  'the environment, with and without a default': 'UNSET = d\na = $ENV::SET ${ENV::UNSET} $(ENV::EMPTY)\n',
  'an ENV section comes before the environment': 'ENV::SET = own\na = $ENV::SET\n',
  'an unset environment variable': 'a = $ENV::UNSET\n',
  'a name that objects inherit is no environment variable': 'a = $ENV::toString\n',
  'a variable from further down': 'a = $b\nb = 1\n',
  'an unclosed variable': 'a = 1\nb = ${a\n',
  dollarid:
    'v = 1\n.pragma dollarid:on\na$b = $v ${v} $(v)\n[s$]\nc = ${a$b}\n.pragma = dollarid : FALSE\nd = $v\n',
  'a dollar in a key without dollarid': 'a$b = 1\n',
  'an unknown pragma': '.pragma other:1\n.pragmatic x:y\n',
  'a pragma with a bad value': '.pragma abspath:yes\n',
  'a pragma with no value': '.pragma dollarid:\n',
  'a byte-order mark': '\ufeffa = 1\n',
  'CRLF, and CR alone': 'a = 1\r\nb = 2\rc = 3\r\r\n',
  'a form feed is no space': 'a = \f1\f\n\fb = 2\n',
  'UTF-8': 'a = Müller 漢字 😀\nb = \\😀\n',
  'Latin-1': Buffer.from('a = M\xfcller \xc3\n', 'latin1'),
  'UTF-16': Buffer.from('\ufeffa = 1\n', 'utf16le'),
  'a key that is not ASCII': 'é = 1\n',
  'a backslash at the edge of a read buffer': `a = ${'x'.repeat(505)}\\y\nb = ${'x'.repeat(505)}\\\nz\n`,
  'an expansion at the limit': `a = ${'x'.repeat(65535)}\nb = $a\n`,
  'an expansion past the limit': `a = ${'x'.repeat(65535)}\nb = $a.\n`,
  'the limit counts bytes': `a = ${'é'.repeat(32768)}\nb = $a\n`,
  'a long value with no variable': `a = ${'x'.repeat(70000)}\n`,
  'no equals sign': 'a\n',
  'an unclosed header': '[a\n',
  'an empty file': '',
};

test.each(Object.entries(CASES))('%s', async (_, text) => {
  await expectSame(new Folder({ 'a.cnf': text }), ['a.cnf'], { SET: 'from the environment', EMPTY: '' });
});

describe('.include', () => {
  const FILES = {
    'one.cnf': 'x = $v\n[included]\ny = 2',
    'dollars.cnf': '.pragma dollarid:on\n',
    'marked.cnf': '\ufeffx = 1\n',
    'broken.cnf': 'oops\n',
    'sub/nested.cnf': '.include one.cnf\n',
    'sub/own.cnf': 'own = 1\n',
    ...Object.fromEntries(
      ['b.cnf', 'a.conf', 'Z.CNF', 'm.cnf', 'no.txt', '.cnf'].map(name => [
        `dir/${name}`,
        `order = $order ${name}\n`,
      ]),
    ),
    'dir/folder.cnf/': '',
    'mixed/1.cnf': 'order = $order 1a\n.include sub/own.cnf\norder = $order 1b\n.include dir\n',
    'mixed/2.cnf': 'order = $order 2a\n.include sub/own.cnf\norder = $order 2b\n',
    'empty/': '',
  };

  test.each([
    '.include one.cnf',
    '.include = "one.cnf"',
    '.include=$v/../one.cnf',
    '.include sub/../one.cnf',
    '.includes one.cnf',
    '.include',
    '.include ',
    '.include"one.cnf"',
    '.include missing.cnf',
    '.include broken.cnf',
    '.include marked.cnf',
    '.include sub/nested.cnf',
    '.include one.cnf\n.include one.cnf',
    '.include dollars.cnf\nafter = $v',
    '.include dir',
    '.include dir/',
    '.include empty',
    '.include mixed',
    '.pragma includedir:sub\n.include own.cnf',
    '.pragma includedir:sub/\n.include $ENV::HERE/one.cnf',
    '.pragma abspath:on\n.include one.cnf',
    '.pragma abspath:on\n.include $ENV::HERE/one.cnf',
  ])('%j', async lines => {
    const folder = new Folder({ ...FILES, 'main.cnf': `v = 1\norder =\n${lines}\nlast = 1\n` });
    await expectSame(folder, ['main.cnf'], { HERE: folder.path });
  });

  test('OPENSSL_CONF_INCLUDE overrules includedir', async () => {
    const folder = new Folder({ ...FILES, 'main.cnf': '.pragma includedir:dir\n.include own.cnf\n' });
    const [read] = await expectSame(folder, ['main.cnf'], { OPENSSL_CONF_INCLUDE: 'sub' });
    expect(read.default).toEqual([['own', '1']]);
  });
});

test('real configs, with their environment variables unset and set', async () => {
  const paths = realConfigs();
  const names = paths.flatMap(path =>
    [...readFileSync(path, 'latin1').matchAll(/ENV::(\w+)/g)].map(([, name]) => name),
  );
  await expectSame(new Folder(), paths);
  const read = await expectSame(
    new Folder(),
    paths,
    Object.fromEntries(names.map(name => [name, `value of ${name}`])),
  );
  expect(read.filter(Boolean).length).toBeGreaterThan(paths.length * 0.8);
});

test('generated configs', async () => {
  const scraps = fc.constantFrom(
    ...'ab s"\'`\\#$${}():=[].,é\t\r',
    '::',
    '$a',
    '${a}',
    '$(s::b)',
    '$ENV::SET',
    '\\\n',
    '\\\\',
    '\\n',
  );
  const text = fc.string({ unit: scraps, maxLength: 7 });
  const name = fc.constantFrom('a', 'b', 's', 's::b', 'a.1', 'a$');
  const line = fc.oneof(
    { weight: 8, arbitrary: fc.tuple(name, text).map(([key, value]) => `${key} = ${value}`) },
    { weight: 2, arbitrary: fc.oneof(name, text).map(inner => `[${inner}]`) },
    { weight: 1, arbitrary: fc.constantFrom('.pragma dollarid:on', '.pragma dollarid:off', '# c', '') },
    { weight: 1, arbitrary: text },
  );
  const texts = fc.sample(fc.array(line, { minLength: 1, maxLength: 4 }), { seed: 1, numRuns: 5000 });
  const files = Object.fromEntries(
    texts.map((lines, index) => [`${index}.cnf`, `a = 1\nb = 2\n${lines.join('\n')}`]),
  );
  const read = await expectSame(new Folder(files), Object.keys(files), { SET: 'e' });
  expect(read.filter(Boolean).length).toBeGreaterThan(1000);
  expect(read.filter(config => !config).length).toBeGreaterThan(1000);
});
