import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Severity } from '../../core/base/problem';
import { copy } from './host';

/** It has a `label` where no text beside it says the same. */
export function Icon({ name, label }: { name: string; label?: string }) {
  const meaning = label ? ({ role: 'img', 'aria-label': label } as const) : { 'aria-hidden': true };
  return <span class={`codicon codicon-${name}`} {...meaning} />;
}

/** Text from a file. The stand-ins for unseen characters are marked, so that they are not overlooked. */
export function FileText({ text }: { text: string }) {
  const parts = text.split(/(<U\+[0-9A-F]{4,6}>|<0x[0-9A-F]{2}>)/);
  return (
    <bdi>
      {parts.map((part, index) =>
        index % 2 ? <mark title="A character that cannot be seen">{part}</mark> : part,
      )}
    </bdi>
  );
}

/** A line of a printout. What does not fit goes on under its start, so that nothing scrolls sideways. */
export function Line({ text, isHit = false }: { text: string; isHit?: boolean }) {
  const classes = ['line', isHit && 'hit', /[\da-f:]{30}/i.test(text) && 'digits'];
  return (
    <span
      class={classes.filter(Boolean).join(' ')}
      style={{ '--indent': Math.min(24, text.search(/[^ ]|$/)) + 2 }}
    >
      <FileText text={text} />
    </span>
  );
}

interface ButtonProps {
  readonly icon?: string;
  readonly primary?: boolean;
  readonly disabled?: boolean;
  readonly onClick: () => void;
  /** Hears of a press while it is disabled. */
  readonly onRefuse?: () => void;
  readonly children: ComponentChildren;
}

/** One that is disabled can still have the focus, which would otherwise be lost while it waits for an answer. */
export function Button({ icon, primary, disabled, onClick, onRefuse, children }: ButtonProps) {
  return (
    <button
      type="button"
      class={primary ? 'button primary' : 'button'}
      aria-disabled={disabled}
      onClick={disabled ? onRefuse : onClick}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

export function CopyButton({ label, text }: { label: string; text: () => string }) {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    const timer = copied ? setTimeout(setCopied, 1500, false) : undefined;
    return () => {
      clearTimeout(timer);
    };
  }, [copied]);
  const press = () => {
    copy(text());
    setCopied(true);
  };
  return (
    <button type="button" class="copy" title={`Copy ${label}`} aria-label={`Copy ${label}`} onClick={press}>
      <Icon name={copied ? 'check' : 'copy'} />
    </button>
  );
}

export function Banner({ severity, children }: { severity: Severity; children: ComponentChildren }) {
  const kind = severity === 'hint' ? 'info' : severity;
  return (
    <div class={`banner ${kind}`} role={kind === 'error' ? 'alert' : 'note'}>
      <Icon name={kind} label={kind} />
      <div>{children}</div>
    </div>
  );
}

export function Section({
  title,
  closed,
  children,
}: {
  title: string;
  closed?: boolean;
  children: ComponentChildren;
}) {
  return (
    <details open={!closed}>
      <summary>
        <Icon name="chevron-right" />
        <h2>
          <FileText text={title} />
        </h2>
      </summary>
      {children}
    </details>
  );
}

/** A double click counts once unless it `repeats`, as the second would hit whatever came to be selected by the first. */
export function IconButton({
  icon,
  label,
  repeats,
  onClick,
}: {
  icon: string;
  label: string;
  repeats?: boolean;
  onClick: () => void;
}) {
  return (
    <button
      type="button"
      class="icon-button"
      title={label}
      aria-label={label}
      onClick={({ detail }) => (detail < 2 || repeats) && onClick()}
    >
      <Icon name={icon} />
    </button>
  );
}

/** The selected row of a table, whose cells may be cut short or hidden. A tooltip would need the mouse. */
export function WholeRow({ cells }: { cells: readonly (string | undefined)[] }) {
  return (
    <p class="note caption whole-row">
      <FileText text={cells.filter(Boolean).join(' · ')} />
    </p>
  );
}
