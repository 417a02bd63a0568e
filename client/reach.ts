// What can be reached from where the extension runs. Activation loads this, so it imports nothing of the engine.
import * as vscode from 'vscode';
import { BROWSER_COMMANDS } from './browser-commands';

/** As on vscode.dev and github.dev. A served VS Code that runs the extension on its server is not. */
export const inBrowser = 'WorkerGlobalScope' in globalThis;

/** In a browser even a `file:` URI is only a handle that the user has granted. */
export const isOnDisk = ({ scheme }: vscode.Uri) => scheme === 'file' && !inBrowser;

/** Whether the engine may read the file by a path. No other URI is opened for what a file says, as one could lead anywhere. */
export const hasPath = (uri: vscode.Uri) =>
  uri.scheme === 'file' || vscode.workspace.getWorkspaceFolder(uri) !== undefined;

export const isOffered = (command: string) => !inBrowser || BROWSER_COMMANDS.has(command);
