import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // Generous, because no test measures time: a limit only ends one that hangs.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { requireAssertions: true, poll: { timeout: 30_000 } },
    maxWorkers: 2,
    globalSetup: 'test/support/scratch-root.ts',
    reporters: ['default', './test/support/tally.ts'],
    projects: [
      {
        extends: true,
        test: { name: 'engine', include: ['test/**/*.test.ts'], exclude: ['test/vscode/**'] },
      },
      {
        extends: true,
        test: {
          name: 'vscode',
          include: ['test/vscode/*.test.ts'],
          fileParallelism: false,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
