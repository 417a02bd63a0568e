import * as vscode from 'vscode';
import { MEGABYTE } from '../../core/base/host';
import { asRefusal, attempt, Cancelled, Refusal } from '../../core/base/problem';
import { sniff } from '../../core/der/sniff';
import { disk } from '../../core/node/disk';
import { describeName } from '../../core/x509/name';
import { readRequest } from '../../core/x509/request';
import { activeUri } from '../editors/switch';
import { inert } from '../notifications';
import { findFiles } from '../workspace-files';

/** The subject of the request in a file; undefined when it holds none. */
async function subjectIn(uri: vscode.Uri): Promise<string | undefined> {
  const bytes = uri.scheme === 'file' ? await disk.read(uri.fsPath, MEGABYTE).catch(asRefusal) : undefined;
  const item =
    bytes instanceof Uint8Array ? sniff(bytes).items.find(({ kind }) => kind === 'request') : undefined;
  const request = item && attempt(() => readRequest(item.der));
  return request && (request instanceof Refusal ? 'Damaged' : describeName(request.subject));
}

/** The request in the active tab, or else one that the user picks. */
export async function chooseRequest(): Promise<vscode.Uri> {
  const active = activeUri();
  if (active && (await subjectIn(active)) !== undefined) return active;

  async function list(): Promise<(vscode.QuickPickItem & { uri?: vscode.Uri })[]> {
    const items = [];
    for (const uri of await findFiles('**/*.{csr,req,p10,pem,der,CSR,REQ,PEM}')) {
      const subject = await subjectIn(uri);
      if (subject !== undefined)
        items.push({ label: inert(vscode.workspace.asRelativePath(uri)), description: inert(subject), uri });
    }
    return [...items, { label: '$(folder-opened) Browse…', alwaysShow: true }];
  }

  const title = 'Sign Certificate Request';
  const picked = await vscode.window.showQuickPick(list(), {
    title,
    placeHolder: 'Which request?',
    matchOnDescription: true,
    ignoreFocusOut: true,
  });
  const uri =
    picked &&
    (picked.uri ?? (await vscode.window.showOpenDialog({ title, openLabel: 'Choose Request' }))?.[0]);
  if (!uri) throw new Cancelled();
  return uri;
}
