import type { Host, Person } from '../../base/host';
import { quote } from '../../base/wording';
import { sniff, storeOf } from '../../containers/formats';
import { explainForeign } from '../../containers/formats/foreign';
import type { AskPassphrase, Item } from '../../containers/formats/format';
import { commentedOut } from '../../containers/formats/leniency';
import { openPrivateKey, withPassphrase } from '../../containers/key-file';
import { spkiOf } from '../../containers/key-numbers';
import type { ObjectFile } from '../../containers/object-file';
import { listed, readBundle, signedDataIn, walkSignedData } from '../../containers/pkcs7';
import { readSshKey } from '../../containers/ssh/public-key';
import type { PrivateKey } from '../../crypto/keys/key';
import { readPrivateKey } from '../../crypto/private-key';
import { readElement } from '../../der/cursor';

/** One object of a file, out of any container that it was in. */
export interface Part extends Item {
  readonly file: ObjectFile;
  /** For a key that is encrypted by itself. */
  readonly ask: AskPassphrase;
  /** The PKCS#7 container that it came out of. */
  readonly bundle?: Item | undefined;
  /** It came out of a store, and so was under a passphrase. */
  readonly wasStored?: boolean;
  /** It stands for what a PKCS#7 container has besides its certificates and CRLs. */
  readonly isSignature?: boolean;
}

interface Unpacking extends Pick<Host, 'remember'>, Partial<Pick<Person, 'warn' | 'progress'>> {
  /** A store that lists its certificates without a passphrase is opened only for its keys, or if that is at hand. */
  readonly opensKeys: boolean;
  readonly hasPassphrase?: boolean;
  /** `name` is the key's file, followed by its alias if that file is a store. */
  readonly keyPassphrase: (name: string) => AskPassphrase;
}

/** An SSH key's comment is encrypted with it. */
export function openKeyOf(part: Part): Promise<{ key: PrivateKey; comment?: string }> {
  return part.file.read(part, async item => {
    const lock = item.keyText?.lock;
    if (!lock) return { key: await openPrivateKey(item, part.ask) };
    const { pkcs8, comment } = await withPassphrase(part.ask, lock.open);
    return { key: await readPrivateKey(readElement(pkcs8)), ...(comment && { comment }) };
  });
}

/** An encrypted SSH key has its public half in the open, so that needs no passphrase. */
export function publicIfLocked(part: Part): Part {
  return part.keyText?.lock ? { ...part, kind: 'public-key' } : part;
}

/** Only its key has a place in another format. */
function withOwnKey(certificate: Item): Item[] {
  if (certificate.isOfKey) return [certificate];
  return [
    { kind: 'public-key', der: spkiOf(readSshKey(certificate.der)), alias: certificate.alias },
    certificate,
  ];
}

const INSIDES: Partial<Record<Item['kind'], typeof bundledIn>> = {
  pkcs7: bundledIn,
  'ssh-certificate': withOwnKey,
};

function bundledIn(item: Item): readonly Omit<Part, 'file' | 'ask'>[] {
  const { certificates, crls } = readBundle(item.der);
  const data = signedDataIn(readElement(item.der));
  if (!data || certificates.length + crls.length === 0) return [item];
  const isSigned = listed(walkSignedData(data).signerInfos).length > 0;
  return [
    ...certificates.map(der => ({ kind: 'certificate' as const, der, bundle: item })),
    ...crls.map(der => ({ kind: 'crl' as const, der, bundle: item })),
    ...(isSigned ? [{ ...item, bundle: item, isSignature: true }] : []),
  ];
}

async function unpacked(item: Item, file: ObjectFile, unpacking: Unpacking): Promise<Part[]> {
  const { opensKeys, hasPassphrase, keyPassphrase, warn, progress, remember } = unpacking;
  const store = storeOf(item.kind);
  if (!store) {
    const items = await file.read(item, () => INSIDES[item.kind]?.(item) ?? [item]);
    return items.map(one => ({ ...one, file, ask: keyPassphrase(file.path) }));
  }
  const outside = !hasPassphrase && (await file.read(item, ({ der }) => store.peek(der)));
  const isListed =
    outside &&
    outside.isListed === true &&
    !(opensKeys && outside.items.some(({ kind }) => kind === 'private-key'));
  if (isListed)
    warn?.({
      message: `${quote(file.name)} was read without its passphrase, so its integrity was not checked.`,
    });
  const { items } = isListed
    ? outside
    : await file.read(item, ({ der }) => store.open(der, file.ask, { progress, remember }));
  return items.map(one => ({
    ...one,
    file,
    wasStored: true,
    ask: keyPassphrase(`${file.path} (${one.alias ?? 'key'})`),
  }));
}

/** A damaged object stops it, as a copy without that would pass for whole. */
export async function partsOf(file: ObjectFile, unpacking: Unpacking): Promise<Part[]> {
  const bytes = await file.bytes();
  const contents = sniff(bytes);
  const off = commentedOut(contents);
  if (off.size > 0)
    unpacking.warn?.({ message: `What is commented out in ${quote(file.name)} is passed over.` });
  if (contents.unreadFrom !== undefined)
    unpacking.warn?.({
      message: `${quote(file.name)} ends in bytes that are no object. They are passed over.`,
    });
  const parts: Part[][] = [];
  for (const item of contents.items) if (!off.has(item)) parts.push(await unpacked(item, file, unpacking));
  if (parts.flat().some(({ kind, block, wasStored }) => kind !== 'unknown' || (block ?? wasStored)))
    return parts.flat();
  const foreign = explainForeign(contents.text, bytes);
  throw file.refusal(
    foreign
      ? `is ${foreign}`
      : 'holds no key, certificate or other object that can be read. Open it to see why.',
  );
}
