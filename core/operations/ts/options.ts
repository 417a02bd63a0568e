import type { Run } from '../run';
import { digestOption, OUT, PASSIN, RANDOM } from '../shared/common-options';
import { PATH_OPTIONS } from '../shared/verification';

export const TS_OPTIONS = {
  query: { help: 'Make a request for a time stamp, or with -in show one.' },
  reply: { help: 'Answer a request as the authority in the config, or with -in show or convert a response.' },
  verify: { help: 'Verify a response against -data, -digest or -queryfile.' },
  config: { value: 'FILE', help: 'The config, instead of the one in OPENSSL_CONF.' },
  section: { value: 'NAME', help: "The authority's section, instead of default_tsa in [tsa]." },
  data: { value: 'FILE', help: 'The file that is stamped. A query reads standard input without it.' },
  digest: { value: 'HEX', help: "That file's hash, instead of the file." },
  algorithm: digestOption('to hash the file with, or to sign a reply with'),
  tspolicy: { value: 'OID', help: 'The policy to ask for, or the usual one of a reply.' },
  no_nonce: { help: 'Add no nonce to the query.' },
  cert: { help: "Ask for the authority's certificate in the response." },
  queryfile: { value: 'FILE', help: 'The request to answer, or to verify against.' },
  signer: { value: 'FILE', help: "The authority's certificate, instead of signer_cert." },
  inkey: { value: 'FILE', help: 'Its key, instead of signer_key. It may be on a token.' },
  chain: { value: 'FILE', help: 'Its chain, instead of certs.' },
  passin: PASSIN,
  in: { value: 'FILE', help: 'A request or a response that was made earlier.' },
  token_in: { help: 'It is a bare token, and not a response.' },
  token_out: { help: 'Write a bare token.' },
  out: OUT,
  text: { help: 'Write text, and not DER.' },
  untrusted: { value: 'FILE', help: "The authority's certificate and chain, if the response lacks them." },
  ...RANDOM,
  ...PATH_OPTIONS,
} as const;

export type TsRun = Run<keyof typeof TS_OPTIONS>;
