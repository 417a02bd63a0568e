import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mozillaRoots } from './catalog';
import { measure, PKIW } from './measure';
import { report } from './report';

const SIGN = 'ca -batch -config openssl.cnf -passin pass:demo -in www.example.com.csr -out out.crt';

/** What is done, pkiw's arguments, the peer's command, and the target. */
const CASES: readonly (readonly [string, string, string, number?])[] = [
  ['Print one certificate', 'x509 -in ca/ca.crt -noout -text', 'node -e 0', 2],
  ['Print one certificate', 'x509 -in ca/ca.crt -noout -text', 'openssl x509 -in ca/ca.crt -noout -text'],
  ['Show the Mozilla roots', 'inspect roots.pem', 'openssl storeutl -noout -text -certs roots.pem'],
  ['Read the stock config', 'lint stock.cnf', 'openssl req -config stock.cnf -in www.example.com.csr -noout'],
  ['Sign one request', SIGN, `openssl ${SIGN}`],
];

export function commands(folder: string): void {
  writeFileSync(join(folder, 'roots.pem'), mozillaRoots().join(''));
  writeFileSync(join(folder, 'stock.cnf'), readFileSync('/etc/ssl/openssl.cnf'));
  for (const [work, own, peer, target] of CASES) {
    const words = peer.split(' ');
    report(
      work,
      `\`${words.slice(0, words[0] === 'node' ? 3 : 2).join(' ')}\``,
      measure([...PKIW, ...own.split(' ')], folder),
      measure(words, folder),
      {
        target,
        reason:
          'Beyond the start of Node, about a quarter of the time is reading the bytecode, and as much is building the tables of OIDs, extensions and options.',
      },
    );
  }
}
