import { fromLatin1, indexOfBytes, numberToHex } from '../../base/bytes';
import { pathFrom, sep } from '../../base/paths';
import { encodeText } from '../../base/text';
import { wayOut } from '../../base/ways-out';
import { count, quote } from '../../base/wording';
import type { Authority } from '../../ca/authority';
import type { Database } from '../../ca/database';
import { counterPast } from '../../ca/evidence';
import { readFolder, savingFault } from '../../ca/folder';
import { serialOf } from '../../ca/row';
import { readCounter } from '../../ca/serial';
import { isSameKey } from '../../crypto/same-key';
import type { OidNames } from '../../der/oids';
import { formatTime } from '../../der/time';
import type { Certificate } from '../../x509/certificate';
import { checkAgainstSources, sourcesFor } from './check-sources';
import { Findings, REBUILD } from './findings';
import type { CaRun } from './options';

/** -check */
export async function checkFolder(run: CaRun, authority: Authority, oids: OidNames): Promise<void> {
  const { options, host } = run;
  const findings = new Findings();
  const folder = await findings.of(() =>
    readFolder(authority, oids, host, ({ message, locate, row }) => {
      findings.add(
        'error',
        row ? message : `${message} ${wayOut('orRebuild')}`,
        locate,
        message.slice(0, 20),
      );
    }),
  );
  const certificate = await findings.of(async () =>
    run.file(options.get('cert') ?? authority.require('certificate'), "The CA's certificate").certificate(),
  );
  if (certificate) await checkKey(run, authority, certificate, findings);
  const sources =
    certificate && (await findings.of(() => sourcesFor(run, authority, certificate, folder?.index, oids)));
  if (folder) {
    const { database, attributes } = folder;
    checkSaving(database, findings);
    const fault = attributes.before && savingFault(attributes.before, 'attributes');
    if (fault) findings.add('error', `${quote(attributes.path)} ${fault}. ${REBUILD}`);
    if (sources) checkAgainstSources(run, authority, database, sources, findings);
    if (!authority.get('rand_serial'))
      await checkCounter(run, authority, 'serial', serialsIn(database), findings);
  }
  await checkCounter(run, authority, 'crlnumber', sources?.crls.numbers ?? [], findings);
  if (!sources?.last) findings.add('note', `No CRL was found, so none was checked. ${wayOut('nameLastCrl')}`);

  const { error, warning } = findings.totals;
  run.concerns = error + warning;
  const verdict =
    error + warning > 0 ? `${count(error, 'error')} and ${count(warning, 'warning')}` : 'No problem';
  run.stdout.write(
    encodeText(
      [...findings.lines, `${verdict} in ${count(folder?.database.starts.length ?? 0, 'row')}.\n`].join('\n'),
    ),
  );
  run.ok = error === 0;
}

/** What an editor did to the file, and OpenSSL takes for part of a row without a word. */
function checkSaving(database: Database, findings: Findings): void {
  const { bytes, marks, starts } = database;
  for (const mark of marks) {
    const message = `The database has a byte-order mark (BOM), which OpenSSL takes for part of a row's status. It then refuses a revoked row, and lets a valid one's subject be issued again. ${REBUILD}`;
    findings.add('error', message, () => database.locate(mark));
  }
  const ending = indexOfBytes(bytes, fromLatin1('\r\n'));
  if (ending >= 0) {
    const message = `The database has CRLF line ends. Only on Windows does OpenSSL read those: elsewhere it cannot revoke such a row, and lets its subject be issued again. ${REBUILD}`;
    findings.add(sep === '/' ? 'error' : 'note', message, () =>
      database.locate(bytes.lastIndexOf(0x0a, ending) + 1),
    );
  }
  if (database.unterminated && starts.length > 0)
    findings.add('warning', "The database's last line has no line end, so OpenSSL would drop it. Add one.");
  const hasQuotes = indexOfBytes(bytes, fromLatin1('\t"')) >= 0;
  for (const start of starts) {
    if (!hasQuotes && bytes[start + 1] === 0x09 && 'VRE'.includes(String.fromCharCode(bytes[start] ?? 0)))
      continue;
    const { status, subject, locate } = database.row(start);
    if (!/^[VRES]$/.test(status))
      findings.add(
        'error',
        `This row's status, ${quote(status)}, is not V, R or E. ${REBUILD}`,
        locate,
        'status',
      );
    else if (subject.startsWith('"'))
      findings.add('error', `This row's subject is in quotes, as a spreadsheet saves it. ${REBUILD}`, locate);
  }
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
    async () => {
      const file = run.file(run.options.get('keyfile') ?? authority.require('private_key'), "The CA's key");
      return file.isOnToken ? file.publicKey() : (await file.signingKey()).publicKey;
    },
    'warning',
    'The key was not checked. ',
  );
  if (key && !isSameKey(key, certificate.publicKey)) {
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
    const fault = savingFault(bytes, 'counter');
    if (fault) findings.add('error', `The ${key} file ${fault}. ${REBUILD}`, () => written.location);
    const next = counterPast(used, counter);
    if (next > counter)
      throw written.refusal(
        `The ${key} file says ${numberToHex(counter)}, which is behind: ${numberToHex(next - 1n)} is already used. ${REBUILD}`,
      );
  });
}
