import { execFile } from 'node:child_process';
import { network } from '../../core/node/network';
import { Folder, words } from './folder';

const row = (status, revoked, serial) =>
  `${status}\t400101000000Z\t${revoked}\t${serial}\tunknown\t/CN=${serial}\n`;

export const ROWS = [
  row('V', '', '01'),
  row('R', '250101000000Z,keyCompromise', '02'),
  row('R', '250101000000Z', '03'),
  row('R', '250101000000Z,keyTime,20240101000000Z', '04'),
  row('R', '250101000000Z,holdInstruction,holdInstructionReject', '05'),
  row('V', '', `80${'AB'.repeat(18)}`),
].join('');

let made;

/** A root, the CA below it and a second CA of that name, with a server, responders and a time-stamping authority. */
export function signersFolder() {
  if (made) return made.copy();
  made = new Folder({ 'index.txt': ROWS });
  const EC = 'ec -pkeyopt ec_paramgen_curve:P-256';
  const CA = '-addext basicConstraints=critical,CA:TRUE';
  const OCSP = '-addext extendedKeyUsage=OCSPSigning';
  for (const [name, subject, key, issuer, more] of [
    ['root', '/CN=root', EC, '', CA],
    ['ca', '/O=Café+OU=a/CN=ca', 'rsa:2048', 'root', CA],
    ['twin', '/O=Café+OU=a/CN=ca', EC, 'root', CA],
    ['www', '/CN=localhost', EC, 'ca', '-set_serial 1 -addext subjectAltName=DNS:localhost'],
    ['gone', '/CN=gone', EC, 'ca', '-set_serial 2'],
    ['responder', '/CN=responder', EC, 'ca', OCSP],
    ['edwards', '/CN=edwards', 'ed25519', 'ca', OCSP],
    ['foreign', '/CN=foreign', EC, 'twin', OCSP],
    ['tsa', '/CN=tsa', EC, 'ca', '-addext extendedKeyUsage=critical,timeStamping'],
  ]) {
    const signer = issuer && `-CA ${issuer}.crt -CAkey ${issuer}.key`;
    made.openssl(
      `req -x509 -utf8 -newkey ${key} -noenc -keyout ${name}.key -subj ${subject} ${signer} ${more} -out ${name}.crt`,
    );
  }
  made.write({ 'chain.pem': made.text('ca.crt') + made.text('root.crt') });
  return made.copy();
}

/** Runs an `ocsp` that listens, in this process. It must have -nrequest, and `ended` is for when that is reached. */
export async function listening(folder, line, host = {}) {
  const said = [];
  let resolve;
  const accepted = new Promise(given => (resolve = given));
  const emit = async ([bytes]) => resolve(/^ACCEPT (\S+)/.exec(Buffer.from(bytes).toString())?.[1]);
  const plan = await folder.plan(line, {
    ...folder.host(),
    network,
    emit,
    warn: ({ message }) => said.push(message),
    ...host,
  });
  const ended = plan.commit();
  const place = await Promise.race([accepted, ended]);
  return { place, url: `http://${place}/`, ended, said };
}

/** Runs a client without holding up a responder in this process. */
export const runBeside = (folder, line, program = 'openssl') =>
  new Promise(resolve => {
    const env = { PATH: process.env.PATH, OPENSSL_CONF: '/dev/null' };
    execFile(program, words(line), { cwd: folder.path, env }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    ).stdin.end();
  });

export const tsaConfig = (more = '') => `oid_section = oids
[oids]
own_policy = 1.2.3.4.1
[tsa]
default_tsa = own
[own]
serial = tsa.srl
signer_cert = tsa.crt
signer_key = tsa.key
signer_digest = sha256
certs = ca.crt
default_policy = own_policy
other_policies = 1.2.3.4.5, 1.2.3.4.6
digests = sha256, sha512
${more}
`;
