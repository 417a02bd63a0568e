// The entry of the bundle that reads server configs. It knows nothing of certificates.
import type { Source } from '../../base/location';
import type { Diagnostic } from '../../base/problem';
import { isComposeFile, servicesOf } from './compose';
import type { Endpoint, Program } from './endpoint';
import { Locator } from './locate';
import { isManifest } from './names';
import { PROGRAMS } from './programs';
import { ConfigReader } from './reader';
import type { Tree } from './tree';

/** For all configs together, as each may include all the others. */
const MOST_STEPS = 2_000_000;

/** One main config, with all that it includes. */
export interface Deployment {
  readonly program: Program;
  readonly main: string;
  /** The paths of the other files that were read for it. */
  readonly parts: readonly string[];
  readonly endpoints: readonly Endpoint[];
  readonly diagnostics: readonly Diagnostic[];
}

/** `texts` are those of the files that may be configs, by their paths. */
export async function readDeployments(
  tree: Tree,
  paths: readonly string[],
  texts: ReadonlyMap<string, string>,
) {
  const services = [];
  const recognised = new Map<Program, Set<Source>>(PROGRAMS.map(program => [program, new Set()]));
  for (const [path, text] of texts) {
    if (isComposeFile(path)) services.push(await servicesOf({ path, text }));
    const program = PROGRAMS.find(
      ({ name, recognises }) => (name === 'Kubernetes') === isManifest(path) && recognises({ path, text }),
    );
    const source = program && (await tree.source(path, text));
    if (source) recognised.get(program)?.add(source);
  }
  const locator = new Locator(tree, paths, services.flat());
  const deployments = new Map<Source, Deployment>();
  const included = new Set<Source>();
  let steps = 0;
  for (const [program, found] of recognised) {
    const sources = [...found].sort((a, b) => (a.path < b.path ? -1 : 1));
    for (const source of sources) {
      if (included.has(source)) continue;
      if (steps > MOST_STEPS) {
        const message =
          'Not checked: the configs before this one have 2,000,000 directives, which is the limit.';
        const location = { source, start: 0, end: 0 };
        const diagnostics = [{ severity: 'info', code: 'limit-exceeded', message, location } as const];
        deployments.set(source, { program, main: source.path, parts: [], endpoints: [], diagnostics });
        break;
      }
      const reader = new ConfigReader(source, tree, locator);
      const endpoints = await program.read(reader, sources);
      steps += reader.steps;
      // A part is judged with the config that includes it, and not by itself.
      for (const part of reader.included) deployments.delete(part);
      for (const part of reader.included) included.add(part);
      const parts = [...[...reader.included].map(({ path }) => path), ...reader.opened];
      deployments.set(source, {
        program,
        main: source.path,
        parts,
        endpoints,
        diagnostics: reader.diagnostics,
      });
    }
  }
  return { deployments: [...deployments.values()], locator };
}
