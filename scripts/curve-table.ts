// Rewrites core/crypto/curve-table.ts from the curves that the installed `openssl` knows.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { toBase64 } from '../core/base/bytes';

/** Of the others only the name and size are kept. */
const USABLE = /^(prime(192|256)v1|secp(224r|256k|384r|521r)1|brainpool)/;

const openssl = (line: string) => execFileSync('openssl', line.split(' '));
const names = Array.from(
  openssl('ecparam -list_curves')
    .toString()
    .matchAll(/^ {2}(?!Oakley)([\w-]+) *:/gm),
  ([, name = '']) => name,
);

const rows = names.map(name => {
  const text = openssl(`ecparam -name ${name} -text -noout`).toString();
  const [bits, nist] = [/\((\d+) bit\)/, /NIST CURVE: (.*)/].map(pattern => pattern.exec(text)?.[1] ?? '');
  const parameters = USABLE.test(name)
    ? toBase64(openssl(`ecparam -name ${name} -param_enc explicit -outform DER`))
    : '';
  return [name, bits, nist, parameters].join('|');
});

writeFileSync(
  'core/crypto/curve-table.ts',
  `// Made by scripts/curve-table.ts. A row is a curve's name, the bits of its order, NIST's name for it, and its
// published numbers (FIPS 186-4 D, SEC 2, RFC 5639) as ECParameters in base64.
export const CURVE_TABLE = \`
${rows.join('\n')}
\`;
`,
);
