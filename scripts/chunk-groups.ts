// Left alone, the bundler makes a chunk for each set of programs that share some code, and a thread starts by reading fifty files.
import { resolve } from 'node:path';
import type { ChunkingContext, CodeSplittingGroup } from 'rolldown';

/** The extension host loads these early, and must get no more of the engine than they import. */
const LIGHT = ['extension', 'viewing', 'workspace-index', 'workspace-survey', 'language-client', 'forms'];

function loadedBy(paths: readonly string[], context: ChunkingContext): Set<string> {
  const found = new Set(paths.map(path => resolve(path)));
  for (const id of found) for (const other of context.getModuleInfo(id)?.importedIds ?? []) found.add(other);
  return found;
}

/** What a tab's thread has in common with the language server is one chunk, and what it has with a form's thread another. */
export function threadGroup(seams: readonly string[]): CodeSplittingGroup {
  let nameOf: ((id: string) => string | null) | undefined;
  function namer(context: ChunkingContext) {
    // What a seam imports stays apart, or the chunk and the seam would need each other.
    const apart = loadedBy([...seams, ...LIGHT.map(name => `client/${name}.ts`)], context);
    const tab = loadedBy(['client/worker/main.ts'], context);
    const server = loadedBy(['server/serve.ts'], context);
    const form = loadedBy(['client/worker/form-main.ts'], context);
    return (id: string) =>
      apart.has(id) || !tab.has(id) ? null : server.has(id) ? 'basis' : form.has(id) ? 'readers' : null;
  }
  return {
    debugName: 'threads',
    name: (id, context) => (nameOf ??= namer(context))(id),
    includeDependenciesRecursively: false,
  };
}
