import { fromLatin1 } from '../../base/bytes';
import { pathFrom } from '../../base/paths';
import { messageOf, Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { parseDigest } from '../../ca/values';
import { isForOcsp } from '../../checks/ocsp';
import { readOcspResponse } from '../../containers/ocsp';
import type { Signer } from '../../crypto/keys/key';
import { isSameKey } from '../../crypto/same-key';
import type { OidNames } from '../../der/oids';
import { DAY } from '../../der/time';
import type { Certificate } from '../../x509/certificate';
import { parseIpAddress } from '../../x509/ip-address';
import { seemsIssuedBy } from '../../x509/issuers';
import type { Output } from '../run';
import { loadSigningPair } from '../shared/messages';
import { signerFor, timeFromNow } from '../shared/signing';
import { addressOf, networkOf } from './ask';
import type { OcspRun } from './options';
import { type ResponderSettings, startResponder } from './responder';
import { requestText, responseText } from './text';

/** What -index and the options beside it say. */
export async function answeringOf(run: OcspRun, oids: OidNames): Promise<ResponderSettings> {
  const { options, host } = run;
  const [index, ca, signerPath, more, idDigest] = (['index', 'CA', 'rsigner', 'rother', 'rcid'] as const).map(
    name => options.get(name),
  );
  if (!index || !ca || !signerPath)
    throw new Refusal(
      "-index needs the CA's certificate and a signer, which may be the CA. Give -CA, -rsigner and -rkey.",
    );
  const database = pathFrom(host.directory, index.text);
  run.protect([{ path: database, what: "is the CA's database" }]);
  const authorities = await run.file(ca, "The CA's certificate").certificates();
  const { certificate, key, isOnToken } = await loadSigningPair(
    run,
    signerPath,
    options.get('rkey') ?? signerPath,
  );
  const doubt = doubtAbout(certificate, authorities, host.now());
  if (doubt) run.warn(`Clients will refuse what ${quote(signerPath.text)} signs: ${doubt}.`);
  const others = more ? await run.file(more, 'The file of other certificates').certificates() : [];
  const lifetime = options.has('ndays', 'nmin')
    ? (options.number('ndays') ?? 0) * DAY + (options.number('nmin') ?? 0) * 60_000
    : undefined;
  timeFromNow(host.now(), lifetime ?? 0);
  const signer = signerFor(run, key, options.get('rmd'), options.all('rsigopt'));
  return {
    database,
    authorities,
    certificate,
    signer: options.has('badsig') ? spoiling(signer) : signer,
    isOnToken,
    included: options.has('resp_no_certs') ? [] : [certificate, ...others],
    byKeyId: options.has('resp_key_id'),
    idDigest: idDigest && parseDigest(idDigest),
    lifetime,
    oids,
  };
}

function doubtAbout(signer: Certificate, authorities: readonly Certificate[], now: Date): string | undefined {
  if (Number(signer.notAfter.date) < Number(now)) return 'it has expired';
  if (authorities.some(ca => isSameKey(ca.publicKey, signer.publicKey))) return undefined;
  if (!authorities.some(ca => seemsIssuedBy(signer, ca))) return 'the CA in -CA did not issue it';
  return isForOcsp(signer) ? undefined : 'it lacks "extendedKeyUsage = OCSPSigning"';
}

const spoiling = (signer: Signer): Signer => ({
  ...signer,
  sign: async body =>
    (await signer.sign(body)).map((byte, at, { length }) => (at === length - 1 ? byte ^ 1 : byte)),
});

/** -port, or as in OpenSSL the port of -url or -host. Only an IP address takes it off loopback. */
function placeOf(run: OcspRun): { address: string | undefined; port: number } {
  const written = run.options.get('port');
  const url = addressOf(run);
  const [, host = url?.hostname ?? '', digits = ''] = written
    ? (/^(?:(.*):)?(\d+)$/.exec(written.text) ?? [])
    : ['', undefined, url?.port || '80'];
  const address = host === '*' ? '::' : host.replace(/^\[(.*)\]$/, '$1');
  const isAddress = parseIpAddress(address) !== undefined;
  const isNamed = !isAddress && address !== '' && address !== 'localhost';
  if (written && (digits === '' || Number(digits) > 65535 || (isNamed && written.text.includes(':'))))
    throw written.refusal(
      `${quote(written.text)} is not a port. Write it as 2560, or with an IP address as 0.0.0.0:2560.`,
    );
  if (url?.protocol === 'https:')
    throw new Refusal('The responder speaks plain HTTP. Write http:// in -url.');
  if (isNamed)
    run.warn(`The responder listens on loopback alone. For other machines, give -port 0.0.0.0:${digits}.`);
  return { address: isAddress ? address : undefined, port: Number(digits) };
}

/** Answers requests until -nrequest is reached, or the process is ended. */
export async function serve(run: OcspRun, oids: OidNames): Promise<void> {
  const { options, machine } = run;
  const network = networkOf(run);
  run.unused(['header', 'proxy', 'no_proxy', 'path', 'respin'], 'in a responder');
  const settings = { ...(await answeringOf(run, oids)), ...placeOf(run), seconds: options.number('timeout') };
  let left = options.number('nrequest') ?? Infinity;
  const out = await run.output(options.get('out'));
  const [requests, responses] = [
    options.has('reqout') && (await run.output(options.get('reqout'))),
    options.has('respout') && (await run.output(options.get('respout'))),
  ];
  const write = async ({ file }: Output, bytes: Uint8Array, isAdded = false) => {
    if (!file) await machine.emit?.([bytes]);
    else if (isAdded) await machine.files.send(file.path, bytes);
    else await machine.files.overwrite(file.path, [bytes]);
  };
  const [showsRequest, showsResponse] = [options.has('text', 'req_text'), options.has('text', 'resp_text')];
  const isRecorded = showsRequest || showsResponse || options.has('reqout', 'respout');
  const record: Required<ResponderSettings>['onAnswer'] = async (request, response) => {
    const text =
      (request && showsRequest ? requestText(request.message, oids) : '') +
      (showsResponse ? responseText(readOcspResponse(response), oids) : '');
    if (text) await write(out, fromLatin1(text), true);
    if (requests && request) await write(requests, request.bytes);
    if (responses) await write(responses, response);
  };

  run.beforeCommit.push(async () => {
    // The files are made as any output is, so that none can replace a key or the database.
    for (const output of run.outputs.values()) output.write('');
    await run.commit();
    run.outputs.clear();
    let recorded: Promise<void> = Promise.resolve();
    const responder = await startResponder(
      {
        ...settings,
        async onAnswer(request, response) {
          if (--left === 0) void responder.stop();
          if (!isRecorded) return;
          await (recorded = recorded
            .then(() => record(request, response))
            .catch((error: unknown) => machine.warn({ message: messageOf(error) })));
        },
      },
      { ...machine, network },
    );
    const { address, port } = responder;
    const place = `${address.includes(':') ? `[${address}]` : address}:${String(port)}`;
    await machine.emit?.([fromLatin1(`ACCEPT ${place}\n`)]);
    machine.tell(`ocsp: waiting for OCSP client connections at http://${place}/\n`);
    await responder.stopped;
  });
}
