// Files that only an editor can reach, such as those of a repository on GitHub. They are read, and never written.
import { sameBytes } from './bytes';
import { MAX_OBJECT_FILE_BYTES, type WritableFiles } from './host';
import { resolve } from './paths';
import { Refusal } from './problem';
import { tooLarge } from './too-large';
import { isVirtual } from './virtual-paths';
import { quote } from './wording';

/** What the editor is asked. A file that is not there is undefined, and any other failure is a refusal. */
export interface EditorFiles {
  readonly statFile: (
    path: string,
  ) => Promise<
    { readonly kind: 'file' | 'folder'; readonly size: number; readonly time: number } | undefined
  >;
  readonly readFile: (path: string) => Promise<Uint8Array | undefined>;
  readonly listFolder: (path: string) => Promise<string[]>;
}

function refuse(path: string): Promise<never> {
  const message = `Cannot write ${quote(path)}: it is not on a disk. Open a copy of its folder in desktop VS Code.`;
  return Promise.reject(new Refusal(message, undefined, 'unreadable-file'));
}

/** Such files have no links, so a path that is spelt plainly is a file's identity. */
export function readOnly({ statFile, readFile, listFolder }: EditorFiles): WritableFiles {
  const stat = (path: string) => statFile(resolve(path));
  const plainly = (path: string) => Promise.resolve(resolve(path));
  async function read(path: string, limit = MAX_OBJECT_FILE_BYTES): Promise<Uint8Array | undefined> {
    const facts = await stat(path);
    if (facts && facts.size > limit) throw tooLarge(path, limit);
    const bytes = facts && (await readFile(resolve(path)));
    // Some file systems know a size only once they have fetched the file.
    if (bytes && bytes.length > limit) throw tooLarge(path, limit);
    return bytes;
  }
  return {
    read,
    async *pieces(path) {
      const bytes = await read(path);
      if (!bytes) throw new Refusal(`${quote(path)} does not exist.`, undefined, 'unreadable-file');
      yield bytes;
    },
    kind: async path => (await stat(path))?.kind,
    list: path => listFolder(resolve(path)),
    identity: plainly,
    realPath: plainly,
    linkTarget: () => Promise.resolve(undefined),
    holds: (path, bytes) => read(path).then(held => held !== undefined && sameBytes(held, bytes)),
    stamp: path =>
      stat(path).then(
        facts => (facts ? [0, facts.size, facts.time].join(' ') : ''),
        () => '',
      ),
    create: refuse,
    isReplaceable: refuse,
    overwrite: refuse,
    duplicate: refuse,
    flush: refuse,
    link: refuse,
    send: refuse,
    rename: refuse,
    remove: refuse,
    makeFolder: refuse,
    removeFolder: refuse,
    lock: refuse,
  };
}

/** The disk, and the editor's files at their virtual paths. */
export function withVirtualFiles(disk: WritableFiles, editor: EditorFiles): WritableFiles {
  // Each takes a path first.
  type Operations = Record<string, ((path: string, ...values: unknown[]) => unknown) | undefined>;
  const [real, virtual] = [disk, readOnly(editor)] as unknown as [Operations, Operations];
  const either =
    (name: string) =>
    (path: string, ...values: unknown[]) =>
      ((isVirtual(path) ? virtual[name] : real[name]) ?? refuse)(path, ...values);
  return Object.fromEntries(Object.keys(disk).map(name => [name, either(name)])) as unknown as WritableFiles;
}
