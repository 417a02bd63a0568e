import { readFileSync, symlinkSync, truncateSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import schema from '@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json';
import Ajv from 'ajv-draft-04';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { confine } from '../../client/worker/index-files';
import { INDEX_JOBS as index } from '../../client/worker/index-jobs';
import { USUAL_LINT } from '../../core/checks/lint/rule';
import { deployment } from '../support/deployment';
import { Folder } from '../support/folder';

const { made, folder: base } = deployment();
const lint = (folder, more = '.') => JSON.parse(folder.pkiw(`lint --json ${more}`).stdout);
const brief = findings => findings.map(({ file, line, code }) => `${file}:${line} ${code}`);
const only = (findings, ...codes) => brief(findings.filter(({ code }) => codes.includes(code)));
const soonLine = base.text('k8s/values.yml').split('\n').indexOf('soon: |') + 2;
const whole = lint(base);

test('a folder has its findings across files, and those inside YAML, JSON and .ovpn', () => {
  expect(only(whole, 'expiring', 'revoked', 'exposed-private-key', 'issuer-not-found')).toEqual([
    'app/settings.json:3 expiring',
    'k8s/secret.yaml:3 expiring',
    `k8s/values.yml:${soonLine} expiring`,
    'vpn/client.ovpn:3 expiring',
    'web/old.crt:1 revoked',
  ]);
});

test("a part of a project is judged with the rest, and the editor's index says the same of every file", async () => {
  expect(lint(base, 'web')).toEqual(whole.filter(({ file }) => file.startsWith('web/')));
  const names = Object.keys(base.contents()).filter(name => name !== '.gitignore');
  const files = names.map(name => [pathToFileURL(base.at(name)).href, { path: base.at(name) }]);
  await index.index(files);
  const found = await index.findings(files, USUAL_LINT, [], base.path);
  expect(
    names.flatMap((file, place) => found[place].map(one => ({ file, line: 1, column: 1, ...one }))),
  ).toEqual(whole);
});

test('settings and waivers come from .vscode/settings.json, and --fail-on sets the status', () => {
  const folder = base.copy().write({
    '.vscode/settings.json': `\ufeff{ // with comments
      "pki.expiryWarningDays": 100,
      "pki.ignoredRules": ["chain-incomplete"],
      "pki.waivers": { "old.crt": true, "*.crl": true, "k8s/": ["expiring"] },
      "search.exclude": { "**/{vpn,other}": true },
    }`,
    'node_modules/x/old.pem': made.text('old.crt'),
    'app/more.yaml': `# pki-ignore: expiring\na: ${btoa(made.text('soon.crt'))}\n`,
  });
  const { status, stdout } = folder.pkiw('lint --json .');
  expect(only(JSON.parse(stdout), 'expiring', 'revoked', 'chain-incomplete')).toEqual([
    'app/settings.json:3 expiring',
    'web/www.pem:1 expiring',
  ]);
  expect(status).toBe(0);
  expect(folder.pkiw('lint --fail-on warning .')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^Checked \d+ files: 0 errors, \d+ warnings/),
  });
  expect(only(lint(folder, '--expiry-days 1 .'), 'expiring')).toEqual([]);
});

test('the keys that are warned of are those that git would take', () => {
  const names = 'a.key keep.key forced.key sub/a.key sub/b.pem sub/deep/b.pem out/c.pem own.pem [x]/d.pem';
  const folder = new Folder({
    '.gitignore': '*.key\r\n!keep.key\r\n/out/\r\n',
    'sub/.gitignore': '!a.key\n/b.pem\n',
    '[x]/.gitignore': 'd.pem\n',
    'locked.pem': made.text('old.key'),
    'values.yaml': `key: ${btoa(made.text('www.key'))}\n`,
    ...Object.fromEntries(names.split(' ').map(name => [name, made.text('www.key')])),
  });
  folder.run('git', 'init');
  folder.write({ '.git/info/exclude': 'own.pem\n' }).run('git', 'add -f forced.key');
  const taken = folder.run('git', 'ls-files --cached --others --exclude-standard').stdout.trim().split('\n');
  const exposed = lint(folder).filter(({ code }) => code === 'exposed-private-key');
  expect(exposed.map(({ file }) => file).sort()).toEqual(
    taken.filter(name => !/gitignore|locked/.test(name)).sort(),
  );
  expect(exposed).toHaveLength(5);
});

test('a store that stays locked is unchecked, and --passin opens it', () => {
  const folder = new Folder({ 'soon.p12': made.bytes('soon.p12') });
  expect(lint(folder, '--ignore incompatible-encryption .')).toMatchObject([
    { severity: 'warning', code: 'passphrase-needed', message: expect.stringContaining('Not checked') },
  ]);
  expect(only(lint(folder, '--passin pass:wrong .'), 'wrong-passphrase')).toEqual([
    'soon.p12:1 wrong-passphrase',
  ]);
  expect(only(lint(folder, '--passin pass:wrong --passin pass:secret soon.p12'), 'expiring')).toHaveLength(1);
});

test("SARIF fits its schema, and GitHub's annotations escape a file's name", () => {
  const folder = base.copy().write({ 'a, b/50% é.crt': made.text('old.crt') });
  const log = JSON.parse(folder.pkiw('lint --format sarif .').stdout);
  const validate = new Ajv({ strict: false, unicodeRegExp: false, validateFormats: false }).compile(schema);
  expect(validate(log) || validate.errors).toBe(true);
  expect(validate({ ...log, runs: [{ ...log.runs[0], results: [{ level: 'info' }] }] })).toBe(false);
  const [{ results, tool }] = log.runs;
  expect(results[0]).toMatchObject({
    ruleId: 'revoked',
    level: 'error',
    locations: [{ physicalLocation: { artifactLocation: { uri: 'a%2C%20b/50%25%20%C3%A9.crt' } } }],
  });
  expect(results.map(({ ruleIndex }) => tool.driver.rules[ruleIndex].id)).toEqual(
    results.map(({ ruleId }) => ruleId),
  );
  expect(folder.pkiw('lint --format github .').stdout).toMatch(
    /^::error file=a%2C b\/50%25 é\.crt,line=1,col=1,title=revoked::Revoked/,
  );
});

test("an OpenSSL config is judged with the part that it includes, and other programs' are left alone", () => {
  const folder = new Folder({
    'ca/openssl.cnf': 'bits = 2048\n.include part.cnf\n',
    'ca/part.cnf': '[req]\ndefault_bits = $bits\ndefault_md = $none\n',
    'my.cnf': '[mysqld]\nskip-networking\n',
  });
  expect(brief(lint(folder).filter(({ severity }) => severity === 'error'))).toEqual([
    'ca/part.cnf:3 undefined-variable',
  ]);
});

test('a file that should hold a certificate and does not is reported, in the editor too', async () => {
  const lines = made.text('www.crt').split('\n');
  const inYaml = pem => `a: |\n  ${pem.join('\n  ')}`;
  const folder = new Folder({
    'cut.yaml': inYaml(lines.toSpliced(3, 1)),
    'empty.crt': '',
    'example.yaml': inYaml(lines.toSpliced(3, 1, '...')),
    'link.pem': '../../archive/a.test/cert1.pem',
    'master.key': '0123abcd\n',
    'page.crt': '<html>Not Found</html>',
    'vault.pem': '$ANSIBLE_VAULT;1.1;AES256\n3031\n',
  });
  const found = lint(folder);
  expect(brief(found)).toEqual([
    'cut.yaml:2 malformed-object',
    'empty.crt:1 unreadable-file',
    'page.crt:1 other-format',
  ]);
  expect(found.map(({ severity }) => severity)).toEqual(['warning', 'warning', 'warning']);
  const files = ['empty.crt', 'gone.crt'].map(name => [name, { path: folder.at(name) }]);
  expect(await index.index(files)).toEqual(['empty.crt']);
  expect(await index.findings(files, USUAL_LINT, [])).toMatchObject([[{ code: 'unreadable-file' }], []]);
});

test('loops of links, pipes and huge files end quickly, and what was not read says so', () => {
  const folder = new Folder({
    'sub/': '',
    'huge.pem': '',
    'huge.json': '',
    'template.yaml': 'a: |\n  -----BEGIN CERTIFICATE-----\n  {{ cert }}\n  -----END CERTIFICATE-----\n',
  });
  for (const [target, name] of [
    ['..', 'sub/up'],
    ['b.pem', 'a.pem'],
    ['a.pem', 'b.pem'],
  ])
    symlinkSync(target, folder.at(name));
  folder.run('mkfifo', 'pipe.pem');
  for (const name of ['huge.pem', 'huge.json']) truncateSync(folder.at(name), 2 ** 31);
  expect(brief(lint(folder))).toEqual(['huge.json:1 limit-exceeded', 'huge.pem:1 limit-exceeded']);
});

test('in Restricted Mode the index follows no link out of the workspace', async () => {
  const folder = new Folder({ 'own.crt': made.text('www.crt') });
  symlinkSync(made.at('soon.crt'), folder.at('link.crt'));
  const files = ['own.crt', 'link.crt'].map(name => [name, { path: folder.at(name) }]);
  confine([folder.path]);
  expect(await index.index(files)).toEqual(['own.crt']);
  expect((await index.findings(files, USUAL_LINT, []))[1]).toEqual([]);
  confine(undefined);
  expect(await index.index(files)).toEqual(['own.crt', 'link.crt']);
});

test("the pre-commit hook's command stops a commit with a warning", () => {
  const [{ entry, args }] = parse(readFileSync('.pre-commit-hooks.yaml', 'utf8'));
  const folder = new Folder({ '.gitignore': '', 'site.key': made.text('www.key') });
  expect(folder.pkiw([...entry.split(' ').slice(1), ...args])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('[exposed-private-key]'),
  });
});

test('inspect takes several files, each of which may hold the issuer of another', () => {
  const { status, stdout } = made.pkiw(
    'inspect --json --passin pass:secret www.crt soon.p12 issuing.crt root.crt gone.crt',
  );
  const { objects, problems } = JSON.parse(stdout);
  expect(objects[0]).toMatchObject({ file: 'www.crt', status: { label: 'Chain incomplete' } });
  expect(status).toBe(1);
  expect(
    objects.find(({ title, kind }) => kind === 'certificate' && title === 'soon.example.com').parent,
  ).toBe(1);
  expect(problems.at(-1)).toMatchObject({ file: 'gone.crt', code: 'unreadable-file' });
});

test("a server's config is checked with a key that git ignores, through pki.serverPaths, and can be waived", () => {
  const site = (host, key) =>
    `server {\n listen 443 ssl;\n server_name ${host};\n ssl_certificate /srv/www.pem;\n ssl_certificate_key /srv/${key};\n}\n`;
  const folder = base.copy().write({
    '.gitignore': '*.key\n/private/\n',
    '.vscode/settings.json': JSON.stringify({ 'pki.serverPaths': { '/srv/www.pem': 'web/www.pem' } }),
    'other/www.pem': made.text('old.crt'),
    'private/wrong.key': made.text('root.key'),
    'nginx/good.conf': site('www.example.com', 'www.key'),
    'nginx/bad.conf': site('www.example.com', 'wrong.key'),
  });
  const ofServers = more => lint(folder, more).filter(({ file }) => file.startsWith('nginx/'));
  expect(brief(ofServers('.'))).toEqual(['nginx/bad.conf:5 key-mismatch']);
  const wrongly = JSON.parse(folder.pkiw('expiry --json nginx/bad.conf').stdout).certificates;
  expect(wrongly.filter(({ status }) => status.label === 'Wrong key')).toMatchObject([
    { title: 'www.example.com' },
  ]);
  expect(ofServers('nginx/bad.conf')).toEqual(ofServers('.'));
  expect(folder.pkiw('lint nginx/good.conf')).toMatchObject({ status: 0, stdout: '', stderr: '' });
  expect(JSON.parse(folder.pkiw('expiry --json nginx/good.conf').stdout).certificates[0]).toMatchObject({
    title: 'www.example.com',
    usedBy: [{ program: 'nginx', file: 'nginx/good.conf', line: 4, names: ['www.example.com'] }],
  });
  folder.write({
    'nginx/bad.conf': `# pki-ignore-file: key-mismatch\n${site('www.example.com', 'wrong.key')}`,
  });
  folder.write({ 'nginx/far.conf': site('www.example.com', 'gone.key') });
  const { stdout, stderr } = folder.pkiw('lint .');
  expect(stdout).not.toContain('nginx/');
  expect(stderr).toContain('Passed over 1 path in server configs');
});
