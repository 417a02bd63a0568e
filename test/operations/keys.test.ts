import { readdirSync, readlinkSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { demoCa } from '../support/authority';
import { printsTheSame, refusedByBoth, sameAsOpenSSL } from '../support/compare';
import { filesIn, VECTORS } from '../support/data';
import { Folder } from '../support/folder';

const LEGACY = '-provider legacy -provider default';
const base = demoCa({ requestKey: 'rsa' }).write({ 'demoCA/crlnumber': '01\n' });
const KEYS = {
  rsa3: '-algorithm RSA -pkeyopt rsa_keygen_primes:3',
  pss: '-algorithm RSA-PSS -pkeyopt rsa_keygen_bits:1024 -pkeyopt rsa_pss_keygen_md:sha256 -pkeyopt rsa_pss_keygen_saltlen:16',
  p521: '-algorithm EC -pkeyopt ec_paramgen_curve:P-521',
  explicit: '-algorithm EC -pkeyopt ec_paramgen_curve:P-224 -pkeyopt ec_param_enc:explicit',
  dsa: '-paramfile dsa.params',
  ed448: '-algorithm ED448',
  x25519: '-algorithm X25519',
};
base.openssl('genpkey -genparam -algorithm DSA -pkeyopt dsa_paramgen_bits:1024 -out dsa.params');
for (const [name, options] of Object.entries(KEYS)) base.openssl(`genpkey ${options} -out ${name}.key`);
for (const more of ['-batch -in leaf.csr -out leaf.crt', '-gencrl -out a.crl'])
  base.openssl(`ca -config openssl.cnf ${more}`);

test.each(['leaf', ...Object.keys(KEYS)])(
  'pkey and pkcs8 print and convert the %s key as openssl does',
  async name => {
    for (const line of [
      'pkey -text -check',
      'pkey -pubout -text_pub -pubcheck',
      'pkey -pubout -text',
      'pkey -outform DER',
      'pkey -pubout -outform DER',
      'pkcs8 -topk8 -nocrypt -outform DER',
      'pkcs8 -nocrypt',
      'pkcs8 -nocrypt -outform DER',
    ]) {
      expect(await printsTheSame(base, `${line} -in ${name}.key`), line).toBe(true);
    }
    if (!/^(ed|x|pss)/.test(name)) await sameAsOpenSSL(base, `pkey -traditional -in ${name}.key`);
    await sameAsOpenSSL(base, 'pkey -pubin -text', { input: base.openssl(`pkey -pubout -in ${name}.key`) });
  },
);

test.each([
  'pkey -in p521.key -ec_conv_form compressed -ec_param_enc named_curve',
  'pkey -in explicit.key -ec_param_enc named_curve -pubout',
  'ecparam -name secp384r1 -text -check',
  'ecparam -name prime256v1 -param_enc explicit -text',
  'ecparam -name prime256v1 -param_enc explicit -no_seed -conv_form compressed -outform DER',
  'genpkey -genparam -algorithm EC -pkeyopt ec_paramgen_curve:P-384 -text',
  'crl2pkcs7 -in a.crl -certfile leaf.crt -certfile demoCA/cacert.pem',
  'crl2pkcs7 -nocrl -certfile leaf.crt -outform DER',
  'spkac -key leaf.key -challenge hello',
  'spkac -key leaf.key -digest sha256',
])('%s', line => sameAsOpenSSL(base, line));

test.each(['pkcs7 -outform DER', 'pkcs7 -print_certs', 'pkcs7 -print_certs -text -noout', 'pkcs7 -print'])(
  '%s',
  line =>
    sameAsOpenSSL(base, line, {
      input: base.openssl('crl2pkcs7 -in a.crl -certfile leaf.crt -certfile demoCA/cacert.pem'),
    }),
);

test('spkac prints and verifies', () =>
  sameAsOpenSSL(base, 'spkac -verify -pubkey', {
    input: base.openssl('spkac -key leaf.key -challenge hello'),
  }));

test.each([
  ['genrsa -3 -traditional 1024', /1024 bit[^]*publicExponent: 3 /],
  ['genrsa -primes 3 -3 1025', /1025 bit, 3 primes/],
  ['genpkey -algorithm rsaEncryption -pkeyopt bits:4096 -pkeyopt primes:4', /4096 bit, 4 primes/],
  ['genrsa -des3 -passout pass:secret', /2048 bit/],
  ['genpkey -algorithm EC -pkeyopt group:brainpoolP320t1 -aes-128-cbc -pass pass:secret', /brainpoolP320t1/],
  ['genpkey -algorithm RSA-PSS -pkeyopt rsa_pss_keygen_md:sha384 -outform DER', /Hash Algorithm: SHA2-384/],
  ['genpkey -algorithm x448', /X448 Private/],
  ['genpkey -paramfile dsa.params', /1024 bit/],
  ['ecparam -name secp256k1 -genkey', /secp256k1/],
  ['ecparam -name P-256 -genkey -noout -param_enc explicit -conv_form hybrid', /Field Type/],
  ...[
    '-v2 des3 -v2prf hmacWithSHA1',
    '-scrypt -outform DER',
    '-v1 PBE-SHA1-3DES -iter 3',
    '-v1 pbeWithSHA1And3-KeyTripleDES-CBC',
    '-v1 PBE-MD5-DES',
    '-v1 PBE-SHA1-RC2-40',
  ].map(more => [`pkcs8 -topk8 -in ed448.key -passout pass:secret ${more}`, /ED448/]),
  ['pkey -in leaf.key -traditional -aes192 -passout pass:secret', /2048 bit/],
])('openssl finds the key of "%s" valid, and it is for its owner alone', async (line, described) => {
  const folder = base.copy();
  const [name, ...rest] = line.split(' ');
  await folder.pki([name, '-out', 'new.key', ...rest]);
  expect(folder.openssl(`pkey -in new.key -passin pass:secret -check -text -noout ${LEGACY}`)).toMatch(
    new RegExp(`^Key is valid[^]*${described.source}`),
  );
  expect(statSync(folder.at('new.key')).mode & 0o777).toBe(0o600);
});

test.each([
  ['genpkey -algorithm EC', /needs a curve/],
  ['genpkey -algorithm RSA -pkeyopt rsa_keygen_bit:2048', /"rsa_keygen_bits/],
  ['genrsa -primes 4 2048', /3 primes at most/],
  ['genpkey -algorithm RSA -pkeyopt primes:3 -pkeyopt e:4', /must be odd/],
  ['genpkey -genparam -algorithm DSA -pkeyopt digest:sha1', /shorter than the 224 bits/],
  ['ecparam -name prime256 -genkey', /"prime256v1"/],
  ['pkey -in ed448.key -traditional', /no traditional form/],
  [
    'pkcs12 -export -in leaf.crt -inkey p521.key -passout pass:x -out a.p12',
    /No certificate in "leaf.crt" is for the key in "p521.key"/,
  ],
])('%s is refused', (line, message) => refusedByBoth(base, line, message));

test('a key with three primes signs as in openssl', () =>
  sameAsOpenSSL(base, 'req -new -key rsa3.key -subj /CN=a -config openssl.cnf'));

test.each(['-pkeyopt digest:SHA256 -pkeyopt gindex:1', '-pkeyopt qbits:256', ''])(
  'openssl makes the same DSA parameters from the seed of ours: %s',
  async more => {
    const line = `genpkey -genparam -algorithm DSA -text ${more}`;
    const ours = await base.pki(line);
    const seed = /SEED:([\s\S]*?)\n\w/.exec(ours)[1].replace(/\W/g, '');
    expect(ours).toBe(base.openssl(`${line} -pkeyopt hexseed:${seed}`));
  },
);

const CIPHERS = ['aes', 'camellia', 'aria'].flatMap(family =>
  [128, 192, 256].flatMap(bits => ['cbc', 'cfb', 'ofb', 'ctr'].map(mode => `${family}-${bits}-${mode}`)),
);

test.each([...CIPHERS, 'camellia128', 'aria256'])(
  'each opens a key that the other encrypted with %s',
  async cipher => {
    // PKCS#8 has no identifier for AES in counter mode.
    for (const form of /aes.*ctr/.test(cipher) ? ['-traditional'] : ['-traditional', '']) {
      const [lock, open] = [
        `pkey -in leaf.key ${form} -${cipher} -passout pass:secret`,
        'pkey -passin pass:secret',
      ];
      expect(base.openssl(open, { input: await base.pki(lock) })).toBe(base.text('leaf.key'));
      const input = base.openssl(lock);
      expect(await base.pki(open, { input })).toBe(base.text('leaf.key'));
      expect((await base.engine('pkey -passin pass:wrong', { input })).said).toContain('passphrase is wrong');
    }
  },
);

test('pkey -check finds a key whose numbers do not agree', async () => {
  const input = base.tryOpenssl('pkey -in leaf.key -outform DER').bytes;
  input[input.length - 1] ^= 1;
  await refusedByBoth(base, 'pkey -check -noout', /do not agree/, { input });
});

test.each([
  '-name Müller -certfile demoCA/cacert.pem -caname root',
  '-chain -CAfile demoCA/cacert.pem -CSP csp -LMK -keyex',
  '-legacy -keysig',
  '-keypbe PBE-SHA1-3DES -certpbe NONE -macalg sha512 -iter 5',
  '-descert -noiter -nomaciter',
  '-nokeys -nomac',
  '-nocerts',
])('pkcs12 -export %s packs what openssl packs, and each unpacks the other', async more => {
  const folder = base.copy();
  const line = `pkcs12 -export -in leaf.crt -inkey leaf.key -passout pass:pässword ${more} -out`;
  folder.openssl(`${line} theirs.p12`);
  await folder.pki(`${line} ours.p12`);
  const unpack = name => `pkcs12 -in ${name}.p12 -passin pass:pässword -nodes -info -legacy`;
  const [theirs, ours] = ['theirs', 'ours'].map(name => folder.tryOpenssl(unpack(name)));
  expect(ours).toMatchObject({ status: 0, stdout: theirs.stdout, stderr: theirs.stderr });
  const unpacked = await folder.engine(unpack('theirs'));
  expect(unpacked.stdout).toBe(theirs.stdout);
  expect(unpacked.said).toContain(theirs.stderr.replace(/^Warning.*\n/m, ''));
});

test('pkcs12 unpacks the test vectors as openssl does', async () => {
  let same = 0;
  for (const path of filesIn(`${VECTORS}/pkcs12`)) {
    for (const passphrase of ['', 'cryptography', 'password'])
      same += Number(
        await printsTheSame(base, [
          'pkcs12',
          '-legacy',
          '-nodes',
          '-in',
          path,
          '-passin',
          `pass:${passphrase}`,
        ]),
      );
  }
  expect(same).toBeGreaterThan(20);
});

test.each(['-clcerts -nokeys', '-cacerts -nokeys', '-nocerts -nodes'])('pkcs12 %s', more => {
  const input = base.tryOpenssl(
    'pkcs12 -export -in leaf.crt -inkey leaf.key -certfile demoCA/cacert.pem -passout pass:x',
  ).bytes;
  return sameAsOpenSSL(base, `pkcs12 -password pass:x ${more}`, { input });
});

test.each(['', '-old', '-compat -n'])('rehash %s makes the links that openssl makes', async more => {
  const files = {
    'a.pem': base.text('demoCA/cacert.pem'),
    'b.crt': base.text('leaf.crt'),
    'copy.cer': base.text('leaf.crt'),
    'c.crl': base.text('a.crl'),

    'other.txt': base.text('leaf.crt'),
  };
  const [theirs, ours] = [new Folder(files), new Folder(files)];
  for (const folder of [theirs, ours]) symlinkSync('other.txt', folder.at('00000000.0'));
  theirs.openssl(`rehash ${more} .`);
  await ours.pki(`rehash ${more} .`);
  const links = folder =>
    readdirSync(folder.path)
      .filter(name => !(name in files))
      .map(name => [name, readlinkSync(folder.at(name))]);
  expect(links(ours)).toEqual(links(theirs));
});
