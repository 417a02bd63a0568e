import * as vscode from 'vscode';
import { groupBy } from '../../core/base/group';
import { dirname, pathKey } from '../../core/base/paths';
import { isVirtual } from '../../core/base/virtual-paths';
import type { ServerFinding, Use } from '../../core/workspace/servers/model';
import { CONFIG_PATTERNS, mayBeServerConfig, readMappings } from '../../core/workspace/servers/names';
import { pathOf, uriOf } from '../locations';
import { showFailure } from '../notifications';
import { hasPath } from '../reach';
import { isServerConfig } from '../server-detection';
import { lintSettings, showsProblems, trustedRoots, waivedFor } from '../settings';
import type { WorkerThread } from '../worker/thread';
import { findFiles, namedInputs } from '../workspace-files';

const PAUSE = 400;

/** Each map is by the `pathKey` of a config. */
export interface Checked {
  readonly findings: ReadonlyMap<string, readonly ServerFinding[]>;
  readonly uses: ReadonlyMap<string, readonly Use[]>;
}

/** Keeps what the workspace's server configs use, and what is wrong with that, up to date with their files. */
export class ServerChecks {
  private readonly changes = new vscode.EventEmitter<Checked>();
  readonly onDidChange = this.changes.event;
  last: Checked = { findings: new Map(), uses: new Map() };
  private read = new Set<string>();
  private configs: Promise<vscode.Uri[]> | undefined;
  private changed: string[] | undefined = [];
  private isStale = true;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private work = Promise.resolve();

  /** `indexed` gives the index's files, once that has taken in every change. */
  constructor(
    private readonly thread: WorkerThread,
    private readonly indexed: () => Promise<Iterable<vscode.Uri>>,
    watcher: vscode.FileSystemWatcher,
  ) {
    const { workspace } = vscode;
    for (const event of [watcher.onDidCreate, watcher.onDidDelete])
      event(uri => {
        // A name with no suffix may be a folder's.
        const mayHoldConfigs = mayBeServerConfig(uri.path) || /\/[^./]+$|\.d$/.test(uri.path);
        if (uri.path.includes('/.git/')) return;
        if (mayHoldConfigs) this.configs = undefined;
        if (mayHoldConfigs || this.dependsOn(uri)) this.renew(uri);
      });
    watcher.onDidChange(uri => {
      if (mayBeServerConfig(uri.path) || this.dependsOn(uri)) this.renew(uri);
    });
    const follow = (document: vscode.TextDocument) => {
      if (this.dependsOn(document.uri) || isServerConfig(document)) this.renew(document.uri);
    };
    workspace.onDidChangeTextDocument(({ document }) => follow(document));
    workspace.onDidCloseTextDocument(follow);
    workspace.onDidOpenTextDocument(document => {
      if (!this.dependsOn(document.uri)) follow(document);
    });
    this.renew();
  }

  dependsOn(uri: vscode.Uri): boolean {
    return hasPath(uri) && this.read.has(pathKey(pathOf(uri)));
  }

  /** Checks again soon. `changed` is a file that has changed. */
  renew(changed?: vscode.Uri): void {
    if (changed) this.changed?.push(pathOf(changed));
    this.isStale = true;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.current(), PAUSE);
  }

  /** For when the settings, the folders or the trust have changed. */
  startOver(): void {
    [this.configs, this.changed] = [undefined, undefined];
    this.renew();
  }

  /** With every change that is known of. */
  async current(): Promise<Checked> {
    await (this.work = this.work.then(() => this.check()).catch(showFailure));
    return this.last;
  }

  private async check(): Promise<void> {
    if (!this.isStale) return;
    const indexed = await this.indexed();
    const { changed } = this;
    [this.isStale, this.changed] = [false, []];
    await this.thread.run('forgetConfigs', changed);
    const { textDocuments, isTrusted } = vscode.workspace;
    const configs = await (this.configs ??= Promise.all(CONFIG_PATTERNS.map(findFiles)).then(all =>
      all.flat(),
    ));
    const open = textDocuments.filter(isServerConfig).map(({ uri }) => uri);
    const dirty = textDocuments.filter(({ isDirty, uri }) => isDirty && hasPath(uri));
    const unsaved = new Map(dirty.map(document => [pathKey(pathOf(document.uri)), document.getText()]));
    // A config outside the workspace is checked within its own folder.
    const rootOf = (uri: vscode.Uri) => {
      const folder = vscode.workspace.getWorkspaceFolder(uri);
      return folder ? pathOf(folder.uri) : isTrusted ? dirname(pathOf(uri)) : undefined;
    };
    const answers = [];
    for (const [root, uris] of groupBy([...indexed, ...configs, ...open].filter(hasPath), rootOf)) {
      if (root === undefined || !uris.some(({ path }) => mayBeServerConfig(path))) continue;
      const scope = uriOf(root);
      answers.push(
        await this.thread.run('servers', {
          root,
          paths: uris.map(pathOf),
          mappings: readMappings(vscode.workspace.getConfiguration('pki', scope).get('serverPaths')),
          isConfined: !isTrusted || isVirtual(root),
          unsaved,
          settings: lintSettings(scope),
          roots: await namedInputs(trustedRoots(scope)),
        }),
      );
    }
    const findings = groupBy(
      answers.flatMap(answer => answer.findings),
      ({ file }) => pathKey(file),
    );
    for (const [key, all] of findings) {
      const uri = uriOf(all[0]?.file ?? key);
      const isWaived = await waivedFor(uri);
      findings.set(
        key,
        all.filter(({ code }) => showsProblems(uri) && !isWaived(code)),
      );
    }
    this.read = new Set(answers.flatMap(answer => answer.read));
    this.last = {
      findings,
      uses: groupBy(
        answers.flatMap(answer => answer.uses),
        ({ config }) => pathKey(config),
      ),
    };
    this.changes.fire(this.last);
  }
}
