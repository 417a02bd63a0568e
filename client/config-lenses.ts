import * as vscode from 'vscode';
import { inBrowser, isOnDisk } from './reach';

/** The commands for a section that has a certain key. */
const OFFERS = [
  [
    /^\s*database\s*=/,
    {
      'Sign Request': 'pki.signRequest',
      'Issue Certificate': 'pki.issueCertificate',
      'Generate CRL': 'pki.generateCrl',
      'Check CA': 'pki.checkCa',
    },
  ],
  [/^\s*distinguished_name\s*=/, { 'New Request': 'pki.newRequest' }],
] as const;

export function configLenses(document: vscode.TextDocument): vscode.CodeLens[] {
  if (inBrowser) return [];
  const lenses: vscode.CodeLens[] = [];
  let header: { name: string; range: vscode.Range } | undefined;
  for (let line = 0; line < document.lineCount; line++) {
    const { text, range } = document.lineAt(line);
    if (text.startsWith('# pki-original: '))
      return [
        new vscode.CodeLens(range, {
          title: 'Show Changes and Reissue',
          command: 'pki.reissue',
          arguments: [document.uri],
        }),
      ];
    const name = /^\s*\[\s*([^\]\s]+)/.exec(text)?.[1];
    if (name !== undefined) header = { name, range };
    const [, commands] = OFFERS.find(([key]) => key.test(text)) ?? [];
    if (!header || !commands || !isOnDisk(document.uri)) continue;
    for (const [title, command] of Object.entries(commands))
      lenses.push(
        new vscode.CodeLens(header.range, { title, command, arguments: [document.uri, header.name] }),
      );
    header = undefined;
  }
  return lenses;
}
