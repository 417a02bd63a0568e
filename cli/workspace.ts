// What the editor's index does, for the paths on a command line.
import { resolve } from 'node:path';
import { MAX_OBJECT_FILE_BYTES, MEGABYTE } from '../core/base/host';
import { asRefusal, Refusal } from '../core/base/problem';
import { promisesObjects } from '../core/containers/formats/other-programs';
import { decodeText, decodeUtf16 } from '../core/base/text';
import { visible } from '../core/base/wording';
import { isIndexed } from '../core/containers/formats/suffixes';
import { isOpenSslConfig } from '../core/language/recognise';
import { statOf } from '../core/node/file-names';
import { readFound } from '../core/node/folder-walk';
import { Catalog } from '../core/workspace/catalog';
import { largestIndexed } from '../core/workspace/file-findings';
import type { Surroundings } from '../core/workspace/file-status';
import { mayBeServerConfig, mentionsTls } from '../core/workspace/servers/names';
import { textsIn } from '../core/workspace/settings';
import { readArgument, shownPath } from './command';
import { gather, type Gathered, mayHoldObjects, type Target } from './gather';
import type { Project } from './project';
import { surroundingsOf, withPublicRoots } from './surroundings';

export interface Workspace extends Gathered {
  readonly catalog: Catalog;
  /** The files that were named, and look like the config of a server with TLS. */
  readonly namedServers: ReadonlySet<Target>;
  /** Undefined for a file of a folder that turned out to hold no object. */
  readonly read: (target: Target) => Promise<Uint8Array | Refusal | undefined>;
  readonly surroundingsIn: (project: Project) => Promise<Surroundings>;
}

type Flags = Parameters<typeof surroundingsOf>[0];

/** Those of --ca-file, and those of pki.trustedRoots. */
export async function trustedIn({ root, get }: Project, given: Catalog): Promise<Catalog> {
  const catalog = given.copy();
  for (const path of textsIn(get('trustedRoots')).map(written => resolve(root, written))) {
    const bytes = statOf(path)?.isFile() ? await readFound(path, largestIndexed(path)) : undefined;
    if (!(bytes instanceof Uint8Array && (await catalog.add(path, bytes, new Date()))))
      process.stderr.write(
        `pkiw: warning: pki.trustedRoots names ${visible(shownPath(path))}, in which no certificate was found.\n`,
      );
  }
  return catalog;
}

function isServerConfig({ path }: Target, bytes: Uint8Array): boolean {
  if (isIndexed(path) || bytes.length > 4 * MEGABYTE || !statOf(path)?.isFile()) return false;
  const text = decodeUtf16(bytes) ?? decodeText(bytes);
  // All that it says of TLS may be in the files that it includes.
  return (
    (mentionsTls(text) || (mayBeServerConfig(path) && /^\s*include/im.test(text))) && !isOpenSslConfig(text)
  );
}

/** With a folder or a server's config among `names`, any file of its project may hold another's issuer or CRL. Otherwise only those named may. */
export async function openWorkspace(names: readonly string[], flags: Flags): Promise<Workspace> {
  const given = await surroundingsOf(flags);
  const catalog = given.workspace;
  const gathered = await gather(names);
  const { targets, hasFolder } = gathered;
  const now = new Date();
  // Each is read once, as it may be a pipe.
  const named = new Map<string, Uint8Array | Refusal>();
  const namedServers = new Set<Target>();
  for (const target of targets.filter(({ isNamed }) => isNamed)) {
    const { path, name } = target;
    const bytes = await readArgument(name, MAX_OBJECT_FILE_BYTES).catch(asRefusal);
    if (!(bytes instanceof Refusal) && (hasFolder || targets.length > 1)) await catalog.add(path, bytes, now);
    if (!(bytes instanceof Refusal) && isServerConfig(target, bytes)) namedServers.add(target);
    named.set(path, bytes);
  }
  const projects = hasFolder ? gathered.projects : [...namedServers].map(({ project }) => project);
  const around = await Promise.all([...new Set(projects)].map(gathered.filesOf));
  const notable = new Set<string>();
  for (const path of new Set([...targets.map(target => target.path), ...around.flat()])) {
    if (named.has(path) || !mayHoldObjects(path)) continue;
    const bytes = await readFound(path, largestIndexed(path));
    if (bytes instanceof Refusal || (await catalog.add(path, bytes, now)) || promisesObjects(path))
      notable.add(path);
  }
  const surroundings = new Map<Project, Promise<Surroundings>>();
  const make = async (project: Project) => ({
    ...(await withPublicRoots(given)),
    settings: await trustedIn(project, given.settings),
  });
  return {
    ...gathered,
    catalog,
    namedServers,
    read: async ({ path }) =>
      named.get(path) ?? (notable.has(path) ? await readFound(path, largestIndexed(path)) : undefined),
    surroundingsIn(project) {
      const made = surroundings.get(project) ?? make(project);
      surroundings.set(project, made);
      return made;
    },
  };
}
