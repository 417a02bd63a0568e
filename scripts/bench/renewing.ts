import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure, PKIW } from './measure';
import { report } from './report';

const TOTAL = 1000;

const TARGETS = {
  target: 0.2,
  reason:
    'About a fifth of the time is waiting for signatures and for 2,000 files to be flushed, which `openssl` does not do. Checking the old and the new certificates takes about another fifth.',
};

const CONFIG = `[ca]
default_ca = ca
database = index.txt
serial = serial
new_certs_dir = newcerts
certificate = ca.crt
private_key = ca.key
default_md = sha256
default_days = 90
unique_subject = no
policy = policy
x509_extensions = leaf
[policy]
CN = supplied
[leaf]
basicConstraints = CA:FALSE
`;

/** An RSA-2048 CA whose certificates all end soon. `openssl` has no renewal, so its loop signs the requests again. */
export function renewing(demo: string): void {
  const start = join(demo, 'start');
  const work = join(demo, 'work');
  const openssl = (line: string) => execFileSync('openssl', line.split(' '), { cwd: start, stdio: 'pipe' });
  mkdirSync(join(start, 'newcerts'), { recursive: true });
  mkdirSync(join(demo, 'requests'));
  for (const [name, text] of Object.entries({ 'openssl.cnf': CONFIG, 'index.txt': '', serial: '1000\n' }))
    writeFileSync(join(start, name), text);
  openssl('req -x509 -newkey rsa:2048 -noenc -keyout ca.key -subj /CN=CA -days 999 -out ca.crt');
  const names = Array.from({ length: TOTAL }, (_, place) => `host-${String(place)}.example.com`);
  const requestOf = (name: string) => `../requests/${name}.csr`;
  for (const name of names)
    openssl(
      `req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -keyout /dev/null -subj /CN=${name} -out ${requestOf(name)}`,
    );
  openssl(
    `ca -batch -notext -config openssl.cnf -days 10 -out /dev/null -infiles ${names.map(requestOf).join(' ')}`,
  );

  function cost(words: readonly string[], runs: number) {
    const found = measure(words, work, runs, () => {
      rmSync(work, { recursive: true, force: true });
      cpSync(start, work, { recursive: true });
      mkdirSync(join(work, 'renewed'));
    });
    if (readdirSync(join(work, 'renewed')).length !== TOTAL)
      throw new Error(`${words[0] ?? ''} did not renew them all.`);
    return found;
  }
  const signing = 'ca -batch -notext -config openssl.cnf';
  const loop = `for name in ${names.join(' ')}; do openssl ${signing} -in ${requestOf('$name')} -out renewed/$name.crt 2>/dev/null; done`;
  const theirs = cost(['sh', '-ec', loop], 1);
  const orders = readdirSync(join(start, 'newcerts')).flatMap(name => [
    '-renew',
    `newcerts/${name}`,
    '-save',
    `renewed/${name}`,
  ]);
  const peer = 'A loop of `openssl ca`';
  report(
    'Renew 1,000 certificates, `pkiw ca`',
    peer,
    cost([...PKIW, ...signing.split(' '), ...orders], 3),
    theirs,
    TARGETS,
  );
  report(
    'Renew 1,000 certificates, `pkiw renew --expiring`',
    peer,
    cost([...PKIW, 'renew', '--ca', '.', '--expiring', '--days', '90'], 3),
    theirs,
    TARGETS,
  );
}
