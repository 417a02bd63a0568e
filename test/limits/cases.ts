import { truncateSync } from 'node:fs';
import { expect } from 'vitest';
import * as der from '../../core/der/write';
import { readSeeds, derOf } from '../fuzz/seeds';
import { CLI, Folder, words } from '../support/folder';

// Each row of docs/limits.md that `pkiw` can reach. `make` writes input of a size, and gives the command for it.

const MB = 1024 * 1024;
const SEEDS = readSeeds();
const LEAF = derOf(SEEDS['leaf.crt']);
const lines = (count, line) => Array.from({ length: count }, (_, place) => `${line(place)}\n`).join('');
const padded = (text, size, mark = '#') =>
  Buffer.concat([
    Buffer.from(text),
    Buffer.alloc(size - text.length - 1, `\n${mark.padEnd(99, 'x')}`),
    Buffer.from('\n'),
  ]);
const file = (command, content) => (size, folder) => folder.write({ f: content(size) }) && `${command} f`;
const genconf = content => file('asn1parse -noout -out made -genconf', content);
const nested = (times, wrap, inner) => (times === 0 ? inner : wrap(nested(times - 1, wrap, inner)));
const signedData = inner =>
  der.sequence(
    der.oid('1.2.840.113549.1.7.2'),
    der.explicit(
      0,
      der.sequence(
        der.integer(1),
        der.setOf([]),
        der.sequence(der.oid('1.2.840.113549.1.9.16.1.4')),
        der.element(0xa0, inner),
        der.setOf([]),
      ),
    ),
  );
const locked = options => (size, folder) => {
  folder.openssl(`pkcs8 -topk8 -in leaf.key -passout pass:secret -out f ${options(size)}`);
  return 'pkey -noout -passin pass:secret -in f';
};

export const LIMITS = {
  "a config's bytes": { limit: 8 * MB, says: /8 MB/, make: file('conf', size => padded('a = b\n', size)) },
  "a config's files": {
    limit: 1000,
    says: /1,000/,
    make: (size, folder) =>
      folder.write({ part: 'a = b\n', f: lines(size, () => '.include part') }) && 'conf f',
  },
  'a config, expanded, in values of 60,000 bytes': {
    limit: Math.floor((64 * MB) / 60_000),
    says: /64 MB/,
    make: file('conf', size => `a = ${'x'.repeat(60_000)}\n${lines(size - 1, () => 'b = $a')}`),
  },
  'a value with a variable': {
    limit: 65_535,
    says: /65,535/,
    make: file('conf', size => `a = ${'x'.repeat(size)}\nb = $a\n`),
  },
  "genconf's levels": {
    limit: 50,
    says: /50 deep/,
    make: genconf(size => `asn1 = ${lines(size, place => `SEQUENCE:s${place}\n[s${place}]\na = \\`)}NULL\n`),
  },
  "genconf's wrappers": {
    limit: 20,
    says: /at most 20/,
    make: genconf(size => `asn1 = ${'OCTWRAP,'.repeat(size)}NULL\n`),
  },
  "genconf's values": {
    limit: 20_000,
    says: /20,000 values/,
    make: genconf(size => `asn1 = SEQUENCE:s\n[s]\n${lines(size - 1, place => `a${place} = NULL`)}`),
  },
  "genconf's bytes, in values of 1 MB": {
    limit: 16,
    says: /16 MB/,
    make: genconf(
      size =>
        `asn1 = SEQUENCE:s\n[s]\n${lines(size, place => `a${place} = SEQUENCE:t`)}[t]\nb = OCT:${'x'.repeat(MB - 100)}\n`,
    ),
  },
  'levels of indefinite length': {
    limit: 64,
    says: /64 deep/,
    make: file('inspect', size => Buffer.from('30800500'.repeat(size) + '0000'.repeat(size), 'hex')),
  },
  "an INTEGER's bytes": {
    limit: 16_384,
    says: /16,?384/,
    make: file('inspect', size =>
      der.sequence(
        der.sequence(der.oid('1.2.840.113549.1.1.1'), der.nothing()),
        der.bitString(der.sequence(der.element(2, Buffer.alloc(size, 1)), der.integer(3))),
      ),
    ),
  },
  "a hex dump's bytes": {
    limit: 16 * MB,
    says: /16 MB/,
    make: file('inspect', size => LEAF.toString('hex').padEnd(size, '\n')),
  },
  'containers in containers': {
    limit: 8,
    says: /8 deep/,
    make: file('inspect', size => nested(size, signedData, LEAF)),
  },
  "a PKI file's bytes": {
    isHeavy: true,
    limit: 256 * MB,
    says: /256 MB/,
    make: file('inspect', size => padded(SEEDS['leaf.crt'], size)),
  },
  "a PKI file's objects": {
    isHeavy: true,
    // A search reads every field of every one.
    seconds: 300,
    limit: 200_000,
    says: /200,000 objects/,
    make: file('inspect --find nothing', size =>
      Buffer.alloc(size * SEEDS['leaf.crt'].length, SEEDS['leaf.crt']),
    ),
  },
  "a database's bytes": {
    isHeavy: true,
    limit: 500 * MB,
    says: /500 MB/,
    make(size, folder) {
      const row = place =>
        `V\t400101000000Z\t\t${(place + 0x10000000).toString(16)}\tunknown\t/CN=${place}`.padEnd(99, 'x');
      folder.write({ 'index.txt': lines(Math.floor(size / 100), row) });
      if (size % 100 > 0) truncateSync(folder.at('index.txt'), size);
      return 'ca -config every-role.cnf -revoke leaf.crt';
    },
  },
  "PBKDF2's rounds": {
    isHeavy: true,
    limit: 10_000_000,
    says: /10,000,000/,
    make: locked(size => `-iter ${size}`),
  },
  "an older scheme's rounds": {
    isHeavy: true,
    limit: 1_000_000,
    says: /1,000,000/,
    make: locked(size => `-v1 PBE-SHA1-3DES -iter ${size}`),
  },
  "scrypt's p, with N = 16,384 and r = 8": {
    isHeavy: true,
    limit: 16,
    says: /2,097,152/,
    make: locked(size => `-scrypt -scrypt_N 16384 -scrypt_r 8 -scrypt_p ${size}`),
  },
  "a new RSA key's bits": {
    isHeavy: true,
    seconds: 1500,
    limit: 16_384,
    says: /16,?384/,
    make: size => `genrsa -out f ${size}`,
  },
};

/** The caps are on the processor's time and the process's memory, so a busy machine changes nothing. */
export function tryBothSides({ limit, says, make, isHeavy, seconds = isHeavy ? 120 : 20 }) {
  const run = size => {
    const folder = new Folder(SEEDS);
    const caps = [`--cpu=${seconds}`, `--data=${(isHeavy ? 3072 : 1024) * MB}`];
    const { status, stdout, stderr } = folder.run('prlimit', [
      ...caps,
      process.execPath,
      CLI,
      ...words(make(size, folder)),
    ]);
    return { status, said: stderr + stdout.slice(0, 2000) + stdout.slice(-2000) };
  };
  const [within, past] = [run(limit), run(limit + 1)];
  expect(within.status, within.said).toBe(0);
  expect(within.said).not.toMatch(says);
  expect(past.said).toMatch(says);
  expect(past.status).toBeTypeOf('number');
}
