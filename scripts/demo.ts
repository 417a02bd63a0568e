// Makes the demo workspace from fixtures/demo, with new keys.
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { machine } from '../core/node/machine';
import { parseOptions } from '../core/operations/options';
import { req } from '../core/operations/req';
import { NOBODY } from '../core/operations/unattended';

const NEW_KEY = '-config openssl.cnf -newkey ec -pkeyopt ec_paramgen_curve:P-256';
const REQUESTS = [
  `${NEW_KEY} -section root_request -x509 -days 3653 -passout pass:demo -keyout ca/private/ca.key -out ca/ca.crt`,
  `${NEW_KEY} -noenc -keyout www.example.com.key -out www.example.com.csr`,
];

/** A workspace that is already there is left as the user left it. */
export async function makeDemo(folder = resolve('.demo/workspace')): Promise<string> {
  if (existsSync(join(folder, 'ca/serial'))) return folder;
  cpSync('fixtures/demo', folder, { recursive: true });
  for (const name of ['private', 'newcerts']) mkdirSync(join(folder, 'ca', name), { recursive: true });
  for (const line of REQUESTS) {
    const plan = await req.plan(parseOptions('req', req.options, line.split(' ')), {
      ...machine(),
      ...NOBODY,
      directory: folder,
    });
    await plan.commit();
  }
  writeFileSync(join(folder, 'ca/index.txt'), '');
  writeFileSync(join(folder, 'ca/crlnumber'), '01\n');
  writeFileSync(join(folder, 'ca/serial'), '1000\n');
  return folder;
}
