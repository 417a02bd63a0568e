import { type Releases } from '../../base/release';
import type { SubsectionRole } from '../../conf/context';
import type { Excerpt } from '../../conf/excerpt';
import { type Term, terms } from '../../x509/term';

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
  | 'tsa'
  | 'modules'
  | 'provider'
  | 'engine'
  | 'tls'
  | 'algorithms'
  | 'random'
  | 'provider-list'
  | 'engine-list'
  | 'tls-list';

export interface Key {
  readonly help: string;
  readonly values?: readonly Term[];
  /** Those that know it, if not all do. */
  readonly releases?: Releases;
  /** What holds without it. */
  readonly absent?: string;
  /** OpenSSL takes any other word for the same as leaving the key out. */
  readonly closed?: boolean;
  /** Its value is a path, of something that must exist or that gets written. */
  readonly path?: 'file' | 'folder' | 'output';
  /** Its value is a list of `values`, separated by commas. */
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

/** In these roles every value names a section, with the role given here. */
export const LISTS: Readonly<Partial<Record<Role, Role>>> = {
  'provider-list': 'provider',
  'engine-list': 'engine',
  'tls-list': 'tls',
};

export const ROLE_TITLES: Readonly<Record<Role, string>> = {
  'top-level': 'the top of the file',
  req: 'settings of req',
  'ca-choice': 'the choice of a CA',
  ca: 'a CA',
  policy: "a CA's policy",
  name: "a subject's fields",
  attributes: "a request's attributes",
  extensions: 'extensions',
  'extension-items': 'the parts of an extension',
  'general-names': 'alternative names',
  'directory-name': 'a distinguished name',
  'distribution-point': 'a CRL distribution point',
  'attribute-point': "an attribute authority's distribution point",
  'certificate-policy': 'a certificate policy',
  'user-notice': "a policy's notice",
  'asn1-items': 'ASN.1 values',
  oids: 'names for OIDs',
  'tsa-choice': 'the choice of a time-stamping authority',
  tsa: 'a time-stamping authority',
  modules: "the library's set-up",
  'provider-list': 'the list of providers',
  provider: 'a provider',
  'engine-list': 'the list of engines',
  engine: 'an engine',
  'tls-list': 'the list of TLS set-ups',
  tls: 'TLS settings',
  algorithms: 'the choice of algorithms',
  random: 'the random generator',
};
