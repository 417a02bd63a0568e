// Makes the demo workspace from fixtures/demo, with new keys.
import { generateKeyPairSync } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { randomSerial } from '../core/ca/serial';
import { valueContext } from '../core/conf/context';
import { loadConfigFile } from '../core/conf/load';
import { sha256 } from '../core/crypto/digests';
import { readPrivateKey } from '../core/crypto/private-key';
import { readPublicKey } from '../core/crypto/public-key';
import { signerOf } from '../core/crypto/sign';
import { readElement } from '../core/der/cursor';
import { writePem } from '../core/der/pem';
import { DAY } from '../core/der/time';
import { machine } from '../core/node/machine';
import { encodeCertificateBody } from '../core/x509/certificate';
import { encodeExtensions } from '../core/x509/extension-set';
import { makeName } from '../core/x509/name';
import { rdnsFromSettings } from '../core/x509/name-syntax';
import { encodeRequestBody } from '../core/x509/request';
import { signBody } from '../core/x509/signed';

function newKey(path: string, passphrase?: string) {
  const pair = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const protection = passphrase === undefined ? {} : { cipher: 'aes-256-cbc', passphrase };
  writeFileSync(path, pair.privateKey.export({ type: 'pkcs8', format: 'pem', ...protection }), {
    mode: 0o600,
  });
  return {
    publicKey: readPublicKey(readElement(pair.publicKey.export({ type: 'spki', format: 'der' }))),
    signer: signerOf(
      readPrivateKey(readElement(pair.privateKey.export({ type: 'pkcs8', format: 'der' }))),
      sha256,
    ),
  };
}

/** A workspace that is already there is left as the user left it. */
export async function makeDemo(folder = resolve('.demo/workspace')): Promise<string> {
  const requestPath = join(folder, 'www.example.com.csr');
  if (existsSync(join(folder, 'ca/serial'))) return folder;
  cpSync('fixtures/demo', folder, { recursive: true });
  for (const name of ['private', 'newcerts']) mkdirSync(join(folder, 'ca', name), { recursive: true });

  const config = await loadConfigFile('openssl.cnf', { ...machine(), directory: folder });
  const context = valueContext(config);
  const section = (name: string) => [...(config.sections.get(name)?.settings.values() ?? [])];
  const nameIn = (name: string) => makeName(rdnsFromSettings(section(name), context.oids));

  const { publicKey, signer } = newKey(join(folder, 'ca/private/ca.key'), 'demo');
  const subject = nameIn('root_name');
  const root = { serial: randomSerial(machine()), issuer: subject, subject, publicKey, extensions: [] };
  const body = encodeCertificateBody({
    ...root,
    version: 3,
    algorithm: signer.algorithm,
    notBefore: new Date(),
    notAfter: new Date(Date.now() + 3653 * DAY),
    extensions: encodeExtensions(section('root'), {
      ...context,
      target: { subject, publicKey, issuer: root, selfSigned: true },
    }),
  });
  writeFileSync(join(folder, 'ca/ca.crt'), writePem('CERTIFICATE', await signBody(body, signer)));

  const server = newKey(join(folder, 'www.example.com.key'));
  const extensions = encodeExtensions(section('request_extensions'), context);
  const request = encodeRequestBody({
    subject: nameIn('request_name'),
    publicKey: server.publicKey,
    extensions,
  });
  writeFileSync(requestPath, writePem('CERTIFICATE REQUEST', await signBody(request, server.signer)));
  writeFileSync(join(folder, 'ca/index.txt'), '');
  writeFileSync(join(folder, 'ca/serial'), '1000\n');
  return folder;
}
