import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { UTF8_ONLY } from '../../conf/context';
import { Excerpt } from '../../conf/excerpt';
import { quoteValue } from '../../conf/value';
import { standardOids } from '../../der/oids';
import { generalNameField, type GeneralName } from '../../x509/general-name';
import { parseIpAddress } from '../../x509/ip-address';
import { attributeText, type Name } from '../../x509/name';
import { makeAttribute, parseSubject } from '../../x509/name-syntax';
import type { TextOptions } from '../engine/fields';
import type { Form } from '../engine/form';

export interface TypedName {
  readonly type: string;
  readonly value: string;
}

const ENCODING = { oids: standardOids(), utf8: true, stringMask: UTF8_ONLY };

const LABELS = {
  CN: 'Common name',
  O: 'Organization',
  OU: 'Department',
  L: 'City',
  ST: 'State or province',
  C: 'Country',
  emailAddress: 'E-mail address',
};

export function asciiHost(text: string): string | undefined {
  const [, star = '', host = ''] = /^(\*\.)?(.*?)\.?$/s.exec(text) ?? [];
  const ascii =
    /\P{ASCII}/u.test(host) && !/[/:@?#\\]/.test(host) && URL.canParse(`http://${host}`)
      ? new URL(`http://${host}`).hostname
      : host;
  return /^[\w-]+(\.[\w-]+)*$/.test(ascii) ? star + ascii : undefined;
}

function readName(word: string): TypedName {
  const [, given, text = word] = /^(DNS|IP|email|URI):(.*)$/i.exec(word) ?? [];
  const guessed = parseIpAddress(text)
    ? 'IP'
    : /^[a-z][a-z\d+.-]*:(?!\d+$)/i.test(text)
      ? 'URI'
      : text.includes('@')
        ? 'email'
        : 'DNS';
  const type = given === undefined ? guessed : /email/i.test(given) ? 'email' : given.toUpperCase();
  const value =
    type === 'DNS' ? asciiHost(text) : type === guessed && /^[!-~]+$/.test(text) ? text : undefined;
  if (value === undefined)
    throw new Refusal(
      `${quote(word)} is not a host name, an IP address, an e-mail address or a URI. Write a host with no port, as in www.example.com.`,
    );
  return { type, value };
}

export const readNames = (text: string) =>
  text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(readName);

/** Alternative names, each of the type that it looks like. None while the field is wrong. `each` may refuse one. */
export function namesField(
  form: Form,
  { each, ...options }: TextOptions & { each?: (name: TypedName) => void } = {},
): TypedName[] {
  let names: TypedName[] = [];
  form.text('names', 'Names', {
    hint: 'Hosts, IP addresses, e-mail addresses or URIs, separated by commas.',
    ...options,
    check(text) {
      const read = readNames(text);
      for (const name of read) each?.(name);
      names = read;
    },
  });
  return names;
}

export const namesText = (names: readonly GeneralName[]) =>
  names
    .filter(name => 'text' in name || name.type === 'IP')
    .map(name => generalNameField(name).value)
    .join(', ');

/** As a line of a config. */
export const namesLine = (names: readonly TypedName[]) =>
  `subjectAltName=${quoteValue(names.map(({ type, value }) => `${type}:${value}`).join(','))}`;

/** For -subj, which is read with -utf8. */
export function subjectWord(parts: readonly (readonly [type: string, value: string])[]): string {
  return (
    parts
      .filter(([, value]) => value !== '')
      .map(([type, value]) => `/${type}=${value.replace(/[\\/+]/g, '\\$&')}`)
      .join('') || '/'
  );
}

export function subjectOf({ rdns }: Name): string {
  return rdns
    .map(rdn =>
      rdn
        .map((attribute, place) =>
          subjectWord([[standardOids().short(attribute.oid), attributeText(attribute)]]).replace(
            /^\//,
            place > 0 ? '+' : '/',
          ),
        )
        .join(''),
    )
    .join('');
}

export const checkAttribute = (oid: string, value: string) =>
  makeAttribute(oid, new Excerpt(value), ENCODING);

/** The whole subject in one field. */
export function subjectField(form: Form, initial: string): string {
  const refuse = (message: string) => {
    throw new Refusal(message);
  };
  return form.text('subject', 'Subject', {
    initial,
    optional: true,
    check: text => parseSubject(new Excerpt(text), ENCODING, refuse),
  });
}

/** A field for each of `types`, which start with the most specific. Only the common name is needed. */
export function subjectFields(
  form: Form,
  types: readonly (keyof typeof LABELS)[],
  commonName: string,
): { subject: string; commonName: string } {
  const parts = types.map(type => {
    const check = (value: string) => checkAttribute(standardOids().find(type) ?? type, value);
    return [
      type,
      form.text(type, LABELS[type], {
        initial: type === 'CN' ? commonName : '',
        optional: type !== 'CN',
        check,
      }),
    ] as const;
  });
  return {
    subject: subjectWord(parts.toReversed()),
    commonName: parts.find(([type]) => type === 'CN')?.[1] ?? '',
  };
}
