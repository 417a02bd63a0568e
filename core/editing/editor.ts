import { sameBytes, toHex } from '../base/bytes';
import { MEGABYTE } from '../base/host';
import { Refusal } from '../base/problem';
import { count } from '../base/wording';
import { storeOf } from '../containers/formats';
import type { AskPassphrase } from '../containers/formats/format';
import { isKeystoreType } from '../containers/java/types';
import { openPkcs12 } from '../containers/pkcs12';
import { editPkcs12, type Pkcs12Change } from '../containers/pkcs12-edit';
import { cipherNamed } from '../crypto/ciphers';
import { sha256 } from '../crypto/digests';
import type { PrivateKey, Random } from '../crypto/keys/key';
import { encodingOf, readElement } from '../der/cursor';
import type { ObjectKind } from '../der/kinds';
import { tagName } from '../der/tags';
import { Asn1Tree } from '../inspect/asn1/tree';
import type { Entry } from '../inspect/entry';
import type { OpenedFile } from '../inspect/file';
import { rearranged, withObject } from './framing';
import { type KeystoreEdit, KeystoreEditor } from './java-keystore';
import { adding, aliasOf, keeping, renaming, type StoreEdit, withoutRepeats } from './key-store';
import { editMembers, type MemberEdit, withPkcs7List } from './members';
import { editNode, type NodeEdit } from './node-edits';
import { resign } from './resign';
import { notationsOf } from './values';

/** Undo keeps each version whole. */
export const LARGEST_EDITED = 8 * MEGABYTE;

export interface Edited {
  readonly bytes: Uint8Array;
  /** The object to select, and the byte in it. */
  readonly index: number;
  readonly offset?: number;
  /** Digests of the object before and after, if a signature or a MAC covered it. */
  readonly signed?: { readonly before: string; readonly after: string };
  /** What else the edit did, or left to be done. */
  readonly notes?: readonly string[];
}

const digestOf = (bytes: Uint8Array) => toHex(sha256.hash(bytes));
const isSigned = ({ heading: { kind }, isSigned }: Entry) =>
  /^(certificate|attribute-certificate|request|spkac|crl|pkcs12|ocsp-response|timestamp-response)$/.test(
    kind,
  ) || isSigned === true;

/** Edits of one file. Each gives the whole file anew, and changes nothing here. */
export class Editor {
  constructor(
    private readonly bytes: Uint8Array,
    private readonly file: OpenedFile,
    private readonly passphrases: readonly string[],
    private readonly random: Random,
    /** The date of a keystore's new entries. */
    private readonly now: Date,
  ) {}

  /** What the page needs in order to offer edits of one value. */
  node(index: number, id: string, reveal: boolean) {
    const { chain, name } = this.chainTo(index, id);
    const [node] = chain.slice(-1);
    const isMasked =
      !reveal &&
      this.entry(index).secrets?.some(({ start, end }) => node && start < node.end && node.start < end);
    if (!node) throw new Refusal('This row stands for many values. Pick one of them.');
    if (isMasked) throw new Refusal('This holds a secret. Press Reveal Secrets first.');
    return {
      tag: tagName(node.tag, node.number),
      notations: notationsOf(node, name),
      hex: toHex(encodingOf(node), ' '),
    };
  }

  editNode(index: number, id: string, edit: NodeEdit): Edited {
    const entry = this.editable(index);
    const { bytes, offset } = editNode(entry.item.der, this.chainTo(index, id).chain, edit);
    const signed = { before: digestOf(entry.item.der), after: digestOf(bytes) };
    return { bytes: this.withEntry(entry, bytes), index, offset, ...(isSigned(entry) && { signed }) };
  }

  async resign(index: number, key: PrivateKey): Promise<Edited> {
    const entry = this.editable(index);
    if (!/^(certificate|request|crl)$/.test(entry.heading.kind))
      throw new Refusal('Only a certificate, a request or a CRL can be re-signed. Undo the edit instead.');
    const bytes = await resign(entry.item.der, entry.heading.kind === 'request', key, this.random);
    const signed = { before: digestOf(entry.item.der), after: digestOf(bytes) };
    return { bytes: this.withEntry(entry, bytes), index, signed };
  }

  async editMembers(index: number, action: MemberEdit, now: Date): Promise<Edited> {
    if (this.isInKeystore(index)) return this.editKeystoreMembers(index, action, now);
    const { container, members, chosen } = this.bundleAround(index);
    const wanted =
      container?.heading.kind === 'pkcs12' && action === 'drop-repeats'
        ? withoutRepeats(members)
        : await editMembers(members, action, chosen, now);
    if (wanted.length === members.length && wanted.every((entry, place) => entry === members[place]))
      throw new Refusal(action === 'sort' ? 'They are in chain order already.' : 'There is none to drop.');
    if (wanted.length === 0 && !container)
      throw new Refusal('That would leave the file empty. Delete the file instead.');
    const first = container ? this.file.entries.indexOf(container) + 1 : 0;
    const selected =
      chosen === container
        ? index
        : wanted.includes(chosen)
          ? first + wanted.indexOf(chosen)
          : Math.max(0, Math.min(index, first + wanted.length - 1));
    if (container?.heading.kind !== 'pkcs12')
      return { bytes: this.withMembers(container, members, wanted), index: selected };
    if (wanted.length === members.length)
      throw new Refusal(
        'Programs find the chain in a PKCS#12 file by themselves, so its order is left alone.',
      );
    return { ...(await this.editStore(index, keeping(members, wanted))), index: selected };
  }

  /** What of another file can go into the bundle: certificates, and CRLs or, into a store, keys. */
  addable(index: number, other: readonly Entry[]): Entry[] {
    const isStore = this.isInStore(index);
    const kinds = this.addableKinds(index);
    const found = other.filter(({ heading }) => kinds.includes(heading.kind));
    if (found.length > 0) return found;
    throw new Refusal(
      `That file holds no certificate or ${isStore ? 'private key' : 'CRL'} that can be read. Choose another.`,
    );
  }

  addableKinds(index: number): ObjectKind[] {
    return ['certificate', this.isInStore(index) ? 'private-key' : 'crl'];
  }

  /** Without `mayTrust`, as when a chain is completed, nothing is marked as trusted in a store. */
  async add(
    index: number,
    other: readonly Entry[],
    openKey: (entry: Entry) => Promise<PrivateKey>,
    mayTrust = true,
  ): Promise<Edited> {
    const { container, members } = this.bundleAround(index);
    const added = this.addable(index, other);
    if (!this.isInStore(index))
      return { bytes: this.withMembers(container, members, [...members, ...added]), index };
    const keys = new Map<Entry, PrivateKey>();
    for (const entry of added)
      if (entry.heading.kind === 'private-key') keys.set(entry, await openKey(entry));
    if (this.isInKeystore(index))
      return this.editKeystore(index, store => store.add(added, keys, mayTrust, this.now));
    return this.editStore(index, adding(members, added, keys, mayTrust));
  }

  /** The name that `rename` would replace. */
  alias(index: number): string {
    const [members, place] = this.memberAt(index);
    return this.isInKeystore(index) ? (members[place]?.item.alias ?? '') : aliasOf(members, place);
  }

  async rename(index: number, name: string): Promise<Edited> {
    if (this.isInKeystore(index))
      return this.editKeystore(index, store => store.rename(this.keystorePlace(index).number, name));
    return this.editStore(index, renaming(...this.memberAt(index), name));
  }

  async setPassphrase(index: number, passphrase: string): Promise<Edited> {
    if (this.isInKeystore(index)) return this.editKeystore(index, store => store.setPassphrase(passphrase));
    const isApart = this.bundleAround(index).members.some(({ item }) => item.sealed);
    const notes = isApart ? ['A key that has a passphrase of its own keeps it.'] : [];
    return { ...(await this.editPkcs12(index, { passphrase })), notes };
  }

  /** Refuses unless the object is an open key of a Java keystore, or in the chain of one. Gives the key's alias. */
  keyAlias(index: number): string {
    const { key } = this.keystorePlace(index);
    if (!key || !this.isInKeystore(index))
      throw new Refusal('This is no private key of a Java keystore. Pick one.');
    if (key.state) throw new Refusal('Select the key and enter its passphrase first.');
    return key.item.alias ?? '';
  }

  async setKeyPassphrase(index: number, passphrase: string): Promise<Edited> {
    this.keyAlias(index);
    const { number } = this.keystorePlace(index);
    return this.editKeystore(index, store => store.setKeyPassphrase(number, this.passphrases, passphrase));
  }

  /** A store takes keys too. */
  isInStore(index: number): boolean {
    const { container } = this.bundleAround(index);
    return container !== undefined && storeOf(container.item.kind) !== undefined;
  }

  async editPkcs12(index: number, change: Pkcs12Change): Promise<Edited> {
    const { container } = this.bundleAround(index);
    if (container?.heading.kind !== 'pkcs12')
      throw new Refusal('Only a PKCS#12 file has names and a passphrase.');
    const usual = { scheme: 'pbkdf2', cipher: cipherNamed('aes256'), digest: sha256, rounds: 2048 } as const;
    const opened = await openPkcs12(container.der, this.ask, { leavesKeys: true });
    return {
      bytes: this.withEntry(container, await editPkcs12(opened, change, usual, this.random)),
      index,
    };
  }

  /** The members of the bundle that an object is in, or is. */
  bundleAround(index: number) {
    const { entries } = this.file;
    const chosen = this.entry(index);
    const isContainer = ({ heading }: Entry) =>
      heading.kind === 'pkcs7' || storeOf(heading.kind) !== undefined;
    const holder = chosen.parent ?? (isContainer(chosen) ? index : undefined);
    const container = holder === undefined ? undefined : this.entry(holder);
    if (container && (!isContainer(container) || container.parent !== undefined))
      throw new Refusal("What is in this container can only be edited in the container's own ASN.1 tree.");
    if (container?.state) throw new Refusal('Enter its passphrase first.');
    return { container, chosen, members: entries.filter(({ parent }) => parent === holder) };
  }

  private memberAt(index: number): [members: Entry[], place: number] {
    const { members, chosen } = this.bundleAround(index);
    if (!members.includes(chosen))
      throw new Refusal('This is the container itself. Pick one of the objects in it.');
    return [members, members.indexOf(chosen)];
  }

  /** Tries the passphrases that are known, and asks for none. */
  private readonly ask: AskPassphrase = failures => {
    const next = this.passphrases[failures];
    return next === undefined
      ? Promise.reject(new Refusal('Enter its passphrase first.'))
      : Promise.resolve(next);
  };

  private isInKeystore(index: number): boolean {
    return isKeystoreType(this.bundleAround(index).container?.item.kind ?? '');
  }

  /** The entry that an object is part of, and for a certificate its place in the chain. */
  private keystorePlace(index: number) {
    const [members, place] = this.memberAt(index);
    const number = members[place]?.item.entry ?? -1;
    const parts = members.filter(({ item }) => item.entry === number);
    const key = parts.find(({ item }) => item.kind === 'private-key');
    const link = parts.findIndex(part => part === members[place]) - 1;
    return { number, key, link: link < 0 ? undefined : link, size: parts.length };
  }

  private async editKeystoreMembers(index: number, action: MemberEdit, now: Date): Promise<Edited> {
    if (action === 'sort') return this.editKeystore(index, store => store.sortChains());
    if (action === 'drop-repeats') return this.editKeystore(0, store => store.dropRepeats());
    if (action === 'drop-expired') return this.editKeystore(0, store => store.dropExpired(now));
    if (action !== 'remove')
      throw new Refusal('Java finds an entry by its alias, so their order is left alone.');
    const { number, link, size } = this.keystorePlace(index);
    const last = this.file.entries.length - 1 - (link === undefined ? size : 1);
    return this.editKeystore(Math.min(index, last), store => store.remove(number, link));
  }

  private async editKeystore(
    index: number,
    edit: (store: KeystoreEditor) => KeystoreEdit | Promise<KeystoreEdit>,
  ): Promise<Edited> {
    this.requireSmall();
    const type = this.file.format;
    if (!isKeystoreType(type))
      throw new Refusal('This keystore is written as text. Export it to a file of its own, and edit that.');
    return { ...(await edit(await KeystoreEditor.open(type, this.bytes, this.ask, this.random))), index };
  }

  private async editStore(index: number, { change, notes }: StoreEdit): Promise<Edited> {
    return { ...(await this.editPkcs12(index, change)), notes };
  }

  private withMembers(
    container: Entry | undefined,
    old: readonly Entry[],
    wanted: readonly Entry[],
  ): Uint8Array {
    this.requireSmall();
    if (!container) {
      const places = new Map(old.map(entry => [entry, this.placeOf(entry)]));
      const all = wanted.map(entry => places.get(entry) ?? { label: entry.label ?? '', der: entry.der });
      // A block that is not read, such as an SSH key, stays where it is.
      const known = new Set(places.values());
      for (const place of this.file.items.keys()) if (!known.has(place)) all.splice(place, 0, place);
      return rearranged(this.bytes, all);
    }
    const ofKind = (entries: readonly Entry[], kind: string) =>
      entries
        .filter(({ heading }) => heading.kind === kind)
        .map(entry => (old.includes(entry) ? entry.item.der : encodingOf(readElement(entry.der))));
    const withCertificates = withPkcs7List(
      container.der,
      0,
      ofKind(old, 'certificate'),
      ofKind(wanted, 'certificate'),
    );
    return this.withEntry(
      container,
      withPkcs7List(withCertificates, 1, ofKind(old, 'crl'), ofKind(wanted, 'crl')),
    );
  }

  private withEntry(entry: Entry, bytes: Uint8Array): Uint8Array {
    this.requireSmall();
    return withObject(this.bytes, this.placeOf(entry), bytes);
  }

  private placeOf({ item }: Entry): number {
    return this.file.items.indexOf(item);
  }

  private requireSmall(): void {
    if (this.bytes.length > LARGEST_EDITED)
      throw new Refusal(
        `This file has ${count(this.bytes.length, 'byte')}, and the limit for editing is 8 MB. Split it, or use pkiw.`,
        undefined,
        'limit-exceeded',
      );
  }

  private editable(index: number): Entry {
    const entry = this.entry(index);
    if (isKeystoreType(this.file.format))
      throw new Refusal(
        'A Java keystore is edited entry by entry. Export this to change it, and add it again.',
      );
    if (entry.parent !== undefined)
      throw new Refusal(
        "This is inside a container. Edit it in the container's own tree, or export it first.",
      );
    if (!sameBytes(entry.der, entry.item.der.subarray(0, entry.der.length)) || entry.item.block?.headers.size)
      throw new Refusal(
        'This is encrypted in the file, and what is shown is never written out. Use "PKI: Change Passphrase" to get a plain copy.',
      );
    return entry;
  }

  private chainTo(index: number, id: string) {
    const { der: bytes, schema } = this.entry(index);
    return new Asn1Tree(bytes, schema).chainTo(id);
  }

  private entry(index: number): Entry {
    const entry = this.file.entries[index];
    if (!entry) throw new Refusal('That object is no longer in the file.');
    return entry;
  }
}
