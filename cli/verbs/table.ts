// Each task is a verb, and each of its fields a flag. Only what the forms cannot say is written here.
import FORMS from './fields.json';
import type { KnownForm, Verb, VerbDesign } from './model';

/** The tasks whose work a command of its own does. */
export const DONE_BY: Readonly<Record<string, string>> = {
  'pki.convert': 'convert',
  'pki.fetchCertificates': 'connect',
  'pki.renewExpiring': 'renew',
  'pki.verify': 'verify',
};

const SUCCESSION = {
  move: "For a CA's own certificate: make that CA use the new one.",
  chains: "For a CA's own certificate: put the new one into the chain files that hold the old one.",
};

const OWN_CERTIFICATE = { ...SUCCESSION, request: 'Only write a request, for the parent CA to sign.' };

const DESIGNS: Readonly<Record<string, VerbDesign>> = {
  'pki.newCa': {
    summary: 'Make a root or an intermediate CA, in a folder of its own.',
    operands: ['folder'],
    flags: { CN: 'name', ca: 'parent', 'ca-certificate': 'parent-certificate', 'ca-key': 'parent-key' },
    help: {
      ca: 'The folder or the config of the CA that signs it. Without one, it is a root.',
      kind: 'The kind of CA (request is for an offline or outside parent)',
    },
    defaults: given => ({ kind: given.has('ca') || given.has('ca-certificate') ? 'intermediate' : 'root' }),
  },
  'pki.devHttps': {
    name: 'dev',
    summary: 'Set up HTTPS on this machine.',
    operands: ['names'],
    ifNeeded: ['algorithm', 'encrypt'],
  },
  'pki.newKey': { summary: 'Make a private key.', operands: ['output'] },
  'pki.newRequest': { summary: 'Make a key and a request.', operands: ['names'] },
  'pki.newSelfSigned': { summary: 'Make a key and a self-signed certificate.', operands: ['names'] },
  'pki.issueCertificate': {
    name: 'issue',
    summary: 'Make a key, a certificate and its chain for some names.',
    operands: ['names'],
  },
  'pki.issueFromList': {
    name: 'issue-list',
    summary: 'Issue a certificate for each row of a CSV file.',
    operands: ['csv'],
  },
  'pki.requestFromCertificate': { summary: "Make a request with a certificate's subject and extensions." },
  'pki.signRequest': { name: 'sign', summary: 'Sign requests.', ifNeeded: ['keep'] },
  'pki.renew': { summary: 'Renew certificates.', findsCa: true, help: SUCCESSION },
  'pki.revoke': { summary: 'Revoke certificates, or release them from hold.', findsCa: true },
  'pki.exportCertificates': {
    summary: "Save copies of a CA's certificates.",
    findsCa: true,
    help: { format: 'The format to write' },
  },
  'pki.generateCrl': { summary: "Issue a CA's CRL." },
  'pki.updateDatabase': { summary: "Mark what has expired in a CA's database." },
  'pki.checkCa': { summary: "Check a CA's folder, and repair it." },
  'pki.publishCa': {
    summary: "Write a CA's certificate and CRL into a folder, under their published names.",
    help: { 'new-crl': 'Issue a new CRL first. By default this is done when one is needed.' },
    ifNeeded: ['crl-days', 'crl'],
  },
  'pki.importReply': {
    summary: 'Finish a CA with the certificate that its parent has signed.',
    findsCa: true,
  },
  'pki.adoptCa': { summary: 'Make a CA folder for a certificate and its key.' },
  'pki.renewCa': { summary: "Renew a CA's own certificate, with the same key.", help: OWN_CERTIFICATE },
  'pki.rollOver': {
    summary: 'Move a CA to a new key, with link certificates.',
    help: { ...OWN_CERTIFICATE, chains: 'Add the link to the chain files here.' },
  },
  'pki.crossSign': { summary: 'Sign the certificate of another CA.' },
  'pki.signFile': { summary: 'Sign a file.', help: { certificate: 'The certificate to sign as.' } },
  'pki.verifySignature': {
    summary: "Check a file's signature.",
    help: {
      file: 'The file that was signed.',
      private: 'Trust the root in --root, in place of the public ones.',
      root: 'The root certificate to trust.',
    },
  },
  'pki.encryptFile': { summary: 'Encrypt a file for the holders of certificates.' },
  'pki.decryptFile': { summary: 'Decrypt a message, and save its content.' },
  'pki.matchKey': {
    name: 'match',
    summary: 'Say whether a key belongs to a certificate or a request.',
    operands: ['certificate', 'key'],
  },
  'pki.buildChain': { name: 'chain', summary: 'Find the issuers of a certificate, and save them in order.' },
  'pki.exportPkcs12': {
    summary: 'Pack a certificate, its key and its chain as PKCS#12.',
    operands: ['certificate', 'key'],
    help: { chain: 'Include the issuers.' },
  },
  'pki.unpackPkcs12': {
    summary: 'Save the key and the certificates of a PKCS#12 file.',
    ifNeeded: ['encrypt'],
  },
  'pki.changePassphrase': { summary: 'Save a key with another passphrase, or with none.' },
  'pki.trustSettings': { summary: "Set OpenSSL's trusted and rejected uses of a root." },
  'pki.reissue': {
    summary: 'Reissue from the config that "pkiw export --conf --for-reissue" printed.',
    document: 'CONFIG',
    help: {
      ...SUCCESSION,
      way: 'Whether to self-sign, have a CA sign or make a request',
      validity: 'Whether to keep the dates in the config or start now',
    },
  },
  'pki.generateDer': { summary: 'Make DER from a genconf file.', document: 'GENCONF' },
  'pki.runOpenSsl': {
    name: 'run',
    summary: 'Run lines that start with openssl, and write all of their files or none.',
    operands: ['command'],
    help: { folder: 'The folder to run the lines in.' },
  },
};

const FLAG_NAMES: Readonly<Record<string, string>> = {
  output: 'out',
  stem: 'out',
  serials: 'serial',
  CN: 'common-name',
  O: 'organization',
  OU: 'department',
  L: 'city',
  ST: 'state',
  C: 'country',
};

const HELP: Readonly<Record<string, string>> = {
  algorithm: 'The type of the new key',
  'old-key': 'Let the old key sign its CRL. Turn this off only if that key is lost.',
  links:
    'Make link certificates, so that clients with either root accept what both keys issue. Turn this off if the old key has leaked.',
  reuse: 'Use the existing key in --key, instead of making one.',
  expiring: 'Select the certificates that are about to expire.',
  within: 'Select those that expire within this many days.',
  expired: 'Also select those that have already expired.',
  list: 'In place of a file: a line of the list, with a name or with cells.',
  leave: 'A file that is not to be replaced.',
  permit:
    'A domain or address range that the CA may sign for, such as example.com or 10.0.0.0/8. Clients refuse all others.',
  exclude: 'A domain or address range that clients refuse from this CA, even within a permitted one.',
  recipient: "A recipient's certificate.",
  'recipient-2': "A second recipient's certificate.",
  serverAuth: 'Trust for TLS servers',
  clientAuth: 'Trust for TLS clients',
  emailProtection: 'Trust for mail',
  codeSigning: 'Trust for code signing',
  ca: "The CA's folder or its config.",
  'ca-certificate': 'To sign with no database: the certificate of the CA.',
  'ca-key': "That CA's key, as a file or a pkcs11: URI.",
  serials: 'In place of a file: a serial in hex, of the CA that --ca names.',
  'token-key': 'A key on a token, as a pkcs11: URI.',
  config: 'A config to take the subject and the extensions from. Answer its prompts with --field:NAME TEXT.',
};

const hyphenated = (id: string) => id.replace(/(?<=[a-z\d])(?=[A-Z])/g, '-').toLowerCase();

export function verbsOf(forms: Readonly<Record<string, KnownForm>>): Verb[] {
  return Object.entries(forms).map(([id, { fields, ...form }]) => {
    const design = DESIGNS[id] ?? {};
    const help = { ...HELP, ...design.help };
    const file = design.document ? undefined : fields.find(({ kind, needs }) => kind === 'file' && !needs);
    return {
      name: hyphenated(id.replace('pki.', '')),
      summary: `${form.title}.`,
      operands: file ? [file.id] : [],
      ...form,
      ...design,
      id,
      flags: fields.map(field => ({
        ...field,
        name: design.flags?.[field.id] ?? FLAG_NAMES[field.id] ?? hyphenated(field.id),
        ...(help[field.id] && { label: help[field.id], hint: '' }),
      })),
    };
  });
}

export const VERBS = verbsOf(FORMS as unknown as Record<string, KnownForm>);
