// With a target, operations give what that real release gives, and it can go on with what the tasks made.
import { delimiter, dirname } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { RELEASES, since } from '../../core/base/release';
import { machine } from '../../core/node/machine';
import { OPERATIONS } from '../../core/operations';
import { VARYING_OPTIONS, wordsFor, wordsForFiles } from '../../core/operations/release-words';
import { readCertificate } from '../../core/x509/certificate';
import { opensslOf } from '../../scripts/hosts/openssl';
import { Folder, words } from '../support/folder';
import { extensionsOf, releaseFolder, runOf, targeting } from '../support/releases';
import { draftOf, PASSPHRASE, perform, sessionIn } from '../support/tasks';

const PROFILES = {
  plain: 'basicConstraints = CA:FALSE',
  keyid: 'subjectKeyIdentifier = hash\nauthorityKeyIdentifier = keyid',
  both: 'subjectKeyIdentifier = hash\nauthorityKeyIdentifier = keyid, issuer',
  always: 'subjectKeyIdentifier = hash\nauthorityKeyIdentifier = keyid:always',
  alone: 'authorityKeyIdentifier = keyid',
  issuer: 'authorityKeyIdentifier = issuer',
  none: 'subjectKeyIdentifier = none\nauthorityKeyIdentifier = none',
  nonss: 'subjectKeyIdentifier = hash\nauthorityKeyIdentifier = keyid:nonss, issuer:nonss',
};
const CONFIG = `[req]\ndistinguished_name = req\n${Object.entries(PROFILES)
  .map(([name, lines]) => `[${name}]\n${lines}\n`)
  .join('')}`;

const LATER = `[e]\nnoRevAvail = yes\nac-auditIdentity = 0102\nbasicAttConstraints = authority:TRUE, pathlen:1
acceptableCertPolicies = 1.2.3\nholderNameConstraints = permitted;DNS:a\nkeyUsage = critical, digitalSignature
extendedKeyUsage = codeSigning\naAissuingDistributionPoint = URI:http://a/\n`;

const RICH = `[req]\ndistinguished_name = req\n[empty]\n[e]\nsubjectKeyIdentifier = hash
authorityKeyIdentifier = keyid:always, issuer:always\nkeyUsage = critical, digitalSignature\nbasicConstraints = CA:TRUE
subjectAltName = DNS:a, IP:::1, otherName:msUPN;UTF8:a@b, otherName:1.2.3;UTF8:c, dirName:name
crlDistributionPoints = URI:http://a/, point\nauthorityInfoAccess = OCSP;URI:http://a/, caIssuers;URI:http://b/
certificatePolicies = 1.2.3, @policy\nnameConstraints = permitted;DNS:a, excluded;IP:10.0.0.0/255.0.0.0
acceptableResponses = basicOCSPResponse\n[name]\nCN = a\n[policy]\npolicyIdentifier = 1.2.4\nCPS = http://a/
[point]\nfullname = URI:http://b/, DNS:b\nreasons = keyCompromise\nCRLissuer = DNS:c
[ca]\ndefault_ca = ca\ndatabase = index.txt\ncrl_extensions = crl
[crl]\nauthorityKeyIdentifier = keyid\nissuingDistributionPoint = fullname:URI:http://a/, onlyuser:TRUE\n`;

const printed = releaseFolder().write({
  'rich.cnf': RICH,
  'index.txt': 'R\t400101000000Z\t200101000000Z,superseded\t01\tunknown\t/CN=b\n',
});
for (const line of [
  'genpkey -algorithm ec -pkeyopt ec_paramgen_curve:P-256 -out ec.key',
  'genpkey -algorithm ed25519 -out ed.key',
  'genpkey -algorithm rsa-pss -pkeyopt rsa_keygen_bits:1024 -out pss.key',
  'dsaparam -genkey -noout -out dsa.key 1024',
  ...['ec', 'ed', 'pss', 'dsa'].map(name => `req -x509 -subj /CN=a -key ${name}.key -out ${name}.crt`),
  'req -x509 -config rich.cnf -extensions e -subj /CN=a -key a.key -out rich.crt',
  'req -new -subj /CN=a -key ec.key -out plain.csr',
  'req -new -subj /CN=a -key a.key -addext subjectAltName=DNS:a -out asking.csr',
  'ca -config rich.cnf -gencrl -crldays 1 -md sha256 -cert rich.crt -keyfile a.key -out rich.crl',
  'pkey -in ca.key -outform DER -out key.der',
  'x509 -in ca.crt -outform DER -out crt.der',
  'req -in a.csr -outform DER -out csr.der',
])
  printed.openssl(line);

const lists = {};
const listed = (release, command) =>
  (lists[`${release} ${command}`] ??= runOf(release, new Folder(), `list -options ${command}`).stdout.match(
    /^\S+/gm,
  ));

describe.each(RELEASES)('OpenSSL %s', release => {
  const folder = releaseFolder().write({ 'a.cnf': CONFIG, 'later.cnf': LATER });
  const options = targeting(release);
  const theirs = line => runOf(release, folder, line);

  test.each(['', ...Object.keys(PROFILES)])(
    'has the same version and key identifiers with [%s]',
    async name => {
      const chosen = name && `-extensions ${name}`;
      const signing = `x509 -req -in a.csr ${name && '-extfile a.cnf'} ${chosen}`;
      for (const start of [
        `req -x509 -config a.cnf -key a.key -subj /CN=a ${chosen}`,
        `${signing} -signkey a.key`,
        `${signing} -CA ca.crt -CAkey ca.key`,
        `${signing} -CA v1.crt -CAkey ca.key`,
      ]) {
        const line = `${start} -set_serial 7 -outform DER`;
        const facts = (ok, bytes) =>
          ok && [readCertificate(bytes).version, extensionsOf(readCertificate(bytes))];
        const ours = await folder.engine(line, options);
        const { status, bytes } = theirs(line);
        expect.soft(facts(ours.ok, ours.bytes), line).toEqual(facts(status === 0, bytes));
      }
    },
  );

  test('prints the same names, purposes and extensions', async () => {
    folder.openssl("req -new -key a.key -utf8 -subj '/C=DE/O=Grüße, Inc/CN=a+OU=b' -out named.csr");
    await folder.pki(
      'x509 -req -in named.csr -key a.key -extfile later.cnf -extensions e -out later.crt',
      targeting('4.0'),
    );
    for (const line of [
      `x509 -in later.crt -noout -subject -issuer -purpose ${release === '1.1.1' ? '' : '-text'}`,
      'req -config a.cnf -in named.csr -noout -subject -verify',
      'verify -CAfile ca.crt -show_chain ca.crt',
    ])
      expect.soft(await folder.pki(line, options), line).toBe(theirs(line).stdout);
  });

  test('lays out -text in the same way', async () => {
    for (const line of [
      ...['rich', 'ec', 'ed', 'pss', 'dsa'].map(name => `x509 -in ${name}.crt`),
      ...['plain', 'asking'].map(name => `req -config rich.cnf -in ${name}.csr`),
      ...['ec', 'ed', 'pss', 'dsa'].flatMap(name => [
        `pkey -in ${name}.key`,
        `pkey -in ${name}.key -text_pub`,
      ]),
      'pkey -in a.key',
      'ecparam -name secp521r1',
      'crl -in rich.crl',
    ]) {
      const words = `${line} -noout${line.endsWith('_pub') ? '' : ' -text'}`;
      expect.soft(await printed.pki(words, options), line).toBe(runOf(release, printed, words).stdout);
    }
  });

  test('refuses the same digests, and an empty section for a request', async () => {
    for (const words of [
      ...['a', 'ec', 'dsa'].flatMap(key => ['sha3-256', 'sha512-256'].map(md => `-key ${key}.key -${md}`)),
      '-key ec.key -reqexts empty',
    ]) {
      const line = `req -new -config rich.cnf -subj /CN=a ${words}`;
      expect
        .soft((await printed.engine(line, options)).ok, line)
        .toBe(runOf(release, printed, line).status === 0);
    }
  });

  test.each([
    ['req -new -config rich.cnf -subj /CN=a -key key.der', true],
    ['req -config rich.cnf -in csr.der -noout', true],
    ['x509 -in crt.der -noout', true],
    ['x509 -x509toreq -in ca.crt -key key.der', true],
    ['x509 -req -in a.csr -CA crt.der -CAkey key.der -set_serial 1', true],
    ['pkey -in key.der -pubout', true],
    ['x509 -req -in csr.der -key a.key', release !== '1.1.1'],
    ['pkcs12 -export -in crt.der -inkey ca.key -passout pass:a', release !== '1.1.1'],
    ['verify -CAfile ca.crt crt.der', release !== '1.1.1'],
  ])('runs the logged form of %s, which reads DER, or leaves it to pkiw', async (line, runs) => {
    const formOf = async word => ({ der: 'DER', crt: 'PEM', key: 'PEM', csr: 'PEM' })[word.split('.')[1]];
    const [program, ...rest] = await wordsForFiles(release, ['openssl', ...words(line)], formOf);
    expect(program).toBe(runs ? 'openssl' : 'pkiw');
    const tried = runs
      ? rest
      : words(`${line.replace(' -key ', ' -signkey ')}${line.startsWith('x509') ? ' -inform DER' : ''}`);
    expect(runOf(release, printed, tried).status === 0).toBe(runs);
  });

  test('protects a PKCS#12 file in the same way', async () => {
    const line = 'pkcs12 -export -in ca.crt -inkey ca.key -passout pass:a -out';
    const info = name =>
      runOf('3.5', folder, `pkcs12 -info -noout -legacy -passin pass:a -in ${name}`).stderr;
    theirs(`${line} theirs.p12`);
    await folder.pki(`${line} ours.p12`, options);
    expect(info('ours.p12')).toContain('Shrouded Keybag');
    expect(info('ours.p12')).toBe(info('theirs.p12'));
  });

  test('is given -engine only if it has engines', () => {
    const [program] = wordsFor(release, words('openssl x509 -engine pkcs11'));
    expect(program === 'openssl').toBe(listed(release, 'x509').includes('engine'));
  });

  test('has the options that a logged command may use', async () => {
    for (const [command, { load }] of Object.entries(OPERATIONS)) {
      const all = RELEASES.flatMap(other => listed(other, command));
      const own = listed(release, command);
      const ours = Object.entries((await load()).options)
        .filter(
          ([name, { refused, spelledAs }]) =>
            !refused && !/^(provider|engine)/.test(name) && (!spelledAs || command === 'req'),
        )
        .map(([name]) => name);
      const lacking = VARYING_OPTIONS.filter(([releases]) => !releases.includes(release))
        .flatMap(([, names]) => names[command]?.split(' ') ?? [])
        .filter(name => ours.includes(name));
      expect
        .soft(lacking.sort(), command)
        .toEqual(ours.filter(name => all.includes(name) && !own.includes(name)).sort());
    }
  });

  test.each([
    'x509 -req -in a.csr -CA ca.crt -CAkey ca.key -days 1',
    'x509 -x509toreq -copy_extensions none -in ca.crt -key ca.key -provider-path . -provider default',
  ])('runs the logged form of %s', line => {
    const [program, ...rest] = wordsFor(release, ['openssl', ...words(line)]);
    expect([program, theirs(rest).status]).toEqual(['openssl', 0]);
  });

  test('carries on in a CA folder that the tasks made', async () => {
    const place = new Folder({ 'a.csr': folder.bytes('a.csr') });
    for (const [id, values] of [['newCa'], ['newCa'], ['issueCertificate', { names: 'www.example.com' }]]) {
      const session = await sessionIn(place, id);
      await session.commit(await draftOf(session, values));
    }
    const inCa = (ca, line) => {
      const script = `cd ${ca} && "$0" ca -config openssl.cnf -batch -passin env:PASSPHRASE ${line}`;
      const { status, stderr } = place.run('sh', ['-c', script, opensslOf(release)], {
        env: { PASSPHRASE, OPENSSL_CONF: '/dev/null' },
      });
      expect(status, stderr).toBe(0);
    };
    const profiles = ['server', 'client', 'code_signing', 'email', 'ocsp'];
    for (const profile of profiles)
      inCa('issuing-ca', `-extensions ${profile} -in ../a.csr -out ../${profile}.crt`);
    inCa('root-ca', '-extensions issuing_ca -in ../a.csr -out ../second.crt');
    inCa('issuing-ca', '-revoke ../www.example.com.crt -crl_reason superseded');
    for (const ca of ['root-ca', 'issuing-ca']) inCa(ca, '-gencrl -out ca.crl');
    const verify = `verify -x509_strict -CAfile root-ca/ca.crt -untrusted issuing-ca/ca.crt -crl_check_all -CRLfile root-ca/ca.crl -CRLfile issuing-ca/ca.crl`;
    const names = [...profiles, 'second'].map(name => `${name}.crt`);
    for (const judge of new Set([release, '3.0'])) {
      expect(runOf(judge, place, `${verify} ${names.join(' ')}`).stdout).toBe(
        names.map(name => `${name}: OK\n`).join(''),
      );
      const { stdout, stderr } = runOf(judge, place, `${verify} www.example.com.crt`);
      expect(stdout + stderr).toContain('certificate revoked');
    }
    const host = { ...place.host({ passphrases: [PASSPHRASE] }), directory: place.at('issuing-ca') };
    expect((await (await place.plan('ca -config openssl.cnf -check', host)).commit()).ok).toBe(true);
  });

  test('runs the commands that the tasks log, and makes the same files', async () => {
    const place = new Folder({ 'a.csr': folder.bytes('a.csr') });
    vi.stubEnv('PATH', [dirname(opensslOf(release)), process.env.PATH].join(delimiter));
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(place.openssl('version')).toContain(`OpenSSL ${release}`);
    for (const [id, values, subject] of [
      ['newCa'],
      ['newCa'],
      ['issueCertificate', { names: 'www.example.com' }],
      ['newSelfSigned'],
      ['exportPkcs12', {}, 'www.example.com.crt'],
      ['unpackPkcs12', {}, 'www.example.com.p12'],
      ['revoke', {}, 'www.example.com.crt'],
    ]) {
      const { commands } = await perform(place, id, values, {
        machine: { ...machine(), environment: options.env },
        subject,
      });
      expect(commands).not.toMatch(/^pkiw/m);
    }
  });
});

describe.each(since('3.5'))('OpenSSL %s', release => {
  const folder = releaseFolder();
  const theirs = line => runOf(release, folder, line);

  test('agrees on the options that came after 3.0', async () => {
    await folder.pki(
      'pkcs12 -export -in ca.crt -inkey ca.key -passout pass:a -out mac.p12 -pbmac1_pbkdf2 -pbmac1_pbkdf2_md sha512 -macalg sha384 -macsaltlen 20',
    );
    const opened = theirs('pkcs12 -info -noout -passin pass:a -in mac.p12');
    expect([opened.status, opened.stderr]).toEqual([
      0,
      expect.stringMatching(/PBMAC1[^]*Salt length: 20[^]*SHA512/),
    ]);
    expect(theirs('pkcs12 -noout -passin pass:b -in mac.p12').stderr).toContain('Mac verify error');
    for (const [usage, purposes] of [
      ['critical,digitalSignature', 'codeSigning'],
      ['digitalSignature', 'codeSigning'],
      ['critical,digitalSignature,cRLSign', 'codeSigning'],
      ['critical,digitalSignature', 'codeSigning,serverAuth'],
      ['critical,digitalSignature', 'clientAuth'],
    ]) {
      folder.openssl(
        `req -x509 -key a.key -subj /CN=a -CA ca.crt -CAkey ca.key -addext keyUsage=${usage} -addext extendedKeyUsage=${purposes} -out code.crt`,
      );
      const line = 'verify -CAfile ca.crt -purpose codesign code.crt';
      expect.soft((await folder.engine(line)).ok, `${usage} ${purposes}`).toBe(theirs(line).status === 0);
    }
  });
});
