import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { CLI, Folder } from '../support/folder';

const folder = new Folder();
folder.openssl('req -x509 -newkey rsa:1024 -noenc -subj /CN=One -keyout one.key -out one.pem');
folder.write({ 'some.pem': folder.text('one.pem').repeat(100), 'junk.pem': 'No object.\n' });

test('pkiw inspect ends quietly once its reader has gone, with the status of all its files', async () => {
  const files = [...Array(20).fill('some.pem'), 'junk.pem'];
  const child = spawn(process.execPath, [CLI, 'inspect', ...files], { cwd: folder.path });
  const said = child.stderr.toArray();
  await once(child.stdout, 'readable');
  child.stdout.destroy();
  expect((await once(child, 'close'))[0]).toBe(1);
  expect((await said).join('')).toBe('');
});

test('a bundle that is too long to hold prints as in OpenSSL, or not at all if a certificate is damaged', () => {
  folder.write({ 'many.pem': folder.text('one.pem').repeat(1001) });
  folder.openssl('crl2pkcs7 -nocrl -certfile many.pem -outform DER -out many.p7b');
  const line = 'pkcs7 -inform DER -in many.p7b -print_certs -text';
  expect(folder.pkiw(line).stdout === folder.openssl(line)).toBe(true);
  const bytes = folder.bytes('many.p7b');
  // The tag of the last certificate's end of validity.
  bytes[bytes.lastIndexOf(Buffer.of(0x30, 0x1e, 0x17, 0x0d)) + 17] = 0x04;
  expect(folder.write({ 'many.p7b': bytes }).pkiw(line)).toMatchObject({ status: 1, stdout: '' });
});
