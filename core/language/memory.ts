import type { Config, Section } from '../conf/config';
import type { Extension } from '../x509/extension';
import type { Role } from './schema/role';

// An edit leaves most sections as they were, so each analysis hands the next what it found to be in order. Nothing here
// has a place in the file, and so none of it has to be moved. Whatever has a fault is worked out anew.

/** What is known of a section for as long as its lines say the same. */
export interface Memory {
  /** By their keys, the lines that an encoder took without a look at another section. */
  readonly accepted: Map<string, AcceptedLine>;
  /** The rules that found nothing here, each with what else it had looked at. */
  readonly passed: Map<object, readonly unknown[]>;
  /** The role that its keys speak for, once that has been asked. */
  guess?: { readonly role: Role | undefined };
}

interface AcceptedLine {
  readonly role: Role;
  readonly inferred: boolean;
  readonly extension: Extension | undefined;
}

export type Memories = ReadonlyMap<string, Memory>;

/** For each section its memory from `earlier`, or an empty one if it has changed since. */
export function memoriesFor(config: Config, earlier?: { config: Config; memories: Memories }): Memories {
  const memories = new Map<string, Memory>();
  for (const section of config.sections.values()) {
    const isSame = earlier && saysTheSame(section, config, earlier.config);
    const kept = isSame ? earlier.memories.get(section.name) : undefined;
    memories.set(section.name, kept ?? { accepted: new Map(), passed: new Map() });
  }
  return memories;
}

function saysTheSame({ name, header, settings }: Section, config: Config, earlier: Config): boolean {
  const before = earlier.sections.get(name);
  if (before?.settings.size !== settings.size || !before.header !== !header) return false;
  const others = before.settings.values();
  for (const setting of settings.values()) {
    const other = others.next().value;
    const isSame =
      setting.line.text === other?.line.text &&
      setting.value.text === other.value.text &&
      setting.certain === other.certain &&
      setting.concealed === other.concealed &&
      config.variables.has(setting) === earlier.variables.has(other);
    if (!isSame) return false;
  }
  return true;
}
