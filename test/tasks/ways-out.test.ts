import { rmSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { draftPage } from '../../client/worker/form-page';
import { TASKS } from '../../core/tasks';
import { Folder } from '../support/folder';
import { draftOf, sessionIn } from '../support/tasks';

const base = new Folder();
const MISPLACED = /.{0,80}([ "(]-[a-zA-Z]\w+\b(?!\.\w)|pkiw |<U\+000A>).{0,40}/g;
const CA = 'ca -config openssl.cnf';

async function commit(id, values) {
  const session = await sessionIn(base, id);
  await session.commit(await draftOf(session, values));
}

beforeAll(async () => {
  await commit('newCa', { encrypt: '' });
  for (const names of ['a.example', 'b.example']) await commit('issueCertificate', { names });
  base.run('sh', [
    '-ec',
    `cd root-ca; openssl ${CA} -gencrl -out ca.crl; openssl ${CA} -revoke ../b.example.crt; cd ..
     openssl genpkey -algorithm ed25519 -out other.key`,
  ]);
});

/** All that a form shows, but for its commands. */
async function shownBy(folder, id, subject, values = {}) {
  const session = await sessionIn(folder, id, { subject });
  const page = draftPage(1, session, await draftOf(session, values), 'posix');
  return JSON.stringify({ ...page, plan: { ...page.plan, commands: '' } });
}

const FORMS = [
  ...Object.keys(TASKS).map(id => [id.slice('pki.'.length), { names: 'a.example' }] as const),
  ['checkCa', { rebuild: 'yes' }],
  ['renew', { revoke: 'yes' }],
] as const;

const DAMAGES = {
  'a CRL that is behind': () => undefined,
  'lost rows': folder => folder.write({ 'root-ca/index.txt': '' }),
  'a damaged row': folder =>
    folder.write({ 'root-ca/index.txt': `${folder.text('root-ca/index.txt')}V\tx\n` }),
  'a lost database': folder => rmSync(folder.at('root-ca/index.txt')),
  'a wrong serial file': folder => folder.write({ 'root-ca/crlnumber': 'x\n' }),
  'no CRL': folder => rmSync(folder.at('root-ca/ca.crl')),
  'one certificate for a subject': folder =>
    folder.write({ 'root-ca/index.txt.attr': 'unique_subject = yes\n' }),
};

test.each(Object.keys(DAMAGES))('with %s, no form names an option or shows a line end', async damage => {
  const folder = base.copy();
  DAMAGES[damage](folder);
  for (const [id, values] of FORMS) {
    const subject = id === 'signRequest' ? 'a.example.csr' : 'a.example.crt';
    expect.soft((await shownBy(folder, id, subject, values)).match(MISPLACED), id).toBeNull();
  }
});

test('a form names its own way out, and a pasted command keeps the option', async () => {
  const folder = base.copy();
  expect(await shownBy(folder, 'checkCa')).toContain('Issue one with PKI: Generate CRL.');
  const command = 'openssl pkey -in other.key -traditional';
  expect(await shownBy(folder, 'runOpenSsl', undefined, { command })).toContain('Leave out -traditional.');
});

test("a key that is not the certificate's is refused in the form's words", async () => {
  const shown = await shownBy(base, 'exportPkcs12', 'a.example.crt', { key: base.at('other.key') });
  expect(shown).toMatch(/"(refusal":\{"message|error)":"/);
  expect(shown.match(MISPLACED)).toBeNull();
});

test.each([
  ['revoke', {}, true],
  ['renew', { revoke: 'yes' }, true],
  ['renew', { revoke: '' }, false],
])('the form is told whether %s with %j revokes, so that Enter stops short', async (id, values, revokes) => {
  expect(JSON.parse(await shownBy(base, id, 'a.example.crt', values)).plan).toMatchObject({
    hasWork: true,
    revokes,
  });
});
