import type { Files } from '../../base/host';
import type { Source } from '../../base/location';
import { join } from '../../base/paths';
import { encodeText } from '../../base/text';
import type { Config } from '../../conf/config';
import { likelyDirectories, loadFromLikely } from '../../language/working-directory';
import type { Form } from '../engine/form';

/** An editor's text as the language server reads it: from the same folder, with the same variables and unsaved includes. */
export async function editorConfig({ context }: Form, source: Source) {
  const { machine, root, subject, environment, workingDirectory } = context;
  const edits = new Map<string, string>();
  for (const { path, text } of context.unsaved?.() ?? []) edits.set(await machine.files.identity(path), text);
  const textOf = async (path: string) => edits.get(await machine.files.identity(path));
  const files: Files = {
    ...machine.files,
    async read(path, limit) {
      const text = await textOf(path);
      return text === undefined ? machine.files.read(path, limit) : encodeText(text);
    },
  };
  const directories = likelyDirectories(subject ?? join(root, 'untitled'), root, workingDirectory);
  const config = await loadFromLikely(source, directories, {
    files,
    environment: { ...machine.environment, ...environment },
  });
  const unsaved = await Promise.all([...config.includes].map(textOf));
  const includesUnsaved = unsaved.some(text => text !== undefined);
  return {
    config,
    /** Where a command that reads it has to run. */
    place: { directory: config.directory, environment },
    includesUnsaved,
    /** What to give such a command, which would take includes from the disk. */
    text: includesUnsaved ? withIncludesInPlace(config) : source.text,
  };
}

function withIncludesInPlace({ sectionOf }: Config): string {
  const lines = [...sectionOf.keys()].filter(({ statement }) => statement.kind !== 'include');
  return lines.map(({ text }) => `${text}\n`).join('');
}
