import type { Files } from '../core/base/host';
import { isWithin } from '../core/base/paths';
import { Refusal } from '../core/base/problem';
import { encodeText } from '../core/base/text';
import { identityOf, isStored, pathOf, savedFiles } from './locations';

interface OpenText {
  readonly uri: string;
  getText(): string;
}

/** The disk, with the editor's unsaved text over it. */
export interface View {
  readonly files: Files;
  readonly openAt: (path: string) => OpenText | undefined;
}

/** When `confinedTo` is given, nothing outside those folders is looked at. */
export function viewOf(texts: () => readonly OpenText[], confinedTo: readonly string[] | undefined): View {
  // By identity, as a config may reach an open file through a link or spell it in another case.
  function openAt(path: string): OpenText | undefined {
    const open = texts().filter(({ uri }) => isStored(uri));
    const identity = identityOf(path);
    return (
      open.find(({ uri }) => pathOf(uri) === path) ??
      open.find(({ uri }) => identityOf(pathOf(uri)) === identity)
    );
  }
  return { openAt, files: readableFiles(path => openAt(path)?.getText(), confinedTo) };
}

function readableFiles(
  unsaved: (path: string) => string | undefined,
  confinedTo: readonly string[] | undefined,
): Files {
  const permitted = async (path: string) => {
    if (confinedTo && !(await holds(confinedTo, path))) {
      throw new Refusal(
        'This is outside the workspace, so Restricted Mode does not read it. Trust the workspace to have it checked.',
      );
    }
    return path;
  };
  return {
    kind: async path => savedFiles.kind(await permitted(path)),
    identity: path => savedFiles.identity(path),
    list: async path => savedFiles.list(await permitted(path)),
    async read(path, limit) {
      const text = unsaved(await permitted(path));
      return text === undefined ? savedFiles.read(path, limit) : encodeText(text);
    },
  };
}

/** A link inside the workspace may lead out of it. */
async function holds(folders: readonly string[], path: string): Promise<boolean> {
  if (!folders.some(folder => isWithin(folder, path))) return false;
  if (!(await savedFiles.kind(path))) return true;
  const [target = path, ...real] = await Promise.all(
    [path, ...folders].map(other => savedFiles.realPath(other)),
  );
  return real.some(folder => isWithin(folder, target));
}
