import type { Field } from '../../base/field';
import type { Span } from '../../base/location';
import { attempt, Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { decodeBase64, type PemBlock, writePem } from '../../der/pem';
import { type Item, MAX_OBJECTS, type Remark } from '../formats/format';
import { spkiOf } from '../key-numbers';
import { type LinePrefix, readPrefix } from './line-prefix';
import { OPENSSH_LABEL, readOpenSshKey, type SshKeyFile } from './private-key';
import {
  fingerprintField,
  isCertificateType,
  keyLine,
  readSshKey,
  type SshKey,
  sshSection,
} from './public-key';
import { readPuttyKey } from './putty';
import { Wire } from './wire';

// The SSH keys and certificates in a text, as items.

const RFC_4716_LABEL = 'SSH2 PUBLIC KEY';
/** The base64 of each starts with the length of the type's name. */
const KEY =
  /(?<![\w@.-])((?:sk-)?(?:ssh|ecdsa-sha2)-[\w@.-]{1,60})[ \t]+(AAAA[A-Za-z0-9+/]{12,100000}={0,2})/;
const PUTTY =
  /PuTTY-User-Key-File-([23]): (?:(?!PuTTY-User-Key-File-).){0,65536}?(?:Private-MAC: \w*|$|(?=PuTTY-User-Key-File-))/gs;

const DSA_IS_OFF: Remark = {
  severity: 'warning',
  code: 'weak-key',
  message:
    'This is a DSA key, which OpenSSH has refused by default since 7.0 and dropped in 10.0. Make an Ed25519 key.',
};

/** What is damaged gives none of its bytes, as they may be secret. */
function itemOr(kind: Item['kind'], { start, end }: Span, format: string, read: () => Item): Item {
  const item = attempt(read);
  return item instanceof Refusal
    ? { kind, der: new Uint8Array(), start, fault: item.message, keyText: { start, end, format, text: '' } }
    : item;
}

function describe(key: SshKey, comment: string | undefined, prefix?: LinePrefix) {
  const commented: Field[] = comment ? [{ label: 'Comment', value: comment }] : [];
  return {
    sshKey: key,
    fields: () => ({
      summary: [fingerprintField(key), ...commented, ...(prefix?.fields ?? [])],
      sections: [sshSection(key)],
    }),
    remarks: [...(prefix?.remarks ?? []), ...(key.type === 'ssh-dss' ? [DSA_IS_OFF] : [])],
  };
}

function publicItem(
  blob: Uint8Array,
  span: Span,
  format: string,
  comment: string,
  written?: { text: string; prefix: LinePrefix },
): Item {
  const type = new Wire(blob).text("the key's type");
  const key = readSshKey(blob);
  const prefix = written?.prefix;
  const isCertificate = isCertificateType(type);
  return {
    kind: isCertificate ? 'ssh-certificate' : 'public-key',
    der: isCertificate ? blob : spkiOf(key),
    start: span.start,
    alias: comment || undefined,
    keyText: {
      ...span,
      ...describe(key, comment, prefix),
      format,
      description:
        prefix?.role ??
        (key.application === undefined ? 'SSH public key' : 'SSH public key of a security key'),
      text: written?.text ?? keyLine({ type, blob }, comment),
      expires: prefix?.expires,
      hosts: prefix?.hosts,
    },
  };
}

function privateItem(
  { key, comment, plain, lock }: SshKeyFile,
  span: Span,
  format: string,
  text: string,
): Item {
  const publicKey = spkiOf(key);
  const isHandle = !plain && !lock;
  return {
    kind: isHandle ? 'public-key' : 'private-key',
    der: plain ?? publicKey,
    start: span.start,
    alias: comment === '' ? undefined : comment,
    keyText: {
      ...span,
      ...describe(key, comment),
      format,
      description: isHandle ? 'SSH key whose private half is on a security key' : 'SSH private key',
      text,
      publicKey,
      lock,
    },
  };
}

export const isSshBlock = ({ label }: PemBlock) => label === OPENSSH_LABEL || label === RFC_4716_LABEL;

/** `text` is the whole text that the block is in. */
export function itemOfSshBlock(block: PemBlock, text: string): Item {
  const span = { start: block.start, end: block.end };
  if (block.label === RFC_4716_LABEL)
    return itemOr('public-key', span, 'RFC 4716', () =>
      rfc4716Item(text.slice(block.start, block.end), span),
    );
  return itemOr('private-key', span, 'OpenSSH', () => {
    if (block.fault) throw new Refusal(block.fault);
    return privateItem(readOpenSshKey(block.bytes), span, 'OpenSSH', writePem(OPENSSH_LABEL, block.bytes));
  });
}

/** RFC 4716 3. A header goes on in the next line if it ends in a backslash. */
function rfc4716Item(written: string, span: Span): Item {
  const lines = written
    .replace(/\\(\r\n|[\r\n])/g, '')
    .split(/[\r\n]+/)
    .map(line => line.trim());
  if (lines.length < 3 || !lines.at(-1)?.includes('END'))
    throw new Refusal('It has no END line, so it may be cut short.');
  const body = lines.slice(1, -1);
  const comment = body
    .find(line => /^comment:/i.test(line))
    ?.replace(/^comment: */i, '')
    // PuTTYgen puts a backslash before each quote and backslash inside the quotes.
    .replace(/^"(.*)"$/, (_, inner: string) => inner.replace(/\\(["\\])/g, '$1'));
  const { bytes, fault } = decodeBase64(body.filter(line => !line.includes(':')).join(''));
  if (fault) throw new Refusal(fault);
  const item = publicItem(bytes, span, 'RFC 4716', comment ?? '');
  return item.keyText
    ? {
        ...item,
        keyText: { ...item.keyText, text: `${written.replace(/\r\n?/g, '\n').replace(/^[ \t]+/gm, '')}\n` },
      }
    : item;
}

export function puttyItemsIn(text: string): Item[] {
  if (!text.includes('PuTTY-User-Key-File-')) return [];
  return [...text.matchAll(PUTTY)].flatMap(({ 0: written, 1: version = '', index: start }) => {
    const span = { start, end: start + written.length };
    const format = `PuTTY, version ${version}`;
    const clean = `${written.replace(/\r\n?/g, '\n').replace(/^[ \t]+/gm, '')}\n`;
    const attached: Item[] = [];
    const key = itemOr('private-key', span, format, () => {
      const { certificate, ...file } = readPuttyKey(written, version);
      const item = privateItem(file, span, format, clean);
      if (certificate)
        attached.push({ ...publicItem(certificate, span, format, file.comment ?? ''), isOfKey: true });
      return item;
    });
    return [key, ...attached];
  });
}

/** One for each line that has a key and is no comment. In another kind of text, a key ends with its quotes. */
export function lineItemsIn(text: string): Item[] {
  const items: Item[] = [];
  if (!KEY.test(text)) return items;
  for (const { 0: line, index } of text.matchAll(/[^\s\ufeff][^\r\n]*/g)) {
    if (line.startsWith('#')) continue;
    for (const item of itemsOfLine(line, index)) if (items.push(item) > MAX_OBJECTS) return items;
  }
  return items;
}

function* itemsOfLine(line: string, offset: number): Iterable<Item> {
  const matches = [...line.matchAll(new RegExp(KEY, 'g'))];
  // A key inside the quotes of an option is a part of that option.
  const own = matches.slice(0, 4).find(({ index }) => isOutsideQuotes(line.slice(0, index)));
  const prefix = own && readPrefix(line.slice(0, own.index));
  for (const { 0: written, 1: type = '', 2: digits = '', index } of own && prefix ? [own] : matches) {
    const after = line.slice(index + written.length, prefix ? undefined : index + written.length + 200);
    const rest = prefix ? after : (/^ [^"'`<,\\\]]*/.exec(after)?.[0] ?? '');
    const span = {
      start: offset + (prefix ? 0 : index),
      end: offset + index + written.length + rest.trimEnd().length,
    };
    yield itemOr(isCertificateType(type) ? 'ssh-certificate' : 'public-key', span, 'OpenSSH', () => {
      const blob = decodeBase64(digits).bytes;
      const inner = new Wire(blob).text("the key's type");
      if (inner !== type) throw new Refusal(`Its line says ${quote(type)}, but the key is ${quote(inner)}.`);
      return publicItem(
        blob,
        span,
        'OpenSSH',
        rest.trim(),
        prefix && { text: `${line.trimEnd()}\n`, prefix },
      );
    });
  }
}

const isOutsideQuotes = (before: string) =>
  /(^|\s)$/.test(before.slice(-1)) && before.replaceAll('\\"', '').split('"').length % 2 === 1;
