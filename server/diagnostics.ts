import {
  type ClientCapabilities,
  type Diagnostic as LspDiagnostic,
  DiagnosticSeverity,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { describeLocation } from '../core/base/location';
import { letTimersRun } from '../core/base/pace';
import { basename } from '../core/base/paths';
import { type Diagnostic, messageOf, type Severity } from '../core/base/problem';
import type { Feature } from './feature';
import { rangeOf } from './ranges';
import type { OpenConfig } from './workspace';

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

/** Gives what calls it off. A timer of 0 ms waits for 1 ms, which is longer than most checks take. */
function after(delay: number, step: () => void): () => void {
  if (delay > 0) {
    const timer = setTimeout(step, delay);
    return () => clearTimeout(timer);
  }
  let isWanted = true;
  void letTimersRun().then(() => isWanted && step());
  return () => (isWanted = false);
}

export const diagnostics: Feature = ({ connection, documents, workspace, client, options }) => {
  /** For each file that waits to be checked, what calls the wait off. */
  const timers = new Map<string, () => void>();

  async function check(document: TextDocument): Promise<LspDiagnostic[]> {
    const config = await workspace.configOf(document);
    return (await config.diagnostics()).map(diagnostic => toLsp(diagnostic, config, client));
  }

  async function publish(uri: string): Promise<void> {
    timers.delete(uri);
    const document = documents.get(uri);
    if (!document) return;
    const { version } = document;
    const found = await check(document).catch((error: unknown) => [notChecked(error)]);
    if (documents.get(uri)?.version !== version || timers.has(uri)) return;
    await connection.sendDiagnostics({
      uri,
      version,
      diagnostics: found,
    });
  }

  function schedule(stale: readonly TextDocument[]): void {
    for (const { uri } of stale) {
      timers.get(uri)?.();
      const run = () =>
        publish(uri).catch((error: unknown) => {
          connection.console.error(messageOf(error));
        });
      timers.set(
        uri,
        after(options.delay, () => void run()),
      );
    }
  }

  const again = (settings?: unknown) => {
    schedule(workspace.invalidateAll(settings));
    if (options.vscode) void connection.sendNotification('pki/filesChanged');
  };
  documents.onDidChangeContent(({ document }) => {
    schedule(workspace.edited(document));
  });
  documents.onDidClose(({ document: { uri } }) => {
    void connection.sendDiagnostics({ uri, diagnostics: [] });
    again();
  });
  documents.onDidSave(() => {
    again();
  });
  connection.onDidChangeWatchedFiles(() => {
    again();
  });
  connection.onDidChangeConfiguration(({ settings }) => {
    again((Object(settings) as { pki?: unknown }).pki);
  });
  connection.onRequest<boolean, never>('pki/isIncluded', ({ uri }: { uri: string }) =>
    workspace.isIncluded(uri),
  );
  return {};
};

/** Without it, a file whose check failed would look clean, or keep the marks of its earlier text. */
function notChecked(error: unknown): LspDiagnostic {
  return {
    severity: DiagnosticSeverity.Warning,
    code: 'unreadable-file' satisfies Diagnostic['code'],
    source: 'pki',
    range: { start: { line: 0, character: 0 }, end: { line: 1, character: 0 } },
    message: `This file was not checked. ${messageOf(error)}`,
  };
}

/** A fault in an included file is shown on the `.include` line, with a link to its own. */
export function toLsp(
  { severity, code, message, location }: Diagnostic,
  { analysis, tree, uriOf }: OpenConfig,
  { textDocument }: ClientCapabilities,
): LspDiagnostic {
  const common = { severity: SEVERITIES[severity], code, source: 'pki' };
  const origin =
    location.source === tree.source ? undefined : analysis.config.includedAt.get(location.source);
  if (!origin) return { ...common, range: rangeOf(location), message };
  return {
    ...common,
    range: rangeOf(origin),
    message: `In ${describeLocation(location, basename(location.source.path))}: ${message}`,
    ...(textDocument?.publishDiagnostics?.relatedInformation !== false && {
      relatedInformation: [{ location: { uri: uriOf(location.source), range: rangeOf(location) }, message }],
    }),
  };
}
