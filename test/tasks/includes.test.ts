import { expect, test } from 'vitest';
import { Folder } from '../support/folder';
import { carryOut, editing, perform } from '../support/tasks';

test('Generate DER finds an include beside the file, as the preview does', async () => {
  const text = 'asn1 = SEQUENCE:s\n[s]\na = INTEGER:1\n.include more.cnf\n';
  const folder = new Folder({ 'sub/key.asn1': text, 'sub/more.cnf': 'b = UTF8:included\n' });
  const document = () => ({ path: folder.at('sub/key.asn1'), text });
  await perform(folder, 'generateDer', {}, { subject: 'sub/key.asn1', document });
  expect(folder.openssl('asn1parse -inform DER -in sub/key.der')).toContain(':included');
});

test('an included file that is not saved counts as it stands in its editor', async () => {
  const text = 'asn1 = SEQUENCE:s\n[s]\n.include more.cnf\nc = UTF8:$v::word\n';
  const folder = new Folder({ 'sub/key.asn1': text, 'sub/more.cnf': 'b = UTF8:saved\nv::word = a\n' });
  const document = () => ({ path: folder.at('sub/key.asn1'), text });
  const unsaved = () => [{ path: folder.at('sub/more.cnf'), text: 'b = UTF8:ty\\\nped\nv::word = last' }];
  await carryOut(folder, 'generateDer', {}, { subject: 'sub/key.asn1', document, unsaved });
  expect(folder.openssl('asn1parse -inform DER -in sub/key.der')).toMatch(/:typed\n.*:last\n$/);
});

test('Edit and Reissue finds an include beside its config, and takes variables from the settings', async () => {
  const folder = new Folder({ 'sub/names.cnf': '[names]\nDNS.1 = $ENV::SITE\n' });
  folder.openssl(
    'req -x509 -newkey ed25519 -noenc -keyout a.key -subj /CN=a -addext subjectAltName=DNS:a -out a.crt',
  );
  const change = text =>
    `${text.replace(/^subjectAltName.*/m, 'subjectAltName = @names')}\n.include names.cnf\n`;
  const options = {
    ...(await editing(folder, 'a.crt', change)),
    subject: 'sub/a.cnf',
    environment: { SITE: 'b.example' },
  };
  await perform(folder, 'reissue', { validity: 'now' }, options);
  expect(folder.openssl('x509 -in a-new.crt -noout -ext subjectAltName')).toContain('DNS:b.example');
});
