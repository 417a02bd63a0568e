import { shell } from '#shell';
import { Cancelled } from '../../core/base/problem';
import { EDITOR_FILES } from '../editor-files';
import { Channel, type Jobs, type Performer, performerOf, type Runner } from './channel';
import type { FileJobs } from './main';

/** A worker thread, started by the first job. Disposing of it ends its work, and with it all that it decrypted. */
export class WorkerThread<Table extends Jobs<Table> = FileJobs> {
  private running: { readonly worker: { end(): void }; readonly channel: Channel<Table> } | undefined;
  private disposed = false;

  /** `perform` does what the thread asks of the extension host. */
  constructor(
    private readonly bundle = 'worker',
    private readonly perform: Performer = () => undefined,
  ) {}

  readonly run: Runner<Table> = (job, ...values) =>
    this.disposed
      ? Promise.reject(new Cancelled())
      : (this.running ??= this.start()).channel.run(job, ...values);

  dispose(): void {
    this.disposed = true;
    this.stop(new Cancelled());
  }

  private start() {
    const worker = shell.startThread(this.bundle, error => this.stop(error));
    const channel = new Channel<Table>(
      (...message) => worker.post(...message),
      (job, values) => (job in EDITOR_FILES ? performerOf(EDITOR_FILES) : this.perform)(job, values),
    );
    worker.listen(message => channel.receive(message));
    return { worker, channel };
  }

  private stop(reason: Error): void {
    this.running?.worker.end();
    this.running?.channel.fail(reason);
    this.running = undefined;
  }
}

/** For the short jobs that belong to no tab. */
export const sharedThread = new WorkerThread();
