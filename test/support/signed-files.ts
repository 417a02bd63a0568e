import { fromBER } from 'asn1js';
import { Attribute, ContentInfo, SignedAndUnsignedAttributes, SignedData } from 'pkijs';
import { Folder } from './folder';

const CONFIG = `[req]
distinguished_name = req
[tsa]
default_tsa = tsa
serial = tsa.srl
signer_digest = sha256
default_policy = 1.2.3.4
digests = sha256
`;

/** A folder in which `openssl` has signed, stamped and encrypted files, under one root. */
export function signedFiles() {
  const folder = new Folder({
    c: CONFIG,
    'fw.bin': 'firm\0ware\n',
    'note.txt': 'one\ntwo\n',
    'tsa.srl': '01\n',
  });
  const EC = 'ec -pkeyopt ec_paramgen_curve:P-256';
  const certificate = (name, key, more) =>
    `req -config c -x509 -days 3650 -newkey ${key} -noenc -keyout ${name}.key -out ${name}.crt -subj /CN=${name} ${more}`;
  const issued = (name, key, use) =>
    certificate(name, key, `-CA root.crt -CAkey root.key -addext extendedKeyUsage=${use}`);
  const sign = 'cms -sign -outform DER -signer alice.crt -inkey alice.key';
  for (const line of [
    certificate('root', EC, '-addext basicConstraints=critical,CA:TRUE'),
    issued('alice', EC, 'emailProtection'),
    issued('bob', 'rsa:2048', 'emailProtection'),
    issued('web', EC, 'serverAuth'),
    issued('clock', EC, 'critical,timeStamping'),
    `${sign} -binary -in fw.bin -out fw.bin.p7s`,
    `${sign} -binary -in fw.bin -out lost.p7s`,
    `${sign} -in note.txt -out note.txt.p7s`,
    `${sign} -binary -nodetach -in fw.bin -out inside.p7m`,
    `${sign} -signer web.crt -inkey web.key -binary -nodetach -in fw.bin -out both.p7m`,
    'cms -encrypt -binary -aes-256-gcm -in note.txt -outform DER -out secret.txt.p7m bob.crt',
    'ts -query -config c -data fw.bin -sha256 -cert -out fw.tsq',
    'ts -reply -config c -queryfile fw.tsq -signer clock.crt -inkey clock.key -out fw.bin.tsr',
  ])
    folder.openssl(line);
  return folder;
}

/** Saves a message with a time stamp of `openssl ts` on its signature, or wrongly on the file `over`. */
export function stampSignature(folder, name, stamped, over = 'signature') {
  const info = ContentInfo.fromBER(folder.bytes(name));
  const data = new SignedData({ schema: info.content });
  const [signer] = data.signerInfos;
  folder.write({ signature: Buffer.from(signer.signature.valueBlock.valueHexView) });
  folder.openssl(`ts -query -config c -data ${over} -sha256 -cert -out stamp.tsq`);
  folder.openssl(
    'ts -reply -config c -queryfile stamp.tsq -signer clock.crt -inkey clock.key -token_out -out token',
  );
  const token = new Attribute({
    type: '1.2.840.113549.1.9.16.2.14',
    values: [fromBER(folder.bytes('token')).result],
  });
  signer.unsignedAttrs = new SignedAndUnsignedAttributes({ type: 1, attributes: [token] });
  info.content = data.toSchema();
  return folder.write({ [stamped]: Buffer.from(info.toSchema().toBER()) });
}
