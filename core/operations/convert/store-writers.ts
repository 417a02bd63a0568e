import { quote } from '../../base/wording';
import { FORMATS } from '../../containers/formats';
import type { NewEntry } from '../../containers/formats/format';
import { aliasMaker } from '../../containers/java/new-store';
import { ANY_PURPOSE, withLabels } from '../../containers/pkcs12-labels';
import { encodePkcs12 } from '../../containers/pkcs12-write';
import { sha1, sha256 } from '../../crypto/digests';
import { type Protection, storeRounds, USUAL_ROUNDS } from '../../crypto/pbe';
import { childrenOf, encodingOf, readElement } from '../../der/cursor';
import { constructedTag } from '../../der/tags';
import { ownerOf } from '../../inspect/objects/certificate';
import { trustOf } from '../../x509/trust';
import { usualProtection } from '../keys/output';
import {
  distinct,
  type HeldCertificate,
  type HeldPrivateKey,
  type Holdings,
  looseCertificates,
} from './holdings';
import { dersOf, nameOf, type Settings, type Writer, type Written } from './writing';

/** .NET can refuse a file with more than this in all (KB5025823), or with over 300,000 in one part. */
const ROUNDS_IN_ALL = 600_000;
/** keytool opens no store with a shorter one. */
export const SHORTEST_FOR_JAVA = 6;

/** In a store of Java's, a certificate that OpenSSL's settings reject would be trusted for everything. */
function trustable(certificates: readonly HeldCertificate[], { warn }: Settings): HeldCertificate[] {
  return certificates.filter(({ certificate }) => {
    const isRejected = (trustOf(certificate)?.rejected?.length ?? 0) > 0;
    if (isRejected)
      warn(
        `${quote(ownerOf(certificate))} is marked as rejected for some use, which Java cannot be told. It is not trusted at all.`,
      );
    return !isRejected;
  });
}

/** Java keeps a key only with its certificate, and any other certificate only as one to trust. */
export async function writeForJava(
  type: 'jks' | 'pkcs12',
  holdings: Holdings,
  settings: Settings,
): Promise<Written | undefined> {
  const { passphrase = '', now, random, warn } = settings;
  const privateKeys = holdings.privateKeys.filter(({ chain }) => chain.length > 0);
  const trusted = trustable(looseCertificates(holdings), settings);
  const [stray] = privateKeys.length > 0 ? trusted.filter(({ part }) => !part.isTrusted) : [];
  if (stray)
    warn(
      `Java will trust each certificate that is in no key's chain, such as ${quote(ownerOf(stray.certificate))}.`,
    );
  const entries: NewEntry[] = [
    ...privateKeys.map((held, place) => ({
      alias: nameOf(held, place, settings),
      key: held.key.pkcs8,
      certificates: dersOf(held.chain),
    })),
    ...trusted.map(({ der, part }, place) => ({
      alias: (place + privateKeys.length === 0 ? settings.name : undefined) ?? part.alias,
      certificates: [der],
    })),
  ];
  if (entries.length === 0) return undefined;
  const bytes = await FORMATS[type].store.write({ entries, passphrase, now, random });
  return { bytes, privateKeys, certificates: [...privateKeys.flatMap(({ chain }) => chain), ...trusted] };
}

/** Windows reads from the key's own attributes whether it is for signing alone. */
function withOwnAttributes({ key, part }: HeldPrivateKey): Uint8Array {
  const stored = part.attributes && !part.sealed ? readElement(part.der) : undefined;
  return stored && childrenOf(stored)[3]?.tag === constructedTag(0) ? encodingOf(stored) : key.pkcs8;
}

async function writePkcs12(holdings: Holdings, settings: Settings): Promise<Written | undefined> {
  const { privateKeys, certificates } = holdings;
  const { passphrase = '', isLegacy, random } = settings;
  if (privateKeys.length + certificates.length === 0) return undefined;
  if (/[^ -~]/.test(passphrase))
    settings.warn(
      'Java opens no PKCS#12 file whose passphrase has letters outside ASCII. Choose another if Java is to read it.',
    );
  const aliasFor = aliasMaker([]);
  const entries = privateKeys.map((held, place) => {
    const [own] = held.chain;
    const wanted = nameOf(held, place, settings);
    // Of two entries whose names differ only in case, Java sees one.
    const free = own ? aliasFor(wanted, own.certificate) : wanted;
    const name = free === wanted?.toLowerCase() ? wanted : free;
    // Two entries may have one certificate, and must not have one ID.
    const keyId = sha1.hash(Uint8Array.of(place, ...(own?.der ?? random(20))));
    return { held, own, labels: { name, keyId } };
  });
  const loose = looseCertificates(holdings);
  const rounds = isLegacy ? USUAL_ROUNDS : storeRounds(privateKeys.length, ROUNDS_IN_ALL);
  const protection: Protection = isLegacy
    ? { scheme: 'old', name: 'PBE-SHA1-3DES', rounds }
    : usualProtection('aes256', rounds);
  const draft = {
    keys: entries.map(({ held, labels }) => ({
      der: withOwnAttributes(held),
      attributes: withLabels(labels, held.part.attributes),
    })),
    certificates: [
      ...entries.flatMap(({ own, labels }) =>
        own ? { der: own.der, attributes: withLabels(labels, own.part.attributes) } : [],
      ),
      ...distinct(privateKeys.flatMap(({ chain }) => chain.slice(1))).map(({ der, part }) => ({
        der,
        attributes: withLabels({}, part.attributes),
      })),
      ...loose.map(({ der, part }, place) => ({
        der,
        attributes: withLabels(
          {
            name: (place + entries.length === 0 ? settings.name : undefined) ?? part.alias,
            trust: part.isTrusted ? ANY_PURPOSE : undefined,
          },
          part.attributes,
        ),
      })),
    ],
    keyProtection: protection,
    certificateProtection: protection,
    mac: { digest: isLegacy ? sha1 : sha256, rounds },
  };
  return { bytes: await encodePkcs12(draft, passphrase, random), privateKeys, certificates };
}

/** With no passphrase it is as Java's own `cacerts` is since release 18, and opens with any passphrase or none. */
async function writeTruststore(holdings: Holdings, settings: Settings): Promise<Written | undefined> {
  const only = { privateKeys: [], publicKeys: [], others: [], certificates: holdings.certificates };
  if (settings.passphrase !== undefined) return writeForJava('pkcs12', only, settings);
  const certificates = trustable(looseCertificates(only), settings);
  if (certificates.length === 0) return undefined;
  const aliasFor = aliasMaker([]);
  const bags = certificates.map(({ der, certificate, part }, place) => {
    const name = aliasFor((place === 0 ? settings.name : undefined) ?? part.alias, certificate);
    return { der, attributes: withLabels({ name, trust: ANY_PURPOSE }) };
  });
  const draft = {
    certificates: bags,
    keys: [],
    certificateProtection: undefined,
    keyProtection: undefined,
    mac: undefined,
  };
  return { bytes: await encodePkcs12(draft, '', settings.random), certificates };
}

const STORE = { isStore: true, keepsNames: true, trust: 'java' } as const;

export const pkcs12: Writer = {
  ...STORE,
  title: 'PKCS#12',
  holds: 'private keys and certificates',
  keyEncryption: 'optional',
  shortestPassphrase: 1,
  keepsAttributes: true,
  write: writePkcs12,
};

export const jks: Writer = {
  ...STORE,
  title: 'A Java keystore',
  holds: 'certificates, and private keys that have theirs',
  keyEncryption: 'needed',
  shortestPassphrase: SHORTEST_FOR_JAVA,
  write: (holdings, settings) => writeForJava('jks', holdings, settings),
};

export const truststore: Writer = {
  ...STORE,
  title: 'A truststore',
  holds: 'certificates to trust',
  shortestPassphrase: SHORTEST_FOR_JAVA,
  write: writeTruststore,
};
