import { MEGABYTE } from '../../base/host';
import { pathFrom } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { seemsRoot } from '../../x509/issuers';
import { judgeFor } from '../shared/judging';
import { randomSerial, readCounter, writeCounter } from '../../ca/serial';
import { snapshot } from '../../ca/transaction';
import { parseCopyMode } from '../../ca/values';
import { UTF8_ONLY } from '../../conf/context';
import type { Excerpt } from '../../conf/excerpt';
import { parseInteger } from '../../conf/items';
import { encodingOf } from '../../der/cursor';
import type { OidNames } from '../../der/oids';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { authorityKeyIdentifier } from '../../x509/extensions/authority-key-identifier';
import { subjectKeyIdentifier } from '../../x509/extensions/subject-key-identifier';
import type { Target } from '../../x509/extensions/type';
import { addProfile, addRequested, Issue } from '../../x509/issue';
import { encodeRequestBody, type RequestDraft } from '../../x509/request';
import { signBody } from '../../x509/signed';
import { profileInFile } from '../shared/configs';
import {
  loadPair,
  parseSignatureOptions,
  requireOwnSignature,
  signerFor,
  subjectFrom,
  validity,
} from '../shared/signing';
import type { X509Run } from './options';
import { keptExtensions } from './print';

const CONFLICTS = [
  ['key', 'CA'],
  ['new', 'in'],
  ['new', 'req'],
  ['x509toreq', 'CA'],
  ['preserve_dates', 'days'],
  ['preserve_dates', 'not_before'],
  ['preserve_dates', 'not_after'],
] as const;

export interface Made {
  readonly certificate: Certificate;
  readonly request?: Uint8Array;
}

/** Makes a certificate from a request, from nothing, or from `given`; or with -x509toreq a request. */
export async function sign(run: X509Run, given: Certificate | undefined, oids: OidNames): Promise<Made> {
  const { options, host } = run;
  const conflict = CONFLICTS.find(pair => pair.every(name => options.has(name)));
  if (conflict) throw new Refusal(`-${conflict[0]} and -${conflict[1]} exclude each other. Remove one.`);
  const [authority, extfile, written, forced, copying] = (
    ['CA', 'extfile', 'subj', 'force_pubkey', 'copy_extensions'] as const
  ).map(name => options.get(name));
  const mode = copying ? parseCopyMode(copying) : 'none';
  if (mode !== 'none' && options.has('clrext'))
    throw new Refusal('-clrext and -copy_extensions exclude each other. Remove one.');
  if (!given) run.unused(['preserve_dates'], 'for a new certificate');
  parseSignatureOptions(options.all('vfyopt'));

  const encoding = { oids, utf8: options.has('utf8'), stringMask: UTF8_ONLY };
  const profile = extfile && (await profileInFile(run, extfile, options.get('extensions'), encoding));
  const request = options.has('req') ? await run.file(options.get('in'), 'The request').request() : undefined;
  if (request) await requireOwnSignature(request, 'the request');
  const ca = authority && (await loadPair(run, authority, options.get('CAkey') ?? authority));
  const issuer = ca?.certificate;
  const key = ca?.key ?? (await run.file(options.get('key'), 'The key').signingKey());
  if (issuer && given && !seemsRoot(given))
    throw new Refusal('A CA can re-sign only a self-signed certificate. For a request, give -req.');

  const source = request ?? given;
  const named = options.get('set_issuer');
  const subject = written ? subjectFrom(run, written, encoding) : source?.subject;
  const publicKey = forced
    ? await run.file(forced, 'The public key').publicKey()
    : issuer
      ? source?.publicKey
      : key.publicKey;
  if (!subject || !publicKey) throw new Refusal('-new needs -subj, and -key or -force_pubkey. Give them.');
  const keptDates = given &&
    options.has('preserve_dates') && {
      notBefore: encodingOf(given.notBefore.element),
      notAfter: encodingOf(given.notAfter.element),
    };
  const dates =
    keptDates ||
    validity(
      host.now(),
      options.get('not_before'),
      options.get('not_after'),
      () => options.number('days', -1) ?? 30,
    );
  const signer = signerFor(run, key, options.get('digest'), options.all('sigopt'));

  const issue = new Issue(
    { ...dates, subject, publicKey, serial: await serialFor(run, authority, given) },
    issuer,
    key,
    { extensions: given?.extensions, issuerName: named && subjectFrom(run, named, encoding) },
  );
  addRequested(issue, request?.extensions ?? [], mode);
  issue.extensions = options.has('clrext') ? [] : keptExtensions(run, issue.extensions, oids);
  if (!issuer && !issue.ownKey)
    run.warn("The signing key is not the certificate's, so it will not verify as self-signed.");
  const context = profile?.context ?? { ...encoding, section: () => [], file: () => new Uint8Array() };

  const inherited = issue.extensions.filter(
    ({ oid }) => oid !== subjectKeyIdentifier.oid && oid !== authorityKeyIdentifier.oid,
  );
  if (profile && !options.has('x509toreq')) addProfile(issue, profile);
  const { body, certificate } = issue.finish(signer, context, given?.version === 3n ? 3 : undefined);
  if (!options.has('x509toreq')) {
    const judge = await judgeFor(host, ca);
    const asked = { subject, extensions: request?.extensions ?? [] };
    run.warn(...(await judge({ issuer, request: asked, certificate, oids }, body)));
    return { certificate: readCertificate(await signBody(body, signer)) };
  }
  if (copying === undefined && inherited.length > 0)
    run.warn(
      "The request gets none of the certificate's extensions, alternative names included. Give -copy_extensions copy to keep them.",
    );
  const draft: Target & RequestDraft = {
    subject,
    publicKey,
    attributes: [],
    extensions: mode === 'none' ? [] : inherited,
  };
  if (profile) addProfile(draft, profile);
  return {
    certificate: given ?? readCertificate(await signBody(body, signer)),
    request: await signBody(encodeRequestBody(draft), signer),
  };
}

/** A `.srl` file holds the last serial used, where a CA's `serial` holds the next. */
async function serialFor(
  run: X509Run,
  authority: Excerpt | undefined,
  given: Certificate | undefined,
): Promise<bigint> {
  const { options, host } = run;
  const fixed = options.get('set_serial');
  const named = options.get('CAserial');
  if (fixed) return parseInteger(fixed);
  if (!authority) return given?.serial ?? randomSerial(host);
  const path = pathFrom(host.directory, named?.text ?? `${authority.text.replace(/\.[^./\\]*$/, '')}.srl`);
  run.protect([{ path, what: "holds the CA's last serial" }]);
  const isStream = (await host.files.kind(path)) === 'stream';
  if (!isStream) await run.settle(path);
  // A shell's <(…) can be read, where other devices are taken for a file that is not there yet.
  const counter = path.startsWith('/dev/fd/')
    ? { path, before: await host.files.read(path, MEGABYTE) }
    : await snapshot(path, host);
  if (!counter.before && !options.has('CAcreateserial')) {
    if (named)
      throw new Refusal(
        `The serial file, ${quote(named.text)}, does not exist. Give -CAcreateserial to make it.`,
      );
    return randomSerial(host);
  }
  const serial = (counter.before ? readCounter(counter.path, counter.before) : randomSerial(host)) + 1n;
  run.records.push({ ...counter, after: [writeCounter(serial)], essential: true });
  if (!isStream) run.lockedPath = path;
  return serial;
}
