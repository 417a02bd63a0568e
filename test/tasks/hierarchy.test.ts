import { beforeAll, expect, test } from 'vitest';
import { Folder } from '../support/folder';
import { carryOut, draftOf, perform, sessionIn } from '../support/tasks';

const PLAIN = { encrypt: '' };
const base = new Folder();
const extension = (folder, name, wanted) => folder.openssl(`x509 -noout -ext ${wanted} -in ${name}`);

beforeAll(async () => {
  await perform(base, 'newCa', { ...PLAIN, url: 'http://pki.example.com/a,b$c/', 'path-length': '1' });
  await perform(base, 'newCa', {
    ...PLAIN,
    permit: 'example.com\r\n*.müller.example\n10.0.0.0/8\nfd00::/8',
    exclude: 'secret.example.com',
  });
  await carryOut(base, 'issueCertificate', { names: 'www.example.com', stem: 'www' });
});

test("certificates point to their own CA's addresses, and the configs lint clean", () => {
  const pointers = name =>
    extension(base, name, 'crlDistributionPoints,authorityInfoAccess').match(/http.*/g);
  const folder = 'http://pki.example.com/a%2Cb$c';
  expect(pointers('issuing-ca/ca.crt')).toEqual([`${folder}/root-ca.crl`, `${folder}/root-ca.cer`]);
  expect(pointers('www.crt')).toEqual([`${folder}/issuing-ca.crl`, `${folder}/issuing-ca.cer`]);
  expect(extension(base, 'root-ca/ca.crt', 'basicConstraints')).toContain('pathlen:1');
  expect(base.pkiw('lint root-ca/openssl.cnf issuing-ca/openssl.cnf issuing-ca/ca.crt').stdout).toBe('');
});

test.each([
  ['example.com 10.0.0.0/8', ['a.example.com', '10.1.2.3'], ['example.org', '11.0.0.1', '::1']],
  ['example.com', ['example.com'], ['10.0.0.1', '::1', 'notexample.com']],
  ['::1\n192.168.0.0/255.255.0.0', ['::1', '192.168.3.4'], ['example.com', '::2']],
  ['*.example.com @example.com', ['a.example.com', 'a@example.com'], ['example.com', 'a@example.org']],
])('openssl holds a CA to %j', async (permit, good, bad) => {
  const folder = new Folder();
  await carryOut(folder, 'newCa', { ...PLAIN, permit });
  for (const [place, names] of [...good, ...bad].entries()) {
    const { confirmations } = await carryOut(folder, 'issueCertificate', { names, stem: `n${place}` });
    const { status } = folder.tryOpenssl(`verify -CAfile root-ca/ca.crt n${place}.crt`);
    expect([names, status === 0, confirmations.length === 0]).toEqual([
      names,
      ...[0, 0].fill(good.includes(names)),
    ]);
  }
});

test.each([
  ['permit', '10.0.0.1/8', 'Write 10.0.0.0/8'],
  ['permit', '10.0.0.0/33', 'from 0 to 32'],
  ['permit', '10.0.0.300', 'not a domain'],
  ['permit', 'https://example.com', 'not a domain'],
  ['url', 'pki.example.com', 'web address'],
  ['url', 'http://pki.example.com/ca.crl', 'of a folder'],
  ['path-length', '-1', 'whole number'],
])('%s = %s is refused at its field', async (id, value, message) => {
  const { fields } = await draftOf(await sessionIn(new Folder(), 'newCa'), { ...PLAIN, [id]: value });
  expect(fields.find(field => field.id === id)).toMatchObject({
    isAdvanced: true,
    error: expect.stringContaining(message),
  });
});
