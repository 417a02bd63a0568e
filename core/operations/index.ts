import type { Operation } from './operation';

interface Listing {
  readonly summary: string;
  /** Each is loaded when it is used. */
  readonly load: () => Promise<Operation>;
}

/** OpenSSL's commands. */
export const OPERATIONS: Readonly<Record<string, Listing>> = {
  req: {
    summary: 'Make and show requests, and make self-signed certificates.',
    load: async () => (await import('./req')).req,
  },
  x509: {
    summary: 'Show, test, convert and sign certificates.',
    load: async () => (await import('./x509')).x509,
  },
  ca: {
    summary: "Sign and revoke, keeping a CA's database, and issue CRLs.",
    load: async () => (await import('./ca')).ca,
  },
  crl: { summary: 'Show, verify and convert CRLs.', load: async () => (await import('./crl')).crl },
  verify: {
    summary: 'Say whether a certificate is trusted, and why not.',
    load: async () => (await import('./verify')).verify,
  },
  ocsp: {
    summary: "Ask whether certificates are revoked, or answer that from a CA's database.",
    load: async () => (await import('./ocsp')).ocsp,
  },
  ts: {
    summary: 'Ask for, make and verify time stamps.',
    load: async () => (await import('./ts')).ts,
  },
  asn1parse: {
    summary: 'List any BER or DER, or generate it from text.',
    load: async () => (await import('./asn1parse')).asn1parse,
  },
  genpkey: {
    summary: 'Make a key of any kind, or parameters for one.',
    load: async () => (await import('./keys/genpkey')).genpkey,
  },
  genrsa: { summary: 'Make an RSA key.', load: async () => (await import('./keys/genrsa')).genrsa },
  ecparam: {
    summary: 'Write a curve, or make a key on it.',
    load: async () => (await import('./keys/ecparam')).ecparam,
  },
  dhparam: {
    summary: 'Make, show and check Diffie-Hellman parameters.',
    load: async () => (await import('./keys/dhparam')).dhparam,
  },
  pkey: { summary: 'Show, check and convert keys.', load: async () => (await import('./keys/pkey')).pkey },
  rsa: { summary: 'Show, check and convert RSA keys.', load: async () => (await import('./keys/rsa')).rsa },
  ec: { summary: 'Show, check and convert EC keys.', load: async () => (await import('./keys/ec')).ec },
  dsa: { summary: 'Show and convert DSA keys.', load: async () => (await import('./keys/dsa')).dsa },
  pkcs8: { summary: 'Encrypt and decrypt keys.', load: async () => (await import('./keys/pkcs8')).pkcs8 },
  pkcs12: { summary: 'Pack and unpack PKCS#12 files.', load: async () => (await import('./pkcs12')).pkcs12 },
  pkcs7: { summary: 'Unpack and convert PKCS#7 bundles.', load: async () => (await import('./pkcs7')).pkcs7 },
  crl2pkcs7: {
    summary: 'Pack certificates and a CRL as PKCS#7.',
    load: async () => (await import('./crl2pkcs7')).crl2pkcs7,
  },
  cms: {
    summary: 'Sign, verify, encrypt and decrypt files and mail.',
    load: async () => (await import('./cms')).cms,
  },
  smime: {
    summary: 'Do the same as cms, in the older PKCS#7.',
    load: async () => (await import('./cms')).smime,
  },
  spkac: { summary: 'Make, show and verify SPKACs.', load: async () => (await import('./spkac')).spkac },
  rehash: {
    summary: "Link a folder's certificates and CRLs by the hashes of their names.",
    load: async () => (await import('./rehash')).rehash,
  },
  rand: {
    summary: 'Make random bytes, such as a first serial.',
    load: async () => (await import('./rand')).rand,
  },
  dgst: {
    summary: 'Hash, sign and verify files. "md5", "sha256" and the like are short for it.',
    load: async () => (await import('./dgst')).dgst,
  },
  pkeyutl: {
    summary: 'Sign, verify, encrypt, decrypt or derive a secret with a bare key.',
    load: async () => (await import('./pkeyutl')).pkeyutl,
  },
  nseq: {
    summary: 'Pack and unpack Netscape certificate sequences.',
    load: async () => (await import('./nseq')).nseq,
  },
  version: {
    summary: 'Print the version, and with -v the release of OpenSSL that it follows.',
    load: async () => (await import('./version')).version,
  },
};
