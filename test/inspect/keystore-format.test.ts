import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attempt, Refusal } from '../../core/base/problem';
import { encodeKeystore, readKeystore } from '../../core/containers/java/keystore';
import * as der from '../../core/der/write';
import { readSeeds } from '../fuzz/seeds';
import { cases } from '../support/effort';
import { open } from '../support/inspect';
import { Editor } from '../../core/editing/editor';
import { openFile } from '../../core/inspect/file';

const SEEDS = readSeeds();
const runs = { seed: 21, numRuns: cases(200) };
const text = fc.array(fc.nat(0xffff), { maxLength: 12 }).map(units => String.fromCharCode(...units));
const certificate = fc.record({ type: text, der: fc.uint8Array() }, { noNullPrototype: true });
const entry = (kind, sealed, certificates) =>
  fc.record({
    kind: fc.constant(kind),
    alias: text,
    created: fc.bigInt(0n, 2n ** 64n - 1n),
    sealed,
    certificates,
  });
const entries = fc.array(
  fc.oneof(
    entry('key', fc.uint8Array(), fc.array(certificate, { maxLength: 3 })),
    entry('trusted', fc.constant(new Uint8Array()), fc.tuple(certificate)),
  ),
);

test('any keystore is read as it was written, and fits only its own passphrase', () => {
  fc.assert(
    fc.property(entries, text, (entries, passphrase) => {
      const store = readKeystore(
        'jks',
        Uint8Array.from(encodeKeystore({ type: 'jks', version: 2, entries }, passphrase)),
      );
      expect(store.entries).toEqual(entries);
      expect([store.fits(passphrase), store.fits(`${passphrase}x`)]).toEqual([true, false]);
    }),
    runs,
  );
});

test.each(['jks', 'jceks'])('a changed byte or a cut in a %s file is refused, or fails the check', type => {
  const seed = SEEDS[`store.${type}`];
  expect(readKeystore(type, seed).fits('secret')).toBe(true);
  fc.assert(
    fc.property(fc.nat(seed.length - 1), fc.nat(255), (at, mask) => {
      const bytes = mask === 0 ? seed.subarray(0, at) : Buffer.from(seed).fill(seed[at] ^ mask, at, at + 1);
      const store = attempt(() => readKeystore(type, bytes));
      expect(store instanceof Refusal || !store.fits('secret')).toBe(true);
    }),
    { ...runs, numRuns: cases(1000) },
  );
});

const fromHex = digits => Buffer.from(digits.replaceAll(' ', ''), 'hex');
const keyEntry = rounds => ({
  kind: 'key',
  alias: 'a',
  created: 0n,
  certificates: [],
  sealed: der.sequence(
    der.sequence(
      der.oid('1.3.6.1.4.1.42.2.19.1'),
      der.sequence(der.octetString(new Uint8Array(8)), der.integer(rounds)),
    ),
    der.octetString(new Uint8Array(8)),
  ),
});
const jceks = (...entries) => encodeKeystore({ type: 'jceks', version: 2, entries }, 'secret');
const secret = digits => jceks({ ...keyEntry(1), kind: 'secret', sealed: fromHex(`aced0005 ${digits}`) });

test.each([
  ['a count past the end', fromHex('feedfeed 00000002 7fffffff'), /more than the file can hold/],
  [
    'a length past the end',
    fromHex('feedfeed 00000002 00000001 00000001 0000 0000000000000000 ffffffff'),
    /file ends/,
  ],
  [
    'too many entries',
    Buffer.concat([fromHex('feedfeed 00000002 00030d41'), Buffer.alloc(900_000)]),
    /200,000/,
  ],
  ['a dear key', jceks(keyEntry(5_000_001)), /5,000,000/],
  ['dear keys', jceks(keyEntry(5_000_000), keyEntry(5_000_000), keyEntry(1)), /10,000,000/],
  ['a deep secret key', secret('73'.repeat(100)), /16 deep/],
])('%s is refused before any work', async (_, bytes, says) => {
  expect((await open(bytes, 'secret')).problems.map(({ message }) => message).join()).toMatch(says);
});

test.each(['store.jks', 'store.jceks'])('%s that a build has rewritten as UTF-8 says so', async name => {
  const bytes = Buffer.from(readFileSync(`fixtures/seeds/${name}`, 'utf8'));
  const { problems } = await openFile(bytes, { now: new Date(), passphrases: false });
  expect(problems.map(({ message }) => message)).toEqual([expect.stringContaining('resource filtering')]);
});

test('a keystore in base64 is read, and an edit says why it is refused', async () => {
  const bytes = Buffer.from(readFileSync('fixtures/seeds/store.jks', 'base64'));
  const now = new Date();
  const file = await openFile(bytes, { now, passphrases: ['secret'] });
  await expect(new Editor(bytes, file, ['secret'], randomBytes, now).rename(1, 'new')).rejects.toThrow(
    'written as text',
  );
});
