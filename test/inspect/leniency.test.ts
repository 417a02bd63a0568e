import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sniff } from '../../core/containers/formats';
import { cleanCopyOf } from '../../core/containers/formats/clean-copy';
import { writePem } from '../../core/der/pem';
import * as write from '../../core/der/write';
import { genconfOf } from '../../core/editing/texts';
import { openFile } from '../../core/inspect/file';
import { CLI, Folder } from '../support/folder';
import { open } from '../support/inspect';
import { certificate, named } from '../support/samples';
import { perform } from '../support/tasks';

const folder = new Folder();
for (const name of ['a', 'b'])
  folder.openssl(
    `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -keyout ${name}.key -subj /CN=${name} -out ${name}.crt`,
  );
const [a, b, key, otherKey] = ['a.crt', 'b.crt', 'a.key', 'b.key'].map(folder.text);
const bytesOf = line => folder.tryOpenssl(line).bytes;
const [der, otherDer] = ['a', 'b'].map(name => bytesOf(`x509 -in ${name}.crt -outform DER`));
const oldKey = folder.openssl('ec -in a.key -aes128 -passout pass:secret');
const pkcs12 = (more = '') => bytesOf(`pkcs12 -export -in a.crt -inkey a.key -passout pass:secret ${more}`);
// Its length is not a multiple of three, so that its base64 ends in "=".
const padded = [await certificate(), await certificate({ subject: named('CN', 'x') })];
while (padded.at(-1).length % 3 === 0) padded.push(await certificate());
const paddedPem = writePem('CERTIFICATE', padded.at(-1));

const opened = (saved, name = 'x.pem') =>
  openFile(Buffer.from(saved), { now: new Date(), passphrases: false, name });
const told = async (...file) =>
  (await opened(...file)).problems
    .filter(({ code }) => code !== 'chain-order')
    .map(({ severity, code, message }) => `${severity} ${code} ${message}`)
    .join('\n');
const clean = (saved, name = 'x.pem') => cleanCopyOf(sniff(Buffer.from(saved)), name);
const cleanText = (...file) => Buffer.from(clean(...file).bytes).toString();
const readByOpenssl = saved =>
  folder
    .write({ saved })
    .tryOpenssl('pkcs7 -print_certs -noout', { input: bytesOf('crl2pkcs7 -nocrl -certfile saved') })
    .stdout.split('subject=').length - 1;

test.each([
  ['END and the next BEGIN are on one line', b.trimEnd() + a, b + a],
  ['UTF-16', Buffer.from(`\ufeff${a}`, 'utf16le')],
  ['UTF-16', Buffer.concat([Buffer.from(b), Buffer.from(`\ufeff${a}`, 'utf16le')]), b + a],
  ['is indented (here and in 1 more block)', (b + a).replace(/^/gm, '  '), b + a],
  ['END line is indented', a.replace('-----END', ' $&')],
  ['carriage return alone', a.replaceAll('\n', '\r')],
  ['two carriage returns', a.replaceAll('\n', '\r\r\n')],
  ['same line as BEGIN', a.replaceAll('\n', ' ')],
  ['as a string', JSON.stringify(a)],
  ['stands before BEGIN', a.replace(/^/gm, '> ')],
  ['stands before BEGIN', a.replace(/^/gm, '# ')],
  ['five hyphens', a.replaceAll('-----', '----')],
  ['five hyphens', a.replaceAll('-----', '------')],
  ['five hyphens', a.replaceAll(' ', '\xa0')],
  ['different labels', a.replace('END CERTIFICATE', 'END X509 CRL')],
  ['follows END', `${a.trimEnd()}%`],
  ['blank line', a.replaceAll('\n', '\n\n')],
  ['blank line follows BEGIN', a.replace(/(?<=[^-])\n(?!-|$)/g, '').replace('\n', '\n\n')],
  ['blank line follows BEGIN', a.replace(/\n.{32}/, '\n$&\n')],
  ['a header', a.replace('\n', '\nComment: x\n\n')],
  ['lacks the "="', paddedPem.replaceAll('=', ''), paddedPem],
  ['byte-order mark', `\ufeff${a}`],
  ['no-break space', a.replace(/\n.{64}/, '$&\xa0')],
  ['starts with "0"', `0 s:CN = a\n${a}`],
  ['labelled "PUBLIC KEY"', a.replaceAll('CERTIFICATE', 'PUBLIC KEY')],
  ['labelled "X509 CERTIFICATE"', a.replaceAll('CERTIFICATE', 'X509 $&')],
  ['no BEGIN and END', der.toString('base64')],
  ['itself encoded', btoa(a)],
  ['itself encoded', encodeURIComponent(a)],
  ['hex text', der.toString('hex')],
  ['second DER object', Buffer.concat([otherDer, der]), b + a],
])(
  '%s: the finding names OpenSSL only if that refuses it, and the copy is clean (%#)',
  async (fault, saved, whole = a) => {
    const message = await told(saved);
    expect(message.split('\n')).toEqual([expect.stringContaining(fault)]);
    expect(message.includes('OpenSSL')).toBe(readByOpenssl(saved) < whole.split('BEGIN').length - 1);
    expect(cleanText(saved)).toBe(whole);
  },
);

test.each([`\ufeff${a}`, `0 s:CN = a\n${a}`])('keytool refuses what only it is said to (%#)', async saved => {
  expect([
    await told(saved),
    folder.write({ saved }).run('keytool', '-printcert -file saved').status,
  ]).toEqual([expect.stringContaining('keytool'), 1]);
});

test.each([
  a.replaceAll('\n', '\r\n'),
  a.trimEnd(),
  a.replaceAll('\n', ' \n'),
  a.replace(/(?<=[^-])\n(?!-|$)/g, ''),
  a.replace('\n', '\n\n'),
  `Bag Attributes\n  a: b\n${a}\n# the end\n`,
  key + a,
  oldKey + a,
  folder.openssl('x509 -in a.crt -addreject serverAuth'),
])('what openssl reads and others too gets no finding (%#)', async saved => {
  expect([readByOpenssl(saved), await told(saved)]).toEqual([1, '']);
});

test.each([
  [oldKey.replace('\n\n', '\n'), oldKey],
  [oldKey.replace(/Proc.*\n/, ''), oldKey],
  [folder.openssl('ec -in a.key').replaceAll('EC PRIVATE', 'RSA PRIVATE'), folder.openssl('ec -in a.key')],
])('a key that openssl refuses is mended with no passphrase (%#)', async (saved, whole) => {
  expect(folder.tryOpenssl('ec -noout -passin pass:secret', { input: saved }).status).toBe(1);
  expect([await told(saved), cleanText(saved)]).toEqual([expect.stringContaining('nginx'), whole]);
});

const p12 = pkcs12('-keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES -macalg sha1');

test.each([
  ['x.pfx', p12.toString('base64'), 'where binary is expected', '.pfx', p12],
  ['x.pem', writePem('PKCS12', p12), 'where binary is expected', '.p12', p12],
  ['x.p12', a + key, 'named as PKCS#12', '.pem', a + key],
  ['x.der', a, 'promises binary', '.der', der],
  ['x.pem', der, 'warning wrong-format This is binary DER', '.pem', a],
  ['x.crt', der, 'info wrong-format This is binary DER', '.crt', a],
  ['x.cer', Buffer.concat([der, Buffer.from('\n')]), 'padding', '.cer', der],
  ['x.yaml', `ca: |\n${a.replace(/^/gm, '  ')}`, 'info wrong-format This is part of', '.pem', a],
  ['x.pem', writePem('CERTIFICATE', Buffer.concat([der, otherDer])), 'a second object', '.pem', a + b],
  ['x.pem', a.replace(/^(?=.)/gm, '# ') + b, 'commented out', '.pem', b],
])(
  '%s is copied in the form that its content and its name call for (%#)',
  async (name, saved, fault, suffix, whole) => {
    const copy = clean(saved, name);
    expect(await told(saved, name)).toContain(fault);
    expect([copy.suffix, Buffer.from(copy.bytes)]).toEqual([suffix, Buffer.from(whole)]);
    expect(await told(copy.bytes, `x${suffix}`)).toBe('');
  },
);

test('a copy keeps trust settings, and is refused where it would lose a damaged part', () => {
  const rejected = folder.openssl('x509 -in a.crt -addreject serverAuth');
  expect(cleanText(rejected.replaceAll('TRUSTED ', ''))).toBe(rejected);
  expect(() => clean(a + b.slice(0, 200))).toThrow('damaged');
});

test('whatever is put into a file, its clean copy has no finding', async () => {
  const noise = fc.constantFrom(' ', '\n', '\r', '\t', '\xa0', '\ufeff', '-', '=', '"', '\\n', '');
  const text = a + b;
  const edges = [...text.matchAll(/^|$/gm)].map(({ index }) => index);
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...edges), fc.nat(1), noise, async (place, cut, mark) => {
      const saved = text.slice(0, place) + mark + text.slice(place + cut);
      fc.pre(!(await told(saved)).includes('error'));
      expect(await told(clean(saved).bytes)).toBe('');
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('a root that is commented out is not trusted', async () => {
  folder.write({ 'roots.pem': a.replace(/^(?=.)/gm, '# ') + b });
  const line = 'verify -CAfile roots.pem a.crt';
  expect([(await folder.engine(line)).ok, folder.tryOpenssl(line).status]).toEqual([false, 2]);
});

test.each([
  [a + otherKey, 'does not match the certificate "a"'],
  [a + b + otherKey, 'Put "b" first'],
])('a key that is not that of its certificate is told (%#)', async (saved, message) => {
  expect(
    folder.write({ saved }).tryOpenssl('pkcs12 -export -in saved -certfile /dev/null -passout pass:').status,
  ).toBe(1);
  expect([await told(saved), await told(a + key + b + otherKey)]).toEqual([
    expect.stringContaining(message),
    '',
  ]);
});

test.each([
  ['', /^info .*"wrong password"/, 0],
  ['-keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES', /^info .*"wrong password"/, 0],
  ['-legacy', /^warning .*RC2-40-CBC, which OpenSSL 3/, 1],
])('a PKCS#12 file made with "%s" says who cannot open it', async (options, message, status) => {
  const input = pkcs12(options);
  expect(await told(input, 'x.p12')).toMatch(message);
  expect(folder.tryOpenssl('pkcs12 -noout -passin pass:secret', { input }).status).toBe(status);
});

test('a key with single DES says that OpenSSL 3 refuses it', async () => {
  const input = folder.openssl('ec -in a.key -des -provider legacy -provider default -passout pass:secret');
  expect([await told(input), folder.tryOpenssl('pkey -passin pass:secret', { input }).status]).toEqual([
    expect.stringContaining('DES-CBC'),
    1,
  ]);
});

test('the command line tells the fault, and prints a copy, though a key only when asked', () => {
  folder.write({ 'glued.pem': a.trimEnd() + key });
  expect(folder.pkiw('lint glued.pem').stdout).toMatch(/glued.pem:\d+:1: warning: END and .*\[pem-layout\]/);
  expect(folder.pkiw('export --clean glued.pem')).toMatchObject({ status: 1, stdout: '' });
  expect(folder.pkiw('export --clean --reveal glued.pem').stdout).toBe(a + key);
});

test.each([der.toString('hex'), der.toString('base64'), a.trimEnd() + b])(
  'a form logs commands that openssl can run (%#)',
  async saved => {
    const own = new Folder({ 'x.txt': saved });
    await perform(own, 'convert', {}, { subject: 'x.txt' });
    expect(own.bytes('x.der')).toEqual(der);
  },
);

test.each(['', '-econtent_type 1.3.6.1.5.5.7.12.2'])(
  'a request in a signed message is listed (%#)',
  async options => {
    const request = bytesOf('req -new -key b.key -subj /CN=inner -outform DER');
    const tagged = write.element(0xa0, Buffer.concat([write.integer(1), request]));
    const input = options
      ? write.sequence(write.sequence(), write.sequence(tagged), write.sequence(), write.sequence())
      : request;
    const { objects } = await open(
      folder.openssl(`cms -sign -binary -nodetach -signer a.crt -inkey a.key -outform PEM ${options}`, {
        input,
      }),
    );
    expect(objects.map(({ kind, title }) => `${kind} ${title}`)).toEqual([
      'pkcs7 a',
      'request inner',
      'certificate a',
    ]);
  },
);

test('the numbers of a binary curve are not called damaged', async () => {
  const parameters = folder.openssl('ecparam -name sect163k1 -param_enc explicit -genkey');
  const signed = folder.write({ 'k.pem': parameters }).openssl('req -x509 -key k.pem -subj /CN=k');
  const { kinds, problems } = await open(parameters + signed);
  expect([kinds, problems]).toEqual([['parameters', 'private-key', 'certificate'], []]);
  expect(
    folder
      .write({ signed })
      .pkiw('lint signed')
      .stdout.match(/malformed-key|explicit-curve/g),
  ).toEqual(['explicit-curve']);
});

test('genconf that would be too long names its limit', async () => {
  const { entries } = await opened(write.sequence(write.octetString(new Uint8Array(4_300_000))));
  await expect(genconfOf(entries[0])).rejects.toThrow('over 8 MB');
});

test('an exported config sends no escape to a terminal, and keeps it for a file', async () => {
  folder.write({ 'escape.der': await certificate({ subject: named('CN', 'a\x1b]0;title\x07') }) });
  const script = 'import pty, sys; pty.spawn(sys.argv[1:])';
  const { stdout } = folder.run('/usr/bin/python3', [
    '-c',
    script,
    process.execPath,
    CLI,
    'export',
    '--conf',
    'escape.der',
  ]);
  expect(stdout).toContain('a<U+001B>]0;title<U+0007>');
  expect(folder.pkiw('export --conf escape.der').stdout).toContain('a\x1b]0;title\x07');
});

test("a passphrase is asked for also where a message lacks its signer's certificate", () => {
  const message = folder.openssl(
    'cms -sign -in b.crt -signer a.crt -inkey a.key -nocerts -nodetach -outform PEM',
  );
  folder.write({ 'both.pem': message + oldKey });
  const terminal = `${process.cwd()}/test/support/terminal.py`;
  const { stdout } = folder.run('python3', [
    terminal,
    'secret',
    process.execPath,
    CLI,
    'inspect',
    'both.pem',
  ]);
  expect(stdout).toMatch(/Passphrase for both.pem[^]*P-256/);
});
