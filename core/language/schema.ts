import type { SubsectionRole } from '../conf/context';
import type { Excerpt } from '../conf/excerpt';
import { type Term, terms } from '../x509/term';

/** What a section is for. */
export type Role =
  | SubsectionRole
  | 'top-level'
  | 'req'
  | 'ca-choice'
  | 'ca'
  | 'policy'
  | 'name'
  | 'attributes'
  | 'extensions'
  | 'oids'
  | 'tsa-choice'
  | 'modules'
  /** Every value names a section. */
  | 'section-list'
  | 'other';

export interface Key {
  readonly help: string;
  readonly values?: readonly Term[];
  /** Its value is a list of `values`, parted by commas. */
  readonly list?: boolean;
  /** Its value names a section, which thereby has this role. */
  readonly refers?: Role;
  /** The engine's reader for its value, where what that refuses OpenSSL refuses too. */
  readonly check?: (value: Excerpt) => unknown;
}

export type Keys = Readonly<Record<string, Key>>;

export function yesOrNo(yes: string, no: string): Term[] {
  return terms({ yes, no });
}
