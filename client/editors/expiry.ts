import * as vscode from 'vscode';
import { visible } from '../../core/base/wording';
import { statusInUse } from '../../core/workspace/expiry-status';
import type { CertificateRow } from '../../core/workspace/expiry-table';
import { showFailure } from '../notifications';
import { type ExpiryRow, type Link, type QueryValues, readQuery } from '../protocol';
import { mountPage } from './page';
import { showObject } from './viewer';

type Index = typeof import('../workspace-index');

/** A line of a text, or else an object of a PKI file. */
interface Destination {
  readonly file: string;
  readonly index?: number;
  readonly line?: number;
}

let shown: vscode.WebviewPanel | undefined;

async function goTo({ file, index = 0, line }: Destination): Promise<void> {
  if (line === undefined) return showObject({ file, index });
  const selection = new vscode.Range(line - 1, 0, line - 1, 0);
  await vscode.window.showTextDocument(vscode.Uri.parse(file), { selection });
}

function follow(panel: vscode.WebviewPanel, index: Index): void {
  // The page names a destination only by its number, which stays the same for as long as the page lives.
  const destinations: Destination[] = [];
  const numbers = new Map<string, number>();
  let revision = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function linkTo(destination: Destination): Link {
    const { file, line } = destination;
    const key = JSON.stringify(destination);
    const place = numbers.get(key) ?? destinations.push(destination) - 1;
    numbers.set(key, place);
    const path = visible(vscode.workspace.asRelativePath(vscode.Uri.parse(file)));
    return { text: line === undefined ? path : `${path}:${String(line)}`, place };
  }

  async function rowsFor(
    ...[find, period, order, isGrouped, folded, start, length]: QueryValues<'expiryRows'>
  ) {
    const view = { find, period, order, folded: isGrouped ? folded.split('\n') : undefined };
    const { total, rows } = await index.expiryRows(view, start, length);
    const certificates = rows.filter((row): row is CertificateRow => 'mark' in row);
    const statuses = await index.statusesAt(certificates.flatMap(({ places }) => places.slice(0, 1)));
    const shownRow = (row: (typeof rows)[number]): ExpiryRow =>
      'marks' in row
        ? row
        : {
            ...row,
            status: statusInUse(row, statuses[certificates.indexOf(row)]),
            places: row.places.map(linkTo),
            uses: row.uses.map(({ program, config, line, names }) => ({
              ...linkTo({ file: config, line }),
              program,
              names: visible(names.slice(0, 10).join(', ')),
            })),
          };
    return { total, rows: rows.map(shownRow) };
  }

  async function render(): Promise<void> {
    const { locked, ...summary } = await index.openExpiry();
    show({ page: 'expiry', revision: ++revision, ...summary, locked: locked.map(file => linkTo({ file })) });
  }

  const show = mountPage(panel, {
    ready: render,
    async ask(message) {
      const query = readQuery(message);
      if (query?.name === 'expiryRows')
        show({
          page: 'answer',
          id: query.id,
          value: await rowsFor(...(query.values as QueryValues<'expiryRows'>)),
        });
    },
    goToPlace: number => destinations[number] && goTo(destinations[number]),
  });
  const soon = () => {
    clearTimeout(timer);
    timer = setTimeout(() => void render().catch(showFailure), 300);
  };
  const listeners = [index.onDidChange(soon)];
  panel.onDidDispose(() => {
    shown = undefined;
    clearTimeout(timer);
    for (const listener of listeners) listener.dispose();
  });
}

/** The one page with every certificate of the workspace. It follows the index. */
export async function showExpiry(): Promise<void> {
  const index = await import('../workspace-index');
  if (shown) {
    shown.reveal();
    return;
  }
  // One goes to and fro between it and the files, and expects to find it as it was.
  shown = vscode.window.createWebviewPanel('pki.overview', 'Certificate Overview', vscode.ViewColumn.Active, {
    retainContextWhenHidden: true,
  });
  follow(shown, index);
}
