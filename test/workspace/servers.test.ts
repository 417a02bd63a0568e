import { symlinkSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { checkFolder, serverFiles } from '../support/deployments';
import { Folder } from '../support/folder';

// What nginx, Apache and HAProxy really do is in test/hosts/servers.test.ts. The others' rules are from their manuals.

const made = serverFiles();
const CAS = {
  'ca/root.crt': made['root.crt'],
  'ca/cas.pem': made.cas,
  'ca/issuing.crl': made['issuing.crl'],
};
const SITE = {
  ...CAS,
  'ssl/www.pem': made['www.chain'],
  'ssl/www.key': made['www.key'],
  'ssl/api.pem': made['api.chain'],
  'ssl/api.key': made['api.key'],
  'ssl/alone.crt': made['www.crt'],
  'ssl/locked.key': made['locked.key'],
  'ssl/client.pem': made['client.chain'],
  'ssl/client.key': made['client.key'],
};

const check = (files, options = {}) => checkFolder(new Folder({ ...SITE, ...files }), options);
const marks = async (files, options = {}) => (await check(files, options)).marks;
const server = (certificate, key, name = 'www.example.test') =>
  `server {\n  listen 443 ssl;\n  server_name ${name};\n  ssl_certificate ${certificate};\n  ssl_certificate_key ${key};\n}\n`;
const base64 = text => Buffer.from(text).toString('base64');
const secret = (certificate, key, more = '') =>
  `kind: Secret\nmetadata: { name: site${more} }\ndata:\n  tls.crt: ${base64(certificate)}\n  tls.key: ${base64(key)}\n`;
const ingress = (host, more = '') =>
  `kind: Ingress\nmetadata: { name: web${more} }\nspec:\n  tls:\n    - hosts: ["${host}"]\n      secretName: site\n`;

/** For each program, a config whose key is `key`. */
const PAIRS = {
  nginx: key => ({ 'site.conf': server('ssl/www.pem', `"${key}"`) }),
  Apache: key => ({
    'site.conf': `<VirtualHost *:443>\n  SSLEngine on\n  sslcertificatefile ssl/www.pem\n  SSLCertificateKeyFile \\\n    "${key}"\n</VirtualHost>\n`,
  }),
  HAProxy: key => ({ 'haproxy.cfg': `crt-store web\n  load crt "ssl/www.pem" key "${key}" # ours\n` }),
  PostgreSQL: key => ({
    'postgresql.conf': `ssl = on\nssl_key_file = 'ssl/client.key'\nssl_cert_file 'ssl/www.pem'\nSSL_KEY_FILE = '${key}' # the last\n`,
  }),
  MySQL: key => ({ 'my.cnf': `[mysqld]\nssl-cert=ssl/www.pem\n[server]\nloose_ssl_key = ${key} # ours\n` }),
  Postfix: key => ({ 'main.cf': `smtpd_tls_chain_files =\n  ${key},\n# a remark\n  ssl/www.pem\n` }),
  Dovecot: key => ({ 'dovecot.conf': `ssl_cert = <ssl/www.pem\nssl_key = <${key}\n` }),
  OpenVPN: key => ({
    'server.conf': `dev tun\nserver 10.8.0.0 255.255.255.0\ncert ssl/www.pem\n;key x\nkey ${key}  # secret\n`,
  }),
  Mosquitto: key => ({ 'mosquitto.conf': `listener 8883\ncertfile ssl/www.pem\nkeyfile ${key}\n` }),
  Kubernetes: key => ({
    'kustomization.yaml': `secretGenerator:\n  - name: site\n    files:\n      - tls.crt=ssl/www.pem\n      - tls.key=${key}\n`,
  }),
};

describe.each(Object.entries(PAIRS))('%s', (program, config) => {
  test('a right pair is used, and has no finding', async () => {
    const { marks, uses } = await check(config('ssl/www.key'));
    expect(marks).toEqual([]);
    expect(uses.map(use => `${use.program} ${use.role} ${use.file}`).sort()).toEqual([
      `${program} certificate ssl/www.pem`,
      `${program} key ssl/www.key`,
    ]);
  });

  test('a wrong key is marked however the config is saved, and the fix mends it', async () => {
    const [[name, text]] = Object.entries(config('ssl/api.key'));
    const { findings, uses } = await check({ [name]: text });
    expect(uses.map(({ status }) => status.label)).toEqual(['Wrong key', 'Wrong key']);
    expect(findings[0].fixes).toMatchObject([{ kind: 'edit', text: 'ssl/www.key' }]);
    for (const saved of [text, `\ufeff${text.replaceAll('\n', '\r\n')}`, text.trimEnd()])
      expect(await marks({ [name]: saved })).toEqual(['error key-mismatch ssl/api.key']);
    const wide = await check({ [name]: Buffer.from(`\ufeff${text}`, 'utf16le') });
    expect(wide.findings.map(({ line, column }) => [line, column])).toEqual([
      [findings[0].line, findings[0].column],
    ]);
  });

  test.each(['$KEY', '${DIR}/api.key', '{{ dir }}/api.key', '/etc/nowhere/gone.key'])(
    '%s is silence',
    async key => {
      expect(await marks(config(key))).toEqual([]);
    },
  );

  test('a damaged config gives what could be read, at places that exist', async () => {
    const [[name, text]] = Object.entries(config('ssl/api.key'));
    const folder = new Folder({ 'ssl/www.pem': made['www.crt'], 'ssl/api.key': made['api.key'] });
    const piece = fc.constantFrom(
      '',
      '"',
      "'",
      '{',
      '}',
      '\\',
      '\\\n',
      '<',
      '</',
      '#',
      '[',
      '\0',
      '\n',
      '*',
      ': ',
    );
    const edits = fc.array(fc.tuple(fc.nat(text.length), fc.nat(4), piece), { maxLength: 4 });
    const property = fc.asyncProperty(edits, async all => {
      const damaged = all.reduce((now, [at, cut, put]) => now.slice(0, at) + put + now.slice(at + cut), text);
      const { findings, uses } = await checkFolder(folder.write({ [name]: damaged }));
      for (const { line, endColumn } of [...findings, ...uses])
        expect(endColumn).toBeLessThanOrEqual(damaged.split('\n')[line - 1].length + 1);
    });
    await fc.assert(property, { seed: 19, numRuns: 12 });
  });
});

describe('what each program does besides', () => {
  test.each([
    [
      'nginx: patterns that no certificate can cover',
      {
        'a.conf': server(
          'ssl/www.pem',
          'ssl/www.key',
          '_ "" www.* ~^(.+)\\.test$ $hostname WWW.example.test',
        ),
      },
      [],
    ],
    [
      'nginx: a leading dot, and a literal expression',
      { 'a.conf': server('ssl/www.pem', 'ssl/www.key', '.example.test ~^a\\.test$') },
      [
        'error name-not-covered .example.test',
        'warning name-not-covered .example.test',
        'error name-not-covered ~^a\\.test$',
      ],
    ],
    [
      'nginx: an include that is not here may hold the certificate',
      {
        'nginx.conf':
          'http { ssl_certificate ssl/www.pem; ssl_certificate_key ssl/www.key;\nserver { listen 443 ssl; server_name a.test; include /etc/gone.conf; } }',
      },
      [],
    ],
    [
      'nginx: a site inherits from the config that includes it',
      {
        'nginx.conf':
          'http { ssl_certificate ssl/www.pem; ssl_certificate_key ssl/www.key; include /etc/nginx/conf.d/*.conf; }',
        'conf.d/a.conf': 'server { listen 443 ssl; server_name a.test; }',
        'conf.d/b.off': 'server { listen 443 ssl; server_name b.test; }',
      },
      ['error name-not-covered a.test'],
    ],
    [
      'nginx: as a client',
      {
        'a.conf':
          'server { location / { proxy_ssl_certificate ssl/www.pem; proxy_ssl_certificate_key ssl/www.key; proxy_ssl_trusted_certificate ssl/alone.crt; } }',
      },
      ['error wrong-purpose ssl/www.pem', 'warning wrong-purpose ssl/alone.crt'],
    ],
    [
      'nginx: a template with branches',
      { 'a.conf.j2': `{% if x %}\n${server('ssl/www.pem', 'ssl/api.key')}{% endif %}` },
      [],
    ],
    [
      'nginx: unclosed',
      { 'a.conf': server('ssl/www.pem', 'ssl/api.key').replace('}', 'location "') },
      ['error key-mismatch ssl/api.key'],
    ],
    [
      'nginx: an overdue CRL',
      { 'a.conf': 'server { ssl_crl old.crl; }', 'old.crl': made['overdue.crl'] },
      ['error crl-overdue old.crl'],
    ],
    [
      'nginx: a file in a vault',
      { 'a.conf': server('ssl/www.pem', 'v.key'), 'v.key': '$ANSIBLE_VAULT;1.1;AES256\n3031\n' },
      [],
    ],
    [
      'Apache: placeholders among the names',
      {
        'a.conf':
          '<VirtualHost *:443>\nSSLCertificateFile ssl/www.pem\nSSLCertificateKeyFile ssl/www.key\nServerAlias {{ alias }} <%= other %> a.test\n</VirtualHost>',
      },
      ['error name-not-covered a.test'],
    ],
    [
      'Apache: a condition',
      {
        'a.conf':
          '<VirtualHost *:443>\nSSLCertificateFile ssl/www.pem\n<IfDefine X>\nSSLCertificateKeyFile ssl/api.key\n</IfDefine>\n</VirtualHost>',
      },
      [],
    ],
    [
      'PostgreSQL: the usual names, and ALTER SYSTEM',
      {
        'postgresql.conf': 'ssl = off\n',
        'postgresql.auto.conf': "ssl = 'on'\n",
        'server.crt': made['www.chain'],
        'server.key': made['api.key'],
      },
      ['error key-mismatch on'],
    ],
    [
      'PostgreSQL: turned off by an include',
      {
        'postgresql.conf':
          "ssl_cert_file = 'ssl/www.pem'\nssl_key_file = 'ssl/api.key'\ninclude_dir 'conf.d'\n",
        'conf.d/a.conf': 'ssl = off',
      },
      [],
    ],
    [
      'MySQL: a client, and a key that it cannot read',
      {
        'my.cnf':
          '[client]\nssl-cert=ssl/www.pem\nssl-key=ssl/www.key\n[mysqld]\nssl_cert=ssl/alone.crt\nssl_ca=ca/cas.pem\nssl_key=ssl/locked.key\n',
      },
      ['error wrong-purpose ssl/www.pem', 'error key-encrypted ssl/locked.key'],
    ],
    [
      'Postfix: a setting in a path, and its own name',
      {
        'main.cf':
          'myhostname = mx.$mydomain\nmydomain = example.test\nsmtpd_tls_cert_file = $config_directory/alone.crt\nsmtpd_tls_key_file = ssl/www.key\n',
      },
      ['warning name-not-covered mx.$mydomain', 'warning chain-incomplete $config_directory/alone.crt'],
    ],
    [
      'Postfix: the key comes first',
      { 'main.cf': 'smtpd_tls_chain_files = ssl/www.pem ssl/www.key\n' },
      ['error chain-order ssl/www.pem'],
    ],
    [
      'Postfix: a table of names, and master.cf',
      {
        'main.cf': 'tls_server_sni_maps = hash:/etc/postfix/sni.cf\n',
        'sni.cf': 'a.test ssl/www.key\n  ssl/www.pem\n',
        'master.cf': 'smtps inet n - y - - smtpd\n  -o smtpd_tls_cert_file=ssl/www.pem\n',
      },
      ['error key-missing ssl/www.pem', 'error name-not-covered a.test'],
    ],
    [
      'Dovecot: names, and a missing "<"',
      {
        'dovecot.conf': 'ssl_cert = <ssl/www.pem\nssl_key = /etc/www.key\n!include conf.d/*.conf\n',
        'conf.d/a.conf':
          'local_name "api.example.test b.test" {\n  ssl_cert = <../ssl/api.pem\n  ssl_key = <../ssl/api.key\n}\n',
      },
      ['error name-not-covered b.test', 'error unusable-file /etc/www.key'],
    ],
    [
      'Dovecot 2.4',
      { 'dovecot.conf': 'ssl_server {\n  cert_file = ssl/www.pem\n  key_file = ssl/api.key\n}\n' },
      ['error key-mismatch ssl/api.key'],
    ],
    [
      'OpenVPN: inline',
      { 'a.ovpn': `client\n<cert>\n${made['www.crt']}</cert>\n<key>\n${made['api.key']}</key>\n` },
      ['error wrong-purpose <cert>', 'error key-mismatch <key>'],
    ],
    [
      'OpenVPN: a server with no key',
      { 'a.ovpn': 'tls-server\ncert ssl/www.pem\n' },
      ['error key-missing ssl/www.pem'],
    ],
    ['OpenVPN: PKCS#12', { 'a.ovpn': 'client\npkcs12 a.p12\n', 'a.p12': made['www.p12'] }, []],
    [
      'Mosquitto: the second listener',
      {
        'mosquitto.conf':
          'listener 1\ncertfile ssl/www.pem\nkeyfile ssl/www.key\nlistener 2\ncertfile ssl/client.pem\nkeyfile ssl/client.key\n',
      },
      ['error wrong-purpose ssl/client.pem'],
    ],
    [
      'Mosquitto: a listener with no key',
      { 'mosquitto.conf': 'listener 8883\ncertfile ssl/www.pem\n' },
      ['error key-missing ssl/www.pem'],
    ],
    [
      'nginx: a link as Git for Windows checks it out',
      { 'a.conf': server('live.pem', 'ssl/www.key'), 'live.pem': '../../archive/a.test/fullchain1.pem' },
      [],
    ],
    [
      'nginx: a certificate may be in an include that is not here, or in the config around a part',
      {
        'nginx.conf': 'http { server { listen 443 ssl; include /etc/gone.conf; } }',
        'part.conf': 'server { listen 443 ssl; }',
      },
      [],
    ],
    [
      'Kubernetes: JSON',
      {
        'secret.json': JSON.stringify(parse(secret(made['www.chain'], made['www.key']))),
        'ingress.json': JSON.stringify(parse(ingress('a.test')), null, 2),
      },
      ['error name-not-covered a.test'],
    ],
    [
      'Kubernetes: cert-manager fills the secret',
      {
        's.yaml': secret(made['www.chain'], made['www.key']),
        'i.yaml': ingress('a.test', ', annotations: { cert-manager.io/cluster-issuer: a }'),
      },
      [],
    ],
    [
      'Kubernetes: an Ingress in another file',
      {
        's.yaml': secret(made['www.chain'], made['www.key']),
        'i.yaml': `${ingress('www.example.test')}---\n${ingress('a.test')}`,
      },
      ['error name-not-covered a.test'],
    ],
    [
      'Kubernetes: another namespace',
      {
        's.yaml': secret(made['www.chain'], made['www.key'], ', namespace: a'),
        'i.yaml': ingress('a.test', ', namespace: b'),
      },
      [],
    ],
    [
      'Kubernetes: two secrets of one name',
      {
        'a/s.yaml': secret(made['www.chain'], made['www.key']),
        'b/s.yaml': secret(made['api.chain'], made['api.key']),
        'i.yaml': ingress('a.test'),
      },
      [],
    ],
    [
      'Kubernetes: an expired secret is told at its Ingress',
      { 's.yaml': secret(made['expired.chain'], made['expired.key']), 'i.yaml': ingress('www.example.test') },
      ['error expired site'],
    ],
    [
      'Kubernetes: placeholders',
      { 's.yaml': `${secret('changeme', '')}---\nkind: Secret\ndata:\n  tls.crt: {{ .Values.crt }}\n` },
      [],
    ],
  ])('%s', async (_, files, expected) => {
    expect(await marks(files)).toEqual(expected);
  });

  test("a secret's key and chain are judged in place", async () => {
    const { findings } = await check({ 's.yaml': secret(made['www.crt'], made['api.key']) });
    expect(findings.map(({ line, code }) => [line, code])).toEqual([
      [4, 'chain-incomplete'],
      [5, 'key-mismatch'],
    ]);
  });
});

test("a secret's base64 may be wrapped, but not cut short or folded with spaces", async () => {
  const whole = base64(made['www.chain']);
  const codes = async value =>
    (await check({ 's.yaml': `kind: Secret\ndata:\n  tls.crt: ${value}\n` })).findings.map(
      ({ code }) => code,
    );
  const wrapped = whole.replace(/.{1,76}/g, '\n    $&');
  expect(await codes(`|${wrapped}`)).toEqual([]);
  expect(await codes(`>${wrapped}`)).toEqual(['unusable-file']);
  expect(await codes(whole.slice(0, -1))).toEqual(['unusable-file']);
});

test('an encrypted key is unchecked until a passphrase fits, and is then matched', async () => {
  const site = (certificate, name, more = 'ssl_password_file /run/pass;') => ({
    'a.conf': server(certificate, 'ssl/locked.key', name).replace('}', `${more}}`),
  });
  const passphrases = ['wrong', 'secret'];
  const wrong = site('ssl/api.pem', 'api.example.test');
  expect(await marks(wrong, { passphrases: ['wrong'] })).toEqual(['info passphrase-needed ssl/locked.key']);
  expect(await marks(wrong, { passphrases })).toEqual(['error key-mismatch ssl/locked.key']);
  expect(await marks(site('ssl/www.pem', '_'), { passphrases })).toEqual([]);
  expect(await marks(site('ssl/www.pem', '_', ''), { passphrases })).toEqual([
    'warning key-encrypted ssl/locked.key',
  ]);
});

test.each([
  ['Example Issuing CA', '', 'warning chain-incomplete'],
  ['Example TLS 2', '-addext authorityInfoAccess=caIssuers;URI:http://a.test/ca', 'warning chain-incomplete'],
  ['Example Root', '-addext authorityInfoAccess=caIssuers;URI:http://a.test/ca', 'info issuer-not-found'],
  ['mkcert dev', '', 'info issuer-not-found'],
])('a lone certificate from "%s", which is not here', async (issuer, more, expected) => {
  const maker = new Folder({ 'a.key': made['www.key'], 'ca.key': made['root.key'] });
  maker.openssl(`req -x509 -key ca.key -subj '/CN=${issuer}' -out ca.crt`);
  const leaf = maker.openssl(
    `req -x509 -days 90 -key a.key -subj /CN=a -CA ca.crt -CAkey ca.key ${more}`.trim(),
  );
  expect(await marks({ 'a.conf': server('a.crt', 'ssl/www.key', '_'), 'a.crt': leaf })).toEqual([
    `${expected} a.crt`,
  ]);
});

describe("the server's paths", () => {
  const twice = { 'old/www.pem': made['expired.chain'], 'old/www.key': made['expired.key'] };
  const site = { 'web/site.conf': server('/etc/nginx/tls/www.pem', '/etc/nginx/tls/www.key') };
  const taken = async (files, options = {}) =>
    (await check(files, options)).uses.map(({ file, how }) => `${file} ${how}`);
  const compose = volume =>
    `services:\n  db:\n    volumes: ["./ssl:/etc/nginx/tls"]\n  web:\n    volumes:\n      - ./web:/etc/nginx/conf.d:ro\n      - ${volume}\n`;

  test('a unique name is taken, and one that is there twice is not', async () => {
    expect(await taken(site)).toEqual(['ssl/www.pem name', 'ssl/www.key name']);
    expect(await taken({ ...site, ...twice })).toEqual([]);
  });

  test('one file does not stand for two paths', async () => {
    const live = name => server(`/live/${name}/www.pem`, `/live/${name}/www.key`, `${name}.test`);
    expect(await taken({ 'a.conf': live('a'), 'b.conf': live('b') })).toEqual([]);
    expect(await marks({ 'a.conf': live('ssl') + live('b') })).toEqual(['error name-not-covered ssl.test']);
  });

  test("Let's Encrypt's files are told apart by the host that their folder is named for", async () => {
    const files = { 'le/a.test/www.pem': made['www.chain'], 'le/b.test/www.pem': made['api.chain'] };
    const live = host => ({ 'a.conf': server(`/etc/letsencrypt/live/${host}/www.pem`, '$key'), ...files });
    expect(await taken(live('b.test'))).toEqual(['le/b.test/www.pem name']);
    expect(await taken(live('c.test'))).toEqual([]);
    expect(await taken(live('ssl'))).toEqual([]);
  });

  test('the longest setting decides, and a finding says which file was read', async () => {
    const mappings = { '/etc': 'ssl', '/etc/nginx/tls/': 'old', '/x': 3 };
    const { findings } = await check({ ...site, ...twice }, { mappings });
    expect(findings).toMatchObject([{ code: 'expired', fixes: [{ kind: 'renew' }, { kind: 'request' }] }]);
    expect(findings[0].message).toContain('"old/www.pem" (by pki.serverPaths)');
    expect(await taken(site, { mappings })).toEqual([]);
    expect(await marks({ ...site, ...twice }, { mappings, ignoredRules: ['expired'] })).toEqual([]);
  });

  test('the volumes are those of the service that has the config', async () => {
    for (const volume of ['./old:/etc/nginx/tls/:ro', '{ type: bind, source: old, target: /etc/nginx/tls }'])
      expect(await taken({ ...site, ...twice, 'compose.yaml': compose(volume) })).toEqual([
        'old/www.pem compose',
        'old/www.key compose',
      ]);
    expect(await taken({ ...site, 'docker-compose.yml': compose('named:/etc/nginx/tls') })).toEqual([]);
  });

  test('Restricted Mode reads nothing outside, by a path, a link or a setting', async () => {
    const outside = new Folder({
      'a.pem': made['www.chain'],
      'a.key': made['api.key'],
      'a.conf': 'ssl_crl own.crl;',
    });
    const folder = new Folder({
      'own.crl': made['root.crl'],
      'a.conf': `${server(outside.at('a.pem'), 'link/a.key')}${server('/srv/a.pem', `../${outside.path.split('/').at(-1)}/a.key`)} server { include link/*.conf; }`,
    });
    symlinkSync(outside.path, folder.at('link'));
    const mappings = { '/srv': outside.path };
    expect((await checkFolder(folder, { mappings })).uses).toHaveLength(5);
    expect((await checkFolder(folder, { mappings, isConfined: true })).uses).toEqual([]);
  });

  test('a missing chain is mended by a file that has it', async () => {
    const { findings } = await check({ 'a.conf': server('/etc/tls/alone.crt', '/etc/tls/www.key') });
    expect(findings[0].fixes).toMatchObject([
      { kind: 'edit', text: '/etc/tls/www.pem' },
      { kind: 'build-chain' },
    ]);
  });
});

test('a config that is named stands for what it includes, and for no other', async () => {
  const files = {
    'nginx.conf': 'http { include site; }',
    site: server('ssl/www.pem', 'ssl/api.key'),
    'other.conf': server('ssl/www.pem', 'ssl/client.key'),
  };
  expect(await marks(files, { only: ['nginx.conf'] })).toEqual(['error key-mismatch ssl/api.key']);
});

test('a site that is linked from sites-enabled is reported once, where it is', async () => {
  const folder = new Folder({
    ...SITE,
    'nginx.conf': 'http { ssl_certificate_key ssl/api.key; include /etc/nginx/sites-enabled/*; }',
    'sites-available/a': 'server { listen 443 ssl; server_name a.test; ssl_certificate ssl/api.pem; }',
    'sites-enabled/': '',
  });
  symlinkSync('../sites-available/a', folder.at('sites-enabled/a'));
  expect((await checkFolder(folder)).findings).toMatchObject([
    { file: folder.at('sites-available/a'), code: 'name-not-covered' },
  ]);
});

test('loops, devices, deep nesting and huge files end', async () => {
  const bomb = Array.from({ length: 20 }, (_, n) => [
    `bomb/${n}.inc`,
    `include bomb/${n + 1}.inc;`.repeat(9),
  ]);
  const folder = new Folder({
    ...SITE,
    ...Object.fromEntries(bomb),
    'a.conf': `include a.conf; include loop; ${server('ssl/www.pem', 'ssl/api.key')} ${server('zero', 'loop')} include bomb/0.inc;`,
    'deep.conf': `ssl_certificate x;${'server {'.repeat(50_000)}`,
    'deep.yaml': `kind: Secret\ntls.crt: ${'['.repeat(20_000)}`,
    'huge.conf': server('ssl/www.pem', 'ssl/api.key') + ' '.repeat(5e6),
  });
  symlinkSync('loop', folder.at('loop'));
  symlinkSync('/dev/zero', folder.at('zero'));
  expect((await checkFolder(folder)).findings.map(({ code }) => code)).toEqual([
    'key-mismatch',
    'limit-exceeded',
    'limit-exceeded',
  ]);
});
