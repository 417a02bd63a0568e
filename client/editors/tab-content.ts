import * as vscode from 'vscode';
import { coveredPath } from '../../core/inspect/covered-name';
import type { FoundCertificate } from '../../core/inspect/entry';
import { ownPathOf } from '../locations';
import { inert, showFailure } from '../notifications';
import type { Reading } from '../protocol';
import { lintSettings } from '../settings';
import { fileName } from '../workspace-files';
import { PkiDocument } from './document';
import { takeThread } from './spare-thread';

/** After this long, a tab that is shown again is read again, as its dates were judged at the time. */
const FRESH_MILLISECONDS = 600_000;

/** A file, or bytes that are in none. */
export type Subject =
  | PkiDocument
  | {
      readonly name: string;
      readonly bytes: Uint8Array;
      readonly sentFor?: string | undefined;
      readonly takenFrom?: string;
    };

/** What a viewer's tab shows, as its thread has read it. */
export class TabContent {
  readonly thread = takeThread();
  readonly document: PkiDocument | undefined;
  readonly name: string;
  /** The host that was asked for, if this is what a server sent. */
  readonly sentFor: string | undefined;
  /** The text that this was decoded from. */
  readonly takenFrom: string | undefined;
  /** Those that opened something. They are kept, in memory only, so that a changed file opens again. */
  readonly passphrases: string[] = [];
  /** The path of the file that a detached signature or a time stamp is checked against. */
  covered: string | undefined;
  opened: Promise<Reading>;
  /** From the workspace, for a message that does not carry them. */
  private signers: readonly FoundCertificate[] = [];
  private openedAt = 0;
  private isAsking = false;
  private readonly closing = new vscode.CancellationTokenSource();

  constructor(private readonly subject: Subject) {
    this.document = subject instanceof PkiDocument ? subject : undefined;
    this.name = subject instanceof PkiDocument ? fileName(subject.uri) : subject.name;
    this.sentFor = subject instanceof PkiDocument ? undefined : subject.sentFor;
    this.takenFrom = subject instanceof PkiDocument ? undefined : subject.takenFrom;
    const path = this.document && ownPathOf(this.document.uri);
    this.covered = path && coveredPath(path);
    this.opened = this.read();
    this.opened.catch(showFailure);
  }

  reload(): void {
    this.opened = this.read();
  }

  /** Looks for the certificates that a message lacks. True if that has changed what a reading would show. */
  async findSigners(): Promise<boolean> {
    const ids = await this.thread.run('signersToFind');
    if (ids.length === 0) return false;
    const found = (await (await import('../workspace-index')).findSigners(ids)).map(({ der, file }) => ({
      der,
      file: vscode.workspace.asRelativePath(vscode.Uri.parse(file)),
    }));
    const before = this.signers;
    this.signers = found;
    return JSON.stringify(found) !== JSON.stringify(before);
  }

  reloadIfOld(): void {
    if (Date.now() - this.openedAt > FRESH_MILLISECONDS) this.reload();
  }

  /** Asks until a passphrase opens something. False if the user gives up. */
  async unlock(): Promise<boolean> {
    if (this.isAsking) return false;
    this.isAsking = true;
    try {
      const before = await this.opened;
      for (
        let prompt = 'It is kept in memory until this tab closes.';
        ;
        prompt = 'That passphrase is wrong. Try again.'
      ) {
        const typed = await vscode.window.showInputBox(
          { title: `Passphrase for ${inert(this.name)}`, prompt, password: true, ignoreFocusOut: true },
          this.closing.token,
        );
        if (typed === undefined) return false;
        this.opened = this.read(typed);
        const after = await vscode.window.withProgress(
          { location: vscode.ProgressLocation.Window, title: 'Decrypting' },
          () => this.opened,
        );
        // A new problem tells of damage, for which the passphrase is not to blame.
        if (after.locked.length >= before.locked.length && after.problems.length <= before.problems.length)
          continue;
        this.passphrases.push(typed);
        return true;
      }
    } finally {
      this.isAsking = false;
    }
  }

  dispose(): void {
    this.closing.cancel();
    this.thread.dispose();
  }

  private async read(...candidates: string[]): Promise<Reading> {
    const { subject, thread, passphrases } = this;
    this.openedAt = Date.now();
    const input = subject instanceof PkiDocument ? await subject.input() : { bytes: subject.bytes };
    return thread.run(
      'open',
      input,
      [...passphrases, ...candidates],
      lintSettings(this.document?.uri),
      this.document && this.name,
      this.covered,
      this.signers,
    );
  }
}
