import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { DatabaseTableRow, State } from '../../core/inspect/database-table';
import type { DatabasePage } from '../protocol';
import { useAnnouncement } from './announce';
import { Banner, Button, FileText, Icon, WholeRow } from './controls';
import { Header } from './heading';
import { ask, inBrowser, send } from './host';
import { type Keys, useSeveral } from './row-selection';
import { SortButton, Toolbar } from './toolbar';
import { usePages, VirtualList } from './virtual-list';

const COLUMNS = {
  state: 'Status',
  subject: 'Subject',
  serial: 'Serial',
  expires: 'Expires (UTC)',
  revoked: 'Revoked',
} as const;
const LOOKS: Readonly<Record<State, readonly [label: string, icon: string, level: string]>> = {
  valid: ['Valid', 'pass', 'good'],
  expiring: ['Expiring', 'watch', 'warning'],
  expired: ['Expired', 'history', 'note'],
  revoked: ['Revoked', 'circle-slash', 'bad'],
  damaged: ['Damaged', 'error', 'bad'],
};

function Cells({ state, subject, serial, expires, revoked, line }: DatabaseTableRow) {
  const [label, icon, level] = LOOKS[state];
  return (
    <>
      <span role="gridcell" class={`status ${level}`} title={`Line ${String(line)}`}>
        <Icon name={icon} />
        {label}
      </span>
      <span role="gridcell" title={subject}>
        <FileText text={subject} />
      </span>
      <span role="gridcell" class="code serial" title={serial}>
        {serial}
      </span>
      <span role="gridcell">{expires}</span>
      <span role="gridcell" class="revoked" title={revoked}>
        {revoked}
      </span>
    </>
  );
}

type RowAction = 'openRow' | 'renewRow' | 'revokeRow' | 'exportRow';

interface ActionsProps {
  readonly chosen: DatabaseTableRow | undefined;
  /** How many rows are selected with Ctrl or Shift. The plan then says which of them it cannot take. */
  readonly several: number;
  readonly hasExpiring: boolean;
  readonly act: (action: RowAction) => () => void;
}

function Actions({ chosen, several, hasExpiring, act }: ActionsProps) {
  const isNone = several === 0 && !chosen?.serial;
  const isRevoked = several === 0 && chosen?.state === 'revoked';
  const amount = several > 1 ? ` ${several.toLocaleString('en-US')}` : '';
  return (
    <>
      <Button icon="open-preview" disabled={isNone || several > 1} onClick={act('openRow')}>
        Open
      </Button>
      {!inBrowser && (
        <>
          <Button icon="refresh" disabled={isNone || isRevoked} onClick={act('renewRow')}>
            {`Renew${amount}…`}
          </Button>
          <Button
            icon="circle-slash"
            disabled={isNone || (isRevoked && !chosen.isOnHold)}
            onClick={act('revokeRow')}
          >
            {`Revoke${amount}…`}
          </Button>
          <Button icon="export" disabled={isNone} onClick={act('exportRow')}>
            {`Export${amount}…`}
          </Button>
        </>
      )}
      {hasExpiring && !inBrowser && (
        <Button icon="watch" onClick={() => send('renewExpiring')}>
          Renew All Expiring…
        </Button>
      )}
      <Button icon="file-code" onClick={() => send('openAsText')}>
        Open as Text
      </Button>
    </>
  );
}

/** The rows, and the one that is selected. That stays the same certificate when the file or the order changes. */
function useRows(revision: number, find: string, state: string, order: string) {
  const rows = usePages(
    (start, length) => ask('rows', find, state, order, start, length),
    [revision, find, state, order],
  );
  const listing = JSON.stringify([revision, find, state, order]);
  const [selection, select] = useState({ listing, place: -1 });
  const active = selection.listing === listing ? selection.place : -1;
  const chosen = active < 0 ? undefined : rows.at(active);
  const last = useRef({ chosen, find, total: 0 }).current;
  last.chosen = chosen ?? last.chosen;
  // The list keeps its length while it is fetched again, and so does not scroll back to its top.
  last.total = rows.total ?? last.total;
  useLayoutEffect(() => {
    let isCurrent = true;
    if (find !== last.find) {
      Object.assign(last, { find, chosen: undefined });
      select({ listing, place: find ? 0 : -1 });
    } else if (last.chosen)
      void ask('placeOfRow', find, state, order, last.chosen.serial, last.chosen.line).then(
        place => isCurrent && select({ listing, place }),
      );
    return () => {
      isCurrent = false;
    };
  }, [listing]);
  return {
    rows,
    total: last.total,
    active,
    chosen,
    setActive: (place: number) => select({ listing, place }),
  };
}

type GridProps = ReturnType<typeof useRows> & { several: ReturnType<typeof useSeveral>; open: () => void };

function Grid({ rows, total, active, chosen, setActive, several, open }: GridProps) {
  const move = (place: number, keys: Keys) => {
    several.move({ place: active, serial: chosen?.serial }, { place, serial: rows.at(place)?.serial }, keys);
    setActive(place);
  };
  return (
    <VirtualList
      id="rows"
      role="grid"
      label="Certificates: status, subject, serial, expiry and revocation"
      total={total}
      rowHeight={24}
      active={active}
      selectsMany
      onMove={(place, event) => {
        if (!event.shiftKey && (event.ctrlKey || event.metaKey)) {
          several.keep(chosen?.serial);
          setActive(place);
        } else move(place, event);
      }}
      onKey={event => {
        const isAll = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === 'a';
        if (isAll) {
          // VS Code would select the page's text.
          event.stopPropagation();
          several.selectAll(total);
        }
        if (event.key === 'Escape') several.clear();
        if (event.key === 'Enter') open();
        if (event.key === ' ' && chosen) move(active, { shiftKey: false, ctrlKey: true, metaKey: false });
        return isAll || event.key === 'Enter' || event.key === ' ';
      }}
    >
      {(place, common) => {
        const row = rows.at(place);
        return (
          <div
            {...common}
            {...(several.serials.size > 0 && { 'aria-selected': several.serials.has(row?.serial ?? '') })}
            key={place}
            role="row"
            aria-rowindex={place + 1}
            aria-busy={!row}
            class="columns"
            onClick={event => move(place, event)}
            onDblClick={open}
          >
            {row && <Cells {...row} />}
          </div>
        );
      }}
    </VirtualList>
  );
}

export function DatabaseView({ name, revision, counts, failure }: DatabasePage) {
  const [typed, setTyped] = useState('');
  const [find, setFind] = useState('');
  const [state, setState] = useState('');
  const [order, setOrder] = useState('');
  // Each search reads every row, so one is not started for each key.
  useEffect(() => {
    const timer = setTimeout(setFind, 150, typed.trim());
    return () => clearTimeout(timer);
  }, [typed]);
  const listed = useRows(revision, find, state, order);
  const { rows, chosen } = listed;
  const several = useSeveral(find, state, order);
  useAnnouncement(several.serials.size > 1 ? `${several.serials.size.toLocaleString('en-US')} selected` : '');
  const act = (action: RowAction) => () => {
    const serials = several.serials.size > 0 ? [...several.serials] : [chosen?.serial ?? ''];
    if (serials[0] && (action !== 'openRow' || serials.length === 1)) send(action, serials.join(' '));
  };
  return (
    <div class="page">
      <main tabIndex={-1} class="database ca">
        <Header heading={{ title: name, description: "A CA's database" }}>
          <Actions
            chosen={chosen}
            several={several.serials.size}
            hasExpiring={Boolean(counts?.expiring)}
            act={act}
          />
        </Header>
        {failure !== undefined && <Banner severity="error">{failure}</Banner>}
        {Boolean(counts?.damaged) && (
          <Banner severity="error">
            OpenSSL refuses a database with damaged rows. Run "PKI: Check and Repair CA".
          </Banner>
        )}
        <div class="filters">
          <input
            type="search"
            aria-label="Find"
            placeholder="Find a name, serial or date"
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          />
          <select
            aria-label="Status"
            value={state}
            onChange={({ currentTarget }) => setState(currentTarget.value)}
          >
            <option value="">All</option>
            {Object.entries(counts ?? {}).map(([value, total]) => (
              <option
                value={value}
              >{`${LOOKS[value as State][0]} (${total.toLocaleString('en-US')})`}</option>
            ))}
          </select>
          <span class="note" role="status">
            {rows.total === undefined
              ? 'Looking…'
              : `${rows.total.toLocaleString('en-US')} ${rows.total === 1 ? 'row' : 'rows'}`}
          </span>
        </div>
        <Toolbar class="columns heads" label="Order">
          {Object.entries(COLUMNS).map(([column, label]) => (
            <SortButton {...{ column, label, order, setOrder }} />
          ))}
        </Toolbar>
        <Grid {...listed} several={several} open={act('openRow')} />
        {chosen && (
          <WholeRow
            cells={[
              chosen.subject,
              `serial ${chosen.serial}`,
              `expires ${chosen.expires}`,
              chosen.revoked && `revoked ${chosen.revoked}`,
            ]}
          />
        )}
      </main>
    </div>
  );
}
