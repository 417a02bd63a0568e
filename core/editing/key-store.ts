import { sameBytes, toHex, toLatin1 } from '../base/bytes';
import { Refusal } from '../base/problem';
import { count, listOf, quote } from '../base/wording';
import type { NewBag, Pkcs12Change } from '../containers/pkcs12-edit';
import { ANY_PURPOSE, type Labels } from '../containers/pkcs12-labels';
import { sha1 } from '../crypto/digests';
import type { PrivateKey } from '../crypto/keys/key';
import { isSameKey } from '../crypto/same-key';
import { encodingOf } from '../der/cursor';
import type { Entry } from '../inspect/entry';
import { type Certificate, readCertificate } from '../x509/certificate';
import { seemsIssuedBy } from '../x509/issuers';

// Edits of a PKCS#12 file that keep its entries whole. To Java an entry is a key with the certificate that has its ID,
// a secret, or a certificate that is marked as trusted; and of two entries with one name it keeps only the last.

/** A bag that is in the file at `place`, or is about to be added. */
interface Slot {
  readonly place: number | undefined;
  readonly kind: string;
  readonly der: Uint8Array;
  readonly title: string;
  readonly certificate: Certificate | undefined;
  readonly publicKey: Entry['publicKey'];
  readonly isTrusted: boolean;
  readonly had: Labels;
  /** What the edit gives it. */
  given: Labels;
}

export interface StoreEdit {
  readonly change: Pkcs12Change;
  /** What the user would not expect, in sentences. */
  readonly notes: readonly string[];
}

function slotOf({ heading: { kind, title }, der, item, publicKey, state }: Entry, place?: number): Slot {
  const certificate = kind === 'certificate' && !state ? readCertificate(der) : undefined;
  const isHeld = place !== undefined;
  return {
    place,
    kind,
    der: certificate ? encodingOf(certificate.element) : der,
    title,
    certificate,
    publicKey: certificate?.publicKey ?? publicKey,
    isTrusted: isHeld && item.isTrusted === true,
    had: { name: item.alias, keyId: isHeld ? item.keyId : undefined },
    given: {},
  };
}

const isKey = ({ kind }: Slot) => kind === 'private-key';
const nameOf = ({ had, given }: Slot) => given.name ?? had.name ?? '';
const idOf = ({ had, given }: Slot) => toHex(given.keyId ?? had.keyId ?? new Uint8Array());
const haveOneKey = (a: Slot, b: Slot) =>
  Boolean(a.publicKey && b.publicKey && isSameKey(a.publicKey, b.publicKey));
const isFor = (key: Slot, slot: Slot) => slot.certificate !== undefined && haveOneKey(key, slot);
const isTied = (key: Slot, slot: Slot) => isFor(key, slot) && !slot.isTrusted && idOf(slot) === idOf(key);
const isEntry = (slot: Slot) =>
  slot.kind !== 'certificate' || slot.isTrusted || slot.given.trust !== undefined;

function isTaken(name: string, slots: readonly Slot[]): boolean {
  return slots.some(slot => isEntry(slot) && nameOf(slot).toLowerCase() === name.toLowerCase());
}

/** A name that no other entry has. Java turns names to lower case. */
function freeName(slot: Slot, title: string, slots: readonly Slot[]): string {
  const others = slots.filter(other => other !== slot);
  const stem = nameOf(slot) || title.toLowerCase();
  let name = stem;
  for (let number = 2; isTaken(name, others); number++) name = `${stem}-${String(number)}`;
  return name;
}

/** Gives each key that has no certificate one of those that are for it. Java needs a bag apart from a trusted one. */
function tieKeys(slots: Slot[]): void {
  for (const key of slots.filter(isKey)) {
    if (idOf(key) && slots.some(slot => isTied(key, slot))) continue;
    const fitting = slots.filter(slot => isFor(key, slot));
    const isFree = (slot: Slot) =>
      !slot.isTrusted && !slots.some(other => isKey(other) && idOf(other) && isTied(other, slot));
    let own = fitting.findLast(isFree);
    if (!own && fitting[0]) {
      own = { ...fitting[0], place: undefined, isTrusted: false, had: {}, given: {} };
      slots.push(own);
    }
    const isNew = key.place === undefined;
    if (!own && !isNew) continue;
    const keyId = key.had.keyId ?? sha1.hash(own?.der ?? key.publicKey?.bits ?? key.der);
    key.given = { keyId, ...(isNew && { name: freeName(key, own?.title ?? 'key', slots) }) };
    if (own) own.given = { keyId, name: nameOf(key) };
  }
}

function chainsOf(starts: readonly Slot[], slots: readonly Slot[]): Set<Slot> {
  const found = new Set(starts);
  for (const { certificate } of found)
    for (const other of slots)
      if (certificate && other.certificate && seemsIssuedBy(certificate, other.certificate)) found.add(other);
  return found;
}

function editOf(before: readonly Slot[], slots: readonly Slot[], notes: readonly string[]): StoreEdit {
  const firstKey = slots.find(isKey);
  const newBag = (slot: Slot): NewBag => ({
    kind: isKey(slot) ? 'key' : 'certificate',
    der: slot.der,
    labels: slot.given,
    isFirst: firstKey !== undefined && isTied(firstKey, slot),
  });
  const bare = slots.filter(key => isKey(key) && key.publicKey && !slots.some(slot => isTied(key, slot)));
  const kept = new Set(slots);
  return {
    change: {
      removed: new Set(before.flatMap(slot => (kept.has(slot) ? [] : (slot.place ?? [])))),
      labels: new Map(
        slots.flatMap(({ place, given }) =>
          place !== undefined && Object.keys(given).length > 0 ? [[place, given] as const] : [],
        ),
      ),
      added: slots.filter(({ place }) => place === undefined).map(newBag),
    },
    notes: [
      ...notes,
      ...bare.map(
        key =>
          `The key ${nameOf(key) ? `${quote(nameOf(key))} ` : ''}has no certificate here, so programs cannot use it. Add one that is for it.`,
      ),
    ],
  };
}

/** `keys` are the opened keys among `entries`. As in keytool, a key's new certificate takes the place of its old one. */
export function adding(
  members: readonly Entry[],
  entries: readonly Entry[],
  keys: ReadonlyMap<Entry, PrivateKey>,
  mayTrust: boolean,
): StoreEdit {
  const before = members.map(slotOf);
  let slots = [...before];
  const notes: string[] = [];
  for (const entry of entries) {
    const key = keys.get(entry);
    const slot = { ...slotOf(entry), ...(key && { der: key.pkcs8, publicKey: key.publicKey }) };
    const isThere = (other: Slot) =>
      key ? isKey(other) && haveOneKey(other, slot) : sameBytes(other.der, slot.der);
    if (!slots.some(isThere)) slots.push(slot);
  }
  const added = slots.slice(before.length);
  for (const key of before.filter(isKey)) {
    const old = before.filter(slot => isTied(key, slot));
    if (old.length === 0 || !added.some(slot => isFor(key, slot))) continue;
    slots = slots.filter(slot => !old.includes(slot));
    notes.push("It takes the place of the key's earlier certificate.");
  }
  tieKeys(slots);
  const owned = (among: readonly Slot[]) =>
    among.filter(slot => slots.some(key => isKey(key) && isFor(key, slot)));
  // In a truststore an issuer is added to be trusted, unless it came along with a key's certificate.
  const chains = chainsOf(owned(before.some(({ isTrusted }) => isTrusted) ? added : slots), slots);
  const trusted = added.filter(slot => mayTrust && slot.certificate && !chains.has(slot));
  for (const slot of trusted) slot.given = { name: freeName(slot, slot.title, slots), trust: ANY_PURPOSE };
  if (trusted.length > 0) {
    const names = trusted.map(slot => quote(nameOf(slot)));
    notes.push(
      `Java will trust ${names.length > 3 ? count(names.length, 'more certificate') : listOf(names, 'and')}.`,
    );
  }
  if (added.length === 0 && slots.every(({ given }) => !given.keyId))
    throw new Refusal('All of that is in this file already.');
  return editOf(before, slots, notes);
}

export function keeping(members: readonly Entry[], wanted: readonly Entry[]): StoreEdit {
  const before = members.map(slotOf);
  const kept = new Set(wanted);
  const slots = before.filter((_, place) => kept.has(members[place] as Entry));
  tieKeys(slots);
  // What was removed is not to come back as a copy of a trusted certificate.
  return editOf(
    before,
    slots.filter(({ place }) => place !== undefined),
    [],
  );
}

/** A copy that is a key's certificate, or is trusted, is no duplicate of one that is not. */
export function withoutRepeats(members: readonly Entry[]): Entry[] {
  const keyIds = new Set(members.map(slotOf).filter(isKey).map(idOf));
  const roleOf = ({ item: { isTrusted, keyId } }: Entry) =>
    isTrusted ? 'trusted' : keyId && keyIds.has(toHex(keyId)) ? toHex(keyId) : '';
  const withRole = new Set(members.filter(roleOf).map(({ item }) => toLatin1(item.der)));
  const seen = new Set<string>();
  return members.filter(entry => {
    const bytes = toLatin1(entry.item.der);
    const role = roleOf(entry);
    return (role !== '' || !withRole.has(bytes)) && seen.size < seen.add(`${role} ${bytes}`).size;
  });
}

/** A key and its certificate are one entry. The key comes first, as its name is the one that Java shows. */
function entryAround(slots: readonly Slot[], place: number): Slot[] {
  const chosen = slots[place] as Slot;
  const key = isKey(chosen) ? chosen : slots.find(slot => isKey(slot) && isTied(slot, chosen));
  return key ? [key, ...slots.filter(slot => isTied(key, slot))] : [chosen];
}

export function aliasOf(members: readonly Entry[], place: number): string {
  return entryAround(members.map(slotOf), place).map(nameOf).find(Boolean) ?? '';
}

export function renaming(members: readonly Entry[], place: number, name: string): StoreEdit {
  const slots = members.map(slotOf);
  const entry = entryAround(slots, place);
  const others = slots.filter(slot => !entry.includes(slot));
  if (name && entry.some(isEntry) && isTaken(name, others))
    throw new Refusal(
      `Another entry is named ${quote(name)}, and Java would see only one of the two. Choose another name.`,
    );
  for (const slot of entry) slot.given = { name };
  return { ...editOf(slots, slots, []), notes: [] };
}
