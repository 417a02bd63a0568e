import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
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

test.each(['sample.cnf', 'sample.genconf'])('%s gets the scopes in its snapshot', name => {
  const scope = name.endsWith('.cnf') ? 'source.openssl-conf' : 'source.asn1-genconf';
  const path = `test/grammar/${name}`;
  // The tool writes a snapshot that is missing, and passes.
  expect(existsSync(`${path}.snap`)).toBe(true);
  const { status, stdout, stderr } = spawnSync(
    'node_modules/.bin/vscode-tmgrammar-snap',
    ['--scope', scope, path],
    { encoding: 'utf8' },
  );
  expect(status, stdout + stderr).toBe(0);
});
