import { type Diagnostic, type Refusal, type Severity } from '../base/problem';
import { type Release } from '../base/release';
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
import { UTF8_ONLY, type ValueContext } from '../conf/context';
import type { Excerpt } from '../conf/excerpt';
import { oidsOf } from '../conf/oid-section';
import type { OidNames } from '../der/oids';
import { generate } from '../genconf/generate';
import type { Extension } from '../x509/extension';
import { encodeExtension, isExtensionKey } from '../x509/extension-syntax';
import { inferRole } from './infer';
import { memoriesFor, type Memories } from './memory';
import { byRelease, tryEncoder } from './releases';
import { keyOf } from './schema/keys';
import { LISTS, type Role } from './schema/role';

/** One way in which a section is used. A section can have several. */
export interface Use {
  readonly role: Role;
  /** Nothing refers to it so; its keys suggest it. */
  readonly inferred: boolean;
  /** The first line that refers to it. */
  readonly referrer?: Setting;
  /** OpenSSL carries on after a fault in it, unless config_diagnostics is on. */
  readonly lenient?: boolean;
}

/** A value, or a part of one, that names a section. */
export interface Reference {
  readonly name: Excerpt;
  readonly role: Role;
  readonly from: Setting;
}

export interface Analysis {
  readonly config: Config;
  /** They also say which release is the target, if any is. */
  readonly oids: OidNames;
  readonly uses: ReadonlyMap<string, readonly Use[]>;
  /** The same as one list. */
  readonly used: readonly (readonly [Section, Use])[];
  readonly references: readonly Reference[];
  /** What each line of a section of extensions encodes to, where that is certain and may be shown. */
  readonly extensions: ReadonlyMap<Setting, Extension>;
  /** What the loader and the encoders refuse. */
  readonly faults: readonly Diagnostic[];
  readonly memories: Memories;
}

const ROLES_BY_NAME: readonly (readonly [string, Role])[] = [
  [DEFAULT_SECTION, 'top-level'],
  ['req', 'req'],
  ['ca', 'ca-choice'],
  ['tsa', 'tsa-choice'],
];

/** OpenSSL looks for the keys of these in the default section too. */
const READING_THE_TOP: readonly Role[] = ['req', 'ca', 'ca-choice'];

/** A section that is inferred to be one of the first gives roles to others, so it goes first. */
const INFERENCE_ORDER: readonly (readonly Role[])[] = [
  ['ca', 'req', 'tsa'],
  ['extensions'],
  ['policy', 'name', 'general-names', 'asn1-items'],
];

const MOST_FAULTS_IN_ONE_VALUE = 20;

/** For running an encoder outside an operation. */
function checkingContext({ config, oids }: Pick<Analysis, 'config' | 'oids'>): ValueContext {
  return {
    oids,
    stringMask: UTF8_ONLY,
    file: () => new Uint8Array(),
    keysOf: name => [...(config.sections.get(name)?.settings.keys() ?? [])],
    section: name => [...sectionNamed(config, name).settings.values()],
  };
}

/** For encoding something to show it. It refuses to draw on a line that is concealed. */
export function showingContext(analysis: Analysis): ValueContext {
  const context = checkingContext(analysis);
  return {
    ...context,
    section(name, role) {
      const settings = context.section(name, role);
      const hidden = settings.find(({ concealed }) => concealed);
      if (hidden)
        throw hidden.name.refusal(
          'This value is a passphrase or comes from the environment, so the result is not shown. Give it in pki.environment.',
        );
      return settings;
    },
  };
}

export function rolesOf({ uses }: Analysis, section: string): Role[] {
  return (uses.get(section) ?? []).map(({ role }) => role);
}

/**
 * Finds what each section is for, by following references as OpenSSL would, and what is refused along the way.
 * An `earlier` analysis, such as that from before an edit, saves work and never changes the result.
 */
export function analyse(config: Config, release?: Release, earlier?: Analysis): Analysis {
  const walk = new Walk(config, release, earlier);
  const top = [...(config.sections.get(DEFAULT_SECTION)?.settings.values() ?? [])];
  for (const [name, role] of ROLES_BY_NAME) {
    const section = config.sections.get(name);
    if (section) walk.assign(section, { role, inferred: false });
  }
  for (const [{ name }, use] of walk.used.filter(([, { role }]) => READING_THE_TOP.includes(role))) {
    for (const setting of top)
      if (keyOf(use.role, setting.name.text) && lookUp(config, name, setting.name.text) === setting)
        walk.check(setting, use);
  }
  const isFree = ({ name }: Section) =>
    (walk.uses.get(name) ?? []).every(({ role }) => role === 'top-level' || role === 'ca-choice');
  const guesses = [...config.sections.values()]
    .filter(isFree)
    .map(section => ({ section, role: walk.guess(section) }));
  for (const roles of INFERENCE_ORDER) {
    for (const { section, role } of guesses) {
      if (!role || !roles.includes(role)) continue;
      const isRoot = role === 'asn1-items' && section.name === DEFAULT_SECTION;
      const fits = !isRoot && (section.name !== 'ca' || role === 'ca');
      if (fits && isFree(section)) walk.assign(section, { role, inferred: true });
    }
  }
  return walk;
}

/** The same, from the sections that a command was told to read. */
export function analyseSections(
  config: Config,
  release: Release | undefined,
  used: readonly (readonly [name: string | undefined, role: Role])[],
): Analysis {
  const walk = new Walk(config, release);
  for (const [name, role] of used) {
    const section = name === undefined ? undefined : config.sections.get(name);
    if (section) walk.assign(section, { role, inferred: false });
  }
  return walk;
}

class Walk implements Analysis {
  readonly oids: OidNames;
  readonly uses = new Map<string, Use[]>();
  readonly used: (readonly [Section, Use])[] = [];
  readonly references: Reference[] = [];
  readonly extensions = new Map<Setting, Extension>();
  readonly faults: Diagnostic[];
  readonly memories: Memories;
  private readonly followed = new Set<string>();
  /** How often a check has reached beyond its line: to another section, or to report something. */
  private reaches = 0;

  constructor(
    readonly config: Config,
    release: Release | undefined,
    earlier?: Analysis,
  ) {
    const oids = oidsOf(config, { release });
    // Any line may rest on these.
    const kept = earlier?.config.whole === config.whole && oids.isSame(earlier.oids) ? earlier : undefined;
    this.oids = kept?.oids ?? oids;
    this.memories = memoriesFor(config, kept);
    this.faults = [...config.diagnostics];
  }

  guess(section: Section): Role | undefined {
    const memory = this.memories.get(section.name);
    return memory && (memory.guess ??= { role: inferRole(section) }).role;
  }

  assign(section: Section, use: Use): void {
    const known = this.uses.get(section.name) ?? [];
    if (known.some(({ role }) => role === use.role)) return;
    this.uses.set(section.name, [...known, use]);
    this.used.push([section, use]);
    // The encoder of the value that refers to such a section goes through it.
    if (use.role === 'asn1-items' && !use.inferred) return;
    for (const setting of section.settings.values()) this.check(setting, use);
  }

  check(setting: Setting, use: Use): void {
    const { role, inferred } = use;
    const accepted = this.memories.get(setting.section)?.accepted;
    const known = accepted?.get(setting.name.text);
    if (known?.role === role && known.inferred === inferred) {
      if (known.extension) this.extensions.set(setting, known.extension);
      return;
    }
    const { reaches } = this;
    this.encode(setting, use);
    const extension = role === 'extensions' ? this.extensions.get(setting) : undefined;
    if (this.reaches === reaches) accepted?.set(setting.name.text, { role, inferred, extension });
  }

  /** An encoder stops at its first fault. When that is in another section's line, it runs again without that line. */
  private encode(setting: Setting, use: Use): void {
    const hidden = new Set<Setting>();
    for (let round = 0; round < MOST_FAULTS_IN_ONE_VALUE; round++) {
      const consulted = new Set<Setting>();
      const trial = tryEncoder(this, oids => this.run(setting, use, oids, hidden, consulted));
      if (!trial?.fault.location) return;
      this.reaches++;
      const { fault, refusing } = trial;
      const { source, start } = trial.fault.location;
      const culprit = [...consulted].find(
        other => other.source === source && other.line.start <= start && start < other.line.end,
      );
      // A key is wrong whatever its value turns out to be.
      const isInKey = fault.code === 'unknown-extension' && fault.location === setting.name.location;
      if (
        (setting.certain || isInKey) &&
        (culprit ? culprit.certain : round === 0 && [...consulted].every(({ certain }) => certain))
      ) {
        const isHidden = (culprit ?? setting).concealed && !isInKey;
        const message = isHidden ? 'OpenSSL refuses this value.' : fault.message;
        this.faults.push(
          ...byRelease(this.oids.release, refusing, {
            severity: this.severityOf(fault, setting, use),
            code: fault.code,
            message,
            location: fault.location,
            fixes: isHidden ? [] : fault.fixes,
          }),
        );
      }
      if (!culprit || fault.code === 'limit-exceeded') return;
      hidden.add(culprit);
    }
  }

  private run(
    setting: Setting,
    use: Use,
    oids: OidNames,
    hidden: ReadonlySet<Setting>,
    consulted: Set<Setting>,
  ): void {
    const { name, value } = setting;
    const lenient = this.isLenient(setting, use);
    const refer = (target: Excerpt, role: Role) =>
      this.follow({ name: target, role, from: setting }, lenient);
    // Most lines need none, and it is costly to make for each.
    const context = (): ValueContext => ({
      ...checkingContext(this),
      oids,
      garbled: ({ code, message, location, fixes }) => {
        this.reaches++;
        if (location && this.isFirst(`${location.source.path}:${String(location.start)}:${code}`))
          this.faults.push({ severity: 'warning', code, message, location, fixes });
      },
      section(target, role) {
        const settings = [...refer(target, role).settings.values()].filter(other => !hidden.has(other));
        for (const other of settings) consulted.add(other);
        return settings;
      },
    });
    const key = keyOf(use.role, name.text);
    const target = LISTS[use.role] ?? key?.refers;
    if (target) refer(value, target);
    key?.check?.(value);
    if (use.role === 'policy') parseRule(setting, oids);
    if (use.role === 'asn1-items' || (use.role === 'top-level' && name.text === 'asn1'))
      generate(value, context());
    if (use.role !== 'extensions' || this.isBystander(setting, use)) return;
    const extension = encodeExtension(setting, context());
    if (hidden.size === 0 && [setting, ...consulted].every(({ certain, concealed }) => certain && !concealed))
      this.extensions.set(setting, extension);
  }

  private isFirst(place: string): boolean {
    return this.followed.size < this.followed.add(place).size;
  }

  private follow(reference: Reference, lenient: boolean): Section {
    const { name, role, from } = reference;
    this.reaches++;
    const place = `${name.location?.source.path ?? ''}:${String(name.location?.start)}:${role}`;
    if (this.isFirst(place)) this.references.push(reference);
    const section = sectionNamed(this.config, name);
    this.assign(section, { role, inferred: false, referrer: from, lenient });
    return section;
  }

  private isLenient({ name }: Setting, use: Use): boolean {
    if (name.text !== 'openssl_conf') return use.lenient === true;
    return !/^[1-9]/.test(lookUp(this.config, DEFAULT_SECTION, 'config_diagnostics')?.value.text ?? '');
  }

  /** A key that stands among extensions for another reason, in a section that may never be used for them. */
  private isBystander(setting: Setting, { inferred }: Use): boolean {
    const { text } = setting.name;
    if (!inferred || isExtensionKey(text) || /^\d/.test(text)) return false;
    return (
      this.config.variables.has(setting) ||
      (setting.section === DEFAULT_SECTION && keyOf('top-level', text) !== undefined)
    );
  }

  private severityOf({ code }: Refusal, setting: Setting, use: Use): Severity {
    const { config } = this;
    // OpenSSL's own sample config, which is copied everywhere, has a faulty proxy section that nothing uses.
    if (use.inferred && setting.name.text === 'proxyCertInfo') return 'hint';
    const guessed =
      use.inferred && (code === 'unknown-extension' || use.role === 'policy' || use.role === 'asn1-items');
    // A config with several CAs is used with -name, and works whatever default_ca says.
    const chosenByName = setting.name.text === 'default_ca' && Authority.all(config).length > 1;
    // Only -gencrl looks for this section.
    const onlyForCrls = setting.name.text === 'crl_extensions';
    return guessed ||
      chosenByName ||
      onlyForCrls ||
      mayBeSupplied(config, code) ||
      this.isLenient(setting, use)
      ? 'warning'
      : 'error';
  }
}

/** What an unread include or an oid_file supplies cannot be known here. */
export function mayBeSupplied(config: Config, code: Diagnostic['code']): boolean {
  if (code === 'missing-section' || code === 'missing-key') return !config.whole;
  return (
    code === 'unknown-oid' && (!config.whole || lookUp(config, DEFAULT_SECTION, 'oid_file') !== undefined)
  );
}
