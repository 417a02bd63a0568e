// What test/vscode/accessibility.test.ts requires of every screen.
import axe from 'axe-core';
import { expect } from 'vitest';

const THEMES = [
  ['Dark High Contrast', 'hc-black', 'vscode-high-contrast'],
  ['Light High Contrast', 'hc-light', 'vscode-high-contrast-light'],
  ['Dark Modern', 'vs-dark', 'vscode-dark'],
  ['Light Modern', 'vs', 'vscode-light'],
];

export const SMALL = { width: 820, height: 600 };

// The functions from here to `screensIn` run in the page.

const readTheme = body => ({
  classes: body.className,
  variables: body.parentElement.style.cssText,
});

/**
 * Contrast is slow to work out, so it is checked for one of each kind of element, such as one byte of a hundred. `known`
 * are the kinds of the screens before.
 */
async function runAxe(body, { themes, known }) {
  const { axe } = body.ownerDocument.defaultView;
  const kindOf = one =>
    one === body
      ? ''
      : `${kindOf(one.parentElement)} ${one.tagName}.${one.className}${one.role}${one.ariaSelected}${one.ariaPressed}${one.ariaDisabled}`;
  const hasText = one => one.checkVisibility() && [...one.childNodes].some(({ data }) => data?.trim());
  const texts = [...body.querySelectorAll('.page *')].filter(
    one => hasText(one) || one.matches('input, textarea, select'),
  );
  const samples = new Map(texts.reverse().map(one => [kindOf(one), one]));
  for (const kind of known) samples.delete(kind);
  const faults = [];
  async function run(title, context, options) {
    const { violations } = await axe.run(context, {
      resultTypes: ['violations'],
      selectors: false,
      ...options,
    });
    for (const { id, nodes } of violations)
      faults.push(...nodes.map(node => `${title}, ${id}: ${node.html.slice(0, 150)} ${node.failureSummary}`));
  }
  await run('axe', body.ownerDocument, { rules: { 'color-contrast': { enabled: false } } });
  for (const { name, classes, variables } of themes) {
    body.className = classes;
    body.parentElement.style.cssText = variables;
    if (samples.size > 0) await run(name, [...samples.values()], { runOnly: ['color-contrast'] });
  }
  return { faults, kinds: [...samples.keys()] };
}

/** What is wider than its box, unless an ellipsis says so, and what of a form's buttons is out of sight. */
function overflows(body) {
  const { getComputedStyle, innerWidth, innerHeight } = body.ownerDocument.defaultView;
  const isCut = element => {
    const { overflowX, textOverflow } = getComputedStyle(element);
    const isWider = element.scrollWidth > element.clientWidth + 1;
    return isWider && overflowX !== 'visible' && textOverflow !== 'ellipsis';
  };
  const isOutside = element => {
    const { right, bottom } = element.getBoundingClientRect();
    return right > innerWidth + 1 || bottom > innerHeight + 1;
  };
  // A text box scrolls with its cursor.
  const parts = [...body.querySelectorAll('.page, .page :not(input, textarea, select)')];
  return [
    ...parts.filter(isCut),
    ...[...body.querySelectorAll('.page > *, .buttons > *')].filter(isOutside),
  ].map(element => `overflow: ${element.outerHTML.slice(0, 150)}`);
}

/** Puts the keyboard on the first control, and notes of each whether it can be seen when Tab leaves it. */
function startWalk(body) {
  const document = body.ownerDocument;
  const { getComputedStyle } = document.defaultView;
  const findStops = () =>
    [...body.querySelectorAll('button, input, select, textarea, summary, [tabindex]')].filter(
      one => one.checkVisibility() && one.tabIndex >= 0,
    );
  const stops = findStops();
  const isSame = () => findStops().length === stops.length && stops.every(one => one.isConnected);
  const walk = { before: document.activeElement, left: new Set(stops), faults: [], isSame };
  const hasOutline = one => one && getComputedStyle(one).outlineStyle !== 'none';
  walk.note = ({ key, target }) => {
    if (key !== 'Tab' || !walk.left.delete(target)) return;
    const { left, top, width, height } = target.getBoundingClientRect();
    const isInSight = [2, height / 2, height - 2].some(down =>
      target.contains(document.elementFromPoint(left + width / 2, top + down)),
    );
    const isMarked =
      hasOutline(target) || hasOutline(document.getElementById(target.getAttribute('aria-activedescendant')));
    if (!isInSight || !isMarked || !target.checkVisibility({ opacityProperty: true }))
      walk.faults.push(`focus not seen: ${target.outerHTML.slice(0, 150)}`);
  };
  document.addEventListener('keydown', walk.note);
  body.walk = walk;
  stops[0].scrollIntoView({ block: 'nearest' });
  stops[0].focus();
  return stops.map(({ tagName }) => tagName);
}

const nextFrame = ({ ownerDocument: { defaultView } }) =>
  new Promise(resolve => defaultView.requestAnimationFrame(() => setTimeout(resolve)));

function endWalk(body) {
  const { before, left, faults, note, isSame } = body.walk;
  body.ownerDocument.removeEventListener('keydown', note);
  before.focus();
  for (const part of body.querySelectorAll('main')) part.scrollTo(0, 0);
  if (!isSame()) return undefined;
  return [...faults, ...[...left].map(one => `not reached: ${one.outerHTML.slice(0, 150)}`)];
}

/**
 * Needs a page of ours to be open. VS Code takes a second to change its theme, so each is chosen once, and what it gave
 * that page is then put on the others.
 */
export async function screensIn(code) {
  const { keyboard } = code.page;
  const focused = code.webview.locator(':focus');
  const themes = [];
  const known = [];
  for (const [name, workbenchClass, pageClass] of THEMES) {
    await code.useTheme(name, workbenchClass);
    await code.webview.locator(`body[data-vscode-theme-kind=${pageClass}]`).waitFor();
    themes.push({ name, ...(await code.webview.locator('body').evaluate(readTheme)) });
  }

  async function faultsByTab(body) {
    for (const tag of await body.evaluate(startWalk)) {
      // Chromium scrolls to such a box only when it next draws.
      if (tag === 'TEXTAREA') await body.evaluate(nextFrame);
      await keyboard.press('Tab');
    }
    const isTrapped = await body.evaluate(({ ownerDocument }) => ownerDocument.hasFocus());
    const faults = await body.evaluate(endWalk);
    // The index may answer late, and add links meanwhile.
    if (!faults) return faultsByTab(body);
    return [...faults, ...(isTrapped ? ['Tab does not leave the page'] : [])];
  }

  return {
    focused,
    /** What a screen reader was given to say in the last seconds. */
    announced: () => code.webview.getByRole('log').textContent(),
    /** Runs all the default rules of axe-core, that on contrast in each theme, and tabs through the page. */
    async check(name) {
      await focused.waitFor();
      const body = await code.webview.locator('body').elementHandle();
      if (await body.evaluate(({ ownerDocument }) => !ownerDocument.defaultView.axe))
        await (await body.ownerFrame()).evaluate(`${axe.source}; 0`);
      // The last theme stays on, so the screenshots take turns.
      themes.push(themes.shift());
      const { faults, kinds } = await body.evaluate(runAxe, { themes, known });
      known.push(...kinds);
      await code.screenshot(`small-${name}`);
      faults.push(...(await body.evaluate(overflows)), ...(await faultsByTab(body)));
      expect.soft(faults, name).toEqual([]);
    },
    async tabTo(control, key = 'Tab') {
      await control.waitFor();
      await focused.waitFor();
      for (let presses = 0; (await control.and(focused).count()) === 0; presses++) {
        if (presses === 100) throw new Error(`${key} does not reach ${control}.`);
        await keyboard.press(key);
      }
    },
  };
}
