import type { Location, Source } from '../../base/location';
import { type Edit, Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { DEFAULT_SECTION, type VariableUse } from '../../conf/config';
import { type Analysis, rolesOf } from '../analyse';
import { placesOf, textAt } from '../edits';
import { keyOf } from '../schema/keys';
import { covers, type Document } from './place';

/** A place where a section or a variable is named. */
export interface Occurrence {
  readonly kind: 'section' | 'variable';
  readonly name: string;
  /** The section that a variable is set in. */
  readonly owner?: string;
  readonly location: Location;
  readonly defines: boolean;
}

const known = new WeakMap<Analysis, readonly Occurrence[]>();

/** In every file of the config. */
export function occurrencesIn(analysis: Analysis): readonly Occurrence[] {
  const found = known.get(analysis) ?? [...sectionOccurrences(analysis), ...variableOccurrences(analysis)];
  known.set(analysis, found);
  return found;
}

function partsOf({ source, variable }: VariableUse): { scope: Location; name: Location } {
  const opening = /^\$[{(]?/.exec(variable.text)?.[0].length ?? 1;
  const end = variable.end - (opening > 1 && !variable.unclosed ? 1 : 0);
  const start = variable.start + opening;
  return {
    scope: { source, start, end: start + (variable.section?.length ?? 0) },
    name: { source, start: end - variable.name.length, end },
  };
}

function* sectionOccurrences({ config, references }: Analysis): Iterable<Occurrence> {
  const at = (
    source: Source,
    { start, end, text }: { start: number; end: number; text: string },
    defines: boolean,
  ): Occurrence => ({ kind: 'section', name: text, location: { source, start, end }, defines });
  for (const { source, lines } of config.trees) {
    for (const { statement } of lines) {
      if (statement.kind === 'section') yield at(source, statement.name, true);
      if (statement.kind === 'setting' && statement.section)
        yield at(source, statement.section, !config.sections.get(statement.section.text)?.header);
    }
  }
  for (const { name } of references)
    if (name.location) yield at(name.location.source, { ...name.location, text: name.text }, false);
  for (const use of config.variableUses) {
    const { section } = use.variable;
    if (section !== undefined && config.sections.has(section))
      yield at(use.source, { ...partsOf(use).scope, text: section }, false);
  }
}

function* variableOccurrences({ config }: Analysis): Iterable<Occurrence> {
  for (const setting of config.assignments) {
    yield {
      kind: 'variable',
      name: setting.name.text,
      owner: setting.section,
      location: placesOf(setting).key,
      defines: true,
    };
  }
  for (const use of config.variableUses) {
    if (use.setting)
      yield {
        kind: 'variable',
        name: use.variable.name,
        owner: use.setting.section,
        location: partsOf(use).name,
        defines: false,
      };
  }
}

/** Where a section is named through a variable, the variable is what the cursor is on. */
export function occurrenceAt({ analysis, tree }: Document, offset: number): Occurrence | undefined {
  const size = ({ location }: Occurrence) => location.end - location.start;
  return occurrencesIn(analysis)
    .filter(({ location }) => location.source === tree.source && covers(location, offset))
    .sort((a, b) => size(a) - size(b))[0];
}

/** Each place once, though a file may be included twice. */
export function occurrencesLike(analysis: Analysis, { kind, name, owner }: Occurrence): Occurrence[] {
  const alike = occurrencesIn(analysis).filter(
    other => other.kind === kind && other.name === name && other.owner === owner,
  );
  return [
    ...new Map(
      alike.map(other => [`${other.location.source.path}:${String(other.location.start)}`, other]),
    ).values(),
  ];
}

/** Refuses a name that OpenSSL itself looks for, or that is not written out everywhere. */
export function checkRenameable(analysis: Analysis, target: Occurrence): void {
  const { kind, name, owner = '' } = target;
  const { config } = analysis;
  const refuse = (reason: string) => new Refusal(`${quote(name)} cannot be renamed: ${reason}.`);
  if (kind === 'section' && ['req', 'ca', 'tsa', 'ENV', DEFAULT_SECTION].includes(name))
    throw refuse('OpenSSL looks for this section by its name');
  if (kind === 'variable') {
    const uses = config.variableUses.filter(
      ({ setting }) => setting?.section === owner && setting.name.text === name,
    );
    const roles =
      owner === DEFAULT_SECTION ? (['top-level', 'req', 'ca'] as const) : rolesOf(analysis, owner);
    const isField =
      roles.some(role =>
        ['name', 'policy', 'extensions', 'general-names', 'directory-name'].includes(role),
      ) && analysis.oids.find(name) !== undefined;
    if (uses.length === 0 || isField || (name !== 'dir' && roles.some(role => keyOf(role, name))))
      throw refuse('it is a key that OpenSSL reads, or that no line uses as a variable');
    if (uses.some(({ variable }) => variable.section === 'ENV'))
      throw refuse('it is also the name of an environment variable');
  }
  const indirect = occurrencesLike(analysis, target).find(({ location }) => textAt(location) !== name);
  if (indirect) throw refuse(`one line builds its name as ${quote(textAt(indirect.location))}`);
}

export function rename(analysis: Analysis, target: Occurrence, name: string): Edit[] {
  checkRenameable(analysis, target);
  const { config } = analysis;
  const occurrences = occurrencesLike(analysis, target);
  const afterDollar =
    target.kind === 'variable' ||
    config.variableUses.some(({ variable }) => variable.section === target.name);
  if (!(afterDollar ? /^\w+$/ : /^[\w.-]+$/).test(name))
    throw new Refusal(`${quote(name)} will not do. Use only letters, digits and "_".`);
  // A variable at the top is seen from every section, and one in a section hides it.
  const clashes = ({ name: key, section }: (typeof config.assignments)[number]) =>
    key.text === name &&
    [section, DEFAULT_SECTION].some(scope => scope === target.owner || section === DEFAULT_SECTION);
  if (target.kind === 'section' ? config.sections.has(name) : config.assignments.some(clashes))
    throw new Refusal(`${quote(name)} is taken. Choose another name.`);
  return occurrences.map(({ location }) => ({ location, text: name }));
}
