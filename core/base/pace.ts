import { letTimersRun } from '#timers';
import type { Person } from './host';

export { letTimersRun };

export const pause = (milliseconds: number) =>
  new Promise<undefined>(resolve => setTimeout(() => resolve(undefined), milliseconds));

const MILLISECONDS_AT_A_STRETCH = 50;
const AT_ONCE = 32;

/** For long work. Awaiting it reports progress now and then, and lets timers run. */
export function pacer(
  { progress }: Pick<Person, 'progress'>,
  what: string,
): (done: number, total: number) => Promise<void> {
  let last = performance.now();
  return async (done, total) => {
    if (performance.now() - last < MILLISECONDS_AT_A_STRETCH) return;
    progress(`${what}: ${String(Math.floor((100 * done) / total))}%`);
    await letTimersRun();
    last = performance.now();
  };
}

function valueOf<Result>(outcome: PromiseSettledResult<Result>): Result {
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}

/** As `Promise.all`, but after a failure none is still running. */
export async function allEnded<Result>(steps: readonly Promise<Result>[]): Promise<Result[]> {
  return (await Promise.allSettled(steps)).map(valueOf);
}

/** Several at a time, and in order. After a failure none is still running. */
export async function inBatches<Item, Result>(
  items: readonly Item[],
  step: (item: Item) => Promise<Result>,
  atOnce = AT_ONCE,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += atOnce) {
    results.push(...(await allEnded(items.slice(start, start + atOnce).map(step))));
    if (items.length > atOnce) await letTimersRun();
  }
  return results;
}

/** As `inBatches`, for work on other threads: the next batch is under way while the caller uses the results of this one. */
export async function* batchesAhead<Item, Result>(
  items: readonly Item[],
  step: (item: Item) => Promise<Result>,
): AsyncGenerator<Result[]> {
  const begin = (start: number) => Promise.allSettled(items.slice(start, start + AT_ONCE).map(step));
  let coming = begin(0);
  try {
    for (let start = 0; start < items.length; start += AT_ONCE) {
      const results = (await coming).map(valueOf);
      coming = begin(start + AT_ONCE);
      yield results;
    }
  } finally {
    await coming;
  }
}
