import { toBigInt } from '../../base/bytes';
import { byChance } from '../../base/host';
import { Refusal } from '../../base/problem';
import { parseDigest } from '../../ca/values';
import type { Config } from '../../conf/config';
import { parseOid } from '../../conf/items';
import { readTimestampRequest } from '../../containers/timestamp';
import { digestLength, digestOfPieces, sha256 } from '../../crypto/digests';
import { encodingOf } from '../../der/cursor';
import type { OidNames } from '../../der/oids';
import { defineOperation } from '../operation';
import { PLUMBING } from '../shared/common-options';
import { mainConfig } from '../shared/configs';
import { readMessage } from '../shared/messages';
import { PATH_OPTIONS } from '../shared/verification';
import { authorityIn } from './authority';
import { hashIn, readResponse, responseIn } from './input';
import { TS_OPTIONS, type TsRun } from './options';
import { queryText, stampText, statusText } from './text';
import { verifyStamp } from './verify';

const NONCE_BYTES = 8;

const TRUSTING = (Object.keys(PATH_OPTIONS) as (keyof typeof PATH_OPTIONS)[]).filter(
  name => !(name in PLUMBING),
);
const SIGNING = ['section', 'signer', 'inkey', 'chain', 'passin'] as const;
const ASKING = ['no_nonce', 'cert'] as const;

export const ts = defineOperation(TS_OPTIONS, async run => {
  const [mode, other] = run.options.inOrder(['query', 'reply', 'verify']);
  if (!mode || other)
    throw new Refusal('ts does one thing at a time. Give one of -query, -reply and -verify.');
  const { config, oids } = await mainConfig(run, run.options.get('config'));
  if (mode === 'verify') {
    run.unused([...SIGNING, ...ASKING, 'algorithm', 'tspolicy', 'token_out', 'out', 'text'], 'with -verify');
    return verifyStamp(run, oids);
  }
  run.unused([...TRUSTING, 'untrusted'], 'without -verify');
  const content = await (mode === 'query' ? query(run, oids) : reply(run, config, oids));
  (await run.output(run.options.get('out'))).write(content);
});

async function query(run: TsRun, oids: OidNames): Promise<string | Uint8Array> {
  const { options } = run;
  run.unused([...SIGNING, 'queryfile', 'token_in', 'token_out'], 'with -query');
  if (options.has('data') && options.has('digest'))
    throw new Refusal('-data and -digest exclude each other. Remove one.');
  if (options.has('in')) run.unused([...ASKING, 'data', 'digest', 'algorithm', 'tspolicy'], 'with -in');
  const bytes = options.has('in')
    ? (
        await readMessage(
          run.file(options.get('in'), 'The request'),
          'timestamp-request',
          readTimestampRequest,
        )
      ).bytes
    : await newQuery(run, oids);
  return options.has('text') ? queryText(readTimestampRequest(bytes), oids) : bytes;
}

async function newQuery(run: TsRun, oids: OidNames): Promise<Uint8Array> {
  const { options, host } = run;
  const [chosen, written, policy] = [
    options.get('algorithm'),
    options.get('digest'),
    options.get('tspolicy'),
  ];
  const digest = chosen ? parseDigest(chosen) : sha256;
  const hash = written
    ? hashIn(written)
    : (await digestOfPieces(digest, run.file(options.get('data'), 'The file').pieces())).hash;
  if (written && hash.length !== digestLength(digest))
    throw written.refusal(
      `This hash has ${String(hash.length)} bytes, and one by ${digest.name} has ${String(digestLength(digest))}. Name its digest, as with -sha512.`,
    );
  return (await import('../../containers/messages/timestamps')).encodeTimestampRequest({
    digest,
    hash,
    policy: policy && parseOid(policy, oids),
    nonce: options.has('no_nonce')
      ? undefined
      : toBigInt(byChance(host, ['nonce', 'ts'], () => host.random(NONCE_BYTES))),
    wantsCertificate: options.has('cert'),
  });
}

async function reply(run: TsRun, config: Config, oids: OidNames): Promise<string | Uint8Array> {
  const { options } = run;
  if (options.has('in') === options.has('queryfile'))
    throw new Refusal('-reply answers a request or shows a response. Give either -queryfile or -in.');
  run.unused([...ASKING, 'data', 'digest'], 'with -reply');
  if (options.has('in')) run.unused([...SIGNING, 'algorithm', 'tspolicy'], 'with -in');
  else run.unused(['token_in'], 'without -in');
  const response = options.has('in')
    ? await responseIn(run)
    : readResponse(await newReply(run, config, oids));
  const stamp = response.stamp && stampText(response.stamp.info, oids);
  if (!options.has('token_out'))
    return options.has('text')
      ? `Status info:\n${statusText(response)}\nTST info:\n${stamp ?? 'Not included.\n'}`
      : response.bytes;
  if (!response.token || stamp === undefined)
    throw new Refusal(
      'The response holds no token, as none was granted. Leave out -token_out, and -text says why.',
    );
  return options.has('text') ? stamp : encodingOf(response.token);
}

async function newReply(run: TsRun, config: Config, oids: OidNames): Promise<Uint8Array> {
  const authority = await authorityIn(run, config, oids);
  const request = await run.file(run.options.get('queryfile'), 'The request').bytes();
  const response = await (await import('./reply')).replyTo(run, request, authority);
  run.report('Response has been generated.\n');
  return response;
}
