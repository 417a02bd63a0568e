import { type NamedOid, OidNames, parseDotted, standardOids } from '../der/oids';
import { type Config, DEFAULT_SECTION, lookUp, type Section } from './config';

/** OpenSSL's names, and those of `oid_section`: the top-level key, and the one that `openssl_conf` leads to. */
export function oidsOf(config: Config): OidNames {
  const follow = (from: string, key: string) => {
    const name = config.sections.get(from)?.settings.get(key)?.value.text;
    return name === undefined ? undefined : config.sections.get(name);
  };
  const modules = lookUp(config, DEFAULT_SECTION, 'openssl_conf')?.value.text;
  const sections = [
    modules === undefined ? undefined : follow(modules, 'oid_section'),
    follow(DEFAULT_SECTION, 'oid_section'),
  ];
  return new OidNames(
    sections.flatMap(section => (section ? namedIn(section) : [])),
    standardOids(),
  );
}

/** `short = 1.2.3`, or `short = Long Name, 1.2.3`. */
function namedIn(section: Section): NamedOid[] {
  return [...section.settings].flatMap(([short, { value }]) => {
    const comma = value.text.lastIndexOf(',');
    const oid = parseDotted(value.text.slice(comma + 1).trim());
    return oid === undefined
      ? []
      : [{ oid, short, long: comma > 0 ? value.text.slice(0, comma).trim() : short }];
  });
}
