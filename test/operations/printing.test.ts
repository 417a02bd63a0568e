import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { printsTheSame, sameAsOpenSSL } from '../support/compare';
import { filesIn, mozillaRoots, VECTORS } from '../support/data';
import { Folder } from '../support/folder';

const folder = new Folder();
const vectors = pattern => filesIn(`${VECTORS}/x509`, pattern);
const form = path => (readFileSync(path, 'latin1').includes('-----BEGIN') ? 'PEM' : 'DER');
const others = vectors(/^(?!.*PKITS).*\.(pem|der|crt|cer|csr|crl)$/);

async function countSame(paths, command) {
  let same = 0;
  for (const path of paths)
    same += Number(await printsTheSame(folder, [...command.split(' '), '-inform', form(path), '-in', path]));
  return same;
}

const FACTS =
  '-serial -next_serial -subject -issuer -dates -email -ocsp_uri -ocspid -purpose -fingerprint -hash -subject_hash_old -issuer_hash -issuer_hash_old -alias';

test('x509 prints every Mozilla root as openssl does', async () => {
  expect(await countSame(mozillaRoots(), `x509 -text -modulus -pubkey ${FACTS}`)).toBe(mozillaRoots().length);
});

test('x509 prints the test vectors as openssl does', async () => {
  expect(
    await countSame([...others, ...vectors(/PKITS_data\/certs\//)], `x509 -text ${FACTS}`),
  ).toBeGreaterThan(500);
});

test('req prints the test vectors as openssl does', async () => {
  expect(await countSame(others, 'req -text -subject -pubkey')).toBeGreaterThan(15);
});

test('crl prints the test vectors as openssl does', async () => {
  const command = 'crl -text -issuer -lastupdate -nextupdate -crlnumber -hash -hash_old -fingerprint';
  expect(await countSame([...others, ...vectors(/PKITS_data\/crls\//)], command)).toBeGreaterThan(180);
});

test('asn1parse lists the test vectors as openssl does', async () => {
  const paths = [
    ...others,
    ...filesIn(`${VECTORS}/pkcs7`, /\.(der|p7b)$/),
    ...filesIn(`${VECTORS}/pkcs12`).slice(0, 5),
  ];
  expect(await countSame(paths, 'asn1parse -strictpem')).toBeGreaterThan(100);
  expect(
    await countSame(
      paths.filter(path => form(path) === 'DER'),
      'asn1parse -i -dlimit 40',
    ),
  ).toBeGreaterThan(30);
});

const named = new Folder({
  'a.cnf': `oid_section = o\n[o]\nodd = 1.2.3.4\n[req]\nprompt = no\nutf8 = yes\nstring_mask = default\ndistinguished_name = n\nx509_extensions = e
[n]\nC = DE\nO = " a,b+c;<d> \\"e\\" \\\\ (f*) "\n+OU = "#1"\nL = Müller\nST = 漢字\n1.CN = 😀\\t=\nodd = x\nemailAddress = a@b\n2.CN = "#"
[e]\n1.2.3 = ASN1:SEQUENCE:s\n1.2.4 = DER:30ff01\nkeyUsage = DER:0101\nsubjectAltName = DNS:a\n[s]\na = INT:1\nb = BITSTR:x`,
});
named.openssl('req -x509 -config a.cnf -newkey ed25519 -nodes -keyout a.key -out a.pem');

test('every -nameopt, alone and in seeded combinations', async () => {
  const presets = 'compat oneline multiline RFC2253 ca_default'.split(' ');
  const flags =
    'esc_2253 esc_2254 esc_ctrl esc_msb use_quote utf8 ignore_type show_type dump_all dump_nostr dump_der dump_unknown dn_rev space_eq align sep_comma_plus sep_comma_plus_space sep_semi_plus_space sep_multiline nofname sname lname oid'.split(
      ' ',
    );
  const word = fc
    .tuple(fc.constantFrom('', '', '-'), fc.constantFrom(...flags.filter(flag => !flag.startsWith('sep'))))
    .map(pair => pair.join(''));
  const lists = fc.sample(
    fc.tuple(fc.constantFrom(...presets.slice(1), 'sep_semi_plus_space'), fc.array(word, { maxLength: 4 })),
    { seed: 1, numRuns: 150 },
  );
  for (const list of [...presets, ...flags, ...lists.map(parts => parts.flat().join())]) {
    expect(
      await printsTheSame(
        named,
        `x509 -in a.pem -noout -subject -text -certopt no_extensions,no_sigdump,no_pubkey -nameopt ${list}`,
      ),
      list,
    ).toBe(true);
  }
});

test.each([
  ...'compatible ca_default no_header,no_version,no_serial no_signame,no_validity no_subject,no_issuer,-no_subject ext_error ext_parse ext_dump'
    .split(' ')
    .map(list => `-text -certopt ${list}`),
  '-enddate -serial -startdate -dateopt iso_8601',
  '-startdate -subject -dates -serial -enddate',
  '-sha256 -fingerprint',
  '-ext subjectAltName,subjectKeyIdentifier',
  '-ext nsComment',
  '-ext subjectAltName -text',
  '-outform DER -out a.der',
  '-badsig',
  '-checkend 60',
  '-addtrust serverAuth -addtrust 1.2.3 -addreject clientAuth -setalias Name -alias -text',
  '-trustout',
])('x509 %s', more => sameAsOpenSSL(named, `x509 -in a.pem ${more}`));

test.each(['', '-trustout -text', '-clrtrust -addtrust emailProtection', '-clrreject -trustout -alias'])(
  'x509 %s on a trusted certificate',
  more => {
    const input = named.openssl('x509 -in a.pem -addtrust serverAuth -addreject clientAuth -setalias Name');
    return sameAsOpenSSL(named, `x509 ${more}`, { input });
  },
);

test('-checkend fails for a certificate that will have expired', async () => {
  const { status, stdout } = named.tryOpenssl('x509 -in a.pem -checkend 99999999');
  expect(await named.engine('x509 -in a.pem -checkend 99999999')).toMatchObject({ ok: status === 0, stdout });
});

test('-checkhost, -checkemail and -checkip give the verdicts of openssl', async () => {
  const names =
    'DNS:*.a.example,DNS:w*.b.example,DNS:*x.c.example,DNS:*.example,DNS:a*b.d.example,DNS:Plain.Example,email:Me@Mail.example,IP:::1';
  named.openssl(
    `req -x509 -key a.key -subj /CN=cn.example/emailAddress=dn@x -addext subjectAltName=${names} -out san.pem`,
  );
  named.openssl('req -x509 -key a.key -subj /CN=*.cn.example/emailAddress=dn@x -out plain.pem');
  const hosts =
    'x.a.example a.example x.y.a.example *.a.example x_y.a.example w.b.example www.b.example x.c.example xn--x.c.example q.example axb.d.example plain.example .example cn.example x.cn.example'.split(
      ' ',
    );
  for (const file of ['san.pem', 'plain.pem']) {
    for (const check of [
      ...hosts.map(host => `host ${host}`),
      'email Me@mail.EXAMPLE',
      'email me@Mail.example',
      'email dn@x',
      'ip 0::1',
      'ip 192.0.2.1',
    ]) {
      expect(await printsTheSame(named, `x509 -noout -in ${file} -check${check}`)).toBe(true);
    }
  }
});

const DH_GROUPS = [
  ...[2048, 3072, 4096, 6144, 8192].flatMap(bits => [`ffdhe${bits}`, `modp_${bits}`]),
  ...['modp_1536', 'dh_1024_160', 'dh_2048_224', 'dh_2048_256'],
];

test('x509 prints Diffie-Hellman keys as openssl does', async () => {
  const odd = `${2n ** 511n + 111n}`;
  const key = (oid, numbers) =>
    `asn1=SEQUENCE:k\n[k]\na=SEQUENCE:a\ny=BITWRAP,INT:${odd}\n[a]\no=OID:${oid}\np=SEQUENCE:p\n[p]\np=INT:${odd}\ng=INT:2\n${numbers}\n[v]\ns=FORMAT:HEX,BITSTR:${'ab'.repeat(20)}\nc=INT:77\n`;
  const place = new Folder();
  place.openssl('genpkey -algorithm ED25519 -out ca.key');
  const makers = [
    ...DH_GROUPS.map(group => () => {
      const input = place.openssl(
        `genpkey -algorithm ${group.startsWith('dh') ? 'DHX' : 'DH'} -pkeyopt group:${group}`,
      );
      place.openssl('pkey -pubout -outform DER -out a.der', { input });
    }),
    ...[
      key('dhKeyAgreement', ''),
      key('dhKeyAgreement', 'l=INT:160'),
      key('dhpublicnumber', 'q=INT:11'),
      key('dhpublicnumber', 'q=INT:11\nj=INT:4\nv=SEQUENCE:v'),
    ].map(text => () => place.write({ 'a.cnf': text }).openssl('asn1parse -genconf a.cnf -out a.der')),
  ];
  for (const make of makers) {
    make();
    place.openssl('x509 -new -subj /CN=a -key ca.key -force_pubkey a.der -out a.crt');
    expect(await printsTheSame(place, 'x509 -in a.crt -noout -text')).toBe(true);
  }
});
