import * as vscode from 'vscode';
import { sameBytes } from '../../core/base/bytes';
import { isCancelled, messageOf, Refusal } from '../../core/base/problem';
import { visible } from '../../core/base/wording';
import type { Answer, LookUp } from '../../core/workspace/look-ups';
import { inert } from '../notifications';
import type { LookUpRow, Surroundings } from '../protocol';
import { inBrowser } from '../reach';
import type { WorkerThread } from '../worker/thread';

const LIMITS = {
  issuer: { megabytes: 1, seconds: 15 },
  ocsp: { megabytes: 1, seconds: 15 },
  crl: { megabytes: 64, seconds: 60 },
};

interface Attempt {
  readonly id: number;
  lookUp: LookUp;
  running?: AbortController | undefined;
  answer?: Answer | undefined;
}

async function mayFollow(address: string): Promise<boolean> {
  const detail = `It leads to ${inert(address)}`;
  const question = 'Follow a redirect to another server?';
  return (await vscode.window.showWarningMessage(question, { modal: true, detail }, 'Follow')) !== undefined;
}

/** What one tab fetches when it is asked to. A page names a look-up by a number that never comes to mean another address. */
export class LookUps {
  private readonly attempts: Attempt[] = [];
  private offered: readonly Attempt[] = [];

  constructor(
    private readonly thread: WorkerThread,
    private readonly uri: vscode.Uri | undefined,
    private readonly onChange: () => Promise<void>,
  ) {}

  /** Adds the rows for `lookUps` to what the page is about to be shown. A verified revocation outweighs all else there. */
  addTo(shown: Surroundings, lookUps: readonly LookUp[]): Surroundings {
    this.offered = lookUps.map(lookUp => this.attemptAt(lookUp));
    const rows = this.offered.map(rowOf);
    const all = { ...shown, lookUps: { rows, isOff: inBrowser || !vscode.workspace.isTrusted } };
    const status = this.offered.find(({ answer }) => answer?.isRevoked)?.answer?.status;
    if (!status) return all;
    const chain = shown.chain.map((link, depth) => (depth === 0 ? { ...link, status } : link));
    return {
      ...all,
      chain,
      verdict: status,
      refinement: { ...shown.refinement, status },
      clients: undefined,
    };
  }

  async start(id: number): Promise<void> {
    const attempt = this.offered.find(one => one.id === id);
    if (!vscode.workspace.isTrusted) throw new Refusal('Nothing is fetched in Restricted Mode.');
    if (!attempt || attempt.running || obstacleTo(attempt.lookUp)) return;
    const before = attempt.answer;
    attempt.running = new AbortController();
    const work = this.fetch(attempt.lookUp, attempt.running.signal).catch(
      (error: unknown): Answer | undefined =>
        isCancelled(error)
          ? before
          : { status: { level: 'warning', label: 'No answer', detail: visible(messageOf(error)) } },
    );
    const shown = this.onChange().catch(() => undefined);
    const answer = await work;
    // A failure to ask again does not undo a revocation.
    attempt.answer = before?.isRevoked && !answer?.file ? before : answer;
    attempt.running = undefined;
    await shown;
    await this.onChange();
  }

  cancel(id: number): void {
    this.attempts[id]?.running?.abort();
  }

  fileOf(id: number): { name: string; bytes: Uint8Array } | undefined {
    const file = this.attempts[id]?.answer?.file;
    const stem = file?.stem.replace(/[^\p{L}\p{N}]+/gu, '-').slice(0, 60);
    return file && { name: `${stem ?? ''}.${file.suffix}`, bytes: file.bytes };
  }

  async save(id: number): Promise<void> {
    const file = this.fileOf(id);
    if (!file) return;
    const folder = this.uri
      ? vscode.Uri.joinPath(this.uri, '..')
      : vscode.workspace.workspaceFolders?.[0]?.uri;
    const chosen = await vscode.window.showSaveDialog({
      title: 'Save What Was Fetched',
      ...(folder && { defaultUri: vscode.Uri.joinPath(folder, file.name) }),
    });
    if (!chosen) return;
    await (await import('../engine')).writeAs(chosen, file.bytes, false);
    (await import('../workspace-index')).note(chosen);
    vscode.window.setStatusBarMessage(`Saved ${inert(vscode.workspace.asRelativePath(chosen))}`, 4000);
  }

  dispose(): void {
    for (const { running } of this.attempts) running?.abort();
  }

  private attemptAt(given: LookUp): Attempt {
    const own = this.attempts.filter(({ lookUp }) => sameBytes(lookUp.certificate, given.certificate));
    const lookUp = {
      ...given,
      issuer: given.issuer ?? own.find(({ answer }) => answer?.issuer)?.answer?.issuer,
    };
    const known = own.find(
      other => other.lookUp.kind === given.kind && other.lookUp.address === given.address,
    );
    if (known) return Object.assign(known, { lookUp });
    const attempt = { id: this.attempts.length, lookUp };
    this.attempts.push(attempt);
    return attempt;
  }

  /** Here and not in a thread, because only the extension host's own requests follow VS Code's proxy settings. */
  private async fetch(lookUp: LookUp, signal: AbortSignal): Promise<Answer> {
    const { kind, address, certificate, issuer } = lookUp;
    const body =
      kind === 'ocsp' && issuer
        ? {
            type: 'application/ocsp-request',
            bytes: await this.thread.run('ocspRequest', certificate, issuer),
          }
        : undefined;
    const { network } = await import('#local');
    const bytes = await network.fetch({ address, body, ...LIMITS[kind], signal, mayFollow });
    return this.thread.run('judgeAnswer', lookUp, bytes);
  }
}

function obstacleTo({ kind, isHttp, issuer }: LookUp): string | undefined {
  if (!isHttp) return 'Only plain http:// addresses are fetched.';
  return kind === 'issuer' || issuer ? undefined : 'Its issuer is needed first, to check the answer by.';
}

function rowOf({ id, lookUp, running, answer }: Attempt): LookUpRow {
  return {
    id,
    kind: lookUp.kind,
    address: lookUp.address,
    obstacle: obstacleTo(lookUp),
    isBusy: running !== undefined,
    status: running ? undefined : answer?.status,
    canSave: !running && answer?.file !== undefined,
  };
}
