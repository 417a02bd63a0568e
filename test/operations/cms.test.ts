import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, statSync, truncateSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkSigners, signerTrust } from '../../core/checks/signed-message';
import { readSignedData } from '../../core/containers/cms';
import { canonicalText } from '../../core/containers/messages/text';
import { signedDataIn } from '../../core/containers/pkcs7';
import { readElement } from '../../core/der/cursor';
import { ownerOf } from '../../core/inspect/objects/certificate';
import { disk } from '../../core/node/disk';
import { readCertificate } from '../../core/x509/certificate';
import { draftOf, sessionIn } from '../support/tasks';
import { BINARY, by, messageFolder, ours, SHARED_KEY, TEXT } from '../support/messages';

const folder = messageFolder();
const TRUST = '-CAfile root.crt -no-CApath';
const CRLF_TEXT = TEXT.replace(/\r?\n/g, '\r\n');
const MEGABYTE = 1024 * 1024;
const withoutBoundary = bytes => bytes.toString('latin1').replace(/----[\dA-F]{32}/g, '');

test.each([
  `cms -sign ${by('rsa')} -cades -to a@example.com -from b@example.com -subject Zoë -text`,
  `cms -sign ${by('rsa')} ${by('rsa2')} -md sha384 -keyid -nodetach -crlfeol -certfile sub.crt`,
  `cms -sign ${by('rsa')} -noattr -nodetach -stream -outform PEM`,
  `cms -inkey rsa.key -signer rsa.crt -sign -asciicrlf -nosmimecap -outform DER`,
  `smime -sign ${by('rsa')} -certfile root.crt -crlfeol`,
  `smime -sign ${by('rsa')} -nodetach -outform PEM`,
  'cms -digest_create -binary',
])('%s gives the same bytes as openssl', async line => {
  const theirs = folder.tryOpenssl(`${line} -in a.txt`).bytes;
  const form = /-outform (\w+)/.exec(line)?.[1] ?? 'SMIME';
  const printed = folder.openssl(`cms -cmsout -print -inform ${form}`, { input: theirs });
  const time = new Date(/UTCTIME:(.*)/.exec(printed)?.[1] ?? 0);
  expect(withoutBoundary((await ours(folder, `${line} -in a.txt`, { now: () => time })).bytes)).toBe(
    withoutBoundary(theirs),
  );
});

test.each([
  `-sign ${by('ec')} -cades`,
  `-sign ${by('rsa')} -nodetach -stream`,
  `-encrypt -aes-128-gcm -stream ${SHARED_KEY} -secretkeyid 01 rsa.crt ec.crt`,
  '-encrypt -aes128 -pwri_password a',
])('what cms %s makes is printed and converted as by openssl', async making => {
  folder.openssl(`cms -in a.txt -out made ${making}`);
  for (const line of [
    'cms -cmsout -print',
    'cms -cmsout -outform DER',
    'cms -cmsout -subject a',
    ...(making.startsWith('-sign') ? ['smime -pk7out'] : []),
  ])
    expect((await ours(folder, `${line} -in made`)).bytes.toString('latin1'), line).toBe(
      folder.tryOpenssl(`${line} -in made`).bytes.toString('latin1'),
    );
});

test('text gets the line ends that openssl gives it, however it is cut into pieces', async () => {
  const word = fc.constantFrom('\n', '\r', '\r\n', ' ', 'a', 'b'.repeat(1021), 'c'.repeat(1022));
  const samples = fc.sample(
    fc.tuple(
      fc.array(word, { minLength: 20, maxLength: 60 }),
      fc.boolean(),
      fc.integer({ min: 1, max: 1500 }),
    ),
    { seed: 1, numRuns: 12 },
  );
  for (const [words, isTrimmed, size] of samples) {
    const input = Buffer.from(words.join(''));
    const made = folder.tryOpenssl(`cms -data_create ${isTrimmed ? '-asciicrlf' : ''}`, { input }).bytes;
    const pieces = Array.from({ length: Math.ceil(input.length / size) }, (_, place) =>
      input.subarray(place * size, (place + 1) * size),
    );
    const converted = [];
    for await (const piece of canonicalText(pieces, isTrimmed)) converted.push(piece);
    expect(Buffer.concat(converted).toString()).toBe(folder.openssl('cms -data_out', { input: made }));
  }
});

test.each([
  ['cms', '', ''],
  ['cms', '-nodetach -stream', ''],
  ['cms', '-outform DER', '-inform DER -content a.txt'],
  ['smime', '', ''],
])('%s -resign adds a signer to a message made with "%s"', async (command, how, reading) => {
  folder.openssl(`${command} -sign -in a.txt ${by('rsa')} ${how} -out once`);
  const form = how.includes('DER') ? how : '';
  expect(await ours(folder, `${command} -resign -in once ${by('ec')} ${form} -out twice`)).toMatchObject({
    status: 0,
    stderr: '',
  });
  const verify = name => `${command} -verify -in twice ${TRUST} ${reading} -signer ${name}`;
  expect(folder.openssl(verify('theirs.pem'))).toBe(CRLF_TEXT);
  await ours(folder, verify('ours.pem'));
  expect(folder.text('ours.pem')).toBe(folder.text('theirs.pem'));
  expect(folder.text('ours.pem')).toBe(folder.text('ec.crt') + folder.text('rsa.crt'));
});

test('nobody is made to sign content that was changed', async () => {
  folder.write({ once: folder.openssl(`cms -sign -in a.txt ${by('rsa')}`).replace('First', 'Worst') });
  expect(await ours(folder, `cms -resign -in once ${by('ec')}`)).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('no signature was added'),
  });
});

test('pasted lines are previewed, and then signed for real', async () => {
  const session = await sessionIn(folder, 'runOpenSsl');
  const verify = `cms -verify -binary -inform DER -in pasted.p7s -content pasted.p7m ${TRUST} -out /dev/null`;
  const lines = [
    'cms -encrypt -binary -aes-256-gcm -in a.bin -outform DER -out pasted.p7m rsa.crt ec.crt',
    `cms -sign -binary -in pasted.p7m ${by('ec')} -outform DER -out pasted.p7s`,
    verify,
    'cms -decrypt -inform DER -in pasted.p7m -inkey ec.key -out pasted.bin',
  ];
  const draft = await draftOf(session, { command: lines.map(line => `openssl ${line}`).join(' && ') });
  expect([draft.refusal, existsSync(folder.at('pasted.p7s'))]).toEqual([undefined, false]);
  await session.commit(draft);
  expect(folder.tryOpenssl(verify).status).toBe(0);
  expect(folder.bytes('pasted.bin')).toEqual(BINARY);
});

test('a digest can stand for the content', async () => {
  await ours(
    folder,
    `cms -sign -digest ${createHash('sha256').update(BINARY).digest('hex')} ${by('ec')} -outform PEM -out sig`,
  );
  expect(folder.tryOpenssl(`cms -verify -inform PEM -in sig -binary -content a.bin ${TRUST}`).bytes).toEqual(
    BINARY,
  );
});

test('who signed, whether it is intact and whether it is trusted are told apart', async () => {
  const { bytes } = folder.tryOpenssl(`cms -sign -binary -in a.bin ${by('server')} -outform DER`);
  const data = readSignedData(signedDataIn(readElement(bytes)));
  const [[intact], [changed], [unknown]] = await Promise.all([
    checkSigners(data, { content: () => [BINARY.subarray(0, 9), BINARY.subarray(9)] }),
    checkSigners(data, { content: () => [BINARY.subarray(1)] }),
    checkSigners(data, { onlyGiven: true }),
  ]);
  expect(
    [intact, changed, unknown].map(({ certificate, integrity }) => [
      certificate && ownerOf(certificate),
      integrity,
    ]),
  ).toEqual([
    ['server', 'valid'],
    ['server', 'content-changed'],
    [undefined, 'no-certificate'],
  ]);
  const root = readCertificate(folder.tryOpenssl('x509 -in root.crt -outform DER').bytes);
  const sources = { withSubject: async () => [{ certificate: root, trusted: true }], crlsBy: async () => [] };
  const faults = async purpose =>
    (await signerTrust(intact.certificate, data, sources, { time: new Date(), purpose })).faults.map(
      ({ kind }) => kind,
    );
  expect([await faults(undefined), await faults('sslserver')]).toEqual([['purpose'], []]);
});

test.each([
  [`-sign -nodetach -nosmimecap ${by('ec')}`, `-verify ${TRUST}`],
  ['-encrypt -aes-128-gcm ec.crt rsa.crt', '-decrypt -inkey ec.key'],
  [
    '-encrypt -aes-128-gcm -recip rsa.crt -keyopt rsa_padding_mode:oaep -keyopt rsa_oaep_md:sha256',
    '-decrypt -inkey rsa.key',
  ],
])('a changed byte in cms %s gives no crash and no other content', async (making, reading) => {
  const { bytes } = folder.tryOpenssl(`cms -in a.txt -outform DER ${making}`);
  const step = process.env.PKI_MUTANTS ? 1 : 23;
  for (let place = 0; place < bytes.length; place += step) {
    const changed = Buffer.from(bytes).fill(bytes[place] ^ (1 << (place % 8)), place, place + 1);
    const result = await ours(folder, `cms ${reading}`, { input: async () => changed });
    expect(result.bytes.toString(), `byte ${place}`).toBe(result.status === 0 ? CRLF_TEXT : '');
  }
});

test('mail with a part that the signature does not cover is refused', async () => {
  const mail = folder.openssl(`cms -sign -in a.txt ${by('ec')}`);
  const third = mail.replace(/^(-+\w+)--$/m, '$1\n\nPay me.\n$1--');
  const wrapped = `Content-Type: multipart/mixed; boundary=b\n\n--b\n\nPay me.\n--b\n${mail}--b--\n`;
  for (const text of [third, wrapped]) {
    folder.write({ mail: text });
    const line = `cms -verify ${TRUST} -in mail`;
    expect([(await ours(folder, line)).status, folder.tryOpenssl(line).status]).toEqual([2, 2]);
  }
});

test.each(['', '-nodetach'])('mail with CR line ends is refused for that reason: %s', async more => {
  folder.write({
    mail: folder.openssl(`cms -sign -in a.txt ${by('ec')} ${more}`.trim()).replace(/\r?\n/g, '\r'),
  });
  const line = `cms -verify ${TRUST} -in mail`;
  expect(folder.tryOpenssl(line).status).toBe(2);
  await expect(folder.pki(line)).rejects.toThrow('lines end in a bare CR');
});

test('every failure to decrypt reads the same', async () => {
  folder.openssl('cms -encrypt -in a.txt -aes128 -pwri_password right -out sealed rsa.crt ec.crt');
  for (const opening of [
    '-inkey rsa2.key',
    '-inkey rsa2.key -recip rsa2.crt',
    '-inkey server.key',
    '-inkey ed25519.key',
    '-pwri_password wrong',
    SHARED_KEY,
    '-inkey rsa.key -text',
  ])
    expect(await ours(folder, `cms -decrypt -in sealed ${opening}`), opening).toEqual({
      status: 4,
      bytes: Buffer.alloc(0),
      stderr: 'Error decrypting CMS structure\n',
    });
});

test.each(['-rc2-40-cbc', '-rc2-cbc', '-des'])('old mail under %s opens', async cipher => {
  folder.openssl(`smime -encrypt -provider default -provider legacy ${cipher} -in a.txt -out old rsa.crt`);
  expect((await ours(folder, 'smime -decrypt -in old -inkey rsa.key')).bytes.toString()).toBe(CRLF_TEXT);
});

test('decrypted content goes into its own file, which is private, and into no other', async () => {
  folder.openssl('cms -encrypt -binary -in a.bin -out sealed ec.crt');
  const written = [];
  const noting =
    name =>
    (path, ...rest) =>
      written.push(path) && disk[name](path, ...rest);
  const files = {
    ...disk,
    create: noting('create'),
    overwrite: noting('overwrite'),
    duplicate: noting('duplicate'),
  };
  folder.write({ longer: 'x'.repeat(9000) });
  for (const name of ['plain', 'longer']) {
    await ours(folder, `cms -decrypt -in sealed -inkey ec.key -out ${name}`, { files });
    expect(folder.bytes(name)).toEqual(BINARY);
    expect(statSync(folder.at(name)).mode & 0o077).toBe(0);
  }
  expect(written).toEqual([folder.at('plain'), folder.at('longer')]);
});

test('long content is written out by a second reading, which stops where it has changed', async () => {
  folder.write({ long: Buffer.alloc(17 * MEGABYTE, 'abc') });
  await ours(folder, `cms -sign -binary -in long ${by('ec')} -noattr -outform DER -out long.p7s`);
  const line = `cms -verify -binary -inform DER -in long.p7s -content long ${TRUST}`;
  expect(folder.tryOpenssl(`${line} -out /dev/null`).status).toBe(0);
  let size = 0;
  const emit = async pieces => {
    for await (const piece of pieces) size += piece.length;
  };
  expect((await ours(folder, `${line} -out copy`, { emit })).status).toBe(0);
  expect(folder.bytes('copy').equals(folder.bytes('long'))).toBe(true);
  expect((await ours(folder, `${line} -out long`, { emit })).stderr).toContain(
    'is the content that is being checked',
  );
  const plan = await folder.plan(line, { ...folder.host(), emit });
  appendFileSync(folder.at('long'), 'more');
  await expect(plan.commit()).rejects.toThrow('changed after it was checked');
  expect(size).toBe(17 * MEGABYTE);
});

test.each([
  [`cms -sign -binary -nodetach -in huge ${by('ec')}`, 3, 'larger than 256 MB'],
  ['cms -encrypt -binary -in huge ec.crt', 3, 'larger than 256 MB'],
  [`cms -sign -in a.bin ${by('ec')}`, 2, 'Add -binary'],
  [
    `cms -sign -binary -in a.bin ${by('ec')} -outform DER -out a.bin`,
    3,
    'the file that the signature is for',
  ],
  ['cms -sign -in a.txt -signer ec.crt -inkey rsa.key', 3, 'does not belong'],
  ['cms -sign -in a.txt -signer missing.crt', 2, 'does not exist'],
  ['cms -sign -in a.txt', 1, 'needs -signer'],
  ['cms -in a.txt', 1, 'Say what is to be done'],
  [`cms -sign -cades -noattr ${by('ec')}`, 1, '-cades excludes -noattr'],
  ['cms -compress', 1, '-compress is refused'],
  ['cms -encrypt -rc2-cbc -in a.txt rsa.crt', 1, '"rc2-cbc"'],
  ['cms -encrypt -in a.txt ed25519.crt', 3, 'Ed25519'],
  ['cms -encrypt -in a.txt -recip ec.crt -keyopt rsa_padding_mode:oaep', 3, 'rsa_padding_mode'],
  ['smime -encrypt -in a.txt ec.crt', 3, 'cms -encrypt'],
  ['smime -sign -keyopt a:b', 1, '"-keyopt" is not an option'],
  ['cms -verify -in a.txt', 2, 'no PEM or DER'],
  ['cms -encrypt -nodetach -in a.txt rsa.crt', 0, '-nodetach does nothing with -encrypt'],
])('%s ends with %i and says why', async (line, status, words) => {
  if (!existsSync(folder.at('huge'))) truncateSync(folder.write({ huge: '' }).at('huge'), 256 * MEGABYTE + 1);
  expect(await ours(folder, line)).toMatchObject({ status, stderr: expect.stringContaining(words) });
});
