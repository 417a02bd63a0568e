import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Folder } from '../support/folder';
import { tryVerb, verb } from '../support/verbs';

const CA = '.local/share/pkiw/dev-ca';

function setUp(system = 'linux') {
  const [home, project] = [new Folder(), new Folder()];
  const options = { env: { HOME: home.path }, system };
  const verify = (line, root = home.at(`${CA}/ca.crt`)) =>
    project.tryOpenssl(`verify -x509_strict -purpose sslserver -CAfile ${root} ${line}`);
  return { home, project, options, verify };
}

test('one command makes a CA outside the project, and a certificate for every name', async () => {
  const { home, project, options, verify } = setUp();
  const { stdout, said } = await tryVerb(
    project,
    'dev localhost app.test *.app.test ::1 192.168.1.5',
    options,
  );
  expect(said).toBe('');
  expect(Object.keys(project.contents())).toEqual(['localhost-chain.pem', 'localhost.crt', 'localhost.key']);
  for (const name of ['hostname localhost', 'hostname x.app.test', 'ip ::1', 'ip 192.168.1.5'])
    expect(verify(`-verify_${name} localhost-chain.pem`).stdout).toBe('localhost-chain.pem: OK\n');
  expect(statSync(home.at(`${CA}/private/ca.key`)).mode & 0o77).toBe(0);
  expect(readdirSync(home.path)).toEqual(['.local']);
  expect(stdout).toContain(`ssl_certificate_key "${project.at('localhost.key')}";`);
  expect(stdout).toMatch(
    /To trust[^]*system[^]*Firefox[^]*Java[^]*Node[^]*Python[^]*Vite[^]*To stop trusting/,
  );
});

test('its certificate is not called an orphan, though the CA is outside the project', async () => {
  const { project, options } = setUp();
  await verb(project, 'dev localhost', options);
  project.write({ 'orphan.crt': readFileSync('fixtures/seeds/leaf.crt') });
  const { stdout } = project.pkiw('lint .');
  expect(stdout).toMatch(/orphan.crt.*issuer-not-found/);
  expect(stdout).not.toContain('localhost');
});

test('a second run keeps the CA, and the same files unless a name would be lost', async () => {
  const { home, project, options, verify } = setUp();
  await verb(project, 'dev localhost ::1', options);
  const [root, first] = [home.text(`${CA}/ca.crt`), project.contents()];
  await verb(project, 'dev localhost 0::1 app.test', options);
  expect(project.text('localhost.key')).toBe(first['localhost.key']);
  expect(verify('-verify_hostname app.test localhost-chain.pem').status).toBe(0);
  await verb(project, 'dev 127.0.0.1', options);
  expect(verify('-verify_ip 127.0.0.1 localhost-2.crt').status).toBe(0);
  expect(verify('-verify_hostname app.test localhost.crt').status).toBe(0);
  expect((await tryVerb(project, 'dev localhost --out localhost', options)).said).toContain('--force');
  expect(home.text(`${CA}/ca.crt`)).toBe(root);
  expect(home.text(`${CA}/index.txt`).match(/\n/g)).toHaveLength(3);
});

test.each([
  ['example.com', /"example.com" is a public name.* limited to local names.*example.test/],
  ['localhost notlocalhost', /"notlocalhost" is in no local domain/],
  ['app.test.example.com', /public name/],
  ['8.8.8.8', /public address/],
  ['172.32.0.1', /public address/],
  ['2001:db8::1', /public address/],
  ['0.0.0.0', /address to listen on/],
  ['*.test', /no wildcard as wide.*\*\.app\.test/],
  ['https://app.test', /is no host/],
  ['localhost --days 826', /from 1 to 825/],
])('dev %s is refused with the reason', async (names, expected) => {
  const { home, project, options } = setUp();
  expect((await tryVerb(project, `dev ${names}`, options)).said).toMatch(expected);
  expect([home.contents(), project.contents()]).toEqual([{}, {}]);
});

test('whoever takes its key can vouch for nothing public', async () => {
  const { home, project, options } = setUp();
  await verb(project, 'dev', options);
  const root = home.at(`${CA}/ca.crt`);
  const judged = name => {
    project.openssl(
      `req -x509 -key localhost.key -subj /O=x -addext subjectAltName=${name} -CA ${root} -CAkey ${home.at(`${CA}/private/ca.key`)} -out x.crt`,
    );
    return /subtree violation|OK/.exec(
      Object.values(project.tryOpenssl(`verify -CAfile ${root} x.crt`)).join(),
    )[0];
  };
  const names = [
    'DNS:example.com',
    'IP:8.8.8.8',
    'IP:2001:db8::1',
    'email:a@example.com',
    'URI:https://example.com',
  ];
  expect([...names, 'DNS:nas.home.arpa'].map(judged)).toEqual([
    ...names.map(() => 'subtree violation'),
    'OK',
  ]);
});

test('the CA is kept out of repositories, and one that is damaged or unlimited is not used', async () => {
  const { home, project, options } = setUp();
  project.write({ '.git/': '' });
  const elsewhere = path => ({ env: { ...options.env, PKIW_DEV_CA: path } });
  expect((await tryVerb(project, 'dev', elsewhere(project.at('ca')))).said).toMatch(/in the git repository/);
  await verb(home, 'new-ca real --no-passphrase');
  expect((await tryVerb(project, 'dev', elsewhere(home.at('real')))).said).toMatch(
    /not limited to local names/,
  );
  home.run('git', 'init -q');
  expect(await tryVerb(project, 'dev', options)).toMatchObject({
    status: 0,
    said: expect.stringContaining('.gitignore'),
  });
  expect(home.run('git', 'status --porcelain -uall .local').stdout).toBe('');
  const later = { ...options, now: () => new Date(Date.now() + 3700 * 86_400_000) };
  expect((await tryVerb(project, 'dev', later)).said).toMatch(/come to its end/);
  rmSync(home.at(`${CA}/private/ca.key`));
  expect((await tryVerb(project, 'dev', options)).said).toMatch(/lost its private\/ca.key/);
});

test.each([
  [
    'darwin',
    'Library/Application Support',
    /add-trusted-cert .* '.*Application Support.*ca.crt'[^]*delete-certificate/,
  ],
  [
    'win32',
    'AppData/Local',
    /certutil -user -addstore Root [^]*\$env:NODE_EXTRA_CA_CERTS = '[^]*-delstore Root 'pkiw/,
  ],
])('on %s it has the place and the commands of that system', async (system, place, expected) => {
  const { home, project, options, verify } = setUp(system);
  expect(await verb(project, 'dev', options)).toMatch(expected);
  project.write({ 'root.crt': home.text(`${place}/pkiw/dev-ca/ca.crt`) });
  expect(verify('localhost.crt', 'root.crt').status).toBe(0);
});
