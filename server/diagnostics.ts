import { basename } from 'node:path';
import {
  type Connection,
  type Diagnostic as LspDiagnostic,
  DiagnosticSeverity,
  type TextDocuments,
} from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import { describeLocation } from '../core/base/location';
import type { Diagnostic, Severity } from '../core/base/problem';
import type { Config } from '../core/conf/config';
import { rangeOf } from './ranges';
import type { Workspace } from './workspace';

const DEBOUNCE_MILLISECONDS = 150;

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

export function publishDiagnostics(
  connection: Connection,
  documents: TextDocuments<TextDocument>,
  workspace: Workspace,
): void {
  const timers = new Map<string, NodeJS.Timeout>();

  async function publish(uri: string): Promise<void> {
    timers.delete(uri);
    const document = documents.get(uri);
    if (!document) return;
    const { version } = document;
    const { config, diagnostics } = await workspace.analysisOf(document);
    if (documents.get(uri)?.version !== version) return;
    await connection.sendDiagnostics({
      uri,
      version,
      diagnostics: diagnostics.map(diagnostic => toLsp(diagnostic, config)),
    });
  }

  function schedule(stale: readonly TextDocument[]): void {
    for (const { uri } of stale) {
      clearTimeout(timers.get(uri));
      const run = () =>
        publish(uri).catch((error: unknown) => {
          connection.console.error(String(error));
        });
      timers.set(
        uri,
        setTimeout(() => void run(), DEBOUNCE_MILLISECONDS),
      );
    }
  }

  documents.onDidChangeContent(({ document }) => {
    schedule(workspace.invalidate(document.uri));
  });
  documents.onDidClose(({ document: { uri } }) => {
    void connection.sendDiagnostics({ uri, diagnostics: [] });
    schedule(workspace.invalidate(uri));
  });
  connection.onDidChangeWatchedFiles(({ changes }) => {
    schedule(changes.flatMap(({ uri }) => workspace.invalidate(uri)));
  });
  connection.onDidChangeConfiguration(() => {
    schedule(workspace.invalidateAll());
  });
}

/** A fault in an included file is shown on the `.include` line, with a link to its own. */
function toLsp({ severity, code, message, location }: Diagnostic, { includedAt }: Config): LspDiagnostic {
  const common = { severity: SEVERITIES[severity], code, source: 'pki' };
  const origin = includedAt.get(location.source);
  if (!origin) return { ...common, range: rangeOf(location), message };
  const { path } = location.source;
  return {
    ...common,
    range: rangeOf(origin),
    message: `In ${describeLocation(location, basename(path))}: ${message}`,
    relatedInformation: [{ location: { uri: URI.file(path).toString(), range: rangeOf(location) }, message }],
  };
}
