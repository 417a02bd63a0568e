import { Refusal } from '../../base/problem';
import { quote, visible } from '../../base/wording';
import { cautionsFor } from '../../ca/cautions';
import { randomSerial } from '../../ca/serial';
import { parseCopyMode } from '../../ca/values';
import { type Config, DEFAULT_SECTION, lookUp, requireLoaded } from '../../conf/config';
import { type NameEncoding, type ValueContext, valueContext } from '../../conf/context';
import { Excerpt } from '../../conf/excerpt';
import { parseInteger } from '../../conf/items';
import { loadConfig } from '../../conf/load';
import type { PrivateKey } from '../../crypto/keys/key';
import { verify } from '../../crypto/verify';
import { encodingOf } from '../../der/cursor';
import * as der from '../../der/write';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { makeExtension } from '../../x509/extension';
import { precertificatePoison } from '../../x509/extensions/markers';
import type { Target } from '../../x509/extensions/type';
import { addProfile, addRequested, Issue, type Profile } from '../../x509/issue';
import { encodeRequestBody, readRequest, type Request, type RequestDraft } from '../../x509/request';
import { signBody } from '../../x509/signed';
import { certificateText } from '../../x509/text/certificate';
import { nameLine } from '../../x509/text/name-style';
import { requestText } from '../../x509/text/request';
import { defineOperation } from '../run';
import { mainConfig, nameEncoding, profileIn } from '../shared/configs';
import { usualProtection, writeKey } from '../shared/keys';
import { generateKey, loadParameters } from '../shared/new-key';
import { withPassphrases } from '../shared/passphrases';
import { printStyle } from '../shared/printing';
import { loadPair, parseSignatureOptions, signerFor, subjectFrom, validity } from '../shared/signing';
import { REQ_OPTIONS, type ReqRun } from './options';
import { fieldSections, gatherFields } from './questions';

/** The config's part in one run. */
interface Setup {
  readonly config: Config;
  readonly section: string;
  readonly get: (key: string) => Excerpt | undefined;
  readonly encoding: NameEncoding;
  readonly context: ValueContext;
}

export const req = defineOperation(REQ_OPTIONS, async run => {
  const { options } = run;
  const certifying = options.has('x509', 'x509v1', 'CA');
  const making = options.has('new', 'newkey', 'precert') || (certifying && !options.has('in'));
  if (!certifying)
    run.unused(
      ['days', 'not_before', 'not_after', 'set_serial', 'copy_extensions', 'extensions', 'precert'],
      'without -x509',
    );
  if (!making && !certifying) run.unused(['addext', 'reqexts', 'sigopt'], 'without -new');
  if (certifying) run.unused(['reqexts', 'newhdr'], 'with -x509');
  if (making) run.unused(['in'], 'with -new');
  if (options.has('key')) run.unused(['newkey', 'pkeyopt'], 'with -key');
  if (!options.has('CA')) run.unused(['CAkey'], 'without -CA');
  parseSignatureOptions(options.all('vfyopt'));

  const setup = await readSetup(run);
  const { config, context, get, encoding } = setup;
  const [forCertificates, forRequests] = [
    options.get('extensions') ?? get('x509_extensions'),
    options.get('reqexts') ?? get('req_extensions'),
  ].map(section => section && profileIn(config, section, context));
  const profiles = [certifying ? forCertificates : forRequests, await addedExtensions(run, context)].filter(
    profile => profile !== undefined,
  );
  if (certifying && forRequests && !forCertificates)
    run.warn(
      'req_extensions is not used with -x509, so those extensions are left out. Name the section with -extensions.',
    );
  const style = printStyle(options.all('nameopt'), options.all('reqopt'), encoding.oids);

  const key = await obtainKey(run, setup, making);
  const written = options.get('subj');
  const subject = written && subjectFrom(run, written, encoding);
  let result: Request | Certificate;
  if (making && key) {
    fieldSections(config, setup.section);
    const fields = subject
      ? { subject, attributes: [] }
      : await gatherFields(run, config, setup.section, encoding, !certifying);
    const draft = {
      ...fields,
      attributes: fields.attributes.map(({ oid, value }) => ({ oid, values: [value] })),
      publicKey: key.publicKey,
      extensions: [],
    };
    result = certifying
      ? await certify(run, setup, draft, key, profiles)
      : await makeRequest(run, setup, draft, key, profiles);
  } else {
    const request = await run.file(options.get('in'), 'The request').request();
    await checkSignature(run, request, key);
    const draft = { ...request, subject: subject ?? request.subject };
    result = certifying
      ? await certify(run, setup, draft, key, profiles, request.subject)
      : subject
        ? renamed(run, request, draft)
        : request;
  }

  const out = await run.output(options.get('out'));
  const { details } = result.publicKey;
  if (options.has('pubkey')) out.writeObject('PUBLIC KEY', encodingOf(result.publicKey.element), false);
  if (options.has('text'))
    out.write('serial' in result ? certificateText(result, style) : requestText(result, style));
  if (options.has('subject')) out.write(nameLine('subject', result.subject, style.names, style.oids));
  if (options.has('modulus'))
    out.write(
      `Modulus=${details.type === 'rsa' ? details.modulus.toString(16).toUpperCase() : 'Wrong Algorithm type'}\n`,
    );
  const label = certifying ? 'CERTIFICATE' : `${options.has('newhdr') ? 'NEW ' : ''}CERTIFICATE REQUEST`;
  if (!options.has('noout')) out.writeObject(label, encodingOf(result.element), options.isDer('outform'));
});

async function readSetup(run: ReqRun): Promise<Setup> {
  const { options } = run;
  const { config, oids } = await mainConfig(run, options.get('config'));
  const section = options.get('section')?.text ?? 'req';
  const get = (key: string) => lookUp(config, section, key)?.value;
  if (options.last('verbose', 'quiet') === 'verbose')
    run.host.tell(`Reading [${visible(section)}] of ${visible(config.main.source.path)}\n`);
  run.host = withPassphrases(
    run.host,
    options.has('passin') ? undefined : get('input_password')?.text,
    options.has('passout') ? undefined : get('output_password')?.text,
  );
  const encoding = nameEncoding(config, section, oids, options.has('utf8'));
  return { config, section, get, encoding, context: await valueContext(config, encoding, run.host) };
}

/** -addext lines are read as a little config of their own. */
async function addedExtensions(run: ReqRun, context: ValueContext): Promise<Profile | undefined> {
  const lines = run.options.all('addext');
  const keys = lines.map(line => line.cut('=')[0].trim().text);
  const repeated = keys.find((key, index) => keys.indexOf(key) !== index);
  if (repeated !== undefined)
    throw new Refusal(`-addext gives ${quote(repeated)} twice. Join the values with commas in one -addext.`);
  if (lines.length === 0) return undefined;
  const config = requireLoaded(
    await loadConfig({ path: '-addext', text: lines.map(({ text }) => `${text}\n`).join('') }, run.host),
  );
  return profileIn(config, new Excerpt(DEFAULT_SECTION), context);
}

/** Reads or makes the key, and writes it where that is called for. */
async function obtainKey(run: ReqRun, { get }: Setup, making: boolean): Promise<PrivateKey | undefined> {
  const { options } = run;
  const path = options.get('key');
  if (!path && !making) return undefined;
  const key = path ? await run.file(path, 'The key').privateKey() : await newKey(run, get('default_bits'));
  if (path && !options.has('keyout')) return key;
  const destination = options.get('keyout') ?? get('default_keyfile');
  if (options.last('verbose', 'quiet') === 'verbose')
    run.host.tell(`Writing the key to ${visible(destination?.text ?? 'standard output')}\n`);
  const plain = options.has('noenc') || (get('encrypt_rsa_key') ?? get('encrypt_key'))?.text === 'no';
  const protection = plain ? undefined : usualProtection(options.get('cipher')?.text ?? 'aes256');
  await writeKey(await run.output(destination), key, { protection }, run.host);
  return key;
}

async function newKey(run: ReqRun, usualBits: Excerpt | undefined): Promise<PrivateKey> {
  const kind = run.options.get('newkey') ?? new Excerpt('rsa');
  const [name, detail] = /^\d+$/.test(kind.text) ? [new Excerpt('rsa'), kind] : kind.cut(':');
  const sized = detail && /^\d+$/.test(detail.text);
  return generateKey(run, {
    algorithm: name.text === 'param' ? '' : name.text,
    bits: parseInt((sized ? detail : usualBits)?.text ?? '2048') || 0,
    parameters:
      detail && !sized ? await loadParameters(run.file(detail, 'The file of parameters')) : undefined,
    settings: run.options.all('pkeyopt'),
  });
}

async function makeRequest(
  run: ReqRun,
  { get }: Setup,
  draft: RequestDraft,
  key: PrivateKey,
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
  return request;
}

function renamed(run: ReqRun, { signature }: Request, draft: RequestDraft): Request {
  run.warn(
    'The subject is changed but, as with OpenSSL, the request is not signed anew, so no CA will take it. Make a new one with -new -key FILE.',
  );
  return readRequest(
    der.sequence(
      encodeRequestBody(draft),
      encodingOf(signature.algorithm.element),
      encodingOf(signature.element),
    ),
  );
}

async function checkSignature(run: ReqRun, request: Request, key: PrivateKey | undefined): Promise<void> {
  if (!run.options.has('verify')) return;
  const verdict = await verify((key ?? request).publicKey, request.signature);
  if (verdict === 'unsupported')
    throw new Refusal(
      "The request's signature uses an algorithm that cannot be checked. Leave out -verify to read it all the same.",
    );
  run.host.tell(`Certificate request self-signature verify ${verdict === 'valid' ? 'OK' : 'failure'}\n`);
}

async function certify(
  run: ReqRun,
  { get, context }: Setup,
  request: RequestDraft,
  ownKey: PrivateKey | undefined,
  profiles: readonly Profile[],
  ownName = request.subject,
): Promise<Certificate> {
  const { options, host } = run;
  const [authority, serial, mode] = [
    options.get('CA'),
    options.get('set_serial'),
    options.get('copy_extensions'),
  ];
  const { certificate: issuer, key } = authority
    ? await loadPair(run, authority, options.get('CAkey') ?? authority)
    : { certificate: undefined, key: ownKey };
  if (!key) throw new Refusal('There is no key to sign the certificate with. Give -key, or -CA and -CAkey.');
  const dates = validity(
    host.now(),
    options.get('not_before'),
    options.get('not_after'),
    () => options.number('days', 0) ?? 30,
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
  const { body, certificate } = issue.finish(signer, context);
  run.warn(...cautionsFor({ issuer, request, certificate, oids: context.oids }));
  return readCertificate(await signBody(body, signer));
}
