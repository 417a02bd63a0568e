import { useEffect, useState } from 'preact/hooks';
import { FileText, WholeRow } from './controls';
import { ask, copy } from './host';
import { usePages, VirtualList } from './virtual-list';

const ROW_HEIGHT = 24;
const MOST_ROWS_IN_VIEW = 14;

/** A CRL's entries. */
export function RevokedView({ revision, index, find }: { revision: number; index: number; find: string }) {
  const rows = usePages(
    (start, length) => ask('revoked', index, find, start, length),
    [revision, index, find],
  );
  const [active, setActive] = useState(-1);
  useEffect(() => {
    setActive(find ? 0 : -1);
  }, [find]);
  const { total } = rows;
  const chosen = active >= 0 && active < (total ?? 0) ? rows.at(active) : undefined;
  const copySerial = ({ key, ctrlKey, metaKey }: KeyboardEvent) => {
    const row = key === 'c' && (ctrlKey || metaKey) && active >= 0 && rows.at(active);
    if (row) copy(row.serial);
    return Boolean(row);
  };
  return (
    <section class="revoked" aria-label="Revoked certificates">
      <h2 aria-live="polite">
        {total === undefined
          ? 'Looking…'
          : `${total.toLocaleString('en-US')} revoked ${total === 1 ? 'certificate' : 'certificates'}${find ? ' found' : ''}`}
      </h2>
      <div class="columns note" aria-hidden="true">
        <span>Serial number</span>
        <span>Revoked</span>
        <span>Reason</span>
      </div>
      <div
        class="frame"
        style={{ height: `${String(Math.min(total ?? 1, MOST_ROWS_IN_VIEW) * ROW_HEIGHT + 2)}px` }}
      >
        <VirtualList
          id="entries"
          role="grid"
          label="Serial number, date and reason"
          total={total ?? 0}
          rowHeight={ROW_HEIGHT}
          active={active}
          onMove={setActive}
          onKey={copySerial}
        >
          {(place, common) => {
            const row = rows.at(place);
            const reason = [row?.reason, row?.more].filter(Boolean).join('; ');
            return (
              <div
                {...common}
                key={place}
                role="row"
                aria-rowindex={place + 1}
                class="columns"
                onClick={() => {
                  setActive(place);
                }}
              >
                <span role="gridcell" class="code" title={row?.serial}>
                  {row?.serial}
                </span>
                <span role="gridcell">{row?.date}</span>
                <span role="gridcell" title={reason}>
                  <FileText text={reason} />
                </span>
              </div>
            );
          }}
        </VirtualList>
      </div>
      {chosen && <WholeRow cells={[chosen.serial, chosen.date, chosen.reason, chosen.more]} />}
    </section>
  );
}
