import { fromLatin1, numberToHex, sameBytes } from '../base/bytes';
import type { Host } from '../base/host';
import { pathFrom } from '../base/paths';
import { Refusal, type Warning } from '../base/problem';
import { quote } from '../base/wording';
import { Authority } from '../ca/authority';
import { cautionsFor } from '../ca/cautions';
import { withRow } from '../ca/database';
import { archiveSlot, checkUnused, databaseChanges, nextSerial, readFolder } from '../ca/folder';
import { applyPolicy, checkStringTypes, parseRule } from '../ca/policy';
import { writeCounter } from '../ca/serial';
import { commit, snapshot } from '../ca/transaction';
import { parseCopyMode, parseDate, parseDays, parseDigest } from '../ca/values';
import { type Config, DEFAULT_SECTION, lookUp, requireLoaded, sectionNamed } from '../conf/config';
import { valueContext } from '../conf/context';
import { Excerpt } from '../conf/excerpt';
import { loadConfigFile } from '../conf/load';
import { loadCertificate, loadPrivateKey, loadRequest } from '../containers/object-file';
import { sha256 } from '../crypto/digests';
import { isKeyOf } from '../crypto/private-key';
import { signerOf } from '../crypto/sign';
import { verify } from '../crypto/verify';
import { encodingOf, readElement } from '../der/cursor';
import { type OidNames, standardOids } from '../der/oids';
import { writePem } from '../der/pem';
import { DAY } from '../der/time';
import {
  type CertificateBody,
  encodeCertificateBody,
  readCertificate,
  readCertificateBody,
} from '../x509/certificate';
import { encodeExtensions, withKeyIdentifiers, withRequested } from '../x509/extension-set';
import type { Target } from '../x509/extensions/type';
import { AttributeOid, type Name, slashForm, withoutAttribute } from '../x509/name';
import type { Request } from '../x509/request';
import { signBody } from '../x509/signed';
import { certificateText } from '../x509/text/certificate';
import type { CaOptions } from './ca-options';

const LAST_DATE = Date.parse('9999-12-31T23:59:59Z');

export interface SigningPlan {
  /** Exactly what will be signed. */
  readonly certificate: CertificateBody;
  readonly warnings: readonly Warning[];
  /** The files that it will write, backups aside. */
  readonly paths: readonly string[];
  /** Signs, writes every file or none, and gives the certificate as it is written. Throws `StalePlan`. */
  commit(): Promise<Uint8Array>;
}

/** `openssl ca -in`: checks everything, and changes nothing. */
export async function planSigning(options: CaOptions, host: Host): Promise<SigningPlan> {
  const requestPath = options.get('in');
  if (!requestPath) throw new Refusal('There is no request to sign. Give one with -in FILE.');
  const authority = Authority.select(await loadMainConfig(options, host), options.get('name'));
  const { oids } = valueContext(authority.config);
  const { issuer, signer, digest } = await loadSigner(authority, options, host);
  const folder = await readFolder(authority, host);
  const request = await loadRequest(requestPath, host);
  await checkSignature(request, requestPath);

  const { serial, counter } = await nextSerial(
    authority,
    { random: options.has('rand_serial'), create: options.has('create_serial') },
    host,
  );
  const { notBefore, notAfter } = validityOf(authority, options, host.now());
  const keepEmail = !options.has('noemailDN') && authority.get('email_in_dn')?.text !== 'no';
  const withEmailRule = (name: Name) => (keepEmail ? name : withoutAttribute(name, AttributeOid.email));
  checkStringTypes(withEmailRule(request.subject), oids);
  const { publicKey } = request;
  const target: Target = {
    subject: subjectFor(request, issuer, authority, options, oids),
    publicKey,
    issuer,
    selfSigned: false,
  };
  const extensions = await extensionsFor(request, target, authority, options, host);
  const subject = withEmailRule(target.subject);
  // With no subject to tell rows apart, the serial stands in for it.
  const rowSubject = slashForm(subject, oids) || numberToHex(serial);
  checkUnused(folder, serial, rowSubject);

  const draft = {
    serial,
    algorithm: signer.algorithm,
    issuer: issuer.subject,
    notBefore,
    notAfter,
    subject,
    publicKey,
  };
  const body = encodeCertificateBody({ ...draft, ...extensions });
  const certificate = readCertificateBody(readElement(body));
  const archived = await archiveSlot(
    options.get('outdir') ?? authority.require('new_certs_dir'),
    serial,
    host,
  );
  const out = options.get('out')?.text ?? '-';
  const output = out === '-' ? [] : [await snapshot(pathFrom(host.directory, out), host)];

  const warnings = cautionsFor({ authority, issuer, request, certificate, digest, oids });
  if (archived.before) {
    warnings.push({
      message: `${quote(archived.path)} exists, though the database does not list it. It will be kept as a .old file.`,
    });
  }
  if (folder.database.unterminated) {
    warnings.push({
      message:
        "The database's last line has no line end, so OpenSSL would drop it. It will be kept, and given one.",
    });
  }

  return {
    certificate,
    warnings,
    paths: [...output, archived, folder.index, folder.attributes, ...(counter ? [counter] : [])].map(
      ({ path }) => path,
    ),
    async commit() {
      const der = await signBody(body, signer);
      const text = options.has('notext') ? '' : certificateText(readCertificate(der), oids);
      const written = fromLatin1(text + writePem('CERTIFICATE', der));
      // The serial is spent first and the certificate handed out last, so that no crash can repeat or hide one.
      const changes = [
        ...(counter ? [{ ...counter, after: writeCounter(serial + 1n), backup: true }] : []),
        ...databaseChanges(folder, withRow(folder.database, serial, notAfter, rowSubject)),
        { ...archived, after: written, backup: true },
        ...output.map(file => ({ ...file, after: written })),
      ];
      await commit(changes, folder.index.path, host);
      return written;
    },
  };
}

async function loadMainConfig(options: CaOptions, host: Host): Promise<Config> {
  const path = options.get('config')?.text ?? host.environment.OPENSSL_CONF;
  if (!path)
    throw new Refusal('A CA is described by a config. Give one with -config FILE, or set OPENSSL_CONF.');
  return requireLoaded(await loadConfigFile(path, host));
}

async function loadSigner(authority: Authority, options: CaOptions, host: Host) {
  const certificatePath = options.get('cert') ?? authority.require('certificate');
  const keyPath = options.get('keyfile') ?? authority.require('private_key');
  const issuer = await loadCertificate(certificatePath, "The CA's certificate", host);
  const key = await loadPrivateKey(keyPath, "The CA's key", host);
  if (!(await isKeyOf(key, issuer.publicKey))) {
    throw keyPath.refusal(
      `The key in ${quote(keyPath.text)} does not belong to the CA's certificate, ${quote(certificatePath.text)}. Point private_key and certificate at a pair.`,
    );
  }
  const digest =
    key.type === 'modern' ? undefined : parseDigest(options.get('md') ?? authority.require('default_md'));
  return { issuer, digest, signer: signerOf(key, digest ?? sha256) };
}

async function checkSignature({ publicKey, signature }: Request, path: Excerpt): Promise<void> {
  const verdict = await verify(publicKey, signature);
  if (verdict === 'invalid') {
    throw new Refusal(
      `The signature of the request ${quote(path.text)} is not valid: it was changed after it was made, or made with another key. Ask for a new request.`,
    );
  }
  if (verdict === 'unsupported') {
    const algorithm = standardOids().long(signature.algorithm.oid);
    throw new Refusal(
      `The signature of the request ${quote(path.text)}, ${algorithm}, cannot be checked. Ask for one made with an RSA, EC P-256, P-384, P-521 or Ed25519 key.`,
    );
  }
}

function validityOf(authority: Authority, options: CaOptions, clock: Date) {
  const start = options.get('startdate') ?? authority.get('default_startdate');
  const end = options.get('enddate') ?? authority.get('default_enddate');
  const notBefore = start ? parseDate(start) : clock;
  if (end) return { notBefore, notAfter: parseDate(end) };
  const days = options.get('days') ?? authority.require('default_days');
  // As in OpenSSL, the days count from now even when the certificate starts at another time.
  const notAfter = clock.getTime() + parseDays(days) * DAY;
  if (notAfter > LAST_DATE)
    throw days.refusal(`${quote(days.text)} days reach past the year 9999. Use fewer.`);
  return { notBefore, notAfter: new Date(notAfter) };
}

function subjectFor(
  request: Request,
  issuer: CertificateBody,
  authority: Authority,
  options: CaOptions,
  oids: OidNames,
): Name {
  const policy = sectionNamed(authority.config, options.get('policy') ?? authority.require('policy'));
  const rules = [...policy.settings.values()].map(setting => parseRule(setting, oids));
  const subject = applyPolicy(rules, request.subject, issuer.subject, oids);
  const preserve =
    options.has('preserveDN') || /^y/i.test(lookUp(authority.config, 'ca', 'preserve')?.value.text ?? '');
  return preserve ? request.subject : subject;
}

async function extensionsFor(
  request: Request,
  target: Target,
  authority: Authority,
  options: CaOptions,
  host: Host,
) {
  const file = options.get('extfile');
  const config = file ? requireLoaded(await loadConfigFile(file.text, host)) : authority.config;
  const usual = file
    ? (lookUp(config, DEFAULT_SECTION, 'extensions')?.value ?? new Excerpt(DEFAULT_SECTION))
    : authority.get('x509_extensions');
  const profile = options.get('extensions') ?? usual;
  const context = { ...valueContext(config), oids: valueContext(authority.config).oids, target };
  const own = profile ? encodeExtensions(sectionNamed(config, profile).settings.values(), context) : [];
  const mode = authority.get('copy_extensions');
  const all = withRequested(own, request.extensions, mode ? parseCopyMode(mode) : 'none');
  if (all.length === 0) return { version: 1, extensions: [] } as const;
  const ownKey = sameBytes(encodingOf(target.publicKey.element), encodingOf(target.issuer.publicKey.element));
  return { version: 3, extensions: withKeyIdentifiers(all, context, ownKey) } as const;
}
