import type { Surroundings } from '../base/host';
import { Authority } from '../ca/authority';
import { loadConfig } from '../conf/load';
import type { ConfigSource } from '../conf/source';
import { analyse } from './analyse';

interface FoundAuthority {
  readonly authority: Authority;
  /** The working directory from which most of its files are found. */
  readonly directory: string;
  /** How many of its database, certificate and key are there. */
  readonly filesPresent: number;
}

/** The CAs that a config defines. A config with faults still gives them, so that signing can say what is wrong. */
export async function findAuthorities(
  source: ConfigSource,
  directories: readonly string[],
  surroundings: Omit<Surroundings, 'directory'>,
): Promise<FoundAuthority[]> {
  const best = new Map<string, FoundAuthority>();
  const fits = new Map<string, number>();
  for (const directory of directories) {
    const place = { ...surroundings, directory };
    for (const authority of Authority.all(await loadConfig(source, place))) {
      const section = authority.section.name;
      const filesPresent = await authority.filesPresent(place);
      // A CA that waits for its certificate must not be taken for a whole one in a folder above.
      const fit = filesPresent + Number(filesPresent === 2 && (await authority.isWaiting(place)));
      if (fit <= (fits.get(section) ?? -1)) continue;
      fits.set(section, fit);
      best.set(section, { authority, directory, filesPresent });
    }
  }
  return [...best.values()];
}

/** The sections that a certificate's extensions could be taken from: those for CRLs are left out. */
export function profilesOf({ config }: Authority): string[] {
  const sections = [...config.sections.values()];
  const namedBy = (key: string) => sections.map(({ settings }) => settings.get(key)?.value.text);
  const forCertificates = namedBy('x509_extensions');
  const forCrls = namedBy('crl_extensions');
  const { uses } = analyse(config);
  return sections
    .filter(({ name }) => uses.get(name)?.some(({ role }) => role === 'extensions'))
    .filter(({ name, settings }) => {
      const onlyCrlKeys = [...settings.keys()].every(key =>
        /^(authorityKeyIdentifier|issuerAltName|issuingDistributionPoint)$/.test(key),
      );
      return forCertificates.includes(name) || !(forCrls.includes(name) || onlyCrlKeys);
    })
    .map(({ name }) => name);
}
