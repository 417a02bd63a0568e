// A web extension that stands in for GitHub's: vscode-vfs://github/team/pki is the folder of the workspace's own file.
// Like many file systems, it comes with no search.
import * as vscode from 'vscode';

const TOP = vscode.Uri.parse('vscode-vfs://github/team/pki');
const { fs } = vscode.workspace;

export function activate() {
  const base = vscode.Uri.joinPath(vscode.workspace.workspaceFile, '..');
  function real(uri) {
    if (!uri.path.startsWith(TOP.path)) throw vscode.FileSystemError.FileNotFound(uri);
    return vscode.Uri.joinPath(base, uri.path.slice(TOP.path.length));
  }
  const changes = new vscode.EventEmitter();
  const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(base, '**/*'));
  const tell = type => uri =>
    changes.fire([{ type, uri: vscode.Uri.joinPath(TOP, uri.path.slice(base.path.length)) }]);
  watcher.onDidChange(tell(vscode.FileChangeType.Changed));
  watcher.onDidCreate(tell(vscode.FileChangeType.Created));
  watcher.onDidDelete(tell(vscode.FileChangeType.Deleted));
  const files = {
    onDidChangeFile: changes.event,
    watch: () => vscode.Disposable.from(),
    stat: uri => fs.stat(real(uri)),
    readDirectory: uri => fs.readDirectory(real(uri)),
    createDirectory: uri => fs.createDirectory(real(uri)),
    readFile: uri => fs.readFile(real(uri)),
    writeFile: (uri, bytes) => fs.writeFile(real(uri), bytes),
    delete: (uri, options) => fs.delete(real(uri), options),
    rename: (from, to, options) => fs.rename(real(from), real(to), options),
  };
  vscode.workspace.registerFileSystemProvider(TOP.scheme, files, { isCaseSensitive: true });

  // Quick Open would need a search. A line that is no file's name is a command's.
  vscode.commands.registerCommand('repository.run', async () => {
    const line = await vscode.window.showInputBox({ prompt: 'File or command', ignoreFocusOut: true });
    if (line.startsWith('pki.')) await vscode.commands.executeCommand(line);
    else await vscode.commands.executeCommand('vscode.open', vscode.Uri.joinPath(TOP, line));
  });

  // An extension sees only those of its own host.
  const status = vscode.window.createStatusBarItem('host');
  const ours = () => vscode.extensions.getExtension('pki-workbench.pki-workbench');
  setInterval(() => {
    status.text = `${self.constructor.name} ${ours()?.isActive ? 'runs' : 'lacks'} PKI Workbench`;
  }, 200);
  status.show();
}
