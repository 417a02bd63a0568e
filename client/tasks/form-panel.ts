import * as vscode from 'vscode';
import { Cancelled, messageOf } from '../../core/base/problem';
import { visible } from '../../core/base/wording';
import { surveyAgain } from '../context-keys';
import { mountPage } from '../editors/page';
import { openInViewer } from '../editors/switch';
import { inert, showFailure, showWarnings } from '../notifications';
import { type FormPage, type Page, readValues } from '../protocol';
import type { DraftPage, LocatedNotice } from '../worker/form-page';
import type { Done } from '../worker/form-result';
import { unsavedDocument, unsavedFiles } from '../workspace-files';
import type { FormThread } from './form-thread';
import { log } from './log';

const TYPING_PAUSE = 200;

interface Remark extends LocatedNotice {
  readonly isError?: boolean;
}

const remark = (message: string, isError = false): Remark => ({
  message: visible(message),
  place: undefined,
  isError,
});

const REPLANNED = remark(
  'A file changed while this was open, so nothing was signed or written. Check this new plan, and go on if it is right.',
);
const OVERTAKEN = remark(
  'The plan was made again as you pressed the button, so nothing was done. Check it, and press again.',
);

interface Opening {
  readonly title: string;
  readonly verb: string;
  readonly thread: FormThread;
  readonly root: vscode.Uri;
  /** What was answered before the form opened. */
  readonly values?: Readonly<Record<string, string>>;
  readonly requests?: readonly string[];
  /** The editor whose text the plan follows. The form opens beside it. */
  readonly document?: vscode.TextDocument | undefined;
  /** Returns to the questions that came before the form. */
  readonly back?: (() => void) | undefined;
}

/** The tab of one task: its fields, and the plan that follows them. Its thread does the work. */
export class FormPanel {
  private readonly panel: vscode.WebviewPanel;
  private readonly show: (page: Page) => void;
  private draft: DraftPage;
  /** What the page has sent, and how many times. */
  private typed = { turn: 0, values: {} };
  /** Counts what the page is shown, so that the button can only ever mean the plan on screen. */
  private revision = 0;
  /** The number of the last draft that was asked for. */
  private asked = 0;
  private state: Pick<FormPage, 'turn' | 'busy' | 'output'> = { turn: -1, busy: '', output: undefined };
  private isWriting = false;
  private isOpen = true;
  private remark: Remark | undefined;
  private logged = '';

  constructor(private readonly opening: Opening) {
    const { title, verb, thread, back, document } = opening;
    const nothing = { differences: undefined, refusal: undefined, plan: undefined };
    this.draft = { number: 0, verb, fields: [], warnings: [], inputs: [], ...nothing };
    // What was typed lives in the page, and is not handed to VS Code to store.
    this.panel = vscode.window.createWebviewPanel(
      'pki.form',
      title,
      document ? { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true } : vscode.ViewColumn.Active,
      { enableFindWidget: true, retainContextWhenHidden: true },
    );
    this.show = mountPage(this.panel, {
      ready: () => this.render(),
      change: message => {
        this.typed = readValues(message) ?? this.typed;
        return this.redraft();
      },
      browse: id => this.browse(id),
      submit: message => this.submit(message),
      retry: () => this.refresh(),
      cancel: () => void this.panel.dispose(),
      back: () => {
        this.panel.dispose();
        back?.();
      },
      goToNotice: index => goTo(this.notices()[index]),
    });
    thread.onProgress = (number, busy) => {
      if (number === this.asked) this.setBusy(busy);
    };
    const saves = vscode.workspace.onDidSaveTextDocument(() => void this.refresh().catch(showFailure));
    let timer: ReturnType<typeof setTimeout> | undefined;
    const edits = vscode.workspace.onDidChangeTextDocument(event => {
      // The document may include any file.
      const matters = document && (event.document === document || event.document.uri.scheme === 'file');
      if (!matters || event.contentChanges.length === 0) return;
      clearTimeout(timer);
      // What is on screen no longer answers the text, so its button must not work.
      this.revision++;
      if (!this.isWriting) this.asked++;
      this.setBusy('Planning…');
      timer = setTimeout(() => void this.redraft().catch(showFailure), TYPING_PAUSE);
    });
    this.panel.onDidDispose(() => {
      edits.dispose();
      saves.dispose();
      clearTimeout(timer);
      this.isOpen = false;
      thread.close();
    });
    this.redraft().catch(showFailure);
  }

  private async refresh(): Promise<void> {
    await this.opening.thread.run('forget');
    await this.redraft();
  }

  private async redraft(): Promise<void> {
    if (this.isWriting) return;
    const { thread, values, requests = [], document } = this.opening;
    const { turn } = this.typed;
    const number = ++this.asked;
    try {
      const draft = await thread.run('draft', {
        number,
        shown: this.draft.number,
        values: { ...values, ...this.typed.values },
        requests,
        document: document && {
          path: document.isUntitled ? 'the config' : document.uri.fsPath,
          text: document.getText(),
        },
        unsaved: document && unsavedFiles(),
      });
      if (number !== this.asked) return;
      this.take(draft, turn);
      if (draft.plan?.hasWork === false && this.logged !== draft.plan.commands)
        log((this.logged = draft.plan.commands));
    } catch (error) {
      if (number === this.asked) this.take({ ...this.draft, plan: undefined }, turn, failureOf(error));
    }
  }

  private setBusy(busy: string): void {
    this.state = { ...this.state, busy };
    this.render();
  }

  private take(draft: DraftPage, turn: number, said?: Remark, output?: FormPage['output']): void {
    this.draft = draft;
    this.remark = said;
    this.state = { turn, busy: '', output };
    this.revision++;
    this.render();
  }

  private async submit(message: object): Promise<void> {
    const { revision, confirmed } = message as Record<string, unknown>;
    const { draft, opening } = this;
    const { plan } = draft;
    if (this.state.turn !== this.typed.turn || !plan || this.isWriting) return;
    if (revision !== this.revision) {
      this.remark = OVERTAKEN;
      this.render();
      return;
    }
    if (!plan.confirmations.every(text => Array.isArray(confirmed) && confirmed.includes(text))) return;
    this.isWriting = true;
    this.setBusy('Working…');
    const { thread } = opening;
    const commit = () => thread.run('commit', draft.number, ++this.asked);
    try {
      const outcome = await (plan.files.length > 0 ? thread.uninterrupted(commit) : commit());
      if ('changed' in outcome) {
        this.take(outcome.changed, this.state.turn, REPLANNED);
        if (!this.isOpen)
          showWarnings([{ message: 'A file had changed, so nothing was signed or written.' }]);
      } else if ('done' in outcome) await this.finish(outcome.done);
      else {
        log(outcome.commands);
        this.panel.dispose();
        (await import('../viewing')).showConnection(outcome.server);
      }
    } catch (error) {
      if (this.isOpen) this.take(draft, this.state.turn, failureOf(error));
      else showFailure(error);
    } finally {
      this.isWriting = false;
      if (this.isOpen && this.state.turn !== this.typed.turn) await this.redraft();
    }
  }

  private async finish({ commands, paths, warnings, news, opens, output }: Done): Promise<void> {
    log(commands);
    if (paths.length > 0) void surveyAgain();
    showWarnings(warnings.map(message => ({ message })));
    (await import('../workspace-index')).note(...paths.map(path => vscode.Uri.file(path)));
    if (output) {
      this.take(
        { ...this.draft, plan: undefined, warnings: [], inputs: [] },
        this.state.turn,
        undefined,
        output,
      );
      return;
    }
    void vscode.window.showInformationMessage(inert(news));
    if (opens !== undefined) await openInViewer(vscode.Uri.file(opens)).catch(showFailure);
    this.panel.dispose();
  }

  private async browse(id: string): Promise<void> {
    const field = this.draft.fields.find(other => other.id === id && other.kind === 'file');
    const [uri] =
      (field &&
        (await vscode.window.showOpenDialog({ title: field.label, defaultUri: this.opening.root }))) ??
      [];
    if (uri) this.show({ page: 'browsed', id, value: uri.fsPath });
  }

  /** The errors come first. */
  private notices(): readonly Remark[] {
    const { refusal, warnings, inputs } = this.draft;
    const unsaved = inputs
      .map(path => vscode.Uri.file(path))
      .filter(unsavedDocument)
      .map(uri =>
        remark(`${vscode.workspace.asRelativePath(uri)} has unsaved changes, which are not used. Save it.`),
      );
    return [this.remark ?? [], refusal ? { ...refusal, isError: true } : [], unsaved, warnings]
      .flat()
      .sort((a: Remark, b: Remark) => Number(b.isError === true) - Number(a.isError === true));
  }

  private render(): void {
    const { title, values = {}, back } = this.opening;
    const { fields, differences, verb, plan } = this.draft;
    const notices = this.notices();
    this.show({
      page: 'form',
      title,
      verb,
      differences,
      plan,
      revision: this.revision,
      canGoBack: back !== undefined,
      notices: notices.map(({ message, place }) => ({ message, place })),
      errors: notices.filter(({ isError }) => isError).length,
      ...this.state,
      // A passphrase that was typed before the form opened is not sent to the page.
      fields: fields.flatMap(field =>
        !Object.hasOwn(values, field.id)
          ? [field]
          : field.kind === 'password'
            ? []
            : [{ ...field, initial: values[field.id] ?? '' }],
      ),
    });
  }
}

const failureOf = (error: unknown) =>
  error instanceof Cancelled ? undefined : remark(messageOf(error), true);

async function goTo(notice: LocatedNotice | undefined): Promise<void> {
  if (!notice?.range) return;
  const { path, start, end } = notice.range;
  await vscode.window.showTextDocument(vscode.Uri.file(path), {
    selection: new vscode.Range(start.line - 1, start.column - 1, end.line - 1, end.column - 1),
    viewColumn: vscode.ViewColumn.Beside,
  });
}
