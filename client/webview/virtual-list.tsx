import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Page } from '../../core/inspect/model';

const PAGE = 100;
const MOST_PAGES_KEPT = 50;
/** Browsers cannot lay out much more, so a longer list scrolls by more than a pixel for each pixel. */
const TALLEST = 8_000_000;

interface Rows<Row> {
  /** Undefined until the first page has come. */
  readonly total: number | undefined;
  /** Undefined while it is being fetched. */
  readonly at: (place: number) => Row | undefined;
  readonly fetch: (place: number) => Promise<Row | undefined>;
}

/** Rows that are fetched by the page as they come into view. All are dropped when one of `inputs` changes. */
export function usePages<Row>(
  load: (start: number, length: number) => Promise<Page<Row>>,
  inputs: unknown[],
): Rows<Row> {
  const [, redraw] = useState({});
  const cache = useMemo(
    () => ({
      total: undefined as number | undefined,
      pages: new Map<number, { rows?: readonly Row[]; coming: Promise<void> }>(),
    }),
    inputs,
  );
  function pageOf(place: number) {
    const start = place - (place % PAGE);
    const known = cache.pages.get(start);
    if (known) return known;
    if (cache.pages.size > MOST_PAGES_KEPT) cache.pages.clear();
    const page: { rows?: readonly Row[]; coming: Promise<void> } = {
      // A page fails only when the file has changed, and then all are fetched again.
      coming: load(start, PAGE).then(
        ({ total, rows }) => {
          [cache.total, page.rows] = [total, rows];
          redraw({});
        },
        () => undefined,
      ),
    };
    cache.pages.set(start, page);
    return page;
  }
  if (cache.total === undefined) pageOf(0);
  return {
    total: cache.total,
    at: place => pageOf(place).rows?.[place % PAGE],
    async fetch(place) {
      const page = pageOf(place);
      await page.coming;
      return page.rows?.[place % PAGE];
    },
  };
}

interface Props {
  readonly id: string;
  readonly role: 'listbox' | 'tree' | 'grid' | 'treegrid';
  readonly label: string;
  readonly total: number;
  readonly rowHeight: number;
  /** The row that the keyboard is on, which is kept in view; -1 for none. */
  readonly active: number;
  /** The id of a cell in that row, if the keyboard moves by cells. */
  readonly activeCell?: string;
  readonly onMove: (place: number, event: KeyboardEvent) => void;
  readonly selectsMany?: boolean;
  /** Gives true for a key that it has dealt with. */
  readonly onKey?: (event: KeyboardEvent) => boolean;
  /** `common` goes on the row's element. */
  readonly children: (
    place: number,
    common: { id: string; style: Record<string, string>; 'aria-selected': boolean; 'data-active': boolean },
  ) => ComponentChildren;
}

/** Draws only the rows that are in view. */
export function VirtualList(props: Props) {
  const { id, role, label, total, rowHeight, active, onMove, onKey, children } = props;
  const box = useRef<HTMLDivElement>(null);
  const [{ top, height }, setView] = useState({ top: 0, height: 600 });
  const measure = () => {
    if (box.current) setView({ top: box.current.scrollTop, height: box.current.clientHeight });
  };
  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    if (box.current) observer.observe(box.current);
    return () => {
      observer.disconnect();
    };
  }, []);

  const tall = Math.min(total * rowHeight, TALLEST);
  const scale = tall > height ? (total * rowHeight - height) / (tall - height) : 1;
  const first = (Math.min(top, Math.max(0, tall - height)) * scale) / rowHeight;
  function showActive(): void {
    const fitting = (box.current?.clientHeight ?? height) / rowHeight;
    if (!box.current || active < 0 || (active >= first && active + 1 <= first + fitting)) return;
    const isNear = Math.abs(active - first) < 2 * fitting;
    const wanted =
      ((active < first && isNear ? active : active + 1 - fitting * (isNear ? 1 : 0.3)) * rowHeight) / scale;
    box.current.scrollTop = active < first ? Math.floor(wanted) : Math.ceil(wanted);
    measure();
  }
  useLayoutEffect(showActive, [active, height]);

  function move(event: KeyboardEvent): void {
    const page = Math.floor(height / rowHeight);
    const targets: Record<string, number> = {
      ArrowDown: active + 1,
      ArrowUp: active - 1,
      PageDown: active + page,
      PageUp: active - page,
      Home: 0,
      End: total - 1,
    };
    const wanted = total > 0 ? targets[event.key] : undefined;
    const target = wanted === undefined ? undefined : Math.max(0, Math.min(total - 1, wanted));
    const isHandled = onKey?.(event) === true;
    if (!isHandled && target === undefined) return;
    event.preventDefault();
    // The row may have been scrolled away with the mouse.
    if (isHandled || target === active) showActive();
    if (!isHandled && target !== undefined) onMove(target, event);
  }

  const from = Math.max(0, Math.floor(first) - 10);
  const places = Array.from(
    { length: Math.max(0, Math.min(total, Math.ceil(first + height / rowHeight) + 10) - from) },
    (_, row) => from + row,
  );
  // It stays in the page while it is scrolled away, so that a screen reader keeps its place.
  if (active >= 0 && active < total && !places.includes(active))
    places[active < from ? 'unshift' : 'push'](active);
  const offset = (first * rowHeight) / scale;
  return (
    <div
      ref={box}
      class={`virtual ${id}`}
      role={role}
      aria-label={label}
      aria-multiselectable={props.selectsMany}
      aria-rowcount={role.endsWith('grid') ? total : undefined}
      aria-activedescendant={
        places.includes(active) ? (props.activeCell ?? `${id}-${String(active)}`) : undefined
      }
      tabIndex={0}
      onScroll={measure}
      onKeyDown={move}
    >
      <div role="presentation" style={{ height: `${String(tall)}px` }}>
        {places.map(place =>
          children(place, {
            id: `${id}-${String(place)}`,
            style: {
              top: `${String(offset + (place - first) * rowHeight)}px`,
              height: `${String(rowHeight)}px`,
            },
            'aria-selected': place === active,
            'data-active': place === active,
          }),
        )}
      </div>
    </div>
  );
}
