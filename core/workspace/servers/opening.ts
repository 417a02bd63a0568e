import { groupBy } from '../../base/group';
import { basename, dirname } from '../../base/paths';
import type { Endpoint, Named, Taken } from './endpoint';
import type { Opened } from './faults';
import { type Held, type OpeningOptions, readHeld } from './held';
import type { Locator } from './locate';
import type { Deployment } from './read';
import { once, type Tree } from './tree';

export function namedIn({ identities, cas = [], crls = [] }: Endpoint): Named[] {
  const own = identities.flatMap(({ certificate, key, chain = [] }) => [
    certificate,
    ...(typeof key === 'object' ? [key] : []),
    ...chain,
  ]);
  return [...own, ...cas, ...crls];
}

interface Found extends Taken {
  readonly named: Named;
  readonly deployment: Deployment;
  readonly folders: readonly string[];
}

/**
 * "live/a/fullchain.pem" and "live/b/fullchain.pem" cannot both be the workspace's one "fullchain.pem". It stands for the
 * path whose folder has the name of its own, if there is one.
 */
function withoutRivals(found: readonly Found[]): Found[] {
  const guesses = found.filter(({ how, named }) => how === 'name' && !named.taken);
  const groups = [
    ...groupBy(guesses, ({ file, deployment }) => `${file}\0${deployment.main}`).values(),
    ...groupBy(guesses, ({ file, folders }) => `${file}\0${folders.slice(0, -1).join('/')}`).values(),
  ];
  const pathsIn = (group: readonly Found[]) => new Set(group.map(({ folders }) => folders.join('/'))).size;
  const dropped = new Set(
    groups
      .filter(group => pathsIn(group) > 1)
      .flatMap(group => {
        const kept = new Set(group.filter(({ file, folders }) => folders.at(-1) === basename(dirname(file))));
        return pathsIn([...kept]) > 1 ? group : group.filter(one => !kept.has(one));
      }),
  );
  return found.filter(one => !dropped.has(one));
}

/** Finds and reads every file that the configs name. One that is not found has no entry. */
export async function openNamed(
  deployments: readonly Deployment[],
  locator: Locator,
  tree: Tree,
  options: OpeningOptions,
) {
  const found: Found[] = [];
  for (const deployment of deployments)
    for (const named of new Set(deployment.endpoints.flatMap(namedIn))) {
      const taken = await locator.find(named, deployment.main);
      if (taken)
        found.push({
          ...taken,
          named,
          deployment,
          folders: locator.pathOnServer(named).split('/').slice(0, -1),
        });
    }
  const known = new Map<string, Promise<Held | undefined>>();
  const opened = new Map<Named, Opened>();
  for (const { named, file, how, deployment } of withoutRivals(found)) {
    const read = async () => {
      const bytes = named.content?.bytes ?? (await tree.bytes(file));
      return bytes && readHeld(bytes, deployment.program, options);
    };
    const held = await (named.content
      ? read()
      : once(known, `${deployment.program.pemReader ?? ''}\0${file}`, read));
    if (held) opened.set(named, { named, file, how, held });
  }
  return opened;
}
