// A real VS Code from the npm registry alone: the code-server package holds its workbench and extension host.
import { execFileSync, execSync, spawn } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { onPath, requirePackages } from './system-packages';

/** VS Code 1.100.3, the last that runs on Node 20. */
const PACKAGES = 'code-server@4.100.3 @vscode/ripgrep@1.18.0';
const FOLDER = resolve('.vscode-test/code-server');
const VSCODE = join(FOLDER, 'node_modules/code-server/lib/vscode');
const MAIN = join(VSCODE, 'out/server-main.js');

/** The built-in extensions send telemetry unless a setting stops them, whatever the server's flags say. */
const SETTINGS = { 'workbench.startupEditor': 'none', 'telemetry.telemetryLevel': 'off' };

export function installServer(): void {
  if (existsSync(join(FOLDER, '.ready'))) return;
  const has = (program: string) => () => onPath(program) !== undefined;
  requirePackages({ python3: has('python3'), make: has('make'), 'g++': has('g++') });
  console.log('Installing VS Code into .vscode-test/. This takes a minute or two, once.');
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, 'package.json'), '{ "private": true }\n');
  const npm = (words: string, cwd: string) =>
    execSync(`npm ${words} --loglevel=error`, { cwd, stdio: 'inherit' });

  // Install scripts stay off, because code-server's would download ripgrep from outside the registry.
  npm(`install --ignore-scripts ${PACKAGES}`, FOLDER);
  npm('install --ignore-scripts --omit=dev', VSCODE);
  npm('install --ignore-scripts --omit=dev', join(VSCODE, 'extensions'));
  // For its logs, and for an extension host that ends with its parent.
  npm('rebuild @vscode/spdlog native-watchdog', VSCODE);
  symlinkSync('node_modules', join(VSCODE, 'node_modules.asar'));

  const scope = join(FOLDER, 'node_modules/@vscode');
  const ripgrep = readdirSync(scope, { recursive: true, encoding: 'utf8' }).find(path =>
    /[/\\]rg$/.test(path),
  );
  if (ripgrep === undefined) throw new Error(`${PACKAGES} has no ripgrep for this platform.`);
  mkdirSync(join(VSCODE, 'node_modules/@vscode/ripgrep/bin'), { recursive: true });
  copyFileSync(join(scope, ripgrep), join(VSCODE, 'node_modules/@vscode/ripgrep/bin/rg'));
  writeFileSync(join(FOLDER, '.ready'), '');
}

export interface ServerOptions {
  /** An empty folder for its settings, extensions and logs. */
  readonly home: string;
  readonly token: string;
  readonly vsix?: string;
  readonly settings?: Readonly<Record<string, unknown>>;
  /** Leave Workspace Trust on, so that a folder opens in Restricted Mode. */
  readonly askForTrust?: boolean;
}

/** Serves VS Code on a free port of the loopback interface. */
export async function startServer({ home, token, vsix, settings, askForTrust }: ServerOptions) {
  const common = [
    '--server-data-dir',
    home,
    '--extensions-dir',
    join(home, 'extensions'),
    '--accept-server-license-terms',
    '--telemetry-level',
    'off',
  ];
  const env = { ...process.env, EXTENSIONS_GALLERY: '{}' };
  mkdirSync(join(home, 'data/logs'), { recursive: true });
  for (const scope of ['User', 'Machine']) {
    mkdirSync(join(home, 'data', scope), { recursive: true });
    writeFileSync(join(home, 'data', scope, 'settings.json'), JSON.stringify({ ...SETTINGS, ...settings }));
  }
  if (vsix)
    execFileSync(process.execPath, [MAIN, ...common, '--install-extension', vsix], { env, stdio: 'pipe' });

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
    ...(askForTrust ? [] : ['--disable-workspace-trust']),
  ];
  const server = spawn(process.execPath, [MAIN, ...common, ...flags], {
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
