import { resolve } from 'node:path';
import { Folder } from './folder';

const CONFIG = `[req]
distinguished_name = req
[ca]
default_ca = ca
database = index.txt
default_md = sha256
default_crl_days = 3650
[tsa]
default_tsa = tsa
serial = tsa.srl
signer_digest = sha256
default_policy = 1.2.3.4
digests = sha256
accuracy = secs:1, millisecs:500
`;

/** A folder in which `openssl` has made a file of every kind: a root, an intermediate, a leaf, and all that goes with them. */
export function everyKind() {
  const folder = new Folder({ c: CONFIG, 'index.txt': '', 'message.txt': 'Hello\r\n' });
  const certificate = (name, subject, more) =>
    `req -config c -x509 -days 7300 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -keyout ${name}.key -out ${name}.crt -subj '/CN=${subject}' ${more}`;
  const byIssuer = '-CA issuer.crt -CAkey issuer.key';
  const asIssuer = '-config c -cert issuer.crt -keyfile issuer.key';
  const lines = [
    certificate('root', 'Example Root', '-addext basicConstraints=CA:TRUE'),
    certificate('issuer', 'Example Issuer', '-addext basicConstraints=CA:TRUE -CA root.crt -CAkey root.key'),
    certificate(
      'leaf',
      'www.example.com',
      `${byIssuer} -set_serial 0x1234 -addext subjectAltName=DNS:www.example.com`,
    ),
    certificate('tsa', 'Example Clock', `${byIssuer} -addext extendedKeyUsage=critical,timeStamping`),
    'req -config c -x509 -precert -key leaf.key -subj /CN=early.example.com -out precert.pem',
    'req -config c -new -key leaf.key -subj /CN=www.example.com -out leaf.csr',
    'x509 -req -in leaf.csr -key leaf.key -out v1.crt',
    'x509 -in root.crt -addtrust serverAuth -setalias mine -out trusted.pem',
    [
      'req',
      '-x509',
      '-config',
      resolve('fixtures/vendor-extensions.cnf'),
      ...'-key leaf.key -subj /CN=user -out vendor.crt'.split(' '),
    ],
    ['asn1parse', '-genconf', resolve('fixtures/attribute-certificate.cnf'), '-out', 'attribute.der'],
    'asn1parse -genstr SETWRAP,UTF8:anything -out other.der',
    'genrsa -traditional -out rsa.key 2048',
    'pkey -in leaf.key -pubout -out public.pem',
    'pkey -in leaf.key -aes256 -passout pass:secret -out locked.key',
    'genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048 -out dh.pem',
    'ecparam -name secp384r1 -out curve.pem',
    'spkac -key rsa.key -challenge hello -digest sha256 -out leaf.spkac',
    `ca ${asIssuer} -revoke leaf.crt -crl_reason keyCompromise`,
    `ca ${asIssuer} -gencrl -out issuer.crl`,
    'crl2pkcs7 -in issuer.crl -certfile leaf.crt -certfile issuer.crt -out bundle.p7b',
    'cms -sign -in message.txt -signer leaf.crt -inkey leaf.key -nodetach -outform DER -out signed.p7m',
    'cms -sign -in message.txt -signer leaf.crt -inkey leaf.key -out signed.eml',
    'cms -encrypt -in message.txt -aes256 -outform DER -out enveloped.p7m leaf.crt',
    'pkcs12 -export -in leaf.crt -inkey leaf.key -certfile issuer.crt -name web -passout pass:secret -out leaf.p12',
    'nseq -toseq -in root.crt -out netscape.pem',
    'ocsp -issuer issuer.crt -cert leaf.crt -reqout status.orq',
    'ocsp -index index.txt -CA issuer.crt -rsigner issuer.crt -rkey issuer.key -reqin status.orq -respout status.ors -ndays 7300',
    'ts -query -data message.txt -cert -out stamp.tsq',
    'ts -reply -config c -queryfile stamp.tsq -signer tsa.crt -inkey tsa.key -out stamp.tsr',
  ];
  for (const line of lines) folder.openssl(line);
  const joined = (...names) => names.map(name => folder.text(`${name}.crt`)).join('');
  return folder.write({
    'chain.pem': joined('leaf', 'issuer', 'root'),
    'muddled.pem': joined('leaf', 'root', 'issuer'),
  });
}
