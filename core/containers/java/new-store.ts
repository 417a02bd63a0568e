import { fromLatin1, toLatin1 } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { cipherNamed } from '../../crypto/ciphers';
import { sha256 } from '../../crypto/digests';
import { storeRounds } from '../../crypto/pbe';
import { readPrivateKey } from '../../crypto/private-key';
import { isSameKey } from '../../crypto/same-key';
import { encodingOf, readElement } from '../../der/cursor';
import * as der from '../../der/write';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { shortName } from '../../x509/name';
import type { NewEntry, StoreDraft } from '../formats/format';
import { seal, sealKey } from '../key-file';
import { ANY_PURPOSE, withLabels } from '../pkcs12-labels';
import { BagType } from '../pkcs12-safes';
import { certificateBag, encodeBag, encodeMac, encryptedSafe } from '../pkcs12-write';
import { dataContentInfo } from '../pkcs7';
import { requireAscii, sealJavaKey } from './key-ciphers';
import { encodeKeystore, type KeystoreEntry, X509 } from './keystore';
import type { KeystoreType } from './types';

// New stores, in each of the formats that Java reads.

/** Java takes 5,000,000 for each part. This only keeps a store of many keys from taking minutes to open. */
const ROUNDS_IN_ALL = 6_000_000;
const LONGEST_MADE_ALIAS = 200;

type NamedEntry = NewEntry & { readonly alias: string };

/** Gives aliases that are not taken, by each other either. Java turns an alias to lower case before it looks for it. */
export function aliasMaker(taken: readonly string[]) {
  const known = new Set(taken.map(alias => alias.toLowerCase()));
  const nextNumbers = new Map<string, number>();
  return (wanted: string | undefined, { subject }: Certificate): string => {
    const names = [wanted, shortName(subject)?.slice(0, LONGEST_MADE_ALIAS)];
    const stem = (names.find(Boolean) ?? 'entry').toLowerCase();
    let alias = stem;
    let number = nextNumbers.get(stem) ?? 2;
    while (known.has(alias)) alias = `${stem}-${String(number++)}`;
    nextNumbers.set(stem, number);
    known.add(alias);
    return alias;
  };
}

/** Without OpenSSL's trust settings, which Java does not read. */
export const bareDer = ({ element }: Certificate) => encodingOf(element);

/** One for each key and for each certificate to trust, with its alias. */
async function checked(entries: readonly NewEntry[]): Promise<NamedEntry[]> {
  const aliasFor = aliasMaker([]);
  const named: NamedEntry[] = [];
  for (const { alias, key, certificates: ders } of entries) {
    const chain = ders.map(bytes => readCertificate(bytes));
    if (!key) {
      for (const one of chain) named.push({ alias: aliasFor(alias, one), certificates: [bareDer(one)] });
      continue;
    }
    const [own] = chain;
    if (!own) throw new Refusal('Java keeps a private key only with its certificate. Give that too.');
    const { publicKey, pkcs8 } = await readPrivateKey(readElement(key));
    if (!isSameKey(publicKey, own.publicKey))
      throw new Refusal(
        `The private key does not match the certificate ${quote(shortName(own.subject) ?? '')}. Give the key's own certificate first.`,
      );
    named.push({ alias: aliasFor(alias, own), key: pkcs8, certificates: chain.map(bareDer) });
  }
  return named;
}

export async function newEntry(
  type: KeystoreType,
  { alias, key, certificates }: NamedEntry,
  { passphrase, now, random }: Omit<StoreDraft, 'entries'>,
): Promise<KeystoreEntry> {
  return {
    kind: key ? 'key' : 'trusted',
    alias,
    created: BigInt(Number(now)),
    sealed: key ? await sealJavaKey(type, key, passphrase, random) : new Uint8Array(),
    certificates: certificates.map(bytes => ({ type: X509, der: bytes })),
  };
}

export async function writeKeystore(type: KeystoreType, draft: StoreDraft): Promise<Uint8Array> {
  const entries: KeystoreEntry[] = [];
  for (const entry of await checked(draft.entries)) entries.push(await newEntry(type, entry, draft));
  return encodeKeystore({ type, version: 2, entries }, draft.passphrase);
}

export async function writePkcs12({ entries, passphrase, now, random }: StoreDraft): Promise<Uint8Array> {
  requireAscii(passphrase, 'a PKCS#12 file');
  const cipher = cipherNamed('aes256');
  const rounds = storeRounds(entries.filter(({ key }) => key).length, ROUNDS_IN_ALL);
  const protection = { scheme: 'pbkdf2', cipher, digest: sha256, rounds } as const;
  const keys: Uint8Array[] = [];
  const own: Uint8Array[] = [];
  const issuers = new Map<string, Uint8Array>();
  const trusted: Uint8Array[] = [];
  for (const { alias: name, key, certificates } of await checked(entries)) {
    const [first = new Uint8Array(), ...rest] = certificates;
    if (!key) {
      trusted.push(certificateBag({ der: first, attributes: withLabels({ name, trust: ANY_PURPOSE }) }));
      continue;
    }
    // Java takes an entry's date from such an ID, and no two keys may have the same.
    const attributes = withLabels({ name, keyId: fromLatin1(`Time ${String(Number(now) + keys.length)}`) });
    keys.push(encodeBag(BagType.shroudedKey, await sealKey(key, protection, passphrase, random), attributes));
    own.push(certificateBag({ der: first, attributes }));
    for (const issuer of rest) issuers.set(toLatin1(issuer), certificateBag({ der: issuer, attributes: [] }));
  }
  const bags = [...own, ...issuers.values(), ...trusted];
  const safes = der.sequence(
    keys.length > 0 && dataContentInfo(der.sequenceOf(keys)),
    bags.length > 0 && encryptedSafe(await seal(der.sequenceOf(bags), protection, passphrase, random)),
  );
  const mac = await encodeMac({ digest: sha256, rounds }, passphrase, safes, random);
  return der.sequence(der.integer(3), dataContentInfo(safes), mac);
}
