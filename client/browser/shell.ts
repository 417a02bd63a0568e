import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { Shell } from '../shell';
import type { Message } from '../worker/channel';
import type { HostLoader } from './loader';

declare const loader: HostLoader;

export const shell: Shell = {
  startThread(bundle, failed) {
    const { worker, loaded } = loader.startWorker(bundle);
    const ready = loaded.catch(failed);
    worker.onerror = ({ message }) => failed(new Error(message));
    return {
      // A worker drops what comes before it listens.
      post: (message, transferred) =>
        void ready.then(() => worker.postMessage(message, transferred)).catch(failed),
      listen: receive => (worker.onmessage = ({ data }) => receive(data as Message)),
      end: () => worker.terminate(),
    };
  },
  parent: {
    post: (message, transfer) => postMessage(message, { transfer }),
    listen: receive => addEventListener('message', ({ data }) => receive(data as Message)),
  },
  readPageFile: name => loader.textOf(`webview/${name}`),
  // No file is on a disk here.
  readHead: () => Promise.resolve(new Uint8Array()),
  pollFile: () => ({ dispose: () => undefined }),
  repeat: (step, milliseconds) => setInterval(step, milliseconds),
  sha256: bytes => bytesToHex(sha256(bytes)),
  randomId: () => bytesToHex(crypto.getRandomValues(new Uint8Array(16))),
  homeFolder: () => '/',
  environment: {},
};
