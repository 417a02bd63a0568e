import { toHex } from '../base/bytes';
import { MEGABYTE } from '../base/host';
import { storeOf } from '../containers/formats';
import { sha256 } from '../crypto/digests';
import { keyIdOf } from '../crypto/same-key';
import type { ObjectKind } from '../der/kinds';
import { type Entry, MOST_COMPANIONS } from '../inspect/entry';
import { exported, exportFacts } from '../inspect/export';
import { readCertificate } from '../x509/certificate';
import { saysCa } from '../x509/extensions/basic-constraints';
import type { Listing } from './catalog';

/** One object, as a file of its own would hold it. An encrypted key stays encrypted. */
export interface ObjectCopy extends Pick<Listing, 'title' | 'keyId' | 'isCa'> {
  readonly kind: ObjectKind;
  /** Equal objects have the same. */
  readonly id: string;
  readonly bytes: Uint8Array;
  /** It is PEM, and holds no secret. */
  readonly mayBeLogged: boolean;
  readonly isDamaged: boolean;
}

/** Where the user met an object. */
export interface ObjectOrigin {
  /** Of its file or its tab. */
  readonly name: string;
  /** The path of its file, which may hold something else by now. Undefined for what is on no disk. */
  readonly file: string | undefined;
  /** That file is of another kind, such as YAML. */
  readonly isEmbedded?: boolean;
  /** The identity of the database whose row it is. */
  readonly database?: string;
}

/** What an action is taken on. It carries the object itself, so that what was shown is what is acted on. */
export interface ObjectReference extends ObjectOrigin {
  readonly object: ObjectCopy;
  /** What was shown with it, which may be its key or its chain. */
  readonly beside: readonly ObjectCopy[];
}

async function copyOf(entry: Entry): Promise<ObjectCopy> {
  const { kind: readAs, title } = exportFacts(entry);
  // A damaged one keeps its kind, or a command would pass over it and take its neighbour.
  const isDamaged = readAs === 'unknown' && entry.state === 'unreadable';
  const kind = isDamaged ? entry.item.kind : readAs;
  const isPem = entry.label !== undefined;
  // A copy, since a view would take the whole file along to another thread.
  const bytes = Uint8Array.from(await exported(entry, isPem ? 'pem' : 'der'));
  const certificate = readAs === 'certificate' && !entry.state ? readCertificate(entry.der) : undefined;
  // What is encrypted counts too, as a log would let anyone guess at its passphrase.
  const holdsSecret = kind === 'private-key' || storeOf(kind) !== undefined || Boolean(entry.secrets?.length);
  const publicKey = certificate?.publicKey ?? entry.publicKey;
  return {
    kind,
    title: title.slice(0, 200),
    id: toHex(sha256.hash(bytes)).slice(0, 16),
    bytes,
    isDamaged,
    mayBeLogged: isPem && !holdsSecret && bytes.length < MEGABYTE,
    ...(publicKey && { keyId: keyIdOf(publicKey) }),
    ...(certificate && { isCa: saysCa(certificate.extensions) }),
  };
}

/** `entries` are all that its file or its tab holds. */
export async function referenceTo(
  entry: Entry,
  entries: readonly Entry[],
  origin: ObjectOrigin,
): Promise<ObjectReference> {
  const object = await copyOf(entry);
  const others = entries
    .filter(
      ({ heading, state, der }) =>
        heading.kind !== 'unknown' && state !== 'unreadable' && der.length < MEGABYTE,
    )
    .slice(0, MOST_COMPANIONS);
  const beside = (await Promise.all(others.map(copyOf))).filter(({ id }) => id !== object.id);
  return { ...origin, object, beside };
}
