import * as vscode from 'vscode';
import { pause } from '../../core/base/pace';
import type { Embedded } from '../../core/inspect/embedded';
import { inert, showFailure } from '../notifications';
import { iconOf } from '../webview/status-icon';
import { sharedThread } from '../worker/thread';

// Lenses, hovers and an outline for the PKI objects in any text.

/** How long a lens or a hover waits for the index, before it shows what the text alone says. */
const PATIENCE = 250;

const known = new WeakMap<
  vscode.TextDocument,
  { readonly version: number; readonly found: Promise<Embedded[]> }
>();

export function objectsIn(document: vscode.TextDocument): Promise<Embedded[]> {
  const { version } = document;
  const cached = known.get(document);
  const found = cached?.version === version ? cached.found : sharedThread.run('embedded', document.getText());
  known.set(document, { version, found });
  return found;
}

const refined = new WeakMap<
  vscode.TextDocument,
  { readonly stamp: string; readonly found: Promise<Embedded[]> }
>();
let indexChanges = 0;
let watcher: vscode.Disposable | undefined;
let tellOfChanges: (() => void) | undefined;

async function refine(document: vscode.TextDocument): Promise<Embedded[]> {
  const [found, query, index] = await Promise.all([
    objectsIn(document),
    sharedThread.run('embeddedQuery', document.getText(), document.languageId === 'pem'),
    import('../workspace-index'),
  ]);
  watcher ??= index.onDidChange(() => {
    indexChanges++;
    tellOfChanges?.();
  });
  const answers = await index.statuses(query, document.uri.toString());
  return found.map((one, place) =>
    one.isSet ? one : { ...one, heading: { ...one.heading, ...answers[place] } },
  );
}

/** With their statuses in full, if those come soon. If they come late, `late` is called then. */
async function judgedIn(document: vscode.TextDocument, late?: () => void): Promise<Embedded[]> {
  const quick = await objectsIn(document);
  if (quick.every(({ heading }) => heading.kind.endsWith('key'))) return quick;
  const stamp = `${String(document.version)} ${String(indexChanges)}`;
  const cached = refined.get(document);
  const found = cached?.stamp === stamp ? cached.found : refine(document);
  refined.set(document, { stamp, found });
  const inTime = await Promise.race([found, pause(PATIENCE)]);
  if (!inTime) found.then(late, showFailure);
  return inTime ?? quick;
}

const rangeOf = (document: vscode.TextDocument, { start, end }: Embedded) =>
  new vscode.Range(document.positionAt(start), document.positionAt(end));

function stateOf({ heading: { status, description }, total }: Embedded): string {
  return (
    (status ? `${status.label}: ${status.detail}` : description) +
    (total > 1 ? `, and ${String(total - 1)} more` : '')
  );
}

/** `changed` is called whenever the lenses are to be asked for again. */
export async function lensesIn(
  document: vscode.TextDocument,
  changed: () => void,
): Promise<vscode.CodeLens[]> {
  tellOfChanges = changed;
  return (await judgedIn(document, changed)).map(found => {
    const { title, status } = found.heading;
    return new vscode.CodeLens(rangeOf(document, found), {
      title: `$(${status ? iconOf(status) : 'key'}) ${inert(title.slice(0, 80))} · ${inert(stateOf(found))}`,
      tooltip: 'Open in the viewer',
      command: 'pki.decodeSelection',
      arguments: [document.uri, found.start],
    });
  });
}

export async function hoverAt(
  document: vscode.TextDocument,
  position: vscode.Position,
): Promise<vscode.Hover | undefined> {
  const offset = document.offsetAt(position);
  const found = (await judgedIn(document)).findLast(({ start, end }) => start <= offset && offset < end);
  if (!found || found.isSet) return undefined;
  const lines = `${found.heading.title.slice(0, 200)} (${found.heading.description})\n${stateOf(found)}\n\n${await sharedThread.run('summary', document.getText(), found)}`;
  // An indented block has no end that a name in it could forge.
  const facts = new vscode.MarkdownString(lines.trimEnd().replace(/^/gm, '    '));
  const query = encodeURIComponent(JSON.stringify([document.uri.toString(), found.start])).replace(
    /[()]/g,
    mark => (mark === '(' ? '%28' : '%29'),
  );
  const link = new vscode.MarkdownString(`[Open in Viewer](command:pki.decodeSelection?${query})`);
  link.isTrusted = { enabledCommands: ['pki.decodeSelection'] };
  return new vscode.Hover([facts, link], rangeOf(document, found));
}

export async function symbolsIn(document: vscode.TextDocument): Promise<vscode.DocumentSymbol[]> {
  return (await judgedIn(document)).map(found => {
    const { title, description, kind } = found.heading;
    const range = rangeOf(document, found);
    return new vscode.DocumentSymbol(
      inert(title.slice(0, 200)).trim() || description,
      description,
      kind.endsWith('key') ? vscode.SymbolKind.Key : vscode.SymbolKind.Object,
      range,
      range,
    );
  });
}
