import { sameBytes } from '../../base/bytes';
import { encodingOf } from '../../der/cursor';
import type { Certificate } from '../../x509/certificate';
import { authorityKeyIdentifier } from '../../x509/extensions/authority-key-identifier';
import { nameConstraints } from '../../x509/extensions/name-constraints';
import { policyConstraints } from '../../x509/extensions/policy-constraints';
import { subjectAltName } from '../../x509/extensions/subject-alt-name';
import { subjectKeyIdentifier } from '../../x509/extensions/subject-key-identifier';
import { tlsFeature } from '../../x509/extensions/tls-feature';
import { findValue } from '../../x509/extensions/type';
import { generalNameField } from '../../x509/general-name';
import { fitsAuthoritySerial, seemsRoot } from '../../x509/issuers';
import { describeName } from '../../x509/name';
import type { Fault } from '../path/faults';
import { nameFaults } from '../path/names';
import { policyFaults } from '../path/policies';
import {
  type ClientRule,
  type Finder,
  flaw,
  flawOf,
  type Link,
  lintRule,
  ofCa,
  ofServer,
  pathFault,
} from './rule';

const DATES = { server: 'all', selfSigned: 'all -java', intermediate: 'all', root: 'all -java -rustls' };
const ANY_POLICY = { acceptable: ['2.5.29.32.0'], explicit: false, noAny: false, noMapping: false };

function kindOfBreach({ kind, depth, detail }: Fault, path: readonly Certificate[]): string {
  if (kind !== 'not-permitted' && kind !== 'excluded') return 'unclear';
  const name = path[depth]?.subject;
  if (name && detail === generalNameField({ element: name.element, type: 'dirName', name }).value)
    return 'subject';
  // Most clients hold the subject's emailAddress to no constraint, if there is a subjectAltName.
  return nameFaults(path, { sparesMail: true }).some(fault => fault.depth === depth)
    ? 'name'
    : 'subject-mail';
}

/** It is the flaw of the CA that sets the constraint, since that one's place decides who applies it. */
const breach =
  (wanted: string): Finder =>
  ({ path, depth, target }) => {
    if (!target.extension(nameConstraints)) return undefined;
    const below = new Set(nameFaults(path.slice(0, depth)).map(fault => fault.depth));
    const found = nameFaults(path.slice(0, depth + 1)).find(
      fault => !below.has(fault.depth) && kindOfBreach(fault, path) === wanted,
    );
    if (!found || wanted === 'unclear') return found && flawOf(found);
    const message = `Its name constraints rule out ${found.detail ?? 'a name'}`;
    return { code: found.kind, message, fix: 'Issue the certificate without that name, or under another CA' };
  };

const constrainsSubjects = (isCritical: boolean) =>
  flaw(
    'subject-constraint',
    'Its name constraints have a dirName',
    'Constrain only DNS names, IP addresses and mail',
    ({ target }) =>
      target.extension(nameConstraints)?.critical === isCritical &&
      target.value(nameConstraints)?.some(({ bases }) => bases.some(({ type }) => type === 'dirName')),
  );

/** An excluded host that a wildcard of the server's stands for. */
function excludedUnderWildcard({ target, path: [own] }: Link): string | undefined {
  const names = findValue(own?.extensions ?? [], subjectAltName) ?? [];
  const wildcards = new Set(names.flatMap(name => (name.type === 'DNS' ? name.text.toLowerCase() : [])));
  return target
    .value(nameConstraints)
    ?.flatMap(({ excludes, bases }) => (excludes ? bases : []))
    .flatMap(base => (base.type === 'DNS' ? base.text.toLowerCase() : []))
    .find(host => /^[^.*]+\./.test(host) && wildcards.has(host.replace(/^[^.]+/, '*')));
}

/** RFC 5280 7.1 has names compared loosely, but many clients look an issuer up by its bytes. */
const respelledIssuer = (wanted: 'of a root' | 'type of string' | 'text') =>
  flaw(
    'issuer-encoding',
    "Its issuer is not written exactly as its CA's subject is, in the type of string, capitals or spaces",
    "Reissue it with this certificate of the CA, or renew the CA's certificate with its earlier subject",
    ({ certificate: { issuer }, path, depth }) => {
      const above = path[depth + 1];
      if (!above || sameBytes(encodingOf(issuer.element), encodingOf(above.subject.element))) return false;
      const difference = describeName(issuer) === describeName(above.subject) ? 'type of string' : 'text';
      return (seemsRoot(above) ? 'of a root' : difference) === wanted;
    },
  );

const belowRoot = (clients: string) => ({ server: clients, intermediate: clients });

const deepAs = (wanted: number) =>
  flaw(
    'too-long',
    'It has more intermediate CAs below it than some clients follow',
    'Issue the certificate from a CA that is nearer to the root',
    ({ depth }) => depth === wanted,
  );

const requiresPolicy = ({ target }: Link) =>
  target.value(policyConstraints)?.some(({ number }) => number === 0) === true;

/** Validation passes over the last of a path, which must therefore be a stand-in. */
const lacksPolicy = (link: Link) =>
  requiresPolicy(link) &&
  policyFaults([...link.path.slice(0, link.depth + 1), link.certificate], {
    time: undefined,
    policy: ANY_POLICY,
  }).some(({ kind }) => kind === 'no-policy');

function namesOtherKey({ target, path, depth, place }: Link): boolean {
  const named = target.value(authorityKeyIdentifier)?.keyId;
  const issuer = path[place === 'root' || place === 'selfSigned' ? depth : depth + 1];
  const own = findValue(issuer?.extensions ?? [], subjectKeyIdentifier);
  return named !== undefined && own !== undefined && !sameBytes(named, own);
}

function namesOtherSerial({ certificate, path, depth }: Link): boolean {
  const issuer = path[depth + 1];
  return issuer !== undefined && !fitsAuthoritySerial(certificate, issuer);
}

const mustStaple = ({ extensions }: Certificate) =>
  findValue(extensions, tlsFeature)?.includes('status_request') === true;

const WITH_KEY_ID = 'Issue it with "authorityKeyIdentifier = keyid"';

export const PATH_RULES: readonly ClientRule[] = [
  [pathFault('expired'), DATES],
  [pathFault('not-yet-valid'), DATES],
  [pathFault('signature'), { server: 'all', intermediate: 'all', selfSigned: 'rustls' }],
  [pathFault('not-checked'), { server: 'all?', intermediate: 'all?' }],
  [
    flaw(
      'no-authority-key-id',
      "It has no identifier of its issuer's key",
      `${WITH_KEY_ID}, from a CA that has a subjectKeyIdentifier`,
      ({ certificate, target }) => certificate.version >= 3n && !target.value(authorityKeyIdentifier)?.keyId,
    ),
    { server: 'python', intermediate: 'python' },
  ],
  [
    flaw(
      'wrong-issuer',
      "Its authorityKeyIdentifier is not that of its issuer's key",
      WITH_KEY_ID,
      namesOtherKey,
    ),
    {
      server: 'libssl nss gnutls',
      intermediate: 'libssl nss gnutls java',
      selfSigned: 'openssl node',
      root: 'openssl node',
    },
  ],
  [
    flaw(
      'wrong-issuer',
      'Its authorityKeyIdentifier names another certificate of its CA, by its serial',
      WITH_KEY_ID,
      namesOtherSerial,
    ),
    { server: 'libssl', intermediate: 'libssl java' },
  ],
  [respelledIssuer('type of string'), belowRoot('firefox nss go rustls')],
  [respelledIssuer('text'), belowRoot('firefox nss gnutls go rustls')],
  [respelledIssuer('of a root'), belowRoot('chromium firefox nss gnutls go rustls')],
  [deepAs(7), { intermediate: 'firefox rustls' }],
  [deepAs(9), { intermediate: 'all?' }],
  [breach('name'), { intermediate: 'all', root: 'all -java' }],
  [breach('subject'), { intermediate: 'all -gnutls', root: 'all -gnutls -java' }],
  [breach('subject-mail'), ofCa('libssl nss gnutls')],
  [
    flaw(
      'excluded',
      "Its name constraints rule out a host that the server's wildcard stands for",
      'Issue the certificate with a list of its hosts, in place of the wildcard',
      excludedUnderWildcard,
    ),
    ofCa('chromium firefox go rustls'),
  ],
  [breach('unclear'), ofCa('all?')],
  [constrainsSubjects(true), ofCa('go rustls')],
  [constrainsSubjects(false), ofCa('rustls')],
  [lintRule('name-constraint-mask'), ofCa('chromium gnutls go')],
  [lintRule('leaf-name-constraints'), { selfSigned: 'rustls?' }],
  [
    flaw(
      'no-policy',
      'It requires a policy that the chain does not have',
      'Give each certificate that policy in certificatePolicies',
      lacksPolicy,
    ),
    { server: 'chromium go java', intermediate: 'chromium go java', root: 'chromium' },
  ],
  [
    flaw(
      'must-staple',
      'It asks for a stapled OCSP response, without which some clients refuse it',
      'Have the server staple one, or issue it without tlsfeature',
      ({ certificate }) => mustStaple(certificate),
    ),
    ofServer('firefox? gnutls?'),
  ],
  [
    flaw(
      'must-staple',
      "It has a tlsfeature that the server's certificate lacks",
      'Issue it without tlsfeature',
      ({ certificate, path: [own] }) => mustStaple(certificate) && own && !mustStaple(own),
    ),
    ofCa('firefox gnutls'),
  ],
];
