// Finds the rows and the certificates that a task for several is about.
import { numberToHex } from '../../base/bytes';
import { groupBy } from '../../base/group';
import { inBatches } from '../../base/pace';
import { basename, join } from '../../base/paths';
import { asRefusal, Refusal } from '../../base/problem';
import { count, listOf, quote } from '../../base/wording';
import { Database } from '../../ca/database';
import { readArchived } from '../../ca/evidence';
import { rowFor } from '../../ca/look-up';
import { notRenewed } from '../../ca/renewed';
import type { Row } from '../../ca/row';
import { MAX_DATABASE_BYTES } from '../../ca/transaction';
import { isSameCertificate } from '../../checks/path/links';
import { standardOids } from '../../der/oids';
import { DAY, parseAnyTime } from '../../der/time';
import { namesOfRow } from '../../inspect/database-table';
import { ownerOf } from '../../inspect/objects/certificate';
import type { Listing } from '../../workspace/catalog';
import { referenceTo } from '../../workspace/reference';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { findSigner, namesAsIssuer } from '../../x509/issuers';
import type { Selected } from '../engine/context';
import type { Form } from '../engine/form';
import { fileOf, type KnownAuthority, withEarlierKeys } from './authorities';

const MOST_AT_ONCE = 5000;

/** A certificate with its row. Either may be missing. */
export interface Member {
  readonly title: string;
  readonly serial: string;
  readonly end: Date | undefined;
  readonly known?: KnownAuthority | undefined;
  readonly row?: Row | undefined;
  readonly certificate?: Certificate;
  /** A file from which commands take the certificate. */
  readonly path?: string;
  /** The CA has a copy of its own. */
  readonly isArchived?: boolean;
  /** Why no task can take it, as a clause. */
  readonly fault?: string;
}

export type Found = Member & Required<Pick<Member, 'certificate' | 'path'>>;

export const isFound = (member: Member): member is Found => member.certificate !== undefined;

export const NO_COPY = 'neither the CA nor the workspace has a copy of it';

export function requireFew(total: number, noun = 'certificate'): void {
  if (total > MOST_AT_ONCE)
    throw new Refusal(
      `One plan takes at most ${count(MOST_AT_ONCE, noun)}, and these are more. Do it in parts.`,
    );
}

const archivePath = (known: KnownAuthority, serial: string) =>
  join(fileOf(known, 'new_certs_dir') ?? known.directory, `${serial}.pem`);

const endOf = ({ expires }: Row) => Number(parseAnyTime(expires));

export class Members {
  private readonly databases = new Map<string | undefined, Promise<Database>>();
  private bySerial: Map<string | undefined, Listing[]> | undefined;

  constructor(private readonly form: Form) {}

  /** One for each database. */
  async authorities(): Promise<KnownAuthority[]> {
    const found = (await this.form.context.authorities()).filter(({ filesPresent }) => filesPresent > 1);
    return [...groupBy(found, known => known.databaseId).values()].flatMap(([first]) => first ?? []);
  }

  /** The CA that has all of these serials. CAs count from the same numbers, so there may be several. */
  async keeperOf(serials: readonly string[]): Promise<KnownAuthority | undefined> {
    const keepers: KnownAuthority[] = [];
    for (const known of await this.authorities()) {
      const database = await this.databaseOf(known).catch(asRefusal);
      if (database instanceof Database && serials.every(serial => database.withSerial(serial)))
        keepers.push(known);
    }
    return keepers.length === 1 ? keepers[0] : undefined;
  }

  async withSerials(known: KnownAuthority, serials: readonly string[]): Promise<Member[]> {
    const database = await this.databaseOf(known);
    const unknown = serials.filter(serial => !database.withSerial(serial));
    if (unknown.length > 0)
      throw new Refusal(
        `${quote(known.title)} has no serial ${listOf(unknown.slice(0, 10), 'or')}. Check the serial and the CA.`,
      );
    const rows = serials.flatMap(serial => database.withSerial(serial) ?? []);
    return inBatches(rows, row => this.ofRow(known, row));
  }

  /** Soonest first, less those that have been renewed already. */
  async expiring(
    known: KnownAuthority,
    { days, withExpired }: { days: number; withExpired: boolean },
  ): Promise<Member[]> {
    const now = Number(this.form.context.machine.now());
    const database = await this.databaseOf(known);
    const isLive = ({ status }: Row) => status.startsWith('V') || (withExpired && status.startsWith('E'));
    const isDue = (row: Row) => endOf(row) < now + days * DAY && (withExpired || endOf(row) >= now);
    const subjects = new Set<string>();
    for (const row of database.rows()) if (isLive(row) && isDue(row)) subjects.add(row.subject);
    const rows: Row[] = [];
    for (const row of subjects.size > 0 ? database.rows() : [])
      if (isLive(row) && subjects.has(row.subject)) rows.push(row);
    const members = await inBatches(
      rows.map(row => ({ row, end: endOf(row) })).sort((a, b) => a.end - b.end),
      ({ row }) => this.ofRow(known, row),
    );
    const kept = notRenewed(members);
    return members.filter(member => kept.has(member) && member.row && isDue(member.row));
  }

  /** Each once, however many of its files were selected. */
  async selected(): Promise<Member[]> {
    requireFew(this.form.context.selected?.length ?? 0);
    const authorities = await this.authorities();
    const members = await inBatches(this.form.context.selected ?? [], one =>
      this.ofSelected(one, authorities),
    );
    const idOf = ({ known, serial, title, end }: Member) => JSON.stringify([known?.id, serial, title, end]);
    return [...new Map(members.map(member => [idOf(member), member])).values()];
  }

  /** Notes whether the CA has a copy of its own. */
  async withCopy(known: KnownAuthority, found: Found): Promise<Found> {
    const copy = await readArchived(archivePath(known, found.serial), this.form.context.machine);
    return { ...found, known, isArchived: copy !== undefined && isSameCertificate(copy, found.certificate) };
  }

  private databaseOf(known: KnownAuthority): Promise<Database> {
    const read = async () => {
      const path = fileOf(known, 'database') ?? known.origin;
      const bytes =
        (await this.form.context.machine.files.read(path, MAX_DATABASE_BYTES)) ?? new Uint8Array();
      return Database.read(path, bytes, {
        uniqueSubject: false,
        oids: standardOids(),
        progress: () => undefined,
      });
    };
    const database = this.databases.get(known.databaseId) ?? read();
    this.databases.set(known.databaseId, database);
    return database;
  }

  private async ofSelected(selected: Selected, authorities: readonly KnownAuthority[]): Promise<Member> {
    if ('serial' in selected) {
      const { database, serial } = selected;
      const identity = await this.form.context.machine.files.identity(database);
      const known = authorities.find(({ databaseId }) => databaseId === identity);
      const row = known && (await this.databaseOf(known)).withSerial(serial);
      const fault = known
        ? 'its row is no longer in the database'
        : "its CA's config is not in this workspace";
      return row ? this.ofRow(known, row) : { title: serial, serial, end: undefined, fault };
    }
    const found = await this.inFile(selected.file, selected.index);
    if (!found)
      return {
        title: this.form.short(selected.file),
        serial: '',
        end: undefined,
        fault: 'it holds no certificate that can be read',
      };
    const { certificate } = found;
    for (const known of authorities) {
      const isNamesake = known.certificate && namesAsIssuer(certificate, known.certificate);
      const row = isNamesake && rowFor(await this.databaseOf(known), certificate);
      if (!row) continue;
      const kept = await this.ofRow(known, row);
      if (kept.isArchived && kept.certificate && isSameCertificate(kept.certificate, certificate))
        return kept;
      if (!kept.isArchived && (await findSigner(certificate, withEarlierKeys(known)))?.verdict === 'valid')
        return { ...found, known, row };
    }
    return found;
  }

  private async inFile(file: string, index: number | undefined): Promise<Found | undefined> {
    const { copies } = this.form;
    const entries = await copies.entriesOf(await copies.bytesOf(file), file);
    const entry =
      index === undefined ? entries.find(({ heading }) => heading.kind === 'certificate') : entries[index];
    if (entry?.heading.kind !== 'certificate' || entry.state) return undefined;
    const path = await copies.pathOf(await referenceTo(entry, [], { file, name: basename(file) }));
    return described(readCertificate(entry.der), path);
  }

  private async ofRow(known: KnownAuthority, row: Row): Promise<Member> {
    const { machine, listings } = this.form.context;
    const database = await this.databaseOf(known);
    const serial = row.serial.toUpperCase();
    const isOwn = (certificate: Certificate) => rowFor(database, certificate)?.serial === row.serial;
    const path = archivePath(known, serial);
    const copy = await readArchived(path, machine);
    if (copy && isOwn(copy)) return { ...described(copy, path), known, row, isArchived: true };
    this.bySerial ??= groupBy(await listings(['certificate']), listing => listing.serial);
    for (const { file, index } of this.bySerial.get(serial) ?? []) {
      const found = await this.inFile(file, index);
      if (
        found &&
        isOwn(found.certificate) &&
        (await findSigner(found.certificate, withEarlierKeys(known)))?.verdict === 'valid'
      )
        return { ...found, known, row };
    }
    return { title: namesOfRow(row.subject).title, serial, end: parseAnyTime(row.expires), known, row };
  }
}

export function described(certificate: Certificate, path: string): Found {
  const serial = numberToHex(certificate.serial);
  return { title: ownerOf(certificate), serial, end: certificate.notAfter.date, certificate, path };
}
