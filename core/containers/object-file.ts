import { type Host, MEGABYTE, type Surroundings } from '../base/host';
import { pathFrom } from '../base/paths';
import { asRefusal, type Refusal } from '../base/problem';
import { listOf, quote } from '../base/wording';
import type { Excerpt } from '../conf/excerpt';
import type { PrivateKey } from '../crypto/private-key';
import { type Item, KIND_NAMES, type ObjectKind, sniff } from '../der/sniff';
import { type Certificate, readCertificate } from '../x509/certificate';
import { readRequest, type Request } from '../x509/request';
import { openPrivateKey } from './key-file';

export const MAX_OBJECT_FILE_BYTES = 64 * MEGABYTE;

/** Reads the first object of a kind from a file. `role` is what the file is to the user: "The CA's key". */
async function load<T>(
  path: Excerpt,
  role: string,
  kind: ObjectKind,
  { files, directory }: Surroundings,
  read: (item: Item) => T | Promise<T>,
): Promise<T> {
  const refusal = (clause: string): Refusal =>
    path.refusal(`${role}, ${quote(path.text)}, ${clause}`, 'unreadable-file');
  const bytes = await files.read(pathFrom(directory, path.text), MAX_OBJECT_FILE_BYTES);
  if (!bytes) throw refusal(`does not exist. Check the path; a relative one starts at ${quote(directory)}.`);
  const { items } = sniff(bytes);
  const item =
    items.find(candidate => candidate.kind === kind) ??
    items.find(candidate => candidate.kind === 'unknown' && !candidate.block);
  if (!item) {
    const held = [...new Set(items.map(other => `a ${KIND_NAMES[other.kind]}`))];
    throw refusal(
      `holds ${listOf(held, 'and') || 'no PEM or DER data'}. Give a file with a ${KIND_NAMES[kind]} in it.`,
    );
  }
  if (item.block?.fault) throw refusal(`cannot be read. ${item.block.fault} Get a new copy of it.`);
  try {
    return await read(item);
  } catch (error) {
    throw refusal(`cannot be used. ${asRefusal(error).message}`);
  }
}

export function loadCertificate(
  path: Excerpt,
  role: string,
  surroundings: Surroundings,
): Promise<Certificate> {
  return load(path, role, 'certificate', surroundings, ({ der }) => readCertificate(der));
}

export function loadRequest(path: Excerpt, surroundings: Surroundings): Promise<Request> {
  return load(path, 'The request', 'request', surroundings, ({ der }) => readRequest(der));
}

export function loadPrivateKey(path: Excerpt, role: string, host: Host): Promise<PrivateKey> {
  return load(path, role, 'private-key', host, item =>
    openPrivateKey(item, pathFrom(host.directory, path.text), host),
  );
}
