import type { ComponentChildren } from 'preact';
import type { Heading, Status } from '../../core/inspect/model';
import { useAnnouncement } from './announce';
import { FileText, Icon } from './controls';
import { iconOf } from './status-icon';

export function StatusIcon({ status }: { status: Status }) {
  return (
    <span class={status.unconfirmed ? 'note' : status.level}>
      <Icon name={iconOf(status)} />
    </span>
  );
}

export function StatusLine({ status }: { status: Status }) {
  return (
    <p class="status">
      <StatusIcon status={status} />
      <strong>{status.label}</strong>
      <FileText text={status.detail} />
    </p>
  );
}

export function Header({
  heading,
  children,
}: {
  heading: Omit<Heading, 'kind'>;
  children?: ComponentChildren;
}) {
  const { title, description, status } = heading;
  useAnnouncement(status ? `${title}: ${status.label}, ${status.detail}` : '');
  return (
    <header>
      <div class="identity">
        <p class="note">{description}</p>
        <h1>
          <FileText text={title} />
        </h1>
        {status && <StatusLine status={status} />}
      </div>
      <div class="actions">{children}</div>
    </header>
  );
}
