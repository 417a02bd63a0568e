import type { OidNames } from '../der/oids';
import { type Config, sectionNamed, type Setting } from './config';
import type { Excerpt } from './excerpt';
import { oidsOf } from './oid-section';

/** What a value expects to find in a section that it refers to. */
export type SubsectionRole =
  | 'extension-items'
  | 'general-names'
  | 'directory-name'
  | 'distribution-point'
  | 'certificate-policy'
  | 'user-notice'
  | 'asn1-items';

/** What an encoder needs of the config. The language service learns a section's role by watching these calls. */
export interface ValueContext {
  readonly oids: OidNames;
  section(name: Excerpt, role: SubsectionRole): Setting[];
}

export function valueContext(config: Config): ValueContext {
  return { oids: oidsOf(config), section: name => [...sectionNamed(config, name).settings.values()] };
}
