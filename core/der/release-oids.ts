import { type Release, RELEASES, type Releases } from '../base/release';
import { OID_TABLE } from './oid-table';
import { LATER_OIDS, OidNames, standardOids } from './oids';
import { VARYING_OID_TABLE } from './varying-oid-table';

interface Row {
  readonly releases: Releases;
  /** As in the table of OIDs. */
  readonly text: string;
}

const TABLES: typeof VARYING_OID_TABLE = [...VARYING_OID_TABLE, [['3.5', '4.0'], LATER_OIDS]];

let rows: readonly Row[] | undefined;
let byName: Map<string, Releases> | undefined;
const tables = new Map<Release, OidNames>();

function varyingRows(): readonly Row[] {
  return (rows ??= TABLES.flatMap(([releases, table]) =>
    table
      .trim()
      .split('\n')
      .map(text => ({ releases, text })),
  ));
}

/** The names that one release knows. */
export function oidsIn(release: Release | undefined): OidNames {
  if (!release) return standardOids();
  const known = tables.get(release);
  if (known) return known;
  const varying = new Set(varyingRows().map(({ text }) => text));
  const own = [
    ...OID_TABLE.split('\n').filter(text => !varying.has(text)),
    ...varyingRows().flatMap(({ releases, text }) => (releases.includes(release) ? text : [])),
  ];
  const names = new OidNames(`${own.join('\n')}\n`, undefined, release);
  tables.set(release, names);
  return names;
}

/** The releases that know an OID's name or its numbers. Undefined when all of them do, or none. */
export function releasesKnowing(name: string): Releases | undefined {
  if (!byName) {
    byName = new Map();
    for (const { releases, text } of varyingRows()) {
      for (const word of text.split('|')) {
        const others = byName.get(word);
        byName.set(word, others ? RELEASES.filter(one => [...releases, ...others].includes(one)) : releases);
      }
    }
  }
  const releases = byName.get(name);
  return releases?.length === RELEASES.length ? undefined : releases;
}
