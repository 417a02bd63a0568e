import type { Options, OptionTable } from './options';

export const CA_OPTIONS = {
  in: { value: 'FILE', help: 'The request to sign, PEM or DER.' },
  out: { value: 'FILE', help: 'Where to write the certificate, instead of standard output.' },
  config: { value: 'FILE', help: 'The config. Without it, the one that OPENSSL_CONF names.' },
  name: { value: 'SECTION', alias: 'section', help: "The CA's section, instead of default_ca." },
  batch: { help: 'Sign without asking.' },
  notext: { help: 'Write only the PEM, with no description above it.' },
  passin: {
    value: 'SOURCE',
    secret: true,
    help: "The key's passphrase: pass:TEXT, env:NAME, file:PATH or stdin.",
  },
  cert: { value: 'FILE', help: "The CA's certificate, instead of certificate." },
  keyfile: { value: 'FILE', help: "The CA's key, instead of private_key." },
  outdir: { value: 'FOLDER', help: 'Where the CA keeps its copy, instead of new_certs_dir.' },
  policy: { value: 'SECTION', help: 'The policy for the subject, instead of policy.' },
  extensions: { value: 'SECTION', help: 'The extensions to add, instead of x509_extensions.' },
  extfile: { value: 'FILE', help: 'Take the extensions from this file.' },
  days: { value: 'N', help: 'How long the certificate lasts, instead of default_days.' },
  startdate: { value: 'DATE', help: 'When it starts, as YYYYMMDDHHMMSSZ, instead of now.' },
  enddate: { value: 'DATE', help: 'When it ends, as YYYYMMDDHHMMSSZ. It overrules any number of days.' },
  md: { value: 'DIGEST', help: 'The digest of the signature, instead of default_md.' },
  preserveDN: { help: "Keep the request's subject as it is, once it passes the policy." },
  noemailDN: { help: 'Leave e-mail addresses out of the subject.' },
  create_serial: { help: 'Start from a random serial if there is no serial file.' },
  rand_serial: { help: 'Use a random serial.' },
} as const satisfies OptionTable;

export type CaOptions = Options<keyof typeof CA_OPTIONS>;
