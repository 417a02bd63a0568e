// Rewrites core/der/oid-table.ts from the names that the installed `openssl` knows.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readElement } from '../core/der/cursor';
import { readOid } from '../core/der/values';

// `openssl list` cuts an OID off at this many characters; a longer one is read from its encoding.
const LISTED_LENGTH = 26;

const openssl = (...args: string[]) => execFileSync('openssl', args);

function encodedOid(name: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'oid-'));
  openssl('asn1parse', '-genstr', `OID:${name}`, '-out', join(folder, 'oid.der'));
  const oid = readOid(readElement(readFileSync(join(folder, 'oid.der'))));
  rmSync(folder, { recursive: true });
  return oid;
}

const rows = openssl('list', '-objects')
  .toString()
  .split('\n')
  .flatMap(line => {
    const [, short, long, listed] = /^([^#].*?) = (?:(.*), )?([\d.]+)$/.exec(line) ?? [];
    if (short === undefined || listed === undefined) return [];
    const oid = listed.length < LISTED_LENGTH ? listed : encodedOid(short);
    return [[oid, short, long].filter(Boolean).join('|')];
  });

writeFileSync(
  'core/der/oid-table.ts',
  `// Made by scripts/oid-table.ts. A row is an OID, OpenSSL's short name for it, and its long name if that differs.
export const OID_TABLE = \`
${rows.join('\n')}
\`;
`,
);
