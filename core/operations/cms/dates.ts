import { quote } from '../../base/wording';
import { formatDate } from '../../der/time';
import type { Certificate } from '../../x509/certificate';
import type { MessageRun } from './options';

/** OpenSSL signs with any certificate and encrypts for any, and only the other side finds out. */
export function warnOfDates(run: MessageRun, { notBefore, notAfter }: Certificate, name: string): void {
  const now = run.host.now();
  if (notAfter.date && notAfter.date < now)
    run.warn(`The certificate in ${quote(name)} expired on ${formatDate(notAfter.date)}. Use a current one.`);
  if (notBefore.date && notBefore.date > now)
    run.warn(
      `The certificate in ${quote(name)} is not valid until ${formatDate(notBefore.date)}. Check the clock.`,
    );
}
