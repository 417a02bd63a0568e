import { fromLatin1, toHex, toLatin1 } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { decodeText, encodeText, percentDecoded } from '../../base/text';
import { attributesOf } from '../../base/tokens';
import { quote, suggestOneOf } from '../../base/wording';

/** RFC 7512 2.3: those that tell tokens apart. */
export const TOKEN_ATTRIBUTES = [
  'token',
  'manufacturer',
  'model',
  'serial',
  'slot-id',
  'slot-description',
] as const;

/** The module's own attributes say nothing that its path does not. */
const NAMES = [
  ...TOKEN_ATTRIBUTES,
  'object',
  'id',
  'type',
  'pin-value',
  'pin-source',
  'module-path',
  'module-name',
  'slot-manufacturer',
  'library-manufacturer',
  'library-description',
  'library-version',
] as const;

/** Each value is text, but `id` is in hex. */
export type TokenUri = Readonly<Partial<Record<(typeof NAMES)[number], string>>>;

function unescaped(name: string, value: string): Uint8Array {
  if (/%(?![\da-f]{2})/i.test(value))
    throw new Refusal(`The URI's ${name} has a "%" with no two hex digits after it. Write a "%" as "%25".`);
  return fromLatin1(percentDecoded(toLatin1(encodeText(value))));
}

/** Like libp11, it takes a query's attributes in the path too, as tutorials write them there. */
export function parseTokenUri(text: string): TokenUri {
  const uri: Partial<Record<keyof TokenUri, string>> = {};
  const [path = '', ...query] = attributesOf(text).split('?');
  for (const part of [...path.split(';'), ...query.join('?').split(/[&;]/)]) {
    if (part.trim() === '') continue;
    const [, written, value = ''] = /^\s*([\w-]+)=(.*)$/s.exec(part) ?? [];
    // It is not repeated, since it may be the end of a PIN.
    if (written === undefined)
      throw new Refusal('A part of the URI has no "=". Write it as pkcs11:token=NAME;object=LABEL.');
    const spelt = written.toLowerCase().replace(/^object-type$/, 'type');
    const name = NAMES.find(known => known === spelt);
    if (!name)
      throw new Refusal(`${quote(written)} is not an attribute of such a URI. ${suggestOneOf(spelt, NAMES)}`);
    if (name in uri) throw new Refusal(`The URI has ${name} twice. Remove one.`);
    const bytes = unescaped(name, value);
    uri[name] = name === 'id' ? toHex(bytes).toLowerCase() : decodeText(bytes);
  }
  return uri;
}

/** It escapes all that a config or a shell would take for its own. */
export function writeTokenUri(uri: TokenUri): string {
  const escaped = (text: string) =>
    toLatin1(encodeText(text)).replace(/[^\w.-]/g, character => `%${toHex(fromLatin1(character))}`);
  const parts = NAMES.flatMap(name => {
    const value = uri[name];
    if (value === undefined) return [];
    return `${name}=${name === 'id' ? value.replace(/../g, '%$&') : escaped(value)}`;
  });
  return `pkcs11:${parts.join(';')}`;
}
