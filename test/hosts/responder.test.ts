// OCSP, time stamps and plain signatures against OpenSSL 3.5, and the responder behind Debian's nginx.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { opensslOf } from '../../scripts/hosts/openssl';
import { startNginx } from '../support/daemons';
import { CLI, words } from '../support/folder';
import { runOf, targeting } from '../support/releases';
import { runBeside, signersFolder, tsaConfig } from '../support/responders';

const folder = signersFolder().write({
  'tsa.cnf': tsaConfig('tsa_name = yes'),
  data: 'firmware\n',
  other: 'other\n',
});
const theirs = line => runOf('3.5', folder, line);
const ours = line => folder.engine(line, targeting('3.5'));
const ASK = 'ocsp -issuer ca.crt -cert www.crt -cert gone.crt -serial 9';
const INDEX = '-index index.txt -CA ca.crt';

for (const line of [
  'genpkey -algorithm ML-DSA-44 -out lattice.key',
  'req -x509 -key lattice.key -subj /CN=lattice -CA ca.crt -CAkey ca.key -addext extendedKeyUsage=OCSPSigning -out lattice.crt',
  ...['ca', 'responder', 'edwards', 'lattice'].map(name => `pkey -in ${name}.key -pubout -out ${name}.pub`),
  `${ASK} -reqout asked.der`,
  'ts -query -data data -cert -out asked.tsq',
])
  if (theirs(line).status !== 0) throw new Error(`${line} failed`);

/** Each makes a message, and both must accept it, and refuse it once the byte at `place` has changed. */
async function crossCheck(make, check, place = bytes => bytes.length - 1) {
  for (const maker of [ours, theirs]) {
    await maker(make(maker.name));
    const bytes = folder.bytes(maker.name);
    bytes[place(bytes)] ^= 1;
    folder.write({ changed: bytes });
    for (const [name, isGood] of [
      [maker.name, true],
      ['changed', false],
    ]) {
      const [other, own] = [theirs(check(name)), await ours(check(name))];
      expect([other.status === 0, own.ok], other.stderr + own.said).toEqual([isGood, isGood]);
      if (isGood) expect(own.stdout).toBe(other.stdout);
    }
  }
}

test.each([
  ['ca', ''],
  ['ca', '-rsigopt rsa_padding_mode:pss -resp_key_id'],
  ['responder', '-rmd sha384 -ndays 1'],
  ['edwards', ''],
  ['lattice', ''],
])('an OCSP response by %s %s', (name, more) =>
  crossCheck(
    out => `ocsp -reqin asked.der ${INDEX} -rsigner ${name}.crt -rkey ${name}.key ${more} -respout ${out}`,
    file => `${ASK} -no_nonce -respin ${file} -CAfile root.crt -resp_text`,
    bytes => bytes.indexOf('20250101000000Z') + 3,
  ),
);

test('a time stamp', () =>
  crossCheck(
    out => `ts -reply -config tsa.cnf -queryfile asked.tsq -out ${out}`,
    file => `ts -verify -in ${file} -queryfile asked.tsq -CAfile root.crt`,
  ));

test.each(['ca', 'responder', 'edwards', 'lattice'])('a plain signature by %s', async name => {
  await crossCheck(
    out => `dgst -sign ${name}.key -out ${out} data`,
    file => `dgst -verify ${name}.pub -signature ${file} data`,
    () => 9,
  );
  await crossCheck(
    out => `pkeyutl -sign -rawin -inkey ${name}.key -in data -out ${out}`,
    file => `pkeyutl -verify -rawin -pubin -inkey ${name}.pub -in data -sigfile ${file}`,
    () => 9,
  );
});

test('pkiw ocsp answers OpenSSL 3.5, and nginx staples its answer', async () => {
  const line = `ocsp ${INDEX} -rsigner responder.crt -rkey responder.key -port 0 -ndays 1`;
  const child = spawn(process.execPath, [CLI, ...words(line)], { cwd: folder.path });
  onTestFinished(() => void child.kill());
  const url = `http://${/^ACCEPT (\S+)/.exec(String((await once(child.stdout, 'data'))[0]))[1]}/`;
  const { stdout, status } = await runBeside(folder, `${ASK} -url ${url} -CAfile root.crt`, opensslOf('3.5'));
  expect([status, stdout.match(/^\S+: \w+$/gm)]).toEqual([
    0,
    ['www.crt: good', 'gone.crt: revoked', '9: unknown'],
  ]);

  folder.write({ 'served.pem': folder.text('www.crt') + folder.text('ca.crt') });
  const [port] = await startNginx(folder, [
    `ssl_certificate served.pem; ssl_stapling on; ssl_stapling_verify on; ssl_trusted_certificate chain.pem; ssl_stapling_responder ${url};`,
  ]);
  // nginx asks the responder only after its first handshake.
  const handshake = async () =>
    (await runBeside(folder, `s_client -connect 127.0.0.1:${port} -status`)).stdout;
  await expect
    .poll(handshake, { timeout: 60_000 })
    .toMatch(/Responder Id: CN = responder[^]*Cert Status: good/);
});
