// The files that no output may destroy. The command line, the forms and the viewer all ask here.
import { concat, numberToHex, toLatin1 } from '../base/bytes';
import type { WritableFiles } from '../base/host';
import { inBatches } from '../base/pace';
import { basename, pathFrom } from '../base/paths';
import { attempt, Refusal } from '../base/problem';
import { isTokenUri } from '../base/tokens';
import { quote } from '../base/wording';
import { holdsKey, sniff, storeOf } from '../containers/formats';
import type { PublicKey } from '../crypto/public-key';
import { isSameKey } from '../crypto/same-key';
import type { ObjectKind } from '../der/kinds';
import { readCertificate } from '../x509/certificate';
import type { Authority } from './authority';
import type { Change } from './transaction';

export interface ProtectedFile {
  readonly path: string;
  /** What it is to the user: "is the CA's database". */
  readonly what: string;
  /** Whether this may take its place. Without it, nothing may. */
  readonly allows?: (after: Uint8Array, before: Uint8Array) => boolean;
}

const holds = (bytes: Uint8Array, wanted: ObjectKind) =>
  sniff(bytes).items.some(({ kind }) => kind === wanted);

/** A key may be written over itself in another form. What a store holds is not known without its passphrase. */
function keepsKey(after: Uint8Array, before: Uint8Array): boolean {
  if (sniff(before).items.some(({ kind }) => storeOf(kind))) return holdsKey(after);
  return !holds(before, 'private-key') || holds(after, 'private-key');
}

const keepsCertificate = (after: Uint8Array, before: Uint8Array) =>
  (holds(after, 'certificate') || !holds(before, 'certificate')) && keepsKey(after, before);
const isCounter = (after: Uint8Array) => after.length < 256 && /^[\da-f]+\s*$/i.test(toLatin1(after));

/** Any file that is read may hold a key besides what is wanted from it. */
export function keyHolder(path: string): ProtectedFile {
  return { path, what: 'holds a private key', allows: keepsKey };
}

/** The certificate and the key that are signing. The certificate may be renewed in place. */
export function signingPair(certificatePath: string, keyPath: string, key: PublicKey): ProtectedFile[] {
  const isRenewal = (after: Uint8Array) => {
    const item = sniff(after).items.find(({ kind }) => kind === 'certificate');
    return item !== undefined && attempt(() => isSameKey(readCertificate(item.der).publicKey, key)) === true;
  };
  return [
    ...(isTokenUri(keyPath) ? [] : [{ path: keyPath, what: 'holds the private key that is in use' }]),
    { path: certificatePath, what: "is the CA's own certificate", allows: isRenewal },
  ];
}

const CA_FILES: Readonly<Record<string, Omit<ProtectedFile, 'path'>>> = {
  database: { what: "is the CA's database" },
  serial: { what: "holds the CA's next serial", allows: isCounter },
  crlnumber: { what: "holds the CA's next CRL number", allows: isCounter },
  private_key: { what: "holds the CA's private key", allows: keepsKey },
  certificate: { what: "is the CA's own certificate", allows: keepsCertificate },
};

export function configFiles({ trees }: Authority['config']): ProtectedFile[] {
  return trees.map(({ source }) => ({ path: source.path, what: 'is a config that is in use' }));
}

export function filesOfAuthority(authority: Authority, directory: string): ProtectedFile[] {
  return Object.entries(CA_FILES).flatMap(([key, rule]) => {
    const written = authority.get(key)?.text;
    if (!written || isTokenUri(written)) return [];
    const path = pathFrom(directory, written);
    const attributes = { path: `${path}.attr`, what: "holds the rules of the CA's database" };
    return [{ ...rule, path }, ...(key === 'database' ? [attributes] : [])];
  });
}

/** A database is known by its first row even to a command that names no CA. */
function isDatabase(bytes: Uint8Array): boolean {
  return /^(\xef\xbb\xbf)?[VRE]\t\d{12,14}Z\t[^\t\n]*\t[\dA-F]+\t/i.test(toLatin1(bytes.subarray(0, 256)));
}

/** A CA's copy of a certificate is known by its name, which is that certificate's serial. */
export function isArchived(path: string, bytes: Uint8Array): boolean {
  const item =
    /^[\dA-F]+\.pem$/.test(basename(path)) && sniff(bytes).items.find(({ kind }) => kind === 'certificate');
  return item
    ? attempt(() => `${numberToHex(readCertificate(item.der).serial)}.pem`) === basename(path)
    : false;
}

function lost(path: string, what: string): Refusal {
  return new Refusal(`${quote(path)} ${what}, which would be lost. Choose another output file.`);
}

/** Refuses an output that would replace one of `protectedFiles`, under whatever name. */
export async function requireHarmless(
  outputs: readonly Change[],
  protectedFiles: readonly ProtectedFile[],
  files: WritableFiles,
): Promise<void> {
  const replacing = outputs.flatMap(({ before, ...output }) => (before ? [{ ...output, before }] : []));
  if (replacing.length === 0) return;
  const identities = await inBatches(protectedFiles, ({ path }) => files.identity(path));
  for (const { path, before, after } of replacing) {
    const identity = await files.identity(path);
    const harmed = protectedFiles.find(
      ({ allows }, place) => identities[place] === identity && !allows?.(concat(after), before),
    );
    if (harmed) throw lost(path, harmed.what);
    if (isDatabase(before)) throw lost(path, "is a CA's database");
    // With no parts, what will be written is not known yet.
    if (after.length > 0 && isArchived(path, before) && !holds(concat(after), 'certificate'))
      throw lost(path, "is a CA's copy of a certificate that it issued");
  }
}
