import { useEffect, useRef, useState } from 'preact/hooks';
import type { IssuerRow } from '../../core/workspace/expiry-table';
import type { ExpiryPage, ExpiryRow } from '../protocol';
import { useAnnouncement } from './announce';
import { Banner, Icon } from './controls';
import { CertificateCells, IssuerCells, Links, Particulars, type Ticks } from './expiry-rows';
import { Header } from './heading';
import { ask, send } from './host';
import { SortButton, type Sorting, Toolbar } from './toolbar';
import { usePages, VirtualList } from './virtual-list';

const COLUMNS = {
  title: 'Certificate',
  issuer: 'Issuer',
  end: 'Expires (UTC)',
  use: 'Used by',
  file: 'File',
} as const;

const amount = (total: number, noun: string) =>
  `${total.toLocaleString('en-US')} ${noun}${total === 1 ? '' : 's'}`;

function Heads({ ticks, ...sorting }: Sorting & { ticks: Ticks }) {
  const head = (column: keyof typeof COLUMNS) => (
    <SortButton column={column} label={COLUMNS[column]} {...sorting} />
  );
  return (
    <Toolbar class="columns heads" label="Order">
      {head('title')}
      {head('issuer')}
      {head('end')}
      <span class="axis" aria-hidden="true">
        {ticks.map(({ at, label }) => (
          <span style={{ left: `${String(at * 100)}%` }}>{label}</span>
        ))}
      </span>
      {head('use')}
      {head('file')}
    </Toolbar>
  );
}

function Periods({
  periods,
  chosen,
  choose,
}: Pick<ExpiryPage, 'periods'> & { chosen: string; choose: (period: string) => void }) {
  return (
    <div class="periods" role="group" aria-label="Show only">
      {periods.map(({ period, label, total }) => (
        <button
          type="button"
          class={total > 0 ? period : ''}
          aria-pressed={chosen === period}
          onClick={() => choose(chosen === period ? '' : period)}
        >
          <strong>{total.toLocaleString('en-US')}</strong> {label}
          {chosen === period && <Icon name="check" />}
        </button>
      ))}
    </div>
  );
}

function Notes({ locked, totalLocked, isCutShort }: ExpiryPage) {
  // Many names would leave no room for the table.
  const [isUnfolded, setUnfolded] = useState(false);
  return (
    <>
      {isCutShort && (
        <Banner severity="warning">
          The workspace has more files than are indexed, so some certificates may be missing. Leave some out
          with search.exclude.
        </Banner>
      )}
      {totalLocked > 0 && (
        <Banner severity="info">
          The certificates in {amount(totalLocked, 'encrypted file')} are not listed.{' '}
          {totalLocked > 2 && (
            <button
              type="button"
              class="link"
              aria-expanded={isUnfolded}
              onClick={() => setUnfolded(!isUnfolded)}
            >
              {isUnfolded ? 'Hide' : 'Show'}
            </button>
          )}
          {(isUnfolded || totalLocked <= 2) && <Links links={locked} total={totalLocked} />}
        </Banner>
      )}
    </>
  );
}

const isIssuer = (row: ExpiryRow | undefined): row is IssuerRow => row !== undefined && 'marks' in row;

interface TableProps extends Pick<ExpiryPage, 'revision' | 'ticks'> {
  readonly find: string;
  readonly period: string;
  readonly isGrouped: boolean;
}

function Table({ revision, ticks, find, period, isGrouped }: TableProps) {
  const [order, setOrder] = useState('end');
  const [folded, setFolded] = useState<readonly string[]>([]);
  const rows = usePages(
    (start, length) => ask('expiryRows', find, period, order, isGrouped, folded.join('\n'), start, length),
    [revision, find, period, order, isGrouped, folded],
  );
  const listing = JSON.stringify([find, period, order, isGrouped]);
  const [selection, select] = useState({ listing, place: -1 });
  const active = selection.listing === listing ? selection.place : -1;
  const chosen = active < 0 ? undefined : rows.at(active);
  // The list keeps its length while it is fetched again, and so does not scroll back to its top.
  const total = useRef(0);
  total.current = rows.total ?? total.current;

  useAnnouncement(rows.total === undefined || !(find || period) ? '' : amount(rows.total, 'row'));

  function open(row: ExpiryRow | undefined): void {
    if (isIssuer(row))
      setFolded(
        folded.includes(row.issuer) ? folded.filter(name => name !== row.issuer) : [...folded, row.issuer],
      );
    else if (row?.places[0]) send('goToPlace', row.places[0].place);
  }
  async function goToIssuer(): Promise<void> {
    let place = active;
    while (place > 0 && !isIssuer(await rows.fetch(place))) place--;
    select({ listing, place });
  }
  function onKey({ key }: KeyboardEvent): boolean {
    const isFolded = isIssuer(chosen) && folded.includes(chosen.issuer);
    if (key === 'Enter' || (isIssuer(chosen) && [' ', isFolded ? 'ArrowRight' : 'ArrowLeft'].includes(key)))
      open(chosen);
    else if (key === 'ArrowRight' && isIssuer(chosen)) select({ listing, place: active + 1 });
    else if (key === 'ArrowLeft' && isGrouped && !isIssuer(chosen)) void goToIssuer();
    else return false;
    return true;
  }
  return (
    <>
      <Heads order={order} setOrder={setOrder} ticks={ticks} />
      {rows.total === 0 && <p class="note nothing">No certificate fits.</p>}
      <VirtualList
        key={listing}
        id="rows"
        role={isGrouped ? 'treegrid' : 'grid'}
        label="Certificates"
        total={total.current}
        rowHeight={26}
        active={active}
        onMove={place => select({ listing, place })}
        onKey={onKey}
      >
        {(place, common) => {
          const row = rows.at(place);
          return (
            <div
              {...common}
              key={place}
              role="row"
              aria-rowindex={place + 1}
              aria-busy={!row}
              aria-level={isGrouped ? (isIssuer(row) ? 1 : 2) : undefined}
              aria-expanded={isIssuer(row) ? !folded.includes(row.issuer) : undefined}
              class={isIssuer(row) ? 'columns group' : 'columns'}
              onClick={() => {
                select({ listing, place });
                if (isIssuer(row)) open(row);
              }}
              onDblClick={() => isIssuer(row) || open(row)}
            >
              {isIssuer(row) ? (
                <IssuerCells row={row} ticks={ticks} isFolded={folded.includes(row.issuer)} />
              ) : (
                row && <CertificateCells row={row} ticks={ticks} />
              )}
            </div>
          );
        }}
      </VirtualList>
      {chosen && !isIssuer(chosen) && <Particulars row={chosen} />}
    </>
  );
}

export function ExpiryView(page: ExpiryPage) {
  const { total, issuers, periods, revision, ticks } = page;
  const [typed, setTyped] = useState('');
  const [find, setFind] = useState('');
  const [period, setPeriod] = useState('');
  const [isGrouped, setGrouped] = useState(true);
  // Each search reads every row, so one is not started for each key.
  useEffect(() => {
    const timer = setTimeout(setFind, 150, typed.trim());
    return () => clearTimeout(timer);
  }, [typed]);
  const description = `${amount(total, 'certificate')} from ${amount(issuers, 'issuer')}`;
  return (
    <div class="page">
      <main tabIndex={-1} class={isGrouped ? 'database expiry grouped' : 'database expiry'}>
        <Header heading={{ title: 'Certificate Overview', description }}>
          <Periods periods={periods} chosen={period} choose={setPeriod} />
        </Header>
        <Notes {...page} />
        {total === 0 ? (
          <p class="note">
            No certificate was found in this workspace's PKI files, YAML, JSON or OpenVPN profiles.
          </p>
        ) : (
          <>
            <div class="filters">
              <input
                type="search"
                aria-label="Find"
                placeholder="Find a name, issuer, server or file"
                onInput={({ currentTarget }) => setTyped(currentTarget.value)}
              />
              <label>
                <input type="checkbox" checked={isGrouped} onChange={() => setGrouped(!isGrouped)} />
                Group by issuer
              </label>
            </div>
            <Table {...{ revision, ticks, find, period, isGrouped }} />
          </>
        )}
      </main>
    </div>
  );
}
