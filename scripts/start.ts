// Builds the extension and opens it on the demo workspace. With --prepare it only builds, for F5.
import { execSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { makeDemo } from './demo';
import { onPath } from './system-packages';
import { installServer, startServer } from './vscode-server';

const run = (command: string, env = process.env) =>
  execSync(command, { stdio: ['ignore', 'ignore', 'inherit'], env });

async function main(): Promise<void> {
  const folder = await makeDemo();
  if (process.argv.includes('--prepare')) {
    run('npm run build -- --debug');
    return;
  }
  const passphrase = 'The passphrase of the demo CA is "demo".';
  if (onPath('code')) {
    run('npm run build');
    // Through the environment, so that no path is ever read by the shell. On Windows `code` is a batch file.
    const [root, demo] = process.platform === 'win32' ? ['%ROOT%', '%DEMO%'] : ['$ROOT', '$DEMO'];
    run(`code --new-window "--extensionDevelopmentPath=${root}" "${demo}"`, {
      ...process.env,
      ROOT: resolve(),
      DEMO: folder,
    });
    console.log(`VS Code is opening ${folder}. ${passphrase}`);
    return;
  }

  installServer();
  run('npm run package');
  const home = resolve('.demo/vscode');
  rmSync(home, { recursive: true, force: true });
  const settings = { 'workbench.startupEditor': 'readme', 'git.openRepositoryInParentFolders': 'never' };
  const server = await startServer({
    home,
    token: randomBytes(24).toString('hex'),
    vsix: resolve('pki-workbench.vsix'),
    settings,
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, server.stop);
  console.log(
    `\nOpen this address in a browser:\n\n  ${server.url({ folder })}\n\n${passphrase} Ctrl+C stops the server.`,
  );
}

void main();
