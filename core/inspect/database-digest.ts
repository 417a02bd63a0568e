import type { Files } from '../base/host';
import { inBatches } from '../base/pace';
import { join } from '../base/paths';
import { asRefusal, attempt, Refusal } from '../base/problem';
import { Database } from '../ca/database';
import { readArchived } from '../ca/evidence';
import { rowFor } from '../ca/look-up';
import { notRenewed } from '../ca/renewed';
import { countUnpublished } from '../ca/unpublished';
import { standardOids } from '../der/oids';
import { readCrl } from '../x509/crl';
import { deltaCrlIndicator } from '../x509/extensions/crl-numbers';
import { DatabaseTable } from './database-table';
import { openFile } from './file';

export interface DigestQuery {
  readonly expiryDays: number;
  /** How many rows of each state. */
  readonly most: number;
  readonly serials: readonly string[];
  /** The folder in which the CA keeps its copies. */
  readonly archive: string;
  /** Where the CA's CRL is. */
  readonly crl?: { readonly file: string; readonly index: number } | undefined;
}

export type Digest = Awaited<ReturnType<typeof digestOf>>;

/** Undefined when the two cannot be compared. */
async function unpublishedIn(database: Database, bytes: Uint8Array | undefined, index: number, now: Date) {
  const entry = bytes && (await openFile(bytes, { now, passphrases: false })).entries[index];
  const crl = entry && attempt(() => readCrl(entry.der));
  if (crl instanceof Refusal || crl?.extensions.some(({ oid }) => oid === deltaCrlIndicator.oid))
    return undefined;
  const changes = await countUnpublished(database, crl, now).catch(asRefusal);
  return changes instanceof Refusal ? undefined : changes;
}

/** Each costs the reading of a file. */
const MOST_COMPARED = 20_000;

/** Counts as valid each expiring row whose certificate has been renewed. */
async function settleRenewed(
  table: DatabaseTable,
  database: Database,
  archive: string,
  files: Pick<Files, 'read'>,
): Promise<void> {
  const rows = table.namesakesOfExpiring();
  const live = await inBatches(rows.length > MOST_COMPARED ? [] : rows, async row => {
    const copy = await readArchived(join(archive, `${row.serial.toUpperCase()}.pem`), { files });
    return { row, certificate: copy && rowFor(database, copy)?.serial === row.serial ? copy : undefined };
  });
  const latest = notRenewed(live);
  for (const one of live) if (!latest.has(one)) table.countAsValid(one.row.index);
}

/** What the side bar shows of a database. Of each state it has the rows that end soonest, or else the latest. */
export async function digestOf(
  bytes: Uint8Array,
  crlBytes: Uint8Array | undefined,
  { expiryDays, most, serials, archive, crl }: DigestQuery,
  now: Date,
  files: Pick<Files, 'read'>,
) {
  const table = new DatabaseTable(bytes, now, expiryDays);
  const first = (state: string, order: string) => table.page('', state, order, 0, most);
  const damage = { total: 0, first: '' };
  const database = await Database.read('', bytes, {
    uniqueSubject: false,
    oids: standardOids(),
    progress: () => undefined,
    onDamage({ message }) {
      if (damage.total++ === 0) damage.first = message;
    },
  });
  await settleRenewed(table, database, archive, files);
  return {
    expiring: first('expiring', 'expires'),
    valid: first('valid', '-'),
    expired: first('expired', '-'),
    revoked: first('revoked', '-'),
    revokedSerials: table.revokedAmong(serials),
    /** The rows for which `ca` refuses the whole database, and what is wrong with the first. */
    damage,
    unpublished: await unpublishedIn(database, crlBytes, crl?.index ?? 0, now),
  };
}
