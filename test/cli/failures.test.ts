// The platform is made to fail, as a build of it that lacks something would.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { USUAL_LINT } from '../../core/checks/lint/rule';
import { verify } from '../../core/crypto/verify';
import { readCertificate } from '../../core/x509/certificate';
import { CLI, Folder, words } from '../support/folder';
import { talkTo } from '../support/language-server';

const FAIL = "() => { throw new Error('out of order'); }";
const UNEXPECTED = 'PKI Workbench met an unexpected error: ';

const base = new Folder({
  'no-keys.cjs': `for (const name of ['createPrivateKey', 'createPublicKey', 'generateKeyPair'])
    require('node:crypto')[name] = ${FAIL};`,
  'no-sha384.cjs': `const crypto = require('node:crypto'), { createHash } = crypto;
    const update = bytes => (bytes.length > 0 ? ${FAIL} : createHash)('sha384');
    crypto.createHash = name => (name === 'sha384' ? { update } : createHash(name));`,
  'no-primes.cjs': `require('node:crypto').checkPrimeSync = ${FAIL};`,
  'no-curves.cjs': `const fs = require('node:fs'), { readFileSync } = fs;
    fs.readFileSync = (name, ...more) => (/-weierstrass-/.test(name) ? ${FAIL} : readFileSync)(name, ...more);`,
  'no-paths.cjs': `const path = require('node:path'), { dirname } = path;
    path.dirname = name => (name.endsWith('a.cnf') ? ${FAIL} : dirname)(name);`,
  'stray.cjs': `setImmediate(${FAIL});`,
  'large.key': readFileSync('fixtures/large-rsa/8448.key'),
  'ca.cnf': '[ca]\ndefault_ca = own\n[own]\ndatabase = index.txt\ndefault_crl_days = 9\n',
  'index.txt': '',
});
for (const line of [
  'req -x509 -newkey rsa:2048 -noenc -keyout ca.key -subj /CN=ca -out ca.crt',
  'req -new -key ca.key -subj /CN=leaf -sha384 -out leaf.csr',
  'x509 -req -in leaf.csr -CA ca.crt -CAkey ca.key -sha384 -out leaf.crt',
  'x509 -req -in leaf.csr -CA ca.crt -CAkey ca.key -sha256 -out other.crt',
  'ca -gencrl -config ca.cnf -cert ca.crt -keyfile ca.key -md sha384 -out ca.crl',
  'cms -sign -nodetach -in ca.cnf -signer ca.crt -inkey ca.key -md sha384 -outform PEM -out signed.pem',
  'ecparam -genkey -noout -name P-256 -out ec.key',
])
  base.openssl(line);
base.write({ 'chain.pem': base.text('leaf.crt') + base.text('ca.crt') });

function pkiwWith(fault, line) {
  const { status, stdout, stderr } = base.run(process.execPath, [
    '-r',
    `./${fault}.cjs`,
    CLI,
    ...words(line),
  ]);
  return { status, said: stdout + stderr };
}

test.each([
  '-newkey rsa:2048 -noenc -keyout new.key',
  '-key large.key',
  '-key ca.key -sigopt rsa_padding_mode:pss',
  '-key ec.key',
])('where the platform takes no key, our own arithmetic signs and verifies: %s', key => {
  expect(pkiwWith('no-keys', `req -new ${key} -subj /CN=a -out own.csr`).status).toBe(0);
  expect(base.tryOpenssl('req -in own.csr -noout -verify').stderr).toContain('verify OK');
  expect(pkiwWith('no-keys', 'req -in own.csr -noout -verify').said).toContain('verify OK');
});

test.each([
  'req -in leaf.csr -noout -verify',
  'x509 -req -in leaf.csr -CA ca.crt -CAkey ca.key',
  'crl -in ca.crl -noout -CAfile ca.crt',
  'verify -CAfile ca.crt leaf.crt',
  'verify -CAfile ca.crt -crl_check -CRLfile ca.crl other.crt',
  'pkcs12 -export -chain -CAfile ca.crt -in leaf.crt -inkey ca.key -passout pass:x -out a.p12',
  'inspect leaf.csr',
  'inspect chain.pem',
  'inspect signed.pem',
])('a check that fails says so, and calls no signature invalid: %s', line => {
  const { status, said } = pkiwWith('no-sha384', line);
  expect(said).toMatch(/(not|cannot be) checked[^]*failed at sha384 \(out of order\)/);
  expect(said).not.toMatch(/invalid|not valid|failure|Wrong issuer|unexpected|^\s+at /m);
  if (!line.startsWith('inspect')) expect(status).not.toBe(0);
});

test.each([
  ['no-sha384', 'x509 -in ca.crt -noout -fingerprint -sha384'],
  ['no-primes', 'pkey -in ca.key -noout -check'],
  ['no-curves', 'pkey -in ec.key -noout'],
  ['stray', 'pkey -in ca.key -noout'],
])('pkiw gives one line for the failure %s', (fault, line) => {
  expect(pkiwWith(fault, line)).toEqual({
    status: 1,
    said: expect.stringMatching(new RegExp(`^pkiw: error: ${UNEXPECTED}.*out of order.*\n$`)),
  });
});

test('the language server marks a file that it failed to check', async () => {
  const server = spawn(process.execPath, ['-r', base.at('no-paths.cjs'), CLI, 'lsp', '--stdio']);
  onTestFinished(() => server.kill());
  const { open, diagnostics } = await talkTo(
    server.stdout,
    server.stdin,
    name => pathToFileURL(base.at(name)).href,
  );
  await open('a.cnf', '[req]\n');
  await diagnostics('a.cnf').toMatchObject([
    { message: expect.stringContaining(`This file was not checked. ${UNEXPECTED}out of order.`) },
  ]);
});

test("the viewer's page gets the failure to open its file", async () => {
  const worker = new Worker(resolve('dist/worker.js'), { execArgv: ['-r', base.at('no-curves.cjs')] });
  onTestFinished(() => worker.terminate());
  worker.postMessage({ id: 1, job: 'open', values: [{ path: base.at('ec.key') }, [], USUAL_LINT] });
  const [{ value }] = await once(worker, 'message');
  expect(JSON.stringify(value)).toContain(`${UNEXPECTED}out of order.`);
});

test.each([
  'rsa:1024',
  'rsa-pss:1024',
  'ec -pkeyopt group:P-256',
  'ec -pkeyopt group:P-192',
  'ed25519',
  'ed448',
  'ml-dsa-44',
])('a changed or cut %s signature is invalid, and never merely unchecked', async kind => {
  const folder = new Folder();
  await folder.pki(`req -x509 -newkey ${kind} -noenc -keyout a.key -subj /CN=a -outform DER -out a.der`);
  const { publicKey, signature } = readCertificate(folder.bytes('a.der'));
  expect(await verify(publicKey, signature)).toBe('valid');
  const { length } = signature.value;
  // Counted from both ends, where the lengths and ML-DSA's hints are.
  const place = fc.oneof(fc.nat(8), fc.nat(length - 1), fc.integer({ min: length - 8, max: length - 1 }));
  await fc.assert(
    fc.asyncProperty(place, fc.nat(255), async (at, flip) => {
      const value =
        flip % 4 === 0
          ? signature.value.subarray(0, at)
          : Uint8Array.from(signature.value).with(at, signature.value[at] ^ flip);
      expect(await verify(publicKey, { ...signature, value })).toBe('invalid');
    }),
    { seed: 1, numRuns: 30 },
  );
});
