// Certificates for a CA that exists. Its name is kept byte for byte, since some clients compare names no other way.
import { numberToHex, toHex } from '../../base/bytes';
import { join } from '../../base/paths';
import { Refusal, type Warning } from '../../base/problem';
import { targetIn } from '../../base/release';
import { quote } from '../../base/wording';
import { randomSerial } from '../../ca/serial';
import { contentOf } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import { DAY } from '../../der/time';
import { ownerOf } from '../../inspect/objects/certificate';
import type { Certificate } from '../../x509/certificate';
import type { Extension } from '../../x509/extension';
import { saysCa } from '../../x509/extensions/basic-constraints';
import { keyUsage } from '../../x509/extensions/key-usage';
import { subjectKeyIdentifier } from '../../x509/extensions/subject-key-identifier';
import { fitsAuthoritySerial, seemsRoot } from '../../x509/issuers';
import type { Form } from '../engine/form';
import { at, type Script } from '../engine/script';
import { fileOf, type KnownAuthority } from './authorities';
import { issuedBy } from './chain';
import { runCa } from './issuer';
import { basicLine, CA_USAGE, extensionLines } from './limits';

/** These speak of one key, one issuer or one certificate. */
const NOT_CARRIED = [
  'subjectKeyIdentifier',
  'authorityKeyIdentifier',
  'authorityInfoAccess',
  'crlDistributionPoints',
  'freshestCRL',
  'issuerAltName',
  'privateKeyUsagePeriod',
  'ct_precert_scts',
];

const MOST_SAMPLED = 100;
const KEY_CERT_SIGN = 0x04;

export const nameOfExtension = ({ oid }: Extension) => standardOids().short(oid);

export function requireCa(certificate: Certificate, way: string): void {
  const { extensions, version } = certificate;
  const name = quote(ownerOf(certificate));
  if (!saysCa(extensions) && !(version < 3n && seemsRoot(certificate)))
    throw new Refusal(
      `The certificate of ${name} lacks CA:TRUE, so clients would refuse all that it signs. ${way}`,
    );
  const usage = extensions.find(({ oid }) => oid === keyUsage.oid);
  if (usage && !((contentOf(usage.value)[3] ?? 0) & KEY_CERT_SIGN))
    throw new Refusal(
      `The key usage of ${name} lacks keyCertSign, so clients would refuse all that it signs. ${way}`,
    );
}

/** The lines that give another certificate the same powers and limits, `except` those. A version 1 root has none to give. */
export function carriedLines({ extensions }: Certificate, except: readonly string[] = []): string {
  const lacks = (name: string) => ![...extensions.map(nameOfExtension), ...except].includes(name);
  const carried = extensions.filter(one => ![...NOT_CARRIED, ...except].includes(nameOfExtension(one)));
  return (
    (lacks('basicConstraints') ? basicLine('') : '') +
    (lacks('keyUsage') ? CA_USAGE : '') +
    extensionLines(carried)
  );
}

/** What a CA has issued names its key by this very identifier, however that was worked out. */
export function identifierLines(subject: Certificate | undefined, bySerial = false): string {
  const own = subject?.extensions.find(({ oid }) => oid === subjectKeyIdentifier.oid);
  const identifier = own ? `DER:${toHex(contentOf(own.value))}` : 'hash';
  return `subjectKeyIdentifier   = ${identifier}\nauthorityKeyIdentifier = keyid, issuer${bySerial ? ':always' : ''}\n`;
}

/** A certificate may name its CA's certificate by its serial, and then fits no other. */
export async function tiedToSerial(form: Form, old: Certificate, outcome: string): Promise<Warning[]> {
  const other = { ...old, serial: old.serial + 1n };
  const tied = (await issuedBy(form, old, MOST_SAMPLED)).find(
    ({ object }) => !fitsAuthoritySerial(object, other),
  );
  if (!tied) return [];
  const message = `${quote(form.short(tied.place.file))} names the CA's present certificate by its serial, as "issuer:always" does, so OpenSSL will not accept it ${outcome}. Renew such certificates afterwards.`;
  return [{ message }];
}

export const daysLeft = (form: Form, { notAfter }: Certificate) =>
  Math.floor((Number(notAfter.date) - Number(form.context.machine.now())) / DAY);

const extensionWords = (script: Script, lines: string) => [
  '-extfile',
  at(script.scratch('cnf', `[extensions]\n${lines}`)),
  '-extensions',
  'extensions',
];

/** A request for `key`, with the name of a certificate. */
export function requestLike(
  form: Form,
  script: Script,
  certificate: string,
  key: string,
  output: string,
  lines?: string,
) {
  // OpenSSL 1.1.1 leaves the certificate's own key in the request.
  const source = targetIn(form.context.machine.environment) === '1.1.1' ? script.scratch('crt') : certificate;
  if (source !== certificate)
    script.run()`x509 -in ${at(certificate)} -key ${at(key)} -clrext -out ${at(source)}`;
  script.run()`x509 -x509toreq -in ${at(source)} -key ${at(key)} -copy_extensions none ${lines !== undefined && extensionWords(script, lines)} -out ${at(output)}`;
  return output;
}

export function selfSign(script: Script, request: string, key: string, lines: string, days: string): string {
  const output = script.scratch('crt');
  script.run()`x509 -req -in ${at(request)} -key ${at(key)} -days ${days} ${extensionWords(script, lines)} -out ${at(output)}`;
  return output;
}

interface Signer {
  readonly certificate: string;
  readonly key: string;
  readonly known: KnownAuthority | undefined;
  /** Of the config, if it is not the CA's usual one. */
  readonly section?: string;
}

interface Order {
  /** The file of a certificate with the name and the key to certify. */
  readonly subject: string;
  readonly lines: string;
  readonly days: string;
  readonly output: string;
  readonly isRecorded: boolean;
}

/** `ca` takes only a request, which needs the other CA's key. So `x509` signs, and `ca` records it. */
export function certify(form: Form, script: Script, signer: Signer, order: Order): void {
  const { known, section } = signer;
  const { subject, lines, days, output, isRecorded } = order;
  const standIn = script.scratch('key');
  const publicKey = script.scratch('pem');
  const serial = numberToHex(randomSerial(form.context.machine));
  const digest = known?.authority.get('default_md')?.text ?? '';
  script.run()`genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out ${at(standIn)}`;
  const request = requestLike(form, script, subject, standIn, script.scratch('csr'));
  script.run()`x509 -in ${at(subject)} -noout -pubkey -out ${at(publicKey)}`;
  script.run(
    known,
  )`x509 -req -in ${at(request)} -force_pubkey ${at(publicKey)} -CA ${at(signer.certificate)} -CAkey ${at(signer.key)} -set_serial ${`0x${serial}`} -days ${days} ${/^sha(384|512)$/i.test(digest) && `-${digest.toLowerCase()}`} ${extensionWords(script, lines)} -out ${at(output)}`;
  if (!known || !isRecorded) return;
  const archive = fileOf(known, 'new_certs_dir');
  if (archive !== undefined)
    script.steps.push({ kind: 'join', path: join(archive, `${serial}.pem`), parts: [output] });
  runCa(script, known, section)`-valid ${at(output)}`;
}
