// Where the keyboard is when a page opens, and where it goes when its control is taken away.

const CONTROLS = 'button, input, select, textarea, summary, [tabindex]';

const controlsIn = (part: Element) =>
  [...part.querySelectorAll<HTMLElement>(CONTROLS)].filter(one => one.tabIndex >= 0 && one.checkVisibility());

/** In order of preference. `main` scrolls with the arrow keys. */
const STARTS = ['.inputs [aria-required=true]', '.inputs :is(input, select, textarea)', '.objects', 'main'];

function start(): HTMLElement | undefined {
  if (document.querySelector('[data-loading=true]')) return undefined;
  return STARTS.flatMap(selector => [...document.querySelectorAll<HTMLElement>(selector)]).find(one =>
    one.checkVisibility(),
  );
}

/**
 * The nearest part that is left takes the focus, unless it has a list or a field to give it to. No button does, as
 * the key that was meant for the old one would press it.
 */
function heirOf(parts: readonly HTMLElement[]): HTMLElement | undefined {
  const part = parts.find(one => one.isConnected && one.checkVisibility() && one.offsetHeight > 0);
  if (!part?.closest('main, nav, section')) return start();
  if (part.tagName === 'MAIN') return part;
  if (!part.hasAttribute('tabindex')) part.tabIndex = -1;
  return controlsIn(part).find(one => one.matches('.virtual, input')) ?? part;
}

/** A page that does not have the keyboard never takes it, so a picker or an editor beside it is left alone. */
export function keepFocus(): void {
  /** What last had the focus, and then its ancestors. */
  let parts: HTMLElement[] = [];
  document.addEventListener('focusin', event => {
    parts = event.composedPath().filter(one => one instanceof HTMLElement);
  });
  const mend = () => {
    if (!document.hasFocus() || document.activeElement !== document.body || parts[0]?.isConnected) return;
    heirOf(parts)?.focus({ preventScroll: parts.length > 0 });
  };
  new MutationObserver(mend).observe(document.body, { childList: true, subtree: true });
  // Later, so that a click which brings the focus has first put it where it wants.
  window.addEventListener('focus', () => setTimeout(mend));
}

/** The place that Left, Right, Home or End leads to, in a row of controls that wraps around. */
export function placeAfter({ key }: KeyboardEvent, place: number, total: number): number | undefined {
  return { ArrowRight: (place + 1) % total, ArrowLeft: (place + total - 1) % total, Home: 0, End: total - 1 }[
    key
  ];
}
