import { MarkupKind } from 'vscode-languageserver';
import { hoverAt } from '../core/language/features/hover';
import type { Feature } from './feature';
import { rangeOf } from './ranges';

/** In a fence that is longer than any run of backticks in it, so that nothing can end the block. */
function fenced(text: string): string {
  const fence = '`'.repeat(
    (text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 2) + 1,
  );
  return `${fence}text\n${text}\n${fence}`;
}

export const hover: Feature = ({ connection, workspace, client }) => {
  const isPlain = client.textDocument?.hover?.contentFormat?.includes(MarkupKind.Markdown) === false;
  connection.onHover((request, token) =>
    workspace.about(request, token, (config, offset) => {
      const found = hoverAt(config, offset);
      if (!found) return undefined;
      const paragraphs = found.paragraphs.map(text => text.replace(/[\\`*_[\]<>&$]/g, '\\$&'));
      const value = [...paragraphs, ...(found.listing ? [fenced(found.listing)] : [])].join('\n\n');
      return {
        range: rangeOf({ source: config.tree.source, ...found.span }),
        contents: isPlain
          ? {
              kind: MarkupKind.PlainText,
              value: [...found.paragraphs, found.listing].filter(Boolean).join('\n\n'),
            }
          : { kind: MarkupKind.Markdown, value },
      };
    }),
  );
  return { hoverProvider: true };
};
