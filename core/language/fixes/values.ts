import type { Location } from '../../base/location';
import { changeTo, type Diagnostic } from '../../base/problem';
import { listOf } from '../../base/wording';
import type { Setting } from '../../conf/config';
import { withoutSuffix } from '../../conf/items';
import { extendedKeyUsage } from '../../x509/extensions/extended-key-usage';
import { keyUsage } from '../../x509/extensions/key-usage';
import type { Analysis } from '../analyse';
import { insertion, placesOf, removal, setKey, textAt } from '../edits';
import { TLS_LISTS } from '../schema/tls-words';
import { asGuesses, type Candidate, type Ranks, settingAt } from './candidate';

// Values that are right in themselves, and stand under the wrong key or in the wrong wrapping.

/** Lists whose items are easily taken for each other's: the other key, its words, and what keeps items apart. */
const SIBLINGS = new Map([
  ['keyUsage', { other: 'extendedKeyUsage', words: extendedKeyUsage.syntax?.terms, separator: ', ' }],
  ['extendedKeyUsage', { other: 'keyUsage', words: keyUsage.syntax?.terms, separator: ', ' }],
  ['CipherString', { other: 'Ciphersuites', words: TLS_LISTS.Ciphersuites.words, separator: ':' }],
  ['Ciphersuites', { other: 'CipherString', words: TLS_LISTS.CipherString.words, separator: ':' }],
]);

/** Gives the whole line the other key, or else moves there the items that are that key's. */
export function forSiblingKey({ config }: Analysis, setting: Setting): Ranks {
  const sibling = SIBLINGS.get(setting.name.text);
  if (!sibling) return [];
  const { other, words = [], separator } = sibling;
  const { key, value } = placesOf(setting);
  const items = textAt(value)
    .split(separator.trim())
    .map(item => item.trim());
  const strays = items.filter(item => words.some(({ text }) => text === item));
  const rest = items.filter(item => !strays.includes(item)).join(separator);
  const isEmptied = /^(critical)?$/.test(rest);
  const present = config.sections.get(setting.section)?.settings.get(other);
  const list = [...(present ? [textAt(placesOf(present).value)] : []), ...strays].join(separator);
  const move = {
    title: `Move ${listOf(strays, 'and')} to ${other}`,
    edits: [
      isEmptied ? removal(setting) : { location: value, text: rest },
      setKey(config, setting.section, other, list),
    ],
  };
  const ways = [asGuesses(changeTo(key, other)), asGuesses(strays.length > 0 ? [move] : [])];
  return isEmptied ? ways : ways.reverse();
}

const HOST = /[\w*-]+(?:\.[\w-]+)+|localhost/.source;
const WRAPPED_HOST = new RegExp(
  `^(?:https?://(${HOST})(?::\\d+)?(?:/.*)?|(?:DNS:|IP:)?(${HOST})(?::\\d+)?)$`,
);

/** A host that was copied with its scheme, its port or its kind. */
export function bareHost(location: Location): Candidate[] {
  const written = textAt(location);
  const [, inAddress, alone] = WRAPPED_HOST.exec(written) ?? [];
  const host = inAddress ?? alone ?? written;
  return host === written ? [] : asGuesses(changeTo(location, host));
}

/** In a section of names, a comma is part of the name. */
export function oneNameToALine({ config }: Analysis, setting: Setting): Candidate[] {
  const { value } = placesOf(setting);
  const kind = withoutSuffix(setting.name);
  const [first = '', ...others] = textAt(value).split(/\s*[,;]\s*|\s+/);
  if (others.length === 0 || !/^(DNS|IP)$/.test(kind)) return [];
  const taken = config.sections.get(setting.section)?.settings;
  let number = 1;
  const lines = others.map(name => {
    do number++;
    while (taken?.has(`${kind}.${String(number)}`));
    return `\n${kind}.${String(number)} = ${name.replace(`${kind}:`, '')}`;
  });
  const edit = insertion(value.source, value.start, first.replace(`${kind}:`, '') + lines.join(''));
  return asGuesses([{ title: 'Give each name a line', edits: [{ ...edit, location: value }] }]);
}

/** An extension that is named by its OID needs "ASN1:" or "DER:" before its value. */
export function forOwnExtension(analysis: Analysis, { location, fixes = [] }: Diagnostic): Ranks {
  const setting = settingAt(analysis, location);
  if (!setting || setting.concealed || !/^\d+(\.\d+)+$/.test(setting.name.text)) return [fixes];
  const { value } = placesOf(setting);
  const [, critical = '', written = ''] = /^(critical,\s*)?(.*)$/s.exec(textAt(value)) ?? [];
  const forms = /^[\da-f]{2}(:[\da-f]{2})+$/i.test(written)
    ? [`DER:${written}`]
    : [
        written.replace(/^(asn\.?1|der)\s*[:=]\s*/i, mark => (/^d/i.test(mark) ? 'DER:' : 'ASN1:')),
        `ASN1:${written}`,
        ...(written.includes(':') ? [] : [`ASN1:UTF8String:${written}`]),
      ];
  return [fixes, ...forms.map(form => asGuesses(changeTo(value, critical + form)))];
}
