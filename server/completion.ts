import { type CompletionItem, CompletionItemKind, InsertTextFormat } from 'vscode-languageserver';
import { visible } from '../core/base/wording';
import { complete } from '../core/language/features/completion';
import type { Completion } from '../core/language/features/cursor';
import { withoutPlaceholders } from '../core/language/features/snippets';
import type { Feature } from './feature';
import { rangeOf } from './ranges';

const KINDS: Readonly<Record<Completion['kind'], CompletionItemKind>> = {
  key: CompletionItemKind.Property,
  value: CompletionItemKind.EnumMember,
  section: CompletionItemKind.Module,
  variable: CompletionItemKind.Variable,
  directive: CompletionItemKind.Keyword,
  file: CompletionItemKind.File,
  folder: CompletionItemKind.Folder,
  snippet: CompletionItemKind.Snippet,
};

const SUGGEST_AGAIN = { title: 'Suggest', command: 'editor.action.triggerSuggest' };

export const completion: Feature = ({ connection, workspace, client, options }) => {
  const hasSnippets = client.textDocument?.completion?.completionItem?.snippetSupport === true;
  const kinds = client.textDocument?.completion?.completionItemKind?.valueSet;
  // A client that lists no kinds has only those of the protocol's first version.
  const known = (kind: CompletionItemKind) =>
    kinds || kind <= CompletionItemKind.Reference ? kind : CompletionItemKind.Value;
  connection.onCompletion((request, token) =>
    workspace.about(request, token, async (config, offset): Promise<CompletionItem[]> => {
      const { source } = config.tree;
      // A space opens the list only where a value or a list item starts, not in indentation or free text.
      if (
        request.context?.triggerCharacter === ' ' &&
        !/[=,[] $/.test(source.text.slice(Math.max(0, offset - 2), offset))
      )
        return [];
      return (await complete(config, offset)).map(({ label, kind, help, text, span, continues }, index) => ({
        label: visible(label),
        kind: known(KINDS[kind]),
        // A plain string is never read as Markdown.
        documentation: visible(help),
        sortText: String(index).padStart(5, '0'),
        textEdit: {
          range: rangeOf({ source, ...span }),
          newText: kind === 'snippet' && !hasSnippets ? withoutPlaceholders(text) : text,
        },
        ...(kind === 'snippet' && hasSnippets && { insertTextFormat: InsertTextFormat.Snippet }),
        ...(continues && options.vscode && { command: SUGGEST_AGAIN }),
      }));
    }),
  );
  return { completionProvider: { triggerCharacters: [' ', '$', '{', '@', ':', '[', '/'] } };
};
