import type { ClientReport } from '../../core/checks/clients/report';
import { FileText, Icon } from './controls';
import { iconOf } from './status-icon';

const MARKS = {
  accepts: ['good', 'pass', 'Accepts'],
  refuses: ['bad', 'error', 'Refuses'],
  unknown: ['warning', 'question', 'Not known'],
} as const;

/** Who will refuse a server's chain: one line, which unfolds. */
export function ClientsView({ report }: { report: ClientReport }) {
  const { level, summary, clients, reasons } = report;
  return (
    <details class="clients">
      <summary>
        <Icon name="chevron-right" />
        <h2>Clients</h2>
        <span class={level}>
          <Icon name={iconOf({ level })} />
        </span>
        <FileText text={summary} />
      </summary>
      <div class="indented">
        <ul class="findings">
          {reasons.map(reason => (
            <li class={reason.refusedBy.length > 0 ? 'error' : 'warning'}>
              <Icon name={reason.refusedBy.length > 0 ? 'error' : 'question'} />
              <div>
                <p>
                  <FileText text={`${reason.message} ${reason.fix}`} />{' '}
                  <span class="note code">{reason.code}</span>
                </p>
                <p class="note">{reason.outcome}</p>
              </div>
            </li>
          ))}
        </ul>
        <ul class="verdicts" aria-label="Each client">
          {clients.map(client => {
            const [colour, icon, word] = MARKS[client.verdict];
            return (
              <li>
                <span class={colour} role="img" aria-label={word} title={word}>
                  <Icon name={icon} />
                </span>
                <span>
                  {client.name} <span class="note">{client.version ?? 'from its documentation'}</span>
                </span>
              </li>
            );
          })}
        </ul>
        <p class="note">{report.note}</p>
      </div>
    </details>
  );
}
