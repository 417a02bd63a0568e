// What a CA's certificate allows it: names (RFC 5280 4.2.1.10) and CAs below it (4.2.1.9).
import { toHex } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { quoteValue } from '../../conf/value';
import { contentOf } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import type { Extension } from '../../x509/extension';
import { describeIpAddress, isMistypedAddress, isNetwork, parseIpAddress } from '../../x509/ip-address';
import type { Form } from '../engine/form';
import { asciiHost } from './names';

const EVERY_ADDRESS = ['IP:0.0.0.0/0.0.0.0', 'IP:::/::'];
/** RFC 6761 6.4: no host has this name. */
const NO_HOST = 'DNS:invalid';
const LONGEST_PATH = 100;

function readRange(text: string): string | undefined {
  const [start = '', size, ...more] = text.split('/');
  const address = parseIpAddress(start);
  if (!address || more.length > 0) return undefined;
  const most = 8 * address.length;
  const bits = size === undefined ? most : /^\d+$/.test(size) ? Number(size) : undefined;
  const mask =
    bits === undefined
      ? parseIpAddress(size ?? '')
      : address.map((_, place) => 0xff00 >> Math.min(8, Math.max(0, bits - 8 * place)));
  if (mask?.length !== address.length || (bits ?? 0) > most || !isNetwork(Uint8Array.of(...address, ...mask)))
    throw new Refusal(`${quote(text)} is no range. After the "/", give a number from 0 to ${String(most)}.`);
  const network = address.map((byte, place) => byte & (mask[place] ?? 0));
  if (network.some((byte, place) => byte !== address[place]))
    throw new Refusal(
      `${quote(text)} starts in the middle of its range. Write ${describeIpAddress(network)}/${size ?? ''}, or the address alone.`,
    );
  return `IP:${describeIpAddress(address)}/${describeIpAddress(mask)}`;
}

/** As a config has it, after "permitted;" or "excluded;". */
function readSubtree(word: string): string {
  const [, given = '', text = word] = /^(DNS|IP|email|URI):(.*)$/i.exec(word) ?? [];
  const range = /^(IP)?$/i.test(given) ? readRange(text) : undefined;
  if (range) return range;
  const [, mailbox, below, domain = ''] = /^(?:([!-+\--?A-~]*)@)?(\*?\.)?(.*)$/s.exec(text) ?? [];
  const host = asciiHost(domain);
  const isMail = /^email$/i.test(given) || (given === '' && mailbox !== undefined);
  const isWrong = /^IP$/i.test(given) || (mailbox !== undefined && !isMail) || isMistypedAddress(domain);
  if (host === undefined || host.includes('*') || isWrong)
    throw new Refusal(
      `${quote(word)} is not a domain, an address range or a mail domain. Write it as in example.com, 10.0.0.0/8 or @example.com.`,
    );
  const type = isMail ? 'email' : given.toUpperCase() || 'DNS';
  return `${type}:${mailbox ? `${mailbox}@` : ''}${below ? '.' : ''}${host.toLowerCase()}`;
}

function subtreesField(form: Form, id: string, label: string, hint: string): string[] {
  let subtrees: string[] = [];
  const check = (text: string) => (subtrees = (text.match(/[^\s,]+/g) ?? []).map(readSubtree));
  form.text(id, label, { kind: 'lines', optional: true, hint, check });
  return [...new Set(subtrees)];
}

const constraintsLine = (items: readonly string[]) =>
  `nameConstraints        = critical, ${quoteValue(items.join(', '))}\n`;

/** Each is written as in the form. */
export const permittedLine = (words: readonly string[]) =>
  constraintsLine(words.map(word => `permitted;${readSubtree(word)}`));

/** The line of a profile, or nothing. */
export function constraintFields(form: Form): string {
  const permitted = subtreesField(
    form,
    'permit',
    'Permitted names',
    'One domain or address range a line, such as example.com or 10.0.0.0/8. Clients then refuse every other host and address.',
  );
  const excluded = subtreesField(form, 'exclude', 'Excluded names', 'Refused even within a permitted one.');
  // A constraint binds only names of its own type, so a CA for one domain could still vouch for any IP address.
  const has = (type: string) => permitted.some(subtree => subtree.startsWith(type));
  if (has('DNS') && !has('IP')) excluded.push(...EVERY_ADDRESS);
  if (has('IP') && !has('DNS')) permitted.push(NO_HOST);
  const items = [...permitted.map(one => `permitted;${one}`), ...excluded.map(one => `excluded;${one}`)];
  return items.length > 0 ? constraintsLine(items) : '';
}

/** Empty for no limit. */
export function pathLengthField(form: Form, initial: string): string {
  return form.text('path-length', 'Path length', {
    initial,
    optional: true,
    hint: 'How many levels of CAs may be below this one. Leave it empty for no limit.',
    check(text) {
      if (!/^(0|[1-9]\d*)$/.test(text) || Number(text) > LONGEST_PATH)
        throw new Refusal(`Give a whole number from 0 to ${String(LONGEST_PATH)}, or nothing.`);
    },
  });
}

export const basicLine = (pathLength: string) =>
  `basicConstraints       = critical, CA:TRUE${pathLength && `, pathlen:${pathLength}`}\n`;

export const CA_USAGE = 'keyUsage               = critical, keyCertSign, cRLSign\n';

/** The lines that make these extensions again, byte for byte. */
export function extensionLines(extensions: readonly Extension[]): string {
  return extensions
    .map(
      ({ oid, critical, value }) =>
        `${standardOids().short(oid).padEnd(22)} = ${critical ? 'critical, ' : ''}DER:${toHex(contentOf(value))}\n`,
    )
    .join('');
}
