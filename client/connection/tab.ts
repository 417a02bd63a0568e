import * as vscode from 'vscode';
import type { PassphraseQuestion } from '../../core/base/host';
import { safeFileName } from '../../core/base/paths';
import { Cancelled, isCancelled, messageOf } from '../../core/base/problem';
import { visible } from '../../core/base/wording';
import { expectedName, hostAndPort } from '../../core/tls/address';
import type { Attempt, Server } from '../../core/tls/model';
import { STARTTLS_CHOICES } from '../../core/tls/names';
import type { Place } from '../../core/workspace/catalog';
import { connectionFields, type ConnectionReport } from '../../core/workspace/connection/report';
import { showBytes } from '../commands/decode';
import { mountPage } from '../editors/page';
import { showObject } from '../editors/viewer';
import { inert, showFailure } from '../notifications';
import type { Link, Page } from '../protocol';
import { performerOf } from '../worker/channel';
import type { ClientFiles, ConnectionJobs, ConnectionServices } from '../worker/connection-main';
import { WorkerThread } from '../worker/thread';
import { pickClient } from './client-picker';

const index = () => import('../workspace-index');

/** The tab of one server. Each connection has a thread of its own, and ending that cancels it. */
class ConnectionTab {
  private readonly title: string;
  private readonly show: (page: Page) => void;
  private readonly closing = new vscode.CancellationTokenSource();
  /** They are kept in memory until the tab closes, for Connect Again. */
  private readonly passphrases = new Map<string, string>();
  private thread: WorkerThread<ConnectionJobs> | undefined;
  private client: ClientFiles | undefined;
  private last: { readonly attempt: Attempt; readonly time: Date } | undefined;
  private report: ConnectionReport | undefined;
  private notice: string | undefined;
  /** The files that the page's links lead to. */
  private places: Place[] = [];

  constructor(private server: Server) {
    this.title = visible(hostAndPort(server));
    const panel = vscode.window.createWebviewPanel('pki.connection', this.title, vscode.ViewColumn.Active, {
      enableFindWidget: true,
    });
    this.show = mountPage(panel, {
      ready: () => this.render(),
      retry: () => this.connect(),
      cancel: () => this.thread?.dispose(),
      chooseClient: () => this.chooseClient(),
      chooseStarttls: () => this.chooseStarttls(),
      saveChain: () => this.save(),
      viewChain: () =>
        showBytes(`${this.title} chain`, this.pem(), vscode.ViewColumn.Active, {
          sentFor: expectedName(server),
        }),
      goToPlace: number => this.places[number] && showObject(this.places[number]),
    });
    const watcher = index().then(({ onDidChange }) =>
      onDidChange(() => void this.judge().then(() => this.render(), showFailure)),
    );
    panel.onDidDispose(() => {
      this.closing.cancel();
      this.thread?.dispose();
      void watcher.then(listener => void listener.dispose());
    });
    void this.connect();
  }

  private async connect(): Promise<void> {
    if (this.thread || this.closing.token.isCancellationRequested) return;
    const services = performerOf<ConnectionServices>({ passphrase: question => this.passphrase(question) });
    const thread = (this.thread = new WorkerThread<ConnectionJobs>('connection-worker', services));
    this.last = this.report = this.notice = undefined;
    this.render();
    try {
      this.last = { attempt: await thread.run('connect', this.server, this.client), time: new Date() };
      await this.judge();
    } catch (error) {
      this.notice = isCancelled(error) ? undefined : visible(messageOf(error));
    } finally {
      thread.dispose();
      this.thread = undefined;
      this.render();
    }
  }

  /** It is judged anew when the workspace's files or the trusted roots change, with nothing sent. */
  private async judge(): Promise<void> {
    const { last } = this;
    const report = last && (await (await index()).connectionReport(last.attempt));
    if (last === this.last) this.report = report;
  }

  private async passphrase({ path, failures }: PassphraseQuestion): Promise<string> {
    const typed =
      (failures === 0 ? this.passphrases.get(path) : undefined) ??
      (await vscode.window.showInputBox(
        {
          title: `Passphrase for ${inert(vscode.workspace.asRelativePath(path))}`,
          prompt:
            failures > 0
              ? 'That passphrase is wrong. Try again.'
              : 'It is kept in memory until this tab closes.',
          password: true,
          ignoreFocusOut: true,
        },
        this.closing.token,
      ));
    if (typed === undefined) throw new Cancelled();
    this.passphrases.set(path, typed);
    return typed;
  }

  private async chooseClient(): Promise<void> {
    const chosen = await pickClient(
      this.last?.attempt.handshake.authorities ?? [],
      this.client !== undefined,
    );
    if (!chosen) return;
    this.client = chosen === 'none' ? undefined : chosen;
    await this.connect();
  }

  private async chooseStarttls(): Promise<void> {
    const items = STARTTLS_CHOICES.map(({ label, starttls }) => ({
      label,
      starttls,
      ...(starttls === this.server.starttls && { description: 'Just tried' }),
    }));
    const chosen = await vscode.window.showQuickPick(items, {
      placeHolder: 'Which protocol does the server speak before TLS?',
      ignoreFocusOut: true,
    });
    if (!chosen) return;
    this.server = { ...this.server, starttls: chosen.starttls };
    await this.connect();
  }

  private pem(): Uint8Array {
    return new TextEncoder().encode(this.report?.chain.map(({ pem }) => pem).join(''));
  }

  private async save(): Promise<void> {
    const bytes = this.pem();
    const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
    const name = `${safeFileName(expectedName(this.server), 'server')}-sent.pem`;
    const chosen = await vscode.window.showSaveDialog({
      title: 'Save Chain',
      ...(folder && { defaultUri: vscode.Uri.joinPath(folder, name) }),
    });
    if (!chosen) return;
    await (await import('../engine')).writeAs(chosen, bytes);
    vscode.window.setStatusBarMessage(`Saved to ${inert(vscode.workspace.asRelativePath(chosen))}`, 4000);
  }

  private render(): void {
    const { report, last, title, notice } = this;
    const places: Place[] = (this.places = []);
    const linkTo = ({ file, index: at = 0 }: Partial<Place> = {}): Link | undefined =>
      file === undefined
        ? undefined
        : {
            text: visible(vscode.workspace.asRelativePath(vscode.Uri.parse(file))),
            place: places.push({ file, index: at }) - 1,
          };
    this.show({
      page: 'connection',
      title,
      isBusy: this.thread !== undefined,
      hasClient: this.client !== undefined,
      notice,
      result: report &&
        last && {
          time: last.time.toLocaleTimeString(),
          report,
          fields: connectionFields(report),
          links: {
            workspace: linkTo(report.workspace),
            root: linkTo(report.root),
            missing: report.missing.map(one => linkTo(one)),
          },
        },
    });
  }
}

/** Connects at once, and shows what came of it. */
export function showConnection(server: Server): void {
  new ConnectionTab(server);
}
