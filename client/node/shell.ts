import { createHash, randomUUID } from 'node:crypto';
import { readFileSync, type Stats, unwatchFile, watchFile } from 'node:fs';
import { open } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { parentPort, Worker } from 'node:worker_threads';
import type { Shell } from '../shell';

export const shell: Shell = {
  startThread(bundle, failed) {
    const worker = new Worker(join(__dirname, `${bundle}.js`)).on('error', failed);
    return {
      post: (...message) => worker.postMessage(...message),
      // A listener makes the thread keep the process alive again.
      listen: receive => worker.on('message', receive).unref(),
      end: () => void worker.terminate(),
    };
  },
  parent: {
    post: (...message) => parentPort?.postMessage(...message),
    listen: receive => parentPort?.on('message', receive),
  },
  readPageFile: name => readFileSync(join(__dirname, 'webview', name), 'utf8'),
  async readHead(path, length) {
    const file = await open(path);
    try {
      return (await file.read(new Uint8Array(length), 0, length, 0)).buffer;
    } finally {
      await file.close();
    }
  },
  pollFile(path, changed, interval = 1000) {
    const listener = (now: Stats, before: Stats) => {
      // A file that is not there is reported once at the start.
      if (now.ctimeMs !== 0 || before.ctimeMs !== 0) changed();
    };
    watchFile(path, { interval, persistent: false }, listener);
    return { dispose: () => unwatchFile(path, listener) };
  },
  repeat: (step, milliseconds) => setInterval(step, milliseconds).unref(),
  sha256: bytes => createHash('sha256').update(bytes).digest('hex'),
  randomId: randomUUID,
  homeFolder: homedir,
  environment: process.env,
};
