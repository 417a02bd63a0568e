import { fromLatin1, toLatin1 } from '../base/bytes';
import { attempt, Refusal } from '../base/problem';
import { contentOf, Cursor, readElement } from '../der/cursor';
import { constructedTag, primitiveTag, Tag } from '../der/tags';
import * as der from '../der/write';
import type { Server, Starttls } from './model';

// How each protocol asks to go on with TLS. Text here has one character for each byte.

/** A connection that is not yet encrypted. */
export interface PlainLine {
  write(text: string): void;
  /** Waits until `lengthOf` finds a whole answer at the start of what has come, and gives that. */
  read(lengthOf: (text: string) => number | undefined): Promise<string>;
}

/** The server does not go on to TLS. */
export class NoTls extends Error {
  /** `isOther` if the answer is not of the protocol at all. */
  constructor(
    readonly answer: string,
    readonly isOther = false,
  ) {
    super('The server does not go on to TLS');
  }
}

type Dialect = (line: PlainLine, server: Server) => Promise<void>;

/** Reads up to the end of `last`, unless the answer is seen not to start as it must. */
async function answer(line: PlainLine, start: RegExp, last: RegExp): Promise<string> {
  const isOther = (text: string) => (text.length > 40 || text.includes('\n')) && !start.test(text);
  const text = await line.read(come => {
    const match = last.exec(come);
    return isOther(come) ? come.length : match ? match.index + match[0].length : undefined;
  });
  if (!start.test(text)) throw new NoTls(text, true);
  return text;
}

/** Sends a command, if there is one, and requires the last line of the answer to fit `good`. */
const exchange = (start: RegExp, last: RegExp) => async (line: PlainLine, command: string, good: RegExp) => {
  if (command) line.write(`${command}\r\n`);
  const end = (await answer(line, start, last)).trimEnd().split('\n').at(-1) ?? '';
  if (!good.test(end)) throw new NoTls(end);
};

const numbered = exchange(/^\d{3}\s|^\d{3}-/, /^\d{3}(?: [^\n]*|\r)?\n/m);
const imapGreeting = exchange(/^\* /, /\n/);
const tagged = exchange(/^\S+ /, /^[^*\s][^\n]*\n/m);
const signed = exchange(/^(\+OK|-ERR)/, /\n/);

/** RFC 3207 and RFC 2033. The command is tried even if it is not listed, as something on the way may hide it. */
const mail =
  (hello: string): Dialect =>
  async (line, { greetingName = 'client.invalid' }) => {
    await numbered(line, '', /^220/);
    await numbered(line, `${hello} ${greetingName}`, /^250/);
    await numbered(line, 'STARTTLS', /^220/);
  };

/** RFC 6120 5.4 */
const xmpp =
  (namespace: string): Dialect =>
  async (line, { greetingName, name, host }) => {
    const domain = (greetingName ?? (name || host)).replace(/[^\w.:-]/g, '');
    line.write(
      `<stream:stream xmlns:stream='http://etherx.jabber.org/streams' xmlns='jabber:${namespace}' to='${domain}' version='1.0'>`,
    );
    const offer = await answer(line, /^\s*</, /<\/(\w+:)?(features|error|stream)>|<(\w+:)?features\s*\/>/);
    if (!/<starttls\b/.test(offer)) throw new NoTls(/<(\w+:)?error>\s*<([\w-]+)/.exec(offer)?.[2] ?? '');
    line.write("<starttls xmlns='urn:ietf:params:xml:ns:xmpp-tls'/>");
    const reply = await answer(line, /^\s*</, /<proceed\b[^<>]*\/>|<\/proceed>|<failure\b|<\/(\w+:)?stream>/);
    if (!reply.includes('<proceed')) throw new NoTls(reply);
  };

/** RFC 4511 4.14 */
const ldap: Dialect = async line => {
  const name = der.element(primitiveTag(0), fromLatin1('1.3.6.1.4.1.1466.20037'));
  const application = (number: number) => constructedTag(number) - 0x40;
  line.write(toLatin1(der.sequence(der.integer(1), der.element(application(23), name))));
  const reply = await line.read(text => {
    if (text.charCodeAt(0) !== Tag.sequence) return text.length;
    const whole = attempt(() => readElement(fromLatin1(text)));
    return whole instanceof Refusal ? undefined : whole.end;
  });
  const result = attempt(() => {
    const message = new Cursor(readElement(fromLatin1(reply)));
    message.next(Tag.integer, 'its number');
    const fields = new Cursor(message.next(application(24), 'the response'));
    const isSuccess = contentOf(fields.next(Tag.enumerated, 'the result')).every(byte => byte === 0);
    fields.optional();
    const reason = fields.optional();
    return { isSuccess, reason: reason ? toLatin1(contentOf(reason)) : '' };
  });
  if (result instanceof Refusal) throw new NoTls(reply, true);
  if (!result.isSuccess) throw new NoTls(result.reason);
};

/** The SSLRequest: its length, and then 1234 and 5679. */
const postgres: Dialect = async line => {
  line.write('\0\0\0\x08\x04\xd2\x16\x2f');
  const reply = await line.read(({ length }) => length);
  if (reply !== 'S') throw reply === 'N' ? new NoTls('') : new NoTls(reply, true);
};

const MYSQL_SSL = 0x08;

/** A packet has three bytes of length, the low one first, and a number. The server greets, with its capabilities. */
const mysql: Dialect = async line => {
  const packet = await line.read(text => {
    if (text.length < 4) return undefined;
    const end = text.slice(2, 4) === '\0\0' ? 4 + text.charCodeAt(0) + 256 * text.charCodeAt(1) : text.length;
    return end <= text.length ? end : undefined;
  });
  if (packet.slice(2, 5) === '\0\0\xff') throw new NoTls(packet.slice(7));
  if (packet.slice(2, 5) !== '\0\0\n') throw new NoTls(packet, true);
  // After the version's text come a connection's number, eight bytes of a challenge, and a filler.
  if (!(packet.charCodeAt(packet.indexOf('\0', 5) + 15) & MYSQL_SSL)) throw new NoTls('');
  // Capabilities with TLS and protocol 4.1, packets of up to 16 MB, and UTF-8.
  line.write(`\x20\0\0\x01\x01\x8a\0\0\0\0\0\x01\x21${'\0'.repeat(23)}`);
};

export const DIALECTS: Readonly<Record<Starttls, Dialect>> = {
  smtp: mail('EHLO'),
  lmtp: mail('LHLO'),
  // RFC 2595
  async imap(line) {
    await imapGreeting(line, '', /^\* OK/i);
    await tagged(line, '. CAPABILITY', /./);
    await tagged(line, '. STARTTLS', /^\S+ OK/i);
  },
  async pop3(line) {
    await signed(line, '', /^\+OK/);
    await signed(line, 'STLS', /^\+OK/);
  },
  // RFC 4217
  async ftp(line) {
    await numbered(line, '', /^220/);
    await numbered(line, 'AUTH TLS', /^234/);
  },
  ldap,
  xmpp: xmpp('client'),
  'xmpp-server': xmpp('server'),
  postgres,
  mysql,
};
