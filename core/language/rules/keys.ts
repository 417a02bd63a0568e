import { attempt, changeTo, type Diagnostic, type Fix, Refusal } from '../../base/problem';
import { isSince } from '../../base/release';
import { count, nearestOf, quote } from '../../base/wording';
import { Authority } from '../../ca/authority';
import { idleKeys } from '../../ca/cautions';
import { parseDigest } from '../../ca/values';
import { DEFAULT_SECTION, lookUp, type Setting } from '../../conf/config';
import { meantBy } from '../../conf/meaning';
import { checkOidSection } from '../../conf/oid-section';
import { standardOids } from '../../der/oids';
import { isExtensionKey } from '../../x509/extension-syntax';
import { authorityKeyIdentifier } from '../../x509/extensions/authority-key-identifier';
import { type Analysis, rolesOf } from '../analyse';
import { placesOf } from '../edits';
import { byRelease, tryEncoder } from '../releases';
import { keyOf, KEYS } from '../schema/keys';
import type { Role } from '../schema/role';
import { moveTo } from './placement';
import { finding, forEachSection, sectionsWith, topAndNamed } from './rule';

/** Providers and engines take keys of their own, and an encoder or the library checks the others. */
const FIXED_ROLES: readonly Role[] = [
  'top-level',
  'req',
  'ca-choice',
  'ca',
  'tsa-choice',
  'tsa',
  'distribution-point',
  'attribute-point',
];

/** OpenSSL reads some of these and its sample config has the rest, so they are in most files. */
const CUSTOMARY = /^(certs|crl|crl_dir|HOME|RANDFILE|encrypt_rsa_key|stbl_section|\w+_conf)$/;

const MOST_MOVES = 4;

export const unknownKeys = forEachSection({
  roles: FIXED_ROLES,
  restsOn: (analysis, { name }) => rolesOf(analysis, name),
  *check(analysis, section, use) {
    const roles = rolesOf(analysis, section.name);
    if (roles[0] !== use.role || !roles.every(role => FIXED_ROLES.includes(role))) return;
    // Any command may find its keys at the top, and any program its own.
    const atTop = section.name === DEFAULT_SECTION;
    const readers: readonly Role[] = atTop ? ['top-level', 'req', 'ca-choice', 'ca'] : roles;
    const known = readers.flatMap(role => Object.keys(KEYS[role] ?? {}));
    for (const setting of section.settings.values()) {
      const { text } = setting.name;
      const isRead = readers.some(role => keyOf(role, text));
      if (isRead || CUSTOMARY.test(text) || analysis.config.variables.has(setting)) continue;
      const free = (key: string) => Number(!section.settings.has(key));
      const near = text.length > 4 ? nearestOf(text, known).sort((a, b) => free(b) - free(a)) : [];
      const [meant] = near;
      const home = isExtensionKey(text)
        ? 'a section of extensions'
        : keyOf('req', text)
          ? '[req]'
          : keyOf('ca', text)
            ? "a CA's section"
            : undefined;
      if (!meant && atTop) continue;
      const fix = home
        ? `It belongs in ${home}.`
        : meant
          ? `Did you mean ${quote(meant)}?`
          : 'Remove it, unless another program reads it.';
      yield* finding(
        isExtensionKey(text) || (meant && !home) ? 'warning' : 'info',
        'unknown-key',
        placesOf(setting).key,
        `OpenSSL does not read ${quote(text)} here, and no line uses it as a variable. ${fix}`,
        home ? movesHome(analysis, setting) : setting.name.changeTo(...near),
      );
    }
  },
});

function movesHome(analysis: Analysis, setting: Setting): Fix[] {
  const { text } = setting.name;
  const roles = isExtensionKey(text)
    ? (['extensions'] as const)
    : (['req', 'ca'] as const).filter(role => keyOf(role, text));
  return sectionsWith(analysis, ...roles)
    .filter(([{ settings }]) => !settings.has(text))
    .slice(0, MOST_MOVES)
    .map(([{ name }]) => moveTo(analysis.config, setting, name));
}

/** Before 3.5, OpenSSL passes over a qualifier that it does not know. Later, the encoder refuses it. */
export const misspeltWords = forEachSection({
  roles: ['extensions'],
  *check({ oids }, { settings }) {
    if (isSince(oids.release, '3.5')) return;
    const setting = settings.get('authorityKeyIdentifier');
    const words = authorityKeyIdentifier.syntax?.terms.map(({ text }) => text) ?? [];
    for (const word of setting?.certain ? setting.value.split(',').map(part => part.trim()) : []) {
      const [meant] = words.includes(word.text) ? [] : meantBy(word.text, words);
      if (meant && meant[0]?.toLowerCase() === word.text[0]?.toLowerCase())
        yield* finding(
          'warning',
          'misread-value',
          word.location,
          `OpenSSL does not know ${quote(word.text)}. Did you mean ${quote(meant)}?`,
          word.changeTo(meant),
        );
    }
  },
});

export const oidSection = forEachSection({
  roles: ['top-level'],
  restsOn: topAndNamed('oid_section'),
  check(analysis) {
    const trial = tryEncoder(analysis, oids => checkOidSection(analysis.config, oids));
    if (trial?.fault.code !== 'unknown-oid') return [];
    const { code, location, message, fixes } = trial.fault;
    return byRelease(analysis.oids.release, trial.refusing, {
      severity: 'error',
      code,
      location,
      message,
      fixes,
    });
  },
});

export const values = forEachSection({
  roles: ['req', 'ca', 'tsa'],
  restsOn: topAndNamed(),
  *check(analysis, section, { role }) {
    const { config } = analysis;
    for (const key of Object.keys(KEYS[role] ?? {})) {
      const setting = lookUp(config, section.name, key);
      if (setting?.certain) yield* VALUE_CHECKS[key]?.(setting) ?? closedWord(setting, role);
      if (setting?.certain && key === 'default_md') yield* digestName(analysis, setting, role);
    }
    if (role !== 'ca') return;
    for (const { location, message } of idleKeys(new Authority(config, section)))
      yield* finding('warning', 'misread-value', location, message);
  },
});

function digestName({ oids }: Analysis, setting: Setting, role: Role): Diagnostic[] {
  const { value } = setting;
  const { value: location } = placesOf(setting);
  // At the top of the file it may be meant for ca alone.
  if (role === 'req' && value.text === 'default' && setting.section !== DEFAULT_SECTION)
    return finding(
      'warning',
      'invalid-value',
      location,
      'Only openssl ca knows "default", and req fails on it. Write "sha256".',
      change(setting, 'sha256'),
    );
  if (/^sha3-/i.test(value.text) && (oids.release ?? '1.1.1') === '1.1.1')
    return finding(
      'info',
      'release-dependent',
      location,
      'OpenSSL 1.1.1 signs with SHA-3 only if the key is RSA. With any other key, use sha256.',
    );
  if (/^sha512-2/i.test(value.text))
    return byRelease(oids.release, ['1.1.1'], {
      severity: 'error',
      code: 'invalid-value',
      location,
      message: 'Signing with this digest came with OpenSSL 3.0. Use sha256.',
      fixes: change(setting, 'sha256'),
    });
  const [, size] = /^sha2?-(224|256|384|512)$/i.exec(value.text) ?? [];
  if (!size) return [];
  const message = `This name for the digest came with OpenSSL 3.0. Write "sha${size}".`;
  const fixes = change(setting, `sha${size}`);
  return byRelease(oids.release, ['1.1.1'], {
    severity: 'error',
    code: 'invalid-value',
    location,
    message,
    fixes,
  });
}

function closedWord(setting: Setting, role: Role): Diagnostic[] {
  const { name, value } = setting;
  const { closed, values: words = [], absent = '' } = keyOf(role, name.text) ?? {};
  const meant = /^(y|t|1|on)/i.test(value.text) ? 'yes' : 'no';
  if (!closed || words.some(({ text }) => text === value.text) || meant === absent) return [];
  return finding(
    'warning',
    'misread-value',
    placesOf(setting).value,
    `OpenSSL knows only the exact word "${meant}", and takes ${quote(value.text)} for "${absent}". Write "${meant}".`,
    change(setting, meant),
  );
}

const change = (setting: Setting, text: string) => changeTo(placesOf(setting).value, text);

const VALUE_CHECKS: Readonly<Record<string, (setting: Setting) => Diagnostic[]>> = {
  default_md(setting) {
    const digest = attempt(() => parseDigest(setting.value));
    const { value } = placesOf(setting);
    if (!(digest instanceof Refusal)) {
      return digest.broken
        ? finding(
            'warning',
            'weak-digest',
            value,
            `Signatures with ${digest.name} can be forged, and current verifiers refuse them. Use sha256.`,
            change(setting, 'sha256'),
          )
        : [];
    }
    // OpenSSL, or an engine, has digests that are not signed with here.
    const elsewhere =
      /^(null|shake|blake2|sm3|md[24]|mdc2|whirlpool|md_gost|streebog)/i.test(setting.value.text) ||
      (/sha-?\d|md\d|mdc2|r(ipe)?md|sm3|gost/i.test(setting.value.text) &&
        standardOids().find(setting.value.text) !== undefined);
    return elsewhere ? [] : finding('error', 'invalid-value', value, digest.message, digest.fixes);
  },
  default_bits(setting) {
    const bits = parseInt(setting.value.text) || 0;
    if (bits >= 2048) return [];
    const harm =
      bits < 512
        ? `OpenSSL reads this as ${count(bits, 'bit')}, and makes no RSA key under 512`
        : `Current verifiers refuse RSA keys of ${count(bits, 'bit')}`;
    return finding(
      'warning',
      'weak-key',
      placesOf(setting).value,
      `${harm}. Use 2048 or more.`,
      change(setting, '2048'),
    );
  },
  default_days: setting =>
    parseInt(setting.value.text) > 0
      ? []
      : finding(
          'warning',
          'misread-value',
          placesOf(setting).value,
          'This is no number of days, so signing fails unless an end is given. Write one, such as 365.',
        ),
  default_crl_days: setting =>
    /^\d+$/.test(setting.value.text)
      ? []
      : finding(
          'warning',
          'misread-value',
          placesOf(setting).value,
          'OpenSSL reads only the digits at the start of this. Write just the number of days.',
          changeTo(placesOf(setting).value, ...(/^\d+(?=\s*d(?:ays?)?$)/i.exec(setting.value.text) ?? [])),
        ),
  copy_extensions: setting =>
    /^copyall$/i.test(setting.value.text)
      ? finding(
          'warning',
          'copy-all-extensions',
          placesOf(setting).value,
          'With copyall a request overrules your extensions, and can make itself a CA. Use copy.',
          change(setting, 'copy'),
        )
      : [],
};
