import { concat, toLatin1 } from '../base/bytes';
import { type Host, MAX_OBJECT_FILE_BYTES } from '../base/host';
import { pathFrom, withoutFileScheme } from '../base/paths';
import { asRefusal, Missing, Refusal } from '../base/problem';
import { encodeText } from '../base/text';
import { isTokenUri, withoutPin } from '../base/tokens';
import { listOf, quote } from '../base/wording';
import type { Excerpt } from '../conf/excerpt';
import type { PrivateKey, SigningKey } from '../crypto/keys/key';
import type { PublicKey } from '../crypto/public-key';
import { KIND_NAMES, type ObjectKind } from '../der/kinds';
import { type Certificate, readCertificate } from '../x509/certificate';
import { type Crl, readCrl } from '../x509/crl';
import { readRequest, type Request } from '../x509/request';
import { encodeTrust } from '../x509/trust';
import { sniff, storeOf } from './formats';
import { explainForeign } from './formats/foreign';
import type { Item } from './formats/format';
import { commentedOut } from './formats/leniency';
import { isKeystoreType } from './java/types';
import { type AskPassphrase, openPrivateKey, publicKeyOf } from './key-file';
import type { Pkcs12, Pkcs12Opening } from './pkcs12';
import { readBundle } from './pkcs7';
import type { TokenAccess } from './token-key';

type FileAccess = TokenAccess &
  Pick<Host, 'input' | 'hasPassphrase'> &
  Partial<Pick<Host, 'progress' | 'warn' | 'inputPieces'>> & {
    readonly files: Partial<Pick<Host['files'], 'pieces'>>;
  };

const READERS: Readonly<Partial<Record<ObjectKind, string>>> = {
  certificate: 'x509',
  request: 'req',
  crl: 'crl',
  pkcs7: 'pkcs7 -print_certs',
};

const LAST_LINES: Readonly<Partial<Record<ObjectKind, RegExp>>> = {
  certificate: /-----END [\w ]*CERTIFICATE-----\s*$/m,
  request: /-----END [\w ]*REQUEST-----\s*$/m,
  crl: /-----END [\w ]*CRL-----\s*$/m,
  'private-key': /-----END [\w ]*PRIVATE KEY-----\s*$/m,
};

/** As in OpenSSL, a certificate's name and key ID become its trust settings. */
function withTrust(item: Item): Item {
  const { kind, der, alias, keyId } = item;
  if (kind !== 'certificate' || (alias === undefined && !keyId)) return item;
  return {
    ...item,
    der: concat([der, encodeTrust({ alias: alias === undefined ? undefined : encodeText(alias), keyId })]),
  };
}

/** A file, or standard input, that an option or a config key names. */
export class ObjectFile {
  /** `role` is what the file is to the user: "The CA's key". With no path, or "-", it is standard input. */
  constructor(
    private readonly written: Excerpt | undefined,
    private readonly role: string,
    private readonly host: FileAccess,
  ) {}

  private get isInput(): boolean {
    return !this.written || this.written.text === '-' || this.written.text === '/dev/stdin';
  }

  /** What was written, if that is a key's URI on a token. */
  private get uri(): Excerpt | undefined {
    return this.written && isTokenUri(this.written.text) ? this.written : undefined;
  }

  get isOnToken(): boolean {
    return this.uri !== undefined;
  }

  get path(): string {
    if (this.uri) return withoutPin(this.uri.text);
    return this.isInput
      ? 'standard input'
      : pathFrom(this.host.directory, withoutFileScheme(this.written?.text ?? ''));
  }

  /** As the user wrote it. */
  get name(): string {
    return this.isInput || this.uri ? this.path : (this.written?.text ?? '');
  }

  get ask(): AskPassphrase {
    return failures => this.host.passphrase({ path: this.path, failures });
  }

  refusal(clause: string): Refusal {
    return new Refusal(
      `${this.role}${this.isInput ? ' on standard input' : `, ${quote(this.name)},`} ${clause}`,
      this.written?.location,
      'unreadable-file',
    );
  }

  async bytes(enough?: RegExp): Promise<Uint8Array> {
    if (this.uri) throw this.refusal('is on a token, which only signs and gives public keys. Give a file.');
    const bytes = await (this.isInput
      ? this.host.input(MAX_OBJECT_FILE_BYTES, enough)
      : this.host.files.read(this.path, MAX_OBJECT_FILE_BYTES));
    if (bytes) return bytes;
    if (/^(?!file:)[a-z][a-z0-9.+-]+:/i.test(this.written?.text ?? ''))
      throw this.refusal('is in a store or on a device, which is not supported. Give a file.');
    const { message, location, code } = this.refusal(
      `does not exist. Check the path; a relative one starts at ${quote(this.host.directory)}.`,
    );
    throw new Missing(message, location, code);
  }

  /** Its bytes, however many. A piece may be overwritten once the next is asked for. */
  async *pieces(): AsyncGenerator<Uint8Array> {
    const { files, inputPieces } = this.host;
    const kind = this.isInput || this.uri ? undefined : await files.kind(this.path);
    const isThere = kind === 'file' || kind === 'stream';
    yield* (
      (this.isInput ? inputPieces?.() : isThere ? files.pieces(this.path) : undefined) ?? [await this.bytes()]
    );
  }

  /** Blames this file for what `step` refuses. */
  async using<T>(step: () => T | Promise<T>): Promise<T> {
    try {
      return await step();
    } catch (error) {
      throw this.refusal(`cannot be used. ${asRefusal(error).message}`);
    }
  }

  /** Its objects of the given kinds, of which there must be one. A store, such as PKCS#12, gives what it holds. */
  async items(...kinds: [ObjectKind, ...ObjectKind[]]): Promise<[Item, ...Item[]]> {
    return this.itemsIn(await this.bytes(), kinds);
  }

  /** A store stands for what it holds, unless it is what is wanted. */
  private async contentsOf(content: Uint8Array, kinds: readonly ObjectKind[]): Promise<readonly Item[]> {
    const contents = sniff(content);
    // A root that is commented out of a bundle must not be trusted.
    const off = commentedOut(contents);
    const items = contents.items.filter(item => !off.has(item));
    const [first] = items;
    const store = first && !kinds.includes(first.kind) && storeOf(first.kind);
    if (!store) return items;
    const { progress, remember, hasPassphrase } = this.host;
    // As in Java, certificates need no passphrase, and a key needs only its own.
    const isForKey = kinds[0] === 'private-key' && !kinds.includes('certificate');
    const outside =
      (isForKey || !hasPassphrase) &&
      isKeystoreType(store.kind) &&
      (await this.read(first, ({ der }) => store.peek(der)));
    if (outside && !isForKey)
      this.host.warn?.({
        message: `${quote(this.written?.text ?? this.path)} was read without its passphrase, so its integrity was not checked.`,
      });
    if (outside) return outside.items.map(withTrust);
    const opened = await this.read(first, ({ der }) => store.open(der, this.ask, { progress, remember }));
    return opened.items.map(withTrust);
  }

  private async itemsIn(
    content: Uint8Array,
    kinds: [ObjectKind, ...ObjectKind[]],
  ): Promise<[Item, ...Item[]]> {
    const items = await this.contentsOf(content, kinds);
    const matching = items.filter(({ kind }) => kinds.includes(kind));
    // Damaged DER is of no kind, and reading it says where it is damaged.
    const [first, ...more] =
      matching.length > 0 ? matching : items.filter(({ kind, block }) => kind === 'unknown' && !block);
    if (!first) {
      if (this.isInput && content.length < 1024 && toLatin1(content).trim() === '')
        throw this.refusal(
          'is missing: the input is empty. Check the command before this one, or name a file.',
        );
      const foreign = items.length === 0 && explainForeign('', content);
      if (foreign) throw this.refusal(`is ${foreign}`);
      const reader = items[0] && READERS[items[0].kind];
      const held = [...new Set(items.map(({ kind }) => `a ${KIND_NAMES[kind]}`))];
      throw this.refusal(
        `holds ${listOf(held, 'and') || 'no PEM or DER data'}. Give a ${KIND_NAMES[kinds[0]]} instead${reader ? `, or read it with "pkiw ${reader}"` : ''}.`,
      );
    }
    return [first, ...more];
  }

  async read<T>(item: Item, decode: (item: Item) => T | Promise<T>): Promise<T> {
    if (item.fault) throw this.refusal(`cannot be read. ${item.fault} Get a new copy of it.`);
    return this.using(() => decode(item));
  }

  /** Leaves the rest of standard input unread, as `while openssl x509; do :; done < chain.pem` needs. */
  async first<T>(kind: ObjectKind, decode: (item: Item) => T | Promise<T>): Promise<T> {
    const [item] = await this.itemsIn(await this.bytes(LAST_LINES[kind]), [kind]);
    return this.read(item, decode);
  }

  certificate(): Promise<Certificate> {
    return this.first('certificate', item => readCertificate(item.der));
  }

  async certificates(): Promise<Certificate[]> {
    return Promise.all(
      (await this.items('certificate')).map(item =>
        this.read(item, ({ der: bytes }) => readCertificate(bytes)),
      ),
    );
  }

  /** Those in PKCS#7 bundles too. OpenSSL looks into none, so this is not for a command that judges. */
  async bundledCertificates(): Promise<Certificate[]> {
    const lists = await Promise.all(
      (await this.items('certificate', 'pkcs7')).map(item =>
        this.read(item, ({ kind, der: bytes }) =>
          (kind === 'pkcs7' ? readBundle(bytes).certificates : [bytes]).map(one => readCertificate(one)),
        ),
      ),
    );
    if (lists.every(list => list.length === 0))
      throw this.refusal('is a PKCS#7 container with no certificate in it. Give a certificate instead.');
    return lists.flat();
  }

  pkcs12(options?: Pkcs12Opening): Promise<Pkcs12> {
    const { progress, remember } = this.host;
    return this.first('pkcs12', async ({ der }) =>
      (await import('./pkcs12')).openPkcs12(der, this.ask, { ...options, progress, remember }),
    );
  }

  request(): Promise<Request> {
    return this.first('request', item => readRequest(item.der));
  }

  crl(): Promise<Crl> {
    return this.first('crl', item => readCrl(item.der));
  }

  /** For a command that only signs with it. A token's key is taken to be the `expected` one until it has signed. */
  signingKey(expected?: PublicKey): Promise<SigningKey> {
    const { uri, host } = this;
    if (!uri) return this.privateKey();
    return this.using(async () => (await import('./token-key')).tokenSigningKey(uri, host, expected));
  }

  privateKey(): Promise<PrivateKey> {
    return this.first('private-key', item => openPrivateKey(item, this.ask, this.host.remember));
  }

  /** A public key, bare RSA numbers, or the public half of a private key. */
  async publicKey(): Promise<PublicKey> {
    const { uri, host } = this;
    if (uri) return this.using(async () => (await import('./token-key')).tokenPublicKey(uri, host));
    return this.read((await this.items('public-key', 'private-key'))[0], async item =>
      item.kind === 'private-key' ? (await openPrivateKey(item, this.ask)).publicKey : publicKeyOf(item).key,
    );
  }
}
