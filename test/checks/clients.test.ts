// Where the prediction is shown, and how. test/hosts/clients.test.ts holds it against the real clients.
import { X509Certificate } from 'node:crypto';
import { expect, test } from 'vitest';
import { CLIENT_RULES } from '../../core/checks/clients/predict';
import { readClients } from '../../core/checks/clients/rule';
import { nameFaults } from '../../core/checks/path/names';
import { Catalog } from '../../core/workspace/catalog';
import { statusAt } from '../../core/workspace/status';
import { rootsAmong } from '../../core/workspace/system-roots';
import { readCertificate } from '../../core/x509/certificate';
import { hierarchy } from '../support/hierarchy';
import { issuePointing } from '../support/pointers';
import { draftOf, sessionIn } from '../support/session';

const folder = hierarchy();
const SERVER = '-addext extendedKeyUsage=serverAuth -addext subjectAltName=DNS:a.example.com';
const issue = (name, more) =>
  folder.openssl(
    `req -config make.cnf -x509 -subj /CN=a.example.com -CA issuing.crt -CAkey issuing.key -out ${name} ${more}`,
  );
issue('ed.crt', `-newkey ed25519 -noenc -keyout ed.key ${SERVER}`);
issue('long.crt', `-key www.key -days 826 ${SERVER}`);
issue('longest.crt', `-key www.key -days 825 ${SERVER}`);
issue('bare.crt', '-key www.key -addext subjectAltName=DNS:a.example.com');
issue('mail.crt', '-key www.key -addext subjectAltName=email:a@example.com');
issuePointing(folder, 'pointing.crt', 'http://ca.example.test');

async function catalogOf(names) {
  const catalog = new Catalog();
  await catalog.add(
    'file',
    Buffer.from(names.split(' ').filter(Boolean).map(folder.text).join('')),
    new Date(),
  );
  return catalog;
}

async function judge(names, { around = 'issuing.crt', roots = 'root.crt', index = 0, sentFor, system } = {}) {
  const catalogs = {
    file: await catalogOf(names),
    workspace: await catalogOf(around),
    settings: await catalogOf(roots),
    public: new Catalog(),
    ...(system && { system }),
  };
  return statusAt({ file: 'file', index }, catalogs, {
    now: new Date(),
    expiryDays: 0,
    withClients: true,
    sentFor,
  });
}
const summaryOf = async (...values) => (await judge(...values)).clients?.summary;
const ACCEPTED = 'All 12 accept it, once its root is trusted.';
const WITH_ITS_CAS = ACCEPTED.replace('.', ' and its CAs are sent with it.');

test('every rule names only clients that exist', () => {
  for (const [, byPlace] of CLIENT_RULES) expect(() => Object.values(byPlace).map(readClients)).not.toThrow();
  expect(() => readClients('chrome')).toThrow();
});

test("only a server's certificate has a prediction", async () => {
  expect(await summaryOf('www.crt')).toBe(WITH_ITS_CAS);
  for (const name of ['root.crt', 'issuing.crt', 'mail.crt']) expect(await summaryOf(name)).toBeUndefined();
});

test("Apple's verdict follows its published requirements", async () => {
  expect(await summaryOf('longest.crt')).toBe(WITH_ITS_CAS);
  for (const name of ['long.crt', 'bare.crt'])
    expect(await summaryOf(name)).toBe("Refused by Apple's systems.");
});

test('what a browser refuses has no green tick, and says what to change', async () => {
  const { status, clients } = await judge('ed.crt issuing.crt');
  expect(status).toMatchObject({ level: 'warning', label: 'Refused by a browser' });
  expect(clients.summary).toBe(
    "Refused by Chromium, Firefox and NSS's tools. Not known for Apple's systems.",
  );
  expect(clients.reasons).toMatchObject([{ code: 'key-type', fix: 'Use a key of P-256, P-384 or RSA.' }]);
});

test('a file of several certificates is judged as a server would send it', async () => {
  expect(await summaryOf('www.crt issuing.crt')).toBe(ACCEPTED);
  expect(await summaryOf('www.crt root.crt')).toBe(
    'Refused by all. The server does not send the CA "Issuing CA".',
  );
  expect(await summaryOf('issuing.crt www.crt', { index: 1 })).toMatch(
    /^Refused by all. The file starts with/,
  );
  expect(await summaryOf('ed.crt www.crt', { index: 1 })).toBe(WITH_ITS_CAS);
});

test('a browser may fetch the issuer that a server leaves out', async () => {
  expect(await summaryOf('pointing.crt', { sentFor: 'new.example.com' })).toBe(
    "Refused by all but Chromium and Apple's systems. Not known for those.",
  );
});

test('no client is said to accept a chain that breaks off, or is revoked', async () => {
  expect(await summaryOf('www.crt', { around: '' })).toMatch(
    /^Not known for any client. Its issuer, "Issuing CA"/,
  );
  expect(await summaryOf('ed.crt', { roots: '' })).toMatch(/^Refused by Chromium.* Not known for the others/);
  expect(await summaryOf('old.crt', { around: 'issuing.crt issuing.crl' })).toMatch(/It is revoked/);
});

test("of the system's certificates, only roots are trusted", async () => {
  const statusWith = async name =>
    (await judge('www.crt issuing.crt', { roots: '', system: rootsAmong(folder.text(name)) })).status.label;
  expect(await statusWith('root.crt')).toBe('Trusted by this system');
  expect(await statusWith('issuing.crt')).toBe('Issuer not found');
});

test("Verify takes the system's root, where the chain ends in one", async () => {
  const { report } = await judge('www.crt', { roots: '', system: rootsAmong(folder.text('root.crt')) });
  const session = await sessionIn(folder, 'verify', { subject: 'www.crt', trustReport: async () => report });
  expect((await draftOf(session)).plan.answer.status).toMatchObject({
    label: 'Valid',
    detail: expect.stringContaining(`this system's root "Root CA"`),
  });
});

test('inspect prints it as text and as JSON', () => {
  const line = 'inspect ed.crt --with issuing.crt --with root.crt';
  expect(folder.pkiw(line).stdout).toMatch(/\nClients: Refused by Chromium.*\n.*Ed25519.*\[key-type\]\n/);
  const [{ clients }] = JSON.parse(folder.pkiw(`${line} --json`).stdout).objects;
  expect(clients.host).toBe('a.example.com');
  expect(clients.clients.slice(0, 4)).toEqual([
    { id: 'chromium', name: 'Chromium', version: '156', verdict: 'refuses' },
    { id: 'firefox', name: 'Firefox', version: '153', verdict: 'refuses' },
    { id: 'apple', name: "Apple's systems", version: null, verdict: 'unknown' },
    { id: 'openssl', name: 'OpenSSL', version: '3.0', verdict: 'accepts' },
  ]);
});

test('the review has it, for the very CA that signs', async () => {
  const own = folder.copy();
  // It has the name of the sound root, and no keyUsage.
  own.openssl(
    "req -config make.cnf -x509 -key ed.key -subj '/CN=Root CA' -days 900 -out lax.crt -addext basicConstraints=critical,CA:TRUE",
  );
  const reviewOf = async command => {
    const draft = await draftOf(await sessionIn(own, 'runOpenSsl'), { command });
    return draft.plan.previews.map(({ clients }) =>
      clients?.reasons.map(({ code, depth }) => `${code} ${depth}`),
    );
  };
  const sign = 'openssl x509 -req -in www.csr -copy_extensions copy -out out.crt';
  expect(await reviewOf(`${sign} -CA issuing.crt -CAkey issuing.key`)).toEqual([[]]);
  expect(await reviewOf(`${sign} -CA lax.crt -CAkey ed.key`)).toEqual([['key-type 1', 'no-key-usage 1']]);
  expect(await reviewOf(`${sign} -key www.key -days 900`)).toEqual([['server-life 0']]);
});

test("a subject's emailAddress counts in a constraint on subjects, though not as an e-mail name", () => {
  const subject = '/CN=a.example.com/emailAddress=a@other.test';
  folder.write({
    'bound.cnf': `[req]\ndistinguished_name = req\n[own]\nCN = a.example.com\nemailAddress = a@other.test
[bound]\nbasicConstraints = critical,CA:TRUE\nkeyUsage = critical,keyCertSign
nameConstraints = critical,permitted;dirName:own,permitted;email:example.com\n`,
  });
  folder.openssl(
    'req -config bound.cnf -x509 -key issuing.key -subj /CN=Bound -days 800 -extensions bound -CA root.crt -CAkey root.key -out bound.crt',
  );
  folder.openssl(
    `req -config make.cnf -x509 -key www.key -subj ${subject} -CA bound.crt -CAkey issuing.key -out named.crt ${SERVER}`,
  );
  const path = ['named.crt', 'bound.crt'].map(name =>
    readCertificate(new X509Certificate(folder.bytes(name)).raw),
  );
  expect(folder.tryOpenssl('verify -CAfile root.crt -untrusted bound.crt named.crt').stderr).toContain(
    'permitted subtree violation',
  );
  expect(nameFaults(path)).toMatchObject([{ kind: 'not-permitted', detail: 'a@other.test' }]);
  expect(nameFaults(path, { sparesMail: true })).toEqual([]);
});
