import { join } from 'node:path';
import { type Host, MAX_OBJECT_FILE_BYTES, MEGABYTE } from '../base/host';
import { pathFrom } from '../base/paths';
import { asRefusal, attempt, Refusal } from '../base/problem';
import { quote } from '../base/wording';
import { verify } from '../crypto/verify';
import { sniff } from '../der/sniff';
import { type Certificate, readCertificate } from '../x509/certificate';
import { type Crl, readCrl } from '../x509/crl';
import { deltaCrlIndicator } from '../x509/extensions/crl-numbers';
import { findValue } from '../x509/extensions/type';
import type { Name } from '../x509/name';
import { isSameName } from '../x509/name-hash';
import type { Signed } from '../x509/signed';
import type { Authority } from './authority';
import { serialKey } from './row';

// What a CA's folder says besides its database, for checking that and for making it anew.

const MOST_CRLS_READ = 200;

export async function isSignedBy(
  { issuer, signature }: Signed & { issuer: Name },
  authority: Certificate,
): Promise<boolean> {
  return isSameName(issuer, authority.subject) && (await verify(authority.publicKey, signature)) === 'valid';
}

/** The paths of the copies in the folder for new certificates, by serial. Undefined when there is no such folder. */
export async function archivedFiles(
  folder: string,
  { files }: Host,
): Promise<Map<string, string> | undefined> {
  if ((await files.kind(folder)) !== 'folder') return undefined;
  const names = (await files.list(folder)).filter(name => /^[0-9a-f]+\.pem$/i.test(name)).sort();
  return new Map(names.map(name => [serialKey(name.slice(0, -4)), join(folder, name)]));
}

export async function readArchived(
  path: string,
  { files }: Pick<Host, 'files'>,
): Promise<Certificate | undefined> {
  const bytes = await files.read(path, MEGABYTE).catch(asRefusal);
  const item =
    bytes instanceof Uint8Array ? sniff(bytes).items.find(({ kind }) => kind === 'certificate') : undefined;
  const certificate = item && attempt(() => readCertificate(item.der));
  return certificate instanceof Refusal ? undefined : certificate;
}

export interface FoundCrl {
  readonly path: string;
  readonly crl: Crl;
}

/** The newest full CRL that this CA signed, in the file that is `named`, or else at the config's `crl` or in its `crl_dir`. */
export async function lastCrl(
  authority: Authority,
  certificate: Certificate,
  named: string | undefined,
  host: Host,
): Promise<FoundCrl | undefined> {
  const { files, directory } = host;
  const [file, folder] = [
    named ?? authority.get('crl')?.text,
    named === undefined ? authority.get('crl_dir')?.text : undefined,
  ].map(path => path && pathFrom(directory, path));
  const names = folder && (await files.kind(folder)) === 'folder' ? await files.list(folder) : [];
  const paths = [
    ...(file ? [file] : []),
    ...names
      .sort()
      .slice(-MOST_CRLS_READ)
      .map(name => join(folder ?? '', name)),
  ];
  let last: FoundCrl | undefined;
  for (const path of new Set(paths)) {
    const bytes =
      (await files.kind(path)) === 'file' ? await files.read(path, MAX_OBJECT_FILE_BYTES) : undefined;
    for (const { der } of bytes ? sniff(bytes).items.filter(({ kind }) => kind === 'crl') : []) {
      const crl = attempt(() => readCrl(der));
      if (crl instanceof Refusal || findValue(crl.extensions, deltaCrlIndicator) !== undefined) continue;
      const isNewer = !last || Number(crl.thisUpdate.date) >= Number(last.crl.thisUpdate.date);
      if (isNewer && (await isSignedBy(crl, certificate))) last = { path, crl };
    }
  }
  if (named !== undefined && !last)
    throw new Refusal(
      `${quote(named)} holds no full CRL that this CA signed. Give the last one that it issued.`,
    );
  return last;
}

/** A random serial is never this close to another. */
const NEAR = 1n << 32n;

/** What a counter must be set to, if it would run into serials that are issued. */
export function counterPast(serials: Iterable<bigint>, counter: bigint): bigint {
  let next = counter;
  for (const serial of serials) if (serial >= next && serial - counter < NEAR) next = serial + 1n;
  return next;
}
