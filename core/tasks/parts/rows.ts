import { numberToHex } from '../../base/bytes';
import { type Machine, MAX_OBJECT_FILE_BYTES, readIfFile } from '../../base/host';
import { basename, dirname, join } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { quote, visible } from '../../base/wording';
import { serialKey } from '../../ca/row';
import { openFile } from '../../inspect/file';
import { type ObjectReference, referenceTo } from '../../workspace/reference';
import { readCertificate } from '../../x509/certificate';
import { fileOf, type KnownAuthority } from './authorities';

const USUAL_ARCHIVES = ['newcerts', 'certs_by_serial', 'certs'];

/** The certificate of a database's row, from the CA's own copy of it. */
export async function referenceToRow(
  databasePath: string,
  serial: string,
  authorities: readonly KnownAuthority[],
  { files, now }: Machine,
): Promise<ObjectReference & { file: string }> {
  const database = await files.identity(databasePath);
  const known = authorities.find(({ databaseId }) => databaseId === database);
  const folders = [
    (known && fileOf(known, 'new_certs_dir')) ?? [],
    USUAL_ARCHIVES.map(name => join(dirname(databasePath), name)),
  ].flat();
  for (const folder of /^[\dA-F]+$/i.test(serial) ? folders : []) {
    const file = join(folder, `${serial.toUpperCase()}.pem`);
    const bytes = await readIfFile(files, file, MAX_OBJECT_FILE_BYTES);
    if (!bytes) continue;
    const { entries } = await openFile(bytes, { now: now(), passphrases: false });
    const entry = entries.find(
      ({ heading, der, state }) =>
        heading.kind === 'certificate' &&
        !state &&
        serialKey(numberToHex(readCertificate(der).serial)) === serialKey(serial),
    );
    if (!entry)
      throw new Refusal(
        `${quote(file)} does not hold the certificate of serial ${serial}. Restore that file, or open the certificate's own, and run the command on that.`,
      );
    return { ...(await referenceTo(entry, [], { file, name: basename(file), database })), file };
  }
  throw new Refusal(
    `The CA has no copy of serial ${visible(serial)}. Open the certificate's own file, and run the command on that.`,
  );
}
