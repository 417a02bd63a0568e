import { firstFew, quote } from '../../base/wording';
import { matchesServer } from '../../checks/identity';
import { hostInSubject, ofCertificate } from '../../checks/lint/target';
import { describeKey } from '../../crypto/public-key';
import { parseIpAddress } from '../../x509/ip-address';
import type { Endpoint, Program } from './endpoint';
import type { Fault } from './faults';
import type { Served } from './served';

const HOST = /^(\*\.)?[a-z\d][\w-]{0,62}(\.[\w-]{1,63})*$/i;

/** The host that a client would ask for. Undefined for a catch-all, a variable, or a pattern that no certificate can cover. */
export function hostOf(written: string): string | undefined {
  const name = written.replace(/^\[(.*)\]$|\.$/, '$1');
  return name.length < 254 && (HOST.test(name) || parseIpAddress(name)) && !/__|^[A-Z_]+$/.test(name)
    ? name
    : undefined;
}

function namesIn({ certificate }: Served): string {
  const hosts = ofCertificate(certificate).altNames.flatMap(name => (name.type === 'DNS' ? name.text : []));
  const [fallback] = hosts.length > 0 ? [] : [hostInSubject(certificate.subject)];
  const all = fallback ? [fallback] : hosts;
  return all.length > 0 ? `is for ${firstFew(all.map(quote), 3)}` : 'names no host';
}

/** `served` are all that a client may get. It gives those that lack the name too. */
export function hostFault(
  host: string,
  served: readonly Served[],
  { areNamesLikely }: Endpoint,
  { picksByName }: Program,
): { fault: Fault; lacking: Served[] } | undefined {
  const lacking = served.filter(({ certificate }) => !matchesServer(certificate, host));
  const [first] = lacking;
  const isPartly = lacking.length < served.length;
  // Nobody checks the name in a self-signed certificate, such as the one that a package makes.
  if (!first || (picksByName && isPartly) || (areNamesLikely && first.isSelfSigned)) return undefined;
  const isWild = host.startsWith('*');
  const whose = isPartly ? `the ${describeKey(first.certificate.publicKey)} certificate` : 'the certificate';
  const cause =
    picksByName && served.length > 1
      ? `none of the ${String(served.length)} certificates is for it`
      : `${whose} ${namesIn(first)}`;
  const who = isPartly
    ? 'that get this one'
    : isWild
      ? 'that ask for another name under it'
      : 'that ask for it';
  return {
    fault: {
      severity: isPartly || isWild || areNamesLikely ? 'warning' : 'error',
      code: 'name-not-covered',
      label: 'Wrong host',
      message: `${quote(host)} is not covered: ${cause}. Clients ${who} refuse the server. Get a certificate with this name, or take the name out.`,
      fix: 'reissue',
    },
    lacking,
  };
}
