// Rewrites the tables of what differs among the releases of OpenSSL, from what each of them says.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Release, RELEASES } from '../core/base/release';
import { readElement } from '../core/der/cursor';
import { OID_TABLE } from '../core/der/oid-table';
import { LATER_OIDS } from '../core/der/oids';
import { readOid } from '../core/der/values';
import { installReleases, opensslOf } from './hosts/openssl';

// `openssl list` cuts an OID off at this many characters.
const LISTED_LENGTH = 26;

const ask = (release: Release, ...words: string[]) =>
  execFileSync(opensslOf(release), words, { encoding: 'utf8', env: { OPENSSL_CONF: '/dev/null' } });

function listedOids(release: Release): string[] {
  return ask(release, 'list', '-objects')
    .split('\n')
    .flatMap(line => {
      const [, short, long, listed] = /^([^#].*?) = (?:(.*), )?([\d.]+)$/.exec(line) ?? [];
      if (short === undefined || listed === undefined) return [];
      const oid = listed.length < LISTED_LENGTH ? listed : numbersOf(opensslOf(release), short);
      return [[oid, short, long].filter(Boolean).join('|')];
    });
}

/** 1.1.1 cannot list its names, so those in its header are given to it one by one. */
function oldOids(): string[] {
  const program = opensslOf('1.1.1');
  const header = readFileSync(join(program, '../../include/openssl/obj_mac.h'), 'utf8');
  const defined = (kind: string) =>
    new Map(
      [...header.matchAll(new RegExp(`#define ${kind}_(\\w+)\\s+"(.*)"`, 'g'))].map(([, id, text]) => [
        id,
        text,
      ]),
    );
  const shorts = defined('SN');
  const longs = defined('LN');
  const oids = new Map(reference.map(row => [row.split('|')[1], row.split('|')[0]]));
  return [...header.matchAll(/#define OBJ_(\w+)/g)].flatMap(([, id]) => {
    const short = shorts.get(id) ?? longs.get(id);
    const long = longs.get(id) ?? short;
    if (short === undefined) return [];
    const oid = oids.get(short) ?? numbersOf(program, short);
    return oid ? [[oid, short, long !== short && long].filter(Boolean).join('|')] : [];
  });
}

function numbersOf(program: string, name: string): string | undefined {
  const { status, stdout } = spawnSync(program, [
    'asn1parse',
    '-genstr',
    `OID:${name}`,
    '-noout',
    '-out',
    '-',
  ]);
  return status === 0 && stdout.length > 0 ? readOid(readElement(stdout)) : undefined;
}

/** The words, under the releases that have them. */
function grouped(wordsOf: (release: Release) => readonly string[]): [string, string[]][] {
  const lists = RELEASES.map(release => new Set(wordsOf(release)));
  const groups = new Map<string, string[]>();
  for (const word of new Set(lists.flatMap(list => [...list]))) {
    const key = RELEASES.filter((_, place) => lists[place]?.has(word))
      .map(release => `'${release}'`)
      .join(', ');
    groups.set(key, [...(groups.get(key) ?? []), word]);
  }
  return [...groups];
}

installReleases();
const reference = OID_TABLE.trim().split('\n');
const SOURCES = { '1.1.1': oldOids(), '3.0': reference, '3.5': listedOids('3.5'), '4.0': listedOids('4.0') };
const later = LATER_OIDS.split('\n');
const entries = grouped(release => SOURCES[release].filter(row => !later.includes(row)))
  .filter(([releases]) => releases.split(',').length < RELEASES.length)
  .map(([releases, rows]) => `  [\n    [${releases}],\n    \`\n${rows.join('\n')}\n\`,\n  ],\n`);
writeFileSync(
  'core/der/varying-oid-table.ts',
  `// Made by scripts/release-tables.ts. The rows of the table of OIDs that only some releases have, but for LATER_OIDS.
import type { Releases } from '../base/release';

export const VARYING_OID_TABLE: readonly (readonly [Releases, string])[] = [
${entries.join('')}];
`,
);

const suites = RELEASES.flatMap(release =>
  ask(release, 'ciphers', 'ALL:COMPLEMENTOFALL:@SECLEVEL=0').trim().split(':'),
);
writeFileSync(
  'core/language/schema/cipher-table.ts',
  `// Made by scripts/release-tables.ts. OpenSSL's names for the suites before TLS 1.3. Each build leaves some out.
export const CIPHER_SUITES = \`
${[...new Set(suites)].filter(name => !name.startsWith('TLS_')).join('\n')}
\`;
`,
);
