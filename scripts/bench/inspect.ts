import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writePem } from '../../core/der/pem';
import { longCrl, serialAt } from '../long-crl';
import { measure, PKIW } from './measure';
import { report } from './report';

const CACERTS = '/etc/ssl/certs/java/cacerts';

export function keystore(folder: string): void {
  const peer = measure(['keytool', '-list', '-keystore', CACERTS, '-storepass', 'changeit'], folder, 5);
  const ours = (...more: string[]) =>
    measure([...PKIW, 'inspect', CACERTS, '--passin', 'pass:changeit', ...more], folder, 5);
  report("List Debian's `cacerts`", '`keytool -list`', ours('--list'), peer, { target: 1 });
  report('Show, verify and lint all of `cacerts`', '`keytool -list`', ours(), peer, { target: 1 });
}

export function inspect(folder: string): void {
  const crl = longCrl(1_000_000);
  writeFileSync(join(folder, 'long.der'), crl);
  writeFileSync(join(folder, 'long.pem'), writePem('X509 CRL', crl));
  for (const form of ['der', 'pem']) {
    const peer = measure(`openssl crl -noout -inform ${form} -in long.${form}`.split(' '), folder, 3);
    const ours = (...more: string[]) => measure([...PKIW, 'inspect', `long.${form}`, ...more], folder, 5);
    report(`First page of a CRL of 1,000,000, ${form.toUpperCase()}`, '`openssl crl -noout`', ours(), peer, {
      target: 1 / 5,
    });
    report(
      `Open that CRL and find one serial, ${form.toUpperCase()}`,
      '`openssl crl -noout`',
      ours('--find', serialAt(999_999)),
      peer,
      { target: 1 / 8 },
    );
  }
}
