import { isSince, REFERENCE } from '../base/release';
import type { Setting } from '../conf/config';
import type { ValueContext } from '../conf/context';
import { Excerpt } from '../conf/excerpt';
import type { Signer, SigningKey } from '../crypto/keys/key';
import { isSameKey } from '../crypto/same-key';
import { readElement } from '../der/cursor';
import {
  type CertificateBody,
  type CertificateDraft,
  encodeCertificateBody,
  readCertificateBody,
} from './certificate';
import { type Extension, isEmptyExtension } from './extension';
import { encodeExtension } from './extension-syntax';
import { authorityKeyIdentifier } from './extensions/authority-key-identifier';
import { subjectKeyIdentifier } from './extensions/subject-key-identifier';
import type { Target } from './extensions/type';
import type { Name } from './name';

export const COPY_MODES = ['none', 'copy', 'copyall'] as const;
export type CopyMode = (typeof COPY_MODES)[number];

/** Lines of extensions, with the config that their `@section`s are in. */
export interface Profile {
  readonly settings: readonly Pick<Setting, 'name' | 'value'>[];
  readonly context: ValueContext;
}

function replace(target: Target, added: Extension): void {
  target.extensions = [...target.extensions.filter(({ oid }) => oid !== added.oid), added];
}

const encodeFor = (target: Target, setting: Profile['settings'][number], context: ValueContext) =>
  encodeExtension(setting, Object.assign({}, context, { target }));

/** An extension that is already there gives way to the new one, unless `keepBoth`. */
export function addProfile(target: Target, { settings, context }: Profile, { keepBoth = false } = {}): void {
  for (const setting of settings) {
    const extension = encodeFor(target, setting, context);
    if (keepBoth) target.extensions = [...target.extensions, extension];
    else replace(target, extension);
  }
}

/** `copy` adds the requested extensions that are not there yet; `copyall` lets them replace those that are. */
export function addRequested(target: Target, requested: readonly Extension[], mode: CopyMode): void {
  for (const extension of requested) {
    const taken = target.extensions.some(({ oid }) => oid === extension.oid);
    if (mode === 'copyall' || (mode === 'copy' && !taken)) replace(target, extension);
  }
}

/** The authorityKeyIdentifiers that point to a CA, which are the same in all that it signs. */
const pointers = new WeakMap<CertificateBody, Map<string, Extension>>();

/** A certificate whose extensions are being gathered. With no `authority` it is its own issuer. */
export class Issue implements Target {
  subject;
  extensions: readonly Extension[];
  readonly publicKey;
  readonly issuer;
  /** It is signed with the key that it certifies. */
  readonly ownKey: boolean;
  private readonly issuerName: Name;

  constructor(
    private readonly draft: Omit<CertificateDraft, 'version' | 'algorithm' | 'issuer' | 'extensions'>,
    private readonly authority: CertificateBody | undefined,
    key: SigningKey,
    {
      extensions = [],
      issuerName,
    }: { extensions?: readonly Extension[] | undefined; issuerName?: Name | undefined } = {},
  ) {
    const { subject, publicKey, serial } = draft;
    this.subject = subject;
    this.publicKey = publicKey;
    this.extensions = extensions;
    this.ownKey = isSameKey(key.publicKey, publicKey);
    this.issuerName = issuerName ?? (authority ?? draft).subject;
    this.issuer = authority ?? {
      self: true as const,
      serial,
      issuer: this.issuerName,
      publicKey: key.publicKey,
    };
  }

  /** `value` is as in a config, and names no section. */
  addAuthorityKeyIdentifier(value: string, context: ValueContext): void {
    const { authority } = this;
    const known = (authority && pointers.get(authority)) ?? new Map<string, Extension>();
    const key = `${context.oids.release ?? REFERENCE} ${value}`;
    const setting = () => ({ name: new Excerpt('authorityKeyIdentifier'), value: new Excerpt(value) });
    const extension = known.get(key) ?? encodeFor(this, setting(), context);
    if (authority) pointers.set(authority, known.set(key, extension));
    replace(this, extension);
  }

  /**
   * With any extension it is v3, and from 3.5 on it is unless `version` says 1. OpenSSL 3.0 then adds both key
   * identifiers, unless `none` forbids it; 3.5 always does so, and 1.1.1 and 4.0 never.
   */
  finish(
    signer: Signer,
    context: ValueContext,
    version?: 1 | 3,
  ): { body: Uint8Array; certificate: CertificateBody } {
    const release = context.oids.release ?? REFERENCE;
    const extended = this.extensions.length > 0;
    const adds = release === '3.5' ? version !== 1 : release === '3.0' && extended;
    const defaults = [
      { oid: subjectKeyIdentifier.oid, value: 'hash', wanted: true },
      { oid: authorityKeyIdentifier.oid, value: 'keyid, issuer', wanted: !this.ownKey },
    ];
    for (const { oid, value, wanted } of release === '1.1.1' ? [] : defaults) {
      const given = this.extensions.find(extension => extension.oid === oid);
      if (given && isEmptyExtension(given))
        this.extensions = this.extensions.filter(extension => extension !== given);
      if (given || !wanted || !adds) continue;
      if (oid === authorityKeyIdentifier.oid) this.addAuthorityKeyIdentifier(value, context);
      else
        addProfile(this, {
          settings: [{ name: new Excerpt(context.oids.short(oid)), value: new Excerpt(value) }],
          context,
        });
    }
    const { subject, extensions } = this;
    const issuer = this.issuerName;
    const { serial, notBefore, notAfter, publicKey } = this.draft;
    const body = encodeCertificateBody({
      serial,
      notBefore,
      notAfter,
      publicKey,
      version: extended ? 3 : (version ?? (isSince(release, '3.5') ? 3 : 1)),
      algorithm: signer.algorithm,
      issuer,
      subject,
      extensions,
    });
    return { body, certificate: readCertificateBody(readElement(body)) };
  }
}
