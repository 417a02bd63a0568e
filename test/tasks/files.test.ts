import { rmSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cancelled, Refusal } from '../../core/base/problem';
import { readShell } from '../../core/tasks/engine/shell-syntax';
import { shellText } from '../../core/tasks/engine/shell-text';
import { STOCK_CONFIG } from '../support/data';
import { Folder } from '../support/folder';
import { hierarchy } from '../support/hierarchy';
import { draftOf, PASSPHRASE, perform, sessionIn } from '../support/tasks';

const base = hierarchy();
const env = { PASSPHRASE };
const answerOf = async (id, subject, values = {}) =>
  (await draftOf(await sessionIn(base, id, { subject }), values)).plan.answer;

test.each(['P-384', 'rsa2048', 'ed25519'])('a new %s key', async algorithm => {
  const folder = new Folder();
  await perform(folder, 'newKey', { algorithm });
  expect(folder.openssl('pkey -in new.key -passin env:PASSPHRASE -check -noout', { env })).toContain('valid');
});

test('a request from the form, with a key that is there; a self-signed certificate; a request from that', async () => {
  const folder = base.copy();
  await perform(folder, 'newRequest', { names: 'a.example', O: 'A/B', C: 'NZ' }, { subject: 'www.key' });
  expect(folder.openssl('req -in a.example.csr -noout -subject -pubkey')).toBe(
    `${folder.openssl('pkey -in www.key -pubout')}subject=C = NZ, O = A/B, CN = a.example\n`,
  );
  expect((await perform(folder, 'newSelfSigned')).previews[0].findings).toEqual([]);
  await perform(folder, 'requestFromCertificate', {}, { subject: 'localhost.crt' });
  expect(folder.openssl('req -in localhost.csr -noout -text')).toContain(
    'DNS:localhost, IP Address:127.0.0.1',
  );
});

test("a request from a config has that config's prompts, defaults and limits", async () => {
  const folder = new Folder();
  folder.run('cp', [STOCK_CONFIG, 'openssl.cnf']);
  const { fields } = await (
    await sessionIn(folder, 'newRequest', { subject: 'openssl.cnf' })
  ).draft({ 'field:countryName': 'USA' });
  expect(fields.find(({ id }) => id === 'field:countryName')).toMatchObject({
    label: 'Country Name (2 letter code)',
    initial: 'AU',
    error: 'The config allows at most 2 bytes.',
  });
  await perform(
    folder,
    'newRequest',
    { 'field:commonName': 'me', 'field:stateOrProvinceName': '' },
    { subject: 'openssl.cnf' },
  );
  expect(folder.openssl('req -in me.csr -noout -subject')).toBe(
    'subject=C = AU, O = Internet Widgits Pty Ltd, CN = me\n',
  );
});

test('verifying, matching and building a chain', async () => {
  expect(
    (await perform(base, 'verify', { name: 'www.example.com', purpose: 'sslserver' }, { subject: 'www.crt' }))
      .printed,
  ).toContain('www.crt: OK');
  expect((await answerOf('verify', 'www.crt', { private: '' })).text).toContain('error 20');
  expect((await answerOf('verify', 'old.crt')).text).toContain('certificate revoked');
  expect((await answerOf('matchKey', 'www.csr')).status.label).toBe('They match');
  expect((await answerOf('matchKey', 'www.crt', { key: base.at('root.key') })).status.label).toBe(
    'They do not match',
  );
  const folder = base.copy();
  await perform(folder, 'buildChain', { root: 'yes' }, { subject: 'www.crt' });
  expect(folder.text('www-chain.pem')).toBe(['www.crt', 'issuing.crt', 'root.crt'].map(folder.text).join(''));
});

test.each([
  ['root.crt issuing.crt www.crt'],
  ['issuing.crt www.crt'],
  ['root.crt www.crt'],
  ['www.crt root.crt issuing.crt'],
])('a chain is built and exported from the lowest certificate of a bundle: %s', async order => {
  const folder = base.copy();
  folder.write({ 'sent.pem': order.split(' ').map(folder.text).join('') });
  folder.openssl('crl2pkcs7 -nocrl -certfile sent.pem -outform DER -out sent.p7b');
  for (const subject of ['sent.pem', 'sent.p7b']) {
    await perform(folder, 'buildChain', { output: `${subject}.chain` }, { subject });
    expect(folder.text(`${subject}.chain`)).toBe(['www.crt', 'issuing.crt'].map(folder.text).join(''));
  }
  await perform(folder, 'exportPkcs12', {}, { subject: 'sent.pem' });
  const exported = folder.openssl('pkcs12 -in sent.p12 -passin env:PASSPHRASE -nokeys -clcerts', { env });
  expect(exported).toContain(folder.text('www.crt'));
  expect(exported).toContain('friendlyName: www.example.com');
});

test("Verify says when a bundle's first certificate is not the one that it is for", async () => {
  const folder = base.copy();
  const warningsOn = async order => {
    folder.write({ 'sent.pem': order.map(folder.text).join('') });
    return (await draftOf(await sessionIn(folder, 'verify', { subject: 'sent.pem' }))).plan.warnings;
  };
  expect(await warningsOn(['www.crt', 'root.crt'])).toEqual([]);
  expect((await warningsOn(['root.crt', 'www.crt']))[0].message).toMatch(
    /first certificate, "Root CA".*"www.example.com"/,
  );
});

test('Export PKCS#12 warns of an issuer that has the name but not the key', async () => {
  const folder = base.copy();
  const warnings = async () =>
    (await draftOf(await sessionIn(folder, 'exportPkcs12', { subject: 'www.crt' }))).plan.warnings;
  expect(await warnings()).toEqual([]);
  rmSync(folder.at('root.crt'));
  expect(await warnings()).toContainEqual({
    message: expect.stringContaining("not signed with its issuer's key"),
  });
});

test.each([
  [[], 'Complete', 0],
  [['root.crt'], 'Not valid', 2],
  [['root.crt', 'impostor.crt'], 'Not complete', 2],
])('without %j a chain is called %j', async (gone, label, status) => {
  const folder = base.copy();
  for (const name of gone) rmSync(folder.at(name));
  const { answer } = await perform(folder, 'buildChain', { root: 'yes' }, { subject: 'www.crt' });
  expect(answer.status.label).toBe(label);
  expect(folder.tryOpenssl('verify -trusted www-chain.pem www.crt').status).toBe(status);
});

test('Verify does not start with a CRL that is inside PKCS#7', async () => {
  const folder = base.copy();
  folder.openssl('crl2pkcs7 -in issuing.crl -out crl.p7b');
  rmSync(folder.at('issuing.crl'));
  const { answer } = await perform(folder, 'verify', {}, { subject: 'www.crt' });
  expect(answer.status.detail).toContain('Revocation was not checked');
});

test('a form names a Java keystore, and the way to open it', async () => {
  const folder = new Folder();
  folder.run(
    'keytool',
    '-genkeypair -keyalg EC -dname CN=a -storetype JKS -keystore a.jks -storepass secret -keypass secret',
  );
  const { fields } = await (await sessionIn(folder, 'unpackPkcs12')).draft({ container: folder.at('a.jks') });
  expect(fields[0].error).toMatch(/^This is a Java keystore\. .*PKI: Convert/);
});

test('no chain is built from PKCS#7 that holds no certificate', async () => {
  const folder = base.copy();
  folder.openssl('crl2pkcs7 -in issuing.crl -out crl.p7b');
  const { refusal } = await draftOf(await sessionIn(folder, 'buildChain', { subject: 'crl.p7b' }));
  expect(refusal.message).toContain('holds no certificate');
});

test.each([
  ['www.crt', 'DER', 'PEM'],
  ['www.csr', 'DER', 'PEM'],
  ['issuing.crl', 'DER', 'PEM'],
  ['www.crt', 'PKCS#7, as DER', 'Its certificates, as PEM'],
  ['www.key', 'PKCS#8, as DER', 'PKCS#1 or SEC1, as PEM'],
  ['www.key', 'Only the public key', 'DER'],
])('%s is converted to %s, and that to %s', async (subject, first, second) => {
  const folder = base.copy();
  const { intent } = await perform(folder, 'convert', { format: first }, { subject });
  expect(
    (
      await perform(
        folder,
        'convert',
        { format: second },
        { subject: intent.opens.slice(folder.path.length) },
      )
    ).staged.changes,
  ).toHaveLength(1);
});

test.each(['', 'yes'])('PKCS#12 is exported and unpacked, the old way: %j', async old => {
  const folder = base.copy();
  await perform(folder, 'exportPkcs12', { old }, { subject: 'www.crt' });
  expect(
    folder.openssl('pkcs12 -in www.p12 -passin env:PASSPHRASE -nokeys', { env }).match(/^subject.*/gm),
  ).toHaveLength(3);
  await perform(folder, 'unpackPkcs12', { encrypt: '' }, { subject: 'www.p12' });
  expect(folder.text('www-2.key')).toContain(folder.text('www.key'));
});

test('a store of certificates alone is unpacked with no new passphrase, and one of two keys with a warning', async () => {
  const folder = base.copy();
  folder.openssl(
    'pkcs12 -export -nokeys -in root.crt -certfile issuing.crt -passout env:PASSPHRASE -out trust.p12',
    { env },
  );
  const { fields } = await draftOf(await sessionIn(folder, 'unpackPkcs12', { subject: 'trust.p12' }));
  expect(fields.map(({ label }) => label)).toEqual(['PKCS#12 file', 'Passphrase of trust.p12', 'Save as']);
  expect(
    (await perform(folder, 'unpackPkcs12', {}, { subject: 'trust.p12' })).commands.match(/openssl/g),
  ).toHaveLength(1);
  expect(folder.text('trust.crt').match(/BEGIN CERTIFICATE/g)).toHaveLength(2);

  for (const name of ['one', 'two'])
    folder.run(
      'keytool',
      `-genkeypair -keyalg EC -alias ${name} -dname CN=${name} -keystore java.p12 -storepass '${PASSPHRASE}'`,
    );
  const { warnings } = await perform(folder, 'unpackPkcs12', { encrypt: '' }, { subject: 'java.p12' });
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining('2 keys. All go into "java.key"'),
  ]);
});

test('a passphrase that is slow to check can be given up, and is checked once however the form changes', async () => {
  const folder = base.copy();
  folder.openssl(
    'pkcs12 -export -in www.crt -inkey www.key -iter 400000 -passout env:PASSPHRASE -out slow.p12',
    { env },
  );
  const session = await sessionIn(folder, 'unpackPkcs12', { subject: 'slow.p12' });
  const giveUp = () => {
    throw new Cancelled();
  };
  await expect(session.draft({}, giveUp)).rejects.toThrow(Cancelled);
  const { values } = await draftOf(session, { encrypt: '' });
  const { plan } = await session.draft({ ...values, stem: 'other' }, giveUp);
  expect(plan.staged.changes.map(({ path }) => path)).toEqual(['other.crt', 'other.key'].map(folder.at));
});

test('a certificate inside PKCS#7 is not offered where it cannot be used, and the way out is named', async () => {
  const folder = base.copy();
  folder.openssl('crl2pkcs7 -nocrl -certfile www.crt -out www.p7b');
  const session = await sessionIn(folder, 'verify');
  const offered = (await session.draft({})).fields[0].choices.map(({ value }) => value);
  expect(offered).toContain(folder.at('www.crt'));
  expect(offered).not.toContain(folder.at('www.p7b'));
  expect((await session.draft({ certificate: folder.at('www.p7b') })).fields[0].error).toContain(
    'PKI: Convert',
  );
});

test('a passphrase is set and taken off, and trust settings are saved', async () => {
  const folder = base.copy();
  await perform(folder, 'changePassphrase', {}, { subject: 'www.key' });
  await perform(folder, 'changePassphrase', { encrypt: '', output: 'plain.key' }, { subject: 'www-new.key' });
  expect(folder.text('plain.key')).toBe(folder.text('www.key'));
  await perform(folder, 'trustSettings', { serverAuth: 'addreject', alias: 'Ours' }, { subject: 'root.crt' });
  expect(
    folder.tryOpenssl('verify -purpose sslserver -CAfile root-trusted.pem -untrusted issuing.crt www.crt')
      .stderr,
  ).toContain('rejected');
});

test("a tutorial's lines are planned as one, and its questions become fields", async () => {
  const folder = new Folder({
    c: '[req]\ndistinguished_name = n\n[n]\nCN = Name\nCN_default = me\nCN_max = 5\n',
  });
  const command = `$ mkdir -p out && cd out  # a comment\n$ openssl genrsa -aes256 -passout 'pass:${PASSPHRASE}' 2048 > k.key\nsudo openssl req -config ../c -x509 -key k.key \\\n  -subj "/CN=a b" -addext subjectAltName=DNS:*.a.example -out c.crt; openssl x509 -noout -subject < c.crt`;
  const session = await sessionIn(folder, 'runOpenSsl');
  const { written } = await session.commit(await draftOf(session, { command }));
  expect(Buffer.from(written.staged.results[2].outcome.output).toString()).toBe(
    folder.openssl('x509 -noout -subject -in out/c.crt'),
  );
  expect(shellText(written.staged.steps, folder.path, 'posix')).not.toContain('sesame');
  const asking = { command: 'openssl req -config c -new -key out/k.key -out r.csr' };
  expect((await draftOf(session, asking)).fields.at(-1)).toMatchObject({ label: 'Name', initial: 'me' });
  expect((await draftOf(session, { ...asking, 'question:1': 'too long' })).refusal.message).toMatch(
    /^.*at most 5.*\.$/,
  );
});

test.each([
  ['openssl x509 | less', 'pipe'],
  ['openssl req -config <(cat a)', 'Process substitution'],
  ['openssl req -subj "/CN=$(hostname)"', 'Command substitution'],
  ['openssl req -subj /CN=$HOST', 'variable'],
  ['openssl x509 -in *.pem', 'pattern'],
  ['openssl x509 <<END', 'here-document'],
  ['openssl x509 2>/dev/null', 'Redirecting errors'],
  ['openssl req -subj “/CN=a”', 'curly'],
  ["openssl req -subj '/CN=a", 'not closed'],
  ['openssl x509 –in www.crt', 'typographic dash'],
  ['openssl gendsa a.params', '"genpkey -paramfile FILE"'],
  ['rm -rf x', 'another program'],
  ['openssl rehash .', 'not a command that can be run here'],
])('%s is refused by name', async (command, name) => {
  const { refusal, fields } = await (await sessionIn(base, 'runOpenSsl')).draft({ command });
  expect(refusal?.message ?? fields[0].error).toContain(name);
});

test('any words come through a real shell, and through our own reading, as they were', () => {
  const word = fc.string({ unit: fc.constantFrom(...'a \'"\\$`;&|<>(){}*?~#!%=é-') });
  const words = fc.sample(word, { seed: 1, numRuns: 2000 });
  const text = shellText(
    [{ kind: 'command', directory: '/', words: ['printf', '%s\\0', ...words] }],
    '/',
    'posix',
  );
  expect(new Folder().run('sh', ['-c', text]).stdout.split('\0').slice(0, -1)).toEqual(words);
  expect(readShell(text).commands[1].words.slice(2)).toEqual(words);
  for (const line of words) {
    try {
      readShell(line);
    } catch (error) {
      expect(error).toBeInstanceOf(Refusal);
    }
  }
});

test.each([
  ['powershell', "openssl req -subj '/CN=it''s ‘‘$(x) & %PATH% \"y\"'"],
  ['cmd', 'openssl req -subj ^"/CN=it\'s ‘$^(x^) ^& ^%PATH^% \\^"y\\^"^"'],
])('a word is quoted for %s', (shell, line) => {
  expect(
    shellText(
      [
        {
          kind: 'command',
          directory: '/',
          words: ['openssl', 'req', '-subj', '/CN=it\'s ‘$(x) & %PATH% "y"'],
        },
      ],
      '/',
      shell,
    ).split('\n')[1],
  ).toBe(line);
});
