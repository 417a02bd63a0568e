import { createPrivateKey, createPublicKey } from 'node:crypto';
import { rmSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { converted, lossesOf } from '../support/converting';
import { hierarchy } from '../support/hierarchy';
import { carryOut, draftOf, PASSPHRASE, sessionIn } from '../support/tasks';

const base = hierarchy();
const [www, issuing, root, key] = ['www.crt', 'issuing.crt', 'root.crt', 'www.key'].map(base.text);
const IN = '--passin pass:secret';
const OUT = '--passout pass:secret';
base.write({ 'cas.pem': root + base.text('impostor.crt') + issuing });
base.openssl(
  'pkcs12 -export -in www.crt -inkey www.key -certfile cas.pem -name Web -passout pass:secret -out www.p12',
);
base.openssl('crl2pkcs7 -in issuing.crl -certfile root.crt -certfile www.crt -out all.p7b');

const blocksIn = text => text.match(/-----BEGIN[^]*?END.*\n/g);

test('PEM has the chain in order before the rest, and the key in a file of its own', async () => {
  const folder = base.copy();
  expect(await lossesOf(folder, `www.p12 ${IN} ${OUT} --to pem --out a.crt --key-out a.key`)).toEqual([
    '1 alias',
  ]);
  expect(folder.text('a.crt')).toBe(www + issuing + root + base.text('impostor.crt'));
  expect(folder.text('a.key')).toContain('ENCRYPTED');
  expect(folder.openssl('pkey -in a.key -passin pass:secret')).toBe(key);
  expect(statSync(folder.at('a.key')).mode & 0o777).toBe(0o600);
});

test.each([
  [`www.p12 ${IN} --to der`, 'x509 -inform DER', www, ['1 private-key', '3 certificate', '1 alias']],
  [`www.p12 ${IN} --to der --only keys --no-passphrase`, 'pkey -inform DER', key, ['1 alias']],
  [`www.p12 ${IN} --to pkcs8 --passout pass:`, 'pkey', key, ['4 certificate', '1 alias']],
  ['www.key --to pem --traditional --no-passphrase', 'ec', base.openssl('ec -in www.key'), []],
  ['www.key --to pem --only public-keys', 'pkey -pubin', base.openssl('pkey -in www.key -pubout'), []],
  ['www.csr www.crt --to pkcs7', 'pkcs7 -print_certs', www, ['1 request']],
  [
    'old.key old.crt --to pkcs7 --der',
    'pkcs7 -inform DER -print_certs',
    base.text('old.crt'),
    ['1 private-key'],
  ],
  ['all.p7b --to der', 'pkcs7 -inform DER', base.text('all.p7b'), []],
  ['all.p7b --to der --only certificates', 'x509 -inform DER', root, ['1 certificate']],
  ['all.p7b --to pem', 'crl', base.text('issuing.crl'), []],
  ['www.csr --to der', 'req -inform DER', base.text('www.csr'), []],
  [`www.key ${OUT} --to pkcs12`, 'pkcs12 -passin pass:secret -noenc', key, []],
  [`all.p7b www.key ${OUT} --to pkcs12`, 'pkcs12 -passin pass:secret -clcerts -nokeys', www, ['1 crl']],
])('%s is read by "openssl %s"', async (line, reader, expected, lost) => {
  const folder = base.copy();
  expect(await lossesOf(folder, `${line} --out out`)).toEqual(lost);
  expect(blocksIn(folder.openssl(`${reader} -in out`))).toContain(expected);
});

test('a JWK has the key and its chain, and comes back with what it loses', async () => {
  const folder = base.copy();
  expect(
    await lossesOf(folder, 'www.key issuing.crt www.crt --to jwk --no-passphrase --name k1 --out a.jwk'),
  ).toEqual([]);
  const jwk = JSON.parse(folder.text('a.jwk'));
  expect(createPrivateKey({ key: jwk, format: 'jwk' }).export({ type: 'pkcs8', format: 'pem' })).toBe(key);
  expect(jwk.x5c).toEqual([www, issuing].map(pem => pem.replace(/-.*-|\n/g, '')));
  folder.write({ 'b.jwk': JSON.stringify({ ...jwk, use: 'sig', key_ops: ['sign'] }) });
  expect(await lossesOf(folder, 'b.jwk --to pem --no-passphrase --out b.pem')).toEqual([
    '1 alias',
    '1 restrictions',
  ]);
  expect(folder.text('b.pem')).toBe(www + issuing + key);
  await lossesOf(folder, 'b.jwk --to jwk --only public-keys --out jwks.json');
  const { d, ...rest } = jwk;
  expect(folder.text('jwks.json')).not.toContain(d);
  expect(JSON.parse(folder.text('jwks.json'))).toEqual({ keys: [{ ...rest, use: 'sig' }] });
  expect(createPublicKey({ key: rest, format: 'jwk' }).equals(createPublicKey(www))).toBe(true);
});

test("a JWK whose x5c is another key's makes no pair for a server", async () => {
  const x5c = [root.replace(/-.*-|\n/g, '')];
  const folder = base
    .copy()
    .write({ 'a.jwk': JSON.stringify({ ...createPrivateKey(key).export({ format: 'jwk' }), x5c }) });
  expect(await converted(folder, 'a.jwk --for nginx --no-passphrase --out a.pem')).toContain(
    'belongs to none',
  );
});

test('of a key with two certificates the later is taken, and the second key of a store can be chosen', async () => {
  const folder = base.copy();
  folder.openssl('x509 -req -in www.csr -CA issuing.crt -CAkey issuing.key -days 200 -out later.crt');
  await lossesOf(folder, 'www.crt later.crt www.key --for haproxy --no-passphrase --out a.pem');
  expect(folder.text('a.pem')).toBe(folder.text('later.crt') + key);
  await lossesOf(folder, `www.p12 old.key old.crt ${IN} ${OUT} --to jks --out two.jks`);
  expect(await converted(folder, `two.jks ${IN} ${OUT} --for windows --out a.pfx`)).toContain('--entry');
  await lossesOf(folder, `two.jks ${IN} --entry OLD.example.com --for haproxy --no-passphrase --out b.pem`);
  expect(folder.text('b.pem')).toBe(
    base.text('old.crt') + issuing + folder.openssl('pkey -in old.key -passin pass:secret'),
  );
});

test('a keystore of certificates alone needs no passphrase, and says that it was not checked', async () => {
  const folder = base.copy();
  await lossesOf(folder, `root.crt issuing.crt --to jks ${OUT} --out a.jks`);
  const { warnings, lost } = await converted(folder, 'a.jks --to pem --out a.pem');
  expect(folder.text('a.pem')).toBe(root + issuing);
  expect(warnings).toEqual([expect.stringContaining('integrity was not checked')]);
  expect(lost.map(({ code }) => code)).toEqual(['alias', 'trust', 'date']);
});

test("Windows' attributes are kept in PKCS#12, and any other format says that it loses them", async () => {
  const folder = base.copy();
  folder.openssl(
    `pkcs12 -export -in www.crt -inkey www.key -CSP Vault -LMK -keysig -passout pass:secret -out a.pfx`,
  );
  const attributes = name =>
    folder
      .openssl(`pkcs12 -in ${name} -passin pass:secret -noenc -nocerts`)
      .match(/^ *(Microsoft|X509v3).*/gm);
  expect(await lossesOf(folder, `a.pfx ${IN} ${OUT} --for legacy --out b.pfx`)).toEqual([]);
  expect(attributes('b.pfx')).toEqual(attributes('a.pfx'));
  expect(attributes('b.pfx')).toHaveLength(3);
  for (const target of ['--to pem', '--for java'])
    expect(await lossesOf(folder, `a.pfx ${IN} ${OUT} ${target} --force --out c`)).toEqual(['2 attributes']);
});

test('a key that two files hold is written once, and keys that share a name get a kid each', async () => {
  const folder = base.copy();
  await lossesOf(folder, `www.key www.p12 ${IN} --for haproxy --no-passphrase --out a.pem`);
  expect(folder.text('a.pem')).toBe(www + issuing + key);
  await lossesOf(folder, 'www.key --to openssh --only public-keys --name me --out www.pub');
  await lossesOf(folder, 'root.crt --to openssh --name me --out root.pub');
  await lossesOf(folder, 'www.key --to openssh --name me --no-passphrase --out id');
  const { warnings } = await converted(
    folder,
    'id www.pub root.pub --to jwk --no-passphrase --out jwks.json',
  );
  expect(JSON.parse(folder.text('jwks.json')).keys.map(({ kid }) => kid)).toEqual(['me', 'me-2']);
  expect(warnings).toEqual([expect.stringContaining('holds private parts')]);
});

test("a truststore has a keystore's CA once, and --name names a certificate that has no key", async () => {
  const folder = base.copy();
  const read = name => folder.openssl(`pkcs12 -in ${name} -passin pass:secret -nokeys`);
  await lossesOf(folder, `www.p12 old.key old.crt ${IN} ${OUT} --to jks --out two.jks`);
  await lossesOf(folder, `two.jks ${OUT} --to truststore --out a.p12`);
  expect(blocksIn(read('a.p12')).filter(block => block === root)).toHaveLength(1);
  await lossesOf(folder, `root.crt ${OUT} --to pkcs12 --name Mine --out b.p12`);
  expect(read('b.p12')).toContain('friendlyName: Mine');
});

test('a certificate that is commented out or rejected gets into no truststore', async () => {
  const folder = base.copy();
  const rejected = folder.openssl('x509 -in impostor.crt -addreject serverAuth');
  folder.write({ 'mixed.pem': issuing.replace(/^(?=.)/gm, '# ') + rejected + root });
  const { warnings } = await converted(folder, 'mixed.pem --to truststore --out a.p12');
  expect(warnings).toEqual([expect.stringContaining('commented out'), expect.stringContaining('rejected')]);
  expect(blocksIn(folder.openssl('pkcs12 -in a.p12 -passin pass: -nokeys -nomacver'))).toEqual([root]);
});

test.each([
  ...['pem', 'der', 'pkcs8', 'pkcs12', 'openssh'].map(to => [
    `www.key --to ${to}`,
    'A passphrase was asked for',
  ]),
  ['www.key www.crt --to jks', 'A passphrase was asked for'],
  ['www.key --to jwk', 'JWK cannot encrypt a private key'],
  [`www.key www.crt --for kubernetes ${OUT}`, '--no-passphrase in place of --passout'],
  ['www.key --to pem --passout file:empty', 'The new passphrase is empty'],
  ['www.key www.crt --to jks --passout pass:short', 'under 6 characters'],
  [`www.key --to jks ${OUT}`, "The key's certificate is needed"],
  [`www.key old.crt --for java ${OUT}`, 'belongs to none of these certificates'],
  ['www.csr --to jwk', 'here there is 1 certificate request'],
  ['www.p12 --passin pass:wrong --to pkcs7', 'The passphrase is wrong'],
  [`cut.p12 ${IN} --to pkcs7`, /cut short|damaged|ends/],
  ['cut.pem --to pem', 'cannot be read'],
  ['make.cnf --to pem', 'holds no key, certificate'],
  ['www.crt --to pkcs21', 'Did you mean "pkcs12"'],
  [`www.p12 ${IN} --entry wed --to pkcs7`, 'an alias such as "Web"'],
  ['www.key www.crt --for kubernetes --no-passphrase --name My_Site', 'as in "my-site"'],
  ['www.crt --to der --out old.key', 'holds a private key or a store'],
  ['cas.pem --to der --force --out cas.pem', 'is being converted'],
])('%s is refused, and writes nothing', async (line, reason) => {
  const folder = base.copy().write({
    empty: '\n',
    'cut.pem': www + root.slice(0, 300),
    'cut.p12': base.bytes('www.p12').subarray(0, 900),
  });
  const before = folder.contents();
  expect(await converted(folder, `--out out ${line}`)).toMatch(reason);
  expect(folder.contents()).toEqual(before);
});

test('pkiw reads standard input, says what is lost, and asks a script nothing', () => {
  const folder = base.copy();
  const { stdout, stderr } = folder.pkiw('convert - --to pkcs7 --out -', { input: www + key });
  expect(stdout).toBe(folder.openssl('crl2pkcs7 -nocrl -certfile www.crt'));
  expect(stderr).toContain('warning: Left out: 1 private key. PKCS#7 holds only certificates and CRLs.');
  expect(folder.pkiw('convert www.key --to pem --out a', { input: 'typed\ntyped\n' })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--no-passphrase'),
  });
  expect(JSON.parse(folder.pkiw('convert www.crt --to der --out a --json').stdout)).toEqual({
    files: [{ path: 'a', encrypted: false, objects: [{ kind: 'certificate', title: 'www.example.com' }] }],
    lost: [],
    warnings: [],
  });
});

test.each(['www.crt', 'www.key', 'all.p7b', 'www.p12'])(
  'the form finds the rest of what nginx needs from %s',
  async subject => {
    const folder = base.copy();
    const values = {
      target: 'nginx',
      output: 'a.crt',
      keyOutput: 'a.key',
      [`passphrase:${folder.at('www.p12')}`]: 'secret',
    };
    const { confirmations, answer } = await carryOut(folder, 'convert', values, { subject });
    expect([folder.text('a.crt'), folder.text('a.key')]).toEqual([www + issuing, key]);
    expect(confirmations).toEqual([expect.stringContaining('unencrypted')]);
    expect(answer.text).toContain('ssl_certificate a.crt;\nssl_certificate_key a.key;');
  },
);

test("every choice of the form plans a file, and no key goes unencrypted without the user's word", async () => {
  const folder = base.copy();
  await lossesOf(folder, `www.key www.crt --to jks --passout 'pass:${PASSPHRASE}' --out a.jks`);
  await lossesOf(folder, 'www.key --to openssh --no-passphrase --out id_ecdsa');
  const secret = Buffer.from(createPrivateKey(key).export({ format: 'jwk' }).d, 'base64url');
  for (const subject of ['a.jks', 'id_ecdsa']) {
    const session = await sessionIn(folder, 'convert', { subject });
    for (const { value: format } of (await session.draft({})).fields.find(({ id }) => id === 'format')
      .choices) {
      const { plan, refusal } = await draftOf(session, {
        format,
        ...(subject === 'a.jks' && { encrypt: '' }),
      });
      expect(refusal?.message ?? plan.staged.changes.length, `${subject} to ${format}`).toBe(1);
      const bytes = Buffer.concat(plan.staged.changes[0].after);
      const text = bytes.toString('latin1');
      const isBare = bytes.includes(secret) || /BEGIN (EC |OPENSSH )?PRIVATE|"d":/.test(text);
      const isAsked = subject !== 'a.jks' || format.startsWith('JWK');
      expect(plan.confirmations.length > 0, `${subject} to ${format}`).toBe(isBare && isAsked);
    }
  }
});

test("a key's own file is taken before its copy in a keystore, which serves when it is alone", async () => {
  const folder = base.copy();
  await lossesOf(folder, `www.key www.crt --to jks --passout 'pass:${PASSPHRASE}' --out a.jks`);
  const session = await sessionIn(folder, 'convert', { subject: 'www.crt' });
  expect((await session.draft({ target: 'haproxy' })).plan).toBeDefined();
  rmSync(folder.at('www.key'));
  await carryOut(folder, 'convert', { target: 'haproxy' }, { subject: 'www.crt' });
  expect(folder.text('www-haproxy.pem')).toBe(www + issuing + key);
});

test("a server's certificate gives a truststore its root, and a CA's gives only itself", async () => {
  const folder = base.copy();
  for (const [subject, expected] of [
    ['www.crt', root],
    ['issuing.crt', issuing],
  ]) {
    const { intent } = await carryOut(folder, 'convert', { target: 'java-truststore' }, { subject });
    expect(blocksIn(folder.openssl(`pkcs12 -in ${intent.opens} -passin pass: -nokeys -nomacver`))).toEqual([
      expected,
    ]);
  }
});

test.each([
  ['www.key www.crt --for java', 600_000],
  ['www.key www.crt --for windows', 200_000],
  ['www.key www.crt --for legacy', 2048],
  ['root.crt --for java-truststore', 10_000],
])('%s has %d rounds in every part', async (line, rounds) => {
  const folder = base.copy();
  await converted(folder, `${line} ${OUT} --out out.p12`);
  const { status, stderr } = folder.tryOpenssl('pkcs12 -info -noout -passin pass:secret -in out.p12');
  expect([status, ...new Set(stderr.match(/(?<=Iteration )\d+/g))]).toEqual([0, String(rounds)]);
});
