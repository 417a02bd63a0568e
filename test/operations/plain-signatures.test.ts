import { statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { shellText } from '../../core/tasks/engine/shell-text';
import { outputOf } from '../../core/tasks/engine/staging';
import { Folder } from '../support/folder';
import { sessionIn } from '../support/tasks';

const folder = new Folder({ data: 'firmware\n', other: 'firmwarE\n', block: Buffer.alloc(128, 7) });
folder.openssl('genpkey -genparam -algorithm DSA -pkeyopt dsa_paramgen_bits:1024 -out dsa.params');
for (const [name, options] of Object.entries({
  rsa: '-algorithm RSA -pkeyopt rsa_keygen_bits:1024',
  pss: '-algorithm RSA-PSS -pkeyopt rsa_keygen_bits:1024 -pkeyopt rsa_pss_keygen_md:sha256',
  ec: '-algorithm EC -pkeyopt ec_paramgen_curve:P-256',
  ec2: '-algorithm EC -pkeyopt ec_paramgen_curve:P-256',
  brainpool: '-algorithm EC -pkeyopt ec_paramgen_curve:brainpoolP256r1',
  dsa: '-paramfile dsa.params',
  ed: '-algorithm ED25519',
  x: '-algorithm X25519',
  x2: '-algorithm X25519',
  dh: '-algorithm DH -pkeyopt group:ffdhe2048',
  dh2: '-algorithm DH -pkeyopt group:ffdhe2048',
})) {
  folder.openssl(`genpkey ${options} -out ${name}.key`);
  folder.openssl(`pkey -in ${name}.key -pubout -out ${name}.pub`);
}
folder.openssl('req -x509 -key rsa.key -subj /CN=a -out rsa.crt');
folder.openssl('req -x509 -key ec.key -subj /CN=b/O=c -out ec.crt');
for (const name of ['data', 'other']) folder.openssl(`dgst -binary -out ${name}.hash ${name}`);
folder.openssl('pkeyutl -inkey rsa.key -in data.hash -pkeyopt digest:sha256 -out rsa.sig');

async function printsAlike(line, input = 'piped') {
  const [theirs, ours] = [folder.tryOpenssl(line, { input }), await folder.engine(line, { input })];
  expect([theirs.status, ours.ok], theirs.stderr + ours.said).toEqual([0, true]);
  expect(ours.bytes.toString('latin1')).toBe(theirs.bytes.toString('latin1'));
}

/** Each verifies what the other signed, and neither takes it for other data. */
async function crossCheck(sign, verify, [data, other]) {
  await folder.pki(sign('ours.sig', data));
  folder.openssl(sign('theirs.sig', data));
  for (const [file, status] of [
    [data, 0],
    [other, 1],
  ]) {
    const theirs = folder.tryOpenssl(verify('ours.sig', file));
    const ours = await folder.engine(verify('theirs.sig', file));
    expect([theirs.status, Number(!ours.ok)], theirs.stderr + ours.said).toEqual([status, status]);
    expect(ours.stdout).toBe(theirs.stdout);
  }
}

describe('dgst', () => {
  const PSS = '-sigopt rsa_padding_mode:pss';

  test.each([
    ['rsa', '', ''],
    ['rsa', '-sha3-256', ''],
    ['rsa', PSS, ''],
    ['rsa', PSS, '-sigopt rsa_pss_saltlen:digest'],
    ['rsa', `${PSS} -sha384 -sigopt rsa_mgf1_md:sha1`, '-sigopt rsa_pss_saltlen:0'],
    ['pss', '', ''],
    ['ec', '-sha512', ''],
    ['brainpool', '', ''],
    ['dsa', '-sha1', ''],
  ])('signs and verifies with %s %s %s', (key, both, signing) =>
    crossCheck(
      (out, file) => `dgst ${both} ${signing} -sign ${key}.key -out ${out} ${file}`,
      (signature, file) => `dgst ${both} -verify ${key}.pub -signature ${signature} ${file}`,
      ['data', 'other'],
    ),
  );

  test('holds a signature to the salt that is named', async () => {
    folder.openssl(`dgst ${PSS} -sigopt rsa_pss_saltlen:9 -sign rsa.key -out salted.sig data`);
    const check = async salt =>
      (
        await folder.engine(
          `dgst ${PSS} -sigopt rsa_pss_saltlen:${salt} -prverify rsa.key -signature salted.sig data`,
        )
      ).ok;
    expect([await check(9), await check('auto'), await check(10), await check('digest')]).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });

  test.each([
    '-sign rsa.key',
    '-sign rsa.key -hex data',
    '-sign rsa.key -sha1 -hex -c',
    '-prverify rsa.key -signature rsa.sig data',
    '-hmac key data other',
    "-sha512 -hmac '' -binary",
    `-sha3-256 -hmac ${'long'.repeat(50)} -r data`,
    '-sha256 -mac hmac -macopt hexkey:00ff data',
    '-md5 -mac HMAC -macopt key:a:b',
  ])('%s', more => printsAlike(`dgst ${more}`));
});

describe('pkeyutl', () => {
  test.each([
    ['rsa', ''],
    ['rsa', '-rev'],
    ['rsa', '-pkeyopt digest:sha256'],
    ['rsa', '-pkeyopt digest:sha256 -pkeyopt rsa_padding_mode:pss'],
    ['rsa', '-rawin -digest sha384'],
    ['pss', ''],
    ['ec', ''],
    ['ec', '-rawin'],
    ['dsa', ''],
    ['ed', '-rawin'],
  ])('signs and verifies with %s %s', (key, more) =>
    crossCheck(
      (out, file) => `pkeyutl -sign -inkey ${key}.key ${more} -in ${file} -out ${out}`,
      (signature, file) =>
        `pkeyutl -verify -pubin -inkey ${key}.pub ${more} -in ${file} -sigfile ${signature}`,
      more.includes('rawin') ? ['data', 'other'] : ['data.hash', 'other.hash'],
    ),
  );

  test.each([
    '',
    '-pkeyopt rsa_padding_mode:oaep',
    '-pkeyopt rsa_padding_mode:oaep -pkeyopt rsa_oaep_md:sha256 -pkeyopt rsa_mgf1_md:sha1 -pkeyopt rsa_oaep_label:01ff',
  ])('encrypts and decrypts %s', async more => {
    const encrypt = `pkeyutl -encrypt -certin -inkey rsa.crt -in data ${more} -out`;
    await folder.pki(`${encrypt} ours.enc`);
    folder.openssl(`${encrypt} theirs.enc`);
    expect(folder.openssl(`pkeyutl -decrypt -inkey rsa.key ${more} -in ours.enc`)).toBe('firmware\n');
    await folder.pki(`pkeyutl -decrypt -inkey rsa.key ${more} -in theirs.enc -out plain`);
    expect(folder.text('plain')).toBe('firmware\n');
    expect(statSync(folder.at('plain')).mode & 0o077).toBe(0);
  });

  test.each([
    '-derive -inkey ec.key -peerkey ec2.pub',
    '-derive -inkey x.key -peerkey x2.pub -hexdump',
    '-derive -inkey dh.key -peerkey dh2.pub',
    '-derive -inkey dh.key -peerkey dh2.pub -pkeyopt dh_pad:1',
    '-verifyrecover -inkey rsa.key -in rsa.sig -asn1parse',
    '-verifyrecover -inkey rsa.key -in rsa.sig -pkeyopt digest:sha256',
    '-verifyrecover -certin -inkey rsa.crt -in rsa.sig -pkeyopt rsa_padding_mode:none -hexdump',
    '-encrypt -inkey rsa.key -in block -pkeyopt rsa_padding_mode:none',
    '-decrypt -inkey rsa.key -in block -pkeyopt rsa_padding_mode:none',
  ])('%s', more => printsAlike(`pkeyutl ${more}`));
});

test('pasted lines sign and verify, and the log has no key of an HMAC', async () => {
  const place = folder.copy();
  const session = await sessionIn(place, 'runOpenSsl');
  const command = `openssl dgst -sign ec.key -out a.sig data
openssl dgst -verify ec.pub -signature a.sig data
openssl pkeyutl -inkey rsa.key -in data -out b.sig
openssl pkeyutl -verify -inkey rsa.key -in data -sigfile b.sig
openssl ocsp -issuer ec.crt -serial 1 -signer ec.crt -signkey ec.key -reqout a.orq
openssl dgst -hmac hunter2 data`;
  const { written } = await session.commit(await session.draft({ command }));
  expect(Buffer.from(outputOf(written.staged)).toString()).toBe(
    `Verified OK\nSignature Verified Successfully\n${place.openssl('dgst -hmac hunter2 data')}`,
  );
  expect(place.openssl('dgst -verify ec.pub -signature a.sig data')).toBe('Verified OK\n');
  expect(place.openssl('pkeyutl -verifyrecover -inkey rsa.key -in b.sig')).toBe('firmware\n');
  expect(shellText(written.staged.steps, place.path, 'posix')).toContain('dgst -hmac KEY data');
});

test('nseq packs and unpacks as OpenSSL does', async () => {
  const both = folder.text('rsa.crt') + folder.text('ec.crt');
  await printsAlike('nseq -toseq', both);
  await printsAlike('nseq', folder.openssl('nseq -toseq', { input: both }));
});

test.each([
  ['dgst -verify rsa.pub data', 'Give its file with -signature'],
  ['dgst -sign rsa.key data other', 'takes one file'],
  ['dgst -sign ed.key -sha256 data', 'digest built in'],
  ['dgst -sign rsa.key -hmac a data', 'exclude each other'],
  ['dgst -mac hmac -macopt hexkey:secret data', /^(?!.*secret).*not a setting/],
  ['pkeyutl -inkey rsa.key -in block', 'give -rawin'],
  ['pkeyutl -inkey rsa.key -in data -pkeyopt digest:sha256', 'not a sha256 digest'],
  [
    'pkeyutl -inkey ec.key -in data.hash -pkeyopt rsa_padding_mode:pss',
    '"rsa_padding_mode" is not supported',
  ],
  ['pkeyutl -pubin -inkey rsa.pub -in data', 'needs a private key'],
  ['pkeyutl -encrypt -inkey rsa.key -in block', 'too small'],
  ['pkeyutl -decrypt -inkey rsa.key -in block -pkeyopt rsa_padding_mode:oaep', /^The decryption failed\.$/],
  ['pkeyutl -derive -inkey ec.key -peerkey brainpool.pub', 'cannot agree'],
  ['pkeyutl -kdf HKDF', '-kdf is refused'],
])('%s is refused', async (line, message) => {
  expect(folder.tryOpenssl(line).status).toBe(1);
  expect((await folder.engine(line)).refusal.message).toMatch(message);
});
