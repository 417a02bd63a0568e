import * as vscode from 'vscode';
import { pause } from '../../core/base/pace';
import { pathKey } from '../../core/base/paths';
import { asRefusal, Refusal } from '../../core/base/problem';
import { encodingOf } from '../../core/der/cursor';
import type { Digest, DigestQuery } from '../../core/inspect/database-digest';
import { OVERVIEW_KINDS, overviewOf, type OverviewSources } from '../../core/tasks/overview';
import type { Place } from '../../core/workspace/catalog';
import { pathOf, uriOf } from '../locations';
import { machine } from '../machine';
import { lintSettings } from '../settings';
import { workspaceAuthorities } from '../tasks/authorities';
import { CONFIGS, DATABASES, listingsOf } from '../tasks/workspace';
import { WorkerThread } from '../worker/thread';
import { type Node, nodesOf } from './nodes';
import { onDidChangeResponders } from './responders';

const MOST_WAIT = 5000;

/** The tree of the workspace's CAs and certificates. It starts to watch them when it is made. */
export class SideBar {
  private readonly thread = new WorkerThread();
  private readonly digests = new Map<string, { readonly stamp: string; readonly digest: Digest | string }>();

  private shown = this.build();
  private picture = this.shown.then(JSON.stringify, String);
  /** The open rows whose children VS Code has yet to ask for, each with the time after which it is taken to be closed. */
  private readonly awaited = new Map<string | undefined, number>();

  constructor(private readonly changed: () => void) {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const soon = () => {
      clearTimeout(timer);
      timer = setTimeout(() => void this.refresh(), 300);
    };
    const watcher = vscode.workspace.createFileSystemWatcher('**/*');
    const index = import('../workspace-index');
    const ifOwn = (uri: vscode.Uri) => {
      const isKnownDatabase = this.digests.has(pathKey(pathOf(uri)));
      if (isKnownDatabase) void index.then(({ searchAgain }) => searchAgain());
      if (
        isKnownDatabase ||
        [CONFIGS, DATABASES].some(
          pattern => vscode.languages.match({ pattern }, { uri, languageId: '' } as vscode.TextDocument) > 0,
        )
      )
        soon();
    };
    for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) event(ifOwn);
    onDidChangeResponders(soon);
    vscode.workspace.onDidGrantWorkspaceTrust(soon);
    void index.then(({ onDidChange }) => onDidChange(soon));
  }

  async childrenOf(node: Node | undefined): Promise<Node[]> {
    this.awaited.delete(node?.id);
    const children = node?.children.slice() ?? (await this.shown);
    for (const { id, collapsibleState } of children)
      if (collapsibleState === vscode.TreeItemCollapsibleState.Expanded)
        this.awaited.set(id, Date.now() + MOST_WAIT);
    return children;
  }

  /** From when VS Code hears of a change until it has the new rows, a click on an old one is lost. So they are made first. */
  private async refresh(): Promise<void> {
    const before = this.picture;
    this.shown = this.build();
    this.picture = this.shown.then(JSON.stringify, String);
    if ((await this.picture) === (await before)) return;
    // A change that comes while VS Code is still fetching the tree leaves its open rows empty.
    while ([...this.awaited.values()].some(until => until > Date.now())) await pause(50);
    this.changed();
  }

  private async build(): Promise<Node[]> {
    const { expiryDays } = lintSettings(undefined);
    const overview = await overviewOf({
      // A config can name any file to read.
      authorities: vscode.workspace.isTrusted ? await workspaceAuthorities() : [],
      listings: (await listingsOf([...OVERVIEW_KINDS], true)).filter(
        ({ kind, embedded }) => kind.endsWith('certificate') || !embedded,
      ),
      files: machine().files,
      hierarchy,
      statuses: async places => (await import('../workspace-index')).statusesAt(places.map(asIndexed)),
      digest: (path, query) => this.digestOf(path, { ...query, expiryDays }),
    });
    return nodesOf(overview, expiryDays).map(node => withIds(node, ''));
  }

  private async digestOf(path: string, query: DigestQuery): Promise<Digest | string> {
    const { files } = machine();
    const hour = new Date().toISOString().slice(0, 13);
    const stamp = JSON.stringify([
      await files.stamp(path),
      query.crl && (await files.stamp(query.crl.file)),
      query,
      hour,
    ]);
    const known = this.digests.get(pathKey(path));
    if (known?.stamp === stamp) return known.digest;
    const read = await this.thread.run('digest', { path }, query).catch(asRefusal);
    const digest = read instanceof Refusal ? read.message : read;
    this.digests.set(pathKey(path), { stamp, digest });
    return digest;
  }
}

const asIndexed = ({ file, index }: Place) => ({ file: uriOf(file).toString(), index });

/** The index's thread checks the signatures. */
const hierarchy: OverviewSources['hierarchy'] = async (certificates, places) =>
  (await import('../workspace-index')).hierarchy(
    // A copy, since a view would take the whole file along.
    certificates.map(certificate => certificate && Uint8Array.from(encodingOf(certificate.element))),
    places.map(asIndexed),
  );

/** An id keeps a row open or closed as the tree changes. */
function withIds(node: Node, above: string): Node {
  const id = `${above}/${JSON.stringify([node.label, node.uri?.path, node.section])}`;
  return node.children.length > 0
    ? { ...node, id, children: node.children.map(child => withIds(child, id)) }
    : node;
}
