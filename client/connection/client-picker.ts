import * as vscode from 'vscode';
import { inert } from '../notifications';
import type { ClientFiles } from '../worker/connection-main';

interface Item extends vscode.QuickPickItem {
  readonly files: () => Promise<ClientFiles | 'none' | undefined>;
}

async function browse(): Promise<ClientFiles | undefined> {
  const defaultUri = vscode.workspace.workspaceFolders?.[0]?.uri;
  const ask = async (title: string, from = defaultUri) =>
    (await vscode.window.showOpenDialog({ title, ...(from && { defaultUri: from }) }))?.[0];
  const certificate = await ask('The client certificate');
  if (!certificate) return undefined;
  const isStore = /\.(p12|pfx|jks|jceks)$/i.test(certificate.path);
  const key = isStore
    ? certificate
    : await ask('The private key, which may be in the same file', certificate);
  return key && { path: certificate.fsPath, keyPath: key.fsPath };
}

/** `authorities` are the encoded names that the server asked for. Undefined if the user thinks better of it. */
export async function pickClient(authorities: readonly Uint8Array[], hasOne: boolean) {
  const choices = await (await import('../workspace-index')).clientChoices(authorities);
  const shown = (uri: vscode.Uri) => inert(vscode.workspace.asRelativePath(uri));
  const listed = choices.flatMap(
    ({ title, file, keyFile, certificates, isAskedFor, isOutOfDate }): Item[] => {
      const own = vscode.Uri.parse(file);
      const key = vscode.Uri.parse(keyFile);
      const facts = [
        isAskedFor && 'From a CA that the server asks for',
        isOutOfDate && 'Out of date',
        file !== keyFile && `Key in ${shown(key)}`,
      ];
      const files = () => Promise.resolve({ path: own.fsPath, keyPath: key.fsPath, certificates });
      const detail = facts.filter(Boolean).join(' · ');
      return key.scheme === 'file' ? [{ label: inert(title), description: shown(own), detail, files }] : [];
    },
  );
  const items: Item[] = [
    ...listed,
    { label: 'Another File…', files: browse },
    ...(hasOne ? [{ label: 'None', files: () => Promise.resolve('none' as const) }] : []),
  ];
  const placeHolder = 'Which client certificate is to be sent?';
  return (
    await vscode.window.showQuickPick(items, { placeHolder, matchOnDescription: true, ignoreFocusOut: true })
  )?.files();
}
