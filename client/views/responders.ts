// The OCSP responders that this window runs, each in a thread that holds its CA's key until it is stopped.
import * as vscode from 'vscode';
import { isSamePath } from '../../core/base/paths';
import { Cancelled, Refusal } from '../../core/base/problem';
import { isTokenUri, withoutPin } from '../../core/base/tokens';
import { isVirtual } from '../../core/base/virtual-paths';
import { shellNamed, shellText } from '../../core/tasks/engine/shell-text';
import { fileOf, type KnownAuthority } from '../../core/tasks/parts/authorities';
import { setKey } from '../context-keys';
import { inert, reporting } from '../notifications';
import { tokenModule } from '../settings';
import { workspaceAuthorities } from '../tasks/authorities';
import { log } from '../tasks/log';
import { WorkerThread } from '../worker/thread';

const USUAL_PORT = 2560;

interface Responder {
  readonly known: KnownAuthority;
  readonly port: number;
  readonly thread: WorkerThread;
}

const running = new Map<string, Responder>();
const changes = new vscode.EventEmitter<void>();
export const onDidChangeResponders = changes.event;
onDidChangeResponders(() => setKey('hasResponder', running.size > 0));

const addressAt = (port: number) => `http://127.0.0.1:${String(port)}`;

export function responderAddress({ id }: KnownAuthority): string | undefined {
  const responder = running.get(id);
  return responder && addressAt(responder.port);
}

/** The one that a row of the side bar stands for, or else the user's choice. */
async function choose(
  all: readonly KnownAuthority[],
  uri: vscode.Uri | undefined,
  section: unknown,
  none: string,
) {
  const fitting = all.filter(
    ({ origin, authority }) =>
      !uri ||
      typeof section !== 'string' ||
      (isSamePath(origin, uri.fsPath) && authority.section.name === section),
  );
  const [first] = fitting;
  if (!first) throw new Refusal(none);
  if (fitting.length === 1) return first;
  const items = fitting.map(known => ({
    label: inert(known.title),
    description: inert(vscode.workspace.asRelativePath(known.origin)),
    known,
  }));
  const picked = await vscode.window.showQuickPick(items, { placeHolder: 'Which CA?' });
  if (!picked) throw new Cancelled();
  return picked.known;
}

async function ask(options: vscode.InputBoxOptions): Promise<string> {
  const typed = await vscode.window.showInputBox({ ...options, ignoreFocusOut: true });
  if (typed === undefined) throw new Cancelled();
  return typed;
}

async function askPort(title: string): Promise<number> {
  const typed = await ask({
    title,
    prompt: 'Which port? It listens on this machine only. With 0, a free port is chosen.',
    value: String(Math.max(USUAL_PORT - 1, ...[...running.values()].map(({ port }) => port)) + 1),
    validateInput: text =>
      /^\d+$/.test(text) && Number(text) < 65_536 ? undefined : 'Give a number up to 65535.',
  });
  return Number(typed);
}

export const startResponder = reporting(async (uri: vscode.Uri | undefined, section: unknown) => {
  if (!vscode.workspace.isTrusted)
    throw new Refusal("A responder signs with a CA's key. Trust this workspace first.");
  const all = (await workspaceAuthorities()).filter(
    ({ certificate, origin }) => certificate && !isVirtual(origin),
  );
  const known = await choose(all, uri, section, 'No CA was found. Make one with PKI: New CA…');
  const address = responderAddress(known);
  if (address !== undefined) throw new Refusal(`Its responder is running already, at ${address}.`);
  const [database, certificate, key] = ['database', 'certificate', 'private_key'].map(name =>
    fileOf(known, name),
  );
  if (!database || !certificate || !key)
    throw new Refusal(
      "The CA's config must name its database, certificate and private_key. Add what is missing.",
    );
  const title = `OCSP responder of ${inert(known.title)}`;
  const wanted = await askPort(title);
  const thread = new WorkerThread();
  try {
    const attempt = (passphrase?: string) =>
      thread.run('respond', { database, certificate, key }, wanted, passphrase, tokenModule());
    let started = await attempt();
    let prompt = `The ${isTokenUri(key) ? 'PIN' : 'passphrase'} of the CA's key, which stays open until the responder stops.`;
    for (; started === 'locked'; prompt = 'That is wrong. Try again.')
      started = await attempt(await ask({ title, prompt, password: true }));
    const { port, minutes } = started;
    running.get(known.id)?.thread.dispose();
    running.set(known.id, { known, port, thread });
    changes.fire();
    const words = ['ocsp', '-index', database, '-CA', certificate, '-rsigner', certificate];
    words.push(
      '-rkey',
      isTokenUri(key) ? withoutPin(key) : key,
      '-nmin',
      String(minutes),
      '-port',
      String(port),
    );
    const { directory } = known;
    log(
      shellText(
        [{ kind: 'command', directory, words: ['openssl', ...words] }],
        directory,
        shellNamed(vscode.env.shell),
      ),
    );
    void vscode.window.showInformationMessage(`The ${title} answers at ${addressAt(port)}`);
  } catch (error) {
    thread.dispose();
    throw error;
  }
});

export const stopResponder = reporting(async (uri: vscode.Uri | undefined, section: unknown) => {
  const all = [...running.values()].map(({ known }) => known);
  const { id } = await choose(
    all,
    uri,
    section,
    'No responder is running. Start one with PKI: Start OCSP Responder…',
  );
  running.get(id)?.thread.dispose();
  running.delete(id);
  changes.fire();
});
