import { numberToHex, sameBytes } from '../base/bytes';
import { pathFrom } from '../base/paths';
import { Refusal } from '../base/problem';
import { quote } from '../base/wording';
import { keyHolder } from '../ca/protection';
import type { Excerpt } from '../conf/excerpt';
import { isValidOrRefuse } from '../crypto/verdict';
import { verify } from '../crypto/verify';
import { contentOf, encodingOf } from '../der/cursor';
import * as der from '../der/write';
import { type Crl, encodeCrlBody, entriesOf, readCrl } from '../x509/crl';
import { makeExtension } from '../x509/extension';
import { authorityKeyIdentifier } from '../x509/extensions/authority-key-identifier';
import { crlNumber, deltaCrlIndicator } from '../x509/extensions/crl-numbers';
import { issuingDistributionPoint } from '../x509/extensions/issuing-distribution-point';
import { findValue } from '../x509/extensions/type';
import { findSigner } from '../x509/issuers';
import { describeName } from '../x509/name';
import { isSameName, nameHash } from '../x509/name-hash';
import { signBody, withBadSignature } from '../x509/signed';
import { crlText } from '../x509/text/crl';
import { timeText } from '../x509/text/forms';
import { nameLine } from '../x509/text/name-style';
import { defineOperation } from './operation';
import type { Run } from './run';
import {
  KEYFORM,
  DATEOPT,
  digestOption,
  INFORM,
  input,
  NAMEOPT,
  OUT,
  OUTFORM,
  PLUMBING,
  TRUST,
} from './shared/common-options';
import { ambientOids } from './shared/configs';
import { issuerFinder } from './shared/issuers';
import { fingerprintLine, formalName, printStyle, wantsIsoDates } from './shared/printing';
import { signerFor } from './shared/signing';

const OPTIONS = {
  in: input('The CRL'),
  out: OUT,
  outform: OUTFORM,
  noout: { help: 'Do not write the CRL itself.' },
  text: { help: 'Print it all as text.' },
  issuer: { help: 'Print the issuer.' },
  lastupdate: { help: 'Print when it was issued.' },
  nextupdate: { help: 'Print when the next is due.' },
  crlnumber: { help: 'Print its number.' },
  fingerprint: { help: 'Print the fingerprint, by SHA-1 unless a digest such as -sha256 is given.' },
  hash: { help: 'Print the hash of the issuer that rehash links it by.' },
  hash_old: { help: 'Print the hash of the issuer as OpenSSL 0.9 computed it.' },
  nameopt: NAMEOPT,
  dateopt: DATEOPT,
  verify: { help: 'Check its signature. -CAfile and -CApath imply this.' },
  ...TRUST,
  gendelta: { value: 'FILE', help: 'Make a delta CRL: what this newer CRL adds to the one that is read.' },
  key: { value: 'FILE', help: "The CA's key, to sign that with." },
  digest: digestOption('of that signature and of -fingerprint'),
  badsig: { help: 'Corrupt the signature, for testing verifiers.' },
  inform: INFORM,
  keyform: KEYFORM,
  ...PLUMBING,
} as const;

type CrlRun = Run<keyof typeof OPTIONS>;

export const crl = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const file = run.file(options.get('in'), 'The CRL');
  let list = await file.crl();
  if (options.has('verify', 'CAfile', 'CApath')) await checkSignature(run, list);
  const newer = options.get('gendelta');
  if (newer) list = await deltaTo(run, list, newer);
  else run.unused(['key'], 'without -gendelta');
  run.protect(run.options.all('key').map(({ text }) => keyHolder(pathFrom(run.host.directory, text))));
  if (options.has('badsig')) list = readCrl(withBadSignature(list));

  const style = printStyle(options.all('nameopt'), [], await ambientOids(run));
  const iso = wantsIsoDates(options.get('dateopt'));
  const number = findValue(list.extensions, crlNumber);
  const digest = options.get('digest');
  const { issuer, thisUpdate, nextUpdate } = list;
  const asked = options.inOrder([
    'issuer',
    'lastupdate',
    'nextupdate',
    'crlnumber',
    'fingerprint',
    'hash',
    'hash_old',
  ]);
  const lines = {
    issuer: () => nameLine('issuer', issuer, style.names, style.oids),
    lastupdate: () => `lastUpdate=${timeText(thisUpdate, iso)}\n`,
    nextupdate: () => `nextUpdate=${nextUpdate ? timeText(nextUpdate, iso) : 'NONE'}\n`,
    crlnumber: () => `crlNumber=${number === undefined ? '<NONE>' : `0x${numberToHex(number)}`}\n`,
    fingerprint: () => fingerprintLine(list, digest, digest && formalName(digest)),
    hash: () => `${asked.length > 1 ? 'issuer name hash=' : ''}${nameHash(issuer)}\n`,
    hash_old: () => `${asked.length > 1 ? 'issuer name old hash=' : ''}${nameHash(issuer, true)}\n`,
  };
  for (const name of asked) run.stdout.write(lines[name]());
  const out = await run.output(options.get('out'));
  if (options.has('text')) out.write(await file.using(() => crlText(list, style)));
  if (!options.has('noout')) out.writeObject('X509 CRL', encodingOf(list.element), options.isDer('outform'));
});

async function checkSignature(run: CrlRun, crl: Crl): Promise<void> {
  const candidates = await (await issuerFinder(run))(crl.issuer);
  const match = await findSigner(
    crl,
    candidates.map(certificate => ({ certificate })),
  );
  if (!match)
    throw new Refusal(
      `No certificate for the CRL's issuer, ${quote(describeName(crl.issuer))}, was found. Give it with -CAfile.`,
    );
  const isValid = isValidOrRefuse(match.verdict, 'the CRL', 'Read it without verifying.');
  run.host.tell(isValid ? 'verify OK\n' : 'verify failure\n');
}

/** RFC 5280 5.2.4 */
async function deltaTo(run: CrlRun, base: Crl, path: Excerpt): Promise<Crl> {
  const keyPath = run.options.get('key');
  if (!keyPath) throw new Refusal("A delta CRL must be signed. Give the CA's key with -key.");
  const newer = await run.file(path, 'The newer CRL').crl();
  const key = await run.file(keyPath, "The CA's key").signingKey();
  const [from, to] = [base, newer].map(({ extensions }) => findValue(extensions, crlNumber));
  const valueIn = ({ extensions }: Crl, oid: string) =>
    extensions.filter(extension => extension.oid === oid).map(({ value }) => contentOf(value))[0] ??
    new Uint8Array();
  const verdicts = await Promise.all([base, newer].map(({ signature }) => verify(key.publicKey, signature)));
  const faults: [boolean, string][] = [
    [
      [base, newer].some(list => valueIn(list, deltaCrlIndicator.oid).length > 0),
      'one of them is a delta already',
    ],
    [
      from === undefined || to === undefined || to <= from,
      'the second does not have a higher CRL number than the first',
    ],
    [!isSameName(base.issuer, newer.issuer), 'they have different issuers'],
    [
      [authorityKeyIdentifier, issuingDistributionPoint].some(
        ({ oid }) => !sameBytes(valueIn(base, oid), valueIn(newer, oid)),
      ),
      'their key identifiers or distribution points differ',
    ],
    [
      verdicts.some(verdict => !isValidOrRefuse(verdict, 'a CRL', 'Make a full CRL instead.')),
      'the key did not sign both',
    ],
  ];
  const [, fault] = faults.find(([holds]) => holds) ?? [];
  if (fault)
    throw new Refusal(
      `No delta can be made of these two CRLs: ${fault}. Give two full CRLs of one CA, the older as -in.`,
    );

  const listed = new Set(Array.from(entriesOf(base), ({ serial }) => serial));
  const signer = signerFor(run, key, run.options.get('digest'), []);
  const body = encodeCrlBody({
    version: 2,
    algorithm: signer.algorithm,
    issuer: newer.issuer,
    thisUpdate: encodingOf(newer.thisUpdate.element),
    nextUpdate: newer.nextUpdate && encodingOf(newer.nextUpdate.element),
    entries: [...entriesOf(newer)]
      .filter(({ serial }) => !listed.has(serial))
      .map(({ element }) => encodingOf(element)),
    extensions: [makeExtension(deltaCrlIndicator.oid, true, der.integer(from ?? 0n)), ...newer.extensions],
  });
  return readCrl(await signBody(body, signer));
}
