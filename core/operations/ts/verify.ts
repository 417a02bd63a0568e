import { sameBytes } from '../../base/bytes';
import { asRefusal, Refusal } from '../../base/problem';
import { signerTrust } from '../../checks/signed-message';
import { checkTimestamp, timestampFault } from '../../checks/timestamp';
import type { SignerVerdict } from '../../containers/cms';
import { readTimestampRequest, type TimestampInfo } from '../../containers/timestamp';
import { isUnchecked } from '../../crypto/verdict';
import type { OidNames } from '../../der/oids';
import { readMessage } from '../shared/messages';
import { pathFaultsText, trustIn } from '../shared/verification';
import { hashIn, responseIn } from './input';
import type { TsRun } from './options';
import { statusText } from './text';

const OTHER_DATA = 'The time stamp is for other data: the hash in it differs.\n';

export async function verifyStamp(run: TsRun, oids: OidNames): Promise<void> {
  const { options } = run;
  if (!options.has('in') || options.inOrder(['data', 'digest', 'queryfile']).length !== 1)
    throw new Refusal(
      '-verify needs the response and what it is for. Give -in, and one of -data, -digest and -queryfile.',
    );
  const fault = await faultOf(run, oids).catch((error: unknown) => `${asRefusal(error).message}\n`);
  run.ok = fault === undefined;
  run.stdout.write(`Verification: ${run.ok ? 'OK' : 'FAILED'}\n`);
  if (fault !== undefined) run.host.tell(fault);
}

function signatureFault(verdict: SignerVerdict): string {
  if (isUnchecked(verdict)) return `The signature was not checked: ${verdict.reason}.\n`;
  return verdict === 'no-certificate'
    ? "The response lacks the authority's certificate. Give that with -untrusted, or ask for it with -cert in the query.\n"
    : 'The signature is wrong: the time stamp was changed after it was made.\n';
}

/** Lines for the user. */
async function faultOf(run: TsRun, oids: OidNames): Promise<string | undefined> {
  const { options } = run;
  const response = await responseIn(run);
  if (response.status > 1 || response.status < 0 || !response.stamp)
    return `The authority gave no time stamp.\n${statusText(response)}`;
  const { data } = response.stamp;
  const more = await Promise.all(
    options.all('untrusted').map(path => run.file(path, 'The file of untrusted certificates').certificates()),
  );
  const file = options.has('data') ? run.file(options.get('data'), 'The file') : undefined;
  const { info, covers, signer } = await checkTimestamp(data, {
    file: file && (() => file.pieces()),
    certificates: more.flat(),
  });
  if (!signer) return 'A time stamp has one signer, and this one has none or several.\n';
  if (signer.integrity !== 'valid' || !signer.certificate) return signatureFault(signer.integrity);
  if (isUnchecked(covers)) return `The time stamp was not checked: ${covers.reason}.\n`;
  const mismatch = covers === false ? OTHER_DATA : await mismatchOf(run, info);
  if (mismatch !== undefined) return mismatch;

  const trust = await trustIn(run, oids, false);
  const purpose = trust.options.purpose ?? 'timestampsign';
  const validation = await signerTrust(signer.certificate, data, trust.sources, {
    ...trust.options,
    purpose,
  });
  if (validation.faults.length > 0) {
    const hint = options.has('CAfile', 'CApath') ? '' : ' Give its root with -CAfile.';
    return `The authority is not trusted.${hint}\n${pathFaultsText(validation, oids)}`;
  }
  const fault = timestampFault(
    info,
    signer,
    validation.path.map(({ certificate }) => certificate),
  );
  return fault && `The time stamp is not valid: ${fault}.\n`;
}

async function mismatchOf(run: TsRun, info: TimestampInfo): Promise<string | undefined> {
  const [written, path] = [run.options.get('digest'), run.options.get('queryfile')];
  if (written) return sameBytes(hashIn(written), info.hash) ? undefined : OTHER_DATA;
  if (!path) return undefined;
  const { message: query } = await readMessage(
    run.file(path, 'The request'),
    'timestamp-request',
    readTimestampRequest,
  );
  if (query.digest.oid !== info.digest.oid || !sameBytes(query.hash, info.hash)) return OTHER_DATA;
  if (query.policy !== undefined && query.policy !== info.policy)
    return 'The time stamp has another policy than the request asked for.\n';
  return query.nonce === undefined || query.nonce === info.nonce
    ? undefined
    : 'The time stamp answers another request: its nonce differs.\n';
}
