import type { LookUpRow, LookUps } from '../protocol';
import { Button, FileText, Section } from './controls';
import { StatusLine } from './heading';
import { inBrowser, send } from './host';

const VERBS = { issuer: 'Fetch Issuer', crl: 'Fetch CRL', ocsp: 'Ask OCSP Responder' };

function Row({
  id,
  kind,
  address,
  obstacle,
  isBusy,
  status,
  canSave,
  isOff,
}: LookUpRow & { isOff: boolean }) {
  return (
    <li>
      <div class="look-up">
        <Button disabled={isOff || isBusy || obstacle !== undefined} onClick={() => send('lookUp', id)}>
          {VERBS[kind]}
        </Button>
        <span class="code">
          <FileText text={address} />
        </span>
      </div>
      {obstacle && <p class="note">{obstacle}</p>}
      <div class="look-up" aria-live="polite">
        {isBusy && (
          <>
            <span class="note">Waiting for the answer…</span>
            <button type="button" class="link" onClick={() => send('cancelLookUp', id)}>
              Cancel
            </button>
          </>
        )}
        {status && <StatusLine status={status} />}
        {canSave && (
          <>
            <button type="button" class="link" onClick={() => send('saveLookUp', id)}>
              Save…
            </button>
            <button type="button" class="link" onClick={() => send('openLookUp', id)}>
              Show
            </button>
          </>
        )}
      </div>
    </li>
  );
}

const whyOff = inBrowser
  ? 'A browser does not let an extension fetch these. Use desktop VS Code to check them.'
  : 'Nothing is fetched in Restricted Mode. Trust the workspace to use these.';

/** It is folded unless an issuer is missing or something has been asked. */
export function LookUpsView({ rows, isOff }: LookUps) {
  if (rows.length === 0) return null;
  const isOpen = rows.some(({ kind, isBusy, status }) => kind === 'issuer' || isBusy || status);
  return (
    <Section title="Check online" closed={!isOpen}>
      <div class="indented">
        <p class="note">
          {isOff
            ? whyOff
            : 'The certificate names these addresses. Nothing is sent until you press a button.'}
        </p>
        <ul class="look-ups">
          {rows.map(row => (
            <Row key={row.id} {...row} isOff={isOff} />
          ))}
        </ul>
      </div>
    </Section>
  );
}
