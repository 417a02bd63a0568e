import * as vscode from 'vscode';
import { MEGABYTE } from '../../core/base/host';
import { safeFileName } from '../../core/base/paths';
import { Cancelled, Refusal } from '../../core/base/problem';
import type { ObjectKind } from '../../core/der/kinds';
import type { ExportFacts, ExportForm } from '../../core/inspect/export';
import type { KeyForm } from '../../core/inspect/key-forms';
import { copy } from '../editors/page';
import { inert } from '../notifications';
import { isOffered } from '../reach';
import type { WorkerThread } from '../worker/thread';

const LARGEST_COPY = 4 * MEGABYTE;

const CONVERT = { 'Convert…': 'pki.convert' };
const MATCH = { 'Match Key to Certificate…': 'pki.matchKey' };

/** What can be done with an object of each kind. */
const OBJECT_COMMANDS: Partial<Record<ObjectKind, Readonly<Record<string, string>>>> = {
  certificate: {
    ...CONVERT,
    'Export PKCS#12 (PFX, P12)…': 'pki.exportPkcs12',
    'Build Chain…': 'pki.buildChain',
    'Verify…': 'pki.verify',
    ...MATCH,
    'Renew…': 'pki.renew',
    'Revoke…': 'pki.revoke',
    'Request from Certificate (CSR)…': 'pki.requestFromCertificate',
    'Edit and Reissue…': 'pki.editAndReissue',
    'Trust Settings…': 'pki.trustSettings',
  },
  request: { ...CONVERT, ...MATCH, 'Edit and Reissue…': 'pki.editAndReissue' },
  'private-key': {
    ...CONVERT,
    'New Request (CSR)…': 'pki.newRequest',
    ...MATCH,
    'Change Passphrase…': 'pki.changePassphrase',
  },
  'public-key': CONVERT,
  crl: CONVERT,
  pkcs7: { 'Build Chain…': 'pki.buildChain', ...CONVERT },
  jks: CONVERT,
  jceks: CONVERT,
  pkcs12: { 'Unpack…': 'pki.unpackPkcs12', ...CONVERT },
  'ssh-certificate': CONVERT,
};

/** One object of a viewer's file. */
interface Target {
  readonly thread: WorkerThread;
  readonly index: number;
  readonly uri: vscode.Uri | undefined;
}

async function confirmSecret({ isSecret }: Pick<ExportFacts, 'isSecret'>, verb: string): Promise<void> {
  const message = 'This holds a private key or another secret that is not encrypted.';
  if (
    isSecret &&
    (await vscode.window.showWarningMessage(
      message,
      { modal: true, detail: 'Anyone who gets it can use it.' },
      verb,
    )) !== verb
  )
    throw new Cancelled();
}

export async function copyObject({ thread, index }: Target, form: ExportForm): Promise<void> {
  const facts = await thread.run('exportFacts', index);
  if (form !== 'json' && facts.size > LARGEST_COPY)
    throw new Refusal('This is over 4 MB, which is too much for the clipboard. Export it instead.');
  const bytes = await thread.run('export', index, form);
  if (form !== 'json') await confirmSecret(facts, 'Copy');
  await copy(new TextDecoder().decode(bytes));
}

function copyKeyAction({ thread, index }: Target, kind: ObjectKind, form: KeyForm) {
  const isSecret = form.startsWith('private');
  const part = isSecret ? ' Private Key' : kind === 'public-key' ? '' : ' Public Key';
  return {
    label: `Copy${part} as ${form.endsWith('jwk') ? 'JWK' : 'OpenSSH'}`,
    async run() {
      const bytes = await thread.run('keyForm', index, form);
      await confirmSecret({ isSecret }, 'Copy');
      await copy(new TextDecoder().decode(bytes));
    },
  };
}

/** For an object that is exported as the text that it was read from. */
function suffixOfOriginal({ kind }: ExportFacts, bytes: Uint8Array): string {
  if (kind === 'ssh-certificate') return '-cert.pub';
  if (kind === 'unknown') return '.jwk';
  return new TextDecoder().decode(bytes).startsWith('PuTTY') ? '.ppk' : '';
}

async function exportObject({ thread, index, uri }: Target): Promise<void> {
  const facts = await thread.run('exportFacts', index);
  const forms = facts.forms.filter(form => form !== 'hex' && form !== 'json');
  // Before any question, during which the file may change.
  const contents = await Promise.all(forms.map(form => thread.run('export', index, form)));
  const choices = forms.map(form => ({
    label: form.toUpperCase(),
    description: form === 'pem' ? 'Text' : 'Binary',
    form,
  }));
  const form =
    forms.length > 1
      ? (await vscode.window.showQuickPick(choices, { title: 'Export as', ignoreFocusOut: true }))?.form
      : forms[0];
  const bytes = form && contents[forms.indexOf(form)];
  if (!bytes) return;
  await confirmSecret(facts, 'Export');
  const stem = safeFileName(facts.title, 'export');
  const folder =
    uri && vscode.workspace.fs.isWritableFileSystem(uri.scheme)
      ? vscode.Uri.joinPath(uri, '..')
      : vscode.workspace.workspaceFolders?.[0]?.uri;
  const chosen = await vscode.window.showSaveDialog({
    title: 'Export',
    ...(folder && {
      defaultUri: vscode.Uri.joinPath(
        folder,
        stem + (form === 'original' ? suffixOfOriginal(facts, bytes) : `.${form}`),
      ),
    }),
  });
  if (!chosen) return;
  await (await import('../engine')).writeAs(chosen, bytes, facts.isSecret);
  vscode.window.setStatusBarMessage(`Exported to ${inert(vscode.workspace.asRelativePath(chosen))}`, 4000);
}

/** `edits` are those that its tab offers. */
export async function offerMore(
  target: Target,
  edits: readonly { label: string; run: () => Promise<unknown> }[],
  closing: vscode.CancellationToken,
): Promise<void> {
  const { forms, keyForms, kind } = await target.thread.run('exportFacts', target.index);
  const copies = { pem: 'PEM', hex: 'Hex', json: 'JSON', original: 'It Is Written' } as const;
  const actions = [
    ...forms.flatMap(form =>
      form === 'der' ? [] : [{ label: `Copy as ${copies[form]}`, run: () => copyObject(target, form) }],
    ),
    ...keyForms.map(form => copyKeyAction(target, kind, form)),
    { label: 'Export…', run: () => exportObject(target) },
    ...Object.entries({
      ...OBJECT_COMMANDS[kind],
      'Compare with…': 'pki.compare',
      ...(!forms.includes('original') && { 'Open as ASN.1 Config': 'pki.openAsGenconf' }),
    })
      .filter(([, id]) => isOffered(id))
      .map(([label, id]) => ({
        label,
        run: () => vscode.commands.executeCommand(id, target.uri, target.index),
      })),
    ...edits,
  ];
  await (await vscode.window.showQuickPick(actions, { ignoreFocusOut: true }, closing))?.run();
}
