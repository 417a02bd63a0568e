import { expect, test } from 'vitest';
import { complete } from '../../core/language/features/completion';
import { withoutPlaceholders } from '../../core/language/features/snippets';
import { STARTERS } from '../../core/language/features/starters';
import { fixesFor } from '../../core/language/fixes';
import { applyEdits, openAtCursor, openText } from '../support/configs';
import { Folder } from '../support/folder';

const folder = new Folder({ 'etc/part.cnf': '' });
folder.openssl('genpkey -algorithm ed25519 -out key');

const NAME = '[req]\nprompt = no\ndistinguished_name = dn\nx509_extensions = v3\n[dn]\nCN = a\n';
const V3 = `${NAME}[v3]\n`;
const NAMES = '\n[alt_names]\nDNS.1 = a.example\n';
const TLS = `openssl_conf = a\n${V3}[a]\nssl_conf = s\n[s]\nsystem_default = t\n[t]\n`;
const inReq = line => V3.replace('\n', `\n${line}\n`);
const inName = line => `${NAME}${line}\n[v3]\n`;

/** The file after each fix that is offered for its first fault. */
async function outcomes(text) {
  const document = await openText(text, folder);
  const [fault] = document.diagnostics;
  return (await fixesFor(document, fault)).map(({ edits }) => applyEdits(text, edits));
}

// After the config comes a part of what each offered fix makes of it.
test.each([
  [`${V3}subjectAltName = alt_names${NAMES}`, '= @alt_names\n'],
  [`${V3}subjectAltName = critical, alt_names${NAMES}`, '= critical, @alt_names\n'],
  [`${V3}subjectAltName = alt_name${NAMES}`, '= @alt_names\n'],
  [`${V3}subjectAltName = $alt_names${NAMES}`, '= @alt_names\n'],
  [`${V3}subjectAltName = @san${NAMES}`, '= @alt_names\n', '[san]\nDNS.1 ='],
  [`${V3}subjectAltName = @alt_nmes\nissuerAltName = @alt_nmes${NAMES}`, '[alt_nmes]'],
  [`${V3}subjectAltName = DNS=a.example.com`, '= DNS:a.example.com'],
  [
    `${V3}subjectAltName = DNS=a.example, IP=::1, URI=http://a/?b=c`,
    '= DNS:a.example, IP:::1, URI:http://a/?b=c',
  ],
  [`${V3}subjectAltName = DNS:a.example DNS:b.example`, '= DNS:a.example, DNS:b.example'],
  [`h = a.example\n${V3}subjectAltName = DNS=www.$h, $h`, '= DNS:www.$h, DNS:$h'],
  [`${V3}subjectAltName = URL:http://a.example`, '= URI:http://a.example'],
  [`${V3}subjectAltName = @alt_names${NAMES}DSN.1 = b`, 'DNS.1 = a.example\nDNS.2 = b'],
  [`${V3}subjectAltName = DNS:https://a.example/`, '= DNS:a.example', '= URI:https://a.example/'],
  [`${V3}subjectAltName = IP:10.0.0.1:443\n`, '= IP:10.0.0.1\n'],
  [`${V3}subjectAltName = UPN:a@b.example`, '= otherName:msUPN;UTF8:a@b.example'],
  [`${V3}subjectAltName = @alt_names${NAMES}DNS.2 = DNS:b.example`, 'DNS.2 = b.example'],
  [
    `${V3}subjectAltName = @alt_names${NAMES}DNS.2 = b.example, c.example`,
    'DNS.2 = b.example\nDNS.3 = c.example',
  ],
  [`${V3}keyUsage = digitalSignature, clientAuth\n`, '= digitalSignature\nextendedKeyUsage = clientAuth\n'],
  [
    `${V3}keyUsage = keyAgreement\nextendedKeyUsage = digitalSignature, clientAuth\n`,
    '= keyAgreement, digitalSignature\nextendedKeyUsage = clientAuth\n',
  ],
  [`${V3}authorityInfoAccess = OCSP - URI:http://a.example`, '= OCSP;URI:http://a.example'],
  [`${V3}subjectKeyIdentifier = keyid`, '= hash'],
  [`${V3}tlsfeature = must_staple`, '= status_request'],
  [`${V3}1.2.3.4 = critical, UTF8String:a`, '= critical, ASN1:UTF8String:a'],
  [`${V3}1.2.3.4 = hello`, '= ASN1:UTF8String:hello'],
  [`${V3}1.2.3.4 = 05:00`, '= DER:05:00'],
  [`${TLS}MinProtocol = TLSv1.0\n`, 'MinProtocol = TLSv1\n'],
  [`${TLS}MinProtocol = 1.2\n`, 'MinProtocol = TLSv1.2\n'],
  [`${TLS}CipherString = TLS_AES_256_GCM_SHA384\n`, 'Ciphersuites = TLS_AES_256_GCM_SHA384\n'],
  [`${TLS}CipherString = HIGH:TLS_AES_256_GCM_SHA384\n`, '= HIGH\nCiphersuites = TLS_AES_256_GCM_SHA384\n'],
  [inReq('default_md = sha256WithRSA'), 'default_md = sha256\n'],
  [`${V3}extKeyUsage = clientAuth`, '\nextendedKeyUsage = clientAuth'],
  [`${V3}keyUsage = clientAuth`, '\nextendedKeyUsage = clientAuth'],
  [`${V3}extendedKeyUsage = client\n[client]\nkeyUsage = cRLSign`, '= clientAuth'],
  [`${V3}basicConstraints = CA:TRUE, pathlen=0`, 'CA:TRUE, pathlen:0'],
  [`${V3}basicConstraints = CA:False`, 'CA:FALSE'],
  [`${V3}basicConstraints = CA=FALSE`, 'CA:FALSE'],
  [`${V3}basicConstraints = CA:FALSE, critical`, '= critical, CA:FALSE'],
  [`${V3}basicConstraints = critcal, CA:FALSE`, '= critical, CA:FALSE'],
  [`${V3}keyUsage = cRLSign; keyAgreement`, '= cRLSign, keyAgreement'],
  [
    `${V3}nameConstraints = critical, permitted;DNS:a, critical, permitted;DNS:b`,
    '= critical, permitted;DNS:a, permitted;DNS:b',
  ],
  [`${V3}nameConstraints = permitted;IP:10.0.0.0/12`, '10.0.0.0/255.240.0.0'],
  [`${V3}authorityInfoAccess = OCSP:URI:http://a`, 'OCSP;URI:http://a'],
  [inName('email = a@example.com'), '\nemailAddress = a@'],
  [`${V3}crlDistributionPoints = crl\n[crl]\nURI.0 = http://a/a.crl`, '= @crl'],
  [`SAN = DNS:a\n${V3}subjectAtlName = $ENV::SAN`, 'subjectAltName = $ENV'],
  [`${V3}subjectAltName = @alt_names, IP:::1${NAMES}`, `= @alt_names${NAMES}IP.2 = ::1\n`],
  [`${V3}subjectAltName = DNS:b, @alt_names${NAMES}`, `= @alt_names${NAMES}DNS.2 = b\n`],
  [`${V3}subjectAltName = [alt_names]${NAMES}`, '= @alt_names\n'],
  [`${V3}subjectAltName = DNS Name=a.example`, '= DNS:a.example'],
  [`${V3}basicConstraints = FALSE`, '= CA:FALSE'],
  [inName('State = Bavaria'), '\nST = Bavaria'],
  [inName('O = $ENV::ORG'), 'ORG = Example\n'],
  [inName('C = $ENV::WHERE'), 'WHERE = US\n'],
  [V3.replace('CN = a', 'CN = $ENV::CN'), 'CN = localhost\n[req]'],
  [`${V3}subjectAltName = IP:$ENV::HOST`, 'HOST = 127.0.0.1\n'],
  [`dri = a\n${inName('O = $dir\nOU = $dir')}`, 'dir = a\n'],
  [`dir = a\n${inName('O = ${dir/b')}`, '${dir}/b'],
  [inReq('default_md = sha2'), '= sha256'],
  [inReq('default bits = 2048'), 'default_bits = 2048'],
  [`${TLS}MinProtocl = TLSv1.2`, '\nMinProtocol = TLSv1.2'],
  [`${TLS}MinProtocol = TLSv1.2\nMinProtocl = TLSv1.3`, '[t]\nMinProtocol = TLSv1.3'],
  [`${TLS}CipherString = DEFAULT@SECLEVEL=0\nMinProtocol = TLSv1.0\n`, 'MinProtocol = TLSv1\n'],
  [`.include etc\\part.cnf\n${V3}`, '.include etc/part.cnf'],
])('%j', async (text, ...expected) => {
  const results = await outcomes(text);
  expect(results).toEqual(expected.map(part => expect.stringContaining(part)));
  for (const result of results) folder.write({ c: result }).openssl('req -x509 -key key -config c');
  const forWindows = plain => `\ufeff${plain.replaceAll('\n', '\r\n')}`;
  expect(await outcomes(forWindows(text))).toEqual(results.map(forWindows));
});

test.each([
  ['the key that is spelt like it cannot take the value', `${V3}keyUsag = nothing`],
  ['the section that is spelt like it has another job', `${V3}basicConstraints = @dm`],
  ['a default would be taken for an extension', 'subjectAltName = $ENV::SAN\n'],
  ['the path is not there either way', `.include gone\\part.cnf\n${V3}`],
])('nothing is offered when %s', async (_, text) => {
  expect(await outcomes(text)).toEqual([]);
});

test('a fix is offered though the line has a second fault that has none', async () => {
  expect(await outcomes(`${V3}keyUsage = cRLSing, nothing`)).toEqual([`${V3}keyUsage = cRLSign, nothing`]);
});

test.each(STARTERS)(
  'an empty file offers a $label, and the commands in its comments work',
  async ({ label, body }) => {
    const labelsIn = async marked =>
      (await complete(...(await openAtCursor(marked)))).map(item => item.label);
    expect((await labelsIn('# mine\nse|')).slice(0, STARTERS.length)).toContain(label);
    expect(await labelsIn('a = 1\n|')).not.toContain(label);

    const text = withoutPlaceholders(body);
    const place = new Folder({ FILE: text });
    const key = '-newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc';
    place.openssl(`req -new ${key} -subj /CN=www -addext subjectAltName=DNS:www -out www.csr`);
    if (text.includes('-CA ca.crt'))
      place.openssl(
        `req -x509 ${key} -subj /CN=ca -keyout ca.key -addext keyUsage=keyCertSign -addext basicConstraints=critical,CA:TRUE -addext subjectKeyIdentifier=hash -out ca.crt`,
      );
    const commands = text
      .match(/(?<=^# {3}).*/gm)
      .join('\n')
      .replace('-newkey rsa:3072', key)
      .replace('openssl ca ', '$&-batch ');
    const { status, stderr } = place.run('sh', ['-ec', commands], { env: { OPENSSL_CONF: '/dev/null' } });
    expect(status, stderr).toBe(0);
    expect((await openText(text, place, { release: '3.0' })).diagnostics).toEqual([]);
    if (!commands.includes('www.crt')) return;
    expect(text).toMatch(/subjectKeyIdentifier.*\nauthorityKeyIdentifier/);
    const anchor = commands.includes('ca.crt') ? 'ca.crt' : 'www.crt';
    place.openssl(`verify -x509_strict -purpose sslserver -CAfile ${anchor} www.crt`);
  },
);
