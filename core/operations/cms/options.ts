import type { Run } from '../run';
import { CIPHER, KEYFORM, input, OUT, PASSIN, PLUMBING, RANDOM } from '../shared/common-options';
import { PATH_OPTIONS } from '../shared/verification';

const refused = (help: string) => ({ refused: true, help });
const NO_RECEIPTS = refused('Signed receipts are not supported. Use OpenSSL for them.');
const NO_COMPRESSION = refused(
  'Compressed messages are not supported. Compress the file before you sign or encrypt it.',
);

const ACTIONS = {
  sign: { help: 'Sign the input.' },
  verify: { help: 'Check a signed message, and write its content only if it passes.' },
  resign: { help: 'Add signers to a signed message.' },
  encrypt: { help: 'Encrypt the input.' },
  decrypt: { help: 'Decrypt a message.' },
} as const;

const SHARED = {
  in: input('The content or the message'),
  inform: { value: 'SMIME|PEM|DER', help: 'Not needed: the format is detected from the content.' },
  out: OUT,
  outform: {
    value: 'SMIME|PEM|DER',
    help: 'The format of the message to write. The default is SMIME, which is mail.',
  },
  binary: { help: 'Take the content as it is. Otherwise it is text, and its line ends become CRLF.' },
  text: { help: 'Put a text/plain header before the content, or require and remove one.' },
  crlfeol: { help: "End the mail's own lines in CRLF." },
  stream: {
    aliases: ['indef'],
    help: "Write BER's indefinite lengths. In cms, this also attaches the content to a signature in PEM or DER.",
  },
  noindef: { help: 'Undo -stream.' },
  to: { value: 'ADDRESS', help: "The mail's To header." },
  from: { value: 'ADDRESS', help: "The mail's From header." },
  subject: { value: 'TEXT', help: "The mail's Subject header." },
  signer: {
    value: 'FILE',
    help: "A signer's certificate; repeat it for several. With -verify, where to write the signers' certificates.",
  },
  inkey: {
    value: 'FILE',
    help: 'The key, if it is not in the file of -signer or -recip. Each -signer may have one.',
  },
  keyform: KEYFORM,
  passin: PASSIN,
  md: { value: 'DIGEST', help: 'The digest to sign with, if not sha256.' },
  certfile: { value: 'FILE', help: 'More certificates to put in the message, or to look for signers in.' },
  nodetach: { help: 'Put the content inside the signature.' },
  nocerts: { help: "Leave the signer's certificate out." },
  noattr: { help: 'Sign no attributes, such as the time.' },
  nosmimecap: { help: 'Announce no ciphers.' },
  content: { value: 'FILE', help: 'What a detached signature covers.' },
  nointern: { help: 'Look for signers only in -certfile.' },
  noverify: { help: 'Do not check whether the signers are trusted.' },
  nosigs: { help: 'Do not check the signatures.' },
  recip: {
    value: 'FILE',
    help: "A recipient's certificate; repeat it for several. With -decrypt, your own.",
  },
  'cert...': { value: 'CERTIFICATE...', operand: true, help: 'More recipients.' },
  cipher: { ...CIPHER, help: 'The cipher, if not AES-256-CBC, such as -aes128 or, in cms, -aes-256-gcm.' },
} as const;

const REST = {
  ...PATH_OPTIONS,
  config: refused('It loads modules, and there are none to load. Remove it.'),
  ...RANDOM,
  ...PLUMBING,
} as const;

export const SMIME_OPTIONS = {
  ...ACTIONS,
  pk7out: { help: 'Write the message as PKCS#7 in PEM, or in another format.' },
  ...SHARED,
  nochain: { help: "Build no chain from the message's certificates." },
  ...REST,
} as const;

export const CMS_OPTIONS = {
  ...ACTIONS,
  cmsout: { help: 'Write the message in another format, or print it.' },
  data_create: { help: 'Wrap the input, with no protection.' },
  data_out: { help: 'Unwrap such a message.' },
  digest_create: { help: 'Wrap the input with its digest, by -md or else SHA-1.' },
  digest_verify: { help: 'Check and unwrap such a message.' },
  EncryptedData_encrypt: { help: 'Encrypt the input directly under -secretkey.' },
  EncryptedData_decrypt: { help: 'Decrypt such a message.' },
  ...SHARED,
  asciicrlf: { help: 'Also drop spaces at the ends of lines, and blank lines at the end.' },
  keyid: { help: 'Name certificates by their key identifiers, and not by issuer and serial.' },
  keyopt: {
    value: 'NAME:VALUE',
    help: 'For the -signer before it: rsa_padding_mode:pss, rsa_pss_saltlen or rsa_mgf1_md. For the -recip before it: rsa_padding_mode:oaep, rsa_oaep_md, rsa_mgf1_md, rsa_oaep_label, ecdh_kdf_md or ecdh_cofactor_mode.',
  },
  cades: { help: "Sign the hash of the signer's certificate too (CAdES-BES), or require that." },
  no_signing_time: { help: 'Sign no time.' },
  digest: { value: 'HEX', help: 'Sign this digest of the content, instead of reading the content.' },
  econtent_type: { value: 'OID', help: 'The type of the signed content, if it is not plain data.' },
  no_content_verify: { help: 'Do not check the content against the signatures.' },
  no_attr_verify: { help: 'Do not check the signatures on the attributes.' },
  verify_retcode: { help: "On failure, exit with 32 plus the number of the chain's error." },
  certsout: { value: 'FILE', help: "Write the message's certificates there." },
  pwri_password: { value: 'TEXT', secret: true, help: 'A password that opens the message.' },
  secretkey: { value: 'HEX', secret: true, help: 'A shared AES key that opens the message.' },
  secretkeyid: { value: 'HEX', help: 'The name of that key.' },
  wrap: {
    value: 'NAME',
    help: "How ECDH wraps the content's key: aes128-wrap, aes192-wrap, aes256-wrap or des3-wrap.",
  },
  'aes128-wrap': { help: 'Short for -wrap aes128-wrap.' },
  'aes192-wrap': { help: 'Short for -wrap aes192-wrap.' },
  'aes256-wrap': { help: 'Short for -wrap aes256-wrap.' },
  'des3-wrap': { help: 'Short for -wrap des3-wrap.' },
  originator: { value: 'FILE', help: "With -decrypt, the sender's certificate, if ECDH used its key." },
  print: { help: 'With -cmsout, print the message field by field.' },
  noout: { help: 'With -cmsout, do not write the message.' },
  nameopt: refused(
    'Names are printed in one way here. Write the certificates with -certsout, and give -nameopt to x509.',
  ),
  debug_decrypt: refused(
    'Why a decryption failed is never told, as a sender could learn about the key from it. "-cmsout -print" shows the recipients.',
  ),
  compress: NO_COMPRESSION,
  uncompress: NO_COMPRESSION,
  sign_receipt: NO_RECEIPTS,
  verify_receipt: NO_RECEIPTS,
  rctform: NO_RECEIPTS,
  receipt_request_all: NO_RECEIPTS,
  receipt_request_first: NO_RECEIPTS,
  receipt_request_from: NO_RECEIPTS,
  receipt_request_to: NO_RECEIPTS,
  receipt_request_print: NO_RECEIPTS,
  ...REST,
} as const;

export type OptionName = keyof typeof CMS_OPTIONS | keyof typeof SMIME_OPTIONS;
export type MessageRun = Run<OptionName>;

/** "smime" is the older command, and writes PKCS#7 where "cms" writes CMS. */
export type Command = 'cms' | 'smime';
