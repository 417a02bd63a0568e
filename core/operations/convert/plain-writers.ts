// The formats that are OpenSSL's objects, one after another or in a PKCS#7 container.
import { concat } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { labelsFor } from '../../containers/formats/labels';
import { sealKey, traditionalOf, traditionalPem } from '../../containers/key-file';
import { encodeBundle } from '../../containers/pkcs7';
import { cipherNamed } from '../../crypto/ciphers';
import { STRONG_ROUNDS } from '../../crypto/pbe';
import { encodingOf } from '../../der/cursor';
import { pemBytes } from '../../der/pem';
import { openFile } from '../../inspect/file';
import { trustOf } from '../../x509/trust';
import { usualProtection } from '../keys/output';
import { distinct, type HeldCertificate, type HeldPrivateKey, type Holdings, NOTHING } from './holdings';
import type { Part } from './parts';
import { dersOf, type Settings, type Writer, type Written } from './writing';

const framed = (label: string, der: Uint8Array, { asDer }: Pick<Settings, 'asDer'>) =>
  asDer ? der : pemBytes(label, der);

export async function keyBytes({ key }: HeldPrivateKey, settings: Settings): Promise<Uint8Array> {
  const { passphrase, isTraditional, asDer, random } = settings;
  if (isTraditional && !asDer)
    return traditionalPem(
      key,
      passphrase === undefined ? undefined : { cipher: cipherNamed('aes256'), passphrase },
      random,
    );
  if (passphrase === undefined)
    return isTraditional ? traditionalOf(key).der : framed('PRIVATE KEY', key.pkcs8, settings);
  if (isTraditional) throw new Refusal('PKCS#1 and SEC1 can be encrypted only as PEM. Write PEM, or PKCS#8.');
  const sealed = await sealKey(key.pkcs8, usualProtection('aes256', STRONG_ROUNDS), passphrase, random);
  return framed('ENCRYPTED PRIVATE KEY', sealed, settings);
}

export const certificatesPem = (certificates: readonly HeldCertificate[]) =>
  concat(certificates.map(({ der }) => pemBytes('CERTIFICATE', der)));

/** Each key's chain in its order, and then the rest in theirs. */
const inOrder = ({ privateKeys, certificates }: Holdings) =>
  distinct([...privateKeys.flatMap(({ chain }) => chain), ...certificates]);

/** Undefined for what is no object of OpenSSL's. */
async function labelOf(part: Part, now: Date): Promise<string | undefined> {
  if (part.isSignature || part.secret || part.keyText || part.kind === 'private-key') return undefined;
  return (
    labelsFor(part)[0] ??
    part.block?.label ??
    (await openFile(part.der, { now, passphrases: false })).entries[0]?.label
  );
}

/** One for each object, to be made when it is wanted. */
async function objectsOf(holdings: Holdings, settings: Settings): Promise<(() => Promise<Written>)[]> {
  const objects: (() => Promise<Written>)[] = [];
  const add = (label: string, der: Uint8Array, held: Partial<Holdings>) =>
    objects.push(() => Promise.resolve({ ...held, bytes: framed(label, der, settings) }));
  for (const held of inOrder(holdings)) {
    const hasTrust = !settings.asDer && trustOf(held.certificate) !== undefined;
    add(hasTrust ? 'TRUSTED CERTIFICATE' : 'CERTIFICATE', hasTrust ? held.part.der : held.der, {
      certificates: [held],
    });
  }
  for (const held of holdings.privateKeys)
    objects.push(async () => ({ bytes: await keyBytes(held, settings), privateKeys: [held] }));
  for (const held of holdings.publicKeys)
    add('PUBLIC KEY', encodingOf(held.publicKey.element), { publicKeys: [held] });
  for (const part of holdings.others) {
    const label = await labelOf(part, settings.now);
    if (label !== undefined) add(label, part.der, { others: [part] });
  }
  return objects;
}

async function writeObjects(holdings: Holdings, settings: Settings): Promise<Written | undefined> {
  const objects = await objectsOf(holdings, settings);
  const all: Written[] = [];
  for (const make of settings.asDer ? objects.slice(0, 1) : objects) all.push(await make());
  if (all.length === 0) return undefined;
  return {
    bytes: concat(all.map(({ bytes }) => bytes)),
    privateKeys: all.flatMap(({ privateKeys = [] }) => privateKeys),
    publicKeys: all.flatMap(({ publicKeys = [] }) => publicKeys),
    certificates: all.flatMap(({ certificates = [] }) => certificates),
    others: all.flatMap(({ others = [] }) => others),
  };
}

/** A PKCS#7 container that is all there is stays as it is, and so keeps any signature. */
function wholeBundle(holdings: Holdings, settings: Settings): Written | undefined {
  const { privateKeys, publicKeys, certificates, others } = holdings;
  const parts = [...certificates.map(({ part }) => part), ...others];
  const bundle =
    parts[0]?.bundle ?? (parts.length === 1 && parts[0]?.kind === 'pkcs7' ? parts[0] : undefined);
  const isWhole =
    privateKeys.length + publicKeys.length === 0 && parts.every(part => (part.bundle ?? part) === bundle);
  return bundle && isWhole ? { ...holdings, bytes: framed('PKCS7', bundle.der, settings) } : undefined;
}

export const pem: Writer = {
  title: 'PEM',
  holds: 'keys, certificates and the other objects of X.509',
  keyEncryption: 'optional',
  trust: 'openssl',
  write: (holdings, settings) => writeObjects(holdings, { ...settings, asDer: false }),
};

export const der: Writer = {
  title: 'DER',
  holds: 'one object',
  keyEncryption: 'optional',
  async write(holdings, given) {
    const settings = { ...given, asDer: true };
    return wholeBundle(holdings, settings) ?? writeObjects(holdings, settings);
  },
};

export const pkcs8: Writer = {
  title: 'PKCS#8',
  holds: 'private keys, and just one as DER',
  keyEncryption: 'optional',
  write: ({ privateKeys }, settings) =>
    writeObjects({ ...NOTHING, privateKeys: privateKeys.map(key => ({ ...key, chain: [] })) }, settings),
};

export const pkcs7: Writer = {
  title: 'PKCS#7',
  holds: 'certificates and CRLs',
  write(holdings, settings) {
    const certificates = inOrder(holdings);
    const others = holdings.others.filter(({ kind }) => kind === 'crl');
    const bytes = framed(
      'PKCS7',
      encodeBundle({ certificates: dersOf(certificates), crls: dersOf(others) }),
      settings,
    );
    const made = certificates.length + others.length > 0 ? { bytes, certificates, others } : undefined;
    return Promise.resolve(wholeBundle(holdings, settings) ?? made);
  },
};
