import { quote } from '../../base/wording';
import { isMistypedAddress, parseIpAddress } from '../../x509/ip-address';
import { must, type Rules, should, type LintTarget } from './rule';

/** Finds the first alternative name of a type for which `isWrong` holds. */
export const anyName =
  (wanted: 'DNS' | 'email' | 'URI', isWrong: (text: string) => boolean) =>
  ({ altNames }: LintTarget) => {
    const wrong = altNames.find(name => name.type === wanted && isWrong(name.text));
    return wrong && 'text' in wrong && quote(wrong.text);
  };

/** Stars and underscores pass, as other rules judge them. */
const isHostName = (text: string) =>
  text.length <= 253 && text.split('.').every(label => /^(?!-)[\w*-]{1,63}(?<!-)$/.test(label));

export const ALT_NAME_RULES = {
  'dns-name-syntax': must(
    'RFC 5280 4.2.1.6',
    'A DNS name is not a host name',
    'Write only the host, with no scheme, port, space or final dot, and with xn-- for other alphabets',
    anyName('DNS', text => !isHostName(text) && !parseIpAddress(text)),
  ),
  'dns-name-underscore': should(
    'RFC 1034 3.5',
    'A DNS name has an underscore, which some clients refuse',
    'Use a hyphen',
    anyName('DNS', text => text.includes('_')),
  ),
  'address-as-dns-name': must(
    'RFC 5280 4.2.1.6',
    'An IP address is given as a DNS name, where no client looks for it',
    'Give it the type IP in place of DNS',
    anyName('DNS', text => parseIpAddress(text) !== undefined),
  ),
  'dns-name-numeric': must(
    'RFC 1123 2.1',
    'A DNS name ends in a number, so it is neither a host name nor an IP address',
    'Correct the address, and give it the type IP',
    anyName('DNS', isMistypedAddress),
  ),
  'bad-wildcard': must(
    'RFC 9525 6.3',
    'A wildcard is not the whole first label, or has fewer than two labels after it',
    'Write it as *.example.com',
    anyName('DNS', text => text.includes('*') && !/^\*\.[^*.]+\.[^*]+$/.test(text)),
  ),
  'email-syntax': must(
    'RFC 5280 4.2.1.6',
    'An e-mail name is not a bare ASCII address',
    'Write it as name@example.com',
    anyName('email', text => !/^([!#-'*+.-9=?A-Z^-~-]+|"[ -~]*")@[\w.:[\]-]+$/.test(text)),
  ),
  'uri-syntax': must(
    'RFC 5280 4.2.1.6',
    'A URI has no scheme, or has a space or a character outside ASCII',
    'Write the full URI, and percent-encode such characters',
    anyName('URI', text => !/^[a-z][a-z\d+.-]*:[!-~]+$/i.test(text)),
  ),
  'address-length': must(
    'RFC 5280 4.2.1.6',
    'An IP address is neither 4 nor 16 bytes long',
    'Give one address, with no mask',
    ({ altNames }) =>
      altNames.some(name => name.type === 'IP' && name.address.length !== 4 && name.address.length !== 16),
  ),
} satisfies Rules;
