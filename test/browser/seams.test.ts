// The browser's seams against Node's, which they must agree with.
import { checkPrimeSync, createCipheriv, generatePrimeSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BROWSER_COMMANDS } from '../../client/browser-commands';
import { withVirtualFiles } from '../../core/base/virtual-files';
import { addressAmong, addressOf, virtualPath } from '../../core/base/virtual-paths';
import * as nodeBytes from '../../core/node/bytes';
import { disk } from '../../core/node/disk';
import * as bytes from '../../core/web/bytes';
import { discoverAuthorities } from '../../core/tasks/parts/authorities';
import * as browser from '../../core/web/local';
import { platform } from '../../core/web/crypto';
import * as paths from '../../core/web/paths';
import { withoutDiskCommands } from '../../scripts/manifest';
import { Folder } from '../support/folder';

const forAll = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 500 });
const plain = value => (value instanceof Uint8Array ? [...value] : value);
const agree = (name, ...values) =>
  expect(plain(bytes[name](...values))).toEqual(plain(nodeBytes[name](...values)));
const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 14 });

const ENCODING = fc.constantFrom('latin1', 'utf8', 'utf16le', 'hex', 'base64');
const BYTES = fc
  .array(fc.constantFrom(0, 10, 65, 0x80, 0x9f, 0xa9, 0xbb, 0xbf, 0xc3, 0xd8, 0xed, 0xef, 0xf0, 0xff))
  .map(list => Uint8Array.of(7, ...list).subarray(1));
const TEXT = textOf(...'0aFgz+/-_= \n!é€😀', '\ud800', '\ufeff');
const PLACE = fc.nat(12);

test('bytes become text, and text bytes, as on Node', () => {
  forAll(BYTES, ENCODING, fc.option(PLACE, { nil: undefined }), PLACE, (...values) => {
    agree('toText', ...values);
  });
  forAll(TEXT, ENCODING, (text, encoding) => {
    agree('fromText', text, encoding);
    agree('utf8Length', text);
    const [ours, theirs] = [bytes, nodeBytes].map(({ writeText }) => {
      const target = new Uint8Array(80);
      return [writeText(target, 3, text, encoding), ...target];
    });
    expect(ours).toEqual(theirs);
  });
  const long = Uint8Array.from({ length: 100_000 }, (_, at) => at);
  for (const encoding of ['latin1', 'hex', 'base64', 'utf16le']) agree('toText', long, encoding);
});

test('bytes are compared, searched and joined as on Node', () => {
  forAll(BYTES, BYTES, PLACE, (one, other, place) => {
    for (const name of ['isAscii', 'isUtf8']) agree(name, one);
    agree('compareBytes', one, other);
    agree('compareBytes', one, one.subarray(0, place));
    agree('concat', [one, other]);
    agree('concat', [one, other], place);
    for (const wanted of [other.subarray(0, 1), one.subarray(2, 5), 10])
      agree('indexOfBytes', one, wanted, place);
  });
});

test("paths follow POSIX's rules", () => {
  const path = textOf('/', '/', '.', '..', 'a', 'b.c');
  forAll(path, path, (one, other) => {
    for (const name of ['dirname', 'basename', 'extname', 'isAbsolute'])
      // Node keeps two slashes at the start.
      if (!one.startsWith('//')) expect(paths[name](one), name).toBe(posix[name](one));
    expect(paths.join(one, other)).toBe(posix.join(one, other));
    expect(paths.resolve(one, other)).toBe(posix.resolve('/', one, other));
    expect(paths.relative(one, other)).toBe(posix.relative(`/${one}`, `/${other}`));
  });
});

test('primes are told as OpenSSL tells them', () => {
  const [p, q] = [128, 128].map(bits => generatePrimeSync(bits, { bigint: true }));
  // The last two fool Fermat's test, and the last also every base up to 37.
  const large = [p, p * q, p * p, 2n ** 521n - 1n, 9_746_347_772_161n, 318_665_857_834_031_151_167_461n];
  for (const number of [...Array.from({ length: 2100 }, (_, small) => BigInt(small)), ...large])
    expect(platform.isPrime(number), String(number)).toBe(checkPrimeSync(number));
});

test.each([12, 16])('AES-GCM with a tag of %i bytes opens only what is unchanged', length => {
  const [key, nonce, message, associated] = [32, 12, 40, 5].map(size => Buffer.alloc(size, size));
  const cipher = createCipheriv('aes-256-gcm', key, nonce, { authTagLength: length }).setAAD(associated);
  const parts = [Buffer.concat([cipher.update(message), cipher.final()]), cipher.getAuthTag(), associated];
  expect(plain(platform.openAesGcm(key, nonce, ...parts))).toEqual([...message]);
  for (const place of parts.keys()) {
    const changed = parts.with(
      place,
      Uint8Array.from(parts[place], (byte, at) => byte ^ Number(at === 4)),
    );
    expect(platform.openAesGcm(key, nonce, ...changed)).toBeUndefined();
  }
});

test.each([
  ['vscode-vfs', 'github', '/team/pki/a b#.cnf'],
  ['file', '', '/C:/pki/ca.cnf'],
  ['vscode-remote', 'ssh-remote+host:22', '/'],
  ['zip', 'a/b%2f', '/c'],
])('%s://%s%s has a path that leads back to it', (scheme, authority, path) => {
  expect(addressOf(virtualPath({ scheme, authority, path }))).toEqual({ scheme, authority, path });
});

test('a file has the query and the spelling of its own folder, and no ".."', () => {
  const folders = ['one', 'two'].map(name => ({
    scheme: 'lab',
    authority: 'Me@host',
    path: `/${name}`,
    query: `project=${name}`,
  }));
  const path = `${virtualPath(folders[1])}/sub/../a.cnf`;
  expect(addressAmong(folders, path)).toEqual({ ...folders[1], path: '/two/a.cnf' });
  expect(addressAmong(folders, '/two/a.cnf')).toBeUndefined();
});

test('a config that names files out of reach hides no other CA', async () => {
  const config = dir =>
    `[ca]\ndefault_ca = own\n[own]\ndatabase = ${dir}/index.txt\ncertificate = ${dir}/ca.crt\n`;
  const texts = { '/vfs:/a.cnf': config('/etc/pki/CA'), '/vfs:/b.cnf': config('.'), '/vfs:/index.txt': '' };
  const files = withVirtualFiles(browser.disk, {
    statFile: async path => (path in texts ? { kind: 'file', size: 0, time: 0 } : undefined),
    readFile: async path => Buffer.from(texts[path]),
  });
  const candidates = ['a', 'b'].map(name => ({
    path: `/vfs:/${name}.cnf`,
    directories: ['/vfs:'],
    environment: {},
  }));
  expect(await discoverAuthorities(candidates, { ...browser.machine(), files })).toMatchObject([
    { origin: '/vfs:/b.cnf', filesPresent: 1 },
    { origin: '/vfs:/a.cnf', filesPresent: 0 },
  ]);
  expect(await files.stamp('/etc/pki/CA/index.txt')).toBe('');
});

test('files that are on no disk are read through the editor, within their limit, and never written', async () => {
  const folder = new Folder({ 'a.cnf': 'disk' });
  const files = withVirtualFiles(disk, {
    statFile: async path => (path === '/vfs:host/a.cnf' ? { kind: 'file', size: 0, time: 0 } : undefined),
    readFile: async () => Buffer.from('editor'),
  });
  const read = async (path, limit = 100) => String(await files.read(path, limit));
  expect([await read(folder.at('a.cnf')), await read('/vfs:host/b/../a.cnf')]).toEqual(['disk', 'editor']);
  expect(await files.kind('/vfs:host/b.cnf')).toBeUndefined();
  await expect(read('/vfs:host/a.cnf', 2)).rejects.toThrow('is larger than');
  await expect(files.remove('/vfs:host/a.cnf')).rejects.toThrow('it is not on a disk');
});

test('a browser is offered only the commands that work there', () => {
  const text = readFileSync('package.json', 'utf8');
  expect(text).toBe(withoutDiskCommands(text));
  const { commands, menus } = JSON.parse(text).contributes;
  const hidden = menus.commandPalette.filter(({ when }) => when.endsWith('!pki.inBrowser'));
  const shown = commands.filter(({ command }) => !hidden.some(item => item.command === command));
  expect(shown.map(({ command }) => command).sort()).toEqual([...BROWSER_COMMANDS].sort());
});
