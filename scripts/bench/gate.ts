import { execFileSync } from 'node:child_process';
import { createPrivateKey, sign, X509Certificate } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure, PKIW } from './measure';
import { report, reportGrowth } from './report';

const NUMBER = '000000';
const SIGNATURE_BYTES = 256;
/** A quarter of the other files are JSON or YAML, which have to be read. */
const SUFFIXES = ['ts', 'json', 'md', 'go', 'py', 'yaml', 'c', 'png'];
const LOOP =
  'for f in $(find . -name "host*.crt"); do openssl x509 -checkend 2592000 -noout -in "$f" || exit 1; done';

/** Makes a CA in `folder`, and gives a function that issues a server's certificate under it, far faster than openssl would. */
function issuerIn(folder: string): (number: number) => string {
  const make = (line: string) =>
    execFileSync('openssl', `req -x509 -newkey rsa:2048 -noenc ${line}`.split(' '), {
      cwd: folder,
      stdio: ['ignore', 'pipe', 'ignore'],
      env: { ...process.env, OPENSSL_CONF: '/dev/null' },
    });
  make(
    '-keyout ca.key -out ca.crt -days 900 -subj /CN=Root -addext basicConstraints=critical,CA:TRUE -addext keyUsage=critical,keyCertSign',
  );
  const host = `host${NUMBER}.example.com`;
  const template = new X509Certificate(
    make(
      `-keyout host.key -CA ca.crt -CAkey ca.key -days 90 -subj /CN=${host} -addext subjectAltName=DNS:${host} -addext extendedKeyUsage=serverAuth`,
    ),
  );
  const key = createPrivateKey(readFileSync(join(folder, 'ca.key')));
  return number => {
    const name = host.replace(NUMBER, String(number).padStart(NUMBER.length, '0'));
    const der = Buffer.from(template.raw.toString('latin1').replaceAll(host, name), 'latin1');
    der.writeUInt32BE(number, der.indexOf(Buffer.from(template.serialNumber, 'hex')) + 4);
    // Both the certificate and its signed part have a header of four bytes.
    sign('sha256', der.subarray(4, 8 + der.readUInt16BE(6)), key).copy(der, der.length - SIGNATURE_BYTES);
    return `-----BEGIN CERTIFICATE-----\n${der.toString('base64').replace(/.{1,64}/g, '$&\n')}-----END CERTIFICATE-----\n`;
  };
}

/** A repository with 20 files to a folder, of which one is a certificate. */
function writeTree(folder: string, files: number): string {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, '.gitignore'), '*.key\n*.log\nbuild/\n');
  const issue = issuerIn(folder);
  const filler = '{ "name": "service", "replicas": 3, "image": "example/app:1.2.3" }\n'.repeat(15);
  for (let number = 0; number < files / 20; number++) {
    const home = join(folder, `team${String(number % 50)}`, `service${String(number)}`);
    mkdirSync(home, { recursive: true });
    writeFileSync(join(home, `host${String(number)}.crt`), issue(number));
    for (let other = 1; other < 20; other++)
      writeFileSync(join(home, `file${String(other)}.${SUFFIXES[other % SUFFIXES.length] ?? ''}`), filler);
  }
  return folder;
}

export function gate(folder: string): void {
  const lint = (tree: string) => measure([...PKIW, 'lint', '--fail-on', 'warning', '.'], tree, 3);
  const tree = writeTree(join(folder, 'tree'), 20_000);
  const ours = lint(tree);
  report(
    'Lint a tree of 20,000 files with 1,000 certificates',
    'A loop of `openssl x509 -checkend`',
    ours,
    measure(['sh', '-c', LOOP], tree, 1),
    { target: 0.2 },
  );
  reportGrowth(
    'Lint a folder, 20,000 to 200,000 files',
    lint(writeTree(join(folder, 'large'), 200_000)),
    ours,
  );
}
