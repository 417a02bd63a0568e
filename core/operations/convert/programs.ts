// What each program wants: the format, the ciphers, how much of the chain, and the usual names of its files.
import { concat, toBase64 } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import { wayOut } from '../../base/ways-out';
import { count, quote } from '../../base/wording';
import { describeKey, isSmallKey, KeyOid, type PublicKey } from '../../crypto/public-key';
import { ownerOf } from '../../inspect/objects/certificate';
import { saysCa } from '../../x509/extensions/basic-constraints';
import { isRoot, issuersWithin } from '../../x509/issuers';
import { describeName } from '../../x509/name';
import { distinct, extended, fingerprintOf, type Holdings, NOTHING } from './holdings';
import { certificatesPem, keyBytes, pem } from './plain-writers';
import { pkcs12, SHORTEST_FOR_JAVA, truststore, writeForJava } from './store-writers';
import type { Settings, Writer } from './writing';

/** As they are typed. */
interface Paths {
  readonly out: string;
  readonly keyOut: string;
  readonly isEncrypted: boolean;
}

export interface Program {
  readonly title: string;
  readonly writer: Writer;
  /** Of its file. */
  readonly ending: string;
  /** Of its key's file, if that is another. */
  readonly keyEnding?: string;
  /** It is sent the chain, which needs no root. */
  readonly dropsRoot?: boolean;
  /** Whether it can use such a key. Absent if it wants no key. */
  readonly takes?: (key: PublicKey) => boolean;
  readonly usage: (paths: Paths) => string;
}

const isNist = ({ details }: PublicKey) =>
  details.type === 'ec' &&
  !details.curve.explicit &&
  ['prime256v1', 'secp384r1', 'secp521r1'].includes(details.curve.name ?? '');
const isCommon = (key: PublicKey) => key.algorithm.oid === KeyOid.rsa || isNist(key);
const schemeOf = ({ details }: PublicKey) => (details.type === 'fixed' ? details.scheme.name : '');
const servesTls = (key: PublicKey) =>
  key.details.type === 'rsa' || isNist(key) || schemeOf(key).startsWith('Ed');

/** RFC 1123, as Kubernetes wants the name of an object. */
function secretName(wanted: string | undefined, owner: string): string {
  const plain = (wanted ?? `${owner.replace('*', 'wildcard').slice(0, 200)}-tls`).toLowerCase();
  const name = plain.replace(/[^a-z\d]+/g, marks => (marks === '.' ? marks : '-')).replace(/^\W|\W$/g, '');
  if (wanted === undefined || (name === wanted && name.length <= 253)) return name;
  throw new Refusal(
    `${quote(wanted)} cannot name a secret. Use up to 253 lower-case letters, digits, "-" and ".", as in ${quote(name || 'site-tls')}.`,
  );
}

const kubernetesSecret: Writer = {
  title: 'A Kubernetes secret',
  holds: 'one key with its chain',
  keyEncryption: 'impossible',
  keepsNames: true,
  async write({ privateKeys }, settings) {
    const [held] = privateKeys;
    const [own, last] = [held?.chain[0], held?.chain.at(-1)];
    if (!held || !own || !last) return undefined;
    const root = (await isRoot(last.certificate)) ? last : undefined;
    const data = {
      'tls.crt': certificatesPem(held.chain.filter(one => one === own || one !== root)),
      'tls.key': await keyBytes(held, settings),
      ...(root && { 'ca.crt': certificatesPem([root]) }),
    };
    const lines = [
      'apiVersion: v1',
      'kind: Secret',
      'type: kubernetes.io/tls',
      'metadata:',
      // In quotes, or YAML would take a name such as "no" or "1.5" for something else.
      `  name: "${secretName(settings.name, ownerOf(own.certificate))}"`,
      'data:',
      ...Object.entries(data).map(([name, bytes]) => `  ${name}: ${toBase64(bytes)}`),
    ];
    return { bytes: encodeText(`${lines.join('\n')}\n`), privateKeys, certificates: held.chain };
  },
};

/** Not every server reads a certificate that has OpenSSL's trust settings, and none needs a key's alias. */
const serverPem: Writer = {
  title: pem.title,
  holds: pem.holds,
  keyEncryption: 'optional',
  async write({ privateKeys, certificates }, settings) {
    const keys = await Promise.all(privateKeys.map(key => keyBytes(key, settings)));
    return { bytes: concat([certificatesPem(certificates), ...keys]), privateKeys, certificates };
  },
};

const word = (path: string) => (/^[\w./:-]+$/.test(path) ? path : JSON.stringify(path));

export const PROGRAMS = {
  nginx: {
    title: 'nginx',
    writer: serverPem,
    ending: '-fullchain.pem',
    keyEnding: '-key.pem',
    dropsRoot: true,
    takes: servesTls,
    usage: ({ out, keyOut, isEncrypted }) =>
      `ssl_certificate ${word(out)};\nssl_certificate_key ${word(keyOut)};\n${isEncrypted ? 'ssl_password_file FILE-WITH-THE-PASSPHRASE;\n' : ''}`,
  },
  haproxy: {
    title: 'HAProxy',
    writer: { ...serverPem, title: "HAProxy's file", keyEncryption: 'impossible' },
    ending: '-haproxy.pem',
    dropsRoot: true,
    takes: servesTls,
    usage: ({ out }) => `bind :443 ssl crt ${word(out)}\n`,
  },
  java: {
    title: 'Java',
    writer: {
      ...pkcs12,
      title: 'A Java keystore',
      keepsAttributes: false,
      keyEncryption: 'needed',
      shortestPassphrase: SHORTEST_FOR_JAVA,
      write: (holdings, settings) => writeForJava('pkcs12', holdings, settings),
    },
    ending: '-keystore.p12',
    takes: key => servesTls(key) || key.details.type === 'dsa',
    usage: ({ out }) => `-Djavax.net.ssl.keyStore=${word(out)} -Djavax.net.ssl.keyStorePassword=PASSPHRASE\n`,
  },
  'java-truststore': {
    title: 'A Java truststore',
    writer: truststore,
    ending: '-truststore.p12',
    usage: ({ out, isEncrypted }) =>
      `-Djavax.net.ssl.trustStore=${word(out)}${isEncrypted ? ' -Djavax.net.ssl.trustStorePassword=PASSPHRASE' : ''}\n`,
  },
  windows: {
    title: 'Windows',
    writer: pkcs12,
    ending: '.pfx',
    takes: key => isCommon(key) || key.details.type === 'dsa',
    usage: ({ out }) =>
      `Double-click it, or run: certutil -user -importPFX ${word(out)}\nWindows Server 2016 and earlier need the file for older macOS and Android.\n`,
  },
  legacy: {
    title: 'Older macOS and Android',
    writer: {
      ...pkcs12,
      // Their importers take no empty passphrase.
      keyEncryption: 'needed',
      write: (holdings, settings) => pkcs12.write(holdings, { ...settings, isLegacy: true }),
    },
    ending: '-legacy.p12',
    takes: isCommon,
    usage: () =>
      'Open it on the device. It has 3DES and SHA-1, which are weak, so give it a long passphrase.\n',
  },
  kubernetes: {
    title: 'A Kubernetes secret',
    writer: kubernetesSecret,
    ending: '-secret.yaml',
    takes: key => isCommon(key) || schemeOf(key) === 'Ed25519',
    usage: ({ out }) =>
      `kubectl apply -f ${word(out)}\nIt holds the private key, so keep it out of version control.\n`,
  },
} as const satisfies Record<string, Program>;

interface Fitted {
  readonly holdings: Holdings;
  /** What it was meant to do without, and so is no loss. */
  readonly spare: Holdings['certificates'];
  /** Why anything else is left out, as a clause. */
  readonly reason: string;
}

/** A chain gives its top, so that trust outlasts a renewal below. Anything else is taken as it is. */
async function anchorsOf(holdings: Holdings, warn: Settings['warn']): Promise<Fitted> {
  const all = distinct(holdings.certificates);
  const issuers = await issuersWithin(all);
  const spare = all.filter(one => !one.part.isTrusted && (issuers.get(one)?.length ?? 0) > 0);
  // CAs that signed each other all have issuers.
  const certificates = spare.length < all.length ? all.filter(one => !spare.includes(one)) : all;
  for (const { certificate } of certificates)
    if (!saysCa(certificate.extensions) && !(await isRoot(certificate)))
      warn(
        `${quote(ownerOf(certificate))} is no CA, so Java will trust it only until it is renewed. Give the certificate of ${quote(describeName(certificate.issuer))} too.`,
      );
  return { holdings: { ...NOTHING, certificates }, spare, reason: 'A truststore holds only certificates' };
}

/** The one key with its chain, or the certificates to trust. */
export async function fitFor(
  program: Program,
  holdings: Holdings,
  { warn, now }: Pick<Settings, 'warn' | 'now'>,
): Promise<Fitted> {
  const { title, takes, dropsRoot } = program;
  if (!takes) return anchorsOf(holdings, warn);
  const certified = holdings.privateKeys.filter(({ chain }) => chain.length > 0);
  const [held, other] = certified;
  if (!held) throw new Refusal(explainNoIdentity(holdings));
  if (other)
    throw new Refusal(
      `There are ${count(certified.length, 'private key')}, and one is needed. ${wayOut('chooseEntry')}`,
    );
  const whole = await extended(held.chain, holdings.certificates);
  const top = whole.at(-1)?.certificate;
  const isRooted = top !== undefined && (await isRoot(top));
  if (top && !isRooted && whole.length === 1)
    warn(
      `The certificate of its issuer, ${quote(describeName(top.issuer))}, was not found. Unless that is a root, clients will refuse the chain without it.`,
    );
  for (const { certificate } of whole)
    if (Number(certificate.notAfter.date) < Number(now))
      warn(`${quote(ownerOf(certificate))} has expired. Renew it.`);
  if (!takes(held.publicKey))
    warn(
      `${title} may not be able to use this key, ${describeKey(held.publicKey)}. RSA and EC P-256 work everywhere.`,
    );
  else if (isSmallKey(held.publicKey))
    warn(`This key, ${describeKey(held.publicKey)}, is too small for current programs. Make a new one.`);
  const chain = dropsRoot && isRooted && whole.length > 1 ? whole.slice(0, -1) : whole;
  const used = new Set(chain.map(fingerprintOf));
  return {
    holdings: { ...NOTHING, privateKeys: [{ ...held, chain }], certificates: chain },
    spare: whole.filter(one => !used.has(fingerprintOf(one))),
    reason: 'Only the key and its chain are needed',
  };
}

export function explainNoIdentity({ privateKeys, certificates }: Holdings): string {
  if (privateKeys.length === 0) return `A private key is needed, and there is none. ${wayOut('addFile')}`;
  return certificates.length === 0
    ? `The key's certificate is needed, and there is none. ${wayOut('addFile')}`
    : 'The private key belongs to none of these certificates. Give the key and the certificate that go together.';
}
