import { pathFrom } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { wayOut } from '../../base/ways-out';
import { quote } from '../../base/wording';
import { encodeCrlEntries } from '../../ca/crl-entries';
import { readCounter, writeCounter } from '../../ca/serial';
import { snapshot } from '../../ca/transaction';
import { parseDate, parseDays } from '../../ca/values';
import { pemBytes } from '../../der/pem';
import { DAY } from '../../der/time';
import * as der from '../../der/write';
import { crlBodyParts } from '../../x509/crl';
import { makeExtension } from '../../x509/extension';
import { crlNumber } from '../../x509/extensions/crl-numbers';
import type { Target } from '../../x509/extensions/type';
import { addProfile } from '../../x509/issue';
import { signParts } from '../../x509/signed';
import { profileIn } from '../shared/configs';
import { timeFromNow } from '../shared/signing';
import { asDelta } from './delta';
import type { CaRun } from './options';
import type { Signatory } from './signatory';

const HOUR = DAY / 24;

function nextUpdate({ options, host }: CaRun, { authority }: Signatory): Date {
  const fixed = options.get('crl_nextupdate');
  if (fixed) return parseDate(fixed);
  const asked =
    (options.number('crldays') ?? 0) * DAY +
    (options.number('crlhours') ?? 0) * HOUR +
    (options.number('crlsec') ?? 0) * 1000;
  const [days = 0, hours = 0] = ['default_crl_days', 'default_crl_hours'].map(
    key => parseInt(authority.get(key)?.text ?? '') || 0,
  );
  return timeFromNow(
    host.now(),
    asked || days * DAY + hours * HOUR || parseDays(authority.require('default_crl_days')),
  );
}

/** The number for this CRL, if the CA counts them. */
async function spendNumber(run: CaRun, { authority }: Signatory): Promise<bigint | undefined> {
  const written = authority.get('crlnumber');
  if (!written) return undefined;
  const counter = await snapshot(pathFrom(run.host.directory, written.text), run.host);
  if (!counter.before)
    throw written.refusal(
      `The file of CRL numbers, ${quote(written.text)}, does not exist. Create it with the next number in it, such as "01".`,
    );
  const number = readCounter(counter.path, counter.before);
  run.records.push({ ...counter, after: [writeCounter(number + 1n)], backup: true, essential: true });
  return number;
}

export async function issueCrl(run: CaRun, signatory: Signatory): Promise<void> {
  const { options } = run;
  const { authority, certificate, context, folder } = signatory;
  if (!certificate) throw new Refusal(`A CRL needs the CA's certificate. ${wayOut('nameCaCertificate')}`);
  const section = options.get('crlexts') ?? authority.get('crl_extensions');
  const target: Target = { issuer: certificate, extensions: [] };
  if (section) addProfile(target, profileIn(authority.config, section, context), { keepBoth: true });
  const number = await spendNumber(run, signatory);
  const numbered =
    number === undefined || target.extensions.some(({ oid }) => oid === crlNumber.oid)
      ? []
      : [makeExtension(crlNumber.oid, false, der.integer(number))];

  const { bytes, hasReasons } = await encodeCrlEntries(folder.database);
  const full = { entries: bytes, extensions: [...target.extensions, ...numbered] };
  const base = options.get('delta');
  const { entries, extensions } = base ? await asDelta(run, base, signatory, certificate, full) : full;
  const signer = signatory.signer();
  const issued = options.get('crl_lastupdate');
  const body = crlBodyParts({
    version: section || number !== undefined || hasReasons ? 2 : 1,
    algorithm: signer.algorithm,
    issuer: certificate.subject,
    thisUpdate: der.time(issued ? parseDate(issued) : run.host.now()),
    nextUpdate: der.time(nextUpdate(run, signatory)),
    entries: entries.length > 0 ? [entries] : [],
    extensions,
  });
  if (options.has('revoke'))
    run.warn(
      'As with OpenSSL, the CRL is made before -revoke takes effect, and lacks that certificate. Run -gencrl again.',
    );
  run.intentions.push(
    `Issue a ${base ? 'delta ' : ''}CRL${number === undefined ? '' : ` with the number ${String(number)}`}.\n`,
  );
  const out = await run.output(options.get('out'));
  run.beforeCommit.push(async () => out.write(pemBytes('X509 CRL', await signParts(body, signer))));
}
