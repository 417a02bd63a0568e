import type { Field } from '../../base/field';
import { asRefusal, attempt, isRefusal, Refusal } from '../../base/problem';
import { count, quote } from '../../base/wording';
import { readAlgorithm } from '../../crypto/algorithm';
import { Cursor, encodingOf, readElement } from '../../der/cursor';
import { readCertificate } from '../../x509/certificate';
import { isRoot, seemsRoot } from '../../x509/issuers';
import {
  type AskPassphrase,
  FailedIntegrity,
  type Item,
  type StoreContents,
  type StoreOutside,
} from '../formats/format';
import { readSealedKey, unseal } from '../key-file';
import { encodeInt } from './data';
import { entryFields } from './entry-fields';
import { roundsOf } from './key-ciphers';
import { type Keystore, type KeystoreEntry, type KeystoreFile, readKeystore, X509 } from './keystore';
import type { KeystoreType } from './types';

// A JKS or JCEKS file as the items of a store.

/** For all the keys of a file together: 50 keys at Java's usual cost. */
const MOST_ROUNDS = 10_000_000;
/** How many keys and certificates are asked whether a passphrase that failed was right after all. */
const MOST_KEYS_TRIED = 4;
const MOST_CERTIFICATES_TRIED = 500;

const keysOf = ({ entries }: Keystore) => entries.filter(({ kind }) => kind === 'key');

/** Plain PKCS#8. Undefined under another passphrase; a key that is damaged says so when it is read by itself. */
export async function openEntryKey(
  entry: KeystoreEntry,
  passphrase: string,
): Promise<Uint8Array | undefined> {
  const sealed = attempt(() => readSealedKey(readElement(entry.sealed)));
  const plain =
    sealed instanceof Refusal
      ? undefined
      : await unseal(sealed, passphrase, element =>
          element.end === element.bytes.length ? encodingOf(element) : undefined,
        ).catch(asRefusal);
  return plain instanceof Refusal ? undefined : plain;
}

function requireAffordable(store: Keystore): void {
  const rounds = keysOf(store).reduce((sum, { sealed }) => {
    const own = attempt(() => roundsOf(readAlgorithm(new Cursor(readElement(sealed)).any('the encryption'))));
    // Java writes no other cipher here, and another may be as dear as its own limit lets it be.
    return sum + (own instanceof Refusal ? 0 : (own ?? MOST_ROUNDS / 2));
  }, 0);
  if (rounds > MOST_ROUNDS)
    throw new Refusal(
      `Its keys take ${count(rounds, 'round')} of derivation together, and the limit is ${count(MOST_ROUNDS, 'round')}. Split it with keytool.`,
      undefined,
      'limit-exceeded',
    );
}

function itemsOf({ entries }: Keystore, keys: ReadonlyMap<KeystoreEntry, Uint8Array | undefined>): Item[] {
  return entries.flatMap((held, entry): Item[] => {
    const { kind, alias, sealed, certificates } = held;
    const created = Number(held.created);
    const facts = { kind, alias, created, chainLength: certificates.length };
    const keyId = kind === 'key' ? encodeInt(entry) : undefined;
    const chain = certificates.map(({ type, der }, place): Item => {
      const notes = entryFields(facts, place);
      const isTrusted = kind === 'trusted';
      return {
        kind: type === X509 ? 'certificate' : 'unknown',
        der,
        alias,
        entry,
        keyId,
        isTrusted,
        created,
        notes,
      };
    });
    if (kind === 'trusted') return chain;
    const own = { alias, entry, created, notes: entryFields(facts) };
    if (kind === 'secret') return [{ ...own, kind: 'unknown', der: sealed, secret: true, isSecretKey: true }];
    const plain = keys.get(held);
    const key = plain
      ? { der: plain, wasSealed: true }
      : { der: sealed, sealed: { certificate: certificates[0]?.der } };
    return [{ ...own, ...key, kind: 'private-key', keyId }, ...chain];
  });
}

function summaryOf({ type, entries }: Keystore, isChecked: boolean): Field[] {
  const tally = (wanted: KeystoreEntry['kind'], label: string): Field[] => {
    const { length } = entries.filter(({ kind }) => kind === wanted);
    return length > 0 ? [{ label, value: String(length) }] : [];
  };
  return [
    { label: 'Type', value: type.toUpperCase() },
    { label: 'Entries', value: String(entries.length) },
    ...tally('key', 'Private keys'),
    ...tally('trusted', 'Trusted certificates'),
    ...tally('secret', 'Secret keys'),
    { label: 'Integrity', value: 'SHA-1 with the passphrase', note: isChecked ? 'checked' : 'not checked' },
  ];
}

export function peekKeystore(type: KeystoreType, bytes: Uint8Array): StoreOutside {
  const store = readKeystore(type, bytes);
  const items = itemsOf(store, new Map());
  return { items, summary: summaryOf(store, false), hasMac: true, hasBareSecrets: false, isListed: true };
}

/** One digest stands for both the passphrase and the data, so only the entries can show which of the two is at fault. */
async function signOfDamage(store: Keystore, passphrase: string): Promise<string | undefined> {
  for (const key of keysOf(store).slice(0, MOST_KEYS_TRIED))
    if (await openEntryKey(key, passphrase))
      return `The passphrase opens the key ${quote(key.alias)}, but the file fails its integrity check with it. So the file is damaged or was changed, unless the store has another passphrase than that key. Give that one, or restore the file from a backup.`;
  const held = store.entries.flatMap(({ alias, certificates }) =>
    certificates.flatMap(({ type, der }) => (type === X509 ? { alias, der } : [])),
  );
  for (const { alias, der } of held.slice(0, MOST_CERTIFICATES_TRIED)) {
    const certificate = attempt(() => readCertificate(der));
    if (certificate instanceof Refusal || (seemsRoot(certificate) && !(await isRoot(certificate))))
      return `The file fails its integrity check, and a certificate of ${quote(alias)} is damaged, so the passphrase may well be right. Restore the file from a backup.`;
  }
  return undefined;
}

/** Asks until a passphrase fits the whole file. */
export async function passphraseOf(store: KeystoreFile, ask: AskPassphrase): Promise<string> {
  let passphrase = '';
  for (let failures = 0; !store.fits(passphrase); failures++) {
    try {
      passphrase = await ask(failures);
    } catch (error) {
      const sign = failures > 0 && isRefusal(error) && (await signOfDamage(store, passphrase));
      throw sign ? new FailedIntegrity(sign, undefined, 'malformed-object') : error;
    }
  }
  return passphrase;
}

export async function openKeystore(
  type: KeystoreType,
  bytes: Uint8Array,
  ask: AskPassphrase,
): Promise<StoreContents> {
  const store = readKeystore(type, bytes);
  requireAffordable(store);
  const passphrase = await passphraseOf(store, ask);
  const keys = new Map<KeystoreEntry, Uint8Array | undefined>();
  for (const entry of keysOf(store)) keys.set(entry, await openEntryKey(entry, passphrase));
  return { items: itemsOf(store, keys), summary: summaryOf(store, true) };
}
