import * as vscode from 'vscode';
import { groupBy } from '../core/base/group';
import type { LocatedFinding } from '../core/inspect/findings';
import { pathOf } from './locations';
import { showFailure } from './notifications';
import { lintSettings, showsProblems, trustedRoots, waivedFor } from './settings';
import type { WorkerThread } from './worker/thread';
import { namedInputs } from './workspace-files';

const BATCH = 100;
const MOST_FILES = 1000;
const { Error: error, Warning: warning, Information: info, Hint: hint } = vscode.DiagnosticSeverity;
export const SEVERITIES = { error, warning, info, hint };

/** Keeps the findings of the index's files in Problems. It goes by small batches, so that the index answers meanwhile. */
export class FileProblems {
  private readonly collection = vscode.languages.createDiagnosticCollection('pki-files');
  private readonly troubled = new Set<string>();
  private work = Promise.resolve();

  constructor(
    private readonly thread: WorkerThread,
    private readonly isIndexed: (uri: vscode.Uri) => boolean,
  ) {}

  check(uris: readonly vscode.Uri[]): void {
    for (let start = 0; start < uris.length; start += BATCH)
      this.work = this.work.then(() => this.checkBatch(uris.slice(start, start + BATCH))).catch(showFailure);
  }

  /** Whether a file has findings that are shown. */
  shows(uri: vscode.Uri): boolean {
    return this.troubled.has(uri.toString());
  }

  private async checkBatch(uris: readonly vscode.Uri[]): Promise<void> {
    for (const group of groupBy(uris, uri => vscode.workspace.getWorkspaceFolder(uri)?.index).values()) {
      const wanted = showsProblems(group[0]) ? group.filter(uri => this.isIndexed(uri)) : [];
      const folder = group[0] && vscode.workspace.getWorkspaceFolder(group[0]);
      const findings = await this.thread.run(
        'findings',
        await namedInputs(wanted),
        lintSettings(group[0]),
        await namedInputs(trustedRoots(group[0])),
        folder && pathOf(folder.uri),
      );
      for (const uri of group) {
        const found = findings[wanted.indexOf(uri)] ?? [];
        const isWaived = found.length > 0 ? await waivedFor(uri) : undefined;
        this.report(
          uri,
          found.filter(({ code }) => !isWaived?.(code)),
        );
      }
    }
  }

  private report(uri: vscode.Uri, findings: readonly LocatedFinding[]): void {
    const wasShown = this.troubled.delete(uri.toString());
    if (findings.length > 0 && this.troubled.size < MOST_FILES) this.troubled.add(uri.toString());
    else if (!wasShown) return;
    const diagnostics = findings.map(({ line = 1, severity, code, message }) =>
      Object.assign(
        new vscode.Diagnostic(new vscode.Range(line - 1, 0, line - 1, 80), message, SEVERITIES[severity]),
        { code, source: 'pki' },
      ),
    );
    this.collection.set(uri, diagnostics);
  }
}
