// A thread takes longer to start than a certificate takes to read, and whoever opens one file often opens another.
import { WorkerThread } from '../worker/thread';

const IDLE_MILLISECONDS = 300_000;

let spare: { readonly thread: WorkerThread; readonly timer: ReturnType<typeof setTimeout> } | undefined;

/** One that has never held a file. It is the caller's to dispose of. */
export function takeThread(): WorkerThread {
  const taken = spare;
  spare = undefined;
  clearTimeout(taken?.timer);
  return taken?.thread ?? new WorkerThread();
}

/** Starts the next tab's thread, and ends it if no tab comes for it. */
export function keepSpareThread(): void {
  if (spare) return;
  const thread = new WorkerThread();
  // One that fails to start is started anew by its first job.
  thread.run('start').catch(() => undefined);
  spare = { thread, timer: setTimeout(() => takeThread().dispose(), IDLE_MILLISECONDS) };
}
