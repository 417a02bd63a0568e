import { bitLength, sameBytes } from '../../base/bytes';
import { digestLength, digestNamed } from '../../crypto/digests';
import { KeyOid, type PublicKey } from '../../crypto/public-key';
import { readPssParameters, schemeOf } from '../../crypto/signature-schemes';
import { attempt, Refusal } from '../../base/problem';
import { encodingOf } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import type { Certificate } from '../../x509/certificate';
import { basicConstraints } from '../../x509/extensions/basic-constraints';
import { keyUsage } from '../../x509/extensions/key-usage';
import { proxyCertInfo } from '../../x509/extensions/proxy-cert-info';
import { subjectAltName } from '../../x509/extensions/subject-alt-name';
import { findValue } from '../../x509/extensions/type';
import { generalNameField } from '../../x509/general-name';
import { isSelfIssued, seemsRoot } from '../../x509/issuers';
import { AttributeOid, makeName } from '../../x509/name';
import { isSameName } from '../../x509/name-hash';
import { matchesAddress, matchesEmail, matchesHost } from '../identity';
import { authorityOf, isMalformed, purposesOf, Usage } from '../purposes';
import type { Fault, FaultKind } from './faults';
import { unknownCritical } from './links';
import { PURPOSES, type VerifyOptions } from './options';

// What each certificate must be for its place in the path.

const RESOURCES = ['sbgp-ipAddrBlock', 'sbgp-autonomousSysNum'];
const UNDERSTOOD = [
  ...'nsCertType keyUsage subjectAltName basicConstraints certificatePolicies crlDistributionPoints extendedKeyUsage noCheck policyConstraints proxyCertInfo nameConstraints policyMappings inhibitAnyPolicy'.split(
    ' ',
  ),
  ...RESOURCES,
];

const failing = (checks: Partial<Record<FaultKind, boolean | undefined>>, depth: number): Fault[] =>
  (Object.keys(checks) as FaultKind[]).filter(kind => checks[kind]).map(kind => ({ kind, depth }));

/** From the leaf up. RFC 3820 4.1.3 b, as OpenSSL reads it: those that a proxy may still issue count too. */
function proxiesUnder(proxies: readonly ({ pathLength?: bigint | undefined } | undefined)[]): number {
  return proxies.reduce((total, proxy) => (proxy ? Number(proxy.pathLength ?? total) + 1 : total), 0);
}

export function certificateFaults(chain: readonly Certificate[], options: VerifyOptions): Fault[] {
  const proxies = chain.map(({ extensions }) => findValue(extensions, proxyCertInfo));
  const purpose = Object.keys(PURPOSES).indexOf(options.purpose ?? '');
  return chain.flatMap((certificate, depth): Fault[] => {
    const { extensions, publicKey, subject, issuer } = certificate;
    if (isMalformed(certificate)) return [{ kind: 'bad-extension', depth }];
    const detail = options.ignoreCritical ? undefined : unknownCritical(extensions, UNDERSTOOD);
    const authority = authorityOf(certificate);
    const proxy = proxies[depth];
    const issuesProxy = proxies[depth - 1] !== undefined;
    const isIssuer = depth > 0 && !issuesProxy;
    // Only a root may be a CA by an old convention.
    const isFitIssuer = authority === 1 || (authority > 1 && depth === chain.length - 1 && !options.strict);
    const fitness = purpose < 0 ? 1 : (purposesOf(certificate)[purpose]?.[isIssuer ? 'ca' : 'leaf'] ?? 1);
    const below = chain
      .slice(1, depth)
      .filter((other, place) => !isSelfIssued(other) && !proxies[place]).length;
    const lastPart = subject.rdns.at(-1);
    const isProxyName =
      proxy !== undefined &&
      lastPart?.length === 1 &&
      lastPart[0]?.oid === AttributeOid.commonName &&
      isSameName(makeName(subject.rdns.slice(0, -1)), issuer);
    const hasResources = extensions.some(({ oid }) => RESOURCES.includes(standardOids().short(oid)));
    return [
      ...(detail ? [{ kind: 'critical-extension', depth, detail } as const] : []),
      ...failing(
        {
          // RFC 5280 allows it, but no program that is built on OpenSSL does.
          'looks-self-signed': depth === 0 && chain.length > 1 && authority !== 1 && seemsRoot(certificate),
          proxy: proxy && !options.proxies,
          'proxy-from-ca': issuesProxy && authority !== 0,
          'not-ca': isIssuer ? !isFitIssuer : depth === 0 && options.strict && authority > 1,
          'explicit-curve':
            chain.length > 1 && publicKey.details.type === 'ec' && publicKey.details.curve.explicit,
        },
        depth,
      ),
      ...(options.strict && chain.length > 1
        ? strictFaults(certificate, depth, depth === chain.length - 1)
        : []),
      ...failing(
        {
          purpose: fitness === 0 || (fitness > 1 && options.strict),
          'path-length':
            depth > 1 && below > (findValue(extensions, basicConstraints)?.pathLength ?? Infinity),
          'proxy-name': proxy && !isProxyName,
          'proxy-path-length':
            proxy && proxiesUnder(proxies.slice(0, depth)) > (proxy.pathLength ?? Infinity),
        },
        depth,
      ),
      ...(hasResources && depth === 0 && chain.length > 1
        ? [
            {
              kind: 'not-checked',
              depth,
              detail: "its RFC 3779 resources were not compared with its issuer's",
            } as const,
          ]
        : []),
    ];
  });
}

function strictFaults(
  { extensions, version, subject, issuer, algorithm, signature }: Certificate,
  depth: number,
  isTop: boolean,
): Fault[] {
  const constraints = findValue(extensions, basicConstraints);
  const usages = findValue(extensions, keyUsage);
  const names = findValue(extensions, subjectAltName);
  const isCritical = (name: string) =>
    extensions.find(({ oid }) => standardOids().short(oid) === name)?.critical;
  const isCa = constraints?.ca === true;
  const hasLimit = constraints?.pathLength !== undefined;
  const signs = usages?.includes(Usage.certificates) === true;
  return failing(
    {
      'leaf-path-length': hasLimit && !isCa,
      'idle-path-length': hasLimit && !signs,
      'constraints-not-critical': isCa && !isCritical('basicConstraints'),
      'no-key-usage': isCa && !usages,
      'leaf-cert-sign': !isCa && signs,
      'empty-issuer': issuer.rdns.length === 0,
      'empty-subject': subject.rdns.length === 0 && (isCa || usages?.includes(Usage.crls) === true || !names),
      'alt-name-not-critical': subject.rdns.length === 0 && isCritical('subjectAltName') === false,
      'empty-alt-name': names?.length === 0,
      'two-algorithms': !sameBytes(encodingOf(algorithm.element), encodingOf(signature.algorithm.element)),
      'authority-key-id-critical': isCritical('authorityKeyIdentifier'),
      'subject-key-id-critical': isCritical('subjectKeyIdentifier'),
      'no-authority-key-id': version >= 3n && !isTop && isCritical('authorityKeyIdentifier') === undefined,
      'no-subject-key-id': version >= 3n && isCa && isCritical('subjectKeyIdentifier') === undefined,
      'old-version': version < 3n && extensions.length > 0,
    },
    depth,
  );
}

/** Bits of security for each level, and the size of RSA or DSA key that gives them (NIST SP 800-57 5.6.1). */
const LEVELS = [
  [80, 1024],
  [112, 2048],
  [128, 3072],
  [192, 7680],
  [256, 15360],
] as const;

function keyStrength({ details }: PublicKey): number {
  if (details.type === 'ec') return details.curve.bits / 2;
  if (details.type === 'fixed') return details.scheme.strength;
  const size = bitLength(
    details.type === 'rsa' ? details.modulus : 'group' in details ? (details.group?.p ?? 0n) : 0n,
  );
  return LEVELS.findLast(([, least]) => size >= least)?.[0] ?? 0;
}

/** Undefined for an algorithm that has no digest apart, or one that is not known. */
export function digestOf({ oid, parameters }: Certificate['algorithm']) {
  const pss = oid === KeyOid.rsaPss && parameters ? attempt(() => readPssParameters(parameters)) : undefined;
  return pss && !(pss instanceof Refusal) ? digestNamed(pss.hash ?? 'sha1') : schemeOf(oid)?.digest;
}

export function strengthFaults(chain: readonly Certificate[], { level = 0 }: VerifyOptions): Fault[] {
  const [needed = 0] = LEVELS[Math.min(level, LEVELS.length) - 1] ?? [];
  return chain.flatMap(({ publicKey, algorithm }, depth) => {
    const digest = digestOf(algorithm);
    const strength = digest ? (digest.broken ? 63 : digestLength(digest) * 4) : Infinity;
    return failing(
      {
        [depth === 0 ? 'weak-key' : 'weak-ca-key']: keyStrength(publicKey) < needed,
        'weak-digest': depth < chain.length - 1 && strength < needed,
      },
      depth,
    );
  });
}

export function identityFaults(
  [leaf]: readonly Certificate[],
  { host, email, address }: VerifyOptions,
): Fault[] {
  if (!leaf) return [];
  const names = (findValue(leaf.extensions, subjectAltName) ?? [])
    .slice(0, 10)
    .map(name => generalNameField(name).value);
  const checks = {
    host: host !== undefined && !matchesHost(leaf, host),
    email: email !== undefined && !matchesEmail(leaf, email),
    address: address && !matchesAddress(leaf, address),
  };
  return failing(checks, 0).map(fault => ({
    ...fault,
    detail: names.length > 0 ? `it is for ${names.join(', ')}` : 'it has no alternative names',
  }));
}
