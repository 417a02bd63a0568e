import { defineConfig } from 'vitest/config';

const HEAVY = 'test/limits/heavy.test.ts';
/** They would take `npm test` past a quarter of an hour on a slow machine. */
const LONG = [
  'test/ca/{resaved,transaction}.test.ts',
  'test/fuzz/fuzz.test.ts',
  'test/vscode/accessibility.test.ts',
  'test/inspect/{java,protected}.test.ts',
  'test/language/real-configs.test.ts',
  'test/operations/algorithms.test.ts',
  'test/operations/cms-matrix.test.ts',
  'test/tasks/pasted.test.ts',
  'test/vscode/{hostile,objects}.test.ts',
  'test/tasks/history.test.ts',
  'test/tasks/lifetime.test.ts',
  'test/vscode/connection.test.ts',
  'test/tls/commands.test.ts',
  'test/vscode/released.test.ts',
  'test/package/{git-url,publishing,released,released-files}.test.ts',
  'test/vscode/{hierarchy,messages}.test.ts',
  'test/{tasks,vscode}/many.test.ts',
  'test/vscode/{kinds,other-programs,workspaces}.test.ts',
  'test/vscode/browser.test.ts',
  'test/browser/algorithms.test.ts',
];

const IN_VSCODE = 'test/vscode/*.test.ts';
const CURRENT = 'test/hosts/current-vscode.test.ts';

const REPORT = 'test/support/failure-report.ts';

export default defineConfig({
  test: {
    // Generous, because no test measures time: a limit only ends one that hangs.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { requireAssertions: true, poll: { timeout: 60_000 } },
    // A test in VS Code mostly waits, so three files fill two cores.
    maxWorkers: 3,
    // So that a failure is reported before the test file's own hook closes its tabs.
    sequence: { hooks: 'list' },
    globalSetup: 'test/support/scratch-root.ts',
    reporters: ['default', './test/support/tally.ts'],
    projects: [
      {
        extends: true,
        test: {
          name: 'engine',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{vscode,hosts}/**', HEAVY, ...LONG],
        },
      },
      { extends: true, test: { name: 'limits', include: [HEAVY], testTimeout: 1_800_000 } },
      {
        extends: true,
        test: { name: 'hosts', include: ['test/hosts/*.test.ts'], exclude: [CURRENT], setupFiles: REPORT },
      },
      { extends: true, test: { name: 'long', include: LONG, setupFiles: REPORT } },
      { extends: true, test: { name: 'vscode', include: [IN_VSCODE], exclude: LONG, setupFiles: REPORT } },
      {
        extends: true,
        test: {
          name: 'current-vscode',
          include: [IN_VSCODE, CURRENT],
          env: { PKI_VSCODE: 'current' },
          exclude: LONG,
          setupFiles: REPORT,
        },
      },
    ],
  },
});
