import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sniff } from '../../core/containers/formats';
import { isOfAnotherProgram } from '../../core/containers/formats/other-programs';
import { hasPkiName } from '../../core/containers/formats/suffixes';
import { Catalog } from '../../core/workspace/catalog';
import { findingsIn } from '../../core/workspace/file-findings';
import { readLintSettings } from '../../core/workspace/settings';

const seed = name => readFileSync(`fixtures/seeds/${name}`);
const bodyOf = name =>
  seed(name)
    .toString()
    .replace(/-----.*|\s/g, '');
const derOf = name => Buffer.from(bodyOf(name), 'base64');
const bytesOf = content => (typeof content === 'string' ? Buffer.from(content, 'latin1') : content);
const isOthers = (name, content) => isOfAnotherProgram(name, bytesOf(content), sniff(bytesOf(content)));
const noise = number => createHash('sha256').update(String(number)).digest();
const armour = (label, body) => `-----BEGIN ${label}-----\n${body}\n-----END ${label}-----\n`;

async function findings(name, content) {
  const none = new Catalog();
  return findingsIn(name, bytesOf(content), {
    settings: readLintSettings(() => undefined),
    now: new Date(),
    passphrases: false,
    surroundings: async () => ({ settings: none, public: none, workspace: none }),
    isExposed: async () => false,
  });
}

test.each([
  ['slides.key', 'PK\x03\x04\0\0Index/Document.iwa'],
  ['master.key', '30c1f2a97be04d5583aa0e6b7c9d1f24'],
  ['licence.key', 'ABCDE-12345-FGHIJ-67890\r\n'],
  ['armoured.key', armour('LICENSE KEY', noise(1).toString('base64'))],
  ['cut.key', armour('LICENSE', 'not base64 at all!')],
  ['signed.key', `<License><X509Certificate>${bodyOf('leaf.crt')}</X509Certificate></License>`],
  [
    'ta.key',
    `#\n# 2048 bit OpenVPN static key\n#\n${armour('OpenVPN Static key V1', noise(2).toString('hex'))}`,
  ],
  ['apt.key', armour('PGP PUBLIC KEY BLOCK', `\n${noise(3).toString('base64')}\n=abcd`)],
  ['binary-pgp.key', '\x99\x01\x0d\x04abcd'],
  ['wireguard.key', `${noise(4).toString('base64')}\n`],
  ['rndc.key', 'key "rndc-key" {\n\talgorithm hmac-sha256;\n};\n'],
  ['new.key', ''],
  ['DEV.REQ', 'cryptography==42.0\ncertifi\n'],
  ['wide.req', Buffer.from('\ufeffflask==3.0\r\n', 'utf16le')],
  ['And.tst', 'load And.hdl,\noutput-file And.out,\nset a 0, eval, output;\n'],
  ['song.spc', 'SNES-SPC700 Sound File Data v0.30\x1a\x1a\0\0'],
  ['wallet.keystore', '{"version":3,"crypto":{"cipher":"aes-128-ctr"}}'],
  ['notes.der', 'der Hund, die Katze\n'],
  ['level.crl', 'rule start\n  move 3\nend\n'],
  ['course.cert', 'Awarded for finishing the course.\n'],
])("%s is another program's, and gets no finding and no row", async (name, content) => {
  expect(isOthers(name, content)).toBe(true);
  expect(await findings(name, content)).toBeUndefined();
  expect(await new Catalog().add(name, bytesOf(content), new Date())).toBe(false);
});

test('a secret of random bytes is never taken for ours, raw, in hex or in base64', () => {
  // One in 256 starts as DER does, so all of these are made to.
  const secrets = Array.from({ length: 300 }, (_, number) =>
    Buffer.from([0x30, ...noise(number).subarray(1)]),
  );
  const forms = secrets.flatMap(secret => [secret, secret.toString('hex', 0, 16), secret.toString('base64')]);
  expect(forms.filter(form => !isOthers('secret.key', form))).toEqual([]);
});

test.each([
  ['cut.key', seed('rsa.key').subarray(0, 300)],
  ['stump.key', '-----BEGIN PRIVATE KEY'],
  ['headless.key', seed('rsa.key').subarray(100)],
  ['dashes.key', seed('leaf.key').toString().replaceAll('-----', '--')],
  ['bare.key', bodyOf('rsa.key').slice(0, 101)],
  ['stump-of-der.key', derOf('rsa.key').subarray(0, 3)],
  ['cut.req', derOf('leaf.csr').subarray(0, 40)],
  ['cut.tst', seed('stamp.tsr').subarray(0, 12)],
  ['cut.keystore', seed('store.jks').subarray(0, 6)],
  ['vault.key', '$ANSIBLE_VAULT;1.1;AES256\n6162\n'],
  ['page.crl', '<html><title>Moved</title>'],
  ['missing.crl', '404 page not found\n'],
  ['empty.crl', ''],
  ['anything.crt', 'hello'],
])('%s is ours, or stands for one of ours', (name, content) => {
  expect(isOthers(name, content)).toBe(false);
});

test('a key that is cut short keeps its finding', async () => {
  expect(await findings('cut.key', seed('rsa.key').subarray(0, 300))).toContainEqual(
    expect.objectContaining({ code: 'malformed-object' }),
  );
});

test('each sound file is ours under a shared suffix', () => {
  const names = readdirSync('fixtures/seeds').filter(name => hasPkiName(name) || name.startsWith('ssh-'));
  expect(names.length).toBeGreaterThan(50);
  expect(names.filter(name => name !== 'other.der' && isOthers('any.key', seed(name)))).toEqual([]);
  expect(isOthers('other.der', seed('other.der'))).toBe(false);
});
