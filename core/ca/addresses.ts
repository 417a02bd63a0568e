// Where a CA tells clients to fetch its CRL and its certificate.
import type { Setting } from '../conf/config';
import type { Authority } from './authority';

export interface Addresses {
  readonly crl: string | undefined;
  readonly issuer: string | undefined;
}

const URIS = {
  crlDistributionPoints: /URI[.\w]*\s*:\s*(https?:\/\/[^\s,]+)/i,
  authorityInfoAccess: /caIssuers;URI[.\w]*\s*:\s*(https?:\/\/[^\s,]+)/i,
};

/** The line of the CA's usual profile, or else of another, unless the config has other CAs whose profile that may be. */
export function addressLine(authority: Authority, key: keyof typeof URIS): Setting | undefined {
  const sections = [...authority.config.sections.values()];
  const database = authority.get('database')?.text;
  const isShared = sections.some(
    ({ settings }) => (settings.get('database')?.value.text ?? database) !== database,
  );
  const usual = authority.config.sections.get(authority.get('x509_extensions')?.text ?? '');
  const forCrls = authority.get('crl_extensions')?.text;
  const others = isShared ? [] : sections.filter(({ name }) => name !== forCrls);
  return [usual, ...others].map(section => section?.settings.get(key)).find(Boolean);
}

function addressIn(authority: Authority, key: keyof typeof URIS): string | undefined {
  const spelledOut = (text: string, depth: number): string =>
    text.replace(/(?<=^|,)\s*@?([\w.-]+)\s*(?=,|$)/g, (whole, name: string) => {
      const section = depth > 0 ? authority.config.sections.get(name) : undefined;
      const lines = [...(section?.settings ?? [])].map(
        ([label, { value }]) => `${label}:${spelledOut(value.text, depth - 1)}`,
      );
      return section ? lines.join(',') : whole;
    });
  return URIS[key].exec(spelledOut(addressLine(authority, key)?.value.text ?? '', 2))?.[1];
}

export function addressesOf(authority: Authority): Addresses {
  return {
    crl: addressIn(authority, 'crlDistributionPoints'),
    issuer: addressIn(authority, 'authorityInfoAccess'),
  };
}

/** A client that holds one key's certificate can use only that key's CRL, so each key has addresses of its own. */
export function addressesForKey({ crl, issuer }: Addresses, number: number): Addresses {
  const mark = number > 1 ? `-key${String(number)}` : '';
  const marked = (address: string | undefined) =>
    address?.replace(/(-key\d+)?(\.\w+)?$/, (_, _old, suffix: string | undefined) => mark + (suffix ?? ''));
  return { crl: marked(crl), issuer: marked(issuer) };
}
