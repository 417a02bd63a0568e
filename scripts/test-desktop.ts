// Runs the in-host suite in desktop VS Code, which is downloaded into .vscode-test/.
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { runTests } from '@vscode/test-electron';
import { makeDemo } from './demo';
import { buildHostSuite } from './host-suite';

async function main(): Promise<void> {
  const workspace = await makeDemo(mkdtempSync(join(tmpdir(), 'pki-desktop-')));
  await runTests({
    extensionDevelopmentPath: resolve(),
    extensionTestsPath: buildHostSuite(),
    launchArgs: [workspace, '--disable-extensions', '--disable-workspace-trust'],
  });
}

main().catch((error: unknown) => {
  console.error(`The desktop tests failed or could not start: ${String(error)}`);
  process.exit(1);
});
