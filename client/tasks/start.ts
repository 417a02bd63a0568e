import * as vscode from 'vscode';
import { shell } from '#shell';
import { Cancelled, Refusal } from '../../core/base/problem';
import { count, visible } from '../../core/base/wording';
import type { Selected } from '../../core/tasks/engine/context';
import { activeUri } from '../editors/switch';
import { showFailure } from '../notifications';
import { lintSettings, tokenModule } from '../settings';
import type { Node } from '../views/nodes';
import { beforeSigning, type ChosenRequest, requestAt } from './before-signing';
import { FormPanel } from './form-panel';
import { FormThread } from './form-thread';
import { onDisk, settingsFor } from './workspace';

/** The build takes these from the table of formats, which would bring the engine along. */
declare const REQUEST_SUFFIXES: string;

/** They follow the text of an editor, and take no object. */
const ON_TEXT = ['pki.reissue', 'pki.generateDer'];

/** They take a file of any kind and size as it is. */
const ON_FILE = ['pki.signFile', 'pki.encryptFile'];

const FOR_MANY = ['pki.renew', 'pki.revoke', 'pki.exportCertificates'];

interface Invocation {
  readonly id: string;
  readonly title: string;
  readonly uri: vscode.Uri | undefined;
  /** From the Explorer, all that is selected; from a lens, its section; from a tab, which of its objects, which Save Content gives as `toSave`. */
  readonly more: unknown;
  /** All that is selected in the Explorer, the side bar or a database's table. */
  readonly selection?: unknown;
}

const anyFolder = () =>
  onDisk((vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri))[0] ??
  vscode.Uri.file(shell.homeFolder());

async function rootFor(subject: vscode.Uri | undefined): Promise<vscode.Uri> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  const own = subject && vscode.workspace.getWorkspaceFolder(subject);
  if (subject && !own && folders.length !== 1) return vscode.Uri.joinPath(subject, '..');
  const folder =
    own ??
    (folders.length > 1
      ? await vscode.window.showWorkspaceFolderPick({ placeHolder: 'In which folder?', ignoreFocusOut: true })
      : folders[0]);
  if (!folder && folders.length > 1) throw new Cancelled();
  if (folder?.uri.scheme === 'file') return folder.uri;
  void vscode.window
    .showErrorMessage('This needs a folder on disk to work in. Open one first.', 'Open Folder…')
    .then(answer => answer && vscode.commands.executeCommand('vscode.openFolder'));
  throw new Cancelled();
}

/** What the Explorer has selected. A file that is named as a request is taken for one, so that the form says what is wrong with it. */
function selectedRequests({ uri, more }: Invocation, hasObject: boolean): ChosenRequest[] {
  const several = Array.isArray(more) && more.length > 1 && more.filter(other => other instanceof vscode.Uri);
  const isNamed = uri && !hasObject && new RegExp(`\\.(${REQUEST_SUFFIXES})$`, 'i').test(uri.path);
  return onDisk(several || (isNamed ? [uri] : [])).map(one => requestAt(one));
}

/** Undefined unless the command is for several. The table has no other way to name a row, so there one is enough. */
function selectedCertificates({ id, more, selection }: Invocation): Selected[] | undefined {
  if (!FOR_MANY.includes(id) || !Array.isArray(selection)) return undefined;
  const selected = selection.flatMap((one: unknown): Selected[] => {
    if (one instanceof vscode.Uri) return onDisk([one]).map(({ fsPath }) => ({ file: fsPath }));
    const { uri, object, contextValue } = Object(one) as Partial<Node>;
    if (object && 'serial' in object) return [object];
    return uri && contextValue === 'file' ? [{ file: uri.fsPath, index: object?.savedIndex }] : [];
  });
  const isRow = more === selection && selected.some(one => 'serial' in one);
  return selected.length > 1 || isRow ? selected : undefined;
}

async function start(invocation: Invocation, thread: FormThread): Promise<void> {
  const { id, title, uri, more } = invocation;
  const isOnText = ON_TEXT.includes(id);
  const document = !isOnText
    ? undefined
    : uri
      ? await vscode.workspace.openTextDocument(uri)
      : vscode.window.activeTextEditor?.document;
  const [subject] = onDisk([uri ?? activeUri() ?? vscode.Uri.parse('untitled:')]);
  const selected = selectedCertificates(invocation);
  const given = Object(more) as { readonly toSave?: number };
  const isSaving = 'toSave' in given;
  const reference =
    isOnText || selected || ON_FILE.includes(id) || id === 'pki.renewExpiring'
      ? undefined
      : await (await import('../viewing')).selectedObject(uri, isSaving ? given.toSave : more);
  if (uri && !subject && !document && !reference)
    throw new Refusal('This needs its files on disk. Save the file there first.');
  // A connection reads and writes no file, so it needs no folder.
  const root = id === 'pki.fetchCertificates' ? anyFolder() : await rootFor(subject);
  if (subject && /\.(cnf|conf|cfg|config)$/i.test(subject.path)) thread.configs.push(subject);
  const { environment, workingDirectory, release } = settingsFor(subject ?? root);
  const verb = await thread.run('open', {
    id,
    isTrusted: vscode.workspace.isTrusted,
    shellPath: vscode.env.shell,
    root: root.fsPath,
    subject: subject?.fsPath,
    section: typeof more === 'string' ? more : undefined,
    reference,
    selected,
    environment,
    workingDirectory,
    release,
    tokenModule: tokenModule(),
    lint: lintSettings(subject ?? root),
  });
  if (id !== 'pki.signRequest') {
    new FormPanel({
      title,
      verb,
      thread,
      root,
      document,
      ...(isSaving && { values: { save: 'yes' } }),
    });
    return;
  }

  const { requests, values, wasAsked } = await beforeSigning(
    thread,
    selectedRequests(invocation, Boolean(reference)),
  );
  const again = { ...invocation, uri: uri ?? subject, more: reference ? { reference } : more };
  new FormPanel({
    title: `Sign ${requests.length > 1 ? count(requests.length, 'request') : visible(requests[0]?.name ?? '')}`,
    verb,
    thread,
    root,
    values,
    requests: requests.map(({ value }) => value),
    back: wasAsked ? () => void startTask(again) : undefined,
  });
}

export async function startTask(invocation: Invocation): Promise<void> {
  const thread = new FormThread();
  await start(invocation, thread).catch((error: unknown) => {
    thread.close();
    showFailure(error);
  });
}
