import { concat, fromLatin1, numberToHex, toLatin1 } from '../../base/bytes';
import { batchesAhead, pacer } from '../../base/pace';
import { pathFrom } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { count, quote, visible } from '../../base/wording';
import { idleKeys } from '../../ca/cautions';
import { archivePath, checkUnused, nextSerial } from '../../ca/folder';
import { applyPolicy, checkStringTypes, parseRule, withMendedTypes } from '../../ca/policy';
import { randomSerial, writeCounter } from '../../ca/serial';
import { parseCopyMode, parseDays } from '../../ca/values';
import { lookUp, sectionNamed } from '../../conf/config';
import type { Signer } from '../../crypto/keys/key';
import { isSameKey } from '../../crypto/same-key';
import { contentOf, encodingOf } from '../../der/cursor';
import { pemBytes } from '../../der/pem';
import { extensionsSection, shown } from '../../inspect/fields';
import { inspectCertificateBody } from '../../inspect/objects/certificate';
import { describeObject } from '../../inspect/describe';
import { type Certificate, type CertificateBody, daysOf, readCertificate } from '../../x509/certificate';
import { subjectAltName } from '../../x509/extensions/subject-alt-name';
import { addProfile, addRequested, Issue } from '../../x509/issue';
import { AttributeOid, type Name, slashForm, withoutAttribute } from '../../x509/name';
import { signBody } from '../../x509/signed';
import { certificateText } from '../../x509/text/certificate';
import { timeText } from '../../x509/text/forms';
import { plainStyle } from '../../x509/text/style';
import type { Output } from '../run';
import { profileIn, profileInFile } from '../shared/configs';
import { confirms } from '../shared/confirm';
import { judgeFor } from '../shared/judging';
import { printStyle, wantsIsoDates } from '../shared/printing';
import { subjectFrom, validity } from '../shared/signing';
import { type Application, applications } from './applications';
import { type CaRun, NEW_SUBJECTS } from './options';
import { Deliveries, intentionsOf, unexchanged } from './orders';
import { revokeRow } from './records';
import { carryOver, makeRoomBeside } from './renew';
import type { Signatory } from './signatory';

/** All that is the same for every certificate of a run. */
async function readIssuingRules(run: CaRun, { authority, encoding, context, signer }: Signatory) {
  const { options } = run;
  const { config } = authority;
  const now = run.host.now();
  const isOn = (key: string) => /^y/i.test(lookUp(config, 'ca', key)?.value.text ?? '');
  const file = options.get('extfile');
  const section = options.get('extensions');
  const mode = authority.get('copy_extensions');
  const subject = options.get('subj');
  const usual = section ?? authority.get('x509_extensions');
  const onlyRenewing = !options.has(...NEW_SUBJECTS);
  const policy = onlyRenewing
    ? undefined
    : sectionNamed(config, options.get('policy') ?? authority.require('policy'));
  const [nameOptions, layouts] = ['name_opt', 'cert_opt']
    .map(key => authority.get(key))
    .map(list => (list ? [list] : []));
  const signers = new Map<string, Signer>();
  const periods = new Map<number | undefined, ReturnType<typeof validity>>();
  return {
    signer: signer(),
    /** One for each way of signing, since loading a key is slow. */
    signerLike(old: Certificate): Signer {
      const way = toLatin1(encodingOf(old.signature.algorithm.element));
      const found = signers.get(way) ?? signer(old);
      signers.set(way, found);
      return found;
    },
    rules: [...(policy?.settings.values() ?? [])].map(setting => parseRule(setting, encoding.oids)),
    profile: file
      ? await profileInFile(run, file, section, encoding)
      : usual && profileIn(config, usual, context),
    copy: mode ? parseCopyMode(mode) : 'none',
    subject: subject && subjectFrom(run, subject, encoding),
    preserve: options.has('preserveDN') || isOn('preserve'),
    mendTypes: options.has('msie_hack') || isOn('msie_hack'),
    keepEmail: !options.has('noemailDN') && authority.get('email_in_dn')?.text !== 'no',
    previewStyle:
      (nameOptions?.length || layouts?.length) && printStyle(nameOptions ?? [], layouts ?? [], encoding.oids),
    /** With no days and no end given, the renewal of `old` lasts as long as that did. */
    validity(old?: Certificate) {
      const days = old && daysOf(old);
      const period =
        periods.get(days) ??
        validity(
          now,
          options.get('startdate') ?? authority.get('default_startdate'),
          options.get('enddate') ?? authority.get('default_enddate'),
          () => options.number('days') ?? days ?? parseDays(authority.require('default_days')),
        );
      periods.set(days, period);
      return period;
    },
  };
}

type IssuingRules = Awaited<ReturnType<typeof readIssuingRules>>;

function renewal(
  run: CaRun,
  signatory: Signatory,
  rules: IssuingRules,
  old: Certificate,
  { publicKey }: Application,
  serial: bigint,
) {
  const { certificate: issuer, key, context } = signatory;
  const { subject } = old;
  const { notBefore, notAfter } = rules.validity(old);
  const issue = new Issue({ serial, notBefore, notAfter, publicKey, subject }, issuer, key);
  carryOver(run, issue, old, signatory);
  const signer = rules.signerLike(old);
  const { body, certificate } = issue.finish(signer, context);
  return { body, certificate, signer, issuer, request: { subject, extensions: [] } };
}

function draft(
  run: CaRun,
  signatory: Signatory,
  rules: IssuingRules,
  application: Application,
  serial: bigint,
) {
  const { oids } = signatory.encoding;
  const { publicKey } = application;
  const issuer = run.options.has('selfsign') && application.isRequest ? undefined : signatory.certificate;
  if (!issuer && !isSameKey(publicKey, signatory.key.publicKey)) {
    throw new Refusal(
      `-selfsign needs a request made with the CA's key, and ${quote(application.path)} has another. Leave -selfsign out, or name its key with -keyfile.`,
    );
  }
  const asked = rules.subject ?? application.subject;
  const requested = rules.mendTypes ? withMendedTypes(asked) : asked;
  const withEmailRule = (name: Name) => (rules.keepEmail ? name : withoutAttribute(name, AttributeOid.email));
  checkStringTypes(withEmailRule(requested), oids);
  const allowed = applyPolicy(rules.rules, requested, issuer?.subject ?? requested, oids);

  const { notBefore, notAfter } = rules.validity();
  const issue = new Issue(
    { serial, notBefore, notAfter, publicKey, subject: rules.preserve ? asked : allowed },
    issuer,
    signatory.key,
  );
  if (rules.profile) addProfile(issue, rules.profile);
  addRequested(issue, application.extensions, rules.copy);
  if (application.order)
    addRequested(
      issue,
      application.extensions.filter(({ oid }) => oid === subjectAltName.oid),
      'copyall',
    );
  issue.subject = withEmailRule(issue.subject);
  const { signer } = rules;
  const request = { subject: requested, extensions: application.extensions };
  const { body, certificate } = issue.finish(signer, signatory.context);
  return { body, certificate, signer, issuer, request };
}

function judgeOf({ host, options }: CaRun, { authority, certificate, path = '', folder }: Signatory) {
  const written = options.get('outdir') ?? authority.get('new_certs_dir');
  const archive = written && pathFrom(host.directory, written.text);
  return judgeFor(host, certificate && { certificate, path, database: folder.database, archive });
}

function preview(run: CaRun, { previewStyle }: IssuingRules, certificate: CertificateBody): string {
  if (previewStyle) {
    const text = certificateText(certificate, {
      ...previewStyle,
      layout: { ...previewStyle.layout, no_signame: true },
    });
    return text.split('\n').map(visible).join('\n');
  }
  const object = inspectCertificateBody(certificate, run.host.now());
  return describeObject({
    ...object,
    sections: shown(extensionsSection('Extensions', certificate.extensions)),
  });
}

/** The files in which the CA keeps its copies. */
async function archivesFor(
  run: CaRun,
  { authority, folder }: Signatory,
  certificates: readonly CertificateBody[],
): Promise<Output[]> {
  const { options, host } = run;
  const archives: Output[] = [];
  for (const { serial } of certificates) {
    const archive = await run.output(
      await archivePath(options.get('outdir') ?? authority.require('new_certs_dir'), serial, host),
      { backup: true },
    );
    // Unless another run has just issued that serial, in which case this one is planned again.
    if (archive.file?.before && (await host.files.holds(folder.index.path, folder.database.bytes)))
      run.warn(
        `${quote(archive.file.path)} exists, though the database does not list it. It will be kept as a .old file.`,
      );
    archives.push(archive);
  }
  return archives;
}

/** Among many, a refusal must say which it is of. */
function naming<T>({ path }: Application, isOneOfMany: boolean, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (isOneOfMany && error instanceof Refusal)
      error.message = `${quote(path)} cannot be signed. ${error.message}`;
    throw error;
  }
}

interface Approved {
  readonly body: Uint8Array;
  readonly certificate: CertificateBody;
  readonly signer: Signer;
  readonly application: Application;
}

/** The signing itself waits for the commit. */
async function planFiles(
  run: CaRun,
  signatory: Signatory,
  approved: readonly Approved[],
  { asDer }: { asDer: boolean },
): Promise<void> {
  const { options } = run;
  const certificates = approved.map(({ certificate }) => certificate);
  const archives = await archivesFor(run, signatory, certificates);
  const out = await run.output(options.get('out'));
  if (out.file && approved.length > 1 && !options.has('save', 'replace'))
    run.warn(
      "As with OpenSSL, -out gets only the last certificate. The others are in the CA's folder for new certificates.",
    );

  if (run.dry) run.intentions.push(...approved.flatMap(({ application }) => intentionsOf(application.order)));
  run.certificates.push(...certificates);
  run.beforeCommit.push(async () => {
    const pace = pacer(run.host, 'Signing');
    const style = options.has('notext') ? undefined : plainStyle(signatory.encoding.oids);
    const deliveries = new Deliveries(run);
    let index = 0;
    for await (const signed of batchesAhead(approved, ({ body, signer }) => signBody(body, signer))) {
      await pace(approved.length + index, 2 * approved.length);
      for (const der of signed) {
        const { order, renews } = approved[index]?.application ?? {};
        const pem = pemBytes('CERTIFICATE', der);
        const text = style ? concat([fromLatin1(certificateText(readCertificate(der), style)), pem]) : pem;
        const isDelivered = order && order.saves.length + order.replaces.length > 0;
        archives[index++]?.write(text);
        if (isDelivered) await deliveries.deliver(order, renews, der, text);
        if (out.file ? index === approved.length : !isDelivered) unexchanged(out).write(asDer ? der : text);
      }
    }
  });
}

/** False when the user calls it all off. */
export async function signRequests(run: CaRun, signatory: Signatory): Promise<boolean> {
  const { options, host } = run;
  const { authority, folder, encoding } = signatory;
  const rules = await readIssuingRules(run, signatory);
  const asDer = options.has('spkac') && options.has('out');
  const batch = options.has('batch', 'dry-run') || asDer;
  const agrees = async (question: string) => batch || confirms(host, question);
  const first = await nextSerial(
    authority,
    { random: options.has('rand_serial'), create: options.has('create_serial') },
    host,
  );
  run.warn(...idleKeys(authority));

  const judge = await judgeOf(run, signatory);
  const pace = pacer(host, 'Signing');
  const expected =
    2 * (['infiles', 'renew', 'request'] as const).flatMap(name => options.all(name)).length + 2;
  const isOneOfMany = options.has('request') || options.all('renew').length > 1;
  const approved: Approved[] = [];
  for await (const application of applications(run, signatory)) {
    await pace(approved.length, expected);
    const { renews } = application;
    // OpenSSL counts on from one random serial, but each order is to have its own.
    const isDrawn = application.order && !first.counter && approved.length > 0;
    const serial = isDrawn ? randomSerial(host) : first.serial + BigInt(approved.length);
    const { body, certificate, signer, issuer, request } = naming(application, isOneOfMany, () =>
      renews
        ? renewal(run, signatory, rules, renews, application, serial)
        : draft(run, signatory, rules, application, serial),
    );
    // With no subject to tell rows apart, the serial stands in for it.
    const name = slashForm(certificate.subject, encoding.oids);
    const subject = name || numberToHex(serial);
    const replaced = renews && folder.database.withSerial(numberToHex(renews.serial));
    naming(application, isOneOfMany, () => {
      if (replaced && !options.has('revoke_old')) makeRoomBeside(run, folder.database, replaced);
      checkUnused(folder, serial, subject, replaced);
    });
    if (!batch || options.has('verbose')) host.tell(preview(run, rules, certificate));
    if (run.dry) run.intentions.push(preview(run, rules, certificate));
    if (!host.isJudged)
      run.warn(
        ...(await judge({ authority, issuer, request, certificate, oids: encoding.oids }, body, renews)),
      );
    // What the user says no to was shown, too.
    run.shown.push(name);
    if (!(await agrees('Sign this certificate?'))) continue;
    if (replaced && options.has('revoke_old')) revokeRow(run, folder.database, replaced, ['superseded']);
    run.report(
      `Serial ${numberToHex(serial)} for ${subject}, until ${timeText(certificate.notAfter, wantsIsoDates(options.get('dateopt')))}\n`,
    );
    folder.database.add(serial, toLatin1(contentOf(certificate.notAfter.element)), subject);
    approved.push({ body, certificate, signer, application });
  }
  if (
    approved.length === 0 ||
    !(await agrees(`Record ${count(approved.length, 'certificate')} in the database?`))
  ) {
    host.tell('Nothing was signed.\n');
    return false;
  }

  // The serial is spent first and the certificates handed out last, so that no crash can repeat or hide one.
  if (first.counter)
    run.records.push({
      ...first.counter,
      after: [writeCounter(first.serial + BigInt(approved.length))],
      essential: true,
      backup: true,
    });
  await planFiles(run, signatory, approved, { asDer });
  return true;
}
