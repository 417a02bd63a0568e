import type { Lock } from '../base/host';
import { Refusal } from '../base/problem';
import { quote } from '../base/wording';

/** A holder renews its lock every second, so one that is this old belongs to a dead process. */
const STALE_MILLISECONDS = 5000;
const PATIENCE_MILLISECONDS = 300_000;

const isTaken = (error: unknown) => error instanceof Error && 'code' in error && error.code === 'ELOCKED';

/** Waits for `path.lock`, a folder. */
export async function acquire(path: string): Promise<Lock> {
  const { lock } = await import('proper-lockfile');
  let lost = false;
  const options = { realpath: false, stale: STALE_MILLISECONDS, update: 1000 };

  // Two that find a stale lock at once would each remove it, the second taking the first one's new lock. So only one at a time may try.
  async function tryOnce(): Promise<() => Promise<void>> {
    const leave = await lock(`${path}.door`, { ...options, onCompromised: () => undefined });
    try {
      return await lock(path, { ...options, onCompromised: () => void (lost = true) });
    } finally {
      await leave().catch(() => undefined);
    }
  }

  for (const start = Date.now(); ;) {
    try {
      const release = await tryOnce();
      return {
        // One that cannot be removed goes stale.
        release: () => release().catch(() => undefined),
        confirm() {
          if (lost)
            throw new Refusal(
              `This run was held up for so long that it lost its lock on ${quote(path)}. Run "pkiw ca -check".`,
            );
        },
      };
    } catch (error) {
      if (!isTaken(error) || Date.now() - start > PATIENCE_MILLISECONDS) throw error;
      await new Promise(resolve => setTimeout(resolve, 20 + Math.random() * 80));
    }
  }
}
