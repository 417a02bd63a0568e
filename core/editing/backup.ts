// What VS Code keeps of a file's unsaved edits over a restart: a line of JSON, and then the file as it would be saved.
// So what is encrypted there is encrypted here.
import { concat, toHex } from '../base/bytes';
import { decodeText, encodeText } from '../base/text';

export interface Backup {
  /** The digest of the file on disk that the edits started from. */
  readonly base: string;
  readonly bytes: Uint8Array;
  /** By the digest of each object whose signature no longer fits, the digest of the bytes that it did fit. */
  readonly broken: Readonly<Record<string, string>>;
}

const NEWLINE = 0x0a;

export function encodeBackup({ base, bytes, broken }: Backup): Uint8Array {
  return concat([encodeText(`${JSON.stringify({ format: 1, base, broken })}\n`), bytes]);
}

/** A backup may also name a broken object by its place in the file, as those of release 0.1.0 do. */
async function byDigest({ bytes, broken }: Backup, now: Date): Promise<Backup['broken']> {
  const isPlace = (key: string) => /^\d{1,9}$/.test(key);
  if (!Object.keys(broken).some(isPlace)) return broken;
  const [{ openFile }, { sha256 }] = await Promise.all([
    import('../inspect/file'),
    import('../crypto/digests'),
  ]);
  const { entries } = await openFile(bytes, { now, passphrases: false });
  return Object.fromEntries(
    Object.entries(broken).map(([key, intact]) => {
      const entry = isPlace(key) ? entries[Number(key)] : undefined;
      return [entry ? toHex(sha256.hash(entry.item.der)) : key, intact];
    }),
  );
}

export async function decodeBackup(stored: Uint8Array, now: Date): Promise<Backup> {
  const end = stored.indexOf(NEWLINE);
  const { base, broken } = JSON.parse(decodeText(stored.subarray(0, end))) as Backup;
  const backup = { base, broken, bytes: new Uint8Array(stored.subarray(end + 1)) };
  return { ...backup, broken: await byDigest(backup, now) };
}
