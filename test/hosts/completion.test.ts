import { chmodSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { POWERSHELL } from '../../scripts/hosts/shells';
import { CLI, Folder } from '../support/folder';

const folder = new Folder({
  'bin/pkiw': `#!/bin/sh\nexec '${process.execPath}' '${CLI}' "$@"\n`,
  'www.crt': '',
});
chmodSync(folder.at('bin/pkiw'), 0o755);
const env = { PATH: `${folder.at('bin')}:${process.env.PATH}`, HOME: new Folder().path, TERM: 'xterm' };

/** Each line, and what its last word becomes. */
const CASES = Object.entries({
  'pkiw new-c': 'new-ca',
  'pkiw revoke www.crt --rea': '--reason',
  'pkiw revoke --reason keyC': 'keyCompromise',
  'pkiw issue --profile=cl': '--profile=client',
  'pkiw x509 -outform D': 'DER',
  'pkiw lint --fail': '--fail-on',
  'pkiw chain ww': 'www.crt',
});
const lines = CASES.map(([line]) => line);
const words = CASES.map(([, word]) => word);

test.each([
  ['bash', 'bash --norc', ''],
  ['zsh', 'zsh -f', 'bindkey -e; autoload -U compinit; compinit -uD; '],
])('Tab completes in %s', (name, shell, first) => {
  const setup = `${first}eval "$(pkiw completion ${name})"`;
  const script = resolve('test/support/press-tab.py');
  const { stdout } = folder.run('timeout', ['100', 'python3', script, shell, setup, ...lines], { env });
  expect(stdout.trim().split('\n')).toEqual(CASES.map(([line, word]) => line.replace(/\S+$/, word)));
});

test('fish completes', () => {
  const script = 'pkiw completion fish | source; for line in $argv; complete -C $line; end';
  const { stdout } = folder.run('fish', ['--no-config', '-c', script, ...lines], { env });
  expect(stdout.match(/^\S+/gm)).toEqual(words);
});

test('PowerShell completes', () => {
  const script = `pkiw completion powershell | Out-String | Invoke-Expression
    foreach ($line in ${lines.map(line => `'${line}'`).join()}) { (TabExpansion2 $line $line.Length).CompletionMatches.CompletionText }`;
  const own = {
    DOTNET_ROOT: join(dirname(POWERSHELL), '../lib/dotnet'),
    DOTNET_SYSTEM_GLOBALIZATION_INVARIANT: '1',
    POWERSHELL_TELEMETRY_OPTOUT: '1',
    POWERSHELL_UPDATECHECK: 'Off',
  };
  const { stdout, stderr } = folder.run(POWERSHELL, ['-NoProfile', '-Command', script], {
    env: { ...env, ...own, TERM: 'dumb' },
  });
  expect(stdout.replace('./', '').trim().split('\n'), stderr).toEqual(words);
});
