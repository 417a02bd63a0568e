import { openFile } from '../../core/inspect/file';

export function inspectAll(bytes) {
  return Promise.all(
    openFile(Buffer.from(bytes), new Date('2030-01-01T00:00:00Z')).entries.map(entry => entry.inspect()),
  );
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
