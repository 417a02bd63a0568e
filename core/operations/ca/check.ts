import { numberToHex } from '../../base/bytes';
import { describeLocation, type Location } from '../../base/location';
import { inBatches, pacer } from '../../base/pace';
import { pathFrom } from '../../base/paths';
import { asRefusal, Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import { count, quote, visible } from '../../base/wording';
import type { Authority } from '../../ca/authority';
import type { Database } from '../../ca/database';
import { archivedFiles, counterPast, type FoundCrl, lastCrl, readArchived } from '../../ca/evidence';
import { readFolder } from '../../ca/folder';
import { isHold, revocationField } from '../../ca/revocation';
import { serialKey, serialOf } from '../../ca/row';
import { readCounter } from '../../ca/serial';
import { isSameKey } from '../../crypto/private-key';
import type { OidNames } from '../../der/oids';
import { formatTime } from '../../der/time';
import type { Certificate } from '../../x509/certificate';
import { entriesOf } from '../../x509/crl';
import { crlNumber } from '../../x509/extensions/crl-numbers';
import { findValue } from '../../x509/extensions/type';
import { slashForm } from '../../x509/name';
import type { CaRun } from './options';

const MOST_OF_ONE_KIND = 20;
const REBUILD = '"pkiw ca -rebuild" mends that.';

type Level = 'error' | 'warning' | 'note';

class Findings {
  readonly lines: string[] = [];
  readonly totals = { error: 0, warning: 0, note: 0 };
  private readonly ofKind = new Map<string, number>();

  /** Past the first few of one `kind`, they are only counted. */
  add(level: Level, message: string, locate?: () => Location | undefined, kind = message): void {
    const seen = (this.ofKind.get(kind) ?? 0) + 1;
    this.ofKind.set(kind, seen);
    this.totals[level]++;
    if (seen === MOST_OF_ONE_KIND + 1) this.lines.push(`${level}: There are more like that.`);
    const location = seen <= MOST_OF_ONE_KIND && locate?.();
    if (seen <= MOST_OF_ONE_KIND)
      this.lines.push(`${location ? `${describeLocation(location)}: ` : ''}${level}: ${visible(message)}`);
  }

  /** What `step` refuses is a finding. */
  async of<T>(step: () => Promise<T>, level: Level = 'error', lead = ''): Promise<T | undefined> {
    const result = await step().catch(asRefusal);
    if (!(result instanceof Refusal)) return result;
    this.add(level, lead + result.message, () => result.location);
    return undefined;
  }
}

/** -check */
export async function checkFolder(run: CaRun, authority: Authority, oids: OidNames): Promise<void> {
  const { options, host } = run;
  const findings = new Findings();
  const folder = await findings.of(() =>
    readFolder(authority, oids, host, ({ message, locate }) => {
      findings.add('error', message, locate, message.slice(0, 20));
    }),
  );
  const certificate = await findings.of(async () =>
    run.file(options.get('cert') ?? authority.require('certificate'), "The CA's certificate").certificate(),
  );
  if (certificate) await checkKey(run, authority, certificate, findings);
  const last =
    certificate &&
    (await findings.of(() => lastCrl(authority, certificate, options.get('last_crl')?.text, host)));
  if (folder) {
    const { database } = folder;
    if (database.unterminated)
      findings.add('warning', "The database's last line has no line end, so OpenSSL would drop it. Add one.");
    await findings.of(() => checkArchive(run, authority, database, findings));
    if (!authority.get('rand_serial'))
      await checkCounter(run, authority, 'serial', serialsIn(database), findings);
    if (last) checkCrl(last, database, host.now(), findings);
  }
  const number = last && findValue(last.crl.extensions, crlNumber);
  await checkCounter(run, authority, 'crlnumber', number === undefined ? [] : [number], findings);
  if (!last)
    findings.add(
      'note',
      'No CRL was found, so none was checked. Name the last one with -last_crl, or with "crl" in the config.',
    );

  const { error, warning } = findings.totals;
  const verdict =
    error + warning > 0 ? `${count(error, 'error')} and ${count(warning, 'warning')}` : 'No problem';
  run.stdout.write(
    encodeText(
      [...findings.lines, `${verdict} in ${count(folder?.database.starts.length ?? 0, 'row')}.\n`].join('\n'),
    ),
  );
  run.ok = error === 0;
}

function* serialsIn(database: Database): Iterable<bigint> {
  for (const row of database.rows()) yield serialOf(row);
}

async function checkKey(
  run: CaRun,
  authority: Authority,
  certificate: Certificate,
  findings: Findings,
): Promise<void> {
  if (Number(certificate.notAfter.date) < Number(run.host.now()))
    findings.add('error', `The CA's certificate expired on ${formatTime(certificate.notAfter)}. Renew it.`);
  // A key that is kept offline, or whose passphrase is not given, is no fault of the folder.
  const key = await findings.of(
    async () =>
      run.file(run.options.get('keyfile') ?? authority.require('private_key'), "The CA's key").privateKey(),
    'warning',
    'The key was not checked. ',
  );
  if (key && !isSameKey(key.publicKey, certificate.publicKey)) {
    findings.add(
      'error',
      "The key does not belong to the CA's certificate. Name the key that the certificate was made for.",
      () => authority.get('private_key')?.location,
    );
  }
}

async function checkCounter(
  { host }: CaRun,
  authority: Authority,
  key: 'serial' | 'crlnumber',
  used: Iterable<bigint>,
  findings: Findings,
): Promise<void> {
  const written = authority.get(key);
  if (!written) return;
  await findings.of(async () => {
    const path = pathFrom(host.directory, written.text);
    const bytes = await host.files.read(path, 65536);
    if (!bytes) throw written.refusal(`The ${key} file, ${quote(written.text)}, does not exist. ${REBUILD}`);
    const counter = readCounter(path, bytes);
    const next = counterPast(used, counter);
    if (next > counter)
      throw written.refusal(
        `The ${key} file says ${numberToHex(counter)}, which is behind: ${numberToHex(next - 1n)} is already used. ${REBUILD}`,
      );
  });
}

async function checkArchive(
  { options, host }: CaRun,
  authority: Authority,
  database: Database,
  findings: Findings,
): Promise<void> {
  const written = options.get('outdir') ?? authority.get('new_certs_dir');
  if (!written) return;
  const copies = await archivedFiles(pathFrom(host.directory, written.text), host);
  if (!copies)
    throw written.refusal(
      `The folder for new certificates, ${quote(written.text)}, does not exist. Create it.`,
    );
  for (const { serial, locate } of database.rows()) {
    if (!copies.has(serialKey(serial)))
      findings.add(
        'warning',
        `The file of serial ${serial} is missing from ${quote(written.text)}. Restore it if you have a copy.`,
        locate,
        'missing',
      );
  }
  const pace = pacer(host, 'Reading the certificates');
  let done = 0;
  await inBatches([...copies], async ([serial, path]) => {
    const [row, certificate] = [database.withSerial(serial), await readArchived(path, host)];
    if (!certificate)
      findings.add(
        'warning',
        `${quote(path)} holds no certificate that can be read. Restore it if you have a copy.`,
        undefined,
        'unreadable',
      );
    else if (!row)
      findings.add(
        'error',
        `${quote(path)} is not listed in the database. ${REBUILD}`,
        undefined,
        'unlisted',
      );
    else if (
      certificate.serial !== serialOf(row) ||
      (slashForm(certificate.subject, database.options.oids) || row.serial) !== row.subject.replace(/\r$/, '')
    ) {
      findings.add(
        'error',
        `${quote(path)} is not the certificate that the row of serial ${row.serial} describes. ${REBUILD}`,
        row.locate,
        'other',
      );
    }
    await pace(++done, copies.size);
  });
}

function checkCrl({ path, crl }: FoundCrl, database: Database, now: Date, findings: Findings): void {
  if (crl.nextUpdate && Number(crl.nextUpdate.date) < Number(now)) {
    findings.add(
      'error',
      `The CRL ${quote(path)} is overdue: the next was due on ${formatTime(crl.nextUpdate)}. Issue one with -gencrl.`,
    );
  }
  let published = 0;
  for (const entry of entriesOf(crl)) {
    const serial = numberToHex(entry.serial);
    const row = database.withSerial(serial);
    if (row?.status.startsWith('R')) published++;
    else if (row && isHold(revocationField(entry, now), database.options.oids))
      findings.add(
        'warning',
        `Serial ${serial} is still on hold in the CRL. Issue one with -gencrl.`,
        row.locate,
        'held',
      );
    else
      findings.add(
        'error',
        `The CRL has serial ${serial} as revoked, but the database does not, so the next CRL would un-revoke it. ${REBUILD}`,
        row?.locate,
        'unrevoked',
      );
  }
  let unpublished = -published;
  for (const { status } of database.rows()) if (status.startsWith('R')) unpublished++;
  if (unpublished > 0)
    findings.add(
      'warning',
      `The CRL ${quote(path)} lacks ${count(unpublished, 'revocation')} of the database. Issue one with -gencrl.`,
    );
}
