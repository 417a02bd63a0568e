// A folder of core may import only those before it.
const LAYERS = [
  'base',
  'der',
  'crypto',
  'conf',
  'genconf',
  'x509',
  'tls',
  'containers',
  'ca',
  'checks',
  'inspect',
  'workspace',
  'editing',
  'language',
  'operations',
  'tasks',
  'node',
  'web',
];

/** What the engine takes from the runtime. Each is imported by a name in package.json, which has another module for a browser. */
const PLATFORM = '^core/node/(bytes|crypto|local|paths|timers)\\.ts$';

/** All else in client/ and server/ runs in a browser too. */
const FOR_NODE = '^(client/node/|client/worker/connection-main|server/main)';

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    ...LAYERS.map((layer, index) =>
      forbid(
        `layer-${layer}`,
        { path: `^core/${layer}/` },
        { path: '^core/', pathNot: [`^core/(${LAYERS.slice(0, index + 1).join('|')})/`, PLATFORM] },
      ),
    ),
    forbid('core-knows-no-editor', { path: '^core/' }, { path: '^(client|server|cli)/|(^|/)vscode' }),
    forbid(
      'only-core-node-touches-the-machine',
      { path: '^core/', pathNot: '^core/node/' },
      { dependencyTypes: ['core'] },
    ),
    forbid(
      'platform-is-imported-by-its-name',
      {},
      { path: PLATFORM, dependencyTypesNot: ['aliased-subpath-import'] },
    ),
    forbid(
      'platform-crypto-is-for-crypto',
      { pathNot: '^core/(crypto|containers)/' },
      { path: '^core/node/crypto' },
    ),
    forbid(
      'the-other-seams-are-for-base',
      { pathNot: '^core/base/(bytes|paths|pace)' },
      { path: '^core/node/(bytes|paths|timers)' },
    ),
    forbid(
      'product-runs-nothing',
      { path: '^(core|server|client|cli)/', pathNot: '^core/node/(windows-acl|pkcs11-tool)\\.ts$' },
      { path: '^(node:)?child_process$' },
    ),
    forbid(
      'a-browser-has-no-node',
      { path: '^(client|server)/', pathNot: FOR_NODE },
      { dependencyTypes: ['core'] },
    ),
    forbid(
      'node-is-reached-through-a-seam',
      { path: '^(client|server|core/web)/', pathNot: FOR_NODE },
      { path: '^(core|client)/node/', dependencyTypesNot: ['aliased-subpath-import'] },
    ),
    forbid('server-stands-alone', { path: '^server/' }, { path: '^(client|cli)/' }),
    forbid('client-stands-alone', { path: '^client/' }, { path: '^(server|cli)/' }),
    forbid('cli-knows-no-editor', { path: '^cli/' }, { path: '^client/' }),
    forbid(
      'webview-gets-only-types',
      { path: '^client/webview/' },
      { path: '^(core|client)/', pathNot: '^client/webview/', dependencyTypesNot: ['type-only'] },
    ),
    forbid('no-cycles', {}, { circular: true }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
