import fc from 'fast-check';

const scraps = [
  '[req]',
  '[v3]',
  'x509_extensions = v3',
  'keyUsage',
  'subjectAltName',
  '.pragma ',
  'dollarid:on',
  'DNS:',
  'asn1 = SEQUENCE:v3',
  'ASN1:',
  'a = 1\n',
  '$a',
  '.include ',
  '\n',
  '\n',
  '\r\n',
  '\\\n',
  '\ufeff',
  '😀',
  ...' ="\'\\#${}():[],@a',
];
/** Configs as they are while half typed. */
export const anyText = fc.string({ unit: fc.constantFrom(...scraps), maxLength: 30 });
