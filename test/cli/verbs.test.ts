import { rmSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { DONE_BY, VERBS } from '../../cli/verbs/table';
import { COMMON_FLAGS } from '../../cli/verbs/usage';
import { TASKS } from '../../core/tasks';
import { Folder } from '../support/folder';
import { tryVerb, verb } from '../support/verbs';

const base = new Folder();
const env = { PW: 'open sesame', OTHER: 'another one' };
const VERIFY = 'verify -CAfile root/ca.crt -untrusted issuing/ca.crt';
const serialOf = (folder, name) => folder.openssl(`x509 -noout -serial -in ${name}`).trim().split('=')[1];

beforeAll(async () => {
  await verb(base, "new-ca root --name 'Test Root' --no-passphrase");
  await verb(
    base,
    'new-ca issuing --name Issuing --parent root --url http://pki.test --permit a.test --permit b.test --no-passphrase',
  );
  await verb(base, 'issue a.test www.a.test --ca issuing --days 30 --out a');
  await verb(base, 'issue b.test --ca issuing --profile client --out b');
  const request = 'req -new -newkey ed25519 -noenc -subj /CN=c.a.test -addext subjectAltName=DNS:c.a.test';
  base.openssl(`${request} -keyout c.key -out c.csr`);
  base.openssl('pkey -in a.key -aes256 -passout env:PW -out locked.key', { env });
});

test('every task has a verb, and "npm run docs" gives a new one its own', () => {
  const listed = [...base.pkiw('help').stdout.matchAll(/^ {2}(\S+)/gm)].map(([, name]) => name);
  const names = Object.keys(TASKS).map(id => [id, DONE_BY[id] ?? VERBS.find(one => one.id === id)?.name]);
  expect(names.filter(([, name]) => !listed.includes(name))).toEqual([]);
  expect(listed).toEqual([...new Set(listed)]);
  for (const { name, flags, operands } of VERBS) {
    // A form has either of these two, never both.
    const own = flags.filter(({ id }) => id !== 'stem' || !flags.some(other => other.id === 'output'));
    const all = [...own.map(flag => flag.name), ...Object.keys(COMMON_FLAGS)];
    expect(all, name).toEqual([...new Set(all)]);
    expect(
      flags.map(({ id }) => id),
      name,
    ).toEqual(expect.arrayContaining([...operands]));
  }
});

test('new-ca and issue make what openssl accepts', () => {
  expect(base.openssl(`${VERIFY} -purpose sslserver -verify_hostname www.a.test a.crt`)).toBe('a.crt: OK\n');
  expect(base.openssl(`${VERIFY} -purpose sslclient b.crt`)).toBe('b.crt: OK\n');
  expect(base.text('a-chain.pem')).toBe(base.text('a.crt') + base.text('issuing/ca.crt'));
  expect(base.openssl('x509 -noout -text -in issuing/ca.crt')).toMatch(
    /Permitted:\s+DNS:a.test\s+DNS:b.test/,
  );
  expect(base.openssl('x509 -noout -text -in a.crt')).toContain('URI:http://pki.test/issuing.crl');
  expect([29, 31].map(days => base.tryOpenssl(`x509 -checkend ${days * 86400} -in a.crt`).status)).toEqual([
    0, 1,
  ]);
  expect(base.text('a.key')).toContain('BEGIN PRIVATE KEY');
});

test('a second new-ca is a root too, and a CA far from here still gives its chain', async () => {
  const [folder, far] = [base.copy(), new Folder()];
  await verb(folder, 'new-ca second --name Second --no-passphrase');
  expect(folder.openssl('verify -CAfile second/ca.crt second/ca.crt')).toContain('OK');
  await verb(far, ['issue', 'far.a.test', '--ca', folder.at('issuing')]);
  expect(far.text('far.a.test-chain.pem')).toBe(far.text('far.a.test.crt') + folder.text('issuing/ca.crt'));
});

test('passphrases come from their sources, and show in no output', () => {
  const folder = new Folder({ 'pw.txt': `${env.OTHER}\n` });
  expect(folder.pkiw('new-ca ca --name Locked --passout env:PW', { env }).status).toBe(0);
  const issued = folder.pkiw('issue d.test --ca ca --passin stdin --passout file:pw.txt --json', {
    input: `${env.PW}\n`,
  });
  expect(issued.stdout + issued.stderr).not.toMatch(/sesame|another one/);
  expect(JSON.parse(issued.stdout)).toMatchObject({
    isWritten: true,
    certificates: [{ title: 'd.test', serial: serialOf(folder, 'd.test.crt') }],
    files: expect.arrayContaining([{ path: 'd.test.key', isNew: true }]),
  });
  expect(folder.pkiw('chain d.test.crt --out pw.txt --force --dry-run').status).toBe(0);
  expect(
    folder.pkiw('export-pkcs12 d.test.crt --passin file:pw.txt --passout pass:x --out pw.txt --force').stderr,
  ).toContain('passphrase that is in use');
  expect(folder.text('d.test.key')).toContain('ENCRYPTED');
  expect(folder.openssl('pkey -pubout -passin env:OTHER -in d.test.key', { env })).toBe(
    folder.openssl('x509 -noout -pubkey -in d.test.crt'),
  );
});

test.each([
  ['issue x.a.test', /several CAs here. Give --ca "issuing" or "root"/],
  ['issue x.a.test --ca .', /holds several CAs/],
  ['issue x.a.test --ca nowhere', /"nowhere" does not exist/],
  ['issue x.a.test --ca issuing/private', /holds no CA/],
  ['issue --ca issuing', /"Names" is missing/],
  ['issue a/b --ca issuing', /Names: "a\/b" is not a host name/],
  ['issue x.a.test --ca issuing --profile sever', /--profile cannot be "sever". Did you mean "server"/],
  ['issue x.a.test --ca issuing --algorithm dsa', /--algorithm cannot be "dsa"/],
  ['issue x.a.test --ca issuing --days 0', /--days: Give a whole number/],
  ['issue x.a.test --ca issuing --days 1 --days 2', /--days is given twice/],
  ['issue x.a.test --ca issuing --days', /--days needs a value/],
  ['issue x.a.test --ca issuing --dais 3', /"--dais" is not an option of pkiw issue. Did you mean "--days"/],
  ['issue x.a.test --ca issuing -days 3', /Did you mean "--days"/],
  ['issue x.a.test --ca issuing --dry-run=no', /takes no value/],
  ['issue x.a.test --ca issuing --key a.key --algorithm P-384', /--algorithm has no effect/],
  ['issue x.a.test --ca issuing --key a.key --passout env:PW', /--passout has no effect/],
  ['renew a.crt --passout env:PW', /--passout has no effect/],
  [
    'renew --expiring --within 1 --ca issuing --crl-days 3',
    /--crl-days has no effect .* It goes with --revoke/,
  ],
  ['renew --expiring --within 1 --ca issuing --days 9O', /--days cannot be "9O"/],
  ['publish-ca --ca issuing --url http://other.test', /--url has no effect/],
  ['issue x.a.test --ca issuing --passphrase sesame', /^A passphrase is never a plain flag/],
  ['issue x.a.test --ca issuing --passout sesame', /take pass:TEXT, env:NAME/],
  ['issue x.a.test --ca issuing --passout pass:x', /Use at least 4 characters/],
  ['issue x.a.test --ca issuing --out a --yes', /holds a private key|never overwritten/],
  [
    'issue outside.test --ca issuing --force',
    /Give --yes to agree to:\n {2}Sign despite this: .*outside.test/,
  ],
  ['issue x.a.test --ca root --profile issuing_ca', /Make "x.a.test" a CA/],
  ['new-ca other', /Give one with --passout, or give --no-passphrase/],
  ['new-ca other --no-passphrase --passout env:PW', /--passout has no effect/],
  ['new-ca other --no-passphrase --kind root --parent root', /--parent has no effect/],
  ['new-ca root --no-passphrase --yes', /already holds a CA's database/],
  ['new-ca other sesame', /^There is a word too many/],
  ['revoke', /Name the file/],
  ['revoke a.key', /"a.key": This file holds no certificate/],
  ['revoke a.crt --reason stolen', /--reason cannot be "stolen"/],
  ['revoke a.crt --ca root', /was not signed by "Test Root"/],
  ['revoke issuing/ca.crt', /Revoke "Issuing", which is a CA/],
  ['renew a.crt --crl-days 3', /--crl-days has no effect .* It goes with --revoke/],
  ['chain a.crt --out b.crt', /Give --force to agree to:\n {2}Overwrite "b.crt"/],
  ['match a.crt locked.key', /"locked.key" is encrypted. Give its passphrase with --passin/],
  ['match a.crt locked.key --passin env:OTHER', /The passphrase of "locked.key" is wrong/],
])('%s is refused, and nothing is written', async (line, expected) => {
  const before = base.contents();
  const { status, said } = await tryVerb(base, line, { env });
  expect(said).toMatch(expected);
  expect(said).not.toContain('sesame');
  expect([status, base.contents()]).toEqual([1, before]);
});

test('--dry-run shows the plan and writes nothing, and fails where the real run would', async () => {
  const before = base.contents();
  expect(await verb(base, 'issue x.a.test --ca issuing --dry-run')).toMatch(
    /to be written: x.a.test[^]*Would write:[^]*issuing\/index.txt \(changed\)[^]*openssl ca -config/,
  );
  const plan = JSON.parse(await verb(base, 'new-ca third --dry-run --json'));
  expect(plan).toMatchObject({ isWritten: false, options: { kind: 'root', days: '3650', encrypt: true } });
  expect(plan.certificates.map(Object.keys).flat()).not.toContain('serial');
  const blocked = await tryVerb(base, 'issue outside.test --ca issuing --dry-run --json');
  expect([blocked.status, JSON.parse(blocked.stdout).confirmations.length]).toEqual([1, 1]);
  expect(base.contents()).toEqual(before);
});

test('--yes and --force agree', async () => {
  const folder = base.copy();
  await verb(folder, 'issue outside.test --ca issuing --yes');
  expect(folder.tryOpenssl(`${VERIFY} outside.test.crt`).stderr).toContain('permitted subtree violation');
  await verb(folder, 'chain a.crt --root --out b.crt --force');
  expect(folder.text('b.crt')).toBe(folder.text('a-chain.pem') + folder.text('root/ca.crt'));
});

test('renew and revoke find the CA, and list says what its database has', async () => {
  const folder = base.copy();
  await verb(folder, 'renew a.crt --days 60 --revoke --out new.crt');
  await verb(folder, 'revoke b.crt --reason keycompromise');
  const judged = name => folder.tryOpenssl(`${VERIFY} -crl_check -CRLfile issuing/ca.crl ${name}`);
  expect(['a.crt', 'b.crt'].map(name => judged(name).stderr)).toEqual(
    Array(2).fill(expect.stringContaining('revoked')),
  );
  expect(judged('new.crt').status).toBe(0);
  const end = new Date(folder.openssl('x509 -noout -enddate -in new.crt').split('=')[1]).toISOString();
  expect(JSON.parse(folder.pkiw('list --ca issuing --json').stdout).certificates).toMatchObject([
    { title: 'a.test', state: 'revoked', reason: 'superseded', serial: serialOf(folder, 'a.crt') },
    { title: 'b.test', state: 'revoked', reason: 'keyCompromise' },
    { title: 'a.test', state: 'valid', notAfter: end },
  ]);
  folder.write({ 'issuing/index.txt': `${folder.text('issuing/index.txt')}V\tx\n` });
  expect(folder.pkiw('list --ca issuing --state expiring --days 90')).toMatchObject({
    status: 1,
    stdout: `expiring  ${end.slice(0, 10)}  ${serialOf(folder, 'new.crt')}  a.test\n`,
    stderr: expect.stringContaining('1 damaged row'),
  });
  expect(await tryVerb(folder, 'check-ca --ca issuing')).toMatchObject({ status: 1 });
});

test('revoke takes serials, and renew several files', async () => {
  const folder = base.copy();
  await verb(folder, 'renew a.crt b.crt --folder renewed');
  expect(folder.openssl(`${VERIFY} renewed/a.test.crt renewed/b.test.crt`).match(/OK/g)).toHaveLength(2);
  expect((await tryVerb(folder, 'revoke --serial 0BAD --ca issuing')).status).toBe(1);
  await verb(folder, `revoke --serial ${serialOf(folder, 'a.crt')} --ca issuing`);
  await verb(folder, `revoke ${serialOf(folder, 'b.crt').toLowerCase()} --ca issuing`);
  for (const name of ['a.crt', 'b.crt'])
    expect(folder.tryOpenssl(`${VERIFY} -crl_check -CRLfile issuing/ca.crl ${name}`).stderr).toContain(
      'revoked',
    );
});

test('an offline root signs a request, and its CA goes on to publish', async () => {
  const [folder, offline] = [new Folder(), base.copy()];
  await verb(folder, 'new-ca sub --name Sub --kind request --url http://pki.test --no-passphrase');
  await verb(offline, `sign ${folder.at('sub/ca.csr')} --ca root --profile issuing_ca --out reply.crt --yes`);
  await verb(folder, `import-reply ${offline.at('reply.crt')} --ca sub`);
  await verb(folder, 'issue s.test');
  await verb(folder, 'publish-ca --folder site');
  expect(
    folder.openssl(`verify -CAfile ${offline.at('root/ca.crt')} -untrusted s.test-chain.pem s.test.crt`),
  ).toContain('OK');
  expect(folder.openssl('crl -noout -issuer -in site/sub.crl')).toContain('Sub');
});

test('match answers with its status, and tries each --passin on a file', async () => {
  expect(await tryVerb(base, 'match a.crt b.key')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^They do not match/),
  });
  const line = 'match a.crt locked.key --passin env:OTHER --passin env:PW --json';
  expect(JSON.parse(await verb(base, line, { env })).status.level).toBe('good');
});

test('sign takes several requests, and a certificate and key with no database', async () => {
  const folder = base.copy();
  await verb(folder, 'new-request d.a.test --organization Example --out d');
  await verb(folder, 'sign c.csr d.csr --ca issuing');
  await verb(
    folder,
    'sign d.csr --ca-certificate issuing/ca.crt --ca-key issuing/private/ca.key --profile server --keep --out e.crt',
  );
  expect(folder.openssl(`${VERIFY} c.crt d.crt e.crt`)).toBe('c.crt: OK\nd.crt: OK\ne.crt: OK\n');
  expect(folder.text('issuing/index.txt').match(/\n/g)).toHaveLength(4);
});

test("a config's prompts are flags too", async () => {
  const folder = new Folder({ 'my.cnf': '[req]\ndistinguished_name = dn\n[dn]\ncommonName = Host\n' });
  await verb(folder, 'new-request --config my.cnf --field:commonName www --out www');
  expect(folder.openssl('req -noout -subject -in www.csr')).toBe('subject=CN = www\n');
});

test('the other verbs make what openssl reads', async () => {
  const folder = base.copy().write({ 'n.genconf': 'asn1 = INTEGER:5\n' });
  const run = line => verb(folder, line, { env });
  await run('new-key k.key --algorithm p-384 --no-passphrase');
  expect(folder.openssl('pkey -noout -text -in k.key')).toContain('P-384');
  await run('new-self-signed s.test --key k.key --out s');
  expect(folder.openssl('verify -CAfile s.crt -verify_hostname s.test s.crt')).toContain('OK');
  await run('request-from-certificate s.crt');
  expect(folder.openssl('req -noout -text -in s.csr')).toContain('DNS:s.test');
  await run('export-pkcs12 a.crt a.key --passout env:PW');
  await run('unpack-pkcs12 a.p12 --passin env:PW --no-passphrase --out u');
  await run('change-passphrase locked.key --passin env:PW --no-passphrase --out open.key');
  expect(['u.key', 'open.key'].map(name => folder.openssl(`pkey -in ${name}`))).toEqual(
    Array(2).fill(folder.text('a.key')),
  );
  await run('trust-settings root/ca.crt --server-auth addreject --out t.pem');
  expect(
    folder.tryOpenssl('verify -purpose sslserver -CAfile t.pem -untrusted issuing/ca.crt a.crt').stderr,
  ).toContain('rejected');
  await run('generate-crl --ca root --crl root.crl');
  expect(folder.openssl('crl -noout -issuer -in root.crl')).toContain('Test Root');
  await run('generate-der n.genconf');
  expect([...folder.bytes('n.der')]).toEqual([2, 1, 5]);
  folder.write({
    'a.cnf': folder.pkiw('export --conf --for-reissue a.crt').stdout.replace('www.a.test', 'api.a.test'),
  });
  await run('reissue a.cnf --ca issuing --out api.crt');
  expect(folder.openssl(`${VERIFY} -verify_hostname api.a.test api.crt`)).toContain('OK');
  expect(await run("run 'openssl x509 -noout -subject -in b.crt'")).toBe(
    folder.openssl('x509 -noout -subject -in b.crt'),
  );
  expect(await run('update-database --ca issuing')).toMatch(/^Up to date/);
});

test('a way out names a verb, and check-ca --rebuild takes it', async () => {
  const folder = base.copy();
  rmSync(folder.at('issuing/index.txt'));
  const { said } = await tryVerb(folder, 'issue x.a.test --ca issuing');
  expect(said).toContain('"pkiw check-ca --rebuild"');
  await verb(folder, 'check-ca --ca issuing --rebuild');
  expect(folder.text('issuing/index.txt')).toContain(serialOf(folder, 'b.crt'));
});

test.each([
  'publish-ca --ca root --url http://pki.test/ --crl-days 7 --passin env:PW',
  'renew --expiring --within 40 --ca issuing --days 90 --revoke --crl-days 7 --folder new --passin env:PW',
  'renew --expiring --within 40 --ca issuing --days 90 --replace --leave b.crt --new-key --passout env:PW --passin env:PW --yes',
  'revoke --expiring --within 40 --ca issuing --reason superseded --crl-days 7 --passin env:PW',
  'dev app.test --algorithm P-384 --no-passphrase --passin env:PW',
  'generate-crl --ca root --no-earlier-keys',
])('%s can be run a second time', async line => {
  const folder = base.copy();
  const home = new Folder().path;
  const options = { env: { ...env, HOME: home, XDG_DATA_HOME: home, LOCALAPPDATA: home } };
  await verb(folder, line, options);
  expect(folder.contents()).not.toEqual(base.contents());
  expect(await tryVerb(folder, line, options)).toMatchObject({ status: 0 });
});

test('a --passout that the files leave unused is told of', async () => {
  const folder = base.copy();
  folder.openssl('pkcs12 -export -nokeys -in a.crt -passout pass:store -out bare.p12');
  expect(
    await tryVerb(folder, 'unpack-pkcs12 bare.p12 --passin pass:store --passout env:PW', { env }),
  ).toMatchObject({
    status: 0,
    said: expect.stringContaining('nothing was encrypted with it'),
  });
});
