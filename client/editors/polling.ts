import { type Stats, unwatchFile, watchFile } from 'node:fs';

/** For a file on which a verdict rests. VS Code's watcher starts late, and skips what its settings exclude. */
export function pollFile(path: string, changed: () => void, interval = 1000): { dispose: () => void } {
  const listener = (now: Stats, before: Stats) => {
    // A file that is not there is reported once at the start.
    if (now.ctimeMs !== 0 || before.ctimeMs !== 0) changed();
  };
  watchFile(path, { interval, persistent: false }, listener);
  return { dispose: () => unwatchFile(path, listener) };
}
