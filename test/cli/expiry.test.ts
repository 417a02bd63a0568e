import { expect, test } from 'vitest';
import { Catalog } from '../../core/workspace/catalog';
import { expiringIn } from '../../core/workspace/expiry';
import { ExpiryTable } from '../../core/workspace/expiry-table';
import { deployment } from '../support/deployment';
import { Folder } from '../support/folder';

const { made, folder } = deployment();
const listed = (place, more) => JSON.parse(place.pkiw(`expiry --json ${more}`).stdout);

test('expiry lists each certificate once, the soonest first, with the end that openssl reads', () => {
  const { certificates } = listed(folder, '.');
  expect(certificates.slice(0, 3).map(({ title, isDue }) => [title, isDue])).toEqual([
    ['soon.example.com', true],
    ['old.example.com', true],
    ['www.example.com', false],
  ]);
  const [soon, old] = certificates;
  expect(new Date(soon.notAfter)).toEqual(
    new Date(made.openssl('x509 -in soon.crt -noout -enddate').slice(9)),
  );
  expect(soon.files.map(({ file }) => file).sort()).toEqual([
    'app/settings.json',
    'k8s/secret.yaml',
    'k8s/values.yml',
    'vpn/client.ovpn',
  ]);
  expect(old.status.label).toBe('Revoked');
});

test.each([3, 5])("with --days %i its status is that of openssl's -checkend", days => {
  const { status, stdout } = folder.pkiw(`expiry --days ${days} .`);
  expect(status).toBe(made.tryOpenssl(`x509 -in soon.crt -noout -checkend ${days * 86_400}`).status);
  expect(stdout).toMatch(/^Issuing CA\n[! ] \d{4}-\d\d-\d\d +in 4 days +soon\.example\.com/);
});

test('a store is unchecked until --passin opens it, and a waived certificate does not count', () => {
  const store = new Folder({ 'soon.p12': made.bytes('soon.p12') });
  expect(listed(store, '.')).toMatchObject({ certificates: [], unchecked: [{ file: 'soon.p12' }] });
  expect(store.pkiw('expiry --passin pass:secret .').status).toBe(1);
  store.write({ '.vscode/settings.json': '{"pki.waivers": {"*.p12": ["expiring"]}}' });
  expect(store.pkiw('expiry --passin pass:secret soon.p12')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('waived'),
  });
  expect(store.pkiw('expiry gone.crt').status).toBe(1);
});

test('the table tells two CAs of one name apart, and sorts, finds and folds', async () => {
  made.openssl(
    "req -config make.cnf -x509 -key www.key -out twin.crt -subj '/CN=Root CA' -days 2000 -addext basicConstraints=CA:TRUE -addext subjectKeyIdentifier=hash",
  );
  const catalog = new Catalog();
  const now = new Date();
  for (const name of ['www', 'soon', 'issuing', 'root', 'twin'])
    await catalog.add(`${name}.crt`, made.bytes(`${name}.crt`), now);
  const use = { program: 'nginx', config: 'site.conf', line: 3, names: [], file: 'www.crt' };
  const table = new ExpiryTable(expiringIn(catalog, [use]), now, 30, file => file);
  const titles = view =>
    table
      .page({ find: '', period: '', order: 'end', ...view }, 0, 100)
      .rows.map(row => row.title ?? `# ${row.issuer}`);
  expect(table.summary()).toMatchObject({ total: 5, issuers: 3 });
  expect(table.summary().periods.map(({ total }) => total)).toEqual([0, 1, 1, 3]);
  expect(titles({ folded: [] }).slice(0, 3)).toEqual(['# Issuing CA', 'soon.example.com', 'www.example.com']);
  expect(titles({ folded: ['Issuing CA'] })[1]).toMatch(/^# Root CA \(key \w{8}\)$/);
  expect(titles({ order: '-title' }).slice(0, 2)).toEqual(['www.example.com', 'soon.example.com']);
  expect(titles({ find: 'NGINX site' })).toEqual(['www.example.com']);
  expect(titles({ period: 'soon' })).toEqual(['soon.example.com']);
});
