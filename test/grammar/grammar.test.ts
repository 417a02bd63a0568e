import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

test.each(['scopes.cnf', 'scopes.pem'])('%s gets the scopes that it marks', name => {
  const { status, stdout, stderr } = spawnSync(
    'node_modules/.bin/vscode-tmgrammar-test',
    [`test/grammar/${name}`],
    { encoding: 'utf8' },
  );
  expect(stdout + stderr).toContain('run successfuly');
  expect(status).toBe(0);
});
