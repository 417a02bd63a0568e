// The engine on the browser's seams, in Chromium.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { buildSync } from 'esbuild';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { onPath } from '../../scripts/system-packages';
import { BROWSER_FLAGS } from '../../scripts/vscode-server';
import { testAlgorithms } from '../support/algorithms';
import { Folder, words } from '../support/folder';
import { testOddForms } from '../support/odd-keys';

const bundle = (entry, define = {}) =>
  buildSync({ entryPoints: [entry], bundle: true, write: false, platform: 'browser', define }).outputFiles[0]
    .text;

let browser;
let page;

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: onPath('chromium'), args: BROWSER_FLAGS });
  page = await browser.newPage();
  // WebCrypto needs a secure origin. Playwright answers for it, so no request leaves the browser.
  await page.route('**', route => {
    const { pathname } = new URL(route.request().url());
    return route.fulfill(
      pathname === '/' ? { contentType: 'text/html', body: '' } : { path: `dist${pathname}` },
    );
  });
  await page.goto('https://pki.invalid/');
  const BUILT_WORKER = JSON.stringify(bundle('client/browser/worker.ts'));
  await page.addScriptTag({ content: bundle('test/browser/engine.ts', { BUILT_WORKER }) });
});
afterAll(() => browser?.close());

async function pkiw(folder, line) {
  const held = Object.keys(folder.contents()).map(name => [name, folder.bytes(name).toString('base64')]);
  const { printed, written } = await page.evaluate(
    values => globalThis.pkiw(...values),
    [words(line), Object.fromEntries(held)],
  );
  for (const [name, text] of written) folder.write({ [name]: Buffer.from(text, 'base64') });
  return printed;
}

test('the page has WebCrypto, and neither Node nor shared memory', async () => {
  const kinds = '[typeof crypto.subtle, typeof Buffer, typeof process, typeof SharedArrayBuffer].join()';
  expect(await page.evaluate(kinds)).toBe('object,undefined,undefined,undefined');
});

testAlgorithms(pkiw);
testOddForms(pkiw);

test.each([
  ['sha256', 'secret'],
  ['sha224', 'secret'],
  ['sha1', ''],
  ['sha512', 'pässword'],
])('PKCS#12 and PKCS#8 with %s and the passphrase "%s" go both ways with openssl', async (digest, secret) => {
  const folder = new Folder();
  const [passin, passout] = ['in', 'out'].map(way => `-pass${way} pass:${secret}`);
  folder.openssl('req -x509 -newkey ed25519 -nodes -keyout a.key -subj /CN=a -out a.pem');
  const exporting = `pkcs12 -export -in a.pem -inkey a.key -macalg ${digest} -iter 5000 ${passout} -out`;
  folder.openssl(`${exporting} theirs.p12`);
  folder.openssl(
    `pkcs8 -topk8 -in a.key -v2 aes128 -v2prf hmacWith${digest.toUpperCase()} ${passout} -out b.key`,
  );
  await pkiw(folder, `${exporting} ours.p12`);
  for (const printed of [
    folder.openssl(`pkcs12 -in ours.p12 -noenc ${passin}`),
    await pkiw(folder, `pkcs12 -in theirs.p12 -noenc ${passin}`),
    await pkiw(folder, `pkey -in b.key ${passin}`),
  ])
    expect(printed).toContain(folder.text('a.key'));
});

test.each(['-aes-256-gcm', '-aes-128-cbc'])('a message with %s goes both ways with openssl', async cipher => {
  const folder = new Folder({ plain: 'A message of more than one block.' });
  folder.openssl('req -x509 -newkey rsa:2048 -nodes -keyout a.key -subj /CN=a -out a.pem');
  const encrypting = name => `cms -encrypt -binary ${cipher} -in plain -outform DER -out ${name} a.pem`;
  const decrypting = name => `cms -decrypt -inform DER -in ${name} -inkey a.key -out ${name}.txt`;
  folder.openssl(encrypting('theirs'));
  await pkiw(folder, encrypting('ours'));
  folder.openssl(decrypting('ours'));
  await pkiw(folder, decrypting('theirs'));
  expect(['ours.txt', 'theirs.txt'].map(folder.text)).toEqual(Array(2).fill(folder.text('plain')));
});

test('the built worker reads a file of every format in a browser as it does on Node', async () => {
  const map = readFileSync('dist/browser-chunks.json', 'utf8');
  const names = readdirSync('fixtures/seeds');
  const orders = names.map(name => [
    { input: { bytes: new Uint8Array(readFileSync(`fixtures/seeds/${name}`)) } },
    ['secret'],
  ]);
  const worker = new Worker('./dist/worker.js');
  onTestFinished(() => worker.terminate());
  const onNode = [];
  for (const values of orders) {
    worker.postMessage({ id: 1, job: 'comparable', values });
    onNode.push(...(await once(worker, 'message')));
  }
  const answers = await page.evaluate(
    values => globalThis.inWorker(...values),
    [JSON.parse(map), 'comparable', orders],
  );
  expect(answers).toEqual(onNode);
  const fingerprint = new Folder().openssl(['x509', '-noout', '-fingerprint', '-sha256'], {
    input: readFileSync('fixtures/seeds/leaf.crt'),
  });
  for (const store of ['leaf.p12', 'legacy.p12', 'store.jks', 'store.jceks'])
    expect(answers[names.indexOf(store)].value.text).toContain(fingerprint.trim().split('=')[1]);
});
