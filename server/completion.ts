import {
  type CompletionItem,
  CompletionItemKind,
  type Connection,
  type InitializeParams,
  type TextDocuments,
} from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { visible } from '../core/base/wording';
import { complete, type Completion } from '../core/language/completion';
import { rangeOf } from './ranges';
import type { Workspace } from './workspace';

export const COMPLETION_TRIGGERS = [' ', '$', '{', '@', ':', '['];

const KINDS: Readonly<Record<Completion['kind'], CompletionItemKind>> = {
  key: CompletionItemKind.Property,
  value: CompletionItemKind.EnumMember,
  section: CompletionItemKind.Module,
  variable: CompletionItemKind.Variable,
  directive: CompletionItemKind.Keyword,
};

const SUGGEST_AGAIN = { title: 'Suggest', command: 'editor.action.triggerSuggest' };

export function provideCompletion(
  connection: Connection,
  documents: TextDocuments<TextDocument>,
  workspace: Workspace,
  { initializationOptions }: InitializeParams,
): void {
  // The command is VS Code's own, and other editors would send it back to the server.
  const canSuggestAgain =
    (initializationOptions as { suggestAgain?: unknown } | null | undefined)?.suggestAgain === true;

  connection.onCompletion(async ({ textDocument, position, context }): Promise<CompletionItem[]> => {
    const document = documents.get(textDocument.uri);
    if (!document) return [];
    const offset = document.offsetAt(position);
    const analysis = await workspace.analysisOf(document);
    const { source } = analysis.config.main;
    // A space opens the list only where a value or a list item starts, not in indentation or free text.
    if (
      context?.triggerCharacter === ' ' &&
      !/[=,[] $/.test(source.text.slice(Math.max(0, offset - 2), offset))
    )
      return [];
    return complete(analysis, offset).map(({ label, kind, help, text, span, continues }, index) => ({
      label: visible(label),
      kind: KINDS[kind],
      // A plain string is never read as Markdown.
      documentation: visible(help),
      sortText: String(index).padStart(5, '0'),
      textEdit: { range: rangeOf({ source, ...span }), newText: text },
      ...(continues && canSuggestAgain && { command: SUGGEST_AGAIN }),
    }));
  });
}
