import { bitLength } from '../../base/bytes';
import { digestLength } from '../../crypto/digests';
import { fixedSchemeOf } from '../../crypto/fixed-schemes';
import { describeKey, KeyOid, type PublicKey } from '../../crypto/public-key';
import { readPssParameters, schemeOf } from '../../crypto/signature-schemes';
import { attempt, Refusal } from '../../base/problem';
import type { Algorithm } from '../../crypto/algorithm';
import { describeOid } from '../../der/display-oids';
import { digestOf } from '../path/certificates';
import { anywhere, type ClientRule, flaw, lintRule, ofCa, ofServer, type ClientsByPlace } from './rule';

function kindOfKey({ algorithm, details }: PublicKey): string {
  if (details.type === 'rsa') return algorithm.oid === KeyOid.rsaPss ? 'RSA-PSS' : 'RSA';
  if (details.type === 'fixed') return details.scheme.name.replace(/^ML-DSA.*/, 'ML-DSA');
  if (details.type !== 'ec') return details.type === 'dsa' ? 'DSA' : 'other';
  return details.curve.nist ?? (details.curve.name?.startsWith('brainpool') ? 'Brainpool' : 'other curve');
}

const NO_SUCH_CURVE = ofCa('all -libssl node?');

const KEYS: Readonly<Record<string, ClientsByPlace>> = {
  RSA: {},
  'P-256': {},
  'P-384': {},
  'P-521': ofServer('chromium'),
  'P-224': { ...ofServer('all'), ...ofCa('chromium firefox nss java rustls') },
  'P-192': { ...ofServer('all'), ...ofCa('all -gnutls') },
  Brainpool: { ...ofServer('all python? node?'), ...NO_SUCH_CURVE },
  'other curve': { ...ofServer('all'), ...NO_SUCH_CURVE },
  'RSA-PSS': { ...ofServer('chromium firefox nss go rustls'), ...ofCa('chromium firefox go rustls') },
  DSA: { ...ofServer('all'), ...ofCa('all -libssl -nss') },
  Ed25519: anywhere('chromium firefox nss'),
  Ed448: { ...ofServer('all? chromium firefox nss go rustls'), ...ofCa('chromium firefox nss go rustls') },
  'ML-DSA': { ...ofServer('all python? node?'), ...ofCa('all -python -node') },
};

const keyIs = (fits: (kind: string) => boolean) =>
  flaw(
    'key-type',
    'Not every client can use its kind of key',
    'Use a key of P-256, P-384 or RSA',
    ({ certificate: { publicKey } }) => fits(kindOfKey(publicKey)) && describeKey(publicKey),
  );

function modulusBits({ details }: PublicKey): number | undefined {
  const modulus = details.type === 'rsa' ? details.modulus : details.type === 'dsa' && details.group?.p;
  return modulus ? bitLength(modulus) : undefined;
}

const smallKey = (least: number, under: number) =>
  lintRule('small-key', ({ certificate }) => {
    const bits = modulusBits(certificate.publicKey);
    return bits !== undefined && bits >= least && bits < under;
  });

/** RFC 8446 4.2.3 has only this form: one digest throughout, and a salt of its length. */
function isUsualPss(algorithm: Algorithm): boolean {
  const { parameters } = algorithm;
  const pss = parameters && attempt(() => readPssParameters(parameters));
  const digest = digestOf(algorithm);
  if (!pss || pss instanceof Refusal || !digest) return false;
  return pss.mask?.hash === pss.hash && Number(pss.saltLength) === digestLength(digest);
}

function kindOfSignature(algorithm: Algorithm): string {
  const digest = digestOf(algorithm)?.name ?? '';
  if (/^sha3-(256|384|512)$/.test(digest)) return `${schemeOf(algorithm.oid)?.family ?? ''} with sha3`;
  if (!/^sha(256|384|512)$/.test(digest)) return fixedSchemeOf(algorithm.oid) ? 'usual' : digest;
  return algorithm.oid !== KeyOid.rsaPss || isUsualPss(algorithm) ? 'usual' : 'unusual PSS';
}

/** Hardly any client looks at the signature of what it trusts. */
const signed = (clients: string, selfSigned: string): ClientsByPlace => ({
  server: clients,
  intermediate: clients,
  selfSigned,
});

const SIGNATURES: Readonly<Record<string, ClientsByPlace>> = {
  usual: {},
  md5: signed('all', 'go java rustls apple'),
  sha1: signed('all -nss -java apple', 'rustls apple'),
  sha224: signed('chromium firefox go rustls', 'go rustls'),
  'rsa with sha3': signed('all -libssl -gnutls apple', 'go java rustls apple'),
  'ec with sha3': {
    ...signed('all -gnutls -python -node apple', 'openssl go java rustls apple'),
    root: 'openssl',
  },
  'unusual PSS': signed('chromium firefox gnutls go rustls', 'rustls'),
};

const signatureIs = (code: string, fits: (kind: string) => boolean) =>
  flaw(
    code,
    'Not every client takes the algorithm that it is signed with',
    `Have it signed with SHA-256${fits('unusual PSS') ? ', and with "-sigopt rsa_pss_saltlen:digest"' : ''}`,
    ({ certificate: { algorithm } }) => fits(kindOfSignature(algorithm)) && describeOid(algorithm.oid),
  );

export const ALGORITHM_RULES: readonly ClientRule[] = [
  ...Object.entries(KEYS).map(([name, byPlace]): ClientRule => [keyIs(kind => kind === name), byPlace]),
  [keyIs(kind => !(kind in KEYS)), anywhere('all?')],
  [smallKey(0, 1024), anywhere('all')],
  [smallKey(1024, 2048), anywhere('libssl rustls apple')],
  [
    flaw(
      'large-key',
      'Its key is over 8,192 bits',
      'Use a smaller key',
      ({ certificate }) => Number(modulusBits(certificate.publicKey)) > 8192,
    ),
    anywhere('all? -libssl'),
  ],
  [lintRule('explicit-curve'), { ...anywhere('all'), selfSigned: 'all -libssl' }],
  [lintRule('malformed-key'), anywhere('all?')],
  [lintRule('rsa-numbers'), anywhere('all?')],
  [lintRule('rsa-negative'), anywhere('all? go')],
  [lintRule('algorithm-parameters'), anywhere('all?')],
  ...Object.entries(SIGNATURES).map(([name, byPlace]): ClientRule => [
    signatureIs(
      ['md5', 'sha1'].includes(name) ? 'broken-digest' : 'signature-algorithm',
      kind => kind === name,
    ),
    byPlace,
  ]),
  [signatureIs('signature-algorithm', kind => !(kind in SIGNATURES)), signed('all?', 'all?')],
];
