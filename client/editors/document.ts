import * as vscode from 'vscode';
import { shell } from '#shell';
import { Refusal } from '../../core/base/problem';
import { quote } from '../../core/base/wording';
import { type Backup, decodeBackup, encodeBackup } from '../../core/editing/backup';
import type { Edited } from '../../core/editing/editor';
import { inert, showWarnings } from '../notifications';
import type { Input } from '../worker/input';
import { fileName, inputFor, unsavedDocument } from '../workspace-files';

const engine = () => import('../engine');

/** What a file holds after some edits. */
type Version = Omit<Backup, 'base'>;

const digestOf = (bytes: Uint8Array) => shell.sha256(bytes);

const documents = new Set<PkiDocument>();

/** A file with its unsaved edits, whether those are in the viewer or in a text editor. */
export function shownInput(uri: vscode.Uri): Promise<Input> {
  return [...documents].find(other => other.uri.toString() === uri.toString())?.input() ?? inputFor(uri);
}

/** A file in the viewer. Until it is edited it holds nothing, and its tabs read the disk. */
export class PkiDocument implements vscode.CustomDocument {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private version: Version | undefined;
  /** Of the file on disk that the edits started from, or that was last saved. */
  private base = '';

  constructor(
    readonly uri: vscode.Uri,
    private readonly announce: (edit: vscode.CustomDocumentEditEvent<PkiDocument>) => void,
  ) {
    documents.add(this);
  }

  /** The digests of the objects whose signatures an edit broke, saved or not. */
  get broken(): string[] {
    return Object.keys(this.version?.broken ?? {});
  }

  get isEdited(): boolean {
    return this.unsaved !== undefined;
  }

  private get unsaved(): Version | undefined {
    return this.version && digestOf(this.version.bytes) !== this.base ? this.version : undefined;
  }

  async input(): Promise<Input> {
    const { unsaved } = this;
    return unsaved ? { bytes: unsaved.bytes } : inputFor(this.uri);
  }

  /** `before` is what the edit was made to. With `mends`, the object has been signed with the right key. */
  apply(label: string, before: Uint8Array, { bytes, signed }: Edited, mends = false): void {
    if (unsavedDocument(this.uri))
      throw new Refusal('This file has unsaved changes in a text editor. Save or revert those first.');
    const { unsaved } = this;
    if (unsaved && digestOf(unsaved.bytes) !== digestOf(before))
      throw new Refusal('The file changed meanwhile. Try again.');
    if (!unsaved) this.base = digestOf(before);
    const old = unsaved ?? { bytes: before, broken: this.version?.broken ?? {} };
    const { [signed?.before ?? '']: intact = signed?.before, ...others } = old.broken;
    const isBroken = signed && intact !== undefined && intact !== signed.after && !mends;
    const broken = { ...others, ...(isBroken && { [signed.after]: intact }) };
    const turnTo = (version: Version) => () => {
      this.version = version;
      this.changes.fire();
    };
    turnTo({ bytes, broken })();
    this.announce({ document: this, label, undo: turnTo(old), redo: turnTo({ bytes, broken }) });
  }

  async save(): Promise<void> {
    const { unsaved, uri } = this;
    if (!unsaved) return;
    const { readIfThere, writeWhole } = await engine();
    const onDisk = await readIfThere(uri);
    if (onDisk && digestOf(onDisk) !== this.base && digestOf(onDisk) !== digestOf(unsaved.bytes))
      await keepAside(uri, onDisk);
    showWarnings(await writeWhole(uri, unsaved.bytes, onDisk));
    this.base = digestOf(unsaved.bytes);
  }

  async saveAs(target: vscode.Uri): Promise<void> {
    if (target.toString() === this.uri.toString()) return this.save();
    const { writeAs } = await engine();
    await writeAs(target, this.unsaved?.bytes ?? (await vscode.workspace.fs.readFile(this.uri)));
  }

  revert(): void {
    this.version = undefined;
    this.changes.fire();
  }

  async backup(target: vscode.Uri): Promise<vscode.CustomDocumentBackup> {
    const { bytes, broken } = this.version ?? {
      bytes: await vscode.workspace.fs.readFile(this.uri),
      broken: {},
    };
    const { readIfThere, writeWhole } = await engine();
    await vscode.workspace.fs.createDirectory(vscode.Uri.joinPath(target, '..'));
    await writeWhole(
      target,
      encodeBackup({ base: this.base, bytes, broken }),
      await readIfThere(target),
      true,
    );
    return {
      id: target.toString(),
      delete: () => void Promise.resolve(vscode.workspace.fs.delete(target)).catch(() => undefined),
    };
  }

  async restore(id: string): Promise<void> {
    const stored = await vscode.workspace.fs.readFile(vscode.Uri.parse(id));
    const { base, ...version } = await decodeBackup(stored, new Date());
    this.base = base;
    this.version = version;
  }

  dispose(): void {
    documents.delete(this);
    this.changes.dispose();
  }
}

/** Someone else's version of a file is saved under another name before ours takes its place. */
async function keepAside(uri: vscode.Uri, theirs: Uint8Array): Promise<void> {
  const { readIfThere, writeWhole } = await engine();
  let copy = uri;
  for (let number = 1; await readIfThere(copy); number++)
    copy = uri.with({ path: uri.path.replace(/(\.[^./]*)?$/, `.theirs-${String(number)}$1`) });
  const message = `${quote(fileName(uri))} has changed on disk since you began to edit it.`;
  const answer = await vscode.window.showWarningMessage(
    inert(message),
    { modal: true, detail: `Saving keeps that version as ${quote(fileName(copy))}.` },
    'Save and Keep Both',
  );
  if (answer === undefined) throw new Refusal(inert(`${message} Your changes are still in its tab.`));
  await writeWhole(copy, theirs, undefined);
}
