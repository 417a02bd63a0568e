import { useEffect, useRef, useState } from 'preact/hooks';
import type { Heading } from '../../core/inspect/model';
import { FileText } from './controls';
import { StatusIcon } from './heading';
import { select } from './host';

const FILTER_FROM = 10;

/** The objects of a bundle, one of which is shown beside it. */
export function ObjectList({ headings, selected }: { headings: readonly Heading[]; selected: number }) {
  const [filter, setFilter] = useState('');
  const current = useRef<HTMLLIElement>(null);
  useEffect(() => {
    current.current?.scrollIntoView({ block: 'nearest' });
  }, [selected]);

  const rows = headings
    .map((heading, index) => ({ ...heading, index }))
    .filter(({ title, status }) =>
      `${title} ${status?.label ?? ''}`.toLowerCase().includes(filter.toLowerCase()),
    );
  const noun = headings.every(({ kind }) => kind === 'certificate') ? 'certificates' : 'objects';

  const [first] = rows;
  const shown = rows.some(({ index }) => index === selected);
  useEffect(() => {
    if (first && !shown) select(first.index);
  }, [first?.index, shown]);

  function move(event: KeyboardEvent): void {
    const place = rows.findIndex(({ index }) => index === selected);
    const targets: Record<string, number> = {
      ArrowDown: place + 1,
      ArrowUp: place - 1,
      Home: 0,
      End: rows.length - 1,
    };
    const row = rows[targets[event.key] ?? -1];
    if (!row) return;
    event.preventDefault();
    select(row.index);
  }

  return (
    <nav>
      <h2>
        {filter && `${String(rows.length)} of `}
        {headings.length} {noun}
      </h2>
      {headings.length >= FILTER_FROM && (
        <input
          type="search"
          placeholder="Filter"
          aria-label="Filter"
          onKeyDown={event => {
            if (event.key.startsWith('Arrow')) move(event);
          }}
          onInput={({ currentTarget }) => {
            setFilter(currentTarget.value);
          }}
        />
      )}
      <ul
        role="listbox"
        aria-label={`The ${noun} in this file`}
        tabIndex={0}
        aria-activedescendant={`object-${String(selected)}`}
        onKeyDown={move}
      >
        {rows.map(({ title, description, status, index }) => (
          <li
            key={index}
            id={`object-${String(index)}`}
            role="option"
            aria-selected={index === selected}
            ref={index === selected ? current : null}
            onClick={() => {
              select(index);
            }}
          >
            <StatusIcon status={status} />
            <div>
              <FileText text={title} />
              <small>
                {status && status.level !== 'good' ? `${status.label}: ${status.detail}` : description}
              </small>
            </div>
          </li>
        ))}
      </ul>
    </nav>
  );
}
