import type { Diagnostic, Edit, Fix } from '../../base/problem';
import { quote } from '../../base/wording';
import { type Config, DEFAULT_SECTION, lookUp, type Setting } from '../../conf/config';
import { type Analysis, rolesOf } from '../analyse';
import { atEnd, atTop, placesOf, removal, setKey, textAt } from '../edits';
import { keyOf } from '../schema/keys';
import type { Role } from '../schema/role';
import { sectionsWith } from './rule';

// The library's own keys, in sections where it does not look for them.

const HOMES: readonly (readonly [Role, RegExp])[] = [
  ['top-level', /^(openssl_conf|config_diagnostics|oid_section|oid_file)$/],
  ['modules', /^(providers|ssl_conf|alg_section|engines)$/],
  ['tls-list', /^system_default$/],
  [
    'tls',
    /^(M(in|ax)Protocol|CipherString|Ciphersuites|Options|Groups|Curves|(Client)?SignatureAlgorithms)$/,
  ],
  ['algorithms', /^default_properties$/],
  ['provider-list', /^(legacy|fips)$/],
  ['provider', /^activate$/],
];

/** For a role: the key that leads to its section, the role of the section that holds that key, and the usual name. */
const WAYS: Readonly<Partial<Record<Role, readonly [key: string, parent: Role, name: string]>>> = {
  modules: ['openssl_conf', 'top-level', 'openssl_init'],
  'tls-list': ['ssl_conf', 'modules', 'ssl_sect'],
  tls: ['system_default', 'tls-list', 'system_default_sect'],
  algorithms: ['alg_section', 'modules', 'algorithm_sect'],
  'provider-list': ['providers', 'modules', 'provider_sect'],
};

/** In these, any word can be a key. */
const FREE_ROLES: readonly Role[] = ['asn1-items', 'oids', 'engine'];

const writtenValue = (setting: Setting) => textAt(placesOf(setting).value);

export function moveTo(config: Config, setting: Setting, section: string): Fix {
  return {
    title: section === DEFAULT_SECTION ? 'Move it above the first section' : `Move it to [${section}]`,
    edits: [removal(setting), setKey(config, section, setting.name.text, writtenValue(setting))],
  };
}

function sectionFor(analysis: Analysis, role: Role): string | undefined {
  if (role === 'top-level') return DEFAULT_SECTION;
  const found = sectionsWith(analysis, role).find(
    ([, { referrer }]) => referrer?.name.text === WAYS[role]?.[0],
  );
  return found?.[0].name;
}

/** Sets a key in the section for `role`, making that section and those that lead to it where they are missing. */
function setIn(analysis: Analysis, role: Role, key: string, value: string, added = ''): Edit[] {
  const { config } = analysis;
  const section = sectionFor(analysis, role);
  const way = WAYS[role];
  if (section === undefined && way) {
    const [link, parent, usual] = way;
    const name = config.sections.has(usual) ? `${usual}_2` : usual;
    return setIn(analysis, parent, link, name, `[${name}]\n${key} = ${value}\n${added && '\n'}${added}`);
  }
  const line =
    section === DEFAULT_SECTION && !lookUp(config, DEFAULT_SECTION, key)
      ? atTop(config, `${key} = ${value}\n`)
      : setKey(config, section ?? DEFAULT_SECTION, key, value);
  return added ? [line, atEnd(config.main.source, added)] : [line];
}

type Advice = Pick<Diagnostic, 'message' | 'fixes'>;

const isNamed = ({ assignments }: Config, section: string) =>
  assignments.some(({ value }) => value.text === section);

function adviceFor(analysis: Analysis, setting: Setting, home: Role): Advice | undefined {
  const { config } = analysis;
  const { name, value, section } = setting;
  const roles = rolesOf(analysis, section);
  const isLoose = roles.length === 0;
  const key = quote(name.text);
  if (home === 'top-level') {
    if (isLoose && name.text === 'oid_section') return undefined;
    return {
      message: `OpenSSL reads ${key} only above the first section, and this line is in [${section}]. Move it to the top of the file.`,
      fixes: [moveTo(config, setting, DEFAULT_SECTION)],
    };
  }
  // Another program's key may lead here. If none does, the fault is further up, and is reported there.
  if (isLoose && (!config.whole || isNamed(config, section))) return undefined;
  if (home === 'provider') return strayActivation(analysis, setting, roles);
  const refers = home !== 'tls' && home !== 'algorithms';
  if (refers && !config.sections.has(value.text)) return undefined;
  if (section === DEFAULT_SECTION && !lookUp(config, section, 'openssl_conf') && !config.sections.has('req'))
    return undefined;
  const [link = '', parent = 'top-level'] = WAYS[home] ?? [];
  const right = sectionFor(analysis, home);
  if (right !== undefined)
    return {
      message: `OpenSSL does not read ${key} here, but in the section that ${link} names. Move it to [${right}].`,
      fixes: [moveTo(config, setting, right)],
    };
  if (isLoose)
    return {
      message: `Nothing leads to [${section}], so OpenSSL never reads ${key}. Name the section with "${link} = ${section}"${parent === 'top-level' ? ', above the first section' : ''}.`,
      fixes: [{ title: `Add ${link} = ${section}`, edits: setIn(analysis, parent, link, section) }],
    };
  return {
    message: `OpenSSL does not read ${key} here, but in a section that ${link} names. Move it to one.`,
    fixes: [
      {
        title: `Move it to a new section that ${link} names`,
        edits: [removal(setting), ...setIn(analysis, home, name.text, writtenValue(setting))],
      },
    ],
  };
}

function strayActivation(
  analysis: Analysis,
  { section }: Setting,
  roles: readonly Role[],
): Advice | undefined {
  if (roles.length > 0)
    return {
      message: `"activate" counts only in a provider's own section, and this line is in [${section}]. Put that section's header above it.`,
    };
  // fipsmodule.cnf holds only such a section, and is meant to be included.
  if (analysis.config.sections.size <= 2) return undefined;
  const [name = section] = /default|legacy|fips|base/.exec(section) ?? [];
  return {
    message: `No list of providers names [${section}], so this activates nothing. Add "${name} = ${section}" to the section that "providers" names.`,
    fixes: [{ title: `List it as ${name}`, edits: setIn(analysis, 'provider-list', name, section) }],
  };
}

/** Each such line, with what to say of it. That takes the place of whatever else its section would make of it. */
function misplacedKeys(analysis: Analysis): ReadonlyMap<Setting, Advice> {
  const { config } = analysis;
  const misplaced = new Map<Setting, Advice>();
  // A system's policy file starts with TLS settings, for the section in which it is included.
  const top = config.sections.get(DEFAULT_SECTION)?.settings;
  const isPart = top?.has('CipherString') === true && !top.has('openssl_conf') && !config.sections.has('req');
  for (const setting of isPart ? [] : config.assignments.filter(({ name }) => ANY_KEY.test(name.text))) {
    const key = setting.name.text;
    const [home] = HOMES.find(([, keys]) => keys.test(key)) ?? [];
    const isOverridden = config.sections.get(setting.section)?.settings.get(key) !== setting;
    const isRead = (role: Role) => role === home || FREE_ROLES.includes(role) || keyOf(role, key);
    if (
      !home ||
      isOverridden ||
      config.variables.has(setting) ||
      rolesOf(analysis, setting.section).some(isRead)
    )
      continue;
    const advice = adviceFor(analysis, setting, home);
    if (advice) misplaced.set(setting, advice);
  }
  return misplaced;
}

const ANY_KEY = new RegExp(HOMES.map(([, keys]) => keys.source).join('|'));

/** `others`, with the advice for each misplaced line instead of theirs. It is an error where one of them was. */
export function withMisplacedKeys(analysis: Analysis, others: Diagnostic[]): Diagnostic[] {
  const replaced = new Set<Diagnostic>();
  const own = [...misplacedKeys(analysis)].map(([setting, advice]): Diagnostic => {
    const { source, line } = setting;
    const onLine = others.filter(
      ({ code, location }) =>
        CONSEQUENCES.includes(code) &&
        location.source === source &&
        line.start <= location.start &&
        location.start < line.end,
    );
    for (const other of onLine) replaced.add(other);
    const severity = onLine.some(other => other.severity === 'error') ? 'error' : 'warning';
    return { ...advice, severity, code: 'unknown-key', location: placesOf(setting).key };
  });
  return own.length > 0 ? [...others.filter(other => !replaced.has(other)), ...own] : others;
}

const CONSEQUENCES: readonly Diagnostic['code'][] = [
  'unknown-key',
  'unknown-extension',
  'unknown-oid',
  'missing-section',
  'invalid-value',
];
