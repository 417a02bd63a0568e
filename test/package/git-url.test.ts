import { cpSync, statSync } from 'node:fs';
import { test } from 'vitest';
import { Folder } from '../support/folder';
import { followTutorial, install, run } from '../support/tutorial';

test('the tutorial works with a pkiw from a git URL', () => {
  const { path } = new Folder();
  const names = run('.', 'git', 'ls-files', '--cached', '--others', '--exclude-standard').trim().split('\n');
  for (const name of names) if (statSync(name, { throwIfNoEntry: false })) cpSync(name, `${path}/${name}`);
  for (const line of ['init', 'add .', '-c user.name=test -c user.email=test@example.com commit -m all'])
    run(path, 'git', ...line.split(' '));
  followTutorial(install(`git+file://${path}`));
});
