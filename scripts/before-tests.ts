// Runs the static checks while the tests' tools are installed and the extension is packaged.
import { spawn } from 'node:child_process';

/** ESLint takes as long as all the rest. */
const LINES = ['eslint .', 'npm run check:rest', 'tsx scripts/install-test-tools.ts && npm run package'];

for (const line of LINES) {
  spawn(line, { shell: true, stdio: 'inherit' }).on('exit', status => {
    if (status === 0) return;
    console.error(`This failed: ${line}`);
    process.exitCode = 1;
  });
}
