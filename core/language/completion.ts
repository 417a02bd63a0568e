import { lastAtOrBefore, type Span } from '../base/location';
import { DEFAULT_SECTION, isSecretKey, type Section, type Setting } from '../conf/config';
import { indexInLine, spanInFile } from '../conf/lines';
import type { Line } from '../conf/tree';
import { type Term, terms } from '../x509/term';
import type { Analysis } from './analyse';
import type { Role } from './schema';
import { keysFor, type ValueChoices, valuesFor } from './vocabulary';

export interface Completion {
  readonly label: string;
  readonly kind: 'key' | 'value' | 'section' | 'variable' | 'directive';
  readonly help: string;
  /** What takes the place of `span`. */
  readonly text: string;
  readonly span: Span;
  /** More can be completed straight after it. */
  readonly continues?: boolean;
}

/** The line at the cursor. */
interface Cursor {
  readonly analysis: Analysis;
  readonly section: Section;
  readonly offset: number;
  readonly before: string;
  readonly after: string;
  /** The span of `typed`, which ends at the cursor, and of what `rest` matches after it. */
  readonly replacing: (typed: string, rest: RegExp) => Span;
}

/** Nobody types this far into a line, and the patterns here are not linear. */
const LONGEST_LINE = 4096;

const DIRECTIVES = terms({
  '.include': 'Reads another file, or each .cnf and .conf file of a folder, at this point.',
  '.pragma': 'Changes how the lines after it are read.',
});

const PRAGMAS = terms({
  'dollarid:on': '$ is an ordinary character; only ${name} and $(name) expand.',
  'dollarid:off': '$name expands. This is the default.',
  'abspath:on': 'Every .include must give a whole path.',
  'abspath:off': 'An .include may give a relative path. This is the default.',
  'includedir:': 'The folder where relative .include paths start.',
});

const WELL_KNOWN_SECTIONS = terms({
  req: 'The settings of openssl req.',
  ca: 'Says which section describes the CA.',
});

/** Offered when no section has the role yet. */
const CUSTOMARY_NAMES: Readonly<Partial<Record<Role, string>>> = {
  ca: 'CA_default',
  policy: 'policy',
  name: 'dn',
  attributes: 'attributes',
  extensions: 'v3',
  'general-names': 'alt_names',
  'directory-name': 'dir_name',
  oids: 'oids',
};

/** The other roles that `@section` can give. */
const SUBSECTIONS: readonly Role[] = ['extension-items', 'certificate-policy'];
/** Roles that can be told from a section's keys, so that a section inferred to have another does not fit. */
const DECIDED: readonly Role[] = ['extensions', 'policy', 'name', 'ca', 'directory-name', 'general-names'];

/** All that fits at `offset` of the main file, best first. The editor narrows it by what is typed. */
export function complete(analysis: Analysis, offset: number): Completion[] {
  const cursor = cursorAt(analysis, offset);
  const found = cursor ? completeAt(cursor) : [];
  return found.filter(({ label }, index) => found.findIndex(other => other.label === label) === index);
}

function cursorAt(analysis: Analysis, offset: number): Cursor | undefined {
  const { main, sectionOf, sections } = analysis.config;
  const last = main.lines[lastAtOrBefore(main.lines, offset, ({ start }) => start)];
  const line: Line | undefined =
    last && (offset < last.end || !main.source.text.endsWith('\n')) ? last : undefined;
  if (offset - (line?.start ?? offset) > LONGEST_LINE) return undefined;
  if (line?.tokens.some(({ kind, start }) => kind === 'comment' && start < offset)) return undefined;
  // On the empty last line, the section is the one that the line before leaves open.
  const opened = !line && last?.statement.kind === 'section' ? last.statement.name.text : undefined;
  const section = sections.get(opened ?? (last && sectionOf.get(last)) ?? DEFAULT_SECTION);
  const index = line ? indexInLine(line, offset) : 0;
  const [before, after] = [line?.text.slice(0, index) ?? '', line?.text.slice(index) ?? ''];
  const replacing = (typed: string, rest: RegExp): Span => {
    const end = index + (rest.exec(after)?.[0].length ?? 0);
    return line && end > index - typed.length
      ? spanInFile(line, index - typed.length, end)
      : { start: offset, end: offset };
  };
  return section && { analysis, section, offset, before, after, replacing };
}

function completeAt(cursor: Cursor): Completion[] {
  const { before, analysis } = cursor;
  const header = /^\s*\[\s*([^\]\s]*)$/.exec(before)?.[1];
  if (header !== undefined) return completeHeader(cursor, header);
  const pragma = /^\s*\.pragma[\s=]+(\S*)$/.exec(before)?.[1];
  if (pragma !== undefined) return offer('value', PRAGMAS, cursor.replacing(pragma, /^\S*/));

  const setting = /^\s*(?:([^\s:=]+)::)?([^\s=[]*)(?:(\s*=\s*|(?<=\.include)\s+)(.*))?$/s.exec(before);
  if (!setting) return [];
  const [, scope, key = '', equals, value = ''] = setting;
  const section = scope === undefined ? cursor.section : analysis.config.sections.get(scope);
  if (!section) return [];
  if (equals === undefined) return completeKey({ ...cursor, section }, key);
  const [, variable] = /(?<!\\)\$[{(]?((?:\w+::)?\w*)$/.exec(value) ?? [];
  if (variable !== undefined) return completeVariable({ ...cursor, section }, variable);
  const choices = valuesFor(analysis, section, key);
  return choices ? completeValue(cursor, value, choices) : [];
}

function offer(kind: Completion['kind'], words: readonly Term[], span: Span): Completion[] {
  return words.map(({ text, help }) => ({ label: text, kind, help, text, span }));
}

function completeHeader({ analysis, after, replacing }: Cursor, typed: string): Completion[] {
  const wanted = [...analysis.missing]
    .filter(Boolean)
    .map(text => ({ text, help: 'This section is referred to, but missing.' }));
  const absent = WELL_KNOWN_SECTIONS.filter(
    ({ text }) => text === typed || !analysis.config.sections.has(text),
  );
  const closer = after.includes(']') ? '' : ']';
  return offer('section', [...wanted, ...absent], replacing(typed, /^[^\s\]]*/)).map(item => ({
    ...item,
    text: item.text + closer,
  }));
}

function completeKey({ analysis, section, after, replacing }: Cursor, written: string): Completion[] {
  const [rest = ''] = /^[^\s=#]*/.exec(after) ?? [];
  // The number in `1.OU` is the author's own, and stays.
  const [prefix = ''] = /^\d+\.\+?|^\+/.exec(written) ?? [];
  const span = replacing(written.slice(prefix.length), /^[^\s=#]*/);
  const assigned = /^[^\s=#]*\s*=/.test(after);
  const unused = keysFor(analysis, section).filter(
    ({ text }) => prefix + text === written + rest || !section.settings.has(prefix + text),
  );
  const keys = offer('key', unused, span).map(item => {
    const choices = valuesFor(analysis, section, item.label);
    const continues = choices !== undefined && (choices.terms.length > 0 || choices.refers !== undefined);
    return assigned ? item : { ...item, text: `${item.text} = `, continues };
  });
  const directives = assigned || prefix ? [] : offer('directive', DIRECTIVES, span);
  return [
    ...keys,
    ...directives.map(item => ({ ...item, text: `${item.text} `, continues: item.label === '.pragma' })),
  ];
}

function completeValue(cursor: Cursor, value: string, choices: ValueChoices): Completion[] {
  const earlier =
    choices.list || /^critical,/.test(value) ? value.split(',').map(item => item.trimStart()) : [value];
  const typed = earlier.pop() ?? '';
  const span = cursor.replacing(typed, /^[\w.-]*/);
  if (choices.refers) return completeSection(cursor, typed, choices.refers);
  const [, marker] = /^(@|(?:\w+;)?dirName:)/.exec(typed) ?? [];
  if (marker && choices.sections) {
    return completeSection(
      cursor,
      typed.slice(marker.length),
      marker === '@' ? 'general-names' : 'directory-name',
    );
  }
  const later = cursor.after.split(',').slice(1);
  const taken = new Set([...earlier, ...later].map(item => item.trim()));
  const openers = offer('value', earlier.length === 0 ? (choices.openers ?? []) : [], span);
  return [
    ...offer(
      'value',
      choices.terms.filter(({ text }) => !taken.has(text)),
      span,
    ).map(item => ({ ...item, continues: item.text.endsWith('dirName:') })),
    ...openers.map(item =>
      /^[\w.-]*,/.test(cursor.after) ? item : { ...item, text: `${item.text}, `, continues: true },
    ),
  ];
}

/** Sections that have the role come first, then those that have none yet. */
function completeSection({ analysis, section, replacing }: Cursor, typed: string, role: Role): Completion[] {
  const related = (other: Role) =>
    other === role ||
    (role === 'directory-name' && other === 'name') ||
    (role === 'general-names' && SUBSECTIONS.includes(other));
  const usesOf = (name: string) => analysis.uses.get(name) ?? [];
  const names = [...analysis.config.sections.keys()].filter(name => name !== section.name);
  const fitting = names.filter(name => usesOf(name).some(use => related(use.role)));
  const free = names.filter(
    name =>
      usesOf(name).every(({ inferred }) => inferred) &&
      (usesOf(name).length === 0 || !DECIDED.includes(role)),
  );
  const custom = CUSTOMARY_NAMES[role];
  const fresh =
    custom && fitting.length === 0 && !names.includes(custom)
      ? [{ text: custom, help: 'A new section, to add below.' }]
      : [];
  const help = (name: string) =>
    [...(analysis.config.sections.get(name)?.settings.keys() ?? [])].slice(0, 6).join(', ');
  return offer(
    'section',
    [...[...fitting, ...free].map(text => ({ text, help: help(text) })), ...fresh],
    replacing(typed, /^[\w.-]*/),
  );
}

/** Only what is set above the cursor has a value there. */
function completeVariable(
  { analysis: { config }, section, offset, replacing }: Cursor,
  typed: string,
): Completion[] {
  const [name = '', scope] = typed.split('::').reverse();
  const isAbove = ({ value }: Setting) =>
    value.location?.source !== config.main.source || value.location.end < offset - typed.length - 1;
  const variables = [scope ?? section.name, DEFAULT_SECTION]
    .flatMap(owner => [...(config.sections.get(owner)?.settings.values() ?? [])])
    .filter(setting => /^\w+$/.test(setting.name.text) && isAbove(setting))
    .map(({ name: key, value, certain }) => ({
      text: key.text,
      help: certain && !isSecretKey(key.text) ? value.text : '',
    }));
  const scopes = scope === undefined ? [{ text: 'ENV::', help: 'A variable of the environment.' }] : [];
  return offer('variable', [...variables, ...scopes], replacing(name, /^\w*/));
}
