import { isSince, targetIn } from '../../base/release';
import { encodingOf } from '../../der/cursor';
import { type Certificate } from '../../x509/certificate';
import { type Request } from '../../x509/request';
import { certificateText } from '../../x509/text/certificate';
import { nameLine } from '../../x509/text/name-style';
import { requestText } from '../../x509/text/request';
import { defineOperation } from '../operation';
import { warnAbout } from '../shared/advice';
import { profileIn } from '../shared/configs';
import { printStyle } from '../shared/printing';
import { parseSignatureOptions, subjectFrom } from '../shared/signing';
import { REQ_OPTIONS } from './options';
import { fieldSections, gatherFields } from './questions';
import { certify, checkSignature, makeRequest, renamed, requireExtensions } from './make';
import { addedExtensions, obtainKey, readSetup } from './setup';

export const req = defineOperation(REQ_OPTIONS, async run => {
  const { options } = run;
  const certifying = options.has('x509', 'x509v1', 'CA');
  const making = options.has('new', 'newkey', 'precert') || (certifying && !options.has('in'));
  // From 3.5 on, -extensions and -reqexts are one option.
  const isOneOption = isSince(targetIn(run.host.environment), '3.5');
  const named = (name: 'extensions' | 'reqexts') =>
    options.get((isOneOption && options.last('extensions', 'reqexts')) || name);
  if (!certifying)
    run.unused(
      [
        'days',
        'not_before',
        'not_after',
        'set_serial',
        'copy_extensions',
        ...(isOneOption ? [] : ['extensions' as const]),
        'precert',
      ],
      'without -x509',
    );
  if (!making && !certifying) run.unused(['addext', 'reqexts', 'sigopt'], 'without -new');
  if (certifying) run.unused(isOneOption ? ['newhdr'] : ['reqexts', 'newhdr'], 'with -x509');
  if (making) run.unused(['in'], 'with -new');
  if (options.has('key')) run.unused(['newkey', 'pkeyopt'], 'with -key');
  if (!options.has('CA')) run.unused(['CAkey'], 'without -CA');
  parseSignatureOptions(options.all('vfyopt'));

  const setup = await readSetup(run);
  const { config, context, get, encoding } = setup;
  const sections = [named('extensions') ?? get('x509_extensions'), named('reqexts') ?? get('req_extensions')];
  const [forCertificates, forRequests] = sections.map(
    section => section && profileIn(config, section, context),
  );
  const asks = making && !options.has('subj');
  if (making || certifying)
    await warnAbout(run, config, encoding.oids, [
      [setup.section, 'req'],
      [sections[certifying ? 0 : 1]?.text, 'extensions'],
      [asks ? get('distinguished_name')?.text : undefined, 'name'],
      [asks && !certifying ? get('attributes')?.text : undefined, 'attributes'],
    ]);
  const profiles = [certifying ? forCertificates : forRequests, await addedExtensions(run, context)].filter(
    profile => profile !== undefined,
  );
  if (making && !certifying) requireExtensions(sections[1], forRequests);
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
