import { readdirSync } from 'node:fs';
import { relative } from 'node:path';
import { disk } from '../../core/node/disk';
import { Catalog } from '../../core/workspace/catalog';
import { checkServers } from '../../core/workspace/servers';
import { readMappings } from '../../core/workspace/servers/names';
import { Folder } from './folder';

const CONFIG = `[req]
distinguished_name = req
[ca]
default_ca = own
[own]
database = index.txt
new_certs_dir = .
rand_serial = yes
unique_subject = no
copy_extensions = copy
default_md = sha256
policy = any
[any]
commonName = supplied
`;

const EC = 'ec -pkeyopt ec_paramgen_curve:P-256';
const stamp = days => new Date(Date.now() + days * 864e5).toISOString().replace(/[-T:]|\.\d+/g, '');

/**
 * Made by openssl: root, then upper, then issuing, and under that a server's certificate for each kind of mistake. Each
 * is there as NAME.crt, NAME.key, NAME.chain with its CAs, and NAME.both with its key too.
 */
export function serverFiles() {
  const folder = new Folder({ 'make.cnf': CONFIG, 'index.txt': '' });
  const CA = '-addext basicConstraints=critical,CA:TRUE -addext keyUsage=critical,keyCertSign,cRLSign';
  const ca = name => `ca -config make.cnf -batch -cert ${name}.crt -keyfile ${name}.key`;
  const request = (name, more, key = EC) =>
    `req -config make.cnf -noenc -newkey ${key} -keyout ${name}.key -subj /CN=${name} ${more}`;
  folder.openssl(request('root', `-x509 -days 900 -out root.crt ${CA}`));
  folder.openssl(request('upper', `-x509 -days 900 -CA root.crt -CAkey root.key -out upper.crt ${CA}`));
  folder.openssl(request('issuing', `-x509 -days 900 -CA upper.crt -CAkey upper.key -out issuing.crt ${CA}`));
  const files = { cas: folder.text('issuing.crt') + folder.text('upper.crt') };
  const leaves = {
    www: {},
    api: { names: 'DNS:api.example.test' },
    wild: { names: 'DNS:*.example.test' },
    rsa: { key: 'rsa:2048' },
    weak: { key: 'rsa:1024' },
    client: { usage: 'clientAuth' },
    expired: { from: -20, to: -3 },
    early: { from: 3 },
    soon: { to: 9 },
    revoked: {},
  };
  for (const [name, leaf] of Object.entries(leaves)) {
    const {
      names = 'DNS:www.example.test',
      usage = 'serverAuth',
      key,
      from = -1,
      to = 90,
    } = leaf as Record<string, never>;
    folder.openssl(
      request(name, `-out new.csr -addext subjectAltName=${names} -addext extendedKeyUsage=${usage}`, key),
    );
    folder.openssl(
      `${ca('issuing')} -notext -in new.csr -out ${name}.crt -startdate ${stamp(from)} -enddate ${stamp(to)}`,
    );
    files[`${name}.chain`] = folder.text(`${name}.crt`) + files.cas;
    files[`${name}.both`] = files[`${name}.chain`] + folder.text(`${name}.key`);
  }
  folder.openssl(`${ca('issuing')} -revoke revoked.crt`);
  for (const name of ['root', 'upper', 'issuing'])
    folder.openssl(`${ca(name)} -gencrl -crldays 30 -out ${name}.crl`);
  folder.openssl(
    `${ca('root')} -gencrl -crl_lastupdate ${stamp(-9)} -crl_nextupdate ${stamp(-2)} -out overdue.crl`,
  );
  folder.openssl('pkey -in www.key -aes256 -passout pass:secret -out locked.key');
  folder.openssl('x509 -in www.crt -outform DER -out www.der');
  folder.openssl('crl2pkcs7 -nocrl -certfile www.crt -certfile issuing.crt -out www.p7b');
  folder.openssl('pkcs12 -export -in www.crt -inkey www.key -passout pass: -out www.p12');
  for (const name of readdirSync(folder.path).filter(name => /\.(crt|key|crl|p7b)$/.test(name)))
    files[name] = folder.text(name);
  return { ...files, 'www.der': folder.bytes('www.der'), 'www.p12': folder.bytes('www.p12') };
}

/** Checks a folder as the editor and `pkiw lint` do. Paths come back from the folder. */
export async function checkFolder(
  folder: Folder,
  {
    mappings = {},
    isConfined = false,
    only = undefined as string[] | undefined,
    ignoredRules = [] as string[],
    passphrases = [] as string[],
  } = {},
) {
  const paths = readdirSync(folder.path, { recursive: true, withFileTypes: true })
    .filter(entry => entry.isFile())
    .map(entry => `${entry.parentPath}/${entry.name}`);
  const now = new Date();
  const workspace = new Catalog();
  for (const path of paths.filter(path => /\.(pem|crt|key|crl)$/.test(path)))
    await workspace.add(path, folder.bytes(relative(folder.path, path)), now);
  const { findings, uses } = await checkServers(
    {
      root: folder.path,
      paths,
      files: disk,
      mappings: readMappings(mappings),
      isConfined,
      only: only?.map(folder.at),
    },
    { settings: new Catalog(), public: new Catalog(), workspace },
    { now, expiryDays: 30, ignoredRules, passphrases, pathOf: file => file },
  );
  const short = path => relative(folder.path, path);
  const marked = (file, { line, column, endColumn }) =>
    folder
      .text(short(file))
      .replace(/^\ufeff/, '')
      .split(/\r?\n/)
      .at(line - 1)
      ?.slice(column - 1, endColumn - 1);
  return {
    findings,
    uses: uses.map(use => ({ ...use, config: short(use.config), file: short(use.file) })),
    /** Each finding's severity and code, and the text that it underlines. */
    marks: findings.map(finding => `${finding.severity} ${finding.code} ${marked(finding.file, finding)}`),
  };
}
