import { expect, test } from 'vitest';
import { sniff } from '../../core/containers/formats';
import { Catalog } from '../../core/workspace/catalog';
import { openFile } from '../../core/inspect/file';
import { indexQueryOf, relationsOf } from '../../core/workspace/relations';
import { trustReportOf } from '../../core/workspace/trust';
import { readCertificate } from '../../core/x509/certificate';
import { hierarchy } from '../support/hierarchy';

const folder = hierarchy();

async function catalogOf(names = '') {
  const catalog = new Catalog();
  for (const name of names.split(' ').filter(Boolean))
    await catalog.add(name, folder.bytes(name), new Date());
  return catalog;
}

async function trustReport(name, { workspace, settings, roots }) {
  const catalogs = {
    workspace: await catalogOf(workspace),
    settings: await catalogOf(settings),
    public: await catalogOf(roots),
    file: await catalogOf(name),
  };
  const { verdict, links } = await trustReportOf(
    readCertificate(sniff(folder.bytes(name)).items[0].der),
    catalogs,
    new Date(),
  );
  return [
    `${verdict.level}: ${verdict.label}: ${verdict.detail}`,
    ...links.map(
      ({ title, status, crl, isRevoked }) =>
        `${title}: ${status.label}. ${status.detail} ${isRevoked ? crl.file : ''}`,
    ),
  ].join('\n');
}

const ALL = 'root.crt issuing.crt impostor.crt';

test.each([
  [
    'www.crt',
    { workspace: ALL },
    /^warning: Not trusted.*only found in the workspace\nwww.*Revocation was not checked.*\nIssuing CA.*\nRoot CA: In date/,
  ],
  ['www.crt', { workspace: ALL, settings: 'root.crt' }, /^good: Trusted by your settings/],
  [
    'www.crt',
    { workspace: 'issuing.crt issuing.crl', roots: 'root.crt' },
    /^good: Trusted: .*public root.*\nwww.*Not revoked/,
  ],
  [
    'www.crt',
    { workspace: 'issuing.crt' },
    /^warning: Not known.*\nwww.*Signed by the next.*\nIssuing CA: Issuer not found. Its issuer, CN=Root CA/,
  ],
  ['www.crt', {}, /^warning: Not known to be trusted: issuer not found\nwww.*CN=Issuing CA.*$/],
  [
    'www.crt',
    { workspace: 'issuing.crt', settings: 'impostor.crt' },
    /^bad: Not valid: at "Issuing CA": wrong signature/,
  ],
  ['www.crt', { workspace: ALL, settings: 'impostor.crt' }, /^warning: Not trusted/],
  [
    'old.crt',
    { workspace: `${ALL} issuing.crl`, settings: 'root.crt' },
    /^bad: Not valid: revoked\nold.*Key Compromise.* issuing.crl\n/,
  ],
  ['root.crt', { workspace: ALL }, /^warning: Not trusted.*\nRoot CA: In date. *$/],
])('%s with %j', async (name, places, expected) => {
  expect(await trustReport(name, places)).toMatch(expected);
});

test('a certificate is linked to its key and its request, and the catalog holds nothing of a key', async () => {
  const catalog = await catalogOf('www.key www.csr www.crt old.key issuing.key');
  const related = async file =>
    relationsOf(
      indexQueryOf((await openFile(folder.bytes(file), { now: new Date() })).entries, 0),
      { file, index: 0 },
      catalog,
    ).map(found => `${found.label}: ${found.file}`);
  expect(await related('www.crt')).toEqual(['Private key: www.key', 'Certificate request: www.csr']);
  expect(await related('www.key')).toEqual(['Certificate request: www.csr', 'Certificate: www.crt']);
  expect(await related('old.crt')).toEqual(['Likely private key (encrypted): old.key']);
  const held = Object.entries(catalog.files.get('www.key')[0]).filter(([, value]) => value !== undefined);
  expect(held.map(([name]) => name)).toEqual(['place', 'kind', 'listing']);
  expect(Object.keys(catalog.list(['private-key'])[0])).toEqual([
    'file',
    'index',
    'kind',
    'title',
    'locked',
    'keyId',
  ]);
});
