// The targets for what other programs write: servers' configs and handshakes, spreadsheets, git and tokens.
import assert from 'node:assert';
import { parseTokenUri, writeTokenUri } from '../../core/crypto/token/uri';
import { readObjects, readSlots } from '../../core/crypto/token/listings';
import { icaclsArguments } from '../../core/node/sddl';
import { textOfList } from '../../core/tasks/list/cells';
import { readList } from '../../core/tasks/list/columns';
import { holdersOf, namesHosts } from '../../core/tasks/list/holders';
import { readAddress } from '../../core/tls/address';
import { readTranscript } from '../../core/tls/transcript';
import { wireVector } from '../../core/tls/wire';
import { trackedPaths } from '../../core/workspace/git-index';
import { parseJsonc } from '../../core/workspace/jsonc';
import { checkServers } from '../../core/workspace/servers';
import { readMappings } from '../../core/workspace/servers/names';
import { readWaivers } from '../../core/workspace/waivers';
import { mutateBytes, mutateText } from './mutate';
import { FILES, hostWith, named, NOW, SURROUNDINGS, texts } from './seed-host';
import { derOf } from './seeds';

const base64 = name => FILES[name].toString('base64');

/** A mutant's first line is the name of its file. */
const SERVER_CONFIGS = [
  `nginx.conf\nhttp {\n  include conf.d/*.conf;\n  ssl_trusted_certificate root.crt;\n  server {\n    listen [::]:443 ssl default_server;\n    server_name www.example.com *.a.test ~^b\\.test$;\n    ssl_certificate "/etc/ssl/leaf.crt"; # ours\n    ssl_certificate_key leaf.key;\n    ssl_client_certificate issuer.crt;\n    ssl_crl issuer.crl;\n    location / { return 200 '$host'; }\n  }\n}\n`,
  `httpd.conf\nServerRoot "/seeds"\nDefine D /seeds\nIncludeOptional more/*.conf\n<IfModule ssl_module>\n<VirtualHost *:443>\n  ServerName www.example.com:443\n  ServerAlias a.test\n  SSLEngine on\n  SSLCertificateFile \${D}/leaf.crt\n  SSLCertificateKeyFile \\\n    "leaf.key"\n  SSLCertificateChainFile issuer.crt\n</VirtualHost>\n</IfModule>\n`,
  `haproxy.cfg\nglobal\n  crt-base /seeds\ncrt-store web\n  load crt "leaf.crt" key "leaf.key" alias a\nfrontend f\n  bind :443 ssl crt chain.pem crt "@web/a" ca-file root.crt crl-file issuer.crl crt-list serial\n`,
  `postgresql.conf\nssl = on\ninclude_if_exists 'more.conf'\nssl_cert_file 'leaf.crt'\nssl_key_file = 'leaf.key' # ours\nssl_ca_file = 'root.crt'\n`,
  `my.cnf\n!includedir /seeds\n[mysqld]\nssl-cert=leaf.crt\nloose_ssl_key = "leaf.key" # ours\nssl_ca=root.crt\n`,
  `main.cf\nd = /seeds\nmyhostname = a.test\nsmtpd_tls_chain_files =\n  \${d}/leaf.key,\n# a remark\n  $d/chain.pem\nsmtpd_tls_CAfile = root.crt\n`,
  `dovecot.conf\n!include_try more/*.conf\nssl_cert = <leaf.crt\nssl_key = <leaf.key\nlocal_name a.test {\n  ssl_cert = <chain.pem\n}\n`,
  `server.conf\ndev tun\nserver 10.8.0.0 255.255.255.0\nca root.crt\n;key x\nkey leaf.key  # secret\n<cert>\n${FILES['leaf.crt']}</cert>\n`,
  `mosquitto.conf\nlistener 8883\ncertfile leaf.crt\nkeyfile leaf.key\ncafile root.crt\ninclude_dir more\n`,
  `site.yaml\nkind: Secret\nmetadata: { name: site }\ndata:\n  tls.crt: ${base64('leaf.crt')}\n  tls.key: ${base64('leaf.key')}\n---\nkind: Ingress\nmetadata: &m { name: web }\nspec:\n  tls:\n    - hosts: ["a.test"]\n      secretName: site\n---\nkind: Gateway\nspec:\n  listeners:\n    - hostname: b.test\n      tls: { certificateRefs: [{ name: site }] }\n`,
  `kustomization.yaml\nsecretGenerator:\n  - name: site\n    files:\n      - tls.crt=leaf.crt\n      - tls.key=leaf.key\n`,
  `compose.yaml\nservices:\n  web:\n    image: nginx\n    volumes:\n      - ./site.conf:/etc/nginx/conf.d/a.conf:ro\n      - { type: bind, source: ., target: /etc/ssl }\n    secrets: [key]\nsecrets:\n  key: { file: leaf.key }\n`,
];

async function checkServer(mutant) {
  const end = mutant.indexOf('\n');
  const name = /^[\w.]+$/.exec(mutant.subarray(0, end).toString())?.[0] ?? 'nginx.conf';
  const site =
    'server { listen 443 ssl; ssl_certificate /etc/ssl/leaf.crt; ssl_certificate_key /run/secrets/key; }';
  const configs = { 'site.conf': Buffer.from(site), [name]: mutant.subarray(end + 1) };
  const paths = [...Object.keys(configs), 'leaf.crt', 'leaf.key'].map(file => `/seeds/${file}`);
  const { files } = hostWith(configs);
  const { findings, uses } = await checkServers(
    { root: '/seeds', paths, files, mappings: readMappings({}), isConfined: true },
    SURROUNDINGS,
    { now: NOW, expiryDays: 30, ignoredRules: [], passphrases: [], pathOf: file => file },
  );
  for (const { line, column, endColumn } of [...findings, ...uses])
    assert(line >= 1 && column >= 1 && endColumn >= column, 'It marked a place that cannot exist.');
  return uses;
}

/** What a server sends first in TLS 1.2, with a stapled answer and a request for a certificate. */
function serverFlight() {
  const message = (type, ...parts) => wireVector(2, [type], wireVector(3, ...parts));
  const extensions = wireVector(2, [0, 16], wireVector(2, wireVector(2, wireVector(1, Buffer.from('h2')))));
  const chain = ['leaf.crt', 'issuer.crt'].map(name => wireVector(3, derOf(FILES[name])));
  const messages = [
    message(2, [3, 3], Buffer.alloc(32), wireVector(1), [0xc0, 0x2b, 0], extensions),
    message(11, wireVector(3, ...chain)),
    message(22, [1], wireVector(3, FILES['status.ors'])),
    message(12, [3, 0, 29], wireVector(1, Buffer.alloc(32)), [4, 3], wireVector(2, Buffer.alloc(8))),
    message(13, wireVector(1, [64]), wireVector(2, [4, 3]), wireVector(2, wireVector(2, [0x30, 0]))),
    message(14),
  ];
  return Buffer.concat(messages.flatMap(bytes => [Buffer.of(22, 3, 3), bytes]));
}

const textTarget = (use, ...seeds) => ({
  seeds: texts(...seeds),
  mutate: mutateText,
  use: async mutant => use(mutant.toString(), mutant),
});

export const NEIGHBOURS = {
  servers: { seeds: texts(...SERVER_CONFIGS), mutate: mutateText, use: checkServer },
  handshake: {
    seeds: [serverFlight()],
    mutate: mutateBytes,
    use: async mutant => readTranscript(mutant, { handshake: () => undefined }),
  },
  address: textTarget(
    readAddress,
    'https://me@bücher.example:8443/a?b#c',
    'jdbc:postgresql://[2001:db8::1]/db',
    'a.test:143',
  ),
  list: textTarget(
    (_, mutant) => {
      const { rows } = readList(textOfList(mutant));
      holdersOf(rows, { isServer: namesHosts(rows), needsEmail: false });
    },
    '\ufeffsep=;\r\nName;E-mail;O;C\r\n"Unit ""A""";A <a@example.com>;Example;DE\r\nB;b@example.com;;\r\n',
    'host,names\nwww.example.com,"a.example.com, 192.0.2.1"\n',
    'a.example.com\nb.example.com, ::1\n',
  ),
  token: textTarget(
    text => {
      readSlots(text);
      readObjects(text);
      if (!text.startsWith('pkcs11:')) return;
      const uri = parseTokenUri(text);
      assert.deepStrictEqual(parseTokenUri(writeTokenUri(uri)).object, uri.object);
    },
    'pkcs11:token=My%20CA;object=key;id=%01%ff;type=private?module-path=/lib/a.so&pin-value=1234',
    'Slot 0 (0x1f): Reader\n  token label        : CA\n  token flags        : login required\n  serial num         : 12\n',
    'Public Key Object; EC  EC_POINT 256 bits\n  EC_POINT:   044104aa\n  EC_PARAMS:  06082a8648ce3d030107\n  label:      key\n  ID:         1 (0x01)\n',
  ),
  git: {
    seeds: named(/^git-index/),
    mutate: mutateBytes,
    use: async mutant => [20, 32].map(hashSize => trackedPaths(mutant, hashSize)),
  },
  settings: textTarget(async text => {
    const { value } = parseJsonc(text);
    (await readWaivers(value?.['pki.waivers']))('old/a.crt')('expired');
    readMappings(value?.['pki.serverPaths']);
  }, '{ // ours\n "pki.waivers": { "old/**": ["expired"], "/[ab]?.crt": true, },\n "pki.serverPaths": { "/etc/ssl": "ssl" } }'),
  permissions: textTarget(
    icaclsArguments,
    'D:PAI(A;;FA;;;SY)(D;OICI;0x1200a9;;;S-1-5-21-1-2-3-1001)(A;ID;FR;;;BU)',
  ),
};
