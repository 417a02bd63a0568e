// The user's one CA for development, which is outside every workspace.
import { toHex } from '../../base/bytes';
import { variableIn } from '../../base/environment';
import { byChance, type Machine } from '../../base/host';
import { dirname, isAbsolute, isWithin, join } from '../../base/paths';
import { Refusal, type Warning } from '../../base/problem';
import { quote } from '../../base/wording';
import { readArchived } from '../../ca/evidence';
import { DAY } from '../../der/time';
import { ownerOf } from '../../inspect/objects/certificate';
import { SELF_SIGNED } from '../../language/profiles';
import { DEV_CA_NAME } from '../../workspace/status';
import type { Certificate } from '../../x509/certificate';
import { nameConstraints } from '../../x509/extensions/name-constraints';
import type { Form } from '../engine/form';
import { homeFolder } from '../engine/home';
import type { Script } from '../engine/script';
import { caConfig } from './ca-config';
import type { DevRoot } from './dev-guides';
import { basicLine, CA_USAGE, permittedLine } from './limits';
import { LOCAL_SUBTREES } from './local-names';

const FOLDER_VARIABLE = 'PKIW_DEV_CA';
const DAYS = 3650;

export interface DevCa extends DevRoot {
  /** Undefined until the script has made it. */
  readonly certificate: Certificate | undefined;
  readonly daysLeft: number;
  readonly warnings: readonly Warning[];
}

/** Where this system keeps a program's data for one user. */
function folderOn(machine: Machine): string {
  const whole = (name: string) =>
    [variableIn(machine.environment, name) ?? ''].find(path => isAbsolute(path));
  if (variableIn(machine.environment, FOLDER_VARIABLE) && !whole(FOLDER_VARIABLE))
    throw new Refusal(
      `${FOLDER_VARIABLE} is a relative path, which would give each project a CA. Make it whole.`,
    );
  const home = homeFolder(machine);
  const below = (route: string) => home && join(home, route);
  const data =
    machine.system === 'win32'
      ? (whole('LOCALAPPDATA') ?? below('AppData/Local'))
      : machine.system === 'darwin'
        ? below('Library/Application Support')
        : (whole('XDG_DATA_HOME') ?? below('.local/share'));
  const folder = whole(FOLDER_VARIABLE) ?? (data && join(data, 'pkiw', 'dev-ca'));
  if (!folder)
    throw new Refusal(
      `The home folder is not known. Set ${FOLDER_VARIABLE} to a folder for the development CA.`,
    );
  return folder;
}

async function repositoryOf(folder: string, machine: Machine): Promise<string | undefined> {
  if (await machine.files.kind(join(folder, '.git'))) return folder;
  return dirname(folder) === folder ? undefined : repositoryOf(dirname(folder), machine);
}

/** Some people keep their whole home in git, and then no place is outside it. */
async function doubtsAboutPlace(folder: string, machine: Machine): Promise<Warning[]> {
  const repository = await repositoryOf(folder, machine);
  const home = homeFolder(machine);
  if (repository === undefined) return [];
  const fact = `The development CA's folder, ${quote(folder)}, is in the git repository ${quote(repository)}`;
  if (home !== undefined && isWithin(repository, home))
    return [{ message: `${fact}. A .gitignore there keeps all of it out.` }];
  throw new Refusal(
    `${fact}, from which its key could be published. Set ${FOLDER_VARIABLE} to a folder outside it.`,
  );
}

export async function findDevCa({ context: { machine } }: Form): Promise<DevCa> {
  const folder = folderOn(machine);
  const path = join(folder, 'ca.crt');
  const warnings = await doubtsAboutPlace(folder, machine);
  const parts = ['ca.crt', 'private/ca.key', 'openssl.cnf', 'index.txt'];
  const kinds = await Promise.all(parts.map(name => machine.files.kind(join(folder, name))));
  if (!kinds.some(Boolean)) {
    const id = byChance(machine, ['development CA'], () => toHex(machine.random(4)).toLowerCase());
    return {
      folder,
      name: `${DEV_CA_NAME} ${id}`,
      certificate: undefined,
      daysLeft: DAYS - 1,
      warnings,
    };
  }
  const refusal = (fault: string) =>
    new Refusal(
      `The CA in ${quote(folder)} ${fault}. Stop trusting it and move that folder away, or set ${FOLDER_VARIABLE} to another. A new CA is then made.`,
    );
  const lost = parts.find((_, place) => !kinds[place]);
  if (lost) throw refusal(`has lost its ${lost}`);
  const certificate = await readArchived(path, machine);
  if (!certificate) throw refusal('has a damaged certificate');
  if (!certificate.extensions.some(({ oid }) => oid === nameConstraints.oid))
    throw refusal('is not limited to local names, so it is not safe to trust for development');
  const daysLeft = Math.floor((Number(certificate.notAfter.date) - Number(machine.now())) / DAY);
  if (!(daysLeft >= 1)) throw refusal('has come to its end');
  return { folder, name: ownerOf(certificate), certificate, daysLeft, warnings };
}

/** Its key has no passphrase, so that a certificate takes one step. The constraints are what makes that safe. */
export function makeDevCa(script: Script, { folder, name }: DevCa): void {
  const root = `${basicLine('0')}${CA_USAGE}extendedKeyUsage       = serverAuth\n${permittedLine(LOCAL_SUBTREES)}${SELF_SIGNED}`;
  const config = caConfig({ root, signsCas: false, addresses: { crl: undefined, issuer: undefined } });
  script.steps.push({ kind: 'folder', path: join(folder, 'private'), secret: true });
  script.steps.push({ kind: 'folder', path: join(folder, 'newcerts') });
  const files = { 'openssl.cnf': config, 'index.txt': '', crlnumber: '01\n', '.gitignore': '*\n' };
  for (const [file, text] of Object.entries(files)) script.write(join(folder, file), text);
  const run = script.run({ directory: folder });
  run`genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out private/ca.key`;
  run`req -x509 -new -config openssl.cnf -extensions root_ca -key private/ca.key -subj ${`/CN=${name}`} -days ${String(DAYS)} -out ca.crt`;
}
