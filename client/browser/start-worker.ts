import type { ChunkMap, FromWorker, HostLoader, ToWorker, WorkerStart } from './loader';

/** The build writes in `worker.ts`. */
declare const BUILT_WORKER: string;

let script: string | undefined;

/** A worker's script must have the page's origin, which the extension's files do not, so it starts from a blob. */
export function workerStarter(
  map: ChunkMap,
  read: (name: string) => Promise<string>,
): HostLoader['startWorker'] {
  return entry => {
    script ??= URL.createObjectURL(new Blob([BUILT_WORKER], { type: 'text/javascript' }));
    const worker = new Worker(script, { name: `PKI Workbench ${entry}` });
    const { port1: own, port2: port } = new MessageChannel();
    const answer = (message: ToWorker) => own.postMessage(message);
    const loaded = new Promise<void>((resolve, reject) => {
      worker.addEventListener('error', () => reject(new Error('The browser did not start a web worker')));
      own.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        if ('wanted' in data)
          read(data.wanted).then(
            text => answer({ name: data.wanted, text }),
            (error: unknown) => answer({ name: data.wanted, failure: (error as Error).message }),
          );
        else if (data.failure === undefined) resolve();
        else reject(new Error(data.failure));
      };
    });
    worker.postMessage({ entry: `${entry}.js`, map, port } satisfies WorkerStart, [port]);
    return { worker, loaded };
  };
}
