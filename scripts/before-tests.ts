// Runs the static checks while the tests' tools are installed and the extension is packaged.
import { spawn } from 'node:child_process';

const LINES = ['npm run check', 'tsx scripts/install-test-tools.ts && npm run package'];

for (const line of LINES) {
  spawn(line, { shell: true, stdio: 'inherit' }).on('exit', status => {
    if (status === 0) return;
    console.error(`This failed: ${line}`);
    process.exitCode = 1;
  });
}
