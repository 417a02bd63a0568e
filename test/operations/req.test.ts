import { readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { demoCa } from '../support/authority';
import { agree, refusedByBoth, sameAsOpenSSL } from '../support/compare';
import { realConfigs, STOCK_CONFIG } from '../support/data';

const base = demoCa({ requestKey: 'rsa' });
base.openssl(
  'req -new -key leaf.key -subj /CN=a/emailAddress=a@b -addext subjectAltName=DNS:a -addext keyUsage=cRLSign -out san.csr',
);
base.openssl('pkey -in leaf.key -aes128 -passout pass:secret -out locked.key');
const NEW = 'req -new -config openssl.cnf -key leaf.key';
const SELF = 'req -x509 -config openssl.cnf -key leaf.key -set_serial 7';
const CA = '-CA demoCA/cacert.pem -CAkey demoCA/private/cakey.pem';
const withConfig = text => base.copy().write({ 'a.cnf': text });

test.each([
  `${NEW} -subj /CN=a -text -subject -pubkey -modulus -verify`,
  `${NEW} -subj '/O=a+OU=b/CN=c\\/d\\+e/unknown=f/L=/DC=g/' -multivalue-rdn -newhdr -sha384`,
  `${NEW} -subj /`,
  `${NEW} -subj /CN=Müller`,
  `${NEW} -subj /CN=Müller -utf8 -outform DER -out a.der`,
  `${NEW} -subj /CN=a -addext subjectAltName=DNS:a -addext 'keyUsage = cRLSign' -text -reqopt no_pubkey,no_sigdump`,
  `${NEW} -subj /CN=a/emailAddress=a@b -addext subjectAltName=email:move -addext subjectKeyIdentifier=hash`,
  `${NEW} -subj /CN=a -sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:0 -sigopt rsa_mgf1_md:sha512`,
  `${NEW} -batch`,
  `${NEW} -subj /CN=a -config ''`,
  `${NEW} -subj /CN=a -addext 'subjectAltName=@x\n[x]\nDNS.1=a'`,
  `${NEW} -subj /CN=a -key locked.key -passin pass:secret -nodes -keyout both.pem -out both.pem`,
  `${SELF} -subj /CN=a -days 10000 -text`,
  `req -x509 -config openssl.cnf -key leaf.key -subj /CN=a -set_serial -0x81 -extensions usr_cert`,
  `${SELF} -subj /CN=a -precert -addext basicConstraints=CA:FALSE`,
  `${SELF} -subj /CN=a -addext subjectKeyIdentifier=0102030405 -addext authorityKeyIdentifier=keyid:always,issuer:always`,
  `${SELF} -subj /CN=a -addext subjectAltName=DNS:a -addext issuerAltName=issuer:copy`,
  `${SELF} -in san.csr -copy_extensions copy`,
  `${SELF} -in san.csr -subj /CN=b`,
  `${SELF} -subj /CN=a ${CA}`,
  `req -in san.csr -set_serial 1 ${CA} -copy_extensions copyall`,
  'req -x509 -key leaf.key -subj /CN=v1 -set_serial 1',
  'req -x509 -in san.csr -key demoCA/private/cakey.pem -set_serial 1 -addext keyUsage=cRLSign',
  'req -in san.csr -subj /CN=b',
  'req -in san.csr -noout -verify -key leaf.key',
  'req -in san.csr -noout -subject -nameopt RFC2253',
])('%s', line => sameAsOpenSSL(base, line));

test.each([
  ['every default', '\n\n\n\n\nhost\n\n\n\n'],
  ['dots and attributes', 'DE\n.\nBonn\n.\nIT\nhost\na@b\nsecret\nName\n'],
  ['an answer that is asked for again', 'DEU\nDE\n\n\n\n\nhost\n\nabc\nabcd\n\n'],
])('answers to the questions: %s', (_, input) => sameAsOpenSSL(base, NEW, { input }));

test("the built-in config gives what Debian's stock config gives", async () => {
  const input = '\n\nTown\n\nUnit\nhost\na@b\nsecret\nName\n';
  const theirs = base.openssl(`req -new -key leaf.key -config ${STOCK_CONFIG}`, { input });
  expect(await base.pki('req -new -key leaf.key', { input, env: { OPENSSL_CONF: undefined } })).toBe(theirs);
});

const FIELDS = '[req]\nprompt = no\ndistinguished_name = n\nattributes = a\n';
const NAME =
  '[n]\nC = DE\n0.OU = plain\n1.OU = a@b\n+L = é\nCN = 漢\n[a]\nchallengePassword = a@b\nunstructuredName = plain\n';

test.each(
  ['utf8only', 'pkix', 'nombstr', 'default', 'MASK:0x2002', 'MASK:4'].flatMap(mask => [
    [mask, 'yes'],
    [mask, 'no'],
  ]),
)('string_mask = %s with utf8 = %s', (mask, utf8) =>
  agree(
    withConfig(`${FIELDS}string_mask = ${mask}\nutf8 = ${utf8}\n${NAME}`),
    'req -new -config a.cnf -key leaf.key',
  ),
);

test.each([
  [
    '_value, repeats and joins',
    '[req]\ndistinguished_name = n\n[n]\n0.OU = a\n0.OU_value = x\n1.+OU = b\n1.OU_default = y\n1.+OU_default = z\nOU.2 = c\nCN = d\nCN_value = .',
    '-batch',
  ],
  [
    'another section',
    '[mine]\nprompt = no\ndistinguished_name = n\ndefault_md = sha512\nreq_extensions = e\n[n]\nCN = a\n[e]\nkeyUsage = cRLSign',
    '-section mine',
  ],
  [
    'oid_file',
    'oid_file = oids\n[req]\nprompt = no\ndistinguished_name = n\n[n]\nbadge = 1\n0.1.2.3.9 = 2',
    '-subject',
  ],
  ['input_password', '[req]\ninput_password = secret', '-subj /CN=a -key locked.key'],
])('a config with %s', (_, text, more) =>
  sameAsOpenSSL(
    withConfig(text).write({ oids: '1.2.3.8 badge Badge number\n' }),
    `req -new -config a.cnf -key leaf.key ${more}`,
  ),
);

test('real configs make the same request and the same certificate, or both refuse', async () => {
  let made = 0;
  // A config that sets up engines or providers depends on what is installed.
  for (const text of realConfigs()
    .map(path => readFileSync(path, 'latin1'))
    .filter(config => /distinguished_name/.test(config) && !/^\s*(engines|providers)\s*=/m.test(config))) {
    const folder = withConfig(Buffer.from(text.replace(/^\s*RANDFILE.*/gm, ''), 'latin1'));
    for (const kind of ['-new', '-x509 -set_serial 1'])
      made += Number(await agree(folder, `req ${kind} -batch -config a.cnf -key leaf.key`));
  }
  expect(made).toBeGreaterThanOrEqual(4);
});

test.each([
  [`${NEW} -subj CN=a`, /starts with "\/"/],
  [`${NEW} -subj /C=USA`, /countryName takes exactly 2/],
  [`${NEW} -subj /CN=${'x'.repeat(65)}`, /commonName takes at most 64 characters.*has 65/],
  [`${NEW} -subj /CN`, /not \/type=value/],
  [`${NEW} -subj /CN=a -addext keyUsage=cRLSign -addext keyUsage=keyCertSign`, /twice/],
  [`${NEW} -subj /CN=a -addext authorityKeyIdentifier=keyid`, /request has no issuer/],
  [`${NEW} -subj /CN=a -key locked.key -passin pass:wrong`, /passphrase is wrong/],
  [`${NEW} -out a.csr`, /Input ended before countryName/],
  [`${SELF} -subj /CN=a -CA demoCA/cacert.pem -CAkey leaf.key`, /does not belong/],
  ['req -x509 -in san.csr', /no key to sign/],
  ['req -newkey rsa:100 -subj /CN=a -keyout a.key', /512 to 16384/],
  ['req -in demoCA/cacert.pem', /holds a certificate/],
])('%s is refused', (line, message) => refusedByBoth(base, line, message));

test.each([
  [`${NEW} -subj /CN=Müller`, /"MÃ¼ller".*-utf8/],
  [`${NEW} -subj /CN=a -md5`, /md5 are refused/],
  [`${NEW} -subj /CN=a -days 5`, /-days does nothing without -x509/],
  [`${SELF} -in san.csr`, /asks for DNS:a.*-copy_extensions copy/],
  [`${SELF} -in san.csr ${CA}`, /x509_extensions makes this a CA/],
  [`${SELF} -subj /CN=a -addext 'subjectAltName=dirName:d\n[d]\nCN=é' -utf8`, /dirName will read "Ã©"/],
  ['req -newkey rsa:1024 -nodes -subj /CN=a', /too small/],
])('%s warns', async (line, warning) => {
  expect(await base.copy().engine(line)).toMatchObject({ ok: true, said: expect.stringMatching(warning) });
});

test.each(['-extensions v3_ca', '-addext basicConstraints=CA:FALSE'])(
  'req -CA %s is taken as meant',
  async more => {
    expect(await base.engine(`${SELF} -in san.csr ${CA} ${more}`)).toMatchObject({
      ok: true,
      said: expect.not.stringContaining('makes this a CA'),
    });
  },
);

test.each(['rsa:small.pem', 'param:small.pem'])(
  '-newkey %s takes the size of that certificate',
  async kind => {
    const folder = base.copy();
    folder.openssl('req -x509 -newkey rsa:1032 -nodes -keyout small.key -subj /CN=a -out small.pem');
    const line = `req -newkey ${kind} -nodes -keyout a.key -subj /CN=a -noout -text`;
    for (const text of [folder.openssl(line), await folder.pki(line)]) expect(text).toContain('(1032 bit)');
  },
);

test('a new key is encrypted, goes to default_keyfile, and is for its owner alone', async () => {
  const folder = base.copy().write({ 'privkey.pem': 'old, and readable by all' });
  await folder.pki('req -new -config openssl.cnf -subj /CN=a -passout pass:secret -out a.csr');
  expect(statSync(folder.at('privkey.pem')).mode & 0o777).toBe(0o600);
  expect(folder.text('privkey.pem')).toContain('ENCRYPTED PRIVATE KEY');
  expect(folder.openssl('pkey -in privkey.pem -passin pass:secret -pubout')).toBe(
    folder.openssl('req -in a.csr -noout -pubkey'),
  );
});

test('-addext adds to req_extensions, where OpenSSL 3.0 refuses the two together', async () => {
  const input = await base.pki(`${NEW} -subj /CN=a -reqexts v3_req -addext subjectAltName=DNS:a`);
  expect(base.openssl('req -noout -text', { input })).toMatch(/CA:FALSE[^]*Key Encipherment[^]*DNS:a/);
});

test('-not_before and -not_after set the dates', async () => {
  const input = await base.pki(`${SELF} -subj /CN=a -not_before 20300102030405Z -not_after 20510101000000Z`);
  expect(base.openssl('x509 -noout -dates', { input })).toBe(
    'notBefore=Jan  2 03:04:05 2030 GMT\nnotAfter=Jan  1 00:00:00 2051 GMT\n',
  );
});
