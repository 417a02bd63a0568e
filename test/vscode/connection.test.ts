import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { NAME, serverFiles, servePlain, serveScript, serveTls } from '../support/connections';
import { openWorkbench } from '../support/workbench';

const { folder, issue, pem } = serverFiles();
let code;

beforeAll(async () => {
  code = await openWorkbench(folder);
});
afterEach(() => code.closeEditors());
afterAll(() => code?.close());

async function connect(port) {
  await code.runCommand('PKI: Fetch Certificates');
  await code.webview.getByLabel('Host', { exact: true }).fill(`https://127.0.0.1:${port}/`);
  await code.webview.getByLabel('Server name (SNI)').fill(NAME);
  await code.webview.getByLabel('Time limit, in seconds').fill('300');
  await code.webview.locator('.outcome[aria-busy=false]', { hasText: `-servername ${NAME}` }).waitFor();
  await code.screenshot('connection-form');
  await code.button('Fetch').click();
  await code.activeTab.filter({ hasText: `127.0.0.1:${port}` }).waitFor();
}

test("a server's tab asks for a client certificate, names the newer file, and saves the chain", async () => {
  issue('renewed', `-days 200 -addext subjectAltName=DNS:${NAME}`);
  folder.openssl('pkey -in client.key -aes256 -passout pass:secret -out locked.key');
  folder.write({ 'client.key': folder.text('locked.key') });
  const cert = pem('www old issuing');
  await connect(
    await serveTls(folder, { cert, requestCert: true, ca: [pem('root')] }, socket => socket.end('hello')),
  );
  await expect
    .poll(code.shown)
    .toMatch(/Client certificate required[^]*older one than renewed.crt[^]*CN=Root CA[^]*Extra/);
  await code.screenshot('connection-asking');
  await code.button('Use a Client Certificate…').click();
  await code.row('alice').waitFor();
  await code.screenshot('connection-clients');
  await code.row('alice').click();
  await code.answer('It is kept in memory', 'secret');
  await expect.poll(code.shown).toMatch(/Not trusted[^]*sent "alice"/);
  await code.screenshot('connection-with-client');
  await code.button('Save Chain…').click();
  await expect.poll(() => code.input.inputValue()).toContain('-sent.pem');
  await code.input.press('Enter');
  await expect.poll(() => folder.contents()[`${NAME}-sent.pem`]).toBe(cert);
  await code.button('View Certificates').click();
  await code.webview.getByRole('heading', { name: NAME }).waitFor();
});

test('a connection is cancelled at once, and what a server says stays text', async () => {
  let isSilent = true;
  const heard = [];
  const answer = socket => (isSilent ? heard.push(socket) : socket.write('220 <b>bold</b> $(bug)\r\n'));
  await connect(await servePlain(socket => answer(socket.resume())));
  await expect.poll(() => heard.length).toBe(1);
  await code.button('Cancel').click();
  await expect.poll(code.shown).toContain('Cancelled');
  await expect.poll(() => heard[0].destroyed).toBe(true);
  isSilent = false;
  await code.button('Connect Again').click();
  await expect.poll(code.shown).toMatch(/Not TLS[^]*"220 <b>bold<\/b> \$\(bug\)"/);
  await code.screenshot('connection-failed');
});

test('STARTTLS is changed in the tab', async () => {
  await connect(await serveScript(folder, ['+OK ready\r\n', /STLS\r\n/, '+OK\r\n']));
  await expect.poll(code.shown).toContain('That is POP3');
  await code.screenshot('connection-other-protocol');
  await code.button('Change STARTTLS…').click();
  await code.row('POP3').click();
  await expect.poll(code.shown).toMatch(/Not trusted[^]*STARTTLS\s*POP3/);
});

test('a client certificate can come from any file', async () => {
  folder.openssl('pkey -in www.key -out spare.key');
  issue('spare', '-addext extendedKeyUsage=clientAuth', 'bob');
  folder.write({ 'bob.txt': pem('spare issuing') });
  await connect(
    await serveTls(folder, { requestCert: true, ca: [pem('root')] }, socket => socket.end('hello')),
  );
  await code.button('Use a Client Certificate…').click();
  await code.row('Another File…').click();
  for (const [title, name] of [
    ['The client certificate', 'bob.txt'],
    ['The private key', 'spare.key'],
  ]) {
    await code.page.locator('.quick-input-title', { hasText: title }).waitFor();
    await expect.poll(() => code.input.inputValue()).toContain(folder.path);
    await code.input.fill(folder.at(name));
    await code.row(name).waitFor();
    await code.input.press('Enter');
  }
  await expect.poll(code.shown).toContain('sent "bob"');
});
