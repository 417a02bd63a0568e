import * as vscode from 'vscode';
import { shell } from '#shell';
import { concat } from '../../core/base/bytes';
import { asRefusal, Cancelled, messageOf, Refusal } from '../../core/base/problem';
import { isVirtual } from '../../core/base/virtual-paths';
import { visible } from '../../core/base/wording';
import type { ObjectView } from '../../core/inspect/browser';
import type { Place } from '../../core/workspace/catalog';
import { enableCleanCopyFix } from '../clean-copy-fix';
import { copyObject, offerMore } from '../commands/export';
import { pathOf, uriOf } from '../locations';
import { showFailure } from '../notifications';
import { type FilePage, type Page, type Reading, readEdit, readQuery } from '../protocol';
import { hasPath } from '../reach';
import { watchFile } from '../workspace-files';
import { performEdit, signerOf } from './editing';
import { handOverIf } from './handing-over';
import { LookUps } from './look-ups';
import { mountPage } from './page';
import { keepSpareThread } from './spare-thread';
import { surroundingsOf, type Target } from './surroundings';
import { openAsText, openInViewer } from './switch';
import { type Subject, TabContent } from './tab-content';

/** The object that each file's tab is to turn to, as soon as it can. */
const choices = new Map<string, number>();
const viewers = new Set<Viewer>();

/** Opens a file at one of its objects. */
export async function showObject({ file, index }: Place): Promise<void> {
  choices.set(file, index);
  // A hidden tab has no page yet, and takes the choice when its page is ready.
  for (const viewer of viewers) viewer.takeChoice();
  await openInViewer(vscode.Uri.parse(file));
}

function showBeside(file: { name: string; bytes: Uint8Array } | undefined): void {
  if (file)
    showFile(file, vscode.window.createWebviewPanel('pki.decoded', file.name, vscode.ViewColumn.Beside));
}

/** One tab of the viewer. */
class Viewer {
  readonly uri: vscode.Uri | undefined;
  /** The index of the object on screen. */
  selected: number | undefined;
  private readonly file: string;
  private readonly show: (page: Page) => void;
  private readonly lookUps: LookUps;
  private revision = 0;
  private edition = 0;
  private shown: Promise<unknown> | undefined;
  /** Closes the More menu, whose object may be another once the file has changed. */
  private menu = new vscode.CancellationTokenSource();
  private rendered = Promise.resolve();
  /** The files that the page's links lead to. */
  private places: readonly Target[] = [];
  /** The certificates that the file of the object on screen lacks. */
  private lacking: readonly Uint8Array[] = [];
  private coveredWatcher: { dispose(): void } | undefined;
  private indexChanges = 0;
  private indexWatcher: Promise<vscode.Disposable> | undefined;

  constructor(
    readonly content: TabContent,
    readonly panel: vscode.WebviewPanel,
  ) {
    const { document, thread } = content;
    const uri = (this.uri = document?.uri);
    this.file = uri?.toString() ?? '';
    const lookUps = (this.lookUps = new LookUps(thread, uri, () => this.showSurroundings()));
    this.show = mountPage(panel, {
      ready: () => {
        content.reloadIfOld();
        return this.render();
      },
      ask: message => this.ask(message),
      edit: message => this.edit(message),
      unlock: () => this.unlock(),
      save: () => uri && vscode.workspace.save(uri),
      follow: async index => {
        this.selected = index;
        await thread.run('select', index);
        await this.showSurroundings();
        keepSpareThread();
      },
      goToPlace: number => this.goTo(this.places[number]),
      completeChain: () => this.completeChain(),
      buildChain: () => vscode.commands.executeCommand('pki.buildChain', uri, this.selected),
      lookUp: id => lookUps.start(id),
      cancelLookUp: id => lookUps.cancel(id),
      saveLookUp: id => lookUps.save(id),
      openLookUp: id => showBeside(lookUps.fileOf(id)),
      copyPem: index => copyObject({ thread, index, uri }, 'pem'),
      more: index => this.offerMore(index),
      openAsText: () => openAsText(uri),
      saveCleanCopy: () => vscode.commands.executeCommand('pki.saveCleanCopy', uri),
      openOtherwise: () => vscode.commands.executeCommand('workbench.action.reopenWithEditor'),
      chooseCovered: () => this.chooseCovered(),
      decrypt: () => vscode.commands.executeCommand('pki.decryptFile', uri, this.selected),
      saveContent: () =>
        vscode.commands.executeCommand('pki.verifySignature', uri, { toSave: this.selected }),
      signRequest: () => vscode.commands.executeCommand('pki.signRequest', uri, this.selected),
    });
    // A failure comes again when the page asks, and is shown then.
    this.showEarly().catch(() => undefined);
    const reload = () => this.reload();
    this.watchCovered();
    const listeners = [
      content,
      lookUps,
      vscode.workspace.onDidGrantWorkspaceTrust(reload),
      ...(document ? [watchFile(document.uri, reload), document.onDidChange(reload)] : []),
      vscode.workspace.onDidChangeConfiguration(event => {
        if (event.affectsConfiguration('pki')) reload();
      }),
    ];
    panel.onDidDispose(() => {
      viewers.delete(this);
      this.coveredWatcher?.dispose();
      for (const listener of listeners) listener.dispose();
      void this.indexWatcher?.then(listener => void listener.dispose());
    });
  }

  private get canEdit(): boolean {
    return this.uri !== undefined && vscode.workspace.fs.isWritableFileSystem(this.uri.scheme) === true;
  }

  private reload(): void {
    this.content.reload();
    this.rendered = this.render().catch(showFailure);
  }

  private watchCovered(): void {
    const { covered } = this.content;
    this.coveredWatcher?.dispose();
    if (covered === undefined) return;
    const reload = () => this.reload();
    this.coveredWatcher = isVirtual(covered)
      ? watchFile(uriOf(covered), reload)
      : shell.pollFile(covered, reload);
  }

  private async chooseCovered(): Promise<void> {
    const [chosen] =
      (await vscode.window.showOpenDialog({
        title: 'Which file is it for?',
        openLabel: 'Check',
        ...(this.uri && { defaultUri: vscode.Uri.joinPath(this.uri, '..') }),
      })) ?? [];
    if (!chosen) return;
    if (!hasPath(chosen))
      throw new Refusal('This needs the file on disk or in the workspace. Save it there first.');
    this.content.covered = pathOf(chosen);
    this.watchCovered();
    this.reload();
  }

  takeChoice(): void {
    const choice = choices.get(this.file);
    if (choice === undefined || this.revision === 0 || !this.panel.visible) return;
    choices.delete(this.file);
    this.show({ page: 'select', index: choice });
  }

  private pageOf(overview: Reading, broken: readonly number[]): FilePage {
    return {
      page: 'file',
      revision: this.revision,
      name: visible(this.content.name),
      hasFile: this.uri !== undefined,
      canEdit: this.canEdit,
      broken,
      ...overview,
    };
  }

  /** VS Code keeps a message until the page has loaded, and hands it over before the first frame. */
  private async showEarly(): Promise<void> {
    const { opened, thread } = this.content;
    const overview = await opened;
    if (overview.total === 0) return;
    const whole = (await thread.run('query', 'object', [overview.first, false])) as ObjectView;
    // The sections are most of the work of drawing, so the heading and the summary do not wait for them.
    const early = { ...whole, object: { ...whole.object, sections: [] } };
    if (this.revision === 0) this.show({ ...this.pageOf(overview, []), early });
  }

  private async render(): Promise<void> {
    const { content, uri } = this;
    const { opened } = content;
    const overview = await opened;
    const digests = content.document?.broken ?? [];
    const broken = digests.length > 0 ? await content.thread.run('withDigests', digests) : [];
    if (opened !== content.opened) return;
    if (overview.edition !== this.edition) this.menu.cancel();
    // A page that comes back from being hidden is given the same reading again, and may have moved on since.
    if (opened !== this.shown) this.selected = overview.selected;
    this.shown = opened;
    this.edition = overview.edition;
    this.revision++;
    this.show({ ...this.pageOf(overview, broken), selected: this.selected });
    this.takeChoice();
    if (uri) void enableCleanCopyFix(uri, overview.problems);
    if (this.revision === 1 && this.panel.active && overview.locked.includes(overview.first))
      await this.unlock();
  }

  private async unlock(): Promise<void> {
    if (await this.content.unlock()) await this.render();
  }

  private async showSurroundings(): Promise<void> {
    const { selected: index, file, revision, indexChanges: turn, content } = this;
    if (index === undefined || !this.panel.visible) return;
    this.indexWatcher ??= import('../workspace-index').then(({ onDidChange }) =>
      onDidChange(() => {
        this.indexChanges++;
        this.showSurroundings().catch(showFailure);
      }),
    );
    // The page asks again once it has the new reading.
    if (await content.findSigners()) {
      this.reload();
      return;
    }
    const found = await surroundingsOf(
      content.thread,
      { file, index, takenFrom: content.takenFrom },
      content.sentFor,
    );
    if (index !== this.selected) return;
    this.places = found.places;
    this.lacking = found.lacking;
    const surroundings = this.lookUps.addTo(found.shown, found.lookUps);
    this.show({ page: 'surroundings', revision, index, turn, surroundings });
    await this.showSignature(index);
  }

  private async showSignature(index: number): Promise<void> {
    const {
      edition,
      content: { thread, document },
    } = this;
    const signer = document && this.canEdit && (await signerOf({ thread, document }, index).catch(asRefusal));
    if (signer && 'state' in signer) this.show({ page: 'signature', index, edition, state: signer.state });
  }

  private async offerMore(index: number): Promise<void> {
    const {
      uri,
      edition,
      content: { thread, document, passphrases },
    } = this;
    this.menu = new vscode.CancellationTokenSource();
    const resign = {
      label: 'Re-sign…',
      run: async () =>
        document && performEdit({ document, thread, passphrases, edition }, { index, action: 'resign' }),
    };
    const canResign = this.canEdit && (await thread.run('signedBy', index));
    await offerMore({ thread, index, uri }, canResign ? [resign] : [], this.menu.token);
  }

  private async statuses(indices: string) {
    const { thread, sentFor } = this.content;
    const query = await thread.run('statusQuery', indices.split(' ').map(Number));
    return (await import('../workspace-index')).statuses(query, this.file, sentFor);
  }

  private async completeChain(): Promise<void> {
    const { selected: index, lacking } = this;
    const { document, thread, passphrases } = this.content;
    if (!document || index === undefined || lacking.length === 0) return;
    this.lacking = [];
    const done = await thread.run('addIssuers', index, { bytes: concat(lacking) });
    document.apply('Add the issuers', done.before, done.edited);
    await this.rendered;
    // They were added at the end, which may be behind the root. Sorting refuses what is in order already.
    if ((await this.content.opened).problems.some(({ code }) => code === 'chain-order'))
      await performEdit(
        { document, thread, passphrases, edition: this.edition },
        { index, action: 'sort' },
      ).catch(asRefusal);
  }

  private async goTo(place: Target | undefined): Promise<void> {
    if (place?.line !== undefined) {
      const selection = new vscode.Range(place.line - 1, 0, place.line - 1, 0);
      await vscode.window.showTextDocument(vscode.Uri.parse(place.file), { selection });
    } else if (place?.file === this.file) this.show({ page: 'select', index: place.index });
    else if (place) await showObject(place);
  }

  private async ask(message: object): Promise<void> {
    const query = readQuery(message);
    if (!query) return;
    const { id, name, values } = query;
    if (name === 'rows' || name === 'placeOfRow' || name === 'serials' || name === 'expiryRows') return;
    const { thread } = this.content;
    // An object that is gone is asked for only until the page learns that the file has changed.
    await this.answer(id, () =>
      name === 'statuses'
        ? this.statuses(...(values as [string]))
        : name === 'node'
          ? thread.run('node', ...(values as [number, string, boolean]))
          : thread.run('query', name, values),
    );
  }

  private async edit(message: object): Promise<void> {
    const asked = readEdit(message);
    const { document, thread, passphrases } = this.content;
    if (!asked || !document) return;
    await this.answer(asked.id, async () => {
      await this.rendered;
      const selection = await performEdit(
        { document, thread, passphrases, edition: asked.edition },
        asked.edit,
      );
      await this.rendered;
      return selection;
    });
  }

  private async answer(id: number, work: () => Promise<unknown>): Promise<void> {
    const outcome = await work().then(
      value => ({ value }),
      (error: unknown) => (error instanceof Cancelled ? {} : { failure: visible(messageOf(error)) }),
    );
    this.show({ page: 'answer', id, ...outcome });
  }
}

/** Shows a file in a panel, and follows it as it changes. */
export function showFile(subject: Subject, panel: vscode.WebviewPanel): void {
  const content = new TabContent(subject);
  viewers.add(new Viewer(content, panel));
  const isOthers = content.opened.then(
    reading => reading.isOthers,
    () => false,
  );
  if (content.document) handOverIf(isOthers, content.document.uri, panel);
}

export const openViewers = () => [...viewers];

/** The active tab, if it is the viewer's. With a file, any tab of that file will do. */
export function viewerOf(uri: vscode.Uri | undefined): Viewer | undefined {
  const own = [...viewers].filter(viewer => !uri || viewer.uri?.toString() === uri.toString());
  return own.find(({ panel }) => panel.active) ?? (uri && own[0]);
}
