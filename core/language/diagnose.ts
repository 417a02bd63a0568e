import { lastAtOrBefore, type Source } from '../base/location';
import type { Diagnostic, Fix } from '../base/problem';
import type { Config } from '../conf/config';
import type { SyntaxTree } from '../conf/tree';
import type { Analysis } from './analyse';
import { insertion } from './edits';
import { missingFiles, type Whereabouts } from './rules/files';
import { misspeltWords, oidSection, unknownKeys, values } from './rules/keys';
import { libraryKeys, pragmas } from './rules/library';
import { directoryNames, subjects } from './rules/names';
import { withMisplacedKeys } from './rules/placement';
import { emptyRequestExtensions, extensionValues, nameTypes, profiles } from './rules/profiles';
import { providers } from './rules/providers';
import { misnamedSections, missingCaKeys, missingChoices, missingRoot } from './rules/required';
import type { Rule } from './rules/rule';
import { misreadText, relativeIncludes, repeatedKeys } from './rules/text';
import { tlsSettings } from './rules/tls';

const RULES: readonly Rule[] = [
  repeatedKeys,
  misreadText,
  relativeIncludes,
  unknownKeys,
  oidSection,
  values,
  misspeltWords,
  missingCaKeys,
  missingChoices,
  missingRoot,
  misnamedSections,
  pragmas,
  libraryKeys,
  providers,
  tlsSettings,
  subjects,
  directoryNames,
  extensionValues,
  profiles,
  emptyRequestExtensions,
  nameTypes,
];
const MAX_DIAGNOSTICS = 1000;

/** All that can be found without looking at the disk. */
export function findInText(analysis: Analysis): Diagnostic[] {
  return withMisplacedKeys(analysis, [...analysis.faults, ...RULES.flatMap(rule => [...rule(analysis)])]);
}

/** Every fault in every file of the config, those that are ignored too. */
export async function findAll(analysis: Analysis, whereabouts: Whereabouts): Promise<Diagnostic[]> {
  return [...findInText(analysis), ...(await missingFiles(analysis, whereabouts))];
}

/**
 * What to say about `source`, which is the config's main file or one that it includes. Of the files that the main file
 * includes, only what makes OpenSSL fail is said there: doubts are raised when such a file is itself opened.
 */
export async function diagnose(
  analysis: Analysis,
  source: Source,
  whereabouts: Whereabouts,
  ignored: readonly string[] = [],
): Promise<Diagnostic[]> {
  const { config } = analysis;
  const all = await findAll(analysis, whereabouts);
  const isIgnored = ignoring(config, ignored);
  const seen = new Set<string>();
  const isNew = ({ location, message }: Diagnostic) =>
    seen.size < seen.add(`${location.source.path}:${String(location.start)}:${message}`).size;
  const concerns = (diagnostic: Diagnostic) =>
    diagnostic.location.source === source ||
    (source === config.main.source &&
      (diagnostic.severity === 'error' || ('fatal' in diagnostic && diagnostic.fatal === true)));
  return all
    .filter(diagnostic => concerns(diagnostic) && !isIgnored(diagnostic) && isNew(diagnostic))
    .slice(0, MAX_DIAGNOSTICS);
}

const codesIn = (text: string, marker: string) =>
  new RegExp(`#\\s*${marker}:([\\w\\t ,-]+)`).exec(text)?.[1]?.split(/[\s,]+/) ?? [];

function lineIndex({ lines }: SyntaxTree, offset: number): number {
  return lastAtOrBefore(lines, offset, ({ start }) => start);
}

/** `# pki-ignore: code` at the end of a line or on the line above it, and `# pki-ignore-file: code` anywhere. */
export function ignoring(
  { trees }: Config,
  everywhere: readonly string[],
): (diagnostic: Diagnostic) => boolean {
  const marked = trees.filter(({ source }) => source.text.includes('pki-ignore'));
  const files = new Map(
    marked.map(tree => [
      tree.source,
      { tree, codes: tree.lines.flatMap(({ text }) => codesIn(text, 'pki-ignore-file')) },
    ]),
  );
  return ({ code, location }) => {
    const file = files.get(location.source);
    if (!file) return everywhere.includes(code);
    const index = lineIndex(file.tree, location.start);
    const above = file.tree.lines[index - 1];
    const own = file.tree.lines[index];
    const comments = [above?.statement.kind === 'blank' ? above.text : '', own?.text ?? ''];
    return [...everywhere, ...file.codes, ...comments.flatMap(text => codesIn(text, 'pki-ignore'))].includes(
      code,
    );
  };
}

export function ignoreFix(tree: SyntaxTree, { code, location }: Diagnostic): Fix {
  const start = tree.lines[lineIndex(tree, location.start)]?.start ?? 0;
  return {
    title: `Ignore ${code} on this line`,
    edits: [insertion(tree.source, start, `# pki-ignore: ${code}\n`)],
  };
}
