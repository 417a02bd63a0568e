import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { publicNames, RELEASED_NAMES } from '../../scripts/public-names';

test("the last release's commands, settings, codes, flags and JSON fields are all still there", () => {
  const released = readFileSync(RELEASED_NAMES, 'utf8').trim().split('\n');
  const commands = released.flatMap(name => /^pkiw (.*)/.exec(name)?.[1] ?? []);
  expect(commands).toContain('x509');
  const names = new Set(publicNames('.', commands));
  expect(released.filter(name => !names.has(name))).toEqual([]);
});
