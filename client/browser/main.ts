// The `browser` entry. It loads the desktop's extension, with the browser's seams in the place of Node's.
import * as vscode from 'vscode';
import { type ChunkMap, createLoader } from './loader';
import { workerStarter } from './start-worker';

declare const BUILT_CHUNKS: ChunkMap;

interface Extension {
  activate(context: vscode.ExtensionContext): void;
  deactivate(): Promise<void>;
}

const ENTRY = 'extension.js';
let extension: Extension | undefined;

/** Each file is fetched once for all workers. One that failed is tried again when it is next needed. */
function readerOf(folder: vscode.Uri): (name: string) => Promise<string> {
  const known = new Map<string, Promise<string>>();
  async function read(name: string): Promise<string> {
    try {
      return new TextDecoder().decode(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, name)));
    } catch (cause) {
      known.delete(name);
      throw new Error(`Its file ${name} could not be fetched, so check the connection`, { cause });
    }
  }
  return name => {
    const text = known.get(name) ?? read(name);
    known.set(name, text);
    return text;
  };
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  void vscode.commands.executeCommand('setContext', 'pki.inBrowser', true);
  const read = readerOf(vscode.Uri.joinPath(context.extensionUri, 'dist'));
  const map = BUILT_CHUNKS;
  const loader = Object.assign(createLoader(map, read, { vscode }), {
    startWorker: workerStarter(map, read),
  });
  await loader.fetch(ENTRY);
  extension = loader.require(ENTRY) as Extension;
  extension.activate(context);
}

export const deactivate = () => extension?.deactivate();
