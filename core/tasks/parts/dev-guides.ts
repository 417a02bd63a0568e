// What to paste into a server's config, and the commands that trust a development CA. Nothing here is ever run.
import { variableIn } from '../../base/environment';
import type { Machine } from '../../base/host';
import { join, sep } from '../../base/paths';
import { asRefusal, Refusal } from '../../base/problem';
import { homeFolder } from '../engine/home';
import { type Shell, shellNamed, shellWord } from '../engine/shell-text';
import type { Guide } from '../engine/task';

export interface DevRoot {
  readonly folder: string;
  /** Its common name, by which trust stores find it again. */
  readonly name: string;
}

interface Store {
  readonly label: string;
  readonly trust: readonly string[];
  readonly untrust: readonly string[];
}

interface Setting {
  readonly machine: Machine;
  readonly shell: Shell;
  readonly word: (text: string) => string;
  readonly root: DevRoot;
  /** The root's file and its name, as words. */
  readonly file: string;
  readonly name: string;
  /** The name with no spaces. */
  readonly alias: string;
}

/** Of Debian, Fedora, Arch and SUSE: where a root goes, and what takes it in. */
const ANCHORS = [
  ['/usr/local/share/ca-certificates', 'update-ca-certificates', ' --fresh'],
  ['/etc/pki/ca-trust/source/anchors', 'update-ca-trust', ''],
  ['/etc/ca-certificates/trust-source/anchors', 'update-ca-trust', ''],
  ['/etc/pki/trust/anchors', 'update-ca-certificates', ''],
] as const;
const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
] as const;
const FIREFOX_FOLDERS = [
  '.mozilla/firefox',
  '.config/mozilla/firefox',
  'snap/firefox/common/.mozilla/firefox',
  '.var/app/org.mozilla.firefox/.mozilla/firefox',
];
const KEYCHAIN = '/Library/Keychains/System.keychain';

async function existing(paths: readonly string[], { files }: Machine): Promise<string[]> {
  const kinds = await Promise.all(paths.map(path => files.kind(path).catch(asRefusal)));
  return paths.filter((_, place) => kinds[place] && !(kinds[place] instanceof Refusal));
}

function nssStore(label: string, folders: readonly string[], { word, file, name }: Setting): Store {
  return {
    label: `${label} (certutil is in libnss3-tools or nss-tools)`,
    trust: folders.map(folder => `certutil -d ${word(`sql:${folder}`)} -A -t C,, -n ${name} -i ${file}`),
    untrust: folders.map(folder => `certutil -d ${word(`sql:${folder}`)} -D -n ${name}`),
  };
}

async function firefoxOnLinux(home: string, setting: Setting): Promise<Store> {
  const { machine, root } = setting;
  const profiles: string[] = [];
  for (const folder of await existing(
    FIREFOX_FOLDERS.map(name => join(home, name)),
    machine,
  )) {
    const names = await machine.files.list(folder).catch(asRefusal);
    for (const name of names instanceof Refusal ? [] : names.sort())
      if ((await existing([join(folder, name, 'cert9.db')], machine)).length > 0)
        profiles.push(join(folder, name));
  }
  if (profiles.length > 0) return nssStore('Firefox', profiles, setting);
  const place = '# In Settings > Certificates > View Certificates > Authorities,';
  return {
    label: 'Firefox, which has no profile here yet',
    trust: [`${place} import ${join(root.folder, 'ca.crt')}`],
    untrust: [`${place} delete ${root.name}`],
  };
}

async function linuxStores(setting: Setting): Promise<Store[]> {
  const { machine, word, file, alias } = setting;
  const home = homeFolder(machine) ?? '';
  const [found] = await existing(
    ANCHORS.map(([folder]) => folder),
    machine,
  );
  const [anchors, update, fresh] = ANCHORS.find(([folder]) => folder === found) ?? ANCHORS[0];
  const copy = word(`${anchors}/${alias}.crt`);
  // Chromium takes the first of these that is there.
  const usual = join(home, '.pki/nssdb');
  const [own] = await existing([usual, join(home, '.local/share/pki/nssdb')], machine);
  const snap = await existing([join(home, 'snap/chromium/current/.pki/nssdb')], machine);
  const chromium = nssStore('Chrome, Chromium and Edge', [own ?? usual, ...snap], setting);
  return [
    {
      label: 'This system, as for curl',
      trust: [`sudo install -m 644 ${file} ${copy}`, `sudo ${update}`],
      untrust: [`sudo rm ${copy}`, `sudo ${update}${fresh}`],
    },
    { ...chromium, trust: [...(own ? [] : [`mkdir -p ${word(usual)}`]), ...chromium.trust] },
    await firefoxOnLinux(home, setting),
  ];
}

/** Since version 120, Firefox takes the roots that were added to Windows or macOS. */
async function systemStores(setting: Setting): Promise<Store[]> {
  const { machine, file, name } = setting;
  if (machine.system === 'darwin')
    return [
      {
        label: 'This system, with Safari, Chrome, and Firefox 120 or later',
        trust: [`sudo security add-trusted-cert -d -r trustRoot -k ${KEYCHAIN} ${file}`],
        untrust: [
          `sudo security remove-trusted-cert -d ${file}`,
          `sudo security delete-certificate -c ${name} ${KEYCHAIN}`,
        ],
      },
    ];
  if (machine.system !== 'win32') return linuxStores(setting);
  return [
    {
      label: 'This system, with Edge, Chrome, and Firefox 120 or later (in PowerShell, as all below)',
      trust: [`certutil -user -addstore Root ${file}`],
      untrust: [`certutil -user -delstore Root ${name}`],
    },
  ];
}

function variables({ shell, word }: Setting, names: readonly string[], path: string): Omit<Store, 'label'> {
  // An assignment in PowerShell would run a bare word.
  const quoted = shell === 'powershell' && !word(path).startsWith("'") ? `'${path}'` : word(path);
  return {
    trust: names.map(name =>
      shell === 'powershell' ? `$env:${name} = ${quoted}` : `export ${name}=${quoted}`,
    ),
    untrust: names.map(name =>
      shell === 'powershell'
        ? `Remove-Item Env:${name}`
        : shell === 'fish'
          ? `set -e ${name}`
          : `unset ${name}`,
    ),
  };
}

/** Python's variables replace its roots, so they get a bundle that has the public ones too. */
async function pythonStore(setting: Setting): Promise<Store> {
  const { machine, word, file, root } = setting;
  const bundle = join(root.folder, 'with-public-roots.pem');
  const { trust, untrust } = variables(setting, ['SSL_CERT_FILE', 'REQUESTS_CA_BUNDLE'], bundle);
  const [roots = BUNDLES[0]] =
    machine.system === 'darwin' ? BUNDLES.slice(-1) : await existing(BUNDLES, machine);
  const make =
    machine.system === 'win32'
      ? `Get-Content -LiteralPath (python -m pip._vendor.certifi), '${join(root.folder, 'ca.crt').replace(/['‘’‚‛]/g, '$&$&')}' | Set-Content -Encoding ascii -LiteralPath ${word(bundle)}`
      : `cat ${roots} ${file} > ${word(bundle)}`;
  return { label: 'Python, in the shell that starts it', trust: [make, ...trust], untrust };
}

export async function trustGuides(root: DevRoot, machine: Machine): Promise<[trust: Guide, untrust: Guide]> {
  const isWindows = machine.system === 'win32';
  const isFish = shellNamed(variableIn(machine.environment, 'SHELL') ?? '') === 'fish';
  const shell = isWindows ? 'powershell' : isFish ? 'fish' : 'posix';
  const word = (text: string) => shellWord(text, shell);
  const path = join(root.folder, 'ca.crt');
  const alias = root.name.toLowerCase().replace(/[^a-z\d]+/g, '-');
  const setting = { machine, shell, word, root, alias, file: word(path), name: word(root.name) } as const;
  const keytool = (action: string) =>
    `${isWindows ? '' : 'sudo '}keytool ${action} -cacerts -storepass changeit -alias ${alias}`;
  const stores: Store[] = [
    ...(await systemStores(setting)),
    {
      label: isWindows ? 'Java, as an administrator' : 'Java',
      trust: [`${keytool('-importcert -noprompt')} -file ${setting.file}`],
      untrust: [keytool('-delete')],
    },
    { label: 'Node, in the shell that starts it', ...variables(setting, ['NODE_EXTRA_CA_CERTS'], path) },
    await pythonStore(setting),
  ];
  const blocks = (part: 'trust' | 'untrust') =>
    stores.map(store => ({ label: store.label, text: store[part].join('\n') }));
  return [
    { title: 'To trust the CA, once', blocks: blocks('trust') },
    { title: 'To stop trusting it', blocks: blocks('untrust'), isFolded: true },
  ];
}

export function serverGuide(chain: string, key: string): Guide {
  const [cert = '', secret = ''] = [chain, key].map(path => JSON.stringify(path.replaceAll(sep, '/')));
  const read = `import { readFileSync } from 'node:fs';`;
  const pair = (indent: string) =>
    `${indent}cert: readFileSync(${cert}),\n${indent}key: readFileSync(${secret}),`;
  return {
    title: 'To serve it',
    blocks: [
      { label: 'nginx', text: `ssl_certificate     ${cert};\nssl_certificate_key ${secret};` },
      {
        label: 'Node',
        text: `${read}\nimport { createServer } from 'node:https';\ncreateServer({\n${pair('  ')}\n}, (request, response) => response.end('Hello')).listen(8443, 'localhost');`,
      },
      {
        label: 'Vite, in vite.config.js',
        text: `${read}\nexport default {\n  server: { https: {\n${pair('    ')}\n  } },\n};`,
      },
    ],
  };
}
