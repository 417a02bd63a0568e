import { Folder } from './folder';

const CONFIG = `[req]
distinguished_name = req
[ca]
default_ca = issuing
[issuing]
database = index.txt
certificate = issuing.crt
private_key = issuing.key
default_md = sha256
`;

/** Made by openssl: a root, another of its name, an issuing CA, a server, and a revoked server with an encrypted key. */
export function hierarchy() {
  const folder = new Folder({ 'make.cnf': CONFIG, 'index.txt': '' });
  const make = (name, subject, more) =>
    folder.openssl(
      `req -config make.cnf -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -keyout ${name}.key -out ${name}.crt -subj '/CN=${subject}' ${more}`,
    );
  const CA =
    '-noenc -days 900 -addext basicConstraints=critical,CA:TRUE -addext keyUsage=critical,keyCertSign,cRLSign';
  const server = host =>
    `-CA issuing.crt -CAkey issuing.key -addext extendedKeyUsage=serverAuth -addext subjectAltName=DNS:${host}`;
  make('root', 'Root CA', CA);
  make(
    'impostor',
    'Root CA',
    `${CA} -addext subjectKeyIdentifier=${folder.openssl('x509 -in root.crt -noout -ext subjectKeyIdentifier').split('\n')[1].trim()}`,
  );
  make('issuing', 'Issuing CA', `${CA} -CA root.crt -CAkey root.key`);
  make('www', 'www.example.com', `-noenc -days 90 ${server('www.example.com')}`);
  make('old', 'old.example.com', `-passout pass:secret -days 10 ${server('old.example.com,DNS:10.0.0.1')}`);
  folder.openssl('x509 -x509toreq -in www.crt -key www.key -copy_extensions copy -out www.csr');
  folder.openssl('ca -config make.cnf -revoke old.crt -crl_reason keyCompromise');
  folder.openssl('ca -config make.cnf -gencrl -crldays 30 -out issuing.crl');
  return folder;
}
