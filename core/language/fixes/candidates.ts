import { changeTo, type Diagnostic, type DiagnosticCode } from '../../base/problem';
import { type Analysis, rolesOf } from '../analyse';
import { insertion, placesOf, replacement, retype, textAt } from '../edits';
import { keysFor } from '../features/vocabulary';
import { plainCharacters } from '../rules/text';
import { asGuesses, type Ranks, settingAt } from './candidate';
import { forMissingSection, moveNamesIntoSection, sectionsLike } from './sections';
import { bareHost, forOwnExtension, forSiblingKey, oneNameToALine } from './values';
import { forUnsetVariable, forVariable } from './variables';

type Proposer = (analysis: Analysis, fault: Diagnostic) => Ranks;

/** What may mend a fault. A rule or an encoder attaches what it knows; here is what takes a view of the whole line or file. */
export const candidatesFor: Proposer = (analysis, fault) =>
  PROPOSERS[fault.code]?.(analysis, fault) ?? [fault.fixes ?? []];

const insert = ({ location }: Diagnostic, title: string, side: 'start' | 'end', text: string) => [
  { title, edits: [insertion(location.source, location[side], text)] },
];

/** Wrong punctuation in a value. Each keeps all the words that were written. */
const PUNCTUATION: readonly (readonly [RegExp, string])[] = [
  [/^[=:,]\s*|\s*[,;.]+$|,(?=\s*,)/g, ''],
  [/\s+(;|\/\/)\s*(?=\w+ )/, ' # '],
  [/^\[\s*([\w.-]+)\s*\]$/, '@$1'],
  [/(?<=^|,\s*)(true|false)\b/i, 'CA:$1'],
  [/\b(DNS|IP) (?:Name|Address)\s*[=:]\s*/g, '$1:'],
  [/\b(OCSP|caIssuers|permitted|excluded)(\s*[:,-]\s*|\s+)(?=\w+:)/g, '$1;'],
  [/\bCA Issuers\s*-\s*(?=\w+:)/g, 'caIssuers;'],
  [/\bpermit(?:ed)?;/gi, 'permitted;'],
  [/\bexclude;/gi, 'excluded;'],
  [/(?<=^|,\s*)(?:ms)?UPN\s*[:=]\s*/gi, 'otherName:msUPN;UTF8:'],
  [/(?<=^|[\s,;])(CA|pathlen|DNS|IP|URI|email|keyid|issuer)(\s*[;,]\s*|\s+)(?=[\w*])(?!issuer)/g, '$1:'],
  [/::(?=[a-z])/i, ':'],
  [/(?<!OCSP|caIssuers|permitted|excluded|otherName:[\w.]+)\s*;\s*|\.\s+|(?<=^critical)\s*[:.]\s*/g, ', '],
  [/(?<=[^\s,:;])\s+(?=[\w.]+[:;])/g, ', '],
];

const forValue: Proposer = (analysis, fault) => {
  const { location, fixes = [] } = fault;
  const setting = settingAt(analysis, location);
  if (!setting || setting.concealed) return [fixes];
  const { value } = placesOf(setting);
  if (location.start < value.start) return [fixes];
  const whole = textAt(value);
  const written = textAt(location);
  const roles = rolesOf(analysis, setting.section);
  // In free text, punctuation is the author's own.
  const rules = roles.includes('extensions')
    ? PUNCTUATION
    : roles.includes('name')
      ? []
      : PUNCTUATION.slice(0, 2);
  const punctuated =
    whole.length > 1000
      ? []
      : rules.map(([slip, right]) => whole.replace(slip, right)).filter(text => text !== whole);
  const namesSection = /AltName$/.test(setting.name.text) && written === whole && /^[\w-]+$/.test(whole);
  const { spelt = [], spare = [] } = namesSection ? sectionsLike(analysis, whole, 'general-names') : {};
  const isSection = namesSection && analysis.config.sections.has(whole);
  const isName = /AltName$/.test(setting.name.text) || roles.includes('general-names');
  return [
    moveNamesIntoSection(analysis, location),
    ...punctuated.map(text => asGuesses(changeTo(value, text))),
    isSection ? [] : changeTo(value, ...spelt.map(({ name }) => `@${name}`)),
    ...(fixes.length > 0 ? [] : forSiblingKey(analysis, setting)),
    roles.includes('general-names') ? oneNameToALine(analysis, setting) : [],
    [
      ...(isName ? bareHost(location) : []),
      ...(isSection || !whole.includes('_')
        ? []
        : asGuesses(changeTo(value, ...spare.map(({ name }) => `@${name}`)))),
      ...fixes,
    ],
    analysis.config.sections.has(written) ? asGuesses(changeTo(location, `@${written}`)) : [],
    /^[\w*.-]*[a-z][\w.-]*$/i.test(written) ? addressAsHost(analysis, fault) : [],
  ];
};

function addressAsHost({ config }: Analysis, { location: { source, start } }: Diagnostic) {
  const [lead, key = ''] =
    /\b(IP(?:\.\w+)?)[ \t]*[:=][ \t]*$/.exec(source.text.slice(Math.max(0, start - 200), start)) ?? [];
  if (lead === undefined) return [];
  return retype(config, { source, start: start - lead.length, end: start - lead.length + key.length }, 'DNS');
}

/** Without "@", a list of names is taken for a distribution point, whose keys are others. */
const forUnknownKey: Proposer = (analysis, { location, fixes = [] }) => {
  const section = settingAt(analysis, location)?.section;
  const references = analysis.references.filter(
    ({ name, role }) => name.text === section && role === 'distribution-point',
  );
  const marks = references
    .filter(({ name, from }) => from.value.text.endsWith(name.text))
    .flatMap(({ name }) => name.changeTo(`@${name.text}`));
  return [fixes, asGuesses(marks)];
};

const forMissingEquals: Proposer = (analysis, fault) => {
  const { location } = fault;
  const written = textAt(location);
  if (plainCharacters(written) !== written)
    return [replacement('Use plain characters', location, plainCharacters(written))];
  if (/^(;|\/\/)/.test(written))
    return [replacement('Start the comment with "#"', location, written.replace(/^(;+|\/\/)/, '#'))];
  const [, header] = /^[({]?\s*([\w.-]+)\s*[\])}]$/.exec(written) ?? [];
  if (header !== undefined) return [changeTo(location, `[${header}]`)];

  const { sectionOf, sections, trees } = analysis.config;
  const line = trees
    .find(({ source }) => source === location.source)
    ?.lines.find(({ end }) => end > location.start);
  const section = sections.get((line && sectionOf.get(line)) ?? '');
  const [first = ''] = /^[\w.]*/.exec(written) ?? [];
  const isKey = section !== undefined && keysFor(analysis, section).some(({ text }) => text === first);
  const comment = isKey ? [] : asGuesses(insert(fault, 'Make it a comment', 'start', '# '));
  const [, words = ''] = /^(\w[\w. ]*\w)\s*=/.exec(written) ?? [];
  const joined = ['_', '', '.'].map(mark => words.replace(/ +/g, mark));
  const known =
    section &&
    keysFor(analysis, section).find(({ text }) =>
      joined.some(key => key.toLowerCase() === text.toLowerCase()),
    );
  return [
    !isKey && /^[A-Z][a-z]+( \S+){2,}/.test(written) && !written.includes('=') ? comment : [],
    words
      ? replacement(
          'Join the words',
          location,
          written.replace(words, known?.text ?? words.replace(/ +(?=\d+$)/, '.').replace(/ +/g, '_')),
        )
      : [],
    /^[\w.]+(\s*:|\s)\s*[^\s=]/.test(written)
      ? replacement('Add "="', location, written.replace(/\s*:=?\s*|\s+/, ' = '))
      : [],
    comment,
  ];
};

const forUnclosedQuote: Proposer = (_, fault) => {
  const { location } = fault;
  const written = textAt(location);
  const keep = insert(fault, 'Keep the character, with a backslash', 'start', '\\');
  const close = insert(fault, 'Close the quote', 'end', written.charAt(0));
  if (written.length === 1) return [[...replacement('Remove the quote', location, ''), ...keep]];
  // After a letter it is an apostrophe.
  return [
    /\w/.test(location.source.text.charAt(location.start - 1)) ? [...keep, ...close] : [...close, ...keep],
  ];
};

const PROPOSERS: Readonly<Partial<Record<DiagnosticCode, Proposer>>> = {
  'missing-section': forMissingSection,
  'invalid-value': forValue,
  'unknown-oid': forValue,
  'unknown-key': forUnknownKey,
  'unknown-extension': forOwnExtension,
  'wrong-name-type': forValue,
  'misread-value': forValue,
  'unset-environment-variable': forUnsetVariable,
  'undefined-variable': forVariable,
  'unclosed-variable': forVariable,
  'unclosed-quote': forUnclosedQuote,
  'missing-equals': forMissingEquals,
  'ignored-text': (_, fault) => [
    /^\]+$/.test(textAt(fault.location)) ? replacement('Remove it', fault.location, '') : [],
    insert(fault, 'Move it to a line of its own', 'start', '\n'),
    insert(fault, 'Make it a comment', 'start', '# '),
  ],
  'invalid-section-header': (_, fault) => [
    textAt(fault.location).startsWith('[') ? insert(fault, 'Add "]"', 'end', ']') : [],
    textAt(fault.location).length === 1 ? changeTo(fault.location, ']') : [],
  ],
  'include-not-read': (_, { location }) => [
    /\\[\w.]/.test(textAt(location))
      ? replacement('Use forward slashes', location, textAt(location).replace(/\\+/g, '/'))
      : [],
  ],
};
