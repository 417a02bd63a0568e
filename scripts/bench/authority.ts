import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialAt } from '../long-crl';
import { measure, PKIW } from './measure';
import { report, reportGrowth } from './report';

const CONFIG = `[ca]
default_ca = ca
database = big/index.txt
serial = big/serial
crlnumber = big/crlnumber
new_certs_dir = big/new
certificate = big.crt
private_key = big.key
default_md = sha256
default_days = 30
default_crl_days = 30
policy = policy
x509_extensions = leaf
[policy]
CN = supplied
[leaf]
basicConstraints = CA:FALSE
`;

const SIGNING_REASON =
  'About a third of the time goes on reading the file, comparing it again under the lock, and writing and flushing its new copy. Another third goes on checking every row, as OpenSSL does, and most of the rest on starting Node and the program.';

/** A valid row has 105 bytes, and a revoked one 132. */
export function database(rows: number, revoked: boolean): string {
  const state = revoked ? 'R\t300101000000Z\t250101000000Z,keyCompromise' : 'V\t300101000000Z\t';
  return Array.from(
    { length: rows },
    (_, place) =>
      `${state}\t${serialAt(place)}\tunknown\t/C=US/O=Example Inc/CN=host-${String(place).padStart(6, '0')}.example.com\n`,
  ).join('');
}

/** An RSA-2048 CA with unique subjects, whose rows have random serials. */
export function authority(folder: string): void {
  const openssl = (line: string) => execFileSync('openssl', line.split(' '), { cwd: folder, stdio: 'pipe' });
  writeFileSync(join(folder, 'big.cnf'), CONFIG);
  openssl('req -x509 -newkey rsa:2048 -noenc -keyout big.key -subj /CN=Big -days 99 -out big.crt');
  const requests = Array.from({ length: 1000 }, (_, place) => `${String(place)}.csr`);
  for (const name of requests) openssl(`req -new -key big.key -subj /CN=${name} -out ${name}`);

  function cost(program: readonly string[], more: string, index: string, runs: number) {
    return measure(
      [...program, ...`ca -batch -config big.cnf -out big/out ${more}`.split(' ')],
      folder,
      runs,
      () => {
        rmSync(join(folder, 'big'), { recursive: true, force: true });
        mkdirSync(join(folder, 'big/new'), { recursive: true });
        for (const [name, text] of Object.entries({ 'index.txt': index, serial: '01\n', crlnumber: '01\n' }))
          writeFileSync(join(folder, 'big', name), text, { flush: true });
      },
    );
  }
  for (const [work, more, revoked, targets] of [
    ['Sign one request', '-in 0.csr', false, { target: 1 / 3, aim: 1 / 5, reason: SIGNING_REASON }],
    ['Make a CRL', '-gencrl', true, { target: 1 / 6, aim: 1 / 10 }],
  ] as const) {
    const index = database(1_000_000, revoked);
    const ours = cost(PKIW, more, index, 3);
    report(
      `${work}, 1,000,000 rows`,
      '`openssl ca`',
      ours,
      cost(['openssl'], more, index, revoked ? 1 : 3),
      targets,
    );
    reportGrowth(`${work}, 100,000 to 1,000,000 rows`, ours, cost(PKIW, more, database(100_000, revoked), 3));
  }
  const all = `-infiles ${requests.join(' ')}`;
  report('Sign 1,000 requests', '`openssl ca`', cost(PKIW, all, '', 3), cost(['openssl'], all, '', 3), {
    target: 1,
    reason:
      'Each certificate is linted, which takes a tenth of the time, and flushed to the disk. `openssl` does neither.',
  });
}
