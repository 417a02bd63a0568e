// Serves a real VS Code to a browser.
import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installVsCode, OLDEST, type Release, serverMain } from './hosts/vscode';

/** So that it looks nothing up. The built-in extensions heed these, and not the server's flags. */
const SETTINGS = {
  'workbench.startupEditor': 'none',
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'workbench.enableExperiments': false,
  'chat.disableAIFeatures': true,
};

/** Installs the VS Code that is served unless another is asked for. */
export function installServer(): void {
  installVsCode(OLDEST);
}

export interface ServerOptions {
  /** An empty folder for its settings, extensions and logs. */
  readonly home: string;
  readonly token: string;
  readonly release?: Release;
  readonly vsix?: string;
  /** Other extensions, each as a .vsix. */
  readonly others?: readonly string[];
  readonly settings?: Readonly<Record<string, unknown>>;
  /** Leave Workspace Trust on, so that a folder opens in Restricted Mode. */
  readonly restricted?: boolean;
  /** Let the page's address name an extension under development, and tests to run in it. */
  readonly development?: boolean;
}

/** Serves VS Code on a free port of the loopback interface. */
export async function startServer(options: ServerOptions) {
  const { home, token, release = OLDEST, vsix, others = [], settings, restricted, development } = options;
  const common = [
    serverMain(release),
    '--server-data-dir',
    home,
    '--extensions-dir',
    join(home, 'extensions'),
    '--accept-server-license-terms',
    '--telemetry-level',
    'off',
  ];
  // It would leave a device id in the user's own cache.
  const env = { ...process.env, EXTENSIONS_GALLERY: '{}', XDG_CACHE_HOME: join(home, 'cache') };
  mkdirSync(join(home, 'data/logs'), { recursive: true });
  for (const scope of ['User', 'Machine']) {
    mkdirSync(join(home, 'data', scope), { recursive: true });
    writeFileSync(
      join(home, 'data', scope, 'settings.json'),
      JSON.stringify({ ...SETTINGS, ...release.settings, ...settings }),
    );
  }
  if (vsix)
    execFileSync(
      release.node(),
      [...common, ...[vsix, ...others].flatMap(path => ['--install-extension', path])],
      {
        env,
        stdio: 'pipe',
        timeout: 240_000,
      },
    );

  // In a file, so that other users cannot read it from the list of processes.
  const tokenFile = join(home, 'token');
  writeFileSync(tokenFile, token, { mode: 0o600 });
  const log = join(home, 'server.log');
  const flags = [
    '--host',
    '127.0.0.1',
    '--port',
    '0',
    '--connection-token-file',
    tokenFile,
    // It has our environment already, so it need not start a login shell to find one.
    '--force-disable-user-env',
    ...(restricted ? [] : ['--disable-workspace-trust']),
    ...(development ? ['--enable-smoke-test-driver'] : []),
  ];
  const server = spawn(release.node(), [...common, ...flags], {
    env,
    stdio: ['ignore', 'pipe', openSync(log, 'w')],
  });
  const port = await new Promise<string>((found, failed) => {
    server.stdout?.on('data', (chunk: Buffer) => {
      const [, listening] = /listening on (\d+)/.exec(chunk.toString()) ?? [];
      if (listening) found(listening);
    });
    server.on('exit', status =>
      failed(new Error(`VS Code exited with status ${String(status)}. See ${log}.`)),
    );
  });
  return {
    /** Webviews need a secure context, which localhost is. */
    url: (query: Readonly<Record<string, string>>) =>
      `http://localhost:${port}/?${new URLSearchParams({ tkn: token, ...query }).toString()}`,
    stop: () => void server.kill(),
  };
}

/** For a Chromium that is to reach nothing but that server. */
export const BROWSER_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
];
