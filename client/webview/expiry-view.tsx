import { useEffect, useRef, useState } from 'preact/hooks';
import type { IssuerRow } from '../../core/workspace/expiry-table';
import type { ExpiryPage, ExpiryRow } from '../protocol';
import { Banner, Icon } from './controls';
import { CertificateCells, IssuerCells, Links, Particulars, type Ticks } from './expiry-rows';
import { Header } from './heading';
import { ask, send } from './host';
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

interface HeadsProps {
  readonly order: string;
  readonly setOrder: (order: string) => void;
  readonly ticks: Ticks;
}

function Heads({ order, setOrder, ticks }: HeadsProps) {
  const head = (column: keyof typeof COLUMNS) => (
    <button
      type="button"
      class={column}
      aria-label={`Sort by ${COLUMNS[column]}`}
      onClick={() => setOrder(order === column ? `-${column}` : column)}
    >
      {COLUMNS[column]}
      {order.replace('-', '') === column && <Icon name={order === column ? 'arrow-up' : 'arrow-down'} />}
    </button>
  );
  return (
    <div class="columns heads">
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
    </div>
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
        </button>
      ))}
    </div>
  );
}

function Notes({ locked, totalLocked, isCutShort }: ExpiryPage) {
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
          The certificates in these encrypted files are not listed:{' '}
          <Links links={locked} total={totalLocked} />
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

  function open(row: ExpiryRow | undefined): void {
    if (isIssuer(row))
      setFolded(
        folded.includes(row.issuer) ? folded.filter(name => name !== row.issuer) : [...folded, row.issuer],
      );
    else if (row?.places[0]) send('goToPlace', row.places[0].place);
  }
  function onKey({ key }: KeyboardEvent): boolean {
    const isOwn =
      key === 'Enter' ||
      (isIssuer(chosen) && key === (folded.includes(chosen.issuer) ? 'ArrowRight' : 'ArrowLeft'));
    if (isOwn) open(chosen);
    return isOwn;
  }
  return (
    <>
      <Heads order={order} setOrder={setOrder} ticks={ticks} />
      {rows.total === 0 && <p class="note nothing">No certificate fits.</p>}
      <VirtualList
        key={listing}
        id="rows"
        role="grid"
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
      <main class={isGrouped ? 'database expiry grouped' : 'database expiry'}>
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
