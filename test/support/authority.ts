import { readFileSync } from 'node:fs';
import { Refusal } from '../../core/base/problem';
import { STOCK_CONFIG } from './data';
import { Folder, words } from './folder';

export const KEYS = {
  rsa: '-algorithm RSA -pkeyopt rsa_keygen_bits:2048',
  'P-256': '-algorithm EC -pkeyopt ec_paramgen_curve:P-256',
  'P-384': '-algorithm EC -pkeyopt ec_paramgen_curve:P-384',
  'P-521': '-algorithm EC -pkeyopt ec_paramgen_curve:P-521',
  ed25519: '-algorithm ED25519',
  ed448: '-algorithm ED448',
  secp256k1: '-algorithm EC -pkeyopt ec_paramgen_curve:secp256k1',
  brainpool: '-algorithm EC -pkeyopt ec_paramgen_curve:brainpoolP256r1',
};

export const ORGANIZATION = '/C=AU/ST=Victoria/O=Example';
export const FIXED_DATES = '-startdate 20260101000000Z -enddate 20270101000000Z';

/** Debian's stock config, a demoCA that `openssl` made for it, and a request in `leaf.csr`. */
export function demoCa({ key = 'ed25519', requestKey = 'P-256' } = {}) {
  const folder = new Folder({
    'openssl.cnf': readFileSync(STOCK_CONFIG),
    'demoCA/newcerts/': '',
    'demoCA/private/': '',
    'demoCA/index.txt': '',
    'demoCA/serial': '01\n',
  });
  folder.openssl(`genpkey ${KEYS[key]} -out demoCA/private/cakey.pem`);
  folder.openssl(
    `req -config openssl.cnf -x509 -key demoCA/private/cakey.pem -days 3650 -subj '${ORGANIZATION}/CN=Example CA' -out demoCA/cacert.pem`,
  );
  folder.openssl(`genpkey ${KEYS[requestKey]} -out leaf.key`);
  return request(folder, `${ORGANIZATION}/CN=www.example.com`);
}

export function request(folder, subject, more = '', name = 'leaf.csr') {
  folder.openssl([
    ...words(`req -config openssl.cnf -new -key leaf.key -out ${name} ${more}`),
    '-subj',
    subject,
  ]);
  return folder;
}

/** Adds lines to the config. A later key takes the place of an earlier one. */
export function configure(folder, lines) {
  return folder.write({ 'openssl.cnf': `${folder.text('openssl.cnf')}\n[CA_default]\n${lines}\n` });
}

export function plan(folder, more = '', host = folder.host()) {
  return folder.plan(`ca -batch -config openssl.cnf -in leaf.csr -out leaf.crt ${more}`, host);
}

/** Signs with the engine. Gives the refusal, if there is one. */
export async function sign(folder, more = '', host = folder.host()) {
  try {
    await (await plan(folder, more, host)).commit();
    return undefined;
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** Signs with `openssl ca` in one copy of the folder, and with the engine in another. */
export async function signWithBoth(folder, more = '') {
  const [theirs, ours] = [folder.copy(), folder.copy()];
  const { status, stderr } = theirs.tryOpenssl(
    `ca -batch -config openssl.cnf -in leaf.csr -out leaf.crt ${FIXED_DATES} ${more}`,
  );
  return {
    theirs,
    ours,
    opensslError: status === 0 ? undefined : stderr,
    refusal: await sign(ours, `${FIXED_DATES} ${more}`),
  };
}
