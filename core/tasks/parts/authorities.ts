import { type Machine, MEGABYTE } from '../../base/host';
import { basename, dirname, extname, isSamePath, isWithin, join, pathFrom } from '../../base/paths';
import { asRefusal, Refusal } from '../../base/problem';
import { decodeText } from '../../base/text';
import { isTokenUri } from '../../base/tokens';
import type { Authority } from '../../ca/authority';
import { earlierKeysOf, keyNumberOf, nextSection } from '../../ca/earlier-keys';
import { readArchived } from '../../ca/evidence';
import { configFiles, filesOfAuthority, type ProtectedFile } from '../../ca/protection';
import { type ConfigSource, readSource } from '../../conf/source';
import { ownerOf } from '../../inspect/objects/certificate';
import { findAuthorities } from '../../language/find-authorities';
import { isOpenSslConfig } from '../../language/recognise';
import { BUILT_IN_CONFIG } from '../../operations/shared/built-in-config';
import { objectsIn } from '../../operations/shared/nearby';
import type { Certificate } from '../../x509/certificate';
import { shortName } from '../../x509/name';
import { readRequest } from '../../x509/request';
import type { Place } from '../engine/script';

/** A CA that keeps a database. */
export interface KnownAuthority extends Required<Place> {
  readonly id: string;
  /** The name in its certificate, or else its section's. */
  readonly title: string;
  readonly authority: Authority;
  /** The path of its config, or of its database when it has no config of its own. */
  readonly origin: string;
  /** The config that stands in, when it has none. */
  readonly configText?: string;
  /** Its database's identity, which is the same however two configs spell the path. */
  readonly databaseId: string | undefined;
  /** How many of its database, certificate and key are there. */
  readonly filesPresent: number;
  readonly certificate: Certificate | undefined;
  /** The config that this one's files were found beside, when they are not in its own folder. */
  readonly sharedWith?: string | undefined;
  /** The keys that it had before a rollover, the oldest first. They sign only their CRLs. */
  readonly earlierKeys: readonly KnownAuthority[];
  /** The file of the request whose answer it waits for: for its first certificate, or for that of its next key. */
  readonly request?: string | undefined;
}

export interface Candidate {
  /** A config, or an index.txt. */
  readonly path: string;
  /** Where its relative paths may start. */
  readonly directories: readonly string[];
  readonly environment: Readonly<Record<string, string>>;
}

export const EASY_RSA = 'openssl-easyrsa.cnf';

/** What the easyrsa script sets before it runs `openssl`, unless its `vars` file says otherwise. */
const EASY_RSA_VARIABLES = {
  CERT_EXPIRE: '825',
  CRL_DAYS: '180',
  DIGEST: 'sha256',
  KEY_SIZE: '2048',
  DN: 'cn_only',
  REQ_CN: 'ChangeMe',
  REQ_COUNTRY: 'US',
  REQ_PROVINCE: '',
  REQ_CITY: '',
  REQ_ORG: '',
  REQ_OU: '',
  REQ_EMAIL: '',
  REQ_SERIAL: '',
};

async function easyRsaVariables(folder: string, { files }: Machine): Promise<Record<string, string>> {
  const paths = [join(folder, 'vars'), join(dirname(folder), 'vars')];
  const texts = await Promise.all(
    paths.map(async path =>
      (await files.kind(path)) === 'file'
        ? decodeText((await files.read(path, MEGABYTE)) ?? new Uint8Array())
        : '',
    ),
  );
  const valueOf = (name: string, usual: string) =>
    new RegExp(`^\\s*set_var\\s+EASYRSA_${name}\\s+["']?([^"'$\`\\r\\n#]*)`, 'm')
      .exec(texts.join('\n'))?.[1]
      ?.trim() ?? usual;
  return {
    EASYRSA_PKI: '.',
    ...Object.fromEntries(
      Object.entries(EASY_RSA_VARIABLES).map(([name, usual]) => [`EASYRSA_${name}`, valueOf(name, usual)]),
    ),
  };
}

/** A CA's folder is the one that holds its database. */
export const folderOfCa = (known: KnownAuthority) => dirname(fileOf(known, 'database') ?? known.origin);

/** The CAs in whose folders a file is, the nearest first. */
export function authoritiesAround(file: string, authorities: readonly KnownAuthority[]): KnownAuthority[] {
  return authorities
    .filter(known => isWithin(folderOfCa(known), file))
    .sort((a, b) => folderOfCa(b).length - folderOfCa(a).length);
}

/** The path that one of a CA's keys names, or the URI of a private key on a token. It may hold a PIN. */
export function fileOf(
  { authority, directory }: Pick<KnownAuthority, 'authority' | 'directory'>,
  key: string,
): string | undefined {
  const value = authority.get(key);
  return value && (isTokenUri(value.text) ? value.text : pathFrom(directory, value.text));
}

/** A file beside the CA's certificate, named as that is but for its `ending`. */
export function ownFile(known: Pick<KnownAuthority, 'authority' | 'directory'>, ending: string): string {
  const path = fileOf(known, 'certificate') ?? join(known.directory, 'ca.crt');
  return path.slice(0, path.length - extname(path).length) + ending;
}

export function crlPathOf(known: KnownAuthority): string {
  return fileOf(known, 'crl') ?? join(dirname(fileOf(known, 'database') ?? known.origin), 'ca.crl');
}

/** The CA with the key that it has now, and then with each that it had before. */
export const withEarlierKeys = (known: KnownAuthority) => [known, ...known.earlierKeys];

export function protectedFilesOf(known: KnownAuthority): ProtectedFile[] {
  const own = withEarlierKeys(known).flatMap(({ authority, directory }) =>
    filesOfAuthority(authority, directory),
  );
  return known.filesPresent > 0 ? [...own, ...configFiles(known.authority.config)] : [];
}

async function awaitedBy(
  known: Pick<KnownAuthority, 'authority' | 'directory'>,
  certificate: Certificate | undefined,
  { files }: Machine,
): Promise<Pick<KnownAuthority, 'request'> & { title?: string }> {
  const { authority } = known;
  if (certificate)
    return authority.config.sections.has(nextSection(authority))
      ? { request: ownFile(known, `-key${String(keyNumberOf(authority) + 1)}.csr`) }
      : {};
  const path = ownFile(known, '.csr');
  const [request] = await objectsIn(files, path, 'request', readRequest);
  return request ? { request: path, title: shortName(request.subject) ?? authority.section.name } : {};
}

/** The folder in which easy-rsa's own commands look for a certificate by its name. Undefined for any other CA. */
export function easyRsaIssued({ origin, directory }: KnownAuthority): string | undefined {
  return basename(origin) === EASY_RSA ? join(directory, 'issued') : undefined;
}

async function authoritiesOf(
  source: ConfigSource,
  { path, directories, environment }: Candidate,
  machine: Machine,
): Promise<KnownAuthority[]> {
  const found = await findAuthorities(source, directories, {
    ...machine,
    environment: { ...machine.environment, ...environment },
  });
  const all = await Promise.all(
    found.map(async one => {
      const file = fileOf(one, 'certificate');
      const certificate =
        file !== undefined && (await machine.files.kind(file)) === 'file'
          ? await readArchived(file, machine)
          : undefined;
      const { name } = one.authority.section;
      const database = fileOf(one, 'database');
      return {
        ...one,
        id: `${path}#${name}`,
        origin: path,
        databaseId: database && (await machine.files.identity(database)),
        environment,
        certificate,
        title: certificate ? ownerOf(certificate) : name,
        earlierKeys: [],
        ...(await awaitedBy(one, certificate, machine)),
      };
    }),
  );
  const joined = all.map(known => ({
    ...known,
    earlierKeys: earlierKeysOf(known.authority).flatMap(({ authority: { section } }) =>
      all.filter(other => other.authority.section.name === section.name),
    ),
  }));
  return joined.filter(({ id }) => !joined.some(({ earlierKeys }) => earlierKeys.some(one => one.id === id)));
}

async function inConfig(candidate: Candidate, machine: Machine): Promise<KnownAuthority[]> {
  const name = basename(candidate.path);
  const folder = dirname(candidate.path);
  // easy-rsa's own expanded copy has whole paths, which lead elsewhere once the folder is moved.
  if (
    name === 'safessl-easyrsa.cnf' ||
    (name === EASY_RSA && !(await machine.files.kind(join(folder, 'index.txt'))))
  )
    return [];
  const source = await readSource(machine.files, candidate.path).catch(asRefusal);
  if (source instanceof Refusal || !isOpenSslConfig(source.text)) return [];
  const easy = name === EASY_RSA && {
    directories: [folder],
    environment: await easyRsaVariables(folder, machine),
  };
  return authoritiesOf(source, { ...candidate, ...easy }, machine);
}

/** A folder that CA.pl made, whose config is the system's. */
async function withNoConfig({ path }: Candidate, machine: Machine): Promise<KnownAuthority[]> {
  const folder = dirname(path);
  const isNumbered = await machine.files.kind(join(folder, 'crlnumber'));
  const text = BUILT_IN_CONFIG.replace('./demoCA', '.').replace(/^crlnumber.*\n/m, line =>
    isNumbered ? line : '',
  );
  const found = await authoritiesOf(
    { path: 'the built-in config', text },
    { path, directories: [folder], environment: {} },
    machine,
  );
  return found.filter(({ filesPresent }) => filesPresent === 3).map(one => ({ ...one, configText: text }));
}

/** A file that is out of reach, as /etc is from a browser, counts as absent, so that one config does not hide every CA. */
function withinReach(machine: Machine): Machine {
  async function kind(path: string) {
    const found = await machine.files.kind(path).catch(asRefusal);
    return found instanceof Refusal ? undefined : found;
  }
  return { ...machine, files: { ...machine.files, kind } };
}

/** The most complete first. */
export async function discoverAuthorities(
  candidates: readonly Candidate[],
  given: Machine,
): Promise<KnownAuthority[]> {
  const machine = withinReach(given);
  const found: KnownAuthority[] = [];
  const isDatabase = ({ path }: Candidate) => basename(path) === 'index.txt';
  for (const config of candidates.filter(candidate => !isDatabase(candidate)))
    found.push(...(await inConfig(config, machine)));
  for (const database of candidates.filter(isDatabase)) {
    const identity = await machine.files.identity(database.path);
    if (!found.some(({ databaseId }) => databaseId === identity))
      found.push(...(await withNoConfig(database, machine)));
  }
  const isAtHome = ({ origin, directory }: KnownAuthority) => isSamePath(dirname(origin), directory);
  const ownerOfFiles = (one: KnownAuthority) =>
    found.find(
      other => isAtHome(other) && isSamePath(fileOf(other, 'certificate'), fileOf(one, 'certificate')),
    )?.origin;
  return found
    .map(one => (isAtHome(one) ? one : { ...one, sharedWith: ownerOfFiles(one) }))
    .sort(
      (a, b) =>
        b.filesPresent - a.filesPresent || Number(Boolean(a.sharedWith)) - Number(Boolean(b.sharedWith)),
    );
}
