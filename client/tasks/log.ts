import * as vscode from 'vscode';
import type { Step } from '../../core/tasks/engine/script';
import { shellNamed, shellText } from '../../core/tasks/engine/shell-text';

let channel: vscode.OutputChannel | undefined;

export const forShell = (steps: readonly Step[], root: string) =>
  shellText(steps, root, shellNamed(vscode.env.shell));

const opened = () => (channel ??= vscode.window.createOutputChannel('PKI Workbench', 'shellscript'));

export function log(commands: string): void {
  opened().appendLine(commands);
}

export function showLog(): void {
  opened().show();
}
