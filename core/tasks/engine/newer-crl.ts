import { concat, toHex } from '../../base/bytes';
import { MEGABYTE } from '../../base/host';
import { isSamePath } from '../../base/paths';
import { attempt, Refusal } from '../../base/problem';
import { isHold, revocationField } from '../../ca/revocation';
import { sniff } from '../../containers/formats';
import { encodingOf } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import { type Crl, entriesOf, readCrl } from '../../x509/crl';
import { crlNumber } from '../../x509/extensions/crl-numbers';
import { findSigner } from '../../x509/issuers';
import { fileOf, withEarlierKeys } from '../parts/authorities';
import type { Form } from './form';
import type { Staged } from './staging';

/** A form plans again at every key, so a longer CRL is asked about unread. */
const LONGEST_COMPARED = 2 * MEGABYTE;

function onlyCrl(bytes: Uint8Array) {
  const { items, format } = sniff(bytes);
  const [item] = items;
  return items.length === 1 && item?.kind === 'crl' ? { format, crl: readCrl(item.der) } : undefined;
}

/** What tells a delta or a partial CRL from the full one. */
const scopeOf = ({ extensions }: Crl) =>
  extensions.flatMap(({ oid, element }) => (oid === crlNumber.oid ? [] : toHex(encodingOf(element)))).join();

/** The older CRL, if the newer has its form and every revocation in it. A hold may have been released. */
function outdated(before: Uint8Array, after: Uint8Array): Crl | undefined {
  const older = onlyCrl(before);
  const newer = older && onlyCrl(after);
  if (!older || newer?.format !== older.format || scopeOf(older.crl) !== scopeOf(newer.crl)) return undefined;
  const serials = new Set(Array.from(entriesOf(newer.crl), ({ serial }) => serial));
  for (const entry of entriesOf(older.crl))
    if (!serials.has(entry.serial) && !isHold(revocationField(entry, new Date(0)), standardOids()))
      return undefined;
  return older.crl;
}

/** Whether a CA only brings its own CRL in that file up to date, so that nothing is lost. */
export async function isNewerCrl(
  path: string,
  { changes, lockedPath }: Staged,
  form: Form,
): Promise<boolean> {
  const { before, after = [] } = changes.find(change => change.path === path) ?? {};
  if (lockedPath === undefined || !before || before.length > LONGEST_COMPARED) return false;
  const older = attempt(() => outdated(before, concat(after)));
  if (!older || older instanceof Refusal) return false;
  const signing = (await form.context.authorities()).flatMap(withEarlierKeys).filter(known => {
    const database = fileOf(known, 'database');
    return database !== undefined && isSamePath(database, lockedPath);
  });
  return (await findSigner(older, signing))?.verdict === 'valid';
}
