import { attempt, reasonOf, Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { readOcspRequest, readOcspResponse } from '../../containers/ocsp';
import type { OidNames } from '../../der/oids';
import { defineOperation } from '../operation';
import { ambientOids } from '../shared/configs';
import { readMessage } from '../shared/messages';
import { readDatabase, respond } from './answer';
import { PATH_OPTIONS } from '../shared/verification';
import { addressOf, ask } from './ask';
import { judge } from './judge';
import { ANSWERING, namesIn, OCSP_OPTIONS, type OcspRun, VERIFYING } from './options';
import { questionsOf, requestOf } from './request';
import { answeringOf, serve } from './serve';
import { outcomeText, requestText, responseText } from './text';

const NO_REQUEST = 'Give -issuer with -cert or -serial, or -reqin.';

const CHECKING = [...namesIn(VERIFYING), ...namesIn(PATH_OPTIONS)];
/** These hold for each answer's times, which are judged even with -noverify. */
const TIMES = ['validity_period', 'status_age'] as const;
const TRUSTING = CHECKING.filter(name => !['noverify', ...TIMES].includes(name));

export const ocsp = defineOperation(OCSP_OPTIONS, async run => {
  const { options } = run;
  const oids = await ambientOids(run);
  const isAnswering = options.has('index');
  if (isAnswering) run.unused(CHECKING, 'with -index, as nothing is verified');
  else run.unused(namesIn(ANSWERING), 'without -index');
  if (options.has('noverify') && !isAnswering) run.unused(TRUSTING, 'with -noverify');
  if (isAnswering) run.unused(['multi'], 'here, as one process answers many clients at once');
  const questions = await questionsOf(run);
  const bytes = await requestOf(run, questions);
  if (!bytes) {
    if (isAnswering && options.has('port', 'url', 'host')) return serve(run, oids);
    const needing = options.last('signer', 'reqout', 'url', 'host', 'nonce');
    if (needing) throw new Refusal(`-${needing} needs a request. ${NO_REQUEST}`);
    if (isAnswering) throw new Refusal(`-index needs -port to listen on, or a request. ${NO_REQUEST}`);
    if (!options.has('respin')) throw new Refusal(`There is no request and no -respin. ${NO_REQUEST}`);
  }
  const out = await run.output(options.get('out'));
  const request = bytes && readOcspRequest(bytes);
  if (request && options.has('text', 'req_text')) out.write(requestText(request, oids));
  if (bytes && options.has('reqout')) (await run.output(options.get('reqout'))).write(bytes);

  const response = await responseOf(run, bytes, oids);
  if (!response) {
    run.unused(
      ['respout', 'resp_text', 'ignore_err', ...CHECKING],
      'with no response. Give -url, -respin or -index',
    );
    return;
  }
  if (options.has('respout')) (await run.output(options.get('respout'))).write(response.bytes);
  const { status, basic } = response.message;
  if (status !== 0) {
    out.write(`Responder Error: ${outcomeText(status)} (${String(status)})\n`);
    run.ok = isAnswering && options.has('ignore_err');
    if (!options.has('ignore_err')) return;
  }
  if (options.has('text', 'resp_text')) out.write(responseText(response.message, oids));
  if (isAnswering) return;
  if (questions.asked.length === 0) run.unused(TIMES, 'without -cert or -serial');
  if (basic) return judge(run, { ...questions, request, response: basic }, out, oids);
  run.ok = false;
  run.host.tell('Error parsing response\nIt holds no answers of the basic type.\n');
});

/** From the database, from a responder or from a file. */
async function responseOf(run: OcspRun, request: Uint8Array | undefined, oids: OidNames) {
  const { options, host } = run;
  const url = addressOf(run);
  if (request && options.has('index')) {
    run.unused(
      ['port', 'url', 'host', 'path', 'header', 'proxy', 'no_proxy', 'timeout', 'nrequest', 'respin'],
      'when the request is given and -index answers it',
    );
    const answering = await answeringOf(run, oids);
    await run.settle(answering.database);
    const database = await readDatabase(answering, host.files, host.progress);
    const bytes = await respond(readOcspRequest(request), database, answering, host.now());
    return { bytes, message: readOcspResponse(bytes) };
  }
  if (request && url) {
    run.unused(['respin'], 'when a responder is asked');
    const bytes = await ask(run, url, request);
    const message = attempt(() => readOcspResponse(bytes));
    if (!(message instanceof Refusal)) return { bytes, message };
    throw new Refusal(
      `What came from ${quote(url.href)} is not an OCSP response (${reasonOf(message)}). Check the address; "pkiw x509 -noout -ocsp_uri" prints a certificate's.`,
    );
  }
  run.unused(['port', 'path', 'header', 'proxy', 'no_proxy', 'timeout'], 'without -url or -host');
  const path = options.get('respin');
  return path && readMessage(run.file(path, 'The response'), 'ocsp-response', readOcspResponse);
}
