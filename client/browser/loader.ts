// A browser's extension host loads one file and gives it no `require` for others. This loads the chunks that Node does.

/** Made by the build. Every name is that of a file in dist/. */
export interface ChunkMap {
  /** For each chunk, those that it requires as it loads. */
  readonly needs: Readonly<Record<string, readonly string[] | undefined>>;
  /** For each of Node's seams, the browser's. */
  readonly seams: Readonly<Record<string, string | undefined>>;
  /** Files that are no chunks, which the extension host reads along with a chunk. */
  readonly texts: Readonly<Record<string, readonly string[] | undefined>>;
}

/** Each chunk sees it as `loader`. */
interface Loader {
  /** Gets a chunk and all that it needs, so that it can be required. The build has each `import()` call it as `require.fetch`. */
  readonly fetch: (name: string) => Promise<void>;
  readonly require: (name: string) => unknown;
  /** Of a file that has been fetched. */
  readonly textOf: (name: string) => string;
}

/** In the extension host. */
export interface HostLoader extends Loader {
  /** `loaded` resolves once the worker has run the entry of that name. */
  readonly startWorker: (entry: string) => { readonly worker: Worker; readonly loaded: Promise<void> };
}

/** What passes between a worker's loader and the host's, on a line of their own. */
export type FromWorker = { readonly wanted: string } | { readonly failure: string | undefined };
export type ToWorker = { readonly name: string } & ({ readonly text: string } | { readonly failure: string });

export interface WorkerStart {
  readonly entry: string;
  readonly map: ChunkMap;
  readonly port: MessagePort;
}

type Chunk = (...values: unknown[]) => void;

export function createLoader(
  { needs, seams, texts: extras }: ChunkMap,
  read: (name: string) => Promise<string>,
  given: Readonly<Record<string, unknown>> = {},
): Loader {
  const texts = new Map<string, string>();
  const modules = new Map<string, { exports: unknown }>();
  const fileOf = (name: string) => seams[name.replace('./', '')] ?? name.replace('./', '');

  const loader: Loader = {
    async fetch(name) {
      const wanted = new Set([fileOf(name)]);
      for (const file of wanted)
        for (const other of [...(needs[file] ?? []), ...(extras[file] ?? [])]) wanted.add(fileOf(other));
      const lacking = [...wanted].filter(file => !texts.has(file));
      await Promise.all(lacking.map(async file => texts.set(file, await read(file))));
    },
    textOf(name) {
      const text = texts.get(name);
      if (text === undefined) throw new Error(`${name} is not there in a browser`);
      return text;
    },
    require(name) {
      if (name in given) return given[name];
      const file = fileOf(name);
      const known = modules.get(file);
      if (known) return known.exports;
      const source = `${loader.textOf(file)}\n//# sourceURL=pki-workbench/${file}`;
      const module = { exports: {} };
      modules.set(file, module);
      // eslint-disable-next-line @typescript-eslint/no-implied-eval -- Our own code, run as VS Code runs the entry.
      const run = new Function('module', 'exports', 'require', 'loader', source) as Chunk;
      run(module, module.exports, loader.require, loader);
      return module.exports;
    },
  };
  Object.assign(loader.require, { fetch: loader.fetch });
  return loader;
}
