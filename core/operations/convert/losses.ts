// What a conversion leaves behind, found by comparing what was read with what was written.
import { groupBy } from '../../base/group';
import { count, firstFew, listOf, quote } from '../../base/wording';
import { describeKey } from '../../crypto/public-key';
import { keyIdOf } from '../../crypto/same-key';
import { KIND_NAMES, type ObjectKind } from '../../der/kinds';
import { ownerOf } from '../../inspect/objects/certificate';
import { attributeField, readAttribute } from '../../x509/attribute';
import { trustOf } from '../../x509/trust';
import { distinct, fingerprintOf, type HeldKey, type Holdings, looseCertificates } from './holdings';
import type { Part } from './parts';
import type { Writer } from './writing';

const MOST_NAMED = 3;

/** Public, in `pkiw convert --json`. */
export interface Loss {
  readonly code:
    ObjectKind | 'secret-key' | 'signature' | 'alias' | 'trust' | 'restrictions' | 'attributes' | 'date';
  readonly count: number;
  readonly message: string;
}

export interface Listed {
  readonly kind: ObjectKind | 'secret-key' | 'signature';
  readonly title: string;
}

const NOUNS = { ...KIND_NAMES, 'secret-key': 'secret key', signature: 'signed message' };

function kindOf({ kind, isSecretKey, isSignature, keyText }: Part): Listed['kind'] {
  return isSecretKey === true || keyText?.jwk?.kty === 'oct'
    ? 'secret-key'
    : isSignature
      ? 'signature'
      : kind;
}

const titleOf = ({ name, publicKey }: HeldKey) => name ?? describeKey(publicKey);

const hasJwkUse = ({ keyText }: Part) =>
  ['use', 'key_ops', 'alg'].some(name => keyText?.jwk?.[name] !== undefined);

/** Its line has options or hosts before the key, or the key is on a security key. */
function hasSshLimits({ kind, keyText }: Part, keepsSshForm: boolean | undefined): boolean {
  const { format, text = '', sshKey } = keyText ?? {};
  if (!sshKey || kind !== 'public-key') return false;
  return (
    (!keepsSshForm && sshKey.type.startsWith('sk-')) ||
    (format === 'OpenSSH' && text.indexOf(`${sshKey.type} `) > 0)
  );
}

export function listingOf({ privateKeys, publicKeys, certificates, others }: Holdings): Listed[] {
  return [
    ...privateKeys.map(key => ({ kind: 'private-key' as const, title: titleOf(key) })),
    ...publicKeys.map(key => ({ kind: 'public-key' as const, title: titleOf(key) })),
    ...distinct(certificates).map(({ certificate }) => ({
      kind: 'certificate' as const,
      title: ownerOf(certificate),
    })),
    ...others.map(part => ({ kind: kindOf(part), title: part.alias ?? '' })),
  ];
}

/** "1 private key and 2 certificates" */
export function tally(listed: readonly Listed[]): string {
  const kinds = [...groupBy(listed, ({ kind }) => kind)];
  return listOf(
    kinds.map(([kind, { length }]) => count(length, NOUNS[kind])),
    'and',
  );
}

function someOf(titles: readonly string[]): string {
  const named = titles.filter(Boolean).map(quote);
  return named.length === 0 ? '' : ` (${firstFew(named, MOST_NAMED, titles.length)})`;
}

/** Like `tally`, with the first few titles of each kind. */
export function describeListed(listed: readonly Listed[]): string {
  const kinds = [...groupBy(listed, ({ kind }) => kind).values()];
  return listOf(
    kinds.map(alike => tally(alike) + someOf(alike.map(({ title }) => title))),
    'and',
  );
}

function missingFrom(kept: Holdings, read: Holdings): Holdings {
  const certificates = new Set(kept.certificates.map(fingerprintOf));
  const keys = [...kept.privateKeys, ...kept.publicKeys, ...kept.certificates.map(one => one.certificate)];
  const keyIds = new Set(keys.map(({ publicKey }) => keyIdOf(publicKey)));
  const parts = new Set([...kept.others, ...kept.privateKeys.map(({ part }) => part)]);
  return {
    privateKeys: read.privateKeys.filter(({ part }) => !parts.has(part)),
    publicKeys: read.publicKeys.filter(({ publicKey }) => !keyIds.has(keyIdOf(publicKey))),
    certificates: read.certificates.filter(one => !certificates.has(fingerprintOf(one))),
    others: read.others.filter(part => !parts.has(part)),
  };
}

/** `reason` is a clause, such as "DER holds only one object". */
export function lostObjects(read: Holdings, kept: Holdings, reason: string): Loss[] {
  return [...groupBy(listingOf(missingFrom(kept, read)), ({ kind }) => kind)].map(([code, listed]) => ({
    code,
    count: listed.length,
    message: `Left out: ${describeListed(listed)}. ${code === 'secret-key' ? 'Secret keys are not converted, so keep the original' : reason}.`,
  }));
}

/** What the objects that were written had beside them. */
export function lostLabels(kept: Holdings, writer: Writer): Loss[] {
  const { keepsNames, keepsUse, keepsSshForm, keepsAttributes, trust } = writer;
  const keys = [...kept.privateKeys, ...kept.publicKeys];
  const aliases = keepsNames
    ? []
    : [
        ...keys.flatMap(({ name }) => name ?? []),
        ...looseCertificates(kept).flatMap(({ part }) => part.alias ?? []),
      ];
  const limited = keys.filter(
    ({ part }) => hasSshLimits(part, keepsSshForm) || (!keepsUse && hasJwkUse(part)),
  );
  const marked = kept.certificates.filter(
    ({ certificate, part }) =>
      (trust !== 'java' && part.isTrusted === true) ||
      (trust !== 'openssl' && trustOf(certificate) !== undefined),
  );
  const attributes = [...keys, ...kept.certificates].flatMap(({ part }) =>
    keepsAttributes ? [] : (part.attributes ?? []).map(one => attributeField(readAttribute(one)).label),
  );
  const dated = [...keys, ...kept.certificates].flatMap(({ part }) =>
    part.created === undefined ? [] : (part.alias ?? ''),
  );
  const rows: [Loss['code'], string, readonly string[]][] = [
    ['alias', 'aliases, key IDs and comments', [...new Set(aliases)]],
    [
      'restrictions',
      'what these keys are restricted to, such as options, hosts or a use',
      limited.map(titleOf),
    ],
    ['trust', 'the marks of what is trusted', marked.map(({ certificate }) => ownerOf(certificate))],
    ['attributes', "PKCS#12's attributes", [...new Set(attributes)]],
    ['date', 'the dates on which entries were made', [...new Set(dated)]],
  ];
  return rows
    .filter(([, , titles]) => titles.length > 0)
    .map(([code, what, titles]) => ({
      code,
      count: titles.length,
      message: `Left out: ${what}${someOf(titles)}.`,
    }));
}
