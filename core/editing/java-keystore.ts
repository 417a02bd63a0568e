import { toLatin1 } from '../base/bytes';
import { attempt, Refusal } from '../base/problem';
import { firstFew, quote } from '../base/wording';
import type { AskPassphrase } from '../containers/formats/format';
import { openEntryKey, passphraseOf } from '../containers/java/contents';
import { sealJavaKey } from '../containers/java/key-ciphers';
import {
  encodeKeystore,
  type Keystore,
  type KeystoreEntry,
  readKeystore,
  X509,
} from '../containers/java/keystore';
import { aliasMaker, bareDer, newEntry } from '../containers/java/new-store';
import type { KeystoreType } from '../containers/java/types';
import type { PrivateKey, Random } from '../crypto/keys/key';
import type { PublicKey } from '../crypto/public-key';
import { isSameKey } from '../crypto/same-key';
import { LONGEST_CHAIN } from '../inspect/chain';
import type { Entry } from '../inspect/entry';
import { validityOf } from '../inspect/validity';
import { type Certificate, readCertificate } from '../x509/certificate';
import { findIssuer, isRoot } from '../x509/issuers';
import { shortName } from '../x509/name';

// Edits of a JKS or JCEKS file. An entry that an edit does not concern keeps its bytes.

/** keytool lists a store with a shorter one, but changes nothing in it. */
const SHORTEST_PASSPHRASE = 6;

export interface KeystoreEdit {
  readonly bytes: Uint8Array;
  /** What the user would not expect, in sentences. */
  readonly notes: readonly string[];
}

interface Held {
  readonly certificate: Certificate;
  readonly alias?: string | undefined;
}

function heldBy({ certificates }: KeystoreEntry): Held[] {
  return certificates.flatMap(({ der }) => {
    const certificate = attempt(() => readCertificate(der));
    return certificate instanceof Refusal ? [] : { certificate };
  });
}

const isKey = ({ kind }: KeystoreEntry) => kind === 'key';
const idOf = ({ certificate }: Held) => toLatin1(bareDer(certificate));
const isFor = (key: PublicKey) => (held: Held) => isSameKey(key, held.certificate.publicKey);
const chainId = (chain: readonly Held[]) => chain.map(idOf).join('');

function namesOf(entries: readonly KeystoreEntry[]): string {
  const names = entries.map(({ alias }) => quote(alias));
  return firstFew(names, 3);
}

/** Each certificate is followed by the first candidate that issued it, as far as there is one. */
async function chainFrom(own: Held, candidates: readonly Held[]): Promise<Held[]> {
  const chain = [own];
  for (let last = own; chain.length < LONGEST_CHAIN && !(await isRoot(last.certificate));) {
    const found = await findIssuer(last.certificate, candidates);
    if (!found || found.verdict === 'invalid' || chain.map(idOf).includes(idOf(found.holder))) break;
    chain.push((last = found.holder));
  }
  return chain;
}

/** Of several certificates for one key, the one that lasts longest. */
function newestFor(key: PublicKey, among: readonly Held[]): Held | undefined {
  const endOf = ({ certificate }: Held) => Number(certificate.notAfter.date);
  return among.filter(isFor(key)).sort((a, b) => endOf(b) - endOf(a))[0];
}

function withChain(entry: KeystoreEntry, chain: readonly Held[]): KeystoreEntry {
  return { ...entry, certificates: chain.map(held => ({ type: X509, der: bareDer(held.certificate) })) };
}

async function chainNotes(alias: string, chain: readonly Held[]): Promise<string[]> {
  const top = chain.at(-1)?.certificate;
  if (!top || (await isRoot(top))) return [];
  const issuer = quote(shortName(top.issuer) ?? '');
  return [`The chain of ${quote(alias)} stops short of ${issuer}. Add that too, unless clients trust it.`];
}

export class KeystoreEditor {
  private constructor(
    private readonly store: Keystore,
    private readonly passphrase: string,
    private readonly random: Random,
  ) {}

  /** A file that fails its check is never written again, as that would hide the damage. */
  static async open(type: KeystoreType, bytes: Uint8Array, ask: AskPassphrase, random: Random) {
    const store = readKeystore(type, bytes);
    return new KeystoreEditor(store, await passphraseOf(store, ask), random);
  }

  /** `link` is the place of a certificate in a key's chain, from 0. Without it, the whole entry goes. */
  remove(number: number, link: number | undefined): KeystoreEdit {
    const { entries } = this.store;
    const entry = this.entry(number);
    const name = quote(entry.alias);
    if (!isKey(entry) || link === undefined)
      return this.written(
        entries.toSpliced(number, 1),
        isKey(entry) ? [`The key ${name} was removed with its chain.`] : [],
      );
    if (link === 0)
      throw new Refusal(
        `Java cannot use the key ${name} without this certificate. Add the one that is to take its place, or remove the key.`,
      );
    const certificates = entry.certificates.toSpliced(link, 1);
    return this.written(entries.with(number, { ...entry, certificates }));
  }

  rename(number: number, wanted: string): KeystoreEdit {
    const { entries } = this.store;
    const alias = wanted.toLowerCase();
    if (!alias) throw new Refusal('Each entry of a Java keystore needs an alias. Type one.');
    if (entries.some((other, place) => place !== number && other.alias.toLowerCase() === alias))
      throw new Refusal(
        `Another entry is named ${quote(alias)}, and Java would see only one of the two. Choose another name.`,
      );
    return this.written(
      entries.with(number, { ...this.entry(number), alias }),
      alias === wanted ? [] : [`Java finds only aliases in lower case, so it is named ${quote(alias)}.`],
    );
  }

  /** Only trusted certificates are dropped. A key stays, whatever its chain. */
  dropExpired(now: Date): KeystoreEdit {
    const expired = this.store.entries.filter(entry =>
      heldBy(entry).some(
        ({ certificate }) =>
          validityOf(certificate.notBefore.date, certificate.notAfter.date, now) === 'expired',
      ),
    );
    const keys = expired.filter(isKey);
    const notes = keys.length > 0 ? [`Add a new chain for ${namesOf(keys)}, as a key is not dropped.`] : [];
    return this.without(new Set(expired.filter(entry => !isKey(entry))), notes);
  }

  dropRepeats(): KeystoreEdit {
    const seen = new Set<string>();
    const repeats = this.store.entries.filter(
      entry =>
        entry.kind === 'trusted' && heldBy(entry).some(held => seen.size === seen.add(idOf(held)).size),
    );
    return this.without(new Set(repeats), []);
  }

  /** What has no place in a key's chain stays behind it. */
  async sortChains(): Promise<KeystoreEdit> {
    const entries: KeystoreEntry[] = [];
    for (const entry of this.store.entries) {
      const old = heldBy(entry);
      const isWhole = old.length === entry.certificates.length;
      const chain = old[0] && isWhole ? [...new Set([...(await chainFrom(old[0], old)), ...old])] : old;
      entries.push(chainId(chain) === chainId(old) ? entry : withChain(entry, chain));
    }
    if (entries.every((entry, place) => entry === this.store.entries[place]))
      throw new Refusal('They are in chain order already.');
    return this.written(entries);
  }

  /** `keys` are the opened keys among `added`. As in keytool, a key's new certificate takes the place of its old chain. */
  async add(
    added: readonly Entry[],
    keys: ReadonlyMap<Entry, PrivateKey>,
    mayTrust: boolean,
    now: Date,
  ): Promise<KeystoreEdit> {
    const { type, entries: before } = this.store;
    const fresh = added.flatMap(({ heading, state, der, item }): Held[] =>
      heading.kind === 'certificate' && !state
        ? [{ certificate: readCertificate(der), alias: item.alias }]
        : [],
    );
    const known = [...fresh, ...before.flatMap(heldBy)];
    const trusted = new Set(before.flatMap(entry => (isKey(entry) ? [] : heldBy(entry).map(idOf))));
    // In a truststore an issuer is added to be trusted, unless it came along with a key's certificate.
    const completes = !mayTrust || trusted.size === 0;
    const aliasFor = aliasMaker(before.map(({ alias }) => alias));
    const draft = { passphrase: this.passphrase, now, random: this.random };
    const entries = [...before];
    const notes: string[] = [];
    const used = new Set<string>();
    const publicKeys: PublicKey[] = [];

    for (const [number, entry] of before.entries()) {
      const old = isKey(entry) ? heldBy(entry) : [];
      const [own] = old;
      if (!own) continue;
      publicKeys.push(own.certificate.publicKey);
      const reply = newestFor(own.certificate.publicKey, fresh);
      if (!reply && !completes) continue;
      const chain = await chainFrom(reply ?? own, reply ? [...fresh, ...old, ...known] : [...old, ...fresh]);
      const oldIds = new Set(old.map(idOf));
      for (const held of chain) if (reply || !oldIds.has(idOf(held))) used.add(idOf(held));
      if (reply ? chainId(chain) === chainId(old) : chain.every(held => oldIds.has(idOf(held)))) continue;
      entries[number] = withChain(entry, chain);
      if (reply) notes.push(`It takes the place of the earlier chain of ${quote(entry.alias)}.`);
      notes.push(...(await chainNotes(entry.alias, chain)));
    }

    for (const [{ item }, { publicKey, pkcs8 }] of keys) {
      if (publicKeys.some(other => isSameKey(other, publicKey))) continue;
      publicKeys.push(publicKey);
      const own = newestFor(publicKey, fresh) ?? newestFor(publicKey, known);
      if (!own)
        throw new Refusal(
          'Java keeps a private key only with its certificate. Add the certificate first, or a file that has both.',
        );
      const chain = await chainFrom(own, known);
      const alias = aliasFor(item.alias, own.certificate);
      const certificates = chain.map(held => bareDer(held.certificate));
      entries.push(await newEntry(type, { alias, key: pkcs8, certificates }, draft));
      for (const held of chain) used.add(idOf(held));
      notes.push(`The key is named ${quote(alias)}, and has the store's passphrase.`);
      notes.push(...(await chainNotes(alias, chain)));
    }

    const keysEnd = entries.length;
    for (const held of mayTrust ? fresh : []) {
      const { alias, certificate } = held;
      if (used.has(idOf(held)) || trusted.has(idOf(held)) || publicKeys.some(key => isFor(key)(held)))
        continue;
      trusted.add(idOf(held));
      const named = { alias: aliasFor(alias, certificate), certificates: [bareDer(certificate)] };
      entries.push(await newEntry(type, named, draft));
    }
    if (entries.length > keysEnd) notes.push(`Java will trust ${namesOf(entries.slice(keysEnd))}.`);
    if (entries.every((entry, place) => entry === before[place]))
      throw new Refusal('All of that is in this file already.');
    return this.written(entries, notes);
  }

  /** The keys that had the store's passphrase get the new one too, since Tomcat and Java's own TLS use one for both. */
  async setPassphrase(passphrase: string): Promise<KeystoreEdit> {
    const entries: KeystoreEntry[] = [];
    const apart: KeystoreEntry[] = [];
    for (const entry of this.store.entries) {
      const plain = isKey(entry) && (await openEntryKey(entry, this.passphrase));
      if (!plain && entry.kind !== 'trusted') apart.push(entry);
      entries.push(plain ? await this.sealed(entry, plain, passphrase) : entry);
    }
    const keys = apart.filter(isKey);
    const secrets = apart.filter(entry => !isKey(entry));
    const notes = [
      keys.length > 0 && `The passphrase of ${namesOf(keys)} was not the store's, and stays as it was.`,
      secrets.length > 0 &&
        `Secret keys are never opened, so the passphrase of ${namesOf(secrets)} stays as it was. "keytool -keypasswd" changes it.`,
      passphrase.length < SHORTEST_PASSPHRASE &&
        'keytool will not change a store whose passphrase has fewer than 6 characters.',
    ];
    return this.written(
      entries,
      notes.filter(note => note !== false),
      passphrase,
    );
  }

  /** `known` are the passphrases that may open the key. */
  async setKeyPassphrase(
    number: number,
    known: readonly string[],
    passphrase: string,
  ): Promise<KeystoreEdit> {
    const entry = this.entry(number);
    let plain: Uint8Array | undefined;
    for (const old of [this.passphrase, ...known, '']) plain ??= await openEntryKey(entry, old);
    if (!plain) throw new Refusal(`Enter the passphrase of the key ${quote(entry.alias)} first.`);
    const note = `Programs must now be given this passphrase for ${quote(entry.alias)} apart from the store's. Those that go by javax.net.ssl.keyStorePassword alone cannot use the store.`;
    return this.written(
      this.store.entries.with(number, await this.sealed(entry, plain, passphrase)),
      passphrase === this.passphrase ? [] : [note],
    );
  }

  private async sealed(entry: KeystoreEntry, plain: Uint8Array, passphrase: string): Promise<KeystoreEntry> {
    return { ...entry, sealed: await sealJavaKey(this.store.type, plain, passphrase, this.random) };
  }

  private without(dropped: ReadonlySet<KeystoreEntry>, notes: readonly string[]): KeystoreEdit {
    if (dropped.size === 0) throw new Refusal(['There is none to drop.', ...notes].join(' '));
    const kept = this.store.entries.filter(entry => !dropped.has(entry));
    return this.written(kept, [`Dropped ${namesOf([...dropped])}.`, ...notes]);
  }

  private written(
    entries: readonly KeystoreEntry[],
    notes: readonly string[] = [],
    passphrase = this.passphrase,
  ): KeystoreEdit {
    return { bytes: encodeKeystore({ ...this.store, entries }, passphrase), notes };
  }

  private entry(number: number): KeystoreEntry {
    const entry = this.store.entries[number];
    if (!entry) throw new Refusal('That entry is no longer in the file.');
    return entry;
  }
}
