import { machine } from '#local';
import { fromHex, toHex } from '../../core/base/bytes';
import { Refusal } from '../../core/base/problem';
import { encodeText } from '../../core/base/text';
import { sniff } from '../../core/containers/formats';
import { openPrivateKey } from '../../core/containers/key-file';
import { sha256 } from '../../core/crypto/digests';
import { keyIdOf } from '../../core/crypto/same-key';
import { encodingOf } from '../../core/der/cursor';
import { type Edited, Editor, LARGEST_EDITED } from '../../core/editing/editor';
import type { MemberEdit } from '../../core/editing/members';
import type { NodeEdit } from '../../core/editing/node-edits';
import { signedIn, signerOf } from '../../core/editing/signer';
import { type Entry, MOST_COMPANIONS } from '../../core/inspect/entry';
import { exported, exportFacts } from '../../core/inspect/export';
import { readCertificate } from '../../core/x509/certificate';
import { shortName } from '../../core/x509/name';
import type { Input } from './input';
import { choiceOf } from './object-jobs';
import { current, read } from './opened';

// The jobs that edit a tab's file. Each gives the new bytes with those that it started from, and leaves the file as it was.

const editor = () =>
  new Editor(current.bytes, current.browser.file, current.passphrases, machine().random, new Date());

async function done(edit: Edited | Promise<Edited>) {
  const edited = await edit;
  // Copies, since a view would take all of its buffer along, and a pooled one may hold anything.
  return {
    edition: current.edition,
    before: new Uint8Array(current.bytes),
    edited: { ...edited, bytes: new Uint8Array(edited.bytes) },
  };
}

/** Undefined while a passphrase is needed. */
async function entriesIn(
  input: Input,
  passphrases: readonly string[],
): Promise<readonly Entry[] | undefined> {
  const { entries, problems } = (await read(input, passphrases)).file;
  if (entries.length === 0) throw new Refusal(problems[0]?.message ?? 'That file is empty.');
  return entries.some(({ state }) => state === 'locked') ? undefined : entries;
}

const keyOf = ({ der }: Entry) =>
  openPrivateKey({ kind: 'private-key', der }, () =>
    Promise.reject(new Refusal('That key cannot be decrypted.')),
  );

/** Undefined while a passphrase is needed. A locked key beside certificates needs one only if keys are taken. */
async function offeredBy(index: number, input: Input, passphrases: readonly string[]) {
  const takesKeys = editor().isInStore(index);
  const { file } = await read(input, passphrases);
  const entries =
    takesKeys || file.entries[0]?.heading.kind === 'pkcs12'
      ? await entriesIn(input, passphrases)
      : file.entries;
  return entries && editor().addable(index, entries);
}

/** What the tab's own file does not say of who signs one of its objects. */
interface SignerClues {
  /** Certificates with its issuer's name. */
  readonly issuers: readonly Uint8Array[];
  /** The file before its edits. */
  readonly saved: Input | undefined;
}

async function signerAt(index: number, { issuers, saved }: SignerClues) {
  const { browser } = current;
  const own = browser.file.entries.flatMap(({ heading, state, der }) =>
    heading.kind === 'certificate' && !state ? [der] : [],
  );
  const known = [...own.slice(0, MOST_COMPANIONS), ...issuers];
  return signerOf(
    browser.entry(index),
    known.map(der => readCertificate(der)),
    saved && (await read(saved, [])).file.entries,
  );
}

export const EDIT_JOBS = {
  /** Undefined for what cannot be re-signed. A request has no issuer. */
  signedBy(index: number) {
    const signed = current.bytes.length <= LARGEST_EDITED && signedIn(current.browser.entry(index));
    if (!signed) return undefined;
    const name = 'issuer' in signed ? signed.issuer : undefined;
    return {
      issuer: name && { der: Uint8Array.from(encodingOf(name.element)), title: shortName(name) ?? '' },
    };
  },
  async signer(index: number, clues: SignerClues) {
    const { keys, state } = await signerAt(index, clues);
    return { keyIds: keys.map(keyIdOf), state };
  },
  /** The indices of the objects that have one of these digests. */
  withDigests: (digests: readonly string[]) =>
    current.browser.file.entries.flatMap(({ item }, index) =>
      digests.includes(toHex(sha256.hash(item.der))) ? index : [],
    ),
  alias: (index: number) => editor().alias(index),
  node: (index: number, id: string, reveal: boolean) => editor().node(index, id, reveal),
  editNode(index: number, id: string, edit: NodeEdit, clipboard: string) {
    const pasted =
      edit.action === 'paste'
        ? (fromHex(clipboard.replace(/\s/g, '')) ?? sniff(encodeText(clipboard)).items[0]?.der)
        : undefined;
    if (edit.action === 'paste' && !pasted)
      throw new Refusal('The clipboard holds no ASN.1 value. Copy one here, or as hex, base64 or PEM.');
    return done(editor().editNode(index, id, { ...edit, ...(pasted && { pasted }) }));
  },
  editMembers: (index: number, action: MemberEdit) => done(editor().editMembers(index, action, new Date())),
  rename: (index: number, name: string) => done(editor().rename(index, name)),
  /** Refuses what cannot be edited yet, before anything is asked. */
  requireOpen: (index: number) => editor().isInStore(index),
  keyAlias: (index: number) => editor().keyAlias(index),
  setPassphrase: (index: number, passphrase: string) => done(editor().setPassphrase(index, passphrase)),
  setKeyPassphrase: (index: number, passphrase: string) => done(editor().setKeyPassphrase(index, passphrase)),
  addableKinds: (index: number) => editor().addableKinds(index),
  offered: async (index: number, input: Input, passphrases: readonly string[]) =>
    (await offeredBy(index, input, passphrases))?.map(choiceOf),
  /** `places` are among those that are `offered`. */
  async add(index: number, input: Input, passphrases: readonly string[], places: readonly number[]) {
    const wanted = new Set(places);
    const offered = (await offeredBy(index, input, passphrases)) ?? [];
    return done(
      editor().add(
        index,
        offered.filter((_, place) => wanted.has(place)),
        keyOf,
      ),
    );
  },
  addIssuers: async (index: number, input: Input) =>
    done(editor().add(index, (await read(input, [])).file.entries, keyOf, false)),
  /** With no `place`, the file's key that fits is taken, or else its first. Undefined while a passphrase is needed. */
  async resign(
    index: number,
    clues: SignerClues,
    input: Input,
    passphrases: readonly string[],
    place?: number,
  ) {
    const { entries, problems } = (await read(input, passphrases)).file;
    const chosen = place === undefined ? entries : entries.slice(place, place + 1);
    if (chosen.some(({ state }) => state === 'locked')) return undefined;
    const { judge } = await signerAt(index, clues);
    const keys = [];
    for (const entry of chosen.filter(({ heading, state }) => heading.kind === 'private-key' && !state)) {
      const key = await keyOf(entry);
      keys.push({ key, fit: await judge(key.publicKey) });
    }
    const best = keys.find(({ fit }) => fit === 'right') ?? keys[0];
    if (!best) throw new Refusal(problems[0]?.message ?? 'That file holds no private key. Choose another.');
    const result = await done(editor().resign(index, best.key));
    const signed = (await read({ bytes: result.edited.bytes }, current.passphrases)).file.entries[index];
    const isCertificate = signed?.heading.kind === 'certificate' && !signed.state;
    return { ...result, fit: best.fit, certificate: isCertificate ? Uint8Array.from(signed.der) : undefined };
  },
  /** A key that came out of an encrypted container is left out. */
  split: (index: number) =>
    Promise.all(
      editor()
        .bundleAround(index)
        .members.filter(
          entry => entry.label !== undefined && !(entry.parent !== undefined && exportFacts(entry).isSecret),
        )
        .map(async entry => ({
          title: entry.heading.title,
          bytes: new Uint8Array(await exported(entry, 'pem')),
        })),
    ),
};
