import { terms } from '../../x509/term';

export const ASN1_TYPES = terms({
  'SEQUENCE:': 'The values of a section, in its order.',
  'SET:': 'The values of a section, sorted by their encodings.',
  'INTEGER:': 'A whole number, in decimal or after 0x in hex.',
  'OID:': 'An object identifier, by name or in numbers.',
  'UTF8String:': 'Text. Put FORMAT:UTF8 before it if it is not ASCII.',
  'BOOLEAN:': 'TRUE or FALSE.',
  NULL: 'No value.',
  'OCTETSTRING:': 'Bytes: the text as it stands, or hex after FORMAT:HEX.',
  'BITSTRING:':
    'Bits: text, hex after FORMAT:HEX, or the numbers of those that are set after FORMAT:BITLIST.',
  'ENUMERATED:': 'A number that stands for one of a few choices.',
  'IA5STRING:': 'ASCII text.',
  'PRINTABLESTRING:': "Letters, digits, spaces and '()+,-./:=?",
  'UTCTIME:': 'YYMMDDHHMMSSZ, for 1950 to 2049.',
  'GENERALIZEDTIME:': 'YYYYMMDDHHMMSSZ.',
  'BMPSTRING:': 'Text, two bytes for each character.',
  'UNIVERSALSTRING:': 'Text, four bytes for each character.',
  'VISIBLESTRING:': 'Printable ASCII text.',
  'NUMERICSTRING:': 'Digits and spaces.',
  'T61STRING:': 'Latin-1 text.',
  'GeneralString:': 'Text, as Kerberos has it.',
});

export const ASN1_MODIFIERS = terms({
  'EXPLICIT:': 'Wraps what follows in a tag: a number, then A, P or U for a class other than context.',
  'IMPLICIT:': 'Gives what follows another tag, in place of its own.',
  'OCTWRAP,': 'Wraps what follows in an OCTET STRING.',
  'BITWRAP,': 'Wraps what follows in a BIT STRING.',
  'SEQWRAP,': 'Wraps what follows in a SEQUENCE.',
  'SETWRAP,': 'Wraps what follows in a SET.',
  'FORMAT:HEX,': 'The value is pairs of hex digits.',
  'FORMAT:UTF8,': 'The value is UTF-8 text.',
  'FORMAT:BITLIST,': 'The value lists the bits that are set.',
  'FORMAT:ASCII,': 'Each byte of the value is a character. This is the default.',
});
