import { changeTo, type Fix } from '../../base/problem';
import { listOf, quote } from '../../base/wording';
import { REQUIRED_KEYS } from '../../ca/authority';
import { DEFAULT_SECTION, lookUp, type Section } from '../../conf/config';
import { type Analysis, mayBeSupplied, rolesOf } from '../analyse';
import { atEnd, atTop, setKey } from '../edits';
import { finding, forEachSection, type Rule, sectionsWith, topAndNamed } from './rule';

// What a section needs, and lacks.

type Required = keyof typeof REQUIRED_KEYS;

const FOR_SIGNING: readonly Required[] = ['new_certs_dir', 'serial', 'policy', 'default_days'];
const STAND_INS: Readonly<Partial<Record<Required, string>>> = {
  serial: 'rand_serial',
  default_days: 'default_enddate',
  default_crl_days: 'default_crl_hours',
};
const OPTIONS: Readonly<Partial<Record<Required, string>>> = {
  certificate: '-cert',
  private_key: '-keyfile',
  default_md: '-md',
  new_certs_dir: '-outdir',
  serial: '-rand_serial',
  policy: '-policy',
  default_days: '-days',
  default_crl_days: '-crldays',
};

export const missingCaKeys = forEachSection({
  roles: ['ca'],
  restsOn: topAndNamed(),
  *check(analysis, section, { inferred }) {
    const { config } = analysis;
    const has = (key: string | undefined) =>
      key !== undefined && lookUp(config, section.name, key) !== undefined;
    if (inferred && !has('database') && !has('private_key')) return;
    const onlyCrls = !FOR_SIGNING.some(has) && ['default_crl_days', 'crlnumber', 'crl_extensions'].some(has);
    const needed: readonly Required[] = [
      'database',
      'certificate',
      'private_key',
      'default_md',
      ...(onlyCrls ? [] : FOR_SIGNING),
      ...(['crlnumber', 'crl_extensions'].some(has) ? (['default_crl_days'] as const) : []),
    ];
    const lacking = needed.filter(key => !has(key) && !has(STAND_INS[key]));
    const byOption = lacking.filter(key => OPTIONS[key]);
    for (const keys of [
      ...lacking.filter(key => !OPTIONS[key]).map(key => [key]),
      ...(byOption.length > 0 ? [byOption] : []),
    ]) {
      const always = keys[0] === 'database' && !inferred && !mayBeSupplied(config, 'missing-key');
      const unless =
        keys === byOption
          ? ` unless ${listOf(
              keys.map(key => OPTIONS[key] ?? ''),
              'and',
            )} ${keys.length > 1 ? 'are' : 'is'} given`
          : '';
      const message = `This CA has no ${listOf(keys, 'or')}, so ${whatFails(keys)} fails${unless}. Add ${keys.length > 1 ? 'them' : 'it'}.`;
      yield* finding(always ? 'error' : 'warning', 'missing-key', section.header, message, [
        addKeys(analysis, section, keys),
      ]);
    }
  },
});

/** The keys that say which section a command is to read. */
export const missingChoices: Rule = function* (analysis) {
  const { config } = analysis;
  const choice = config.sections.get('ca');
  if (choice && !lookUp(config, 'ca', 'default_ca') && !rolesOf(analysis, 'ca').includes('ca')) {
    yield* finding(
      'warning',
      'missing-key',
      choice.header,
      '[ca] has no default_ca, so openssl ca fails unless -name is given. Add "default_ca = SECTION".',
    );
  }
  const hasLooseName = sectionsWith(analysis, 'name').some(([, { inferred }]) => inferred);
  for (const [section] of sectionsWith(analysis, 'req')) {
    const wantsName = hasLooseName || lookUp(config, section.name, 'prompt')?.value.text === 'no';
    if (!wantsName || lookUp(config, section.name, 'distinguished_name')) continue;
    yield* finding(
      'warning',
      'missing-key',
      section.header,
      'There is no distinguished_name, so a new request fails unless -subj is given. Add "distinguished_name = SECTION".',
    );
  }
};

function whatFails(keys: readonly Required[]): string {
  if (keys.every(key => FOR_SIGNING.includes(key))) return 'signing';
  return keys.every(key => key === 'default_crl_days') ? '-gencrl' : 'openssl ca';
}

function addKeys({ config }: Analysis, section: Section, keys: readonly Required[]): Fix {
  const valueOf = (key: Required) =>
    lookUp(config, section.name, 'dir') ? REQUIRED_KEYS[key] : REQUIRED_KEYS[key].replace('$dir/', '');
  const policy =
    keys.includes('policy') && !config.sections.has(valueOf('policy'))
      ? [atEnd(config.main.source, `[${valueOf('policy')}]\ncommonName = supplied\n`)]
      : [];
  return {
    title: `Add ${listOf(keys, 'and')}`,
    edits: [...keys.map(key => setKey(config, section.name, key, valueOf(key))), ...policy],
  };
}

/** The sections that a command finds by name, and a key that gives each away. */
const FOUND_BY_NAME = [
  ['req', 'distinguished_name'],
  ['ca', 'default_ca'],
  ['tsa', 'default_tsa'],
] as const;

export const misnamedSections: Rule = function* ({ config }) {
  for (const [name, key] of FOUND_BY_NAME) {
    if (lookUp(config, name, key)) continue;
    const holders = [...config.sections.values()].filter(({ settings }) => settings.has(key));
    const [only] = holders;
    // Several such sections are meant to be chosen among.
    if (!only || holders.length > 1) continue;
    const way = name === 'ca' ? '' : ' unless -section is given';
    yield* finding(
      'warning',
      'missing-section',
      only.header,
      `OpenSSL looks for ${key} only under [${name}]${way}. ${config.sections.has(name) ? 'Move it there.' : `Write "${name}".`}`,
      config.sections.has(name) ? [] : changeTo(only.header, name),
    );
  }
};

/** A file that holds nothing but ASN.1 values is meant for -genconf. */
export const missingRoot: Rule = function* (analysis) {
  const { config, used } = analysis;
  const [[first] = []] = sectionsWith(analysis, 'asn1-items');
  const onlyValues = used.every(([, { role }]) => role === 'asn1-items' || role === 'top-level');
  if (!first || !onlyValues || lookUp(config, DEFAULT_SECTION, 'asn1') || !config.whole) return;
  const line = `asn1 = SEQUENCE:${first.name}`;
  yield* finding(
    'warning',
    'missing-key',
    first.header,
    `asn1parse -genconf needs a line such as ${quote(line)} above the first section. Add one.`,
    [{ title: 'Add asn1', edits: [atTop(config, `${line}\n`)] }],
  );
};
