import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writePem } from '../../core/der/pem';
import { longCrl, serialAt } from '../long-crl';
import { measure, PKIW, printRow } from './measure';

const CACERTS = '/etc/ssl/certs/java/cacerts';

export function keystore(folder: string): void {
  const peer = measure(['keytool', '-list', '-keystore', CACERTS, '-storepass', 'changeit'], folder, 5);
  const ours = (...more: string[]) =>
    measure([...PKIW, 'inspect', CACERTS, '--passin', 'pass:changeit', ...more], folder, 5);
  printRow("List Debian's `cacerts`", '`keytool -list`', ours('--list'), peer);
  printRow('Show, verify and lint all of it', '`keytool -list`', ours(), peer);
}

export function inspect(folder: string): void {
  const crl = longCrl(1_000_000);
  writeFileSync(join(folder, 'long.der'), crl);
  writeFileSync(join(folder, 'long.pem'), writePem('X509 CRL', crl));
  for (const form of ['der', 'pem']) {
    const peer = measure(`openssl crl -noout -inform ${form} -in long.${form}`.split(' '), folder, 3);
    const ours = (...more: string[]) => measure([...PKIW, 'inspect', `long.${form}`, ...more], folder, 5);
    printRow(`First page of a CRL of 1,000,000, ${form.toUpperCase()}`, '`openssl crl -noout`', ours(), peer);
    printRow('Find a serial in it', '`openssl crl -noout`', ours('--find', serialAt(999_999)), peer);
  }
}
