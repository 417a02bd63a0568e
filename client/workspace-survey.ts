// Whether a workspace may have a CA, or any PKI file. It loads none of the engine, and when in doubt it says yes.
import * as vscode from 'vscode';
import { findFiles, SUFFIXES } from './workspace-files';

const MOST_CONFIGS = 100;
const LARGEST_CONFIG = 1_000_000;
const CONFIG_SUFFIXES = ['cnf', 'conf', 'cfg', 'config'];
/** So many programs use these two that they tell nothing. */
const TELLING_SUFFIXES = SUFFIXES.filter(suffix => suffix !== 'key' && suffix !== 'req');
const PATTERN = `**/{index.txt,${[...CONFIG_SUFFIXES, ...TELLING_SUFFIXES]
  .flatMap(suffix => [`*.${suffix}`, `*.${suffix.toUpperCase()}`])
  .join(',')}}`;
const CONFIG = new RegExp(`\\.(${CONFIG_SUFFIXES.join('|')})$`, 'i');
const SURVEYED = new RegExp(
  `(\\.(${[...CONFIG_SUFFIXES, ...TELLING_SUFFIXES].join('|')})|/index\\.txt)$`,
  'i',
);
/** A folder that is moved gives no word of its files. A CA's is often named after a domain. */
const FOLDER =
  /^(?!.*\/(node_modules|\.git)\/).*\/([^./]+|[^/]*(\b(ca|pki|certs?|ssl|tls)\b[^/]*|\.(com|org|net)))$/i;

interface Survey {
  readonly hasCa: boolean;
  readonly hasFiles: boolean;
}

const isDatabase = ({ path }: vscode.Uri) => path.endsWith('/index.txt');

async function mayBeOfCa(uri: vscode.Uri): Promise<boolean> {
  const { type, size } = await vscode.workspace.fs.stat(uri);
  // A link may lead out of a workspace that is not trusted.
  if (type !== vscode.FileType.File || size > LARGEST_CONFIG) return true;
  const text = new TextDecoder().decode(await vscode.workspace.fs.readFile(uri)).replaceAll('\0', '');
  return isDatabase(uri)
    ? /^\W*$|[VRES]\t\d{12,14}Z\t/.test(text)
    : /^[ \t]*(database|default_ca)[ \t]*=|^[ \t]*\.include\b/m.test(text);
}

async function survey(): Promise<Survey> {
  const found = await findFiles(PATTERN);
  const candidates = found.filter(uri => isDatabase(uri) || CONFIG.test(uri.path));
  let hasCa = candidates.length > MOST_CONFIGS;
  for (const uri of candidates) hasCa ||= await mayBeOfCa(uri).catch(() => false);
  return { hasCa, hasFiles: found.length > candidates.length };
}

const asked = new vscode.EventEmitter<void>();
export const surveySoon = () => asked.fire();

/** Reports now, and whenever the answer may have changed. */
export function surveyWorkspace(report: (found: Survey) => void): vscode.Disposable {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let work = Promise.resolve();
  let isFull = false;
  let waitsFor: number | undefined;
  const after = (delay: number) => {
    // News of a CA is not put off by the folders that are made with it.
    if (waitsFor !== undefined && waitsFor < delay) return;
    waitsFor = delay;
    clearTimeout(timer);
    timer = setTimeout(() => {
      waitsFor = undefined;
      work = work.then(async () => {
        const found = await survey().catch(() => ({ hasCa: true, hasFiles: true }));
        isFull = found.hasCa && found.hasFiles;
        report(found);
      });
    }, delay);
  };
  const soon = () => after(300);
  function added(uri: vscode.Uri): void {
    if (isFull) return;
    if (SURVEYED.test(uri.path)) soon();
    // A build makes folders all the time, so those wait for a lull.
    else if (FOLDER.test(uri.path)) after(5000);
  }
  const watcher = vscode.workspace.createFileSystemWatcher('**/*');
  after(0);
  return vscode.Disposable.from(
    watcher,
    watcher.onDidCreate(added),
    watcher.onDidChange(({ path }) => !isFull && CONFIG.test(path) && soon()),
    watcher.onDidDelete(({ path }) => SURVEYED.test(path) && soon()),
    asked.event(() => isFull || after(0)),
    vscode.workspace.onDidChangeWorkspaceFolders(soon),
    vscode.workspace.onDidChangeConfiguration(
      event => ['files.exclude', 'search.exclude'].some(name => event.affectsConfiguration(name)) && soon(),
    ),
    new vscode.Disposable(() => clearTimeout(timer)),
  );
}
