import type { Run } from '../run';
import { digestOption, OUT, PASSIN, SIGOPT } from '../shared/common-options';
import { PATH_OPTIONS } from '../shared/verification';

const ASKING = {
  issuer: { value: 'FILE', help: 'The CA of the certificates that are named after it.' },
  cert: { value: 'FILE', help: 'A certificate to ask about.' },
  serial: { value: 'NUMBER', help: 'The serial of one to ask about. Write hex with 0x.' },
  digest: digestOption('that names the certificates after it, if not SHA-1'),
  nonce: { help: 'Add a nonce, even to the request from -reqin.' },
  no_nonce: { help: 'Add no nonce.' },
  signer: { value: 'FILE', help: 'Sign the request as this certificate.' },
  signkey: { value: 'FILE', help: 'Its key, if that is in another file.' },
  sign_other: { value: 'FILE', help: 'More certificates for a signed request.' },
  no_certs: { help: 'Put no certificates in a signed request.' },
  reqin: { value: 'FILE', help: 'Read the request from there.' },
  reqout: { value: 'FILE', help: 'Write the request there.' },
  respin: { value: 'FILE', help: 'Read the response from there.' },
  respout: { value: 'FILE', help: 'Write the response there.' },
  req_text: { help: 'Print the request.' },
  resp_text: { help: 'Print the response.' },
  text: { help: 'Print the request and the response.' },
  out: OUT,
  url: { value: 'URL', help: 'The responder to ask.' },
  host: { value: 'HOST:PORT', help: 'The host and port of the responder, in place of -url.' },
  path: { value: 'PATH', help: 'The path on that host. The default is /.' },
  header: { value: 'NAME=VALUE', help: 'An HTTP header to send.' },
  proxy: { value: 'HOST:PORT', help: 'The HTTP proxy, instead of the one in http_proxy.' },
  no_proxy: { value: 'HOSTS', help: 'The hosts to ask directly, instead of those in no_proxy.' },
  timeout: {
    value: 'SECONDS',
    help: 'How long to wait for a response (30), or as a responder for a request (10).',
  },
  ignore_err: { help: 'Print a response that reports an error, too. A responder always goes on.' },
} as const;

export const VERIFYING = {
  noverify: { help: 'Do not verify the response.' },
  verify_other: { value: 'FILE', help: 'More certificates, among which to find the signer and its chain.' },
  trust_other: { help: 'Trust a signer from -verify_other as it is.' },
  VAfile: { value: 'FILE', help: 'Responders to trust as they are.' },
  no_intern: { help: 'Do not look for the signer in the response.' },
  no_signature_verify: { help: 'Do not check the signature.' },
  no_cert_verify: { help: "Do not check the signer's certificate." },
  no_chain: { help: "Build the signer's chain from trusted certificates alone." },
  no_cert_checks: { help: 'Do not check that the signer may answer for this CA.' },
  no_explicit: { help: 'Ignore that a root is marked as trusted for OCSPSigning.' },
  validity_period: { value: 'SECONDS', help: 'How far the clocks may differ. The default is 300.' },
  status_age: { value: 'SECONDS', help: 'Warn of an answer that is older.' },
} as const;

export const ANSWERING = {
  index: { value: 'FILE', help: "Answer from this database, a CA's index.txt." },
  CA: { value: 'FILE', help: 'The certificate of the CA that it belongs to.' },
  rsigner: { value: 'FILE', help: 'The certificate that signs responses.' },
  rkey: { value: 'FILE', help: 'Its key, if that is in another file or on a token.' },
  rother: { value: 'FILE', help: 'More certificates for each response.' },
  rmd: { value: 'DIGEST', help: 'The digest to sign responses with.' },
  rsigopt: SIGOPT,
  rcid: {
    value: 'DIGEST',
    help: "The digest that names certificates in a response, instead of the request's.",
  },
  resp_no_certs: { help: 'Put no certificates in a response.' },
  resp_key_id: { help: 'Name the signer by the hash of its key.' },
  ndays: { value: 'N', help: 'The days for which a response is good.' },
  nmin: { value: 'N', help: 'The minutes for which it is good.' },
  badsig: { help: 'Corrupt the signature, to test a client.' },
  nrequest: { value: 'N', help: 'Stop after so many requests.' },
  multi: { value: 'N', help: 'Not needed: one process answers many clients at once.' },
} as const;

export const OCSP_OPTIONS = {
  ...ASKING,
  ...VERIFYING,
  ...ANSWERING,
  port: {
    value: '[ADDRESS:]PORT',
    help: 'With -index, listen there: on loopback, unless an address such as 0.0.0.0 is given.',
  },
  passin: PASSIN,
  ...PATH_OPTIONS,
} as const;

export type OcspRun = Run<keyof typeof OCSP_OPTIONS>;

export const namesIn = <Name extends string>(table: Readonly<Record<Name, unknown>>) =>
  Object.keys(table) as Name[];
