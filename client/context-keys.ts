// The keys by which the manifest shows a command only where it applies.
import * as vscode from 'vscode';
import { hasObjectMark, mayHoldObjects } from './object-detection';

/** A key that starts with "no" hides commands, so that they show for as long as it is not known. */
type Key =
  'noCa' | 'noFiles' | 'hasViewed' | 'hasLog' | 'hasResponder' | 'textHasObjects' | 'selectionIsEncoded';

/** The search of the workspace waits until the window has done its own. */
const SURVEY_DELAY = 500;
const LINES_READ = 200;
const BASE64_OR_HEX = /[A-Za-z\d+/]{40}|(?:(?:0x|\\x)?[\da-f]{2}[\s:,]*){5}/i;

const values = new Map<Key, boolean>();

export function setKey(key: Key, value: boolean): void {
  if (value === (values.get(key) ?? false)) return;
  values.set(key, value);
  void vscode.commands.executeCommand('setContext', `pki.${key}`, value);
}

function lookAtSelection(editor: vscode.TextEditor | undefined): void {
  const { selection } = editor ?? {};
  const head = selection?.intersection(
    new vscode.Range(selection.start, selection.start.translate(LINES_READ)),
  );
  const text = editor && head ? editor.document.getText(head).slice(0, 20_000) : '';
  setKey('selectionIsEncoded', hasObjectMark(text) || BASE64_OR_HEX.test(text));
}

function lookAtEditor(editor: vscode.TextEditor | undefined): void {
  setKey('textHasObjects', editor !== undefined && mayHoldObjects(editor.document));
  lookAtSelection(editor);
}

/** For when a document has been searched anyway, as for its lenses after an edit. */
export function noteObjects(document: vscode.TextDocument): boolean {
  const holdsSome = mayHoldObjects(document);
  if (document === vscode.window.activeTextEditor?.document) setKey('textHasObjects', holdsSome);
  return holdsSome;
}

export function keepContextKeys(): vscode.Disposable {
  let survey: Promise<vscode.Disposable> | undefined;
  const timer = setTimeout(() => {
    lookAtEditor(vscode.window.activeTextEditor);
    survey = import('./workspace-survey').then(({ surveyWorkspace }) =>
      surveyWorkspace(({ hasCa, hasFiles }) => {
        setKey('noCa', !hasCa);
        setKey('noFiles', !hasFiles);
      }),
    );
  }, SURVEY_DELAY);
  return vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor(lookAtEditor),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
      if (textEditor === vscode.window.activeTextEditor) lookAtSelection(textEditor);
    }),
    new vscode.Disposable(() => {
      clearTimeout(timer);
      void survey?.then(watchers => void watchers.dispose());
    }),
  );
}

/** A form has made files, of which a watcher can miss those in a folder that is itself new. */
export async function surveyAgain(): Promise<void> {
  (await import('./workspace-survey')).surveySoon();
}
