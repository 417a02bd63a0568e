import { Browser } from '../../core/inspect/browser';
import { inspectEntry } from '../../core/inspect/entry';
import { openFile, problemsOf } from '../../core/inspect/file';

const now = new Date('2030-01-01T00:00:00Z');

/** A file's objects and problems, and the browser that a viewer would ask. */
export async function open(bytes, ...passphrases) {
  const file = await openFile(Buffer.from(bytes), { now, passphrases });
  const objects = await Promise.all(file.entries.map(entry => inspectEntry(entry)));
  return {
    objects,
    kinds: objects.map(({ kind }) => kind),
    problems: problemsOf(file),
    browser: new Browser(file, now),
  };
}

export const inspectAll = async bytes => (await open(bytes)).objects;

/** All that a viewer's page can get of a file. */
export async function everythingShown({ browser }, reveal = false) {
  const shown = [browser.overview(), browser.headings('', 0, 100)];
  for (const index of browser.file.entries.keys()) {
    const tree = browser.tree(index, reveal, '', '');
    const hex = browser
      .bytes(index, reveal, 0, 500)
      .rows.flat()
      .map(byte => byte.toString(16).padStart(2, '0'))
      .join('');
    shown.push(
      await browser.object(index, reveal),
      tree,
      hex,
      browser.text(index, reveal),
      browser.revoked(index, '', 0, 100),
    );
  }
  return shown;
}

/** The summary by label, and the other fields by their path: "General/Serial number". */
export function fieldsOf({ summary, sections }) {
  const flatten = (fields, path) =>
    fields.flatMap(({ label, value, children = [] }) => [
      [path + label, value],
      ...flatten(children, `${path}${label}/`),
    ]);
  return Object.fromEntries([...flatten(sections, ''), ...flatten(summary, '')]);
}
