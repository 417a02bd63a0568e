// A CA through its life. Each step's log is replayed with openssl, which also judges what comes of it.
import { cpSync, rmSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { endingOf } from '../../core/tasks/parts/ending';
import { demoCa, ORGANIZATION } from '../support/authority';
import { Folder } from '../support/folder';
import { carryOut, draftOf, overviewIn, PASSPHRASE, perform, sessionIn } from '../support/tasks';
import { verb } from '../support/verbs';

const PLAIN = { encrypt: '' };
const NEW_KEY = '-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes';
const base = new Folder();
const on = name => ({ subject: `${name}/openssl.cnf` });
const issue = (folder, name, ca) =>
  carryOut(folder, 'issueCertificate', { names: `${name}.example.com`, stem: name }, on(ca));
const refusalOf = async (folder, id, values, options = {}) =>
  (await draftOf(await sessionIn(folder, id, options), values)).refusal?.message;
const messages = ({ warnings }) => warnings.map(({ message }) => message);
const printed = (folder, name, what) => folder.openssl(`x509 -noout -in ${name} ${what}`);

function verdict(folder, root, chain, more = '') {
  const { stdout, stderr } = folder.tryOpenssl(
    `verify -purpose sslserver ${more} -CAfile ${root} -untrusted ${chain} ${chain}`,
  );
  return stdout.endsWith(': OK\n') ? 'OK' : /lookup: ?(.*)/.exec(stderr)?.[1];
}

/** `openssl ca` signs, revokes and issues a CRL there, and our own checks find nothing. */
async function carriesOn(given, name) {
  const folder = given.copy();
  expect((await draftOf(await sessionIn(folder, 'checkCa', on(name)))).plan.answer.status.level).toBe('good');
  const { status, stderr } = folder.run('sh', [
    '-ec',
    `cd ${name}; openssl req -new ${NEW_KEY} -subj /CN=next.example.com -keyout k -out r
     openssl ca -config openssl.cnf -batch -in r -out c; openssl verify -partial_chain -CAfile ca.crt c
     openssl ca -config openssl.cnf -revoke c; openssl ca -config openssl.cnf -gencrl`,
  ]);
  expect(status, stderr).toBe(0);
}

beforeAll(async () => {
  await carryOut(base, 'newCa', { ...PLAIN, url: 'http://pki.example.com' });
  await carryOut(base, 'newCa', PLAIN);
  await issue(base, 'old', 'issuing-ca');
});

test.each([
  ['PEM', 'x509 -in sub.crt -out reply'],
  ['DER', 'x509 -in sub.crt -outform DER -out reply'],
  ['PKCS#7', 'crl2pkcs7 -nocrl -certfile root-ca/ca.crt -certfile sub.crt -outform DER -out reply'],
])('an intermediate waits, and is finished by an offline root with %s', async (format, packing) => {
  const [online, offline] = [new Folder(), base.copy()];
  await perform(online, 'newCa', { ...PLAIN, kind: 'request', CN: 'Sub', permit: 'example.com' });
  expect((await overviewIn(online)).authorities).toMatchObject([
    { known: { title: 'Sub', request: online.at('sub/ca.csr') }, requests: [] },
  ]);
  expect(await refusalOf(online, 'issueCertificate', { names: 'a' })).toContain('waits for its certificate');
  offline.write({ 'sub.csr': online.bytes('sub/ca.csr') });
  const signed = await carryOut(offline, 'signRequest', {}, { subject: 'sub.csr' });
  expect([signed.confirmations, messages(signed)]).toEqual([
    [expect.stringContaining('within its constraints')],
    [expect.stringContaining('CA:TRUE')],
  ]);
  expect(printed(offline, 'sub.crt', '-text')).toMatch(
    /Issuer: CN = Root CA.*root-ca.crl.*pathlen:0.*DNS:example.com/s,
  );
  offline.openssl(packing);

  online.write({ reply: offline.bytes('issuing-ca/ca.crt') });
  expect(await refusalOf(online, 'importReply', { reply: online.at('reply') })).toContain(
    'answers another request',
  );
  online.write({ reply: offline.bytes('reply') });
  const imported = await perform(online, 'importReply', { reply: online.at('reply') });
  expect(messages(imported)).toEqual(format === 'PKCS#7' ? [] : [expect.stringContaining('was not checked')]);
  await issue(online, 'www', 'sub');
  expect(verdict(online, offline.at('root-ca/ca.crt'), 'www-chain.pem', '-x509_strict')).toBe('OK');
  await carriesOn(online, 'sub');
});

test('a reply that is no CA is refused', async () => {
  const folder = base.copy();
  await carryOut(folder, 'newCa', { ...PLAIN, kind: 'request', CN: 'Sub' });
  await carryOut(folder, 'signRequest', { profile: 'server', output: 'leaf.crt' }, { subject: 'sub/ca.csr' });
  expect(await refusalOf(folder, 'importReply', {}, { subject: 'leaf.crt' })).toContain('lacks CA:TRUE');
});

test('after a rollover either root accepts old and new, and each key signs its own CRL', async () => {
  const folder = base.copy();
  await issue(folder, 'direct', 'root-ca');
  const rolled = await perform(folder, 'rollOver', PLAIN, on('root-ca'));
  expect([rolled.confirmations, messages(rolled)]).toEqual([[], []]);
  expect(folder.text('root-ca/ca-key1.crt')).toBe(base.text('root-ca/ca.crt'));
  expect(printed(folder, 'root-ca/ca.crt', '-pubkey')).not.toBe(printed(base, 'root-ca/ca.crt', '-pubkey'));
  await issue(folder, 'new', 'root-ca');
  await issue(folder, 'later', 'issuing-ca');
  await perform(folder, 'renew', { output: 'renewed.crt' }, { subject: 'direct.crt' });
  for (const root of ['ca.crt', 'ca-key1.crt'])
    for (const name of ['old', 'direct', 'new', 'later'])
      expect([root, name, verdict(folder, `root-ca/${root}`, `${name}-chain.pem`, '-x509_strict')]).toEqual([
        root,
        name,
        'OK',
      ]);
  expect(verdict(folder, 'root-ca/ca-key1.crt', 'new.crt')).toContain('unable to get local issuer');
  expect(verdict(folder, 'root-ca/ca.crt', 'renewed.crt')).toBe('OK');
  for (const name of ['new.crt', 'renewed.crt'])
    expect(printed(folder, name, '-text')).toContain('/root-ca-key2.crl');

  const revoked = await perform(folder, 'revoke', {}, { subject: 'direct.crt' });
  expect([revoked.confirmations, messages(revoked)]).toEqual([[], []]);
  await perform(folder, 'publishCa', {}, on('root-ca'));
  for (const [root, name, file, expected] of [
    ['ca-key1.crt', 'direct.crt', 'root-ca', 'certificate revoked'],
    ['ca.crt', 'new.crt', 'root-ca-key2', 'OK'],
  ]) {
    folder.openssl(`crl -inform DER -in public/${file}.crl -out fetched.pem`);
    expect(verdict(folder, `root-ca/${root}`, name, '-crl_check -CRLfile fetched.pem')).toBe(expected);
    expect(folder.openssl(`x509 -inform DER -in public/${file}.cer`)).toBe(folder.text(`root-ca/${root}`));
  }
  expect((await overviewIn(folder)).authorities).toMatchObject([
    {
      below: [{ known: { title: 'Issuing CA' } }],
      digest: { unpublished: 0 },
      earlier: [{ digest: { unpublished: 0 } }],
    },
  ]);
  await carriesOn(folder, 'root-ca');

  await carryOut(folder, 'rollOver', PLAIN, on('root-ca'));
  await issue(folder, 'third', 'root-ca');
  for (const root of ['ca.crt', 'ca-key1.crt', 'ca-key2.crt'])
    expect(verdict(folder, `root-ca/${root}`, 'third-chain.pem')).toBe('OK');
  expect(verdict(folder, 'root-ca/ca.crt', 'old-chain.pem')).toBe('OK');
  await carriesOn(folder, 'root-ca');
});

test('an intermediate gets a new key from a parent at hand, and by a request', async () => {
  const folder = base.copy();
  await perform(folder, 'rollOver', PLAIN, on('issuing-ca'));
  await perform(folder, 'rollOver', { ...PLAIN, request: 'yes' }, on('issuing-ca'));
  await issue(folder, 'second', 'issuing-ca');
  await carryOut(folder, 'signRequest', { output: 'reply.crt' }, { subject: 'issuing-ca/ca-key3.csr' });
  await perform(folder, 'importReply', {}, { subject: 'reply.crt' });
  await issue(folder, 'third', 'issuing-ca');
  await carryOut(folder, 'generateCrl', {}, on('issuing-ca'));
  for (const [name, key] of [
    ['old', '-key1'],
    ['second', '-key2'],
    ['third', ''],
  ])
    expect(
      verdict(folder, 'root-ca/ca.crt', `${name}-chain.pem`, `-crl_check -CRLfile issuing-ca/ca${key}.crl`),
    ).toBe('OK');
  expect(folder.text('issuing-ca/openssl.cnf')).not.toContain('next_key');
  await carriesOn(folder, 'issuing-ca');
});

test('a root and an intermediate are renewed twice, with no tick for each chain file', async () => {
  const folder = base.copy();
  for (const days of ['4000', '5000']) {
    await perform(folder, 'renewCa', { days }, on('root-ca'));
    const { confirmations } = await perform(
      folder,
      'renewCa',
      { days: String(days - 2000), chains: 'yes' },
      on('issuing-ca'),
    );
    expect(confirmations).toEqual([]);
  }
  expect(folder.tryOpenssl(`x509 -noout -in root-ca/ca.crt -checkend ${4999 * 86400}`).status).toBe(0);
  expect(folder.text('old-chain.pem')).toBe(folder.text('old.crt') + folder.text('issuing-ca/ca.crt'));
  for (const root of [base.at('root-ca/ca.crt'), 'root-ca/ca.crt'])
    expect(verdict(folder, root, 'old-chain.pem')).toBe('OK');
  folder.write({ 'a/first.crt': base.text('issuing-ca/ca.crt') });
  await carryOut(folder, 'buildChain', { output: 'built.pem' }, { subject: 'old.crt' });
  expect(folder.text('built.pem')).toContain(folder.text('issuing-ca/ca.crt'));
  await carriesOn(folder, 'root-ca');
});

test('an intermediate whose parent is elsewhere is renewed by a request', async () => {
  const [online, offline] = [base.copy(), base.copy()];
  rmSync(online.at('root-ca/private'), { recursive: true });
  await perform(online, 'renewCa', {}, on('issuing-ca'));
  cpSync(online.at('issuing-ca/ca.csr'), offline.at('sub.csr'));
  await carryOut(offline, 'signRequest', { days: '3000' }, { subject: 'sub.csr' });
  cpSync(offline.at('sub.crt'), online.at('reply.crt'));
  await perform(online, 'importReply', {}, { subject: 'reply.crt' });
  expect(printed(online, 'issuing-ca/ca.crt', '-serial')).toBe(printed(offline, 'sub.crt', '-serial'));
});

/** A CA that was run with `x509 -CA` alone, with a key identifier that is no hash. */
function withStranger(folder) {
  folder.write({ 'leaf.ext': 'extendedKeyUsage=serverAuth\nsubjectAltName=DNS:far.example.org\n' });
  folder.openssl(
    `req -x509 -new ${NEW_KEY} -days 900 -subj /O=Far+OU=Away/CN=Far -addext basicConstraints=critical,CA:TRUE -addext subjectKeyIdentifier=01:02:03:04 -keyout far.key -out far.crt`,
  );
  folder.openssl(`req -new ${NEW_KEY} -subj /CN=far.example.org -keyout leaf.key -out leaf.csr`);
  folder.openssl('x509 -req -in leaf.csr -CA far.crt -CAkey far.key -extfile leaf.ext -out leaf.crt');
  return folder;
}

test("a cross-certificate keeps the other CA's key identifier, and can be revoked", async () => {
  const folder = withStranger(base.copy());
  await perform(folder, 'crossSign', { output: 'cross.crt', permit: 'example.org' }, { subject: 'far.crt' });
  folder.write({ 'sent.pem': folder.text('leaf.crt') + folder.text('cross.crt') });
  expect(verdict(folder, 'root-ca/ca.crt', 'sent.pem')).toBe('OK');
  expect(printed(folder, 'cross.crt', '-text')).toMatch(/DNS:example.org.*01:02:03:04\n/s);
  await carryOut(folder, 'revoke', {}, { subject: 'cross.crt' });
  expect(
    verdict(folder, 'root-ca/ca.crt', 'cross.crt', '-purpose any -crl_check -CRLfile root-ca/ca.crl'),
  ).toBe('certificate revoked');
  await carriesOn(folder, 'root-ca');

  const loose = { ca: 'certificate and key', 'ca-certificate': folder.at('far.crt'), output: 'back.crt' };
  await perform(folder, 'crossSign', loose, { subject: 'issuing-ca/ca.crt' });
  folder.write({ 'sent.pem': folder.text('old.crt') + folder.text('back.crt') });
  expect(verdict(folder, 'far.crt', 'sent.pem')).toBe('OK');
});

test('an adopted CA knows what it has issued and revoked', async () => {
  const folder = withStranger(new Folder());
  const adopted = { ...PLAIN, key: folder.at('far.key') };
  expect(
    await refusalOf(folder, 'adoptCa', { key: folder.at('leaf.key') }, { subject: 'far.crt' }),
  ).toContain('is not the key');
  const elsewhere = folder
    .copy()
    .write({ i: '', n: '07\n', c: '[ca]\ndefault_ca=ca\ndatabase=i\ncrlnumber=n\ndefault_md=sha256\n' });
  for (const work of ['-revoke leaf.crt', '-gencrl -crldays 9 -out far.crl'])
    elsewhere.openssl(`ca -config c -cert far.crt -keyfile far.key ${work}`);
  folder.write({ 'far.crl': elsewhere.text('far.crl') });
  await carryOut(folder, 'adoptCa', adopted, { subject: 'far.crt' });
  await carryOut(folder, 'generateCrl');
  expect(verdict(folder, 'far.crt', 'leaf.crt', '-crl_check -CRLfile far/ca.crl')).toBe(
    'certificate revoked',
  );
  expect(folder.openssl('crl -noout -crlnumber -in far/ca.crl')).toContain('08');
  await carriesOn(folder, 'far');
});

test("CA.pl's folder with a version 1 root is adopted with its database, and can then roll over", async () => {
  const folder = demoCa({ key: 'P-256' });
  folder.openssl(
    `req -x509 -key demoCA/private/cakey.pem -days 900 -subj ${ORGANIZATION}/CN=Old -out demoCA/cacert.pem`,
  );
  for (const work of ['-batch -in leaf.csr -out leaf.crt', '-revoke leaf.crt'])
    folder.openssl(`ca -config openssl.cnf ${work}`);
  rmSync(folder.at('openssl.cnf'));
  expect(await refusalOf(folder, 'rollOver', PLAIN)).toContain('Adopt CA');
  const { confirmations } = await carryOut(folder, 'adoptCa', PLAIN, { subject: 'demoCA/cacert.pem' });
  expect(confirmations).toEqual([expect.stringContaining('Copy the database')]);
  await carryOut(folder, 'generateCrl', {}, on('old'));
  expect(verdict(folder, 'old/ca.crt', 'leaf.crt', '-crl_check -CRLfile old/ca.crl')).toBe(
    'certificate revoked',
  );
  const rolled = await carryOut(folder, 'rollOver', {}, on('old'));
  expect(rolled.confirmations).toEqual([expect.stringContaining('no subjectKeyIdentifier')]);
  await issue(folder, 'new', 'old');
  expect(folder.text('old/private/ca-key2.key')).toContain('ENCRYPTED');
  expect(verdict(folder, 'old/ca.crt', 'new-chain.pem')).toBe('OK');
  expect(verdict(folder, 'old/ca-key1.crt', 'new-chain.pem')).toBe('certificate signature failure');
});

test('a CA with no address is given one by Publish, which asks nothing the second time', async () => {
  const folder = new Folder();
  await carryOut(folder, 'newCa', PLAIN);
  // The first release's profiles have no key identifiers.
  const config = folder.text('root-ca/openssl.cnf');
  folder.write({
    'root-ca/openssl.cnf': config.replace(/^subjectKeyIdentifier.*\nauthorityKeyIdentifier.*\n/gm, ''),
  });
  await perform(folder, 'publishCa', { url: 'http://pki.example.com' });
  await issue(folder, 'www', 'root-ca');
  expect(printed(folder, 'www.crt', '-text')).toContain('URI:http://pki.example.com/root-ca.crl');
  await carryOut(folder, 'revoke', { publish: '' }, { subject: 'www.crt' });
  expect(await refusalOf(folder, 'publishCa', { 'new-crl': '' })).toContain('behind the database');
  expect((await perform(folder, 'publishCa')).confirmations).toEqual([]);
  expect(folder.openssl('crl -noout -text -inform DER -in public/root-ca.crl')).toContain('Serial Number');
  await perform(folder, 'rollOver', PLAIN);
  expect(folder.text('root-ca/openssl.cnf')).toMatch(
    /\[server\][^[]*root-ca-key2.crl[^[]*authorityKeyIdentifier/,
  );
  expect(folder.pkiw('lint root-ca/openssl.cnf root-ca/ca.crt root-ca/ca-key2-by-key1.crt').stdout).toBe('');
});

test('a CA with a config written by hand rolls over, and only its key line changes', async () => {
  const folder = demoCa().write({ 'demoCA/crlnumber': '01\n' });
  const [{ known }] = (await overviewIn(folder)).authorities;
  const before = folder.text('openssl.cnf');
  await carryOut(folder, 'rollOver', PLAIN, { subject: 'openssl.cnf' });
  const after = new Set(folder.text('openssl.cnf').split('\n'));
  expect(before.split('\n').filter(line => !after.has(line))).toEqual([
    expect.stringMatching(/^private_key/),
  ]);
  for (const name of ['', '_key_1'])
    folder.openssl(`ca -config openssl.cnf -name ${known.authority.section.name}${name} -gencrl`);
});

test("the warning comes half a year before a CA's end cuts its certificates short", async () => {
  const [root] = (await overviewIn(base)).authorities;
  const after = days => new Date(Date.now() + days * 86_400_000);
  const labels = (facts, all) => all.map(days => endingOf(facts, after(days))?.label.slice(0, 8));
  expect(labels(root.below[0], [0, 1279, 1281, 1461])).toEqual([
    undefined,
    undefined,
    'Renew by',
    'Renew th',
  ]);
  const offline = base.copy();
  rmSync(offline.at('issuing-ca'), { recursive: true });
  for (const facts of [root, ...(await overviewIn(offline)).authorities])
    expect(labels(facts, [1644, 1646])).toEqual([undefined, 'Renew by']);
});

test('keys that forms encrypt have 600,000 rounds', async () => {
  const folder = base.copy();
  await perform(folder, 'newKey');
  await carryOut(folder, 'exportPkcs12', { rounds: undefined }, { subject: 'old.crt' });
  await carryOut(folder, 'exportPkcs12', { output: 'quick.p12' }, { subject: 'old.crt' });
  await carryOut(folder, 'unpackPkcs12', { stem: 'out' }, { subject: 'quick.p12' });
  for (const name of ['new.key', 'out.key'])
    expect(folder.openssl(`asn1parse -in ${name}`)).toMatch(/PBKDF2.*INTEGER +:0927C0/s);
  const { stderr } = folder.tryOpenssl('pkcs12 -info -noout -in old.p12 -passin env:PASSPHRASE', {
    env: { PASSPHRASE },
  });
  expect(stderr).toMatch(/Shrouded Keybag.*Iteration 600000/);
  expect(Object.keys(folder.contents()).filter(name => name.includes('scratch'))).toEqual([]);
});

test.each([
  ['an intermediate', true, ['ca.crt']],
  ['a root', false, ['ca.crt', 'ca-key1.crt']],
])('after %s rolls over, a renewal in place leaves chains that verify', async (_, hasIntermediate, roots) => {
  const folder = new Folder();
  await verb(folder, 'new-ca root --no-passphrase');
  if (hasIntermediate) await verb(folder, 'new-ca sub --parent root --no-passphrase');
  const ca = `--ca ${hasIntermediate ? 'sub' : 'root'}`;
  for (const name of ['a', 'b']) await verb(folder, `issue ${name}.test ${ca}`);
  await verb(folder, `roll-over ${ca} --no-passphrase`);
  folder.write({ 'both.pem': `${folder.text('b.test-chain.pem')}${folder.text('b.test.key')}` });
  await verb(folder, 'renew a.test.crt --replace');
  await verb(folder, 'renew a.test.crt b.test.crt --replace --new-key');
  for (const root of roots)
    for (const chain of ['a.test-chain.pem', 'b.test-chain.pem', 'both.pem']) {
      expect(folder.openssl(`verify -CAfile root/${root} -untrusted ${chain} ${chain}`)).toContain('OK');
      expect(folder.text(chain).match(/BEGIN CERTIFICATE/g)).toHaveLength(2);
    }
  expect(folder.text('both.pem')).toContain(folder.text('b.test.key'));
  expect(folder.text('a.test.crt').match(/BEGIN/g)).toHaveLength(1);
});

test("an intermediate that is renewed under a root's new key brings the link into its chains", async () => {
  const folder = new Folder();
  for (const line of [
    'new-ca root --no-passphrase',
    'new-ca sub --parent root --no-passphrase',
    'issue a.test --ca sub',
    'roll-over --ca root --no-passphrase',
    'renew-ca --ca sub --chains',
  ])
    await verb(folder, line);
  expect(folder.text('a.test-chain.pem')).toContain(folder.text('sub/ca.crt'));
  for (const root of ['ca.crt', 'ca-key1.crt'])
    expect(folder.openssl(`verify -CAfile root/${root} -untrusted a.test-chain.pem a.test.crt`)).toContain(
      'OK',
    );
});
