// What every web worker starts as. It gets the chunks of its entry from the extension host, and so fetches nothing itself.
import { createLoader, type FromWorker, type ToWorker, type WorkerStart } from './loader';

async function start({ entry, map, port }: WorkerStart): Promise<void> {
  const tell = (message: FromWorker) => port.postMessage(message);
  const waiting = new Map<string, ((answer: ToWorker) => void)[]>();
  port.onmessage = ({ data }: MessageEvent<ToWorker>) => waiting.get(data.name)?.shift()?.(data);
  const loader = createLoader({ ...map, texts: {} }, async wanted => {
    const answer = await new Promise<ToWorker>(resolve => {
      waiting.set(wanted, [...(waiting.get(wanted) ?? []), resolve]);
      tell({ wanted });
    });
    if ('failure' in answer) throw new Error(answer.failure);
    return answer.text;
  });
  try {
    await loader.fetch(entry);
    loader.require(entry);
    tell({ failure: undefined });
  } catch (error) {
    tell({ failure: error instanceof Error ? error.message : String(error) });
  }
}

addEventListener('message', ({ data }) => void start(data as WorkerStart), { once: true });
