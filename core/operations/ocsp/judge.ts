import { sameBytes } from '../../base/bytes';
import { encodeText } from '../../base/text';
import { visible } from '../../base/wording';
import { timeFault } from '../../checks/ocsp';
import { responseFault, type SignerFault } from '../../checks/ocsp-signer';
import { type BasicResponse, type CertificateId, OCSP_NONCE, type OcspRequest } from '../../containers/ocsp';
import { contentOf } from '../../der/cursor';
import type { OidNames } from '../../der/oids';
import type { Output } from '../run';
import { pathFaultsText, trustIn } from '../shared/verification';
import type { OcspRun } from './options';
import type { Questions } from './request';
import { statusText } from './text';

const USUAL_LEEWAY_SECONDS = 300;

interface Exchange extends Questions {
  readonly request: OcspRequest | undefined;
  readonly response: BasicResponse;
}

/** Verifies a response, and prints what it says of each certificate that was named. */
export async function judge(run: OcspRun, exchange: Exchange, out: Output, oids: OidNames): Promise<void> {
  const { host } = run;
  if (!run.options.has('noverify')) {
    if (!nonceFits(run, exchange)) return;
    const fault = await faultOf(run, exchange, oids);
    if (fault) {
      run.ok = false;
      const details = fault.validation ? pathFaultsText(fault.validation, oids) : '';
      host.tell(`Response Verify Failure\n${fault.message}\n${details}`);
      if (fault.kind === 'signature') return;
      if (exchange.asked.length > 0) host.tell('What it says of each certificate is only a claim.\n');
    } else host.tell('Response verify OK\n');
  }
  printStatuses(run, exchange, out);
}

function nonceFits(run: OcspRun, { request, response }: Exchange): boolean {
  const [sent, echoed] = [request, response].map(message =>
    message?.extensions.find(({ oid }) => oid === OCSP_NONCE),
  );
  if (sent && !echoed) run.host.tell('WARNING: no nonce in response\n');
  if (!sent || !echoed || sameBytes(contentOf(sent.value), contentOf(echoed.value))) return true;
  run.ok = false;
  run.host.tell(
    'Nonce Verify error\nThe response answers another request. For one that was saved earlier, give -no_nonce.\n',
  );
  return false;
}

async function faultOf(
  run: OcspRun,
  { response, issuers }: Exchange,
  oids: OidNames,
): Promise<SignerFault | undefined> {
  const { options } = run;
  const path = options.get(options.last('VAfile', 'verify_other') ?? 'VAfile');
  const store = await trustIn(run, oids);
  const fault = await responseFault(response, {
    ...store,
    others: path ? await run.file(path, 'The file of other certificates').certificates() : [],
    trustsOthers: options.has('VAfile', 'trust_other'),
    skips: {
      included: options.has('no_intern'),
      signature: options.has('no_signature_verify'),
      path: options.has('no_cert_verify'),
      intermediates: options.has('no_chain'),
      authority: options.has('no_cert_checks'),
      trustSettings: options.has('no_explicit'),
    },
  });
  if (!fault || issuers.length === 0) return fault;
  // The user has named the issuers, so a response that one of them signed needs no root.
  const second = await responseFault(response, { ...store, others: issuers, trustsOthers: true });
  return second && (fault.kind === 'no-signer' || second.kind === 'signature' ? second : fault);
}

const isSameId = (one: CertificateId, other: CertificateId) =>
  one.serial === other.serial &&
  one.digest.oid === other.digest.oid &&
  sameBytes(one.nameHash, other.nameHash) &&
  sameBytes(one.keyHash, other.keyHash);

function printStatuses(run: OcspRun, { asked, response }: Exchange, out: Output): void {
  const { options, host } = run;
  const now = host.now();
  const leeway = 1000 * (options.number('validity_period', 0) ?? USUAL_LEEWAY_SECONDS);
  const oldest = Number(now) - 1000 * (options.number('status_age', 0) ?? Infinity);
  for (const { name, id } of asked) {
    const answer = response.answers.find(one => isSameId(one.id, id));
    out.write(encodeText(`${name}: `));
    if (!answer) {
      run.ok = false;
      out.write('ERROR: No Status found.\n');
      continue;
    }
    const doubt =
      timeFault(answer, now, leeway)?.detail ??
      (Number(answer.thisUpdate.date) < oldest ? 'it is older than -status_age allows' : undefined);
    if (doubt) host.tell(`Do not rely on the answer for ${visible(name)}: ${visible(doubt)}.\n`);
    out.write(`${doubt ? 'WARNING: Status times invalid.\n' : ''}${statusText(answer)}`);
  }
}
