import * as vscode from 'vscode';
import { setKey } from '../context-keys';

let channel: vscode.OutputChannel | undefined;

const opened = () => (channel ??= vscode.window.createOutputChannel('PKI Workbench', 'shellscript'));

export function log(commands: string): void {
  opened().appendLine(commands);
  setKey('hasLog', true);
}

export function showLog(): void {
  opened().show();
}
