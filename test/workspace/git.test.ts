import fc from 'fast-check';
import { expect, test } from 'vitest';
import { walkFolder } from '../../core/node/folder-walk';
import { trackedPaths } from '../../core/workspace/git-index';
import { Folder } from '../support/folder';

const FILES = {
  'a.key': 'a',
  'dir/é.pem': 'b',
  [`dir/${'long'.repeat(50)}/c`]: 'c',
  'later.pem': 'd',
  z: 'e',
};

test.each([
  [2, 'sha1', 20],
  [4, 'sha1', 20],
  [4, 'sha256', 32],
])(
  'an index of version %i with %s has the paths that git lists, and damage ends the list',
  (version, hash, size) => {
    const folder = new Folder(FILES);
    for (const line of [
      `init --object-format=${hash}`,
      'add a.key dir z',
      `update-index --index-version ${version}`,
      // This entry has extended flags, which make version 2 into 3.
      'add --intent-to-add later.pem',
    ])
      folder.run('git', line);
    const index = folder.bytes('.git/index');
    expect(trackedPaths(index, size)).toEqual(
      folder.run('git', 'ls-files -z').stdout.split('\0').slice(0, -1),
    );
    expect(trackedPaths(index, size)).toHaveLength(5);
    fc.assert(
      fc.property(fc.nat(index.length - 1), fc.nat(255), fc.nat(index.length), (place, byte, length) => {
        const damaged = Uint8Array.from(index).fill(byte, place, place + 1);
        expect(trackedPaths(damaged.subarray(0, length), size).length).toBeLessThan(10);
      }),
      { seed: 1, numRuns: 300 },
    );
  },
);

test('a walk stops at its limit of files and folders, and says so', async () => {
  const { path } = new Folder(FILES);
  const walk = most => walkFolder(path, { isWanted: () => true, isExcluded: () => false, most });
  expect(await walk(7)).toMatchObject({ isCutShort: false, wanted: { length: 5 } });
  expect(await walk(6)).toMatchObject({ isCutShort: true, wanted: { length: 4 } });
});
