import type { Location, Source } from '../base/location';
import type { Edit, Fix } from '../base/problem';
import { type Config, DEFAULT_SECTION, type Setting } from '../conf/config';

// The edits that quick fixes are made of.

const endOfLine = ({ text }: Source) => (text.includes('\r\n') ? '\r\n' : '\n');

export function insertion(source: Source, offset: number, text: string): Edit {
  return { location: { source, start: offset, end: offset }, text: text.replaceAll('\n', endOfLine(source)) };
}

export function replacement(title: string, location: Location | undefined, text: string): Fix[] {
  return location ? [{ title, edits: [{ location, text }] }] : [];
}

export const removal = ({ source, line }: Setting): Edit => ({
  location: { source, start: line.start, end: line.end },
  text: '',
});

/** Where a setting's key and its whole value are written. */
export function placesOf({ source, line }: Setting): { key: Location; value: Location } {
  const { key, value } = line.statement.kind === 'setting' ? line.statement : { key: line, value: line };
  return {
    key: { source, start: key.start, end: key.end },
    value: { source, start: value.start, end: value.end },
  };
}

export function textAt({ source, start, end }: Location): string {
  return source.text.slice(start, end);
}

/** Sets a key: over its value if the section has it, and otherwise on a new line at the end of the section's keys. */
export function setKey(config: Config, sectionName: string, key: string, value: string): Edit {
  const section = config.sections.get(sectionName);
  const present = section?.settings.get(key);
  if (present) return { location: placesOf(present).value, text: value };
  const text = `${key} = ${value}\n`;
  if (sectionName === DEFAULT_SECTION || !section?.header)
    return atTop(config, sectionName === DEFAULT_SECTION ? text : `${sectionName}::${text}`);
  const { source, start } = section.header;
  const last = [...section.settings.values()]
    .filter(setting => setting.source === source && config.sectionOf.get(setting.line) === sectionName)
    .at(-1);
  const newline = source.text.indexOf('\n', last ? last.line.end - 1 : start);
  return newline < 0
    ? insertion(source, source.text.length, `\n${text}`)
    : insertion(source, newline + 1, text);
}

/** Before the first line that says anything, so that every line sees it. */
export function atTop({ main }: Config, text: string): Edit {
  const start = main.lines.find(({ statement }) => statement.kind !== 'blank')?.start ?? 0;
  return insertion(main.source, start === 0 && main.source.text.startsWith('\ufeff') ? 1 : start, text);
}

/** Gives the name whose type, such as DNS, is written at `place` another type. A key gets a number that is free. */
export function retype(config: Config, place: Location | undefined, type: string): Fix[] {
  const setting = config.assignments.find(
    other => other.source === place?.source && placesOf(other).key.start === place.start,
  );
  let number = 1;
  while (setting && config.sections.get(setting.section)?.settings.has(`${type}.${String(number)}`)) number++;
  return replacement(`Change to ${type}`, place, setting ? `${type}.${String(number)}` : type);
}

export function atEnd(source: Source, text: string): Edit {
  return insertion(source, source.text.length, `${source.text.endsWith('\n') ? '' : '\n'}\n${text}`);
}
