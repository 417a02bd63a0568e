import { letTimersRun } from '#timers';
import type { Person } from './host';

export { letTimersRun };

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

/** As `Promise.all`, but after a failure none is still running. */
export async function allEnded<Result>(steps: readonly Promise<Result>[]): Promise<Result[]> {
  return (await Promise.allSettled(steps)).map(outcome => {
    if (outcome.status === 'rejected') throw outcome.reason;
    return outcome.value;
  });
}

/** Several at a time, and in order. After a failure none is still running. */
export async function inBatches<Item, Result>(
  items: readonly Item[],
  step: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += AT_ONCE) {
    results.push(...(await allEnded(items.slice(start, start + AT_ONCE).map(step))));
    if (items.length > AT_ONCE) await letTimersRun();
  }
  return results;
}
