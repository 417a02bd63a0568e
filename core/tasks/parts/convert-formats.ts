import type { ObjectKind } from '../../der/kinds';
import type { FORMAT_NAMES } from '../../operations/convert/options';

/** One choice of "To". */
export interface FormatChoice {
  readonly value: string;
  readonly label: string;
  readonly ending: string;
  readonly to: (typeof FORMAT_NAMES)[number];
  /** For `pkiw convert`. */
  readonly flags: readonly string[];
  /** What writes it from a file that OpenSSL reads, less its input and output. */
  readonly command?: string | undefined;
}

function choice(
  label: string,
  ending: string,
  to: FormatChoice['to'],
  flags = '',
  command?: string,
): FormatChoice {
  return { value: label, label, ending, to, flags: flags.split(' ').filter(Boolean), command };
}

const CERTIFICATES = '--only certificates';
const KEYS = '--only keys';
const PUBLIC = '--only public-keys';

const plain = (command: string, suffix: string, flags = '') =>
  [
    choice('DER', '.der', 'der', flags, `${command} -outform DER`),
    choice('PEM', suffix, 'pem', flags, command),
  ] as const;

const BUNDLES = [
  choice('PKCS#7, as PEM', '.p7b', 'pkcs7', '', 'crl2pkcs7 -nocrl'),
  choice('PKCS#7, as DER', '.p7c', 'pkcs7', '--der', 'crl2pkcs7 -nocrl -outform DER'),
] as const;

const PRIVATE_KEYS = [
  choice('PKCS#8, as PEM', '.p8', 'pkcs8', '', 'pkcs8 -topk8'),
  choice('PKCS#8, as DER', '.pk8', 'pkcs8', '--der', 'pkcs8 -topk8 -outform DER'),
  choice('PKCS#1 or SEC1, as PEM', '.key', 'pem', `${KEYS} --traditional`, 'pkey -traditional'),
  choice('Only the public key', '-public.pem', 'pem', PUBLIC, 'pkey -pubout'),
] as const;

const KEY_STORES = [
  choice('PKCS#12', '.p12', 'pkcs12'),
  choice('Java keystore (JKS)', '.jks', 'jks'),
] as const;
const TRUSTSTORE = choice('Java truststore', '-truststore.p12', 'truststore');
const PRIVATE_TEXTS = [
  choice('JWK, private', '-private.jwk', 'jwk'),
  choice('OpenSSH private key', '-openssh', 'openssh'),
];
const PUBLIC_TEXTS = [
  choice('JWK, public', '.jwk', 'jwk', PUBLIC),
  choice('OpenSSH public key', '.pub', 'openssh', PUBLIC),
];
const OF_CHAINS = [...KEY_STORES, TRUSTSTORE, ...PUBLIC_TEXTS];

const OF_STORES = [
  choice('PEM', '.pem', 'pem'),
  choice('Its certificates, as PEM', '.crt', 'pem', CERTIFICATES),
  ...KEY_STORES,
  TRUSTSTORE,
  ...BUNDLES,
  choice('DER', '.der', 'der'),
  ...PRIVATE_KEYS,
  ...PRIVATE_TEXTS,
  ...PUBLIC_TEXTS,
] as const;

/** The first of each is the default. */
export const FORMAT_CHOICES = {
  certificate: [...plain('x509', '.pem', CERTIFICATES), ...BUNDLES, ...OF_CHAINS],
  request: plain('req', '.csr'),
  crl: plain('crl', '.crl'),
  pkcs7: [
    choice('Its certificates, as PEM', '.pem', 'pem', '', 'pkcs7 -print_certs'),
    choice('DER', '.der', 'pkcs7', '--der', 'pkcs7 -outform DER'),
    choice('PEM', '.p7b', 'pkcs7', '', 'pkcs7'),
    ...OF_CHAINS,
  ],
  'private-key': [...PRIVATE_KEYS, ...KEY_STORES, ...PRIVATE_TEXTS, ...PUBLIC_TEXTS],
  'public-key': [...plain('pkey -pubin', '.pem', PUBLIC), ...PUBLIC_TEXTS],
  'ssh-certificate': [choice('Its public key, as PEM', '.pem', 'pem'), ...PUBLIC_TEXTS],
  pkcs12: OF_STORES,
  jks: OF_STORES,
  jceks: OF_STORES,
} as const satisfies Partial<Record<ObjectKind, readonly FormatChoice[]>>;

export type ConvertedKind = keyof typeof FORMAT_CHOICES;
