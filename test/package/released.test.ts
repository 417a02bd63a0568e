// What a program that was written against the last release relies on. fixtures/released/README.md says how it is recorded.
import { expect, test } from 'vitest';
import { OPERATIONS } from '../../core/operations';
import { parseOptions } from '../../core/operations/options';
import { flagsOf, publicNames } from '../../scripts/released/names';
import { outcomeOf } from '../../scripts/released/runs';
import { recordedLines, releasedWorkspace } from '../support/released';
import { draftOf, PASSPHRASE, sessionIn } from '../support/session';

const folder = releasedWorkspace();
const LEAF = 'www.example.com';
const isOperation = line => Object.hasOwn(OPERATIONS, line.split(' ')[0]);

test('its commands, codes, settings with their defaults, and JSON fields with their types are still there', () => {
  const names = new Set(publicNames('.'));
  const released = recordedLines('names.txt');
  expect(released).toContain('json lint [].line number');
  expect(released.filter(name => !names.has(name))).toEqual([]);
});

const STAND_INS = { '-DIGEST': '-sha256', '-CIPHER': '-aes256' };

test("each flag of OpenSSL's commands is still taken, with a value where it had one, and in each format", async () => {
  const lines = recordedLines('flags.txt').filter(isOperation);
  expect(lines).toContain('req -nodes');
  for (const line of lines) {
    const [command, flag, kind] = line.split(' ');
    const { options } = await OPERATIONS[command].load();
    if (kind === undefined) {
      const { given } = parseOptions(command, options, [STAND_INS[flag] ?? flag]);
      expect(given, line).toHaveLength(1);
      continue;
    }
    for (const value of options[flag.slice(1)]?.choices ?? kind.split('|')) {
      const [name, taken] = parseOptions(command, options, [flag, value]).given.at(-1);
      expect([taken, options[name].operand], line).toEqual([value, undefined]);
    }
  }
});

test('its command lines print the same bytes, and pass or fail as they did', async () => {
  const released = recordedLines('runs.txt');
  const today = [];
  for (const line of released.map(row => row.replace(/^\S+ +\S+ /, ''))) {
    const { ok, status, bytes } = isOperation(line) ? await folder.engine(line) : folder.pkiw(line);
    today.push(`${outcomeOf(ok ?? status === 0, bytes)} ${line}`);
  }
  expect(released.length).toBeGreaterThan(100);
  expect(today).toEqual(released);
});

test('the flags of our own commands are still listed', () => {
  const released = recordedLines('flags.txt').filter(line => !isOperation(line));
  const commands = new Set(released.map(line => line.split(' ')[0]));
  const shape = line => line.replace(/^(\S+ \S+) .*/, '$1 VALUE');
  expect([...commands]).toContain('lint');
  expect([...commands].flatMap(command => flagsOf('.', command)).map(shape)).toEqual(
    expect.arrayContaining(released.map(shape)),
  );
});

test("inspect's flags do what its manual said", () => {
  const objects = line =>
    JSON.parse(folder.pkiw(`inspect --json ${line}`, { env: { PASSPHRASE } }).stdout).objects;
  const fingerprint = folder
    .openssl(`x509 -in ${LEAF}.crt -noout -fingerprint -sha256`)
    .replace(/.*=|\s/g, '');
  expect(objects(`--find ${fingerprint} ${LEAF}-chain.pem`)).toMatchObject([
    { kind: 'certificate', sha256: fingerprint.replaceAll(':', '').toLowerCase() },
  ]);
  const key = 'root-ca/private/ca.key';
  const plain = text => text.replace(/\\n|[\s:]/g, '').toLowerCase();
  const printed = folder.openssl(`pkey -in ${key} -passin env:PASSPHRASE -noout -text`, {
    env: { PASSPHRASE },
  });
  const secret = plain(/priv:([^]*)pub:/.exec(printed)[1]).slice(2);
  const shown = flags => plain(JSON.stringify(objects(`--passin env:PASSPHRASE ${flags} ${key}`)));
  expect([shown('--reveal').includes(secret), shown('').includes(secret)]).toEqual([true, false]);
  expect(folder.pkiw(`inspect --passin pass:wrong ${key}`).status).toBe(1);
});

test("lint's flags do what its manual said", () => {
  const own = folder.copy().write({ 'notes.txt': '[req]\ndistinguished_name = nowhere\n' });
  own.openssl(
    `req -x509 -key ${LEAF}.key -subj /CN=a.example -days 500 -addext extendedKeyUsage=serverAuth -out a.crt`,
  );
  const lint = line => {
    const { status, stdout } = own.pkiw(`lint --json ${line}`);
    return { status, findings: JSON.parse(stdout) };
  };
  const codes = line => lint(line).findings.map(({ code }) => code);
  expect(lint('--as-config notes.txt')).toMatchObject({
    status: 1,
    findings: [{ file: 'notes.txt', line: 2, column: 22, severity: 'error', code: 'missing-section' }],
  });
  expect(lint('--as-config --ignore missing-section notes.txt')).toEqual({ status: 0, findings: [] });
  const usual = codes('a.crt');
  const added = line => codes(line).filter(code => !usual.includes(code));
  expect(added('--expiry-days 600 a.crt')).toEqual(['expiring']);
  expect(added('--profile web a.crt')).toContain('web-life');
});

test("export's flags do what its manual said", () => {
  const own = folder.copy();
  const exported = line => own.write({ 'out.cnf': own.pkiw(`export ${line}`).stdout });
  const generated = line => exported(`--genconf ${line}`).openssl('asn1parse -genconf out.cnf');
  expect(generated(`--object 1 ${LEAF}-chain.pem`)).toBe(own.openssl('asn1parse -in issuing-ca/ca.crt'));
  expect(own.pkiw(`export --genconf ${LEAF}.key`)).toMatchObject({ status: 1, stdout: '' });
  expect(generated(`--reveal ${LEAF}.key`)).toBe(own.openssl(`asn1parse -in ${LEAF}.key`));
  exported(`--conf ${LEAF}.crt`).openssl(`req -new -x509 -config out.cnf -key ${LEAF}.key -out again.crt`);
  const names = file => own.openssl(`x509 -in ${file} -noout -subject -ext subjectAltName`);
  expect(names('again.crt')).toBe(names(`${LEAF}.crt`));
});

// In each case the folder has other files of that kind, so the form cannot have hit on the file by itself.
const crowded = folder.copy().write({ 'a.csr': folder.text(`${LEAF}.csr`) });
test.each([
  ['signRequest', `${LEAF}.csr`],
  ...[
    'requestFromCertificate',
    'renew',
    'revoke',
    'verify',
    'matchKey',
    'buildChain',
    'convert',
    'exportPkcs12',
    'trustSettings',
  ].map(id => [id, `${LEAF}.crt`]),
  ['changePassphrase', `${LEAF}.key`],
])('pki.%s still takes a file as its argument', async (id, subject) => {
  const { fields } = await draftOf(await sessionIn(crowded, id, { subject }));
  expect(fields.find(({ kind }) => kind === 'file').initial).toBe(crowded.at(subject));
});
