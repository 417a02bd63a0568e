import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { longCrl } from '../long-crl';
import { bundle } from './catalog';
import { measure, PKIW } from './measure';
import { report, reportGrowth } from './report';

/** What is done, pkiw's arguments, the peer, its work in peers.mjs, and the file at one size and at ten times that. */
const CASES = [
  [
    'Describe 1,440 certificates as JSON',
    'inspect --json',
    'pkijs',
    'pkijs-certificates',
    '144.pem',
    '1440.pem',
  ],
  ['First page of a CRL of 100,000', 'inspect --json', 'pkijs', 'pkijs-crl', 'short.crl', 'long.crl'],
  [
    'List the ASN.1 of that CRL',
    'asn1parse -inform DER -in',
    '`@lapo/asn1js`',
    'lapo-listing',
    'short.crl',
    'long.crl',
  ],
] as const;

export function libraries(folder: string): void {
  const files = {
    '144.pem': bundle(144),
    '1440.pem': bundle(1440),
    'short.crl': longCrl(10_000),
    'long.crl': longCrl(100_000),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  for (const [work, own, peer, theirs, small, large] of CASES) {
    const ours = (file: string) => measure([...PKIW, ...own.split(' '), file], folder, 5);
    const cost = ours(large);
    report(
      work,
      peer,
      cost,
      measure([process.execPath, resolve('scripts/bench/peers.mjs'), theirs, large], folder, 3),
    );
    reportGrowth(`${work}, against a tenth of it`, cost, ours(small));
  }
}
