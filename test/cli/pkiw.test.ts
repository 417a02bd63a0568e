import { readFileSync, truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { demoCa } from '../support/authority';
import { mozillaRoots } from '../support/data';
import { CLI, Folder } from '../support/folder';
import { hostileCertificate } from '../support/hostile';

test('conf prints the resolved sections, with keys in their order', () => {
  const folder = new Folder({
    'a.cnf': 'top = $ENV::V\n.include b.cnf\n[empty]\n',
    'b.cnf': '[s]\n2 = $top\n1 = "x"\n__proto__ = y\n',
  });
  const { status, stdout } = folder.pkiw('conf a.cnf', { env: { V: 'é' } });
  expect(status).toBe(0);
  expect(stdout.replace(/\s/g, '')).toBe(
    '{"default":{"top":"é"},"s":{"2":"é","1":"x","__proto__":"y"},"empty":{}}',
  );
});

test('conf refuses what OpenSSL refuses, naming the line', () => {
  const { status, stdout, stderr } = new Folder({ 'a.cnf': '\na = $ENV::V\n' }).pkiw('conf a.cnf');
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(/^a.cnf:2: error: The environment variable V is not set/);
});

test('lint gives places counted from 1, in included files too, and exits 1 on an error', () => {
  const folder = new Folder({ 'a.cnf': '\ufeffa = $b\r\n.include b.cnf\r\n', 'b.cnf': '\n  oops\n' });
  const { status, stdout } = folder.pkiw('lint --json --ignore relative-include a.cnf gone.cnf');
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toEqual([
    {
      file: 'a.cnf',
      line: 1,
      column: 5,
      severity: 'error',
      code: 'undefined-variable',
      message: expect.any(String),
    },
    {
      file: 'b.cnf',
      line: 2,
      column: 3,
      severity: 'error',
      code: 'missing-equals',
      message: expect.any(String),
    },
    {
      file: 'gone.cnf',
      line: 1,
      column: 1,
      severity: 'error',
      code: 'unreadable-file',
      message: expect.any(String),
    },
  ]);
});

test('lint exits 0 on a warning', () => {
  const { status, stdout } = new Folder({ 'a.cnf': 'a = $ENV::V\n' }).pkiw('lint a.cnf');
  expect(status).toBe(0);
  expect(stdout).toMatch(/^a.cnf:1:5: warning: .* \[unset-environment-variable\]\n$/);
});

test('lint knows a broken certificate, and a UTF-16 config', () => {
  const folder = new Folder({
    'a.pem': '\n-----BEGIN CERTIFICATE-----\nMIIB\n',
    'b.cnf': Buffer.from('\ufeff[req]\n', 'utf16le'),
  });
  expect(JSON.parse(folder.pkiw('lint --json a.pem b.cnf').stdout)).toMatchObject([
    { line: 2, code: 'malformed-object' },
    { line: 1, code: 'file-encoding' },
  ]);
});

test('inspect lists every certificate of a bundle, and finds one by its fingerprint', () => {
  const folder = new Folder();
  const input = folder.run('cat', mozillaRoots()).bytes;
  const { objects, problems } = JSON.parse(folder.pkiw('inspect --json -', { input }).stdout);
  expect([objects.length, problems]).toEqual([mozillaRoots().length, []]);
  const fingerprint = folder
    .openssl(['x509', '-noout', '-fingerprint', '-in', mozillaRoots()[7]])
    .trim()
    .split('=')[1];
  expect(
    JSON.parse(folder.pkiw(`inspect --json --find ${fingerprint.toLowerCase()} -`, { input }).stdout).objects,
  ).toMatchObject([{ sha256: objects[7].sha256 }]);
});

test('inspect sends no control character to the terminal', () => {
  const { stdout } = hostileCertificate().pkiw('inspect hostile.crt');
  expect(stdout).toContain('invoice<U+202E>fdp.exe<U+001B>[2J');
  expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
});

test.each([
  ['inspect', 256],
  ['conf', 8],
])('%s refuses a file over %i MB', (command, megabytes) => {
  const folder = new Folder({ big: '' });
  truncateSync(folder.at('big'), megabytes * 1024 * 1024 + 1);
  expect(folder.pkiw(`${command} big`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`larger than ${megabytes} MB`),
  });
});

const SIGN = 'ca -config openssl.cnf -in leaf.csr -out leaf.crt';

function lockedCa() {
  const folder = demoCa();
  return folder.write({
    'demoCA/private/cakey.pem': folder.openssl(
      'pkey -in demoCA/private/cakey.pem -aes256 -passout pass:hunter2',
    ),
    secret: 'hunter2\n',
  });
}

test.each(['pass:hunter2', 'env:SECRET', 'file:secret', 'stdin'])(
  'ca takes its passphrase from %s',
  source => {
    const folder = lockedCa();
    const { status, stdout, stderr } = folder.pkiw(`${SIGN} -batch -passin ${source}`, {
      env: { SECRET: 'hunter2' },
      input: 'hunter2\n',
    });
    expect(status).toBe(0);
    expect(stdout + stderr).not.toContain('hunter2');
    expect(folder.openssl('verify -CAfile demoCA/cacert.pem leaf.crt')).toBe('leaf.crt: OK\n');
  },
);

test.each([
  ['-batch -passin pass:hunter3', 'passphrase is wrong'],
  ['-batch -passin hunter3', 'pass:TEXT'],
  ['-batch hunter3', 'belongs to no option'],
  ['-batch', 'with -passin'],
  ['-extension v3', 'Did you mean "-extensions"?'],
])('ca %s changes nothing', (more, message) => {
  const folder = lockedCa();
  const before = folder.contents();
  const { status, stderr } = folder.pkiw(`${SIGN} ${more}`, { input: '' });
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stderr).not.toContain('hunter');
  expect(folder.contents()).toEqual(before);
});

test('ca asks, and prints the certificate when there is no -out', () => {
  const folder = demoCa();
  const { stdout, stderr } = folder.pkiw('ca -in leaf.csr', {
    input: 'y\ny\n',
    env: { OPENSSL_CONF: 'openssl.cnf' },
  });
  expect(stderr).toMatch(/commonName += www.example.com[^]*Sign this certificate\?/);
  expect(stdout).toBe(folder.text('demoCA/newcerts/01.pem'));
});

test.each(['cat chain.pem | ', '< chain.pem '])(
  'x509 leaves the rest of a chain to the next run: %s',
  source => {
    const folder = new Folder({
      'chain.pem': mozillaRoots()
        .slice(0, 3)
        .map(path => readFileSync(path, 'utf8'))
        .join(''),
    });
    const loop = program =>
      folder.run('sh', ['-c', `${source}sh -c 'while ${program} x509 -noout -serial; do :; done'`]).stdout;
    expect(loop('openssl').match(/serial=/g)).toHaveLength(3);
    expect(loop(`${process.execPath} ${CLI}`)).toBe(loop('openssl'));
  },
);

/** Runs a script with `tool` as openssl and then as pkiw, each in a copy of the folder. */
function inBoth(folder, script) {
  return ['openssl', `${process.execPath} ${CLI}`].map(
    program =>
      folder
        .copy()
        .run('bash', ['-c', `tool() { ${program} "$@"; }; ${script}`], { env: { OPENSSL_CONF: '/dev/null' } })
        .stdout,
  );
}

test.each([
  ['cat leaf.csr leaf.csr >two; while tool req -noout -subject; do :; done <two', /subject.*\nsubject/],
  ['tool req -in leaf.csr -noout -modulus | tool md5', /^MD5\(stdin\)= /],
  ['tool pkey -in leaf.key -pubout -outform der | tool sha256 -binary | base64', /^\S{43}=$/m],
  ['cat leaf.key leaf.key | while tool pkey -pubout; do :; done', /END[^]*END/],
  ['cat leaf.key demoCA/cacert.pem | (tool pkey -pubout; tool x509 -noout -subject)', /END.*\nsubject/],
  [
    'echo 01 >demoCA/crlnumber; openssl ca -config openssl.cnf -gencrl >a; cat a a | while tool crl -noout -issuer; do :; done',
    /issuer.*\nissuer/,
  ],
  [
    `printf 'y\\ny\\ny\\ny\\n' >yes; for name in a b; do tool ca -config openssl.cnf -in leaf.csr -policy policy_anything -subj /CN=$name -out $name; done <yes; cut -f6 demoCA/index.txt`,
    /CN=a\n.*CN=b/,
  ],
  [
    'tool x509 -req -in leaf.csr -CA demoCA/cacert.pem -CAkey demoCA/private/cakey.pem -CAserial <(echo 05) -noout -serial',
    /06/,
  ],
  ["tool x509 -new -key leaf.key -subj $'/CN=\\xe9' -noout -subject", /C3\\A9/],
  [
    "tool pkey -in leaf.key -aes256 -passout pass:$'p\\xe4ss' | openssl pkey -passin pass:$'p\\xe4ss'",
    /PRIVATE/,
  ],
  [
    "tool pkcs12 -export -nocerts -inkey leaf.key -passout pass:$'p\\xe4ss' | openssl pkcs12 -nodes -passin pass:$'p\\xe4ss'",
    /PRIVATE/,
  ],
])('a script gives what it does with openssl: %s', (script, expected) => {
  const [theirs, ours] = inBoth(demoCa(), script);
  expect(theirs).toMatch(expected);
  expect(ours).toBe(theirs);
});

test('a passphrase that the runtime has spoilt is refused', () => {
  const script = "P=$'p\\xe4ss' tool pkey -in leaf.key -aes256 -passout env:P 2>&1";
  expect(inBoth(demoCa(), script)[1]).toContain('"P" is not UTF-8');
});

test('a full disk under standard output is an error with a message', () => {
  const { status, stderr } = new Folder().run('sh', [
    '-c',
    '"$0" "$1" x509 -in "$2" > /dev/full',
    process.execPath,
    CLI,
    mozillaRoots()[0],
  ]);
  expect({ status, stderr }).toEqual({
    status: 1,
    stderr: expect.stringMatching(/^pkiw: error: Standard output.*\n$/),
  });
});

test('x509 shows the name and key ID of a certificate in a PKCS#12 file', () => {
  const folder = demoCa();
  folder.openssl(
    'pkcs12 -export -in demoCA/cacert.pem -inkey demoCA/private/cakey.pem -name mine -passout pass:x -out a.p12',
  );
  const line = 'x509 -in a.p12 -passin pass:x -text -trustout';
  expect(folder.pkiw(line).stdout).toBe(folder.openssl(line));
});
