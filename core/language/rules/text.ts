import { positionAt } from '../../base/location';
import { basename } from '../../base/paths';
import type { Diagnostic } from '../../base/problem';
import { quote } from '../../base/wording';
import type { Setting } from '../../conf/config';
import { type Analysis, rolesOf } from '../analyse';
import { placesOf, replacement, textAt } from '../edits';
import { keyOf } from '../schema/keys';
import type { Role } from '../schema/role';
import { finding, type Rule } from './rule';

// Lines that OpenSSL reads without complaint, but not as they look.

export const repeatedKeys: Rule = function* (analysis) {
  const { assignments, sections, variables } = analysis.config;
  const kept = [...sections.values()].reduce((sum, { settings }) => sum + settings.size, 0);
  if (kept === assignments.length) return;
  const earlier = new Map<string, Setting>();
  const lastNumbers = new Map<string, number>();
  for (const setting of assignments) {
    const { section, name, source, line } = setting;
    const lost = earlier.get(`${section}\n${name.text}`);
    earlier.set(`${section}\n${name.text}`, setting);
    // Setting a key again is the way to override an included file, or to build on a variable.
    if (!lost || lost.source !== source || variables.has(lost) || !(lost.certain || setting.certain))
      continue;
    const free = freeKey(analysis, setting, lastNumbers);
    const same = lost.value.text === setting.value.text;
    const where = `line ${String(positionAt(source, lost.line.start).line)}`;
    const message = same
      ? `${quote(name.text)} is already set to this on ${where}. Remove one of the two.`
      : `${quote(name.text)} is also set on ${where}, and that first value is lost. ${free ? `To keep both, call this one ${free}` : 'Remove one, or join them'}.`;
    const removal = (gone: Setting['line']) => ({ source, start: gone.start, end: gone.end });
    yield* finding(same ? 'info' : 'warning', 'duplicate-key', placesOf(setting).key, message, [
      ...(free && !same ? replacement(`Renumber as ${free}`, placesOf(setting).key, free) : []),
      ...replacement(
        same ? 'Remove this line' : `Remove the lost ${where}`,
        removal(same ? line : lost.line),
        '',
      ),
    ]);
  }
};

/** For the roles in which a key may be repeated under a number. `lastNumbers` keeps those that were given out. */
function freeKey(
  analysis: Analysis,
  { name, section }: Setting,
  lastNumbers: Map<string, number>,
): string | undefined {
  const roles = rolesOf(analysis, section);
  const numberFirst = roles.includes('name') || roles.includes('directory-name');
  const numberLast = roles.some(role =>
    ['general-names', 'extension-items', 'certificate-policy', 'asn1-items'].includes(role),
  );
  if (!numberFirst && !numberLast) return undefined;
  const stem = name.text.replace(numberFirst ? /^\d+\./ : /\.\d+$/, '');
  for (let number = (lastNumbers.get(`${section}\n${stem}`) ?? 0) + 1; ; number++) {
    const key = numberFirst ? `${String(number)}.${stem}` : `${stem}.${String(number)}`;
    lastNumbers.set(`${section}\n${stem}`, number);
    if (!analysis.config.sections.get(section)?.settings.has(key)) return key;
  }
}

const UNUSUAL = /\S#|[\\\x80-\uffff]/;

export const misreadText: Rule = analysis =>
  analysis.config.assignments
    .filter(({ line }) => UNUSUAL.test(line.text))
    .flatMap(setting => [
      ...cutByComment(setting),
      ...backslashes(setting, rolesOf(analysis, setting.section)),
      ...typography(setting),
    ]);

function cutByComment(setting: Setting): Diagnostic[] {
  const { source, line } = setting;
  const { value } = placesOf(setting);
  const comment = line.tokens.find(({ kind }) => kind === 'comment');
  const [rest] =
    (comment?.start === value.end &&
      value.end > value.start &&
      /^#[^\s#]\S*/.exec(source.text.slice(comment.start, comment.end))) ||
    [];
  if (rest === undefined) return [];
  const whole = { ...value, end: value.end + rest.length };
  const simple = !/["'`$\\]/.test(textAt(whole));
  return finding(
    'warning',
    'comment-in-value',
    { ...whole, start: value.end },
    'This "#" starts a comment, which cuts the value short. Put the value in quotes, or a space before a real comment.',
    [
      ...(simple ? replacement('Put the value in quotes', whole, `"${textAt(whole)}"`) : []),
      ...replacement('Write it as \\#', { ...whole, start: value.end }, rest.replaceAll('#', '\\#')),
    ],
  );
}

function backslashes(setting: Setting, roles: readonly Role[]): Diagnostic[] {
  const isPath = roles.some(role => keyOf(role, setting.name.text)?.path);
  // In a name, a tab or a line break is never meant.
  const isName =
    setting.name.text === 'subjectAltName' ||
    roles.some(role => ['name', 'general-names', 'directory-name'].includes(role));
  const { value } = placesOf(setting);
  const written = textAt(value);
  const escapes: readonly string[] = written.match(/\\./g) ?? [];
  const pathLike = isPath || /^["']?([A-Za-z]:|\.{1,2}|\$\{?\w+\}?)\\/.test(written);
  if (!escapes.some(escape => (pathLike || isName ? /\\[\w.]/ : /\\[^\Wnrtb]/).test(escape))) return [];
  const reading = setting.concealed ? '' : `, so OpenSSL reads this as ${quote(setting.value.text)}`;
  const lone = (text: string) =>
    written.replace(/\\./g, escape => (/[\w.]/.test(escape.charAt(1)) ? text + escape.charAt(1) : escape));
  return finding(
    'warning',
    'backslash-in-value',
    value,
    `A backslash is an escape${reading}. Write ${pathLike ? '"/" or ' : ''}two backslashes.`,
    [
      ...(pathLike ? replacement('Use forward slashes', value, lone('/')) : []),
      ...replacement('Double the backslashes', value, lone('\\\\')),
    ],
  );
}

export function plainCharacters(text: string): string {
  return text
    .replace(/[“”„]/g, '"')
    .replace(/[‘’]/g, "'")
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[^\S\t\r\n]/g, ' ');
}

function typography(setting: Setting): Diagnostic[] {
  const { value } = placesOf(setting);
  const written = textAt(value);
  const quoted = /^[“”„‘’].*[“”‘’]$/s.test(written);
  if (!quoted && !/[\u00a0\u2000-\u200b\u202f\ufeff]/.test(written)) return [];
  const what = quoted
    ? 'Curly quotes do not quote: OpenSSL keeps them in the value'
    : 'This value holds a no-break or invisible space, which OpenSSL keeps in it';
  const plain = quoted ? plainCharacters(written) : written.replace(/[^“”„‘’]+/g, plainCharacters);
  return finding(
    'warning',
    'typographic-character',
    value,
    `${what}. Use plain ones.`,
    replacement('Use plain characters', value, plain),
  );
}

export const relativeIncludes: Rule = ({ config }) =>
  config.inclusions
    .filter(({ relative, found }) => relative && found)
    .flatMap(({ location, path }) =>
      finding(
        'warning',
        'relative-include',
        location,
        `OpenSSL looks for ${quote(basename(path))} from the working directory, not from this file, and goes on without it when run elsewhere. Give the whole path.`,
        /["\\]/.test(path)
          ? []
          : replacement('Give the whole path', location, /[#$'`]/.test(path) ? `"${path}"` : path),
      ),
    );
