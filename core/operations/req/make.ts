import { Refusal } from '../../base/problem';
import { isSince, targetIn } from '../../base/release';
import { ofRequest } from '../../checks/lint/target';
import { judgeFor, lintWarnings } from '../shared/judging';
import { randomSerial } from '../../ca/serial';
import { parseCopyMode } from '../../ca/values';
import { parseInteger } from '../../conf/items';
import type { Excerpt } from '../../conf/excerpt';
import type { SigningKey } from '../../crypto/keys/key';
import { isValidOrRefuse } from '../../crypto/verdict';
import { verify } from '../../crypto/verify';
import { encodingOf } from '../../der/cursor';
import * as der from '../../der/write';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { makeExtension } from '../../x509/extension';
import { saysCa } from '../../x509/extensions/basic-constraints';
import { precertificatePoison } from '../../x509/extensions/markers';
import { type Target } from '../../x509/extensions/type';
import { addProfile, addRequested, Issue, type Profile } from '../../x509/issue';
import { encodeRequestBody, readRequest, type Request, type RequestDraft } from '../../x509/request';
import { signBody } from '../../x509/signed';
import { loadPair, signerFor, validity } from '../shared/signing';
import { type ReqRun } from './options';
import type { Setup } from './setup';

export async function makeRequest(
  run: ReqRun,
  { get }: Setup,
  draft: RequestDraft,
  key: SigningKey,
  profiles: readonly Profile[],
): Promise<Request> {
  const target: Target & RequestDraft = { ...draft };
  for (const profile of profiles) addProfile(target, profile);
  const signer = signerFor(
    run,
    key,
    run.options.get('digest') ?? get('default_md'),
    run.options.all('sigopt'),
  );
  const request = readRequest(await signBody(encodeRequestBody(target), signer));
  await checkSignature(run, request, key);
  run.warn(...lintWarnings(ofRequest(request, false), run.host.now()));
  return request;
}

export function requireExtensions(section: Excerpt | undefined, profile: Profile | undefined): void {
  if (section && profile?.settings.length === 0 && profile.context.oids.release === '1.1.1')
    throw section.refusal(
      'OpenSSL 1.1.1, which is the target, makes no request with an empty section of extensions. Add one to it, or do not name it.',
    );
}

export function renamed(run: ReqRun, { signature }: Request, draft: RequestDraft): Request {
  run.warn(
    'The subject is changed but, as with OpenSSL, the request is not signed again, so no CA will take it. Make a new one with -new -key FILE.',
  );
  return readRequest(
    der.sequence(
      encodeRequestBody(draft),
      encodingOf(signature.algorithm.element),
      encodingOf(signature.element),
    ),
  );
}

export async function checkSignature(
  run: ReqRun,
  request: Request,
  key: SigningKey | undefined,
): Promise<void> {
  if (!run.options.has('verify')) return;
  const verdict = await verify((key ?? request).publicKey, request.signature);
  const isValid = isValidOrRefuse(verdict, 'the request', 'Leave out -verify to read it all the same.');
  const line = `Certificate request self-signature verify ${isValid ? 'OK' : 'failure'}\n`;
  const isLater = isSince(targetIn(run.host.environment), '3.5');
  if (isLater && isValid) run.stdout.write(line);
  else run.host.tell(line);
  if (isLater && !isValid) run.ok = false;
}

export async function certify(
  run: ReqRun,
  { get, context }: Setup,
  request: RequestDraft,
  ownKey: SigningKey | undefined,
  profiles: readonly Profile[],
  ownName = request.subject,
): Promise<Certificate> {
  const { options, host } = run;
  const authority = options.get('CA');
  const serial = options.get('set_serial');
  const mode = options.get('copy_extensions');
  const ca = authority && (await loadPair(run, authority, options.get('CAkey') ?? authority));
  const issuer = ca?.certificate;
  const key = ca?.key ?? ownKey;
  if (!key) throw new Refusal('There is no key to sign the certificate with. Give -key, or -CA and -CAkey.');
  const dates = validity(
    host.now(),
    options.get('not_before'),
    options.get('not_after'),
    () => options.number('days', 1) ?? 30,
  );
  const { subject, publicKey } = request;
  const issue = new Issue(
    { ...dates, subject, publicKey, serial: serial ? parseInteger(serial) : randomSerial(host) },
    issuer,
    key,
    { issuerName: issuer ? undefined : ownName },
  );
  if (!issuer && ownName !== subject)
    run.warn(
      "As with OpenSSL, the issuer keeps the request's name, so this will not verify as self-signed. Use -new in place of -in.",
    );
  if (!issuer && !issue.ownKey)
    run.warn(
      "The signing key is not the request's, so this certificate will not verify as self-signed. Give the request's own key.",
    );
  addRequested(issue, request.extensions, mode ? parseCopyMode(mode) : 'none');
  for (const profile of profiles) addProfile(issue, profile);
  if (options.has('precert')) {
    issue.extensions = [...issue.extensions, makeExtension(precertificatePoison.oid, true, new Uint8Array())];
    run.warn(
      'As with OpenSSL 3.0, the poison extension is empty, where RFC 6962 wants a NULL. For one that logs take, give -addext ct_precert_poison=critical,NULL instead.',
    );
  }
  const signer = signerFor(run, key, options.get('digest') ?? get('default_md'), options.all('sigopt'));
  const { body, certificate } = issue.finish(signer, context, options.has('x509v1') ? 1 : undefined);
  const isChosen =
    options.has('extensions') || options.all('addext').some(({ text }) => text.includes('basicConstraints'));
  if (issuer && !isChosen && saysCa(certificate.extensions) && !saysCa(request.extensions))
    run.warn(
      'As with OpenSSL, x509_extensions makes this a CA, whose holder can issue certificates for any name. For a server or a person, add -addext basicConstraints=CA:FALSE.',
    );
  const judge = await judgeFor(host, ca);
  run.warn(...(await judge({ issuer, request, certificate, oids: context.oids }, body)));
  return readCertificate(await signBody(body, signer));
}
