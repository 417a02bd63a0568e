import fc from 'fast-check';
import { expect, test } from 'vitest';
import { certificateIdOf, checkOcspResponse } from '../../core/checks/ocsp';
import { readOcspRequest } from '../../core/containers/ocsp';
import { sniff } from '../../core/containers/formats';
import { contentOf, unwrap } from '../../core/der/cursor';
import { ocspStatus } from '../../core/inspect/ocsp-status';
import { readCertificate } from '../../core/x509/certificate';
import { hierarchy } from '../support/hierarchy';

const folder = hierarchy();
const read = name => readCertificate(sniff(folder.bytes(`${name}.crt`)).items[0].der);
for (const [name, ca] of [
  ['responder', 'issuing'],
  ['stranger', 'root'],
])
  folder.openssl(
    `req -config make.cnf -x509 -newkey ed25519 -noenc -days 5 -keyout ${name}.key -out ${name}.crt -subj /CN=${name} -CA ${ca}.crt -CAkey ${ca}.key -addext extendedKeyUsage=OCSPSigning`,
  );
folder.openssl('ca -config make.cnf -valid www.crt');

function respond(name, signer, more = '', digest = '') {
  folder.openssl(`ocsp -issuer issuing.crt ${digest} -cert ${name}.crt -reqout request.der`);
  folder.openssl(
    `ocsp -index index.txt -CA issuing.crt -rsigner ${signer}.crt -rkey ${signer}.key -reqin request.der -respout response.der ${more}`,
  );
  return folder.bytes('response.der');
}

const check = (bytes, name, more = {}) =>
  checkOcspResponse(bytes, { certificate: read(name), issuer: read('issuing'), now: new Date(), ...more });

test.each([
  ['www', 'issuing', '-ndays 1', '', 'good'],
  ['www', 'issuing', '-resp_no_certs -resp_key_id', '-sha256', 'good'],
  ['www', 'responder', '-ndays 1', '', 'good'],
  ['old', 'responder', '-resp_key_id', '', 'revoked'],
  ['responder', 'issuing', '', '', 'unknown'],
  ['www', 'www', '', '', 'unauthorized-signer'],
  ['www', 'stranger', '', '', 'unauthorized-signer'],
  ['www', 'responder', '-resp_no_certs', '', 'unauthorized-signer'],
  ['www', 'issuing', '-badsig', '', 'signature'],
])('of %s, signed by %s %s %s, is %s, as for openssl', async (name, signer, more, digest, expected) => {
  const { state, fault } = await check(respond(name, signer, more, digest), name);
  expect(fault ?? state).toBe(expected);
  const { stdout, stderr } = folder.tryOpenssl(
    `ocsp -respin response.der -CAfile root.crt -verify_other issuing.crt -issuer issuing.crt ${digest} -cert ${name}.crt -no_nonce`,
  );
  expect(stderr.includes('Response verify OK') ? /: (\w+)/.exec(stdout)[1] : 'unusable').toBe(state);
});

test('a response is for one certificate, one CA, one request and a span of time', async () => {
  const bytes = respond('www', 'responder', '-ndays 1');
  const faultOf = async (name, more) => (await check(bytes, name, more)).fault;
  const inHours = hours => ({ now: new Date(Date.now() + hours * 3_600_000) });
  const request = folder.bytes('request.der');
  const nonce = contentOf(unwrap(readOcspRequest(request).extensions[0].value));
  expect(request.includes(Buffer.from(certificateIdOf(read('www'), read('issuing'))))).toBe(true);
  expect(await faultOf('www', { nonce })).toBeUndefined();
  expect(await faultOf('www', { nonce: new Uint8Array(16) })).toBe('nonce');
  expect(await faultOf('old')).toBe('other-certificate');
  expect(await faultOf('www', { issuer: read('root') })).toBe('other-certificate');
  expect(await faultOf('www', inHours(23))).toBeUndefined();
  expect(await faultOf('www', inHours(25))).toBe('stale');
  expect(await faultOf('www', inHours(24 * 6))).toBe('unauthorized-signer');
  expect((await check(respond('www', 'issuing'), 'www', inHours(-1))).fault).toBe('not-yet-valid');
  expect((await check(Buffer.from('30030a0103', 'hex'), 'www')).detail).toContain('Try later');
});

test('no change to a response makes a revoked certificate good', async () => {
  const bytes = respond('old', 'issuing', '-resp_no_certs');
  expect(ocspStatus(await check(bytes, 'old'))).toMatchObject({
    level: 'bad',
    label: expect.stringContaining('Key Compromise'),
  });
  await fc.assert(
    fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (at, byte) => {
      const changed = Uint8Array.from(bytes).fill(byte, at, at + 1);
      expect(['revoked', 'unusable']).toContain((await check(changed, 'old')).state);
    }),
    { seed: 1, numRuns: 150 },
  );
});
