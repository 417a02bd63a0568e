import { describe, expect, test } from 'vitest';
import { INDEX_JOBS as index } from '../../client/worker/index-jobs';
import { USUAL_LINT } from '../../core/checks/lint/rule';
import { writePem } from '../../core/der/pem';
import { sniff } from '../../core/containers/formats';
import { Browser } from '../../core/inspect/browser';
import { openFile } from '../../core/inspect/file';
import { embeddedQueryOf, statusQueryOf } from '../../core/workspace/file-status';
import { indexQueryOf } from '../../core/workspace/relations';
import { mozillaRoots } from '../support/data';
import { hierarchy } from '../support/hierarchy';
import { readFileSync } from 'node:fs';

const folder = hierarchy();
const CA = '-addext basicConstraints=critical,CA:TRUE -addext keyUsage=critical,keyCertSign,cRLSign';
const CLIENT = '-addext extendedKeyUsage=clientAuth';

function make(name, subject, issuer, more) {
  const by = issuer ? `-CA ${issuer}.crt -CAkey ${issuer}.key` : '';
  folder.openssl(
    `req -config make.cnf -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -days 200 -keyout ${name}.key -out ${name}.crt -subj '/CN=${subject}' ${by} ${more}`,
  );
}

/** Changes the last byte of its signature. */
function tamper(from, to, label = 'CERTIFICATE') {
  const der = Buffer.from(sniff(folder.bytes(from)).items[0].der);
  der[der.length - 1] ^= 1;
  folder.write({ [to]: writePem(label, der) });
}

const joined = names =>
  names
    .split(' ')
    .map(name => folder.text(`${name}.crt`))
    .join('');

make('good', 'good', 'issuing', CLIENT);
make('lost', 'Lost CA', undefined, CA);
make('orphaned', 'orphaned', 'lost', CLIENT);
make('rejected', 'Rejected CA', 'root', CA);
make('distrusted', 'distrusted', 'rejected', CLIENT);
make('rekeyed', 'Issuing CA', 'root', CA);
make('by-rekeyed', 'by-rekeyed', 'rekeyed', CLIENT);
make(
  'rollover',
  'Root CA',
  'root',
  `${CA} -addext authorityKeyIdentifier=none -addext subjectKeyIdentifier=none`,
);
folder.openssl('x509 -in rejected.crt -addreject clientAuth -out rejection.pem');
folder.openssl('x509 -req -in www.csr -CA issuing.crt -CAkey issuing.key -days -1 -out never.crt');
await folder.pki(
  `req -config make.cnf -x509 -key good.key -subj /CN=expired -CA issuing.crt -CAkey issuing.key -not_before 20200101000000Z -not_after 20210101000000Z ${CLIENT} -out expired.crt`,
);
tamper('good.crt', 'forged.crt');
tamper('issuing.crl', 'forged.crl', 'X509 CRL');
folder.write({ 'message.txt': 'pay 100' });
for (const [name, signer] of [
  ['signed', 'good.crt -inkey good.key'],
  ['by-revoked', 'old.crt -inkey old.key -passin pass:secret'],
])
  folder.openssl(
    `cms -sign -binary -nodetach -in message.txt -signer ${signer} -outform DER -out ${name}.p7m`,
  );
folder.write({
  'tampered.p7m': Buffer.from(
    folder.bytes('signed.p7m').toString('latin1').replace('pay 100', 'pay 900'),
    'latin1',
  ),
});

const OTHERS = ['issuing.crt', 'issuing.crl', 'rejected.crt', 'rejection.pem'];
const named = names => names.map(name => [name, { bytes: folder.bytes(name) }]);
const basis = { roots: named(['root.crt']), expiryDays: 30 };
await index.index(named(OTHERS));

async function tabOf(file, bytes, sentFor = undefined) {
  const opened = await openFile(bytes, { now: new Date() });
  const { entries, problems } = opened;
  const { first } = new Browser(opened, new Date()).overview();
  const query = await statusQueryOf(entries, [first]);
  const own = { file, index: first };
  const { judged } = await index.surroundings(query, indexQueryOf(entries, first), own, {
    ...basis,
    sentFor,
  });
  return { ...judged, entries, problems, first, query };
}

const asLine = ({ level, label }) => `${level}: ${label}`;

test.each([
  ['good.crt', 'good: Trusted by your settings', undefined, 0],
  ['expired.crt', 'bad: Expired', 'expired', 10],
  ['old.crt', 'bad: Revoked', 'revoked', 23],
  ['forged.crt', 'bad: Wrong signature', 'wrong-signature', 7],
  ['orphaned.crt', 'warning: Issuer not found', 'issuer-not-found', 20],
  ['distrusted.crt', 'bad: Distrusted', 'distrusted', 28],
  ['by-rekeyed.crt', 'warning: Wrong issuer', 'wrong-issuer', 20],
  ['issuing.crl', 'good: Current', undefined],
  ['forged.crl', 'bad: Wrong signature', 'wrong-signature'],
])('%s is "%s" in every outlet', async (file, expected, code, error) => {
  if (error !== undefined) {
    const purpose = file === 'old.crt' ? '' : '-purpose sslclient';
    const crl = file === 'old.crt' ? '-crl_check -CRLfile issuing.crl' : '';
    const { stderr } = folder.tryOpenssl(
      `verify -trusted root.crt -trusted rejection.pem -untrusted issuing.crt ${purpose} ${crl} ${file}`,
    );
    expect(Number(/^error (\d+)/m.exec(stderr)?.[1] ?? 0)).toBe(error);
  }
  const flags = ['--json', '--ca-file', 'root.crt', ...OTHERS.flatMap(name => ['--with', name]), file];
  await index.index(named([file]));
  const tab = await tabOf(file, folder.bytes(file));
  const inYaml = `key: |\n${folder.text(file).replace(/^/gm, '  ')}`;
  const statuses = {
    list: (await index.statuses(tab.query, file, basis))[0].status,
    lens: (await index.statuses(await embeddedQueryOf(inYaml, false, new Date()), 'a.yaml', basis))[0].status,
    sideBar: (await index.statusesAt([{ file, index: 0 }], basis))[0],
    inspect: JSON.parse(folder.pkiw(['inspect', ...flags]).stdout).objects[0].status,
  };
  const [problems] = await index.findings(named([file]), USUAL_LINT, basis.roots);
  const linted = JSON.parse(folder.pkiw(['lint', ...flags]).stdout);
  if (!OTHERS.includes(file)) index.forget([file]);

  expect(asLine(tab.status)).toBe(expected);
  expect(statuses).toEqual({ list: tab.status, lens: tab.status, sideBar: tab.status, inspect: tab.status });
  expect(linted.map(({ message }) => message)).toEqual(problems.map(({ message }) => message));
  if (code === undefined)
    expect(problems.filter(({ message }) => /^[A-Z][a-z ]+: it/.test(message))).toEqual([]);
  else
    expect(problems[0]).toMatchObject({
      code,
      message: expect.stringMatching(new RegExp(tab.status.label, 'i')),
    });
  if (code === 'revoked') expect(problems.map(({ message }) => message).join()).not.toContain('Renew');
  // What is shown before the index has answered.
  const { level, unconfirmed } = tab.entries[0].heading.status;
  expect(level !== 'good' || unconfirmed).toBe(true);
});

describe('no tick for what openssl refuses from a server', () => {
  const EKU = '-addext extendedKeyUsage=serverAuth';
  const SERVER = `${EKU} -addext subjectAltName=DNS:a.example.com`;
  make('mail-ca', 'Mail CA', 'root', `${CA} -addext extendedKeyUsage=emailProtection`);
  make('by-mail', 'a.example.com', 'mail-ca', SERVER);
  make('small', 'a.example.com', 'root', `${SERVER} -pkeyopt ec_paramgen_curve:P-192`);
  make('nameless', 'nameless', 'root', EKU);
  make('critical', 'a.example.com', 'root', `${SERVER} -addext 1.2.3.4=critical,DER:0500`);
  make('served', 'a.example.com', 'issuing', SERVER);
  const off = name => joined(name).replace(/^(?=.)/gm, '# ');

  test.each([
    ['bad: Not valid', 26, joined('by-mail mail-ca')],
    ['warning: Weak key', 66, joined('small')],
    ['warning: No host names', 62, joined('nameless')],
    ['bad: Not valid', 34, joined('critical')],
    ['warning: Chain incomplete', 20, joined('served') + off('issuing')],
  ])('%s, for error %i', async (expected, error, text) => {
    const { stderr } = folder
      .write({ 'sent.pem': text })
      .tryOpenssl(
        'verify -trusted root.crt -untrusted sent.pem -purpose sslserver -auth_level 2 -verify_hostname a.example.com sent.pem',
      );
    const { status, report, finding } = await tabOf('sent.pem', folder.bytes('sent.pem'));
    const [lens] = await index.statuses(await embeddedQueryOf(text, true, new Date()), 'sent.pem', basis);
    expect(stderr).toContain(`error ${error} `);
    expect(report.verdict.level).toBe(status.level);
    expect([asLine(status), asLine(lens.status)]).toEqual([expected, expected]);
    expect([finding?.message, ...report.links.map(link => link.status.detail)].join()).not.toMatch(/ -[a-z]/);
  });

  test('a block that is commented out is neither indexed nor judged', async () => {
    folder.write({ 'renewed.pem': off('expired') + joined('served issuing') + folder.text('served.key') });
    const { status, first, entries } = await tabOf('renewed.pem', folder.bytes('renewed.pem'));
    await index.index(named(['renewed.pem']));
    const listed = index.listings(['certificate']).filter(({ file }) => file === 'renewed.pem');
    const [problems] = await index.findings(named(['renewed.pem']), USUAL_LINT, basis.roots);
    index.forget(['renewed.pem']);
    expect([first, status.level, entries[0].heading.status.label]).toEqual([1, 'good', 'Commented out']);
    expect([listed.map(({ index }) => index), problems.map(({ code }) => code)]).toEqual([
      [1, 2],
      ['pem-layout'],
    ]);
  });
});

describe("a server's file", () => {
  test.each([
    ['www', undefined, 'warning: Chain incomplete', ['Issuing CA']],
    ['www root', undefined, 'warning: Chain incomplete', ['Issuing CA']],
    ['www issuing', undefined, 'good: Trusted by your settings', []],
    ['issuing www', undefined, 'warning: Out of order', []],
    ['www', 'www.example.com', 'bad: Chain incomplete', ['Issuing CA']],
    ['www issuing', 'www.example.com', 'good: Trusted by your settings', []],
    ['www issuing', 'other.example.com', 'bad: Wrong host', []],
  ])('of %s, fetched for %s, is "%s"', async (names, sentFor, expected, lacks) => {
    const { status, lacking, report } = await tabOf('', Buffer.from(joined(names)), sentFor);
    expect([asLine(status), lacking.map(({ title }) => title)]).toEqual([expected, lacks]);
    expect(report.verdict.level).toBe(status.level);
    folder.write({ 'sent.pem': joined(names) });
    const asClient = `verify -trusted root.crt -untrusted sent.pem -verify_hostname ${sentFor ?? 'www.example.com'} sent.pem`;
    expect(folder.tryOpenssl(asClient).status === 0).toBe(status.level === 'good');
  });

  test.each([
    ['root www', [/"www.example.com" comes after a CA/]],
    ['issuing www', [/"www.example.com" comes after a CA/]],
    ['www rekeyed', [/^Wrong issuer: "www.example.com" was not signed with the key of the "Issuing CA"/]],
  ])('of %s opens on the leaf, and is told what is wrong with it', async (names, messages) => {
    const { problems, first } = await tabOf('', Buffer.from(joined(names)));
    expect(first).toBe(names.split(' ').indexOf('www'));
    expect(problems.map(({ message }) => message)).toEqual(messages.map(text => expect.stringMatching(text)));
  });
});

test.each([
  ['signed.p7m', 'good: Signature valid', undefined],
  ['tampered.p7m', 'bad: Signature invalid', 'wrong-signature'],
  ['by-revoked.p7m', 'bad: Signer not valid', undefined],
  ['never.crt', 'bad: Never valid', undefined],
  ['lost.crt', 'good: In date', undefined],
  ['rejected.crt', 'bad: Distrusted', 'distrusted'],
])('%s is "%s"', async (file, expected, code) => {
  const { status, finding } = await tabOf(file, folder.bytes(file));
  expect([asLine(status), finding?.code]).toEqual([expected, code]);
  expect(status.unconfirmed).toBe(status.level === 'good' || undefined);
});

test('a key-rollover certificate with no key identifiers is no root in a list or a hover', async () => {
  const query = await embeddedQueryOf(joined('rollover root'), true, new Date());
  expect((await index.statuses(query, '', basis)).map(({ description }) => description)).toEqual([
    'Self-issued CA certificate',
    'Root CA certificate',
  ]);
});

test('lint looks among the files that it is given, and a CRL counts even without its issuer', () => {
  expect(folder.pkiw('lint old.crt issuing.crl').stdout).toMatch(
    /old.crt:1:1: warning: Revoked: a CRL lists it/,
  );
  expect(folder.pkiw('lint --json orphaned.crt')).toMatchObject({
    stdout: expect.not.stringContaining('issuer-not-found'),
    stderr: expect.stringContaining('info: Issuer not found'),
  });
});

test('the way out of a rejection suits both pkiw and the editor', async () => {
  const { report, finding } = await tabOf('distrusted.crt', folder.bytes('distrusted.crt'));
  for (const said of [report.links.map(({ status }) => status.detail).join(), finding.message])
    expect(said).toContain('"pkiw trust-settings", or with Trust Settings in the editor.');
});

test('a change to a CA or a CRL has the files under it checked again, and no others', async () => {
  await index.index(named(['good.crt', 'orphaned.crt']));
  index.affected();
  await index.index(named(['root.crt']));
  expect(index.affected().sort()).toEqual([...OTHERS, 'good.crt', 'root.crt'].sort());
  index.forget(['issuing.crl']);
  expect(index.affected().sort()).toEqual(['good.crt', 'issuing.crt']);
});

test("Mozilla's roots get no finding from their status", async () => {
  const bytes = Buffer.from(
    mozillaRoots()
      .map(path => readFileSync(path, 'utf8'))
      .join('\n'),
  );
  folder.write({ 'roots.pem': bytes });
  const codes = JSON.parse(folder.pkiw('lint --json --with root.crt roots.pem').stdout).map(
    ({ code }) => code,
  );
  expect(
    codes.filter(code =>
      /^(revoked|wrong-|distrusted|invalid-chain|chain-|issuer-not|not-checked)/.test(code),
    ),
  ).toEqual([]);
});
