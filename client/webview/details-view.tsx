import type { Field } from '../../core/base/field';
import type { ObjectView } from '../../core/inspect/browser';
import type { InspectedObject } from '../../core/inspect/model';
import type { Surroundings } from '../protocol';
import { ClientsView } from './clients-view';
import { Fields, Sections } from './fields';
import { LookUpsView } from './look-ups-view';
import { RevokedView } from './revoked-view';
import { Findings, TrustView, UsedByView } from './trust-view';
import type { ViewProps } from './view-props';

const plain = (text: string) => text.toLowerCase().replaceAll(':', '');

/** The fields that have `text` in them, with all that is under them and the fields above them. */
function matching(fields: readonly Field[], text: string): Field[] {
  return fields.flatMap(field => {
    if (plain(`${field.label} ${field.value ?? ''}`).includes(plain(text))) return [field];
    const children = matching(field.children ?? [], text);
    return children.length > 0 ? [{ ...field, children }] : [];
  });
}

function ValidityBar({ period, status }: InspectedObject) {
  if (!period) return null;
  const start = Date.parse(period.start);
  const end = Date.parse(period.end);
  const used = Math.round(
    100 * Math.max(0, Math.min(1, end > start ? (Date.now() - start) / (end - start) : 1)),
  );
  return (
    <div class="validity note">
      {period.start.slice(0, 10)}
      <div
        role="meter"
        aria-label="How much of its life has passed"
        aria-valuemin={0}
        aria-valuemax={100}
        aria-valuenow={used}
        title={`${String(used)}% of its life has passed`}
      >
        <div class={status?.level} style={{ width: `${String(used)}%` }} />
      </div>
      {period.end.slice(0, 10)}
    </div>
  );
}

export function DetailsView({
  object,
  hasRevoked,
  findings,
  surroundings,
  ...props
}: ViewProps & ObjectView & { surroundings: Surroundings | undefined }) {
  const { find } = props;
  const summary = matching(object.summary, find);
  const sections = matching(object.sections, find);
  return (
    <>
      {summary.length > 0 && (
        <section class="summary" aria-label="Summary">
          <Fields fields={summary} />
          <ValidityBar {...object} />
        </section>
      )}
      {surroundings && !find && <TrustView {...surroundings} />}
      {surroundings && !find && <UsedByView {...surroundings} />}
      {surroundings?.clients && !find && <ClientsView report={surroundings.clients} />}
      {surroundings?.lookUps && !find && <LookUpsView {...surroundings.lookUps} />}
      {hasRevoked && <RevokedView {...props} />}
      {!find && <Findings findings={findings} />}
      <Sections sections={sections} />
      {find && !hasRevoked && summary.length + sections.length === 0 && (
        <p class="note caption">No field has that text.</p>
      )}
    </>
  );
}
