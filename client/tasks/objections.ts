import * as vscode from 'vscode';
import { pathOf } from '../locations';
import { lintSettings } from '../settings';
import { FormThread } from './form-thread';
import { settingsFor } from './workspace';

/** The forms' checks before signing, for a certificate of the file at `uri`. */
export async function objectionsTo(uri: vscode.Uri, der: Uint8Array): Promise<string[]> {
  const { environment, workingDirectory } = settingsFor(uri);
  const root = pathOf(vscode.Uri.joinPath(uri, '..'));
  const thread = new FormThread(true);
  try {
    return await thread.run(
      'objections',
      { root, environment, workingDirectory, lint: lintSettings(uri) },
      der,
    );
  } finally {
    thread.close();
  }
}
