// No option of `ca`, `x509` or `req` names the CAs above the one that signs, so they are looked for where people keep them.
import { type Files, MEGABYTE, readIfFile } from '../../base/host';
import { basename, dirname, join } from '../../base/paths';
import { asRefusal, attempt, Refusal } from '../../base/problem';
import { sniff } from '../../containers/formats';
import type { ObjectKind } from '../../der/kinds';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { findIssuer, isRoot } from '../../x509/issuers';

const LARGEST_FILE = 4 * MEGABYTE;
const MOST_NAMES = 24;
export const LONGEST_CHAIN = 8;

const CA_WORD = /(?:^|[-_.]|sub|demo)ca(?:cert)?(?:[-_.\d]|$)|root|chain|interm|issuing|signing/i;
const isCertificateName = (name: string) =>
  CA_WORD.test(name) && /\.(crt|cer|pem|der)$/i.test(name) && !/key|csr|req|crl/i.test(name);
const isCrlName = (name: string) => /\.crl$|crl.*\.(pem|der)$/i.test(name);

interface FoundIssuer {
  readonly certificate: Certificate;
  readonly database: string;
  readonly crls: readonly string[];
}

/** Empty for a file that cannot be read, as nobody asked for it. */
export async function objectsIn<Parsed>(
  files: Files,
  path: string,
  kind: ObjectKind,
  read: (der: Uint8Array) => Parsed,
): Promise<Parsed[]> {
  const bytes = await readIfFile(files, path, LARGEST_FILE).catch(asRefusal);
  return (bytes instanceof Uint8Array ? sniff(bytes).items : []).flatMap(item => {
    const object = item.kind === kind && attempt(() => read(item.der));
    return object === false || object instanceof Refusal ? [] : [object];
  });
}

async function pathsIn(files: Files, folders: readonly string[], fits: (name: string) => boolean) {
  const paths: string[] = [];
  for (const folder of folders) {
    const names = (await files.kind(folder)) === 'folder' && (await files.list(folder).catch(asRefusal));
    const fitting = Array.isArray(names) ? names.filter(fits).sort().slice(0, MOST_NAMES) : [];
    paths.push(...fitting.map(name => join(folder, name)));
  }
  return paths;
}

const homeOf = (file: string) =>
  basename(dirname(file)) === 'certs' ? dirname(dirname(file)) : dirname(file);

/** The nearest first: the file itself, its folder, the one above, and the CAs' folders in those two. */
async function* filesAround(files: Files, path: string): AsyncIterable<string> {
  yield path;
  const near = [homeOf(path), dirname(homeOf(path))];
  const inFolders = (folders: readonly string[]) =>
    pathsIn(
      files,
      folders.flatMap(folder => [folder, join(folder, 'certs')]),
      isCertificateName,
    );
  for (const folder of near) yield* await inFolders([folder]);
  yield* await inFolders(await pathsIn(files, near, name => CA_WORD.test(name)));
}

/** Each copy of the certificate that signed `issued`. A chain file has one too, but not the records of its CA beside it. */
async function issuersAround(files: Files, issued: Certificate, path: string) {
  const found: { certificate: Certificate; path: string }[] = [];
  for await (const file of filesAround(files, path)) {
    const held = await objectsIn(files, file, 'certificate', readCertificate);
    const match = await findIssuer(
      issued,
      held.map(certificate => ({ certificate, path: file })),
    );
    if (match?.verdict !== 'valid') continue;
    found.unshift(match.holder);
    if (held.length === 1) break;
  }
  return found;
}

/** The CAs above the one whose certificate is at `path`. */
export async function issuersNear(files: Files, own: Certificate, path: string): Promise<FoundIssuer[]> {
  if ((await files.kind(path)) !== 'file') return [];
  const found: FoundIssuer[] = [];
  let top = { certificate: own, path };
  for (let depth = 0; depth < LONGEST_CHAIN && !(await isRoot(top.certificate)); depth++) {
    const [next] = await issuersAround(files, top.certificate, top.path);
    if (!next) break;
    const home = homeOf(next.path);
    const crls = await pathsIn(files, [home, join(home, 'crl')], isCrlName);
    found.push({ certificate: next.certificate, database: join(home, 'index.txt'), crls });
    top = next;
  }
  return found;
}
