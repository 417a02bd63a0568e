import { basename } from 'node:path';
import { type Diagnostic as LspDiagnostic, DiagnosticSeverity } from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { describeLocation } from '../core/base/location';
import type { Diagnostic, Severity } from '../core/base/problem';
import type { Feature } from './feature';
import { rangeOf } from './ranges';
import type { OpenConfig } from './workspace';

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

export const diagnostics: Feature = ({ connection, documents, workspace, options }) => {
  const timers = new Map<string, NodeJS.Timeout>();

  async function publish(uri: string): Promise<void> {
    timers.delete(uri);
    const document = documents.get(uri);
    if (!document) return;
    const { version } = document;
    const config = await workspace.configOf(document);
    const found = await config.diagnostics();
    if (documents.get(uri)?.version !== version || timers.has(uri)) return;
    await connection.sendDiagnostics({
      uri,
      version,
      diagnostics: found.map(diagnostic => toLsp(diagnostic, config)),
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
        setTimeout(() => void run(), options.delay),
      );
    }
  }

  const again = () => {
    schedule(workspace.invalidateAll());
  };
  documents.onDidChangeContent(({ document }) => {
    schedule(workspace.edited(document));
  });
  documents.onDidClose(({ document: { uri } }) => {
    void connection.sendDiagnostics({ uri, diagnostics: [] });
    again();
  });
  documents.onDidSave(again);
  connection.onDidChangeWatchedFiles(again);
  connection.onDidChangeConfiguration(again);
  return {};
};

/** A fault in an included file is shown on the `.include` line, with a link to its own. */
export function toLsp(
  { severity, code, message, location }: Diagnostic,
  { analysis, tree, uriOf }: OpenConfig,
): LspDiagnostic {
  const common = { severity: SEVERITIES[severity], code, source: 'pki' };
  const origin =
    location.source === tree.source ? undefined : analysis.config.includedAt.get(location.source);
  if (!origin) return { ...common, range: rangeOf(location), message };
  return {
    ...common,
    range: rangeOf(origin),
    message: `In ${describeLocation(location, basename(location.source.path))}: ${message}`,
    relatedInformation: [{ location: { uri: uriOf(location.source), range: rangeOf(location) }, message }],
  };
}
