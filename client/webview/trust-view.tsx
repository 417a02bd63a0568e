import type { Finding } from '../../core/checks/lint';
import type { Link, Surroundings } from '../protocol';
import { FileText, Icon, Section } from './controls';
import { StatusIcon, StatusLine } from './heading';
import { send } from './host';

export function PlaceLink({ text, place }: Link) {
  return (
    <button type="button" class="link" onClick={() => send('goToPlace', place)}>
      <FileText text={text} />
    </button>
  );
}

export function TrustView({ verdict, chain, related, notes }: Surroundings) {
  if (!verdict && related.length === 0) return null;
  return (
    <Section title={verdict ? 'Trust' : 'Related files'}>
      <div class="indented">
        {verdict && <StatusLine status={verdict} />}
        <ol class="trust" aria-label="Chain">
          {chain.map(({ title, status, origin, links }) => (
            <li>
              <StatusIcon status={status} />
              <div>
                <strong>
                  <FileText text={title} />
                </strong>
                {origin && <span class="badge">{origin}</span>}
                {links.map(link => (
                  <PlaceLink {...link} />
                ))}
                <p class="note">
                  {status.label}. <FileText text={status.detail} />
                </p>
              </div>
            </li>
          ))}
        </ol>
        {related.map(({ label, ...link }) => (
          <p>
            <span class="note">{label}</span>
            <PlaceLink {...link} />
          </p>
        ))}
        {notes.map(note => (
          <p class="note">
            <FileText text={note} />
          </p>
        ))}
      </div>
    </Section>
  );
}

export function UsedByView({ usedBy, moreUses }: Surroundings) {
  if (usedBy.length === 0) return null;
  return (
    <Section title="Used by">
      <div class="indented">
        {usedBy.map(({ label, status, ...link }) => (
          <p class="used-by">
            <PlaceLink {...link} />
            <span class="note">
              <FileText text={label} />
            </span>
            {status && (
              <span class="trouble">
                <StatusIcon status={status} /> {status.label}
              </span>
            )}
          </p>
        ))}
        {moreUses > 0 && <p class="note">And {moreUses} more.</p>}
      </div>
    </Section>
  );
}

export function Findings({ findings }: { findings: readonly Finding[] }) {
  if (findings.length === 0) return null;
  return (
    <Section title="Findings">
      <ul class="findings indented">
        {findings.map(({ severity, code, message }) => (
          <li class={severity}>
            <Icon name={severity} label={severity} />
            <p>
              <FileText text={message} /> <span class="note code">{code}</span>
            </p>
          </li>
        ))}
      </ul>
    </Section>
  );
}
