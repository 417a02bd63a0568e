import { setTimeout } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { disk } from '../../core/node/disk';
import { Folder } from '../support/folder';

// The holder is played by a lock that is always taken until it is freed, so that five minutes can pass at once.
const holder = vi.hoisted(() => ({ isDone: false, tries: 0 }));
vi.mock('proper-lockfile', () => ({
  async lock() {
    holder.tries++;
    if (holder.isDone) return async () => undefined;
    throw Object.assign(new Error(), { code: 'ELOCKED' });
  },
}));
afterEach(() => vi.useRealTimers());

async function lockFreedAfter(milliseconds) {
  Object.assign(holder, { isDone: false, tries: 0 });
  vi.setSystemTime(0);
  const outcome = disk.lock(new Folder().at('index.txt')).then(
    () => 'locked',
    ({ message }) => message,
  );
  while (holder.tries === 0) await setTimeout(1);
  vi.setSystemTime(milliseconds);
  for (const { tries } = holder; holder.tries === tries;) await setTimeout(1);
  holder.isDone = true;
  return outcome;
}

test("a CA's lock is waited for for five minutes, and no longer", async () => {
  expect(await lockFreedAfter(300_000)).toBe('locked');
  expect(await lockFreedAfter(300_001)).toMatch(/another PKI Workbench is using it/);
});
