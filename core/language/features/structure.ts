import type { Span } from '../../base/location';
import { visible } from '../../base/wording';
import type { Line } from '../../conf/tree';
import { rolesOf } from '../analyse';
import { placesOf, textAt } from '../edits';
import { namedFiles } from '../rules/files';
import { ROLE_TITLES } from '../schema/role';
import { type Document, settingsIn } from './place';
import { occurrencesIn } from './symbols';
import { valuesFor } from './vocabulary';

// What the editor draws around the text: outline, folds, links, hints and colours.

const LONGEST_HINT = 80;

export interface OutlineEntry extends Span {
  readonly name: string;
  readonly detail: string;
  readonly selection: Span;
  /** Absent for a key. */
  readonly children?: OutlineEntry[];
}

/** Up to the line's last character, without its line end. */
const endOf = (line: Line) => line.tokens.findLast(({ kind }) => kind !== 'space')?.end ?? line.start;

export function outlineOf(document: Document): OutlineEntry[] {
  const settings = new Map(settingsIn(document).map(setting => [setting.line, setting]));
  const top: OutlineEntry[] = [];
  let open: (OutlineEntry & { end: number; children: OutlineEntry[] }) | undefined;
  for (const line of document.tree.lines) {
    const { statement, start } = line;
    const setting = settings.get(line);
    if (statement.kind === 'section') {
      const detail = rolesOf(document.analysis, statement.name.text)
        .map(role => ROLE_TITLES[role])
        .join(', ');
      open = {
        name: `[${visible(statement.name.text)}]`,
        detail,
        start,
        end: endOf(line),
        selection: statement.name,
        children: [],
      };
      top.push(open);
    } else if (setting) {
      const { key, value } = placesOf(setting);
      const detail = setting.concealed ? '' : visible(textAt(value).slice(0, LONGEST_HINT));
      (open?.children ?? top).push({
        name: visible(setting.name.text) || '=',
        detail,
        start,
        end: endOf(line),
        selection: key,
      });
    }
    if (open && statement.kind !== 'blank') open.end = Math.max(open.end, endOf(line));
  }
  return top;
}

/** Sections, and runs of comment lines. */
export function foldsOf(document: Document): (Span & { readonly comment: boolean })[] {
  const comments: { start: number; end: number; comment: boolean }[] = [];
  let previous: Line | undefined;
  for (const line of document.tree.lines) {
    const isComment = line.statement.kind === 'blank' && line.text.includes('#');
    const run = comments.at(-1);
    if (isComment && previous && run) run.end = endOf(line);
    else if (isComment) comments.push({ start: line.start, end: endOf(line), comment: true });
    previous = isComment ? line : undefined;
  }
  const sections = outlineOf(document).filter(({ children }) => children);
  return [...sections.map(({ start, end }) => ({ start, end, comment: false })), ...comments];
}

export async function linksOf({
  analysis,
  tree,
  whereabouts,
}: Document): Promise<(Span & { readonly path: string })[]> {
  const keys = (await namedFiles(analysis, whereabouts)).flatMap(({ setting, path, kind }) =>
    path && kind === 'file' ? [{ location: placesOf(setting).value, path }] : [],
  );
  const read = new Set(analysis.config.trees.map(({ source }) => source.path));
  return [...analysis.config.inclusions.filter(({ path }) => read.has(path)), ...keys]
    .filter(({ location }) => location.source === tree.source)
    .map(({ location: { start, end }, path }) => ({ start, end, path }));
}

/** After each value with a variable in it, what the value comes to. */
export function hintsOf(document: Document): { readonly offset: number; readonly text: string }[] {
  const failed = new Set(
    document.analysis.config.variableUses
      .filter(use => !use.setting && !use.certain)
      .map(({ variable }) => variable),
  );
  return settingsIn(document).flatMap(setting => {
    const { statement } = setting.line;
    const variables =
      statement.kind === 'setting' ? statement.value.pieces.filter(piece => piece.kind === 'variable') : [];
    if (variables.length === 0 || setting.concealed || variables.some(variable => failed.has(variable)))
      return [];
    const { text } = setting.value;
    return [
      {
        offset: placesOf(setting).value.end,
        text: `→ ${visible(text.length > LONGEST_HINT ? `${text.slice(0, LONGEST_HINT)}…` : text) || '""'}`,
      },
    ];
  });
}

export const MEANINGS = ['type', 'variable', 'enumMember'] as const;

/** What a grammar cannot know: which words name sections, which keys are variables, and which words a key takes. In order. */
export function meaningsOf(document: Document): (Span & { readonly meaning: (typeof MEANINGS)[number] })[] {
  const { analysis, tree } = document;
  const { config } = analysis;
  const sections = occurrencesIn(analysis)
    .filter(
      ({ kind, name, location }) =>
        kind === 'section' &&
        location.source === tree.source &&
        config.sections.has(name) &&
        textAt(location) === name,
    )
    .map(({ location }) => ({ ...location, meaning: 'type' as const }));
  const words = settingsIn(document).flatMap(setting => {
    const { key, value } = placesOf(setting);
    const section = config.sections.get(setting.section);
    const taken = (section && valuesFor(analysis, section, setting.name.text)?.terms) ?? [];
    const items = taken.length > 0 ? [...textAt(value).matchAll(/[^,\s][^,]*?(?=\s*(,|$))/g)] : [];
    return [
      ...(config.variables.has(setting) ? [{ ...key, meaning: 'variable' as const }] : []),
      ...items
        .filter(([item]) => /^[a-z][\w-]*$/i.test(item) && taken.some(({ text }) => text === item))
        .map(({ index, 0: item }) => ({
          start: value.start + index,
          end: value.start + index + item.length,
          meaning: 'enumMember' as const,
        })),
    ];
  });
  const all = [...sections, ...words]
    .filter(({ start, end }) => end > start)
    .sort((a, b) => a.start - b.start);
  return all
    .filter(({ start }, index) => start >= (all[index - 1]?.end ?? 0))
    .map(({ start, end, meaning }) => ({ start, end, meaning }));
}
