/** Identifier octets of the universal types (X.690 8.1.2). */
export const Tag = {
  boolean: 0x01,
  integer: 0x02,
  bitString: 0x03,
  octetString: 0x04,
  null: 0x05,
  oid: 0x06,
  enumerated: 0x0a,
  utf8String: 0x0c,
  numericString: 0x12,
  printableString: 0x13,
  t61String: 0x14,
  ia5String: 0x16,
  utcTime: 0x17,
  generalizedTime: 0x18,
  visibleString: 0x1a,
  generalString: 0x1b,
  universalString: 0x1c,
  bmpString: 0x1e,
  sequence: 0x30,
  set: 0x31,
} as const;

export const TagClass = { universal: 0x00, application: 0x40, context: 0x80, private: 0xc0 } as const;

export const CONSTRUCTED = 0x20;

/** The identifier octet of `[number]` on a primitive value. */
export const primitiveTag = (number: number): number => TagClass.context | number;

/** The identifier octet of `[number]` around other values. */
export const constructedTag = (number: number): number => TagClass.context | CONSTRUCTED | number;

const UNIVERSAL_NAMES: Readonly<Record<number, string>> = {
  1: 'BOOLEAN',
  2: 'INTEGER',
  3: 'BIT STRING',
  4: 'OCTET STRING',
  5: 'NULL',
  6: 'OBJECT IDENTIFIER',
  10: 'ENUMERATED',
  12: 'UTF8String',
  16: 'SEQUENCE',
  17: 'SET',
  18: 'NumericString',
  19: 'PrintableString',
  20: 'T61String',
  22: 'IA5String',
  23: 'UTCTime',
  24: 'GeneralizedTime',
  26: 'VisibleString',
  27: 'GeneralString',
  28: 'UniversalString',
  30: 'BMPString',
};

const CLASS_PREFIXES = ['UNIVERSAL ', 'APPLICATION ', '', 'PRIVATE '];

export function tagName(tag: number, number = tag & 0x1f): string {
  const universal = tag < TagClass.application ? UNIVERSAL_NAMES[number] : undefined;
  return universal ?? `[${CLASS_PREFIXES[tag >> 6] ?? ''}${String(number)}]`;
}
