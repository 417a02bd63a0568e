// The cells of the overview's table, and what is shown of the row that is selected.
import type { ExpirySummary, IssuerRow, Mark } from '../../core/workspace/expiry-table';
import type { ExpiringRow, Link } from '../protocol';
import { FileText, Icon } from './controls';
import { StatusIcon, StatusLine } from './heading';
import { PlaceLink } from './trust-view';

export type Ticks = ExpirySummary['ticks'];

const percent = (share: number) => `${(share * 100).toFixed(2)}%`;

/** With `hasBar`, the time that is left, or has passed, is drawn too. */
function TimeLine({ marks, ticks, hasBar }: { marks: readonly Mark[]; ticks: Ticks; hasBar?: boolean }) {
  const today = ticks[0]?.at ?? 0;
  return (
    <span class="time-line" aria-hidden="true">
      {ticks.map(({ at }) => (
        <span class={at === today ? 'tick today' : 'tick'} style={{ left: percent(at) }} />
      ))}
      {marks.map(({ at, period }) => (
        <>
          {hasBar && (
            <span
              class={`bar ${period}`}
              style={{ left: percent(Math.min(at, today)), width: percent(Math.abs(at - today)) }}
            />
          )}
          <span class={`dot ${period}`} style={{ left: percent(at) }} />
        </>
      ))}
    </span>
  );
}

const more = (total: number, shown: number) =>
  total > shown && <span class="note"> +{(total - shown).toLocaleString('en-US')}</span>;

export function Links({ links, total }: { links: readonly Link[]; total: number }) {
  return (
    <>
      {links.map(link => (
        <PlaceLink {...link} />
      ))}
      {more(total, links.length)}
    </>
  );
}

export function IssuerCells({ row, ticks, isFolded }: { row: IssuerRow; ticks: Ticks; isFolded: boolean }) {
  return (
    <>
      <span role="gridcell" class="name" title={row.issuer}>
        <Icon name={isFolded ? 'chevron-right' : 'chevron-down'} />
        <strong>
          <FileText text={row.issuer} />
        </strong>
        <span class="badge">{row.total.toLocaleString('en-US')}</span>
      </span>
      <TimeLine marks={row.marks} ticks={ticks} />
    </>
  );
}

export function CertificateCells({ row, ticks }: { row: ExpiringRow; ticks: Ticks }) {
  const { title, issuer, status, date, when, mark, places, uses, totalPlaces, totalUses } = row;
  const [use] = uses;
  // The other columns tell of the dates.
  const isTelling = status && status.level !== 'good' && !['In date', 'Expired'].includes(status.label);
  return (
    <>
      <span
        role="gridcell"
        class="name"
        title={status ? `${title}\n${status.label}: ${status.detail}` : title}
      >
        {status ? <StatusIcon status={status} /> : <Icon name="circle-large-outline" />}
        <span>
          <FileText text={title} />
          {isTelling && <span class="note"> · {status.label}</span>}
        </span>
      </span>
      <span role="gridcell" class="issuer" title={issuer}>
        <FileText text={issuer} />
      </span>
      <span role="gridcell">
        {date} <span class="note">{when}</span>
      </span>
      <TimeLine marks={[mark]} ticks={ticks} hasBar />
      <span
        role="gridcell"
        class="use"
        title={uses.map(({ program, text }) => `${program}: ${text}`).join('\n')}
      >
        {use?.program}
        {more(totalUses, 1)}{' '}
        {use && (
          <span class="note">
            <FileText text={use.names || use.text} />
          </span>
        )}
      </span>
      <span role="gridcell" class="file" title={places.map(({ text }) => text).join('\n')}>
        <FileText text={places[0]?.text ?? ''} />
        {more(totalPlaces, 1)}
      </span>
    </>
  );
}

export function Particulars({
  row: { title, issuer, status, places, uses, totalPlaces, totalUses },
}: {
  row: ExpiringRow;
}) {
  return (
    <section class="particulars" aria-label="The selected certificate">
      <h2>
        <FileText text={title} />
      </h2>
      {status && <StatusLine status={status} />}
      <dl>
        <dt>Issuer</dt>
        <dd>
          <FileText text={issuer} />
        </dd>
        <dt>Files</dt>
        <dd>
          <Links links={places} total={totalPlaces} />
        </dd>
        <dt>Used by</dt>
        <dd>
          {uses.length === 0 && 'No server config of this workspace names it.'}
          {uses.map(({ program, names, ...link }) => (
            <p>
              {program}, in <PlaceLink {...link} />
              {names && <FileText text={`, for ${names}`} />}
            </p>
          ))}
          {more(totalUses, uses.length)}
        </dd>
      </dl>
    </section>
  );
}
