import * as vscode from 'vscode';
import { asRefusal, Refusal } from '../../core/base/problem';
import { visible } from '../../core/base/wording';
import { pathOf, uriOf } from '../locations';
import { showFailure } from '../notifications';
import { type QueryValues, readQuery } from '../protocol';
import { lintSettings } from '../settings';
import { WorkerThread } from '../worker/thread';
import { inputFor, watchFile } from '../workspace-files';
import { mountPage } from './page';
import { openAsText } from './switch';

/** Shows a CA's index.txt as a table, and follows it as it changes. */
export function showDatabase(uri: vscode.Uri, panel: vscode.WebviewPanel): void {
  const thread = new WorkerThread();
  let revision = 0;
  const load = async () =>
    thread.run('openTable', await inputFor(uri), lintSettings(uri).expiryDays).catch(asRefusal);
  let opened = load();
  opened.catch(showFailure);

  async function render(): Promise<void> {
    const counts = await opened;
    show({
      page: 'database',
      revision: ++revision,
      name: visible(vscode.workspace.asRelativePath(uri)),
      ...(counts instanceof Refusal ? { failure: counts.message } : { counts }),
    });
  }
  const onRow = (command: string) => async (serial: string) => {
    if (serial.includes(' ') || command === 'pki.exportCertificates') {
      const rows = serial.split(' ').map(one => ({ object: { database: pathOf(uri), serial: one } }));
      await vscode.commands.executeCommand(command, uri, rows);
      return;
    }
    const reference = await (await import('../engine')).certificateOfRow(uri, serial);
    await vscode.commands.executeCommand(command, uriOf(reference.file), { reference });
  };
  const show = mountPage(panel, {
    ready: render,
    async ask(message) {
      const query = readQuery(message);
      if (query?.name === 'rows')
        show({
          page: 'answer',
          id: query.id,
          value: await thread.run('rows', ...(query.values as [string, string, string, number, number])),
        });
      if (query?.name === 'placeOfRow')
        show({
          page: 'answer',
          id: query.id,
          value: await thread.run('placeOfRow', ...(query.values as QueryValues<'placeOfRow'>)),
        });
      if (query?.name === 'serials')
        show({
          page: 'answer',
          id: query.id,
          value: await thread.run('serials', ...(query.values as QueryValues<'serials'>)),
        });
    },
    openRow: onRow('pki.openInViewer'),
    renewRow: onRow('pki.renew'),
    revokeRow: onRow('pki.revoke'),
    exportRow: onRow('pki.exportCertificates'),
    renewExpiring: () => vscode.commands.executeCommand('pki.renewExpiring', uri, []),
    openAsText: () => openAsText(uri),
  });
  const watcher = watchFile(uri, () => {
    opened = load();
    render().catch(showFailure);
  });
  panel.onDidDispose(() => {
    watcher.dispose();
    thread.dispose();
  });
}
