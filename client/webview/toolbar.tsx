import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Icon } from './controls';
import { placeAfter } from './focus';

/** A row of buttons that is one stop for Tab. The arrows move within it. */
export function Toolbar(props: { class: string; label: string; children: ComponentChildren }) {
  const bar = useRef<HTMLDivElement>(null);
  const buttons = () => [...(bar.current?.querySelectorAll('button') ?? [])];
  const stop = useRef<EventTarget | null>(null);
  function markStop(): void {
    const shown = buttons().filter(button => button.checkVisibility());
    const chosen = shown.find(button => button === stop.current) ?? shown[0];
    for (const button of buttons()) button.tabIndex = button === chosen ? 0 : -1;
  }
  useLayoutEffect(markStop);
  // A narrow tab hides some columns, and their heads.
  useLayoutEffect(() => {
    window.addEventListener('resize', markStop);
    return () => window.removeEventListener('resize', markStop);
  }, []);
  return (
    <div
      ref={bar}
      class={props.class}
      role="toolbar"
      aria-label={props.label}
      onFocusIn={({ target }) => {
        stop.current = target;
        markStop();
      }}
      onKeyDown={event => {
        const shown = buttons().filter(button => button.checkVisibility());
        const from = shown.findIndex(button => button === event.target);
        const place = placeAfter(event, from, shown.length);
        if (place === undefined) return;
        event.preventDefault();
        shown[place]?.focus();
      }}
    >
      {props.children}
    </div>
  );
}

export interface Sorting {
  /** A column's name, after a minus if it descends. */
  readonly order: string;
  readonly setOrder: (order: string) => void;
}

export function SortButton({ column, label, order, setOrder }: Sorting & { column: string; label: string }) {
  const direction = { [column]: 'ascending', [`-${column}`]: 'descending' }[order];
  return (
    <button
      type="button"
      class={column}
      aria-label={direction ? `Sorted by ${label}, ${direction}` : `Sort by ${label}`}
      onClick={() => setOrder(order === column ? `-${column}` : column)}
    >
      {label}
      {direction && <Icon name={order === column ? 'arrow-up' : 'arrow-down'} />}
    </button>
  );
}
