// The lock on a file is the folder `FILE.lock`. Its holder puts a marker with a name of its own inside, and renews the
// folder's time each second. It holds the lock for as long as that marker is there, so no file time and no other
// machine's clock has to be exact.
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import type { Lock, Person } from '../base/host';
import { isWindows } from '../base/paths';
import { Refusal } from '../base/problem';
import { quote, visible } from '../base/wording';
import { cannot, codeOf, sleep, succeeds } from './file-errors';
import { statOf } from './file-names';

const RENEWAL_MILLISECONDS = 1000;
/** Longer than a renewal and FAT's two seconds together. */
const STALE_MILLISECONDS = 5000;
const PATIENCE_MILLISECONDS = 300_000;

const thisHost = () => hostname().replace(/[^\w.-]/g, '_');

interface Holder {
  readonly markers: readonly string[];
  readonly time: number;
}

/** Undefined when the lock is free. */
function holderOf(folder: string): Holder | undefined {
  const stats = statOf(folder);
  if (stats && !stats.isDirectory())
    throw cannot(
      'take the lock',
      folder,
      'it is a file, such as flock leaves, and this lock is a folder of that name. Remove the file, and have the program that made it lock another',
    );
  try {
    return stats && { markers: fs.readdirSync(folder), time: stats.mtimeMs };
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || isWindows) return undefined;
    throw error;
  }
}

const MARKER = /^(\d+)@(.*)@/;

function describe({ markers }: Holder): string {
  const [, pid, host = ''] = markers.map(marker => MARKER.exec(marker)).find(Boolean) ?? [];
  return pid ? `another PKI Workbench (process ${pid} on ${visible(host)})` : 'another PKI Workbench';
}

/** Whether it is known to be dead without watching it. */
function isAbandoned({ markers, time }: Holder): boolean {
  const hasEnded = (marker: string) => {
    const [, pid, host] = MARKER.exec(marker) ?? [];
    try {
      return host === thisHost() && !process.kill(Number(pid), 0);
    } catch (error) {
      return codeOf(error) === 'ESRCH';
    }
  };
  return Date.now() - time > STALE_MILLISECONDS && markers.every(hasEnded);
}

/** Only the markers that were seen are removed, and a folder with another's in it stays. So no new holder is harmed. */
function clear(folder: string, markers: readonly string[]): void {
  for (const marker of markers) succeeds(() => fs.rmSync(join(folder, marker), { recursive: true }));
  succeeds(() => fs.rmdirSync(folder));
}

/** Whoever may write to the CA's folder must be able to clear a dead holder's marker. */
function shareLike(folder: string, parent: fs.Stats | undefined): void {
  if (!parent || isWindows) return;
  if (!succeeds(() => fs.chownSync(folder, parent.uid, parent.gid)))
    succeeds(() => fs.chownSync(folder, -1, parent.gid));
  succeeds(() => fs.chmodSync(folder, (parent.mode & 0o777) | 0o700));
}

/** Gives what the system said, if the lock was not had. */
function take(folder: string, marker: string): Error | undefined {
  try {
    fs.mkdirSync(folder);
    shareLike(folder, statOf(dirname(folder)));
    fs.closeSync(fs.openSync(join(folder, marker), 'wx'));
    // Another may have cleared the folder while it was empty, and made its own.
    if (fs.readdirSync(folder).filter(name => MARKER.test(name)).length === 1) return undefined;
    clear(folder, [marker]);
    return new Error('taken');
  } catch (error) {
    // On Windows a folder that is being removed can be neither seen nor made.
    if (['EEXIST', 'ENOENT', ...(isWindows ? ['EPERM'] : [])].includes(codeOf(error))) return error as Error;
    throw error;
  }
}

function held(path: string, folder: string, marker: string): Lock {
  const markerPath = join(folder, marker);
  const isHeld = () => fs.existsSync(markerPath);
  const renew = () => isHeld() && succeeds(() => fs.utimesSync(folder, new Date(), new Date()));
  const timer = setInterval(renew, RENEWAL_MILLISECONDS).unref();
  return {
    isHeld,
    path,
    release() {
      clearInterval(timer);
      // One that cannot be removed goes stale.
      if (isHeld()) clear(folder, [marker]);
      return Promise.resolve();
    },
  };
}

export async function acquire(path: string, waiting: Person['waiting']): Promise<Lock> {
  const folder = `${path}.lock`;
  const marker = `${String(process.pid)}@${thisHost()}@${randomUUID().slice(0, 8)}`;
  const start = performance.now();
  let seen = { state: '', since: start };
  for (;;) {
    const failure = take(folder, marker);
    if (!failure) return held(path, folder, marker);
    const holder = holderOf(folder);
    const now = performance.now();
    const state = JSON.stringify(holder ?? {});
    if (state !== seen.state) seen = { state, since: now };
    const isStill = now - seen.since > STALE_MILLISECONDS;
    if (!holder && isStill) throw failure;
    if (holder && (isStill || isAbandoned(holder))) clear(folder, holder.markers);
    if (holder && now - start > PATIENCE_MILLISECONDS)
      throw new Refusal(
        `Cannot write ${quote(path)}: ${describe(holder)} is using it. Try again when that is done, or remove ${quote(folder)} if it has ended.`,
        undefined,
        'unreadable-file',
      );
    if (holder && now - start > RENEWAL_MILLISECONDS)
      waiting(`Waiting for ${describe(holder)}, which holds the lock ${quote(folder)}`);
    await sleep(20 + Math.random() * 80);
  }
}
