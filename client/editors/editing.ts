import * as vscode from 'vscode';
import { sameBytes } from '../../core/base/bytes';
import { safeFileName } from '../../core/base/paths';
import { Cancelled, Refusal } from '../../core/base/problem';
import { count, quote, visible } from '../../core/base/wording';
import { inert } from '../notifications';
import type { BundleAction, Edit, EditResult } from '../protocol';
import { objectionsTo } from '../tasks/objections';
import { askSecret } from '../tasks/questions';
import type { Input } from '../worker/input';
import type { FileJobs } from '../worker/main';
import type { WorkerThread } from '../worker/thread';
import { fileName, inputFor } from '../workspace-files';
import { chooseFile, chooseKey, chooseSome, frameOf } from './choosing';
import { type PkiDocument, shownInput } from './document';

type Done = Awaited<ReturnType<FileJobs['rename']>> & { readonly mends?: boolean };

/** One tab's way to edit its document. */
interface EditContext {
  readonly document: PkiDocument;
  readonly thread: WorkerThread;
  /** Those that open the file. A new one is added, and the old stay for undo. */
  readonly passphrases: string[];
  /** Of the file in which the user chose the object. */
  readonly edition: number;
}

/** Asks for a file's passphrase until `job` gives something. */
async function unlocking<Result>(
  title: string,
  uri: vscode.Uri,
  job: (input: Input, passphrases: string[]) => Promise<Result | undefined>,
): Promise<Result> {
  const input = await shownInput(uri);
  for (let tries: string[] = []; ;) {
    const result = await job(input, tries);
    if (result) return result;
    // The earlier ones stay, as a store and a key in it may each have their own.
    tries = [
      ...tries,
      await askSecret(
        frameOf(title),
        inert(
          `${tries.length > 0 ? 'That passphrase is wrong, or does not open all of it. ' : ''}Type the passphrase for ${fileName(uri)}.`,
        ),
      ),
    ];
  }
}

const workspaceIndex = () => import('../workspace-index');

async function add({ thread, document }: EditContext, index: number): Promise<Done> {
  const kinds = await thread.run('addableKinds', index);
  const listings = await (await workspaceIndex()).listings(...kinds, 'pkcs12', 'jks', 'jceks');
  const uri = await chooseFile(
    'Add',
    listings.filter(({ file }) => file !== document.uri.toString()),
  );
  return unlocking('Add', uri, async (input, tries) => {
    const offered = await thread.run('offered', index, input, tries);
    return offered && thread.run('add', index, input, tries, await chooseSome('Add', offered));
  });
}

/** Whose key has to sign an object, and whether it has. Undefined for what cannot be re-signed. */
export async function signerOf(
  { thread, document }: Pick<EditContext, 'thread' | 'document'>,
  index: number,
) {
  const signed = await thread.run('signedBy', index);
  if (!signed) return undefined;
  const { issuer } = signed;
  const clues = {
    issuers: issuer ? await (await workspaceIndex()).withSubject(issuer.der) : [],
    saved: document.isEdited ? await inputFor(document.uri) : undefined,
  };
  return { issuer: issuer?.title, clues, ...(await thread.run('signer', index, clues)) };
}

async function signAnyway(message: string, detail: string): Promise<void> {
  if (!(await vscode.window.showWarningMessage(inert(message), { modal: true, detail }, 'Sign Anyway')))
    throw new Cancelled();
}

async function resign(context: EditContext, index: number): Promise<Done> {
  if (!vscode.workspace.isTrusted)
    throw new Refusal('Signing is off in Restricted Mode. Trust this workspace to sign.');
  const signer = await signerOf(context, index);
  if (!signer)
    throw new Refusal('Only a whole certificate, request or CRL outside a container can be re-signed.');
  const { issuer, keyIds, clues } = signer;
  const listings = await (await workspaceIndex()).listings('private-key', 'certificate', 'request');
  const key = await chooseKey(listings, keyIds, issuer === undefined ? "request's key" : "issuer's key");
  const { fit, certificate, ...done } = await unlocking('Re-sign', key.uri, (input, tries) =>
    context.thread.run('resign', index, clues, input, tries, key.index),
  );
  const objections =
    certificate && fit !== 'wrong' ? await objectionsTo(context.document.uri, certificate) : [];
  if (objections.length > 0)
    await signAnyway('Verifiers may refuse this certificate.', objections.join('\n\n'));
  if (fit === 'right') return { ...done, mends: true };
  const name = quote(fileName(key.uri));
  const owner = issuer === undefined ? 'this request' : `its issuer, ${quote(issuer)}`;
  const [message, detail] =
    fit === 'wrong'
      ? [`${name} is not the key of ${owner}.`, 'Verifiers will refuse the signature.']
      : [
          `${name} may not be the key of ${owner}.`,
          "The issuer's certificate is not in the workspace, so this was not checked. With any other key, verifiers will refuse the signature.",
        ];
  await signAnyway(message, detail);
  return done;
}

async function split({ document: { uri }, thread }: EditContext, index: number): Promise<void> {
  const { stemOf, writeAs } = await import('../engine');
  const parts = await thread.run('split', index);
  let folder = uri;
  for (
    let number = 1;
    await Promise.resolve(vscode.workspace.fs.stat(folder)).catch(() => undefined);
    number++
  )
    folder = vscode.Uri.joinPath(
      uri,
      '..',
      `${stemOf(uri.path)}-parts${number > 1 ? `-${String(number)}` : ''}`,
    );
  await vscode.workspace.fs.createDirectory(folder);
  for (const [place, { title, bytes }] of parts.entries()) {
    const target = vscode.Uri.joinPath(
      folder,
      `${String(place + 1).padStart(String(parts.length).length, '0')}-${safeFileName(title, 'part')}.pem`,
    );
    await writeAs(target, bytes);
  }
  void vscode.window.showInformationMessage(
    inert(`Wrote ${count(parts.length, 'file')} to ${quote(fileName(folder))}.`),
  );
}

async function newPassphrase(title: string): Promise<string> {
  const frame = frameOf(title);
  for (let prompt = 'Type the new passphrase.'; ; prompt = 'The two differ. Type the new passphrase.') {
    const passphrase = await askSecret(frame, prompt);
    if ((await askSecret(frame, 'Repeat it.')) === passphrase) return passphrase;
  }
}

async function bundleEdit(
  context: EditContext,
  index: number,
  action: BundleAction,
): Promise<Done | undefined> {
  const { thread, passphrases } = context;
  if (action === 'add' || action === 'passphrase') await thread.run('requireOpen', index);
  switch (action) {
    case 'add':
      return add(context, index);
    case 'resign':
      return resign(context, index);
    case 'rename': {
      const name = await vscode.window.showInputBox({
        title: 'Rename',
        value: await thread.run('alias', index),
        prompt: 'The name under which programs show it, which Java calls its alias.',
        ignoreFocusOut: true,
      });
      return name === undefined ? undefined : thread.run('rename', index, name.trim());
    }
    case 'passphrase': {
      const passphrase = await newPassphrase('Change Passphrase');
      const done = await thread.run('setPassphrase', index, passphrase);
      passphrases.unshift(passphrase);
      return done;
    }
    case 'key-passphrase': {
      const alias = await thread.run('keyAlias', index);
      const passphrase = await newPassphrase(inert(`Change the Passphrase of ${quote(alias)}`));
      const done = await thread.run('setKeyPassphrase', index, passphrase);
      passphrases.push(passphrase);
      return done;
    }
    case 'split':
      await split(context, index);
      return undefined;
    default:
      return thread.run('editMembers', index, action);
  }
}

/** Makes an edit that the page asks for, and gives what is to be selected. A refusal is for the page to show. */
export async function performEdit(context: EditContext, edit: Edit): Promise<EditResult | undefined> {
  const { thread, document } = context;
  const clipboard = edit.action === 'paste' ? await vscode.env.clipboard.readText() : '';
  const done: Done | undefined =
    'id' in edit
      ? await thread.run('editNode', edit.index, edit.id, edit, clipboard)
      : await bundleEdit(context, edit.index, edit.action);
  if (!done) return undefined;
  if (done.edition !== context.edition)
    throw new Refusal(
      'The file changed meanwhile, so nothing was edited. Check what is selected, and try again.',
    );
  const { index, offset, notes = [] } = done.edited;
  if (!sameBytes(done.before, done.edited.bytes))
    document.apply('PKI edit', done.before, done.edited, done.mends);
  return { index, offset, notes: notes.map(visible) };
}
