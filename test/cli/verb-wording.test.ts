import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { VERBS } from '../../cli/verbs/table';
import { usageOf } from '../../cli/verbs/usage';
import { forVerb } from '../../cli/verbs/wording';
import { Folder } from '../support/folder';
import { tryVerb, verb } from '../support/verbs';

/** The lines of the source that are no comments. */
const linesOf = (...folders) =>
  folders
    .flatMap(folder => readdirSync(folder, { recursive: true }).map(name => `${folder}/${name}`))
    .filter(file => /\.(tsx?|md)$/.test(file))
    .flatMap(file =>
      readFileSync(file, 'utf8')
        .split('\n')
        .filter(line => !/^\s*(\/\/|\/?\*)/.test(line))
        .map(line => `${file}: ${line.trim()}`),
    );

const TITLES = VERBS.map(({ title }) => title).join('|');
const OF_THE_EDITOR = new RegExp(
  `PKI: [A-Z]|\\b([Rr]un|with|use) "?(${TITLES}|Revoke|Renew|Convert)\\b|\\b([Tt]ick|Press|Clear this|its tab|the box|this form|Open it to see)\\b`,
);

test('whatever a task says of the editor has other words for its verb', () => {
  const flags = VERBS.flatMap(one => one.flags);
  const left = linesOf('core/tasks')
    // A field's hint is shown only in --help, which is checked below. No verb has a text editor.
    .filter(line => !/const hint|Clear this|No genconf file is open/.test(line))
    .map(line => forVerb(line.replace(/PKI: \$\{.*?\}/, 'PKI: Publish CA'), { ...VERBS[0], flags }))
    .filter(line => OF_THE_EDITOR.test(line));
  expect(left).toEqual([]);
  expect(VERBS.flatMap(one => usageOf(one).match(OF_THE_EDITOR)?.[0] ?? [])).toEqual([]);
});

test('no message has words that only we use', () => {
  const lines = linesOf('core', 'cli', 'client', 'server', 'docs');
  expect(lines.length).toBeGreaterThan(10_000);
  expect(lines.filter(line => /\b(at hand|anew)\b/.test(line))).toEqual([]);
});

test('a verb names the next verb, or its own flag', async () => {
  const folder = new Folder();
  const said = async line => Object.values(await tryVerb(folder, line)).join('\n');
  await verb(folder, 'new-ca root --name Root --no-passphrase');
  folder.write({ 'root/index.txt.attr': 'unique_subject = yes\n' });
  await verb(folder, 'new-ca sub --name Sub --parent root --no-passphrase');
  expect(await said('renew-ca --ca sub')).toContain('Give --revoke, or set');
  expect(await said('publish-ca --ca sub --no-new-crl')).toContain('Give --new-crl.');
  expect(await said('revoke sub/ca.crt --no-publish --yes')).toContain('Run "pkiw generate-crl" to publish');
  expect(await said('new-ca far --kind request --no-passphrase')).toContain(
    'Then run "pkiw import-reply" on',
  );
  expect(await said('roll-over --ca root --no-passphrase --yes')).not.toMatch(OF_THE_EDITOR);
});
