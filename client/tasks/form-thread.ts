import type * as vscode from 'vscode';
import { Cancelled } from '../../core/base/problem';
import { isVirtual } from '../../core/base/virtual-paths';
import { performerOf } from '../worker/channel';
import type { FormServices } from '../worker/form-context';
import type { FormJobs } from '../worker/form-jobs';
import { WorkerThread } from '../worker/thread';
import { findFiles } from '../workspace-files';
import { authorityCandidates, CONFIGS, deployments, listingsOf, onDisk, trustReportOf } from './workspace';

/** The thread of one form, with what it asks of VS Code. */
export class FormThread {
  /** Those from outside the workspace. */
  readonly configs: vscode.Uri[] = [];
  onProgress: FormServices['progress'] = () => undefined;
  private holds = 0;
  private isClosed = false;

  private readonly thread = new WorkerThread<FormJobs>(
    'form-worker',
    performerOf<FormServices>({
      candidates: async () =>
        (await authorityCandidates(this.configs)).filter(({ path }) => this.mayUse(path)),
      configPaths: async () => onDisk(await findFiles(CONFIGS)).map(({ fsPath }) => fsPath),
      listings: async kinds => (await listingsOf(kinds)).filter(({ file }) => this.mayUse(file)),
      deployments,
      trustReport: trustReportOf,
      progress: (draft, text) => this.onProgress(draft, text),
      hold: () => this.hold(),
      release: () => this.release(),
    }),
  );

  readonly run = this.thread.run;

  /** One that `onlyReads` also knows the files that are on no disk. */
  constructor(private readonly onlyReads = false) {}

  /** The thread is not ended until `work` is done, even if the form is closed. */
  async uninterrupted<T>(work: () => Promise<T>): Promise<T> {
    this.hold();
    try {
      return await work();
    } finally {
      this.release();
    }
  }

  /** Ends whatever it is planning or waiting for. What it is writing is finished first. */
  close(): void {
    this.isClosed = true;
    if (this.holds === 0) this.thread.dispose();
    else this.run('close').catch(() => undefined);
  }

  private mayUse(path: string): boolean {
    return this.onlyReads || !isVirtual(path);
  }

  private hold(): void {
    if (this.isClosed && this.holds === 0) throw new Cancelled();
    this.holds++;
  }

  private release(): void {
    if (--this.holds === 0 && this.isClosed) this.thread.dispose();
  }
}
