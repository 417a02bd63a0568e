import { numberToHex } from '../../base/bytes';
import { authorityKeyIdentifier } from '../../x509/extensions/authority-key-identifier';
import { freshestCrl } from '../../x509/extensions/crl-distribution-points';
import { reasonCode } from '../../x509/extensions/crl-entry';
import { crlNumber, deltaCrlIndicator } from '../../x509/extensions/crl-numbers';
import { issuingDistributionPoint } from '../../x509/extensions/issuing-distribution-point';
import { findValue } from '../../x509/extensions/type';
import { firstRepeated } from './extensions';
import { must, type Rules, should, type LintTarget } from './rule';

function serialWithReason({ crl }: LintTarget, reason: string): string | undefined {
  const entry = crl?.entries.find(({ extensions }) => findValue(extensions, reasonCode) === reason);
  return entry && `serial ${numberToHex(entry.serial)}`;
}

export const CRL_RULES = {
  'crl-version': must(
    'RFC 5280 5.1.2.1',
    'The CRL has extensions but is not version 2',
    'Issue it as version 2',
    ({ crl }) =>
      crl && crl.version !== 2n && [crl, ...crl.entries].some(({ extensions }) => extensions.length > 0),
  ),
  'crl-without-next-update': must(
    'RFC 5280 5.1.2.5',
    'The CRL does not say when the next is due',
    'Set default_crl_days',
    ({ crl }) => crl && !crl.nextUpdate,
  ),
  'crl-empty-list': must(
    'RFC 5280 5.1.2.6',
    'The list of revoked certificates is there but empty',
    'Have it issued without the list',
    ({ crl }) => crl?.revoked && crl.revoked.contentEnd === crl.revoked.contentStart,
  ),
  'crl-without-key-id': must(
    'RFC 5280 5.2.1',
    "The CRL has no identifier of its issuer's key",
    'Add "authorityKeyIdentifier = keyid" to the section that crl_extensions names',
    ({ crl, value }) => crl && !value(authorityKeyIdentifier)?.keyId,
  ),
  'crl-number': must(
    'RFC 5280 5.2.3',
    'The CRL has no number, or one that is negative or over 20 bytes',
    "Set crlnumber in the CA's section",
    ({ crl, value }) => {
      const number = value(crlNumber) ?? -1n;
      return crl && (number < 0n || number >= 1n << 159n);
    },
  ),
  'crl-scope': must(
    'RFC 5280 5.2.5',
    'The CRL is both only for end entities and only for CAs',
    'Keep one of onlyuser and onlyCA',
    ({ value }) => {
      const point = value(issuingDistributionPoint);
      return point?.onlyUsers && point.onlyAuthorities;
    },
  ),
  'delta-with-freshest': must(
    'RFC 5280 5.2.6',
    'The delta CRL points to another delta',
    'Remove freshestCRL from it',
    ({ extension }) => extension(deltaCrlIndicator) && extension(freshestCrl) !== undefined,
  ),
  'crl-repeated-serial': should(
    'RFC 5280 5.1.2.6',
    'A serial is listed twice, so its date and reason are in doubt',
    "Remove one row from the CA's database",
    ({ crl, value }) =>
      !value(issuingDistributionPoint)?.indirect &&
      firstRepeated(crl?.entries.map(({ serial }) => numberToHex(serial)) ?? []),
  ),
  'crl-removal': must(
    'RFC 5280 5.3.1',
    'The reason removeFromCRL is in a CRL that is not a delta CRL',
    'Release the certificate from hold instead',
    target => !target.extension(deltaCrlIndicator) && serialWithReason(target, 'Remove From CRL'),
  ),
  'crl-unspecified-reason': should(
    'RFC 5280 5.3.1',
    'An entry gives the reason "unspecified"',
    'Revoke with no reason instead',
    target => serialWithReason(target, 'Unspecified'),
  ),
} satisfies Rules;
