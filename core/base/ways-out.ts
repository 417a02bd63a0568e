// A way out that names an option is of no use in a form. So a message takes it from here, where it also has a form's words.
// A verb of pkiw runs a form, and so gets the form's words unless there are some for it.

const WAYS = {
  check: { command: 'Run "pkiw ca -check"', form: 'Run PKI: Check and Repair CA' },
  rebuild: {
    command: '"pkiw ca -rebuild" mends that.',
    form: 'Rebuilding the database, in PKI: Check and Repair CA, mends that.',
    verb: '"pkiw check-ca --rebuild" mends that.',
  },
  orRebuild: {
    command: 'Or run "pkiw ca -rebuild".',
    form: 'Or rebuild the database, in PKI: Check and Repair CA.',
    verb: 'Or run "pkiw check-ca --rebuild".',
  },
  restoreDatabase: {
    command: '"pkiw ca -rebuild" restores it.',
    form: 'Rebuilding the database, in PKI: Check and Repair CA, restores it.',
    verb: '"pkiw check-ca --rebuild" restores it.',
  },
  correctRow: {
    command: '"pkiw ca -rebuild" corrects the row.',
    form: 'Rebuilding the database, in PKI: Check and Repair CA, corrects the row.',
    verb: '"pkiw check-ca --rebuild" corrects the row.',
  },
  addRow: {
    command: 'Add it with -valid first.',
    form: 'If the CA has its copy, rebuild the database in PKI: Check and Repair CA. If not, sign a new request.',
    verb: 'If the CA has its copy, run "pkiw check-ca --rebuild". If not, sign a new request.',
  },
  addEarlierRow: { command: 'add it with -valid.', form: 'restore its row from a backup of the database.' },
  newCrl: { command: 'one with -gencrl', form: 'one with PKI: Generate CRL' },
  nameLastCrl: {
    command: 'Name the last one with -last_crl, or with "crl" in the config.',
    form: 'Name the last one with "crl" in the config.',
  },
  nameCrl: { command: 'name one with -last_crl', form: 'name one with "crl" in the config' },
  nameCa: {
    command: 'Add "default_ca = SECTION" under [ca], or give -name.',
    form: 'Add "default_ca = SECTION" under [ca].',
  },
  nameCaCertificate: { command: 'Give it with -cert.', form: 'Name it with "certificate" in the config.' },
  revokeOld: { command: 'Give -revoke_old', form: 'Tick "Revoke the old one"', verb: 'Give --revoke' },
  revokeFirst: { command: 'Revoke it first', form: 'Revoke it with PKI: Revoke Certificate' },
  revokeHeld: {
    command: 'to revoke it for good, also give it to -release.',
    form: 'choose another reason to revoke it for good.',
    verb: 'give another --reason to revoke it for good.',
  },
  copyNamesInConfig: {
    command: 'To keep requested names, set "copy_extensions = copy" in the CA\'s section.',
    form: 'To keep requested names, set "copy_extensions = copy" in the CA\'s section.',
  },
  copyNames: {
    command: 'To keep requested names, give -copy_extensions copy.',
    form: 'To keep requested names, enter them in this form.',
    verb: 'To keep requested names, give them with --names.',
  },
  utf8: { command: 'Give -utf8, or set "utf8 = yes".', form: 'Set "utf8 = yes" in the config.' },
  giveSubject: { command: 'Give -subj, or add', form: 'Choose another config, or add' },
  giveField: { command: 'Give it one, or use -subj.', form: 'Add a field to it.' },
  matchingCertificate: {
    command: 'Give -in the certificate that was issued for it.',
    form: 'Choose the key that belongs to this certificate.',
  },
  pkcs8: { command: 'Leave out -traditional.', form: 'Choose PKCS#8.' },
  chooseEntry: { command: 'Choose it with --entry.', form: 'Choose a file that has only that one.' },
  addFile: { command: 'Name its file too.', form: 'Choose its file.' },
  otherFormat: { command: 'Give --to another format.', form: 'Choose another format.' },
  force: { command: 'Write to another file, or give --force.', form: 'Save it as another file.' },
  untrusted: {
    command: 'To use the others, give it with -untrusted too.',
    form: 'Its issuers are taken from this file and the workspace.',
  },
  partialChain: {
    command: 'Trust that issuer too, or give -partial_chain',
    form: 'Choose the root above it',
  },
  trustSettings: {
    command: 'change them with x509 -addtrust or -clrreject',
    form: 'change them with PKI: Trust Settings',
  },
  ignoreCritical: {
    command: 'Issue it without, or give -ignore_critical',
    form: 'Issue it without that extension',
  },
  allowProxy: {
    command: 'Give -allow_proxy_certs',
    form: 'Only programs that are set to allow those take it',
  },
  checkPolicies: {
    command: 'Check certificatePolicies in each certificate, and -policy',
    form: 'Check certificatePolicies in each certificate',
  },
  extendedCrl: {
    command: 'Give the CRL from its distribution point; an indirect or partial one needs -extended_crl',
    form: 'Choose the full CRL from its distribution point',
  },
} as const;

/** Advice that only a form can follow, with what a verb says in its place. A palette command needs no row: write "PKI: Title". */
const IN_FORMS = {
  look: { form: 'Open it to see what it holds.', verb: '"pkiw inspect" shows what it holds.' },
  checkStamp: {
    form: 'Open it, and its tab checks it against its file.',
    verb: 'Check it against its file with "pkiw inspect".',
  },
  chooseSigner: {
    form: "Choose the signer's certificate.",
    verb: "Give the signer's certificate with --certificate.",
  },
  saveOne: { form: 'open the file and choose More.', verb: 'use "pkiw convert --entry".' },
  startInside: {
    form: 'Open it and start from one of its objects, or use PKI: Convert… first.',
    verb: 'Use "pkiw convert" first.',
  },
  checkAgain: { form: 'Press Check Again.', verb: 'Run the command again.' },
  checkBelow: { form: 'Check them below.', verb: 'Check them with "pkiw inspect".' },
  allowModule: {
    form: 'only once you allow that in this form.',
    verb: 'only if the command line names it as module-path.',
  },
  addToStore: {
    form: 'Afterwards open it, unlock it, and add the new certificate with "Add from a File…". The key keeps its alias and its passphrase, and gets the new certificate in place of the old.',
    verb: 'Afterwards make it again from the new certificate and the key with "pkiw convert", or give its key the new certificate with "keytool -importcert".',
  },
  newCa: {
    form: 'This workspace has no CA. Run "PKI: New CA", or open the folder that holds your CA and its config.',
    verb: 'No CA was found here. Name its folder with --ca, or make one with "pkiw new-ca".',
  },
  issuingCa: {
    form: "Choose the CA that issued it, or open that CA's folder.",
    verb: 'Name the CA that issued it with --ca.',
  },
  fetch: {
    form: 'Here, run "PKI: Fetch Certificates from Server". In a terminal, use "pkiw s_client".',
    verb: 'Run "pkiw s_client" by itself.',
  },
  editCertificate: {
    form: 'Open one, and run "PKI: Edit and Reissue".',
    verb: 'Make one with "pkiw export --conf --for-reissue".',
  },
} as const;

export type Way = keyof typeof WAYS;

/** What one form says in place of the usual words, as it has a field for that. */
export type OwnWays = Readonly<Partial<Record<Way, string>>>;

/** For the middle or the end of a message. */
export const wayOut = (way: Way): string => WAYS[way].command;

/** A message, or a report of many, with each way out as a form gives it. */
export function forForm(text: string, own: OwnWays = {}): string {
  return (Object.keys(WAYS) as Way[]).reduce(
    (worded, way) => worded.replaceAll(WAYS[way].command, () => own[way] ?? WAYS[way].form),
    text,
  );
}

/** The same for a status, which the editor and pkiw both show as it is. */
export const forStatus = (text: string) =>
  forForm(text, {
    trustSettings: 'change those settings with "pkiw trust-settings", or with Trust Settings in the editor',
  });

/** For a task's own message. */
export const formWayOut = (way: keyof typeof IN_FORMS): string => IN_FORMS[way].form;

/** What a form has said, with each way out as a verb gives it. */
export function withVerbWays(text: string): string {
  return [...Object.values(WAYS), ...Object.values(IN_FORMS)].reduce(
    (worded, way) => ('verb' in way ? worded.replaceAll(way.form, way.verb) : worded),
    text,
  );
}
