import * as vscode from 'vscode';
import { MEGABYTE } from '../../core/base/host';
import { Cancelled } from '../../core/base/problem';
import { itemOf } from '../editors/choosing';
import { selectionOf } from '../editors/selection';
import { activeUri, FIELDS_SCHEME } from '../editors/switch';
import { shownInput } from '../editors/document';
import { openViewers, viewerOf } from '../editors/viewer';
import { inert } from '../notifications';
import { hasObjectMark, mayHoldObjects } from '../object-detection';
import { hasPath } from '../reach';
import type { Address } from '../worker/object-jobs';
import { WorkerThread } from '../worker/thread';
import { fileName, findFiles, PKI_FILES } from '../workspace-files';

/** Files of other kinds that often have a certificate or a key in them. */
const CARRIERS = '**/*.{yaml,yml,json,toml,xml,conf,ini,properties,env,tf,tfvars,ovpn,kubeconfig}';
const MOST_CARRIERS = 2000;

/** Texts that were read for a diff that is about to open, by their `pki-fields:` URIs. */
const prepared = new Map<string, string>();
let comparisons = 0;

/** A file or a tab, and perhaps one object of it. */
interface Side {
  readonly name: string;
  readonly uri: vscode.Uri | undefined;
  /** That of its tab, which has what was unlocked or edited there. */
  readonly thread?: WorkerThread | undefined;
  readonly address?: Address;
}

const sideOf = (uri: vscode.Uri): Side => ({ name: fileName(uri), uri });

/** With `asks`, a file of which nothing can be read without a passphrase asks for it. Escape leaves it locked. */
async function read({ name, uri, address, ...side }: Side, asks: boolean) {
  const own = new WorkerThread();
  try {
    const viewer = uri && !address ? viewerOf(uri) : undefined;
    await viewer?.content.opened;
    const thread = side.thread ?? viewer?.content.thread;
    const inFile = async () => ({ ...(uri && { input: await shownInput(uri) }), index: undefined });
    let found = await (thread ?? own).run(
      'comparable',
      address ?? (thread ? { index: undefined } : await inFile()),
      [],
    );
    for (
      let prompt = 'It is used for this comparison, and not kept.';
      asks && uri && found.isLocked;
      prompt = 'That passphrase is wrong. Try again.'
    ) {
      const typed = await vscode.window.showInputBox({
        title: `Passphrase for ${inert(name)}`,
        prompt,
        password: true,
        ignoreFocusOut: true,
      });
      if (typed === undefined) break;
      found = await own.run('comparable', await inFile(), [typed]);
    }
    return found;
  } finally {
    own.dispose();
  }
}

/** The fields that a `pki-fields:` URI stands for. Only those of a whole file can be read again later. */
export async function comparableText(uri: vscode.Uri): Promise<string> {
  return (
    prepared.get(uri.toString()) ??
    (uri.query
      ? (await read(sideOf(vscode.Uri.parse(uri.query)), false)).text
      : 'This comparison was not kept. Run "PKI: Compare…" again.\n')
  );
}

interface Fields {
  readonly name: string;
  readonly text: string;
  /** The file, if they are all of its fields. */
  readonly uri?: vscode.Uri | undefined;
}

async function fieldsOf(side: Side): Promise<Fields> {
  const { text, title } = await read(side, true);
  return title === undefined
    ? { name: side.name, text, uri: side.address && 'text' in side.address ? undefined : side.uri }
    : { name: `${side.name} › ${title}`, text };
}

async function showDifference(left: Fields, right: Fields, title = `${left.name} ↔ ${right.name}`) {
  const sides = [left, right].map(({ name, text, uri }) => {
    // The fragment makes it a new document, so that VS Code does not show an earlier text.
    const side = vscode.Uri.from({
      scheme: FIELDS_SCHEME,
      path: `${uri?.path ?? `/${name.replaceAll('/', ' ')}`} (fields)`,
      query: uri?.toString() ?? '',
      fragment: `${String(Date.now())}-${String(++comparisons)}`,
    });
    prepared.set(side.toString(), text);
    return side;
  });
  try {
    await vscode.commands.executeCommand('vscode.diff', ...sides, title);
  } finally {
    for (const side of sides) prepared.delete(side.toString());
  }
}

async function carriers(): Promise<vscode.Uri[]> {
  const { fs, textDocuments } = vscode.workspace;
  const holds = async (uri: vscode.Uri) =>
    (await fs.stat(uri)).size <= MEGABYTE && hasObjectMark(new TextDecoder().decode(await fs.readFile(uri)));
  const found = await Promise.all(
    (await findFiles(CARRIERS))
      .slice(0, MOST_CARRIERS)
      .map(async uri => ((await holds(uri).catch(() => false)) ? [uri] : [])),
  );
  const open = textDocuments.filter(
    document => (document.isUntitled || hasPath(document.uri)) && mayHoldObjects(document),
  );
  return [...found.flat(), ...open.map(({ uri }) => uri)];
}

async function choose(placeHolder: string, isOffered: (side: Side) => boolean = () => true): Promise<Side> {
  const list = async (): Promise<(vscode.QuickPickItem & { side?: Side })[]> => {
    const uris = (await Promise.all([findFiles(PKI_FILES), carriers()])).flat();
    const decoded = await Promise.all(
      openViewers()
        .filter(({ uri }) => !uri)
        .map(async ({ content: { name, thread, opened } }) => ({
          label: inert(name),
          description: inert((await opened).title),
          side: { name, uri: undefined, thread },
        })),
    );
    const files = [...new Map(uris.map(uri => [uri.toString(), uri])).values()].map(uri => ({
      label: inert(vscode.workspace.asRelativePath(uri)),
      side: sideOf(uri),
    }));
    return [
      ...[...decoded, ...files].filter(({ side }) => isOffered(side)),
      { label: '$(folder-opened) Browse…', alwaysShow: true },
    ];
  };
  const picked = await vscode.window.showQuickPick(list(), {
    title: 'Compare',
    placeHolder,
    matchOnDescription: true,
    ignoreFocusOut: true,
  });
  const uri = picked && !picked.side && (await vscode.window.showOpenDialog({ title: 'Compare' }))?.[0];
  const side = uri ? sideOf(uri) : picked?.side;
  if (!side) throw new Cancelled();
  return side;
}

async function selectedSide(given: vscode.Uri | undefined, more: unknown): Promise<Side | undefined> {
  const viewer = viewerOf(given);
  const text = given || viewer ? undefined : vscode.window.activeTextEditor?.document;
  if (text && text.languageId !== 'pem' && !mayHoldObjects(text)) return undefined;
  const selection = await selectionOf(given, more);
  if (!selection) return undefined;
  const { thread, address, origin } = selection;
  return {
    name: origin.name,
    uri: viewer ? viewer.uri : (given ?? activeUri()),
    thread: viewer && thread,
    address,
  };
}

/** `more` is as for `selectionOf`. The Explorer passes the files that are selected in it. */
export async function compare(uri: vscode.Uri | undefined, more: unknown): Promise<void> {
  const given = [more].flat().filter(other => other instanceof vscode.Uri);
  const first = given.length === 2 ? given[0] : uri;
  const second = given.find(other => other.toString() !== first?.toString());
  if (first && second) return showDifference(await fieldsOf(sideOf(first)), await fieldsOf(sideOf(second)));

  const left = (await selectedSide(uri, more)) ?? (await choose('The first file'));
  const selected = await fieldsOf(left);
  const isLeft = (side: Side) =>
    side.uri ? side.uri.toString() === left.uri?.toString() : side.thread === left.thread;
  // One object of a file can be compared with another of the same file.
  const right = await choose(
    `What to compare ${inert(selected.name)} with`,
    side => !isLeft(side) || selected.name !== left.name || (left.uri !== undefined && !selected.uri),
  );
  const { text, parts } = await read(right, true);
  const whole = { name: right.name, text, uri: right.uri };
  if (parts.length < 2) return showDifference(selected, whole);
  const picked = await vscode.window.showQuickPick(
    [
      ...parts.map(part => ({ ...itemOf(part), part })),
      ...(isLeft(right) ? [] : [{ label: '$(files) Both files, whole', part: undefined }]),
    ],
    {
      title: 'Compare',
      placeHolder: 'Which of its objects?',
      matchOnDescription: true,
      ignoreFocusOut: true,
    },
  );
  if (picked?.part)
    await showDifference(selected, { name: `${right.name} › ${picked.part.title}`, text: picked.part.text });
  else if (picked) {
    const { name, uri: file, thread } = left;
    await showDifference(selected.uri ? selected : await fieldsOf({ name, uri: file, thread }), whole);
  }
}

interface GitExtension {
  getAPI(version: 1): { toGitUri(uri: vscode.Uri, revision: string): vscode.Uri };
}

export async function compareWithHead(given: vscode.Uri | undefined): Promise<void> {
  const uri =
    given ??
    activeUri() ??
    (await choose('The file to compare with its last commit', side => side.uri !== undefined)).uri;
  const git = await vscode.extensions.getExtension<GitExtension>('vscode.git')?.activate();
  if (git && uri)
    await showDifference(
      await fieldsOf(sideOf(git.getAPI(1).toGitUri(uri, 'HEAD'))),
      await fieldsOf(sideOf(uri)),
      `${fileName(uri)} (HEAD ↔ now)`,
    );
  else
    void vscode.window.showErrorMessage(
      "VS Code's Git extension is off. Turn it on, or use PKI: Compare… on two files.",
    );
}
