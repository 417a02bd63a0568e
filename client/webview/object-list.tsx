import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { ListRow } from '../../core/inspect/browser';
import type { Page } from '../../core/inspect/model';
import type { FilePage } from '../protocol';
import { FileText, Icon } from './controls';
import { StatusIcon } from './heading';
import { ask } from './host';
import { usePages, VirtualList } from './virtual-list';

const FILTER_FROM = 10;

function remarkOn({ status, link, description }: ListRow): string {
  if (status && status.level !== 'good') return `${status.label}: ${status.detail}`;
  return [
    link?.level !== 'good' && link?.label,
    status?.label,
    link?.level === 'good' ? link.label : !link && description,
  ]
    .filter(Boolean)
    .join(' · ');
}

/** The same rows, with the statuses that the workspace's index gives them. */
async function refinedRows(filter: string, start: number, length: number): Promise<Page<ListRow>> {
  const { total, rows } = await ask('headings', filter, start, length);
  const refinements = await ask('statuses', rows.map(({ index }) => index).join(' '));
  return { total, rows: rows.map((row, place) => ({ ...row, ...refinements[place] })) };
}

function RowIcon({ kind, status, link, locked }: ListRow) {
  const worst = link && link.level !== 'good' && (status?.level ?? 'good') === 'good' ? link : status;
  if (worst) return <StatusIcon status={worst} />;
  return (
    <Icon
      name={
        locked ? 'lock' : kind.endsWith('key') ? 'key' : /^(pkcs|jks|jceks)/.test(kind) ? 'package' : 'file'
      }
    />
  );
}

interface Props extends Pick<FilePage, 'revision' | 'total' | 'onlyCertificates'> {
  readonly children: ComponentChildren;
  readonly selected: number;
  /** Changes with the workspace's files. Undefined until the index has answered, which the first paint does not wait for. */
  readonly turn: number | undefined;
  readonly select: (index: number) => void;
}

/** The objects of a file, one of which is shown beside it. A chain's links are drawn. */
export function ObjectList({ revision, total, onlyCertificates, selected, turn, select, children }: Props) {
  const [filter, setFilter] = useState('');
  const [filteredPlace, setPlace] = useState(0);
  const rows = usePages((start, length) => ask('headings', filter, start, length), [revision, filter]);
  const refined = usePages<ListRow>(
    (start, length) =>
      turn === undefined ? Promise.resolve({ total: 0, rows: [] }) : refinedRows(filter, start, length),
    [revision, filter, turn],
  );
  const noun = onlyCertificates ? 'certificates' : 'objects';
  const active = filter ? filteredPlace : selected;

  function move(place: number): void {
    setPlace(place);
    void rows.fetch(place).then(row => {
      if (row) select(row.index);
    });
  }
  useEffect(() => {
    if (filter) move(0);
  }, [filter]);
  useEffect(() => {
    if (filter) void ask('placeOf', filter, selected).then(setPlace);
  }, [revision, selected]);

  return (
    <nav aria-label="Objects">
      <h2 aria-live="polite">
        {filter && `${(rows.total ?? 0).toLocaleString('en-US')} of `}
        {total.toLocaleString('en-US')} {noun}
      </h2>
      {children}
      {total >= FILTER_FROM && (
        <input
          type="search"
          placeholder="Name, serial or fingerprint"
          aria-label="Filter"
          onKeyDown={({ key }) => {
            if (key === 'Enter') document.querySelector<HTMLElement>('.objects')?.focus();
            const target = active + (key === 'ArrowDown' ? 1 : key === 'ArrowUp' ? -1 : NaN);
            if (target >= 0 && target < (rows.total ?? 0)) move(target);
          }}
          onInput={({ currentTarget }) => {
            setFilter(currentTarget.value);
          }}
        />
      )}
      <VirtualList
        id="objects"
        role="listbox"
        label={`The ${noun} in this file`}
        total={rows.total ?? total}
        rowHeight={44}
        active={active}
        onMove={move}
      >
        {(place, common) => {
          const row = refined.at(place) ?? rows.at(place);
          return (
            row && (
              <div
                {...common}
                key={place}
                role="option"
                aria-posinset={place + 1}
                aria-setsize={rows.total}
                class={!filter && row.link?.code === 'signed-by-next' ? 'linked' : ''}
                onClick={() => {
                  move(place);
                }}
              >
                <span class="mark" style={{ marginLeft: `${String(filter ? 0 : row.depth * 14)}px` }}>
                  <RowIcon {...row} />
                </span>
                <div>
                  <FileText text={row.title} />
                  <small>
                    {row.alias && (
                      <>
                        <bdi>{row.alias}</bdi> ·{' '}
                      </>
                    )}
                    {remarkOn(row)}
                  </small>
                </div>
              </div>
            )
          );
        }}
      </VirtualList>
    </nav>
  );
}
