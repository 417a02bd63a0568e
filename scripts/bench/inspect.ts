import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writePem } from '../../core/der/pem';
import { longCrl, serialAt } from '../long-crl';
import { bundle } from './catalog';
import { measure, PKIW } from './measure';
import { report, reportGrowth } from './report';

const CACERTS = '/etc/ssl/certs/java/cacerts';

const CRL_REASONS = {
  der: 'Starting Node and loading the program take a third of the time, and the two fingerprints of 49 MB, which `openssl crl -noout` does not take, a fifth. Reading the file takes a tenth, and the scan of offsets and the search together less than that.',
  pem: 'Reading 66 MB, making text of it and decoding that take two fifths of the time, much of it in being given fresh memory. Starting takes a quarter, and the two fingerprints a sixth.',
};

export function keystore(folder: string): void {
  const peer = measure(['keytool', '-list', '-keystore', CACERTS, '-storepass', 'changeit'], folder, 5);
  const ours = (...more: string[]) =>
    measure([...PKIW, 'inspect', CACERTS, '--passin', 'pass:changeit', ...more], folder, 5);
  report("List Debian's `cacerts`", '`keytool -list`', ours('--list'), peer, { target: 1 });
  report('Show, verify and lint all of `cacerts`', '`keytool -list`', ours(), peer, {
    target: 1,
    reason:
      '`keytool` only lists. We also check each signature, build each chain and run the rules, a third of the time in all, and starting Node and collecting garbage take another third.',
  });
}

export function pkcs12(folder: string): void {
  const openssl = (line: string) =>
    execFileSync('openssl', line.split(' '), { cwd: folder, stdio: 'ignore' });
  openssl(
    'req -x509 -config /dev/null -newkey rsa:2048 -noenc -subj /CN=slow -keyout slow.key -out slow.crt',
  );
  openssl('pkcs12 -export -iter 600000 -inkey slow.key -in slow.crt -passout pass:secret -out slow.p12');
  const unpack = 'pkcs12 -in slow.p12 -passin pass:secret -noenc'.split(' ');
  const peer = measure(['openssl', ...unpack], folder, 9);
  for (const words of [unpack, 'inspect slow.p12 --passin pass:secret'.split(' ')])
    report(
      `Open a PKCS#12 of 600,000 rounds with \`pkiw ${words[0] ?? ''}\``,
      '`openssl pkcs12`',
      measure([...PKIW, ...words], folder, 9),
      peer,
      { target: 1.5 },
    );
}

/** Each runs once, as the longest takes a minute. `--list` reads the same file and prints a line for each certificate. */
export function describing(folder: string): void {
  for (const size of [6000, 60_000]) writeFileSync(join(folder, `${String(size)}.pem`), bundle(size));
  const ours = (line: string) => measure([...PKIW, 'inspect', ...line.split(' ')], folder, 1);
  const theirs = (file: string) =>
    measure(`openssl storeutl -noout -text -certs ${file}`.split(' '), folder, 1);
  const few = ours('--json 6000.pem');
  const many = ours('--json 60000.pem');
  report('Describe 6,000 certificates as JSON', '`openssl storeutl -text`', few, theirs('6000.pem'));
  report('Describe 60,000 certificates as JSON', '`openssl storeutl -text`', many, theirs('60000.pem'));
  reportGrowth('Describe certificates, 6,000 to 60,000', many, few);
  reportGrowth('Print those 60,000 in full, against a line for each', many, ours('--list 60000.pem'), {
    memory: 1.25,
  });
}

export function inspect(folder: string): void {
  const crl = longCrl(1_000_000);
  writeFileSync(join(folder, 'long.der'), crl);
  writeFileSync(join(folder, 'long.pem'), writePem('X509 CRL', crl));
  for (const form of ['der', 'pem'] as const) {
    const peer = measure(`openssl crl -noout -inform ${form} -in long.${form}`.split(' '), folder, 3);
    const ours = (...more: string[]) => measure([...PKIW, 'inspect', `long.${form}`, ...more], folder, 5);
    report(`First page of a CRL of 1,000,000, ${form.toUpperCase()}`, '`openssl crl -noout`', ours(), peer, {
      target: 1 / 5,
      reason: CRL_REASONS[form],
    });
    report(
      `Open that CRL and find one serial, ${form.toUpperCase()}`,
      '`openssl crl -noout`',
      ours('--find', serialAt(999_999)),
      peer,
      { target: 1 / 8, reason: CRL_REASONS[form] },
    );
  }
}
