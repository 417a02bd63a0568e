import type { CertificateBody } from './certificate';
import { crlDistributionPoints } from './extensions/crl-distribution-points';
import { authorityInfoAccess } from './extensions/information-access';
import { findValue } from './extensions/type';
import type { GeneralName } from './general-name';

/** RFC 5280 4.2.2.1 */
const METHODS = { ocsp: '1.3.6.1.5.5.7.48.1', issuer: '1.3.6.1.5.5.7.48.2' };

export type Pointer = keyof typeof METHODS | 'crl';

/** Where a certificate says that its issuer, its CRL or its OCSP responder is, as written. */
export function addressesIn({ extensions }: CertificateBody, wanted: Pointer): string[] {
  const names: readonly GeneralName[] =
    wanted === 'crl'
      ? (findValue(extensions, crlDistributionPoints) ?? []).flatMap(({ name }) =>
          name && 'full' in name ? name.full : [],
        )
      : (findValue(extensions, authorityInfoAccess) ?? []).flatMap(({ method, location }) =>
          method === METHODS[wanted] ? location : [],
        );
  return names.flatMap(name => (name.type === 'URI' ? name.text : []));
}
