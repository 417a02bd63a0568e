import { indexOfBytes, toLatin1 } from '../base/bytes';
import { decodeText } from '../base/text';

// The layout is that of git's gitformat-index(5).
const HEADER = 12;
/** The times, device, inode, mode, owner, group and size. */
const STAT = 40;
const EXTENDED = 0x4000;

/** The paths that a repository tracks, as far as its index can be read. `hashSize` is 32 in a SHA-256 repository. */
export function trackedPaths(bytes: Uint8Array, hashSize: number): string[] {
  if (bytes.length < HEADER || toLatin1(bytes.subarray(0, 4)) !== 'DIRC') return [];
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isCompressed = view.getUint32(4) === 4;
  const total = view.getUint32(8);
  const paths: string[] = [];
  const name = new Uint8Array(4096);
  let length = 0;
  for (let start = HEADER; paths.length < total && start + STAT + hashSize + 2 < bytes.length;) {
    let at = start + STAT + hashSize;
    at += view.getUint16(at) & EXTENDED ? 4 : 2;
    // Version 4 says how many bytes to drop from the path before, and then what to add.
    let dropped = isCompressed ? -1 : length;
    for (let more = isCompressed; more; at++) {
      dropped = (dropped + 1) * 128 + ((bytes[at] ?? 0) & 0x7f);
      more = (bytes[at] ?? 0) >= 0x80;
    }
    const end = indexOfBytes(bytes, 0, at);
    const kept = length - dropped;
    if (end < 0 || kept < 0 || kept + end - at > name.length) break;
    name.set(bytes.subarray(at, end), kept);
    length = kept + end - at;
    paths.push(decodeText(name.subarray(0, length)));
    start = isCompressed ? end + 1 : start + ((end - start + 8) & ~7);
  }
  return paths;
}
