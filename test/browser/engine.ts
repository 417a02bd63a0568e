// Runs in a page of Chromium, with the browser's seams.
import { machine } from '#local';
import { workerStarter } from '../../client/browser/start-worker';
import { concat, fromBase64, toBase64, toText } from '../../core/base/bytes';
import { readOnly } from '../../core/base/virtual-files';
import { OPERATIONS } from '../../core/operations';
import { parseOptions } from '../../core/operations/options';
import { NOBODY } from '../../core/operations/unattended';

/** `held` has a folder's files in base64, and so has `written`. */
async function pkiw([name, ...rest], held) {
  const bytesOf = path => (path.slice(1) in held ? fromBase64(held[path.slice(1)]) : undefined);
  const kindOf = path => (path === '/' ? 'folder' : bytesOf(path) && 'file');
  const files = readOnly({
    statFile: async path => kindOf(path) && { kind: kindOf(path), size: 0, time: 0 },
    readFile: async path => bytesOf(path),
    listFolder: async () => Object.keys(held),
  });
  const said = [];
  const host = {
    ...machine(),
    ...NOBODY,
    files,
    tell: text => said.push(text),
    warn: ({ message }) => said.push(message),
  };
  const operation = await OPERATIONS[name].load();
  const { outcome, changes } = await (
    await operation.plan(parseOptions(name, operation.options, rest), host)
  ).finish();
  return {
    printed: toText(outcome.output, 'utf8') + said.join('') + outcome.report,
    written: changes.map(({ path, after }) => [path.slice(1), toBase64(concat(after))]),
  };
}

/** Has the built worker, as a tab starts it, do one job for each list of values. */
async function inWorker(map, job, orders) {
  const { worker, loaded } = workerStarter(map, async name => (await fetch(name)).text())('worker');
  await loaded;
  const answers = [];
  for (const values of orders) {
    worker.postMessage({ id: 1, job, values });
    answers.push((await new Promise(resolve => (worker.onmessage = resolve))).data);
  }
  worker.terminate();
  return answers;
}

Object.assign(globalThis, { pkiw, inWorker });
