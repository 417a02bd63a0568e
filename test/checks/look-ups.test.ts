import { afterAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { LookUps } from '../../client/editors/look-ups';
import { Cancelled } from '../../core/base/problem';
import { fetchOverHttp } from '../../core/node/http';
import { Catalog } from '../../core/workspace/catalog';
import { judgeAnswer, lookUpsFor, ocspRequestFor } from '../../core/workspace/look-ups';
import { statusAt } from '../../core/workspace/status';
import { hierarchy } from '../support/hierarchy';
import { issuePointing, ocspAnswer, serveHttp } from '../support/pointers';

const workspace = vi.hoisted(() => ({ isTrusted: true }));
vi.mock('vscode', () => ({ workspace }));

const folder = hierarchy();
const der = name => folder.tryOpenssl(`x509 -in ${name} -outform DER`).bytes;
const ca = await serveHttp(({ url }, response, body) =>
  response.end(
    url === '/ocsp'
      ? ocspAnswer(folder, body)
      : url === '/crl'
        ? folder.bytes('later.crl')
        : der('issuing.crt'),
  ),
);
afterAll(ca.close);
folder.write({ 'index.txt.attr': 'unique_subject = no\n' });
for (const name of ['new.crt', 'gone.crt']) issuePointing(folder, name, ca.origin);
folder.openssl('ca -config make.cnf -valid new.crt');
folder.openssl('ca -config make.cnf -revoke gone.crt -crl_reason superseded');
folder.openssl('ca -config make.cnf -gencrl -crldays 30 -out later.crl');
// Another CA of the same name and key identifier.
const keyId = folder.openssl('x509 -in issuing.crt -noout -ext subjectKeyIdentifier').split('\n')[1].trim();
folder.openssl(
  `req -config make.cnf -x509 -key impostor.key -subj '/CN=Issuing CA' -out twin.crt -addext basicConstraints=CA:TRUE -addext subjectKeyIdentifier=${keyId}`,
);
folder.write({ 'twin.key': folder.bytes('impostor.key') });

async function offered(name, ...others) {
  const [file, around] = [new Catalog(), new Catalog()];
  await file.add(name, folder.bytes(name), new Date());
  for (const other of others) await around.add(other, folder.bytes(other), new Date());
  const catalogs = { file, workspace: around, settings: new Catalog(), public: new Catalog() };
  const { report } = await statusAt({ file: name, index: 0 }, catalogs, { now: new Date(), expiryDays: 0 });
  return lookUpsFor(report);
}

async function judged(name, kind, bytes, days = 0) {
  const lookUps = await offered(name, ...(kind === 'issuer' ? [] : ['issuing.crt']));
  const lookUp = lookUps.find(one => one.kind === kind);
  const answer = await judgeAnswer(lookUp, bytes, new Date(Date.now() + days * 86_400_000));
  return { ...answer, said: `${answer.status.level} ${answer.status.label}: ${answer.status.detail}` };
}

test('an issuer is offered only while it is missing, and only addresses that can be used', async () => {
  const kinds = async (...names) =>
    (await offered(...names)).map(({ kind, address }) => `${kind} ${address}`);
  const [issuer, crl, ocsp] = ['issuer', 'crl', 'ocsp'].map(kind => `${kind} ${ca.origin}/${kind}`);
  expect(await kinds('new.crt')).toEqual([issuer, crl, ocsp]);
  expect(await kinds('new.crt', 'issuing.crt')).toEqual([crl, ocsp]);
  expect(await kinds('www.crt')).toEqual([]);
  issuePointing(folder, 'masked.crt', 'http://ca.example.test@127.0.0.1');
  expect((await offered('masked.crt')).map(({ isHttp }) => isHttp)).toEqual([false, false, false]);
});

test.each([
  ['DER', () => der('issuing.crt')],
  [
    'PEM as Notepad saves it',
    () => Buffer.from(`\ufeff${folder.text('issuing.crt').replaceAll('\n', '\r\n')}`),
  ],
  [
    'PKCS#7, behind a namesake',
    () => folder.tryOpenssl('crl2pkcs7 -nocrl -certfile twin.crt -certfile issuing.crt -outform DER').bytes,
  ],
])('the issuer is taken from %s', async (_, bytes) => {
  const { said, file } = await judged('new.crt', 'issuer', bytes());
  expect(said).toContain('Issuer found');
  expect(Buffer.from(file.bytes).toString()).toBe(folder.text('issuing.crt'));
});

test('what was not verified cannot be saved', async () => {
  const request = ocspRequestFor(der('new.crt'), der('issuing.crt'));
  const other = ocspRequestFor(der('old.crt'), der('issuing.crt'));
  folder.openssl('ca -config make.cnf -gencrl -crldays 30 -cert twin.crt -keyfile twin.key -out forged.crl');
  const page = Buffer.from('<html>Sign in to the network</html>');
  for (const [kind, bytes, words, days] of [
    ['issuer', der('twin.crt'), 'is not the one that signed it'],
    ['issuer', der('root.crt'), 'holds no certificate of "Issuing CA"'],
    ['issuer', page, 'holds no certificate'],
    ['issuer', Buffer.alloc(0), 'holds no certificate'],
    ['crl', folder.bytes('forged.crl'), 'signature is wrong'],
    ['crl', folder.bytes('later.crl'), 'CRL', 31],
    ['crl', page, 'holds no CRL'],
    ['crl', folder.tryOpenssl('crl -in later.crl -outform DER').bytes.subarray(0, 150), 'holds no CRL'],
    ['ocsp', ocspAnswer(folder, request, 'twin'), ''],
    ['ocsp', ocspAnswer(folder, other), ''],
    ['ocsp', ocspAnswer(folder, request), '', 3],
    ['ocsp', page, ''],
  ]) {
    const { said, file } = await judged('new.crt', kind, bytes, days);
    expect(said).toMatch(new RegExp(`^warning Not usable: .*${words}`));
    expect(file, said).toBeUndefined();
  }
});

test("the OCSP request is openssl's own", () => {
  folder.openssl('ocsp -issuer issuing.crt -cert new.crt -no_nonce -reqout theirs.tmp');
  expect(Buffer.from(ocspRequestFor(der('new.crt'), der('issuing.crt')))).toEqual(folder.bytes('theirs.tmp'));
});

describe('a tab', () => {
  const jobs = {
    ocspRequest: ocspRequestFor,
    judgeAnswer: (...values) => judgeAnswer(...values, new Date()),
  };
  beforeEach(() => {
    ca.asked.length = 0;
    workspace.isTrusted = true;
  });

  function tab() {
    const lookUps = new LookUps(
      { run: async (job, ...values) => jobs[job](...values) },
      undefined,
      async () => {},
    );
    const show = async name => lookUps.addTo({ chain: [] }, await offered(name));
    async function press(name, kind) {
      await lookUps.start((await show(name)).lookUps.rows.find(row => row.kind === kind).id);
      return (await show(name)).lookUps.rows.find(row => row.kind === kind);
    }
    return { lookUps, show, press };
  }

  test('sends nothing until it is asked, and checks the answers by the issuer that it fetched', async () => {
    const { show, press } = tab();
    expect((await press('new.crt', 'crl')).obstacle).toContain('Its issuer is needed first');
    expect(ca.asked).toEqual([]);
    await press('new.crt', 'issuer');
    expect((await press('new.crt', 'crl')).status).toMatchObject({ level: 'good', label: 'Not revoked' });
    expect(await press('new.crt', 'ocsp')).toMatchObject({ status: { level: 'good' }, canSave: true });
    expect(ca.asked.map(({ method, url }) => `${method} ${url}`)).toEqual([
      'GET /issuer',
      'GET /crl',
      'POST /ocsp',
    ]);
    expect((await show('new.crt')).refinement).toBeUndefined();
    // The second certificate of the tab has answers of its own.
    expect((await show('gone.crt')).lookUps.rows.map(({ status }) => status)).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });

  test.each(['crl', 'ocsp'])('is red once a %s says that it is revoked', async kind => {
    const { show, press } = tab();
    await press('gone.crt', 'issuer');
    await press('gone.crt', kind);
    const { status } = (await show('gone.crt')).refinement;
    expect(`${status.level} ${status.label} ${status.detail}`).toMatch(/^bad Revoked.*superseded/i);
  });

  test('sends nothing in Restricted Mode', async () => {
    workspace.isTrusted = false;
    const { show, press } = tab();
    expect((await show('new.crt')).lookUps.isOff).toBe(true);
    await expect(press('new.crt', 'issuer')).rejects.toThrow('Restricted Mode');
    expect(ca.asked).toEqual([]);
  });
});

describe('HTTP', () => {
  async function ask(answer, options = {}) {
    const server = await serveHttp(answer);
    onTestFinished(server.close);
    return fetchOverHttp({ address: `${server.origin}/`, megabytes: 1, seconds: 60, ...options });
  }
  const redirect = location => (_, response) => response.writeHead(302, { location }).end();
  const drip = (_, response) => {
    const timer = setInterval(() => response.write('x'), 10);
    response.on('close', () => clearInterval(timer));
  };

  test.each([
    ['is silent', () => {}, /did not finish in/, { seconds: 0.1 }],
    ['drips', drip, /did not finish in/, { seconds: 0.1 }],
    ['promises too much', (_, to) => to.writeHead(200, { 'content-length': 2e6 }).write('x'), /over 1 MB/],
    ['sends too much', (_, to) => to.write(Buffer.alloc(2 ** 20 + 1)), /over 1 MB/],
    [
      'closes early',
      ({ socket }) => socket.end('HTTP/1.1 200 OK\r\ncontent-length: 9\r\n\r\nx'),
      /closed before/,
    ],
    ['is not HTTP', ({ socket }) => socket.end('SSH-2.0\r\n'), /is not HTTP/],
    ['has no such file', (_, to) => to.writeHead(404).end(), /404 Not Found/],
    ['redirects for ever', redirect('/again'), /over 3 redirects/],
    ['redirects to TLS', redirect('https://127.0.0.1/'), /only plain http/],
    ['redirects to a file', redirect(`file://${folder.at('root.crt')}`), /only plain http/],
  ])('a server that %s ends with a message', async (_, answer, message, options) => {
    await expect(ask(answer, options)).rejects.toThrow(message);
  });

  test('an answer of exactly the limit is taken', async () => {
    expect(await ask((_, response) => response.end(Buffer.alloc(2 ** 20)))).toHaveLength(2 ** 20);
  });

  test('another server is reached by a redirect only once its address has been agreed to', async () => {
    ca.asked.length = 0;
    const address = `${ca.origin}/issuer`;
    await expect(ask(redirect(address), { mayFollow: async () => false })).rejects.toThrow(
      'was not followed',
    );
    expect(ca.asked).toEqual([]);
    const bytes = await ask(redirect(address), { mayFollow: async shown => shown === address });
    expect(Buffer.from(bytes)).toEqual(der('issuing.crt'));
    expect(Object.keys(ca.asked[0].headers).sort()).toEqual(['connection', 'host']);
  });

  test('Cancel ends the wait', async () => {
    const controller = new AbortController();
    await expect(ask(() => controller.abort(), { signal: controller.signal })).rejects.toThrow(Cancelled);
  });
});
