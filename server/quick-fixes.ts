import {
  type CancellationToken,
  type CodeAction,
  CodeActionKind,
  type Command,
  type Range,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import type { Diagnostic } from '../core/base/problem';
import { visible } from '../core/base/wording';
import { ignoreFix } from '../core/language/diagnose';
import { fixesFor } from '../core/language/fixes';
import { unlessCancelled } from './cancellation';
import { toLsp } from './diagnostics';
import { workspaceEdit } from './edits';
import type { Feature } from './feature';
import { positionOf } from './ranges';
import type { OpenConfig } from './workspace';

/** Each fix is tried on a copy of the config, so a long selection gets those of its first faults. */
const MOST_FAULTS = 25;
/** For a client whose code actions can only be commands. */
const APPLY = 'pki.applyFix';

/** The faults of whole lines, wherever on them the cursor is. */
async function faultsIn({ tree: { source }, diagnostics }: OpenConfig, range: Range): Promise<Diagnostic[]> {
  return (await diagnostics())
    .filter(
      ({ location }) =>
        location.source === source &&
        positionOf(source, location.start).line <= range.end.line &&
        positionOf(source, location.end).line >= range.start.line,
    )
    .slice(0, MOST_FAULTS);
}

export const quickFixes: Feature = server => {
  const { connection, workspace, client, options } = server;
  const hasLiterals = client.textDocument?.codeAction?.codeActionLiteralSupport !== undefined;

  async function actionsFor(config: OpenConfig, diagnostic: Diagnostic): Promise<CodeAction[]> {
    const { tree, uriOf } = config;
    const common = { kind: CodeActionKind.QuickFix, diagnostics: [toLsp(diagnostic, config, client)] };
    const mends = await fixesFor(config, diagnostic);
    const fixes = diagnostic.severity === 'error' ? mends : [...mends, ignoreFix(tree, diagnostic)];
    const actions: CodeAction[] = fixes.map(fix => ({
      ...common,
      title: visible(fix.title),
      isPreferred: fix === mends[0],
      edit: workspaceEdit(fix.edits, config, server),
    }));
    if (
      options.vscode &&
      diagnostic.code === 'file-encoding' &&
      'utf16' in tree.source &&
      tree.source.utf16
    ) {
      const command = { title: 'Save as UTF-8', command: 'pki.saveAsUtf8', arguments: [uriOf(tree.source)] };
      actions.unshift({ ...common, title: command.title, isPreferred: true, command });
    }
    return actions;
  }

  async function actionsIn(
    config: OpenConfig,
    range: Range,
    token: CancellationToken,
  ): Promise<(CodeAction | Command)[]> {
    const actions: CodeAction[] = [];
    for (const diagnostic of await faultsIn(config, range)) {
      await unlessCancelled(token);
      actions.push(...(await actionsFor(config, diagnostic)));
    }
    return hasLiterals
      ? actions
      : actions.map(({ title, edit }) => ({ title, command: APPLY, arguments: [edit] }));
  }

  connection.onCodeAction(({ textDocument, range, context }, token) =>
    workspace.about({ textDocument }, token, async config => {
      const isWanted = context.only?.some(kind => CodeActionKind.QuickFix.startsWith(kind)) ?? true;
      if (!isWanted || (await faultsIn(config, range)).length === 0) return [];
      // A fix may reach into another file of the config.
      return config.analysis.config.trees.length > 1
        ? workspace.afresh({ textDocument }, token, fresh => actionsIn(fresh, range, token))
        : actionsIn(config, range, token);
    }),
  );
  if (hasLiterals) return { codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] } };
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    if (command === APPLY) await connection.workspace.applyEdit({ edit: edit as WorkspaceEdit });
  });
  return { codeActionProvider: true, executeCommandProvider: { commands: [APPLY] } };
};
