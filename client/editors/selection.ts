// Which object a command is for.
import * as vscode from 'vscode';
import { mayEmbed } from '../../core/inspect/embedded-names';
import type { ObjectOrigin, ObjectReference } from '../../core/workspace/reference';
import { pathOf, uriOf } from '../locations';
import { mayHoldObjects } from '../object-detection';
import { isOnDisk } from '../reach';
import type { Address } from '../worker/object-jobs';
import { sharedThread, type WorkerThread } from '../worker/thread';
import { fileName, inputFor, unsavedDocument } from '../workspace-files';
import { objectsIn } from './embedded';
import { activeUri } from './switch';
import { viewerOf } from './viewer';

export interface Selection {
  /** The thread that can find it. */
  readonly thread: WorkerThread;
  readonly address: Address;
  readonly origin: ObjectOrigin;
  /** It is only a saved file, of which no object was chosen. */
  readonly isWholeFile: boolean;
}

/** What a node of the side bar stands for. It shows the disk, whatever a tab has made of that file since. */
export type SavedObject =
  { readonly savedIndex: number } | { readonly database: string; readonly serial: string };

const originOf = (uri: vscode.Uri): ObjectOrigin => ({
  name: fileName(uri),
  file: isOnDisk(uri) ? uri.fsPath : undefined,
});

async function atCursor({ document, selection }: vscode.TextEditor): Promise<Selection | undefined> {
  const offset = document.offsetAt(selection.active);
  const found = mayHoldObjects(document) ? await objectsIn(document) : [];
  const span = found.findLast(({ start, end }) => start <= offset && offset <= end);
  return (
    span && {
      thread: sharedThread,
      address: { text: document.getText(), span },
      origin: { ...originOf(document.uri), isEmbedded: document.languageId !== 'pem' },
      isWholeFile: false,
    }
  );
}

/**
 * `more` may be an object's index in the file as it is shown. From the palette or a tab's title, the object is the one
 * that is selected there. A file that is only named stands for its first object, unsaved edits included.
 */
export async function selectionOf(
  given: vscode.Uri | undefined,
  more: unknown,
): Promise<Selection | undefined> {
  const isFromTab = !given || (typeof more === 'object' && more !== null && !Array.isArray(more));
  const asked = typeof more === 'number' ? more : undefined;
  const viewer = viewerOf(given);
  if (viewer) {
    const { content, uri, panel } = viewer;
    const { total } = await content.opened;
    const index = asked ?? (isFromTab && panel.active ? viewer.selected : undefined);
    const isSaved =
      uri !== undefined && isOnDisk(uri) && !content.document?.isEdited && !unsavedDocument(uri);
    return {
      thread: content.thread,
      address: { index },
      origin: uri ? originOf(uri) : { name: content.name, file: undefined },
      isWholeFile: isSaved && (index === undefined || total === 1),
    };
  }
  const uri = given ?? activeUri();
  if (!uri) return undefined;
  const editor = vscode.window.activeTextEditor;
  const isInEditor = isFromTab && editor?.document.uri.toString() === uri.toString();
  return (
    (isInEditor ? await atCursor(editor) : undefined) ?? {
      thread: sharedThread,
      address: { input: await inputFor(uri), index: asked },
      origin: originOf(uri),
      isWholeFile: asked === undefined && isOnDisk(uri) && !unsavedDocument(uri),
    }
  );
}

/** Undefined when there is none, or when its file says it all. A database's row comes with its reference in `more`. */
export async function selectedObject(
  uri: vscode.Uri | undefined,
  more: unknown,
): Promise<ObjectReference | undefined> {
  const given = Object(more) as { readonly reference: ObjectReference } | SavedObject;
  if ('reference' in given) return given.reference;
  if ('serial' in given)
    return (await import('../engine')).certificateOfRow(uriOf(given.database), given.serial);
  if ('savedIndex' in given && uri)
    return sharedThread.run(
      'reference',
      { input: { path: pathOf(uri) }, index: given.savedIndex },
      { ...originOf(uri), isEmbedded: mayEmbed(uri.path) },
    );
  const selection = await selectionOf(uri, more);
  return selection && !selection.isWholeFile
    ? selection.thread.run('reference', selection.address, selection.origin)
    : undefined;
}
