import { afterEach, expect, test, vi } from 'vitest';
import { platform } from '#crypto';
import { hashChainOf } from '../../core/crypto/hash-chain';
import { open } from '../support/inspect';
import { everyKind } from '../support/kinds';

const folder = everyKind();
const OPENED = ['pkcs12', 'certificate', 'private-key'];
const codes = ({ problems }) => problems.map(({ code }) => code);

function exported(options, passphrase = 'secret') {
  folder.openssl(
    `pkcs12 -export -in leaf.crt -inkey leaf.key -iter 12345 ${options} -passout pass:${passphrase} -out many.p12`,
  );
  return folder.bytes('many.p12');
}

afterEach(() => vi.restoreAllMocks());

test.each(['sha1', 'sha224', 'sha256', 'sha384', 'sha512'])(
  'a chain of %s is what the platform gives',
  async name => {
    const first = platform.hash(name, Uint8Array.of(1));
    const chain = await hashChainOf(name);
    let expected = first;
    for (let rounds = 1; rounds <= 20; rounds++) {
      expected = platform.hash(name, expected);
      expect([...chain(first, rounds)]).toEqual([...expected]);
    }
  },
);

test.each(['-macalg sha256', '-macalg sha512', '-macalg md5', '-legacy'])(
  'a PKCS#12 file of many rounds opens with %s',
  async options => {
    const bytes = exported(options);
    expect((await open(bytes, 'secret')).kinds).toEqual(OPENED);
    expect(codes(await open(bytes, 'wrong'))).toEqual(['wrong-passphrase']);
  },
);

test('each key is derived once, and nothing is decrypted unless the MAC is right', async () => {
  const bytes = exported('-macalg sha256');
  const derive = vi.spyOn(platform, 'pbkdf2');
  const decrypt = vi.spyOn(platform, 'aesCbc');
  const altered = Uint8Array.from(bytes);
  // A byte of the MAC's salt, which is followed only by the rounds.
  altered[altered.length - 6] ^= 1;
  expect((await open(altered, 'secret')).kinds).toEqual(['pkcs12']);
  expect(derive).toHaveBeenCalledTimes(2);
  expect(decrypt).not.toHaveBeenCalled();
  expect((await open(bytes, 'secret')).kinds).toEqual(OPENED);
  expect(derive).toHaveBeenCalledTimes(4);
});

test('where the MAC is much quicker than the ciphers, a wrong passphrase costs only the MAC', async () => {
  const bytes = exported('-nomaciter');
  const derive = vi.spyOn(platform, 'pbkdf2');
  expect(codes(await open(bytes, 'wrong'))).toEqual(['wrong-passphrase']);
  expect(derive).not.toHaveBeenCalled();
});

test('a file with the empty passphrase opens though another is given', async () => {
  expect((await open(exported('-macalg sha256', ''), 'other')).kinds).toEqual(OPENED);
});
