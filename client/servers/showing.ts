import * as vscode from 'vscode';
import { groupBy } from '../../core/base/group';
import { dirname, isSamePath, pathKey, resolve } from '../../core/base/paths';
import type { ServerFinding, ServerFix, LineSpan, Use } from '../../core/workspace/servers/model';
import { ROUTES } from '../../core/workspace/servers/names';
import { SEVERITIES } from '../file-problems';
import { pathOf, shortPath, uriOf } from '../locations';
import { inert } from '../notifications';
import { isOffered } from '../reach';
import { isServerConfig } from '../server-detection';
import { iconOf } from '../webview/status-icon';
import type { Checked, ServerChecks } from './checking';

// Problems, lenses, links and quick fixes in server configs, whatever their language.

const MOST_LENSES_AT_PATH = 3;
/** Such a detail stands beside a label, and does not explain it. */
const DATES = /^expire[sd] /;

const COMMANDS = {
  'build-chain': 'pki.buildChain',
  renew: 'pki.renew',
  request: 'pki.requestFromCertificate',
  reissue: 'pki.editAndReissue',
  'clean-copy': 'pki.saveCleanCopy',
  open: 'pki.openInViewer',
} as const;

const rangeOf = ({ line, column, endColumn }: LineSpan) =>
  new vscode.Range(line - 1, column - 1, line - 1, endColumn - 1);

function diagnosticOf(finding: ServerFinding): vscode.Diagnostic {
  const { message, severity, code } = finding;
  return Object.assign(new vscode.Diagnostic(rangeOf(finding), message, SEVERITIES[severity]), {
    code,
    source: 'pki',
  });
}

function whereFrom({ file, how }: Use): string {
  const route = ROUTES[how];
  return shortPath(file) + (route ? ` (${route})` : '');
}

function targetOf({ file, fileLine }: Use): vscode.Uri {
  return uriOf(file).with({ fragment: fileLine === undefined ? '' : `L${String(fileLine)}` });
}

function lensOf(use: Use, isOneOfSeveral: boolean): vscode.CodeLens {
  const { title, status, role, config, written, file } = use;
  const parts = [
    title.slice(0, 80),
    ...(status ? [status.label + (DATES.test(status.detail) ? ' · ' : ': ') + status.detail] : []),
    ...(isSamePath(resolve(dirname(config), written), file) && !isOneOfSeveral ? [] : [whereFrom(use)]),
  ];
  const icon = status ? iconOf(status) : role === 'key' ? 'key' : 'file';
  return new vscode.CodeLens(rangeOf(use), {
    title: `$(${icon}) ${inert(parts.join(' · '))}`,
    tooltip: inert(`Open ${whereFrom(use)}`),
    command: use.fileLine === undefined ? 'pki.openInViewer' : 'vscode.open',
    arguments: [targetOf(use)],
  });
}

/** A folder of certificates has many uses at one path. The worst are shown. */
function lensesAt(uses: readonly Use[]): vscode.CodeLens[] {
  const rank = ({ status }: Use) => ['bad', 'warning', 'good', undefined].indexOf(status?.level);
  const sorted = uses.toSorted((a, b) => rank(a) - rank(b));
  const lenses = sorted.slice(0, MOST_LENSES_AT_PATH).map(use => lensOf(use, uses.length > 1));
  const next = sorted[MOST_LENSES_AT_PATH];
  const title = `and ${String(uses.length - MOST_LENSES_AT_PATH)} more`;
  return next
    ? [...lenses, new vscode.CodeLens(rangeOf(next), { title, command: 'pki.showOverview' })]
    : lenses;
}

function actionOf(uri: vscode.Uri, finding: ServerFinding, fix: ServerFix): vscode.CodeAction {
  const title = inert(fix.title);
  const action = new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
  action.diagnostics = [diagnosticOf(finding)];
  if (fix.kind === 'edit') {
    action.edit = new vscode.WorkspaceEdit();
    action.edit.replace(uri, rangeOf(finding), fix.text);
    action.isPreferred = true;
  } else action.command = { title, command: COMMANDS[fix.kind], arguments: [uriOf(fix.file)] };
  return action;
}

export function showServerChecks(checks: ServerChecks): void {
  const collection = vscode.languages.createDiagnosticCollection('pki-servers');
  const lensChanges = new vscode.EventEmitter<void>();
  checks.onDidChange(({ findings }) => {
    collection.clear();
    for (const all of findings.values())
      if (all[0]) collection.set(uriOf(all[0].file), all.map(diagnosticOf));
    lensChanges.fire();
  });

  /** Any other file does not wait for a check. */
  const checkedFor = async (document: vscode.TextDocument): Promise<Checked> =>
    checks.dependsOn(document.uri) || isServerConfig(document) ? checks.current() : checks.last;

  /** What is inline has a lens of its own. */
  async function usesByPlace(document: vscode.TextDocument): Promise<Use[][]> {
    const uses = (await checkedFor(document)).uses.get(pathKey(pathOf(document.uri))) ?? [];
    const elsewhere = uses.filter(({ file, config, line, fileLine }) => file !== config || line !== fileLine);
    return [...groupBy(elsewhere, ({ line, column }) => [line, column].join()).values()];
  }

  const selector = '*';
  vscode.languages.registerCodeLensProvider(selector, {
    onDidChangeCodeLenses: lensChanges.event,
    provideCodeLenses: async document =>
      vscode.workspace.getConfiguration('pki', document).get('lenses') === true
        ? (await usesByPlace(document)).flatMap(lensesAt)
        : [],
  });
  vscode.languages.registerDocumentLinkProvider(selector, {
    provideDocumentLinks: async document =>
      (await usesByPlace(document)).flatMap(uses => {
        const use = uses.find(({ role }) => role === 'certificate') ?? uses[0];
        return use
          ? Object.assign(new vscode.DocumentLink(rangeOf(use), targetOf(use)), {
              tooltip: inert(`Open ${whereFrom(use)}`),
            })
          : [];
      }),
  });
  vscode.languages.registerCodeActionsProvider(
    selector,
    {
      provideCodeActions: async (document, { start, end }) =>
        ((await checkedFor(document)).findings.get(pathKey(pathOf(document.uri))) ?? [])
          .filter(({ line }) => start.line < line && line <= end.line + 1)
          .flatMap(finding =>
            finding.fixes
              .filter(({ kind }) => kind === 'edit' || isOffered(COMMANDS[kind]))
              .map(fix => actionOf(document.uri, finding, fix)),
          ),
    },
    { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
  );
}
