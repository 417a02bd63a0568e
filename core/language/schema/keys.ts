import { remembered } from '../../base/remembered';
import { since } from '../../base/release';
import { parseCopyMode, parseDate } from '../../ca/values';
import { parseStringMask } from '../../conf/context';
import { NOTICE_KEYS, POLICY_KEYS } from '../../x509/extensions/certificate-policies';
import { ATTRIBUTE_POINT_FLAGS } from '../../x509/extensions/attribute-distribution-point';
import { REASONS } from '../../x509/extensions/distribution-point';
import { GENERAL_NAME_TERMS } from '../../x509/general-name-syntax';
import { terms } from '../../x509/term';
import { parseNameStyle } from '../../x509/text/name-style';
import { parseLayout } from '../../x509/text/style';
import { LIBRARY_KEYS, OID_SECTION } from './library-keys';
import { type Key, type Keys, type Role, yesOrNo } from './role';

const DIGEST_VALUES = terms({
  sha256: 'The usual choice.',
  sha384: 'The usual choice for P-384 keys.',
  sha512: 'The usual choice for P-521 keys.',
  default: "The key's own preference: SHA-256 for RSA and EC.",
  'sha3-256': 'Few verifiers know SHA-3.',
  sha1: 'Broken. Current verifiers refuse it.',
});

const TEXT_KEYS: Keys = {
  utf8: {
    absent: 'no',
    closed: true,
    help: 'Whether names are read as UTF-8. Without it, each byte counts as one Latin-1 character.',
    values: yesOrNo('Read names as UTF-8.', 'Read names as Latin-1.'),
  },
  string_mask: {
    absent: 'utf8only',
    help: 'The ASN.1 string types that names may be written in.',
    check: parseStringMask,
    values: terms({
      utf8only: 'Always UTF8String, as RFC 5280 recommends.',
      pkix: 'PrintableString where it will do, and otherwise BMPString.',
      nombstr: 'PrintableString or T61String, for very old software.',
      default: 'PrintableString, T61String or BMPString, whichever fits first.',
    }),
  },
};

const usually = (text: string) => [{ text, help: 'The usual place.' }];

const RANDFILE: Key = { help: 'A file that seeds the random generator. Current systems do not need it.' };

const REQ_KEYS: Keys = {
  distinguished_name: {
    refers: 'name',
    help: "The section with the subject's fields: prompts, or values under prompt = no.",
  },
  prompt: {
    absent: 'yes',
    closed: true,
    help: 'Whether the name section holds questions to ask, or the values themselves.',
    values: yesOrNo('Ask for each field.', 'Take the fields as they are written.'),
  },
  req_extensions: { refers: 'extensions', help: 'The section with the extensions that a request asks for.' },
  x509_extensions: {
    refers: 'extensions',
    help: 'The section with the extensions of a certificate made by req -x509.',
  },
  default_bits: {
    absent: '2048',
    help: 'The size of a new RSA key.',
    values: terms({
      2048: 'The least that verifiers accept.',
      3072: 'As strong as P-256.',
      4096: 'Usual for a root CA.',
    }),
  },
  default_md: {
    absent: 'sha256',
    help: 'The digest that the request is signed with.',
    values: DIGEST_VALUES.filter(({ text }) => text !== 'default'),
  },
  default_keyfile: {
    path: 'output',
    absent: 'standard output',
    help: 'Where a new key is written when -keyout is not given.',
  },
  encrypt_key: {
    absent: 'yes',
    closed: true,
    help: 'Whether a new key is protected by a passphrase.',
    values: yesOrNo('Ask for a passphrase.', 'Write the key unprotected.'),
  },
  attributes: {
    refers: 'attributes',
    help: "The section with the request's attributes, such as challengePassword.",
  },
  ...TEXT_KEYS,
  input_password: {
    help: 'The passphrase of the key that is read. Anyone who can read this file can see it.',
  },
  output_password: {
    help: 'The passphrase for the key that is written. Anyone who can read this file can see it.',
  },
  RANDFILE,
};

const CA_KEYS: Keys = {
  dir: {
    path: 'output',
    help: "By custom, the CA's folder. It is only a variable, for other lines to use as $dir.",
    values: usually('./demoCA'),
  },
  certificate: {
    path: 'file',
    help: "The file with the CA's certificate. Required.",
    values: usually('$dir/cacert.pem'),
  },
  private_key: {
    path: 'file',
    help: "The file with the CA's private key. Required.",
    values: usually('$dir/private/cakey.pem'),
  },
  database: {
    path: 'file',
    help: 'The list of all that was issued, usually index.txt. It must exist, and starts empty.',
    values: usually('$dir/index.txt'),
  },
  serial: {
    path: 'file',
    help: 'The file with the next serial number, in hex. Required unless rand_serial is set.',
    values: usually('$dir/serial'),
  },
  new_certs_dir: {
    path: 'folder',
    help: 'The folder where a copy of each certificate is kept. Required.',
    values: usually('$dir/newcerts'),
  },
  policy: {
    refers: 'policy',
    help: 'The section that says which fields of a subject are required and kept.',
  },
  x509_extensions: {
    refers: 'extensions',
    help: 'The section with the extensions that issued certificates get.',
  },
  default_days: {
    help: 'How many days a certificate lasts.',
    values: terms({
      90: 'Three months.',
      365: 'A year.',
      825: "The most that Apple's systems accept for a TLS server.",
      3650: 'Ten years, for a CA.',
    }),
  },
  default_md: {
    help: 'The digest that certificates and CRLs are signed with. Ed25519 keys need none.',
    values: DIGEST_VALUES,
  },
  copy_extensions: {
    absent: 'none',
    help: 'What becomes of the extensions that a request asks for.',
    check: parseCopyMode,
    values: terms({
      none: 'They are dropped, alternative names included. This is the default.',
      copy: 'Those that the profile does not set are copied. Set basicConstraints there, or a request can ask to be a CA.',
      copyall: "All are copied, even over the profile's own. A request can then make itself a CA.",
    }),
  },
  unique_subject: {
    absent: 'yes',
    help: 'Whether a subject may have only one valid certificate. Once index.txt.attr exists, that file decides.',
    values: yesOrNo('Refuse a second valid certificate.', 'Allow several, as renewal needs.'),
  },
  email_in_dn: {
    absent: 'yes',
    closed: true,
    help: 'Whether an e-mail address may stay in the subject.',
    values: yesOrNo('Keep it.', 'Take it out.'),
  },
  rand_serial: {
    help: 'Use random serials in place of the serial file. Any value turns this on.',
    values: terms({ yes: 'Random serials.' }),
  },
  default_startdate: {
    help: 'When certificates start, as YYYYMMDDHHMMSSZ. Without it, now.',
    check: parseDate,
  },
  default_enddate: {
    help: 'When certificates end, as YYYYMMDDHHMMSSZ. It overrules default_days.',
    check: parseDate,
  },
  crlnumber: {
    path: 'file',
    help: "The file with the next CRL's number, in hex.",
    values: usually('$dir/crlnumber'),
  },
  crl_extensions: { refers: 'extensions', help: 'The section with the extensions that CRLs get.' },
  default_crl_days: { help: 'How many days until the next CRL is due.' },
  default_crl_hours: { help: 'How many hours until the next CRL is due, on top of default_crl_days.' },
  name_opt: {
    check: list => parseNameStyle([list]),
    help: 'How names are shown when openssl ca asks whether to sign.',
    list: true,
    values: terms({
      ca_default: 'One field on each line.',
      oneline: 'All on one line.',
      RFC2253: "LDAP's form.",
      multiline: 'One field on each line.',
      utf8: 'In UTF-8.',
      '-esc_msb': 'Without escaping non-ASCII characters.',
    }),
  },
  cert_opt: {
    check: list => parseLayout([list]),
    help: 'What is shown of a certificate when openssl ca asks whether to sign.',
    list: true,
    values: terms({
      ca_default: 'The serial, dates, subject and extensions.',
      no_pubkey: 'Not the key.',
      no_extensions: 'Not the extensions.',
      ext_parse: 'Unknown extensions as ASN.1.',
    }),
  },
  ...TEXT_KEYS,
};

const PRESERVE: Key = {
  help: "Whether a subject keeps the request's own fields and order. OpenSSL reads it only under [ca].",
  values: yesOrNo('Keep the subject as requested.', 'Keep only what the policy lists, in its order.'),
};

const DEFAULT_CA: Key = { refers: 'ca', help: 'The section of the CA to use when -name is not given.' };

const described = (help: Readonly<Record<string, string>>): Keys =>
  Object.fromEntries(Object.entries(help).map(([key, text]) => [key, { help: text }]));

const POINT_KEYS = {
  fullname: {
    help: 'Where the CRL is: a list of names, or @section.',
    list: true,
    values: GENERAL_NAME_TERMS,
  },
  relativename: { help: "A section with the part of a name that is added to the issuer's." },
  reasons: {
    help: 'The reasons for revocation that this CRL covers.',
    list: true,
    values: REASONS.map(([text, , help]) => ({ text, help })),
  },
};

/** The roles whose keys are fixed words. */
export const KEYS: Readonly<Partial<Record<Role, Keys>>> = {
  'top-level': {
    oid_section: OID_SECTION,
    oid_file: {
      path: 'output',
      help: 'A file of object identifiers: on each line the numbers, a short name and a long name.',
    },
    asn1: { help: 'What asn1parse -genconf generates, such as SEQUENCE:section.' },
    extensions: { refers: 'extensions', help: 'The section to use when this file is given to -extfile.' },
    openssl_conf: {
      refers: 'modules',
      help: 'The section that sets up the library: providers, TLS defaults and more.',
    },
    config_diagnostics: {
      absent: '0',
      releases: since('3.0'),
      help: 'With 1, a fault under openssl_conf stops the program instead of being ignored.',
      values: terms({ 1: 'Stop.', 0: 'Go on.' }),
    },
  },
  req: REQ_KEYS,
  'ca-choice': {
    default_ca: DEFAULT_CA,
    preserve: PRESERVE,
    msie_hack: {
      help: 'Mends the string types that very old Internet Explorer sent.',
      values: yesOrNo('Mend them.', 'Leave them.'),
    },
    RANDFILE,
  },
  ca: { ...CA_KEYS, preserve: PRESERVE },
  ...LIBRARY_KEYS,
  'certificate-policy': described(POLICY_KEYS),
  'user-notice': described(NOTICE_KEYS),
  'distribution-point': {
    ...POINT_KEYS,
    CRLissuer: { help: 'Who signs the CRL, if not the CA.', list: true, values: GENERAL_NAME_TERMS },
  },
  'attribute-point': {
    ...POINT_KEYS,
    ...Object.fromEntries(
      ATTRIBUTE_POINT_FLAGS.map(([key, title, usual]) => [
        key,
        { help: `${title}: TRUE or FALSE.`, absent: usual ? 'TRUE' : 'FALSE' },
      ]),
    ),
  },
};

/** These repeat a key by putting something and a dot before it, or a dot and something after it. */
const REPEATS: Readonly<Partial<Record<Role, RegExp>>> = {
  tls: /^[^.]*\./,
  engine: /^[^.]*\./,
  'certificate-policy': /\..*/,
  modules: /\.[^.]*$/,
};

const inAnyCase = (role: Role) =>
  remembered(lower => Object.keys(KEYS[role] ?? {}).find(key => key.toLowerCase() === lower));
const IN_ANY_CASE = { tls: inAnyCase('tls'), random: inAnyCase('random') };

/** The key of the table that is meant by `written`. */
export function keyName(role: Role, written: string): string | undefined {
  const keys = KEYS[role] ?? {};
  const repeat = REPEATS[role];
  const name = repeat ? written.replace(repeat, '') : written;
  if (Object.hasOwn(keys, name)) return name;
  if (role !== 'tls' && role !== 'random') return undefined;
  return IN_ANY_CASE[role](name.toLowerCase());
}

export function keyOf(role: Role, written: string): Key | undefined {
  const name = keyName(role, written);
  return name === undefined ? undefined : KEYS[role]?.[name];
}
