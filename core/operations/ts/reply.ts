import { sameBytes } from '../../base/bytes';
import { pathFrom } from '../../base/paths';
import { attempt, Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { readCounter, writeCounter } from '../../ca/serial';
import { snapshot } from '../../ca/transaction';
import type { Excerpt } from '../../conf/excerpt';
import {
  encodeSignedData,
  makeSignerInfo,
  signingCertificate,
  signingTime,
} from '../../containers/messages/signing';
import { encodeTimestampInfo, grantedResponse, rejectedResponse } from '../../containers/messages/timestamps';
import { readTimestampRequest, TIMESTAMP_INFO, type TimestampRequest } from '../../containers/timestamp';
import { digestLength } from '../../crypto/digests';
import { encodingOf } from '../../der/cursor';
import { Tag } from '../../der/tags';
import type { TimestampAuthority } from './authority';
import type { TsRun } from './options';

/** Bits of PKIFailureInfo (RFC 3161 2.4.2). */
const Failure = { algorithm: 0, request: 2, format: 5, policy: 15, extension: 16 } as const;

type Rejection = readonly [failure: number, text: string];

function rejectionOf(request: TimestampRequest, authority: TimestampAuthority): Rejection | undefined {
  const { version, hash, policy, extensions } = request;
  const { oid, parameters } = request.digest;
  const digest = authority.digests.find(known => known.oid === oid);
  if (version !== 1n) return [Failure.request, 'Bad request version.'];
  if (!digest) return [Failure.algorithm, 'Message digest algorithm is not supported.'];
  if (parameters && parameters.tag !== Tag.null)
    return [Failure.algorithm, 'Superfluous message digest parameter.'];
  if (hash.length !== digestLength(digest)) return [Failure.format, 'Bad message digest.'];
  if (policy !== undefined && ![authority.policy, ...authority.otherPolicies].includes(policy))
    return [Failure.policy, 'Requested policy is not supported.'];
  return extensions.length > 0 ? [Failure.extension, 'Unsupported extension.'] : undefined;
}

/** The file holds the last serial used. It is written with the response or not at all, and before it. */
async function nextSerial(run: TsRun, written: Excerpt): Promise<bigint> {
  const { host } = run;
  const path = pathFrom(host.directory, written.text);
  const isStream = (await host.files.kind(path)) === 'stream';
  if (!isStream) await run.settle(path);
  const counter = await snapshot(path, host);
  if (!counter.before) run.report(`There was no serial file ${quote(written.text)}, so this is number 1.\n`);
  const serial = (counter.before ? readCounter(path, counter.before) : 0n) + 1n;
  run.records.push({ ...counter, after: [writeCounter(serial)], essential: true });
  if (!isStream) run.lockedPath = path;
  return serial;
}

/** A request that cannot be granted gets a response too, which says why. */
export async function replyTo(
  run: TsRun,
  query: Uint8Array,
  authority: TimestampAuthority,
): Promise<Uint8Array> {
  const { certificate, chain, signer, serialFile } = authority;
  run.protect([
    { path: pathFrom(run.host.directory, serialFile.text), what: "holds the authority's last serial" },
  ]);
  const rejected = (...[failure, text]: Rejection) => {
    run.warn(`The response is a rejection: ${text}`);
    return rejectedResponse(failure, text);
  };
  const request = attempt(() => readTimestampRequest(query));
  if (request instanceof Refusal) return rejected(Failure.format, 'Bad request format or system error.');
  const rejection = rejectionOf(request, authority);
  if (rejection) return rejected(...rejection);

  const time = run.host.now();
  const content = encodeTimestampInfo(request, {
    ...authority,
    policy: request.policy ?? authority.policy,
    serial: await nextSerial(run, serialFile),
    time,
    authority: authority.isNamed ? certificate.subject : undefined,
  });
  const own = encodingOf(certificate.element);
  const above = chain.filter(({ element }) => !sameBytes(encodingOf(element), own));
  const attributes = [
    signingTime(time),
    signingCertificate([certificate, ...(authority.namesChain ? above : [])], authority.idDigest, {
      withIssuer: place => place > 0,
    }),
  ];
  return grantedResponse(
    encodeSignedData({
      contentType: TIMESTAMP_INFO,
      content,
      certificates: request.wantsCertificate ? [own, ...above.map(({ element }) => encodingOf(element))] : [],
      signerInfos: [
        await makeSignerInfo({ certificate, signer, attributes, isPkcs7: true }, TIMESTAMP_INFO, content),
      ],
    }),
  );
}
