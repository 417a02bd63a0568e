import { attempt, Refusal, type Warning } from '../../base/problem';
import { type Addresses, addressesForKey, addressesOf } from '../../ca/addresses';
import { quoteValue } from '../../conf/value';
import type { Form } from '../engine/form';
import type { KnownAuthority } from './authorities';

const NO_ADDRESSES: Addresses = { crl: undefined, issuer: undefined };

function readFolderUrl(text: string): string {
  const url = /^https?:\/\/\S+$/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url) throw new Refusal('Give a web address, such as http://pki.example.com.');
  if (/[?#]/.test(text) || url.username || url.password)
    throw new Refusal('This address goes into every certificate. Leave out any user name, "?" and "#".');
  if (/\.(crl|crt|cer|pem)$/i.test(url.pathname))
    throw new Refusal('Give the address of a folder. The names of the files follow from the name of the CA.');
  // A comma would end the address in a config's list.
  return url.href.replace(/\/+$/, '').replaceAll(',', '%2C');
}

/** What a CA's published files are called: it is plain ASCII, so that no server spells it otherwise. */
export function publishedName(title: string): string {
  const words = title
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g);
  return words?.join('-') ?? 'ca';
}

/** One address, from which those of the CRL and the certificate follow. A CA below `parent` starts with the same. */
export async function urlField(form: Form, title: string, parent?: KnownAuthority): Promise<Addresses> {
  let folder = '';
  form.text('url', 'Publishing URL', {
    initial: (parent && addressesOf(parent.authority).crl?.replace(/\/[^/]*$/, '')) ?? '',
    optional: true,
    hint: "Such as http://pki.example.com. What the CA issues will point there for the CA's CRL and certificate.",
    check: text => (folder = readFolderUrl(text)),
  });
  if (folder === '') return NO_ADDRESSES;
  const taken = (await form.context.authorities()).map(
    ({ authority }) => addressesForKey(addressesOf(authority), 1).crl,
  );
  for (let number = 1; ; number++) {
    const stem = `${folder}/${publishedName(title)}${number > 1 ? `-${String(number)}` : ''}`;
    // RFC 2585 3
    if (!taken.includes(`${stem}.crl`)) return { crl: `${stem}.crl`, issuer: `${stem}.cer` };
  }
}

/** Whether this is the publishing URL that the addresses follow from. */
export function isUrlOf({ crl }: Addresses, text: string): boolean {
  return crl !== undefined && attempt(() => readFolderUrl(text)) === crl.replace(/\/[^/]*$/, '');
}

export function doubtsAboutUrl({ crl }: Addresses): Warning[] {
  const message =
    'Many clients fetch no CRL and no issuer over https, since that would need a certificate checked first. Use http: both are signed.';
  return crl?.startsWith('https:') ? [{ message }] : [];
}

/** For a profile. */
export function addressLines({ crl, issuer }: Addresses, written = quoteValue): string {
  return [
    crl === undefined ? '' : `crlDistributionPoints  = URI:${written(crl)}\n`,
    issuer === undefined ? '' : `authorityInfoAccess    = caIssuers;URI:${written(issuer)}\n`,
  ].join('');
}

/** For a profile that is made for the occasion. */
export const addressLinesOf = (known: KnownAuthority | undefined) =>
  known ? addressLines(addressesOf(known.authority)) : '';
