import { toUtf16be } from '../base/bytes';
import { contentOf, type Element, encodingOf } from '../der/cursor';
import { readString } from '../der/strings';
import { Tag } from '../der/tags';
import * as der from '../der/write';
import { type AttributeSet, readAttribute } from '../x509/attribute';

// The attributes by which programs make entries out of a PKCS#12 file's bags.

// RFC 2985 5.5
const FRIENDLY_NAME = '1.2.840.113549.1.9.20';
const LOCAL_KEY_ID = '1.2.840.113549.1.9.21';
const JAVA_TRUST = '2.16.840.1.113894.746875.1.1';
export const ANY_PURPOSE = '2.5.29.37.0';

export interface Labels {
  /** Its alias. An empty one is none. */
  readonly name?: string | undefined;
  /** A key and its certificate have the same. */
  readonly keyId?: Uint8Array | undefined;
  /** The OID of what Java trusts a certificate for. Without one, Java sees only those in a key's chain. */
  readonly trust?: string | undefined;
}

export function readLabels(attributes: readonly AttributeSet[]) {
  const valueOf = (type: string) => attributes.find(({ oid }) => oid === type)?.values[0];
  const name = valueOf(FRIENDLY_NAME);
  const id = valueOf(LOCAL_KEY_ID);
  return {
    name: name && (readString(name) ?? ''),
    keyId: id && contentOf(id),
    isTrusted: valueOf(JAVA_TRUST) !== undefined,
  };
}

export const isLabel = ({ oid }: AttributeSet) => [FRIENDLY_NAME, LOCAL_KEY_ID, JAVA_TRUST].includes(oid);

/** Encoded attributes: `others`, with each label that is given in place of the one that they had. */
export function withLabels({ name, keyId, trust }: Labels, others: readonly Element[] = []): Uint8Array[] {
  const values = new Map<string, Uint8Array | undefined>();
  if (name !== undefined)
    values.set(FRIENDLY_NAME, name ? der.element(Tag.bmpString, toUtf16be(name)) : undefined);
  if (keyId) values.set(LOCAL_KEY_ID, der.octetString(keyId));
  if (trust !== undefined) values.set(JAVA_TRUST, der.oid(trust));
  return [
    ...others.filter(attribute => !values.has(readAttribute(attribute).oid)).map(encodingOf),
    ...[...values].flatMap(([oid, value]) => (value ? [der.sequence(der.oid(oid), der.setOf([value]))] : [])),
  ];
}
