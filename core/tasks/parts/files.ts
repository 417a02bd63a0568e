import { concat, numberToHex } from '../../base/bytes';
import { basename, dirname, isSamePath, join, safeFileName } from '../../base/paths';
import { quote } from '../../base/wording';
import { readArchived } from '../../ca/evidence';
import { serialKey } from '../../ca/row';
import { writePem } from '../../der/pem';
import { ownerOf } from '../../inspect/objects/certificate';
import { type ChainStart, indexQueryOf, startOf } from '../../workspace/relations';
import type { ChainLink } from '../../workspace/trust';
import type { Form } from '../engine/form';
import { nameOf, type Script } from '../engine/script';
import { easyRsaIssued } from './authorities';

/** Where new files go: the folder that the task was started on, or else the workspace's. */
export async function homeOf({ context: { subject, root, machine } }: Form): Promise<string> {
  return subject !== undefined && (await machine.files.kind(subject)) === 'folder' ? subject : root;
}

/** One field for several files, which differ in their suffixes. It gives their common start. */
export async function stemField(
  form: Form,
  name: string,
  suffixes: readonly [string, ...string[]],
  folder?: string,
): Promise<string> {
  const first = await form.free(
    join(folder ?? (await homeOf(form)), safeFileName(name, 'new') + suffixes[0]),
    [...suffixes],
  );
  return form.path(
    'stem',
    'Save as',
    first.slice(0, -suffixes[0].length),
    `Followed by ${suffixes.join(', ')}.`,
  );
}

/** For a task that an untrusted workspace may use too. */
export const trustedAuthorities = async ({ context }: Form) =>
  context.isRestricted ? [] : context.authorities();

/** A file beside another, with another ending. */
export const beside = (path: string, ending: string) => join(dirname(path), nameOf(path) + ending);

/** Where what is made from a file goes: beside it, unless that is among a CA's records and known there by its serial. */
export async function outputFrom(form: Form, path: string, ending: string): Promise<string> {
  const { root } = form.context;
  const file = form.copies.at(path)?.file ?? path;
  const folder = dirname(file);
  const [, serial] = /^((?:[\dA-F]{2})+)\.pem$/i.exec(basename(file)) ?? [];
  const certificate = serial !== undefined && (await readArchived(path, form.context.machine));
  if (certificate && serialKey(numberToHex(certificate.serial)) === serialKey(serial))
    return join(root, safeFileName(ownerOf(certificate), 'certificate') + ending);
  const isIssued =
    basename(folder) === 'issued' &&
    (await trustedAuthorities(form)).some(known => isSamePath(easyRsaIssued(known), folder));
  return isIssued ? join(root, nameOf(path) + ending) : beside(path, ending);
}

/** OpenSSL 3.0 must be told of DER for most kinds of object. */
export async function informOf(form: Form, path: string): Promise<string[]> {
  return (await form.contents(path))?.format === 'der' ? ['-inform', 'DER'] : [];
}

/** A file that holds only this certificate, as PEM: its own if that is so, or else a scratch copy. */
export async function pemFile(
  form: Form,
  script: Script,
  { der, place }: Pick<ChainLink, 'der' | 'place'>,
): Promise<string> {
  const pem = writePem('CERTIFICATE', der);
  return place && (await form.contents(place.file))?.text === pem ? place.file : script.scratch('pem', pem);
}

/** The certificates above that of `path`, as far as they are found, and whether the last is a root. `held` stands for the file's bytes. */
export async function issuersOf(form: Form, path: string, start: ChainStart = 'first', held?: Uint8Array) {
  const { copies } = form;
  const copy = copies.at(path);
  const isOne = copy?.object.kind === 'certificate';
  const shownWith = isOne ? copy.beside.filter(({ kind }) => kind === 'certificate') : [];
  const bytes = held ?? (await copies.bytesOf(path));
  const entries = await copies.entriesOf(bytes && concat([bytes, ...shownWith.map(other => other.bytes)]));
  const query = indexQueryOf(entries, await startOf(entries, isOne ? 'first' : start));
  const trustReport = await form.context.trustReport(query, { file: path, index: query.indices[0] ?? 0 });
  const [first, ...issuers] = trustReport?.links ?? [];
  return {
    trustReport,
    own: first && { ...first, place: { file: path, index: 0 } },
    issuers,
    isRooted: trustReport?.isRooted === true,
    warnings: (trustReport?.links ?? [])
      .filter(({ status }) => status.level !== 'good')
      .map(({ title, status }) => ({ message: `${quote(title)}: ${status.detail}` })),
  };
}

export async function joinPem(
  form: Form,
  script: Script,
  path: string,
  links: readonly Pick<ChainLink, 'der' | 'place'>[],
  first: readonly string[] = [],
): Promise<string> {
  const parts = [...first];
  for (const link of links) parts.push(await pemFile(form, script, link));
  script.steps.push({ kind: 'join', path, parts });
  return path;
}
