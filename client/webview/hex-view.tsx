import type { TreeRow } from '../../core/inspect/model';
import { ask } from './host';
import type { ViewProps } from './view-props';
import { usePages, VirtualList } from './virtual-list';

interface Props extends ViewProps {
  readonly size: number;
  readonly marked: TreeRow | undefined;
  /** The byte that the keyboard is on. */
  readonly cursor: number;
  readonly onPick: (offset: number) => void;
}

export function HexView({ revision, index, reveal, size, marked, cursor, onPick }: Props) {
  const rows = usePages(
    (start, length) => ask('bytes', index, reveal, start, length),
    [revision, index, reveal],
  );
  const pick = (offset: number) => {
    onPick(Math.max(0, Math.min(size - 1, offset)));
  };
  const step = ({ key }: KeyboardEvent) => {
    const distance = key === 'ArrowRight' ? 1 : key === 'ArrowLeft' ? -1 : 0;
    if (distance) pick(cursor + distance);
    return distance !== 0;
  };
  const classOf = (offset: number) =>
    (marked && marked.start <= offset && offset < marked.end
      ? offset < marked.contentStart
        ? 'header'
        : 'content'
      : '') + (offset === cursor ? ' cursor' : '');
  const width = Math.max(4, size.toString(16).length);
  return (
    <VirtualList
      id="hex"
      role="grid"
      label="Bytes"
      total={Math.ceil(size / 16)}
      rowHeight={20}
      active={cursor >> 4}
      activeCell={`byte-${String(cursor)}`}
      onMove={row => {
        pick(row * 16 + (cursor % 16));
      }}
      onKey={step}
    >
      {(place, common) => {
        const bytes = rows.at(place) ?? [];
        return (
          <div {...common} key={place} role="row" aria-rowindex={place + 1}>
            <span role="rowheader" class="note">
              {(place * 16).toString(16).toUpperCase().padStart(width, '0')}
            </span>
            {bytes.map((byte, column) => (
              <span
                id={`byte-${String(place * 16 + column)}`}
                role="gridcell"
                class={classOf(place * 16 + column)}
                onClick={() => {
                  pick(place * 16 + column);
                }}
              >
                {byte < 0 ? '••' : byte.toString(16).toUpperCase().padStart(2, '0')}
              </span>
            ))}
            <span
              class="note letters"
              aria-hidden="true"
              style={{ paddingLeft: `${String((16 - bytes.length) * 2.8)}ch` }}
            >
              {bytes.map(byte => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·')).join('')}
            </span>
          </div>
        );
      }}
    </VirtualList>
  );
}
