import { attempt, type Diagnostic, Refusal, type Severity } from '../base/problem';
import { Authority } from '../ca/authority';
import { parseRule } from '../ca/policy';
import {
  type Config,
  DEFAULT_SECTION,
  lookUp,
  type Section,
  sectionNamed,
  type Setting,
} from '../conf/config';
import { UTF8_ONLY } from '../conf/context';
import type { Excerpt } from '../conf/excerpt';
import { oidsOf } from '../conf/oid-section';
import type { OidNames } from '../der/oids';
import { encodeExtension, isExtensionKey } from '../x509/extension-syntax';
import { inferRole } from './infer';
import { keyOf } from './keys';
import type { Role } from './schema';

/** One way in which a section is used. A section can have several. */
export interface Use {
  readonly role: Role;
  /** Nothing refers to it so; its keys suggest it. */
  readonly inferred: boolean;
  /** The line that refers to it. */
  readonly referrer?: Setting;
  /** OpenSSL carries on after a fault in it, unless config_diagnostics is on. */
  readonly lenient?: boolean;
}

export interface Analysis {
  readonly config: Config;
  readonly oids: OidNames;
  readonly uses: ReadonlyMap<string, readonly Use[]>;
  /** The names that are referred to, but that no section has. */
  readonly missing: ReadonlySet<string>;
  /** Those of loading, and those of meaning. */
  readonly diagnostics: readonly Diagnostic[];
}

const ROLES_BY_NAME: readonly (readonly [string, Role])[] = [
  [DEFAULT_SECTION, 'top-level'],
  ['req', 'req'],
  ['ca', 'ca-choice'],
  ['tsa', 'tsa-choice'],
];

/** A section that is inferred to be one of the first gives roles to others, so it goes first. */
const INFERENCE_ORDER: readonly (readonly Role[])[] = [
  ['ca', 'req'],
  ['extensions'],
  ['policy', 'name', 'general-names'],
];

const MAX_DIAGNOSTICS = 1000;

/** Finds what each section is for, by following references as OpenSSL would, and what is wrong along the way. */
export function analyse(config: Config): Analysis {
  const oids = oidsOf(config);
  const uses = new Map<string, Use[]>();
  const missing = new Set<string>();
  const diagnostics: Diagnostic[] = [...config.diagnostics];
  const reported = new Set<string>();
  const strict = /^[1-9]/.test(lookUp(config, DEFAULT_SECTION, 'config_diagnostics')?.value.text ?? '');
  // What an unread include or an oid_file supplies cannot be known here.
  const complete = config.whole && !lookUp(config, DEFAULT_SECTION, 'oid_file');

  function assign(section: Section, use: Use): void {
    const known = uses.get(section.name) ?? [];
    if (known.some(({ role }) => role === use.role)) return;
    uses.set(section.name, [...known, use]);
    for (const setting of section.settings.values()) check(setting, section, use);
  }

  function follow(name: Excerpt, use: Use): Section {
    if (!config.sections.has(name.text)) missing.add(name.text);
    const section = sectionNamed(config, name);
    assign(section, use);
    return section;
  }

  function check(setting: Setting, section: Section, use: Use): void {
    const consulted = [setting];
    const lenient = use.lenient === true || (setting.name.text === 'openssl_conf' && !strict);
    const refer = (name: Excerpt, role: Role) =>
      follow(name, { role, inferred: false, referrer: setting, lenient });
    const fault = attempt(() => {
      const key = keyOf(use.role, setting.name.text);
      const target = use.role === 'section-list' ? 'other' : key?.refers;
      if (target) refer(setting.value, target);
      key?.check?.(setting.value);
      if (use.role === 'policy') parseRule(setting, oids);
      if (use.role !== 'extensions' || isBystander(setting, section, use)) return;
      encodeExtension(setting, {
        oids,
        stringMask: UTF8_ONLY,
        file: () => new Uint8Array(),
        section(name, role) {
          const settings = [...refer(name, role).settings.values()];
          for (const entry of settings) if (!entry.certain) consulted.push(entry);
          return settings;
        },
      });
    });
    if (!(fault instanceof Refusal) || !consulted.every(({ certain }) => certain)) return;
    // OpenSSL's own sample config, which is copied everywhere, has a faulty proxy section that nothing uses.
    if (use.inferred && setting.name.text === 'proxyCertInfo') {
      report(fault, 'hint');
      return;
    }
    const guessed = use.inferred && (fault.code === 'unknown-extension' || use.role === 'policy');
    // A config with several CAs is used with -name, and works whatever default_ca says.
    const chosenByName = setting.name.text === 'default_ca' && Authority.all(config).length > 1;
    const open = fault.code === 'missing-section' ? !config.whole : !complete && fault.code === 'unknown-oid';
    report(fault, guessed || open || lenient || chosenByName ? 'warning' : 'error');
  }

  /** A key that stands among extensions for another reason, in a section that may never be used for them. */
  function isBystander(setting: Setting, section: Section, { inferred }: Use): boolean {
    if (!inferred || isExtensionKey(setting.name.text) || /^\d/.test(setting.name.text)) return false;
    return (
      config.variables.has(setting) ||
      (section.name === DEFAULT_SECTION && keyOf('top-level', setting.name.text) !== undefined)
    );
  }

  function report({ message, location, code }: Refusal, severity: Severity): void {
    const identity = `${location?.source.path ?? ''}:${String(location?.start)}:${message}`;
    if (!location || reported.has(identity) || diagnostics.length >= MAX_DIAGNOSTICS) return;
    reported.add(identity);
    diagnostics.push({ severity, code, message, location });
  }

  for (const [name, role] of ROLES_BY_NAME) {
    const section = config.sections.get(name);
    if (section) assign(section, { role, inferred: false });
  }
  // OpenSSL looks for the keys of [req] and of a CA in the default section too.
  for (const [name, known] of [...uses]) {
    for (const use of known) {
      for (const setting of config.sections.get(DEFAULT_SECTION)?.settings.values() ?? []) {
        const section = config.sections.get(name);
        const inherited =
          keyOf(use.role, setting.name.text) && lookUp(config, name, setting.name.text) === setting;
        if (section && inherited) check(setting, section, use);
      }
    }
  }
  const isFree = ({ name }: Section) =>
    (uses.get(name) ?? []).every(({ role }) => role === 'top-level' || role === 'ca-choice');
  const guesses = [...config.sections.values()]
    .filter(isFree)
    .map(section => ({ section, role: inferRole(section) }));
  for (const roles of INFERENCE_ORDER) {
    for (const { section, role } of guesses) {
      if (role && roles.includes(role) && isFree(section)) assign(section, { role, inferred: true });
    }
  }
  return { config, oids, uses, missing, diagnostics };
}
