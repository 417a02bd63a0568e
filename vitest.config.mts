import { defineConfig } from 'vitest/config';

const HEAVY = 'test/limits/heavy.test.ts';
const GIT_URL = 'test/package/git-url.test.ts';

export default defineConfig({
  test: {
    // Generous, because no test measures time: a limit only ends one that hangs.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { requireAssertions: true, poll: { timeout: 30_000 } },
    // A test in VS Code mostly waits, so three files fill two cores.
    maxWorkers: 3,
    globalSetup: 'test/support/scratch-root.ts',
    reporters: ['default', './test/support/tally.ts'],
    projects: [
      {
        extends: true,
        test: { name: 'engine', include: ['test/**/*.test.ts'], exclude: ['test/vscode/**', HEAVY, GIT_URL] },
      },
      { extends: true, test: { name: 'limits', include: [HEAVY], testTimeout: 1_800_000 } },
      { extends: true, test: { name: 'git-url', include: [GIT_URL] } },
      {
        extends: true,
        test: {
          name: 'vscode',
          include: ['test/vscode/*.test.ts'],
        },
      },
    ],
  },
});
