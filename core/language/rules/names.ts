import { fromText, toLatin1 } from '../../base/bytes';
import { attempt, type Diagnostic } from '../../base/problem';
import { byteLength } from '../../base/text';
import { nearestOf, quote, suggest } from '../../base/wording';
import { lookUp, type Section, type Setting } from '../../conf/config';
import { type NameEncoding, parseStringMask, UTF8_ONLY } from '../../conf/context';
import { parseOid } from '../../conf/items';
import { meantBy } from '../../conf/meaning';
import { type OidNames } from '../../der/oids';
import {
  makeAttribute,
  namedOid,
  rdnsFromSettings,
  usualFields,
  withoutPrefix,
} from '../../x509/name-syntax';
import { type Analysis, mayBeSupplied } from '../analyse';
import { placesOf, setKey } from '../edits';
import { byRelease, tryEncoder } from '../releases';
import { ATTRIBUTE_FIELDS, NAME_FIELDS } from '../schema/name-fields';
import { finding, forEachSection, topAndNamed } from './rule';

const FIELD_KEYS = ['distinguished_name', 'attributes'];
const COMPANION = /_(default|min|max|value)$/;
/** What a question tends to hold, and a real value does not. */
const LIKE_A_QUESTION =
  /\b(name|enter|code|address|e\.?g|your|country|state|city|company|organi[sz]ation|component)\b|[(?:]|^$/i;

/** The sections that `req` takes a subject and attributes from, as it would read them. */
export const subjects = forEachSection({
  roles: ['req'],
  restsOn: topAndNamed(...FIELD_KEYS),
  *check(analysis, owner) {
    const { config, oids } = analysis;
    const get = (key: string) => lookUp(config, owner.name, key);
    const mask = get('string_mask')?.value;
    const prompt = get('prompt');
    const stringMask = mask && attempt(() => parseStringMask(mask));
    const encoding = {
      oids,
      utf8: get('utf8')?.value.text === 'yes',
      stringMask: typeof stringMask === 'number' ? stringMask : UTF8_ONLY,
    };
    if (prompt?.certain === false) return;
    for (const key of FIELD_KEYS) {
      const section = config.sections.get(get(key)?.value.text ?? '\n');
      // A config for -subj often points at [req] itself, only because OpenSSL 1 wanted some section.
      if (!section || section === owner) continue;
      const isName = key === 'distinguished_name';
      yield* prompt?.value.text === 'no'
        ? fixedValues(analysis, section, encoding, isName)
        : questions(analysis, section, encoding);
      if (isName && !/^(no|n|false|0)$/i.test(prompt?.value.text ?? '') && looksLikeValues(section)) {
        const fix = { title: 'Add prompt = no', edits: [setKey(config, owner.name, 'prompt', 'no')] };
        const [first] = section.settings.values();
        yield* finding(
          'warning',
          'prompt-labels',
          first && placesOf(first).value,
          `Without "prompt = no" in [${owner.name}], the values of this section are only the labels of questions. Add it.`,
          [fix],
        );
      }
      if (encoding.utf8) continue;
      const fix = { title: 'Add utf8 = yes', edits: [setKey(config, owner.name, 'utf8', 'yes')] };
      for (const setting of section.settings.values()) {
        const isValue =
          prompt?.value.text === 'no' ||
          /_(default|value)$/.test(setting.name.text) ||
          looksLikeValues(section);
        if (isValue) yield* garbled(setting, `Without "utf8 = yes" in [${owner.name}]`, 'Add it', [fix]);
      }
    }
  },
});

export const directoryNames = forEachSection({
  roles: ['directory-name'],
  *check(_, section) {
    for (const setting of section.settings.values())
      yield* garbled(
        setting,
        'In a name inside an extension',
        'Keep to ASCII, or give the extension as ASN1:',
        [],
      );
  },
});

function garbled(setting: Setting, when: string, fix: string, fixes: Diagnostic['fixes']): Diagnostic[] {
  if (setting.concealed || !/[^\p{ASCII}\p{Cs}]/u.test(setting.value.text)) return [];
  const reading = toLatin1(fromText(setting.value.text, 'utf8'));
  return finding(
    'warning',
    'garbled-name',
    placesOf(setting).value,
    `${when}, OpenSSL takes each byte for a character, and this is garbled to ${quote(reading)}. ${fix}.`,
    fixes,
  );
}

function looksLikeValues({ settings }: Section): boolean {
  const lines = [...settings.values()];
  const country =
    lines.find(({ name }) => name.text === 'C' || name.text === 'countryName')?.value.text ?? '';
  if (lines.length === 0 || lines.some(({ name }) => COMPANION.test(name.text))) return false;
  return (
    /^[A-Z]{2}$/.test(country) ||
    lines.every(({ value, certain }) => !certain || !LIKE_A_QUESTION.test(value.text))
  );
}

function refused(
  analysis: Analysis,
  setting: Setting,
  severity: 'error' | 'warning',
  step: (oids: OidNames) => unknown,
): Diagnostic[] {
  const { fault, refusing = [] } = tryEncoder(analysis, step) ?? {};
  if (!fault || (!setting.certain && fault.location !== setting.name.location)) return [];
  const { code, location, message } = fault;
  return byRelease(analysis.oids.release, refusing, {
    severity: mayBeSupplied(analysis.config, code) ? 'warning' : severity,
    code,
    location,
    message,
    fixes: setting.concealed ? [] : fault.fixes,
  });
}

function* fixedValues(
  analysis: Analysis,
  section: Section,
  encoding: NameEncoding,
  isName: boolean,
): Iterable<Diagnostic> {
  if (isName && section.settings.size === 0)
    yield* finding(
      'warning',
      'missing-key',
      section.header,
      'This name has no field, so a new request fails unless -subj is given. Add one, such as "CN = …".',
    );
  for (const setting of section.settings.values()) {
    const { name, value } = setting;
    if (COMPANION.test(name.text)) {
      yield* finding(
        'error',
        'prompt-labels',
        name.location,
        `${quote(name.text)} belongs to a question, but "prompt = no" takes every line for a field. Remove it, or remove "prompt = no".`,
      );
    } else {
      yield* refused(analysis, setting, 'error', oids =>
        isName
          ? rdnsFromSettings([setting], { ...encoding, oids })
          : makeAttribute(parseOid(name, oids), value, { ...encoding, oids }),
      );
    }
  }
}

function* questions(analysis: Analysis, { settings }: Section, encoding: NameEncoding): Iterable<Diagnostic> {
  for (const setting of settings.values()) {
    const { name, value } = setting;
    const [suffix = ''] = COMPANION.exec(name.text) ?? [];
    const stem = name.slice(0, name.text.length - suffix.length);
    const type = withoutPrefix(stem);
    const oid = namedOid((type.after('+') ?? type).text, encoding.oids);
    const { key } = placesOf(setting);
    if (analysis.config.variables.has(setting) && oid === undefined) continue;
    if (suffix && !settings.has(stem.text)) {
      const stems = [...settings.keys()].filter(other => !COMPANION.test(other)).map(other => other + suffix);
      yield* finding(
        'warning',
        'unknown-key',
        key,
        `There is no question ${quote(stem.text)}, so this line does nothing. ${suggest(name.text, stems, `Add "${stem.text} = its label".`)}`,
        name.changeTo(...nearestOf(name.text, stems)),
      );
    } else if ((suffix === '_min' || suffix === '_max') && setting.certain && !/^\d+$/.test(value.text)) {
      yield* finding(
        'warning',
        'misread-value',
        placesOf(setting).value,
        `OpenSSL reads this as ${String(parseInt(value.text) || 0)}. Write only digits.`,
      );
    } else if (oid === undefined && !suffix) {
      yield* unknownQuestion(setting, [...settings.keys()]);
    } else if (
      oid !== undefined &&
      (suffix === '_default' || suffix === '_value') &&
      setting.certain &&
      value.text !== '' &&
      value.text !== '.'
    ) {
      const [least = 0, most = Infinity] = ['_min', '_max']
        .map(ending => parseInt(settings.get(stem.text + ending)?.value.text ?? ''))
        .map(limit => (limit >= 0 ? limit : undefined));
      // Another answer can be typed over a default.
      yield* refused(analysis, setting, suffix === '_value' ? 'error' : 'warning', () => {
        makeAttribute(oid, value, encoding);
        const length = byteLength(value.text);
        if (length < least || length > most)
          throw value.refusal(
            `This is ${length < least ? 'shorter' : 'longer'} than ${stem.text}${length < least ? '_min' : '_max'} allows. Change one of them.`,
          );
      });
    }
  }
}

function unknownQuestion(setting: Setting, keys: readonly string[]): Diagnostic[] {
  const { name } = setting;
  const type = withoutPrefix(name);
  const skipped = `${quote(name.text)} is not a field, so OpenSSL skips it.`;
  const companions = keys.flatMap(key => ['_default', '_min', '_max'].map(ending => key + ending));
  // A question that has lost its name is still named by its default and its limits.
  const orphans = keys.map(key => key.replace(COMPANION, '')).filter(key => !keys.includes(key));
  const whole = nearestOf(name.text, [...orphans, ...companions.filter(key => !key.startsWith(name.text))]);
  const fields = [...usualFields(), ...Object.keys(NAME_FIELDS), ...Object.keys(ATTRIBUTE_FIELDS)];
  const otherwise = 'Name it in the oid_section.';
  const { message, fixes } = /^\d+$/.test(type.text)
    ? name.miswritten(`${skipped} In a name the number comes first.`, `${type.text}.${name.cut('.')[0].text}`)
    : whole.length > 0
      ? name.misspelt(skipped, whole, otherwise)
      : type.misspelt(skipped, meantBy(type.text, fields), otherwise);
  return finding('warning', 'unknown-key', placesOf(setting).key, message, fixes);
}
