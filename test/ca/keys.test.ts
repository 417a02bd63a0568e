import { expect, test } from 'vitest';
import { Cancelled } from '../../core/base/problem';
import { demoCa, plan, sign } from '../support/authority';

const KEY = 'demoCA/private/cakey.pem';
const LEGACY = '-provider legacy -provider default';
const bases = { rsa: demoCa({ key: 'rsa' }), 'P-521': demoCa({ key: 'P-521' }), ed25519: demoCa() };

function stored(key, command, passphrase = 'pässword') {
  const folder = bases[key].copy();
  folder.openssl(`${command} -in ${KEY} -out stored -passout pass:${passphrase}`);
  return folder.write({ [KEY]: folder.bytes('stored') });
}

test.each([
  ['rsa', 'rsa -traditional'],
  ['rsa', 'rsa -traditional -outform DER'],
  ['rsa', 'rsa -traditional -des3'],
  ['rsa', 'rsa -traditional -aes256'],
  ['P-521', 'ec'],
  ['P-521', 'ec -outform DER -no_public'],
  ['P-521', 'ec -aes128'],
  ['ed25519', 'pkcs8 -topk8 -nocrypt -outform DER'],
  ['ed25519', 'pkcs8 -topk8'],
  ['ed25519', 'pkcs8 -topk8 -outform DER'],
  ['ed25519', 'pkcs8 -topk8 -v2 des3'],
  ['ed25519', 'pkcs8 -topk8 -v2 aes192 -v2prf hmacWithSHA1'],
  ['ed25519', 'pkcs8 -topk8 -v2 aes128 -v2prf hmacWithSHA512'],
  ['ed25519', 'pkcs8 -topk8 -scrypt'],
  ['ed25519', 'pkcs8 -topk8 -v1 PBE-SHA1-3DES'],
  ['ed25519', 'pkcs8 -topk8 -v1 PBE-SHA1-2DES'],
  ['ed25519', `pkcs8 -topk8 -v1 PBE-MD5-DES ${LEGACY}`],
])('a %s key stored by "%s" signs, after a wrong passphrase', async (key, command) => {
  const folder = stored(key, command);
  expect(await sign(folder, '', folder.host({ passphrases: ['wrong', 'pässword'] }))).toBeUndefined();
  expect(folder.openssl('verify -CAfile demoCA/cacert.pem leaf.crt')).toBe('leaf.crt: OK\n');
});

test('a key in one file with its certificate, saved with CRLF', async () => {
  const folder = stored('rsa', 'rsa -traditional -aes256');
  const both = (folder.text('demoCA/cacert.pem') + folder.text(KEY)).replaceAll('\n', '\r\n');
  folder.write({ [KEY]: both, 'demoCA/cacert.pem': both });
  expect(await sign(folder, '', folder.host({ passphrases: ['pässword'] }))).toBeUndefined();
});

test('no wrong passphrase is taken for a damaged key, even when its padding happens to be valid', async () => {
  const folder = stored('rsa', 'rsa -traditional -aes128');
  const passphrases = Array.from({ length: 3000 }, (_, number) => `wrong ${number}`);
  await expect(plan(folder, '', folder.host({ passphrases }))).rejects.toThrow(Cancelled);
});

test('an unsupported cipher is named before a passphrase is asked for', async () => {
  expect((await sign(stored('ed25519', 'pkcs8 -topk8 -v2 sm4-cbc'))).message).toContain(
    '"SM4-CBC" is not supported',
  );
});

test('a key derivation past the limit is refused', async () => {
  const folder = stored('ed25519', 'pkcs8 -topk8 -iter 65536 -outform DER');
  folder.write({
    [KEY]: Buffer.from(folder.bytes(KEY).toString('hex').replace('0203010000', '0203ff0000'), 'hex'),
  });
  expect((await sign(folder)).message).toContain('outside the limit');
});
