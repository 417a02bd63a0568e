// The commands that `pkiw dev` prints, run in a temporary home and judged by the programs that they are for.
import { execFile } from 'node:child_process';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { onPath } from '../../scripts/system-packages';
import { BROWSER_FLAGS } from '../../scripts/vscode-server';
import { Folder } from '../support/folder';
import { serve } from './clients/run';

const top = new Folder({ "Jo's home/.mozilla/firefox/a.default/": '' });
const project = new Folder();
const HOME = top.at("Jo's home");
const env = { HOME, PATH: process.env.PATH };
const PROFILE = `sql:${HOME}/.mozilla/firefox/a.default`;
let guides, own, forged;

const block = (title, label) =>
  guides.find(guide => guide.title.startsWith(title)).blocks.find(one => one.label.startsWith(label)).text;
const trust = label => block('To trust', label);
const untrust = label => block('To stop', label);

/** Whether all the lines succeed. The servers are in this process, so it must not block. */
const works = lines =>
  new Promise(done => {
    execFile('sh', ['-ec', lines], { env, cwd: project.path }, error => done(!error)).stdin.end();
  });

beforeAll(async () => {
  top.run('certutil', ['-N', '-d', PROFILE, '--empty-password']);
  ({ guides } = JSON.parse(project.pkiw('dev localhost app.test ::1 127.0.0.1 --json', { env }).stdout));
  const ca = `${HOME}/.local/share/pkiw/dev-ca`;
  const forge = name => {
    const request = `req -x509 -key localhost.key -subj /CN=${name} -addext subjectAltName=DNS:${name}`;
    const cert = project.openssl([
      ...request.split(' '),
      '-CA',
      `${ca}/ca.crt`,
      '-CAkey',
      `${ca}/private/ca.key`,
    ]);
    return serve({ key: project.text('localhost.key'), cert });
  };
  own = await serve({ key: project.text('localhost.key'), cert: project.text('localhost-chain.pem') });
  // The two differ only in their names.
  forged = { local: await forge('other.test'), public: await forge('www.example.com') };
});
afterAll(() => {
  for (const server of [own, ...Object.values(forged)]) server.close();
});

async function inChromium(addresses) {
  const rules =
    '--host-resolver-rules=MAP *.test 127.0.0.1, MAP www.example.com 127.0.0.1, MAP localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1';
  const args = [
    ...BROWSER_FLAGS.filter(flag => !flag.startsWith('--host-resolver')),
    rules,
    '--no-proxy-server',
  ];
  const browser = await chromium.launch({ executablePath: onPath('chromium'), args, env });
  try {
    const said = [];
    for (const address of addresses) {
      const page = await browser.newPage();
      const answered = page.waitForResponse(() => true).then(() => 'ok');
      const failed = page.waitForEvent('requestfailed').then(request => request.failure().errorText);
      page.goto(`https://${address}/`).catch(() => undefined);
      said.push(await Promise.race([answered, failed]));
    }
    return said;
  } finally {
    await browser.close();
  }
}

test('Chromium accepts the certificate only while the CA is trusted, and never one for a public name', async () => {
  const local = ['localhost', 'app.test', '127.0.0.1'].map(host => `${host}:${own.port}`);
  expect(await works(trust('Chrome'))).toBe(true);
  expect(
    await inChromium([...local, `other.test:${forged.local.port}`, `www.example.com:${forged.public.port}`]),
  ).toEqual([...Array(4).fill('ok'), expect.stringMatching(/^net::ERR_CERT_/)]);
  expect(await works(untrust('Chrome'))).toBe(true);
  expect(await inChromium(local.slice(0, 1))).toEqual(['net::ERR_CERT_AUTHORITY_INVALID']);
});

test.each([
  ['Firefox', port => `tstclnt -Q -h 127.0.0.1 -p ${port} -a app.test -d "${PROFILE}"`],
  ['Node', port => `node -e "tls.connect(${port}, '127.0.0.1', () => process.exit())"`],
  [
    'Python',
    port => `python3 -c "import http.client as h; h.HTTPSConnection('127.0.0.1', ${port}).connect()"`,
  ],
])('the commands for %s trust it, and then stop', async (label, client) => {
  expect(await works(`${trust(label)}\n${client(own.port)}`)).toBe(true);
  expect(await works(`${trust(label)}\n${untrust(label)}\n! ${client(own.port)}`)).toBe(true);
});

test("Java's commands add it to a store and take it out", async () => {
  const inOwnStore = lines => lines.replace('sudo ', '').replace('-cacerts', '-keystore store.p12');
  const listed = () => project.openssl('pkcs12 -in store.p12 -passin pass:changeit -nokeys');
  expect(await works(inOwnStore(trust('Java')))).toBe(true);
  expect(listed()).toContain('CN = pkiw development CA');
  expect(await works(inOwnStore(untrust('Java')))).toBe(true);
  expect(project.bytes('store.p12').includes(Buffer.from('pkiw', 'utf16le').swap16())).toBe(false);
});
