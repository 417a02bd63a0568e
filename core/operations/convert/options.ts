import type { OptionTable } from '../options';

export const FORMAT_NAMES = [
  'pem',
  'der',
  'pkcs7',
  'pkcs8',
  'pkcs12',
  'jks',
  'truststore',
  'jwk',
  'openssh',
] as const;
export const PROGRAM_NAMES = [
  'nginx',
  'haproxy',
  'java',
  'java-truststore',
  'windows',
  'legacy',
  'kubernetes',
] as const;
export const SELECTION_NAMES = ['certificates', 'keys', 'public-keys'] as const;

export const CONVERT_OPTIONS = {
  files: { value: 'FILE', operand: true, help: 'What to convert. Several are taken together.' },
  to: { value: 'FORMAT', help: `One of ${FORMAT_NAMES.join(', ')}.` },
  for: { value: 'PROGRAM', help: `Instead, what one of these wants: ${PROGRAM_NAMES.join(', ')}.` },
  out: { value: 'FILE', help: 'The file to write, or - for standard output.' },
  'key-out': { value: 'FILE', help: 'With pem and nginx, a file of their own for the private keys.' },
  only: { value: 'PART', help: `Take only this part: ${SELECTION_NAMES.join(', ')}.` },
  entry: {
    value: 'ALIAS',
    help: 'Take only this entry, with its chain. A key also goes by its number, from 1.',
  },
  name: { value: 'NAME', help: "The first entry's alias, key ID or comment, or the secret's name." },
  passin: {
    value: 'SOURCE',
    secret: true,
    help: 'The passphrase of what is read: pass:TEXT, env:NAME, file:PATH, fd:NUMBER or stdin.',
  },
  'key-passin': { value: 'SOURCE', secret: true, help: "That of a key, if it is not the store's." },
  passout: { value: 'SOURCE', secret: true, help: 'The passphrase of what is written.' },
  'no-passphrase': { help: 'Write private keys without a passphrase.' },
  der: { help: 'Write pkcs7 or pkcs8 as DER, as is done anyway for .der, .p7c and .pk8.' },
  traditional: { help: 'With pem and der, write keys as PKCS#1 or SEC1.' },
  legacy: { help: 'Protect pkcs12 with 3DES and SHA-1.' },
  force: { help: 'Replace a file that holds a private key or a store.' },
  json: { help: 'Print what was written and what was lost as JSON.' },
} as const satisfies OptionTable;

export type ConvertOption = keyof typeof CONVERT_OPTIONS;
