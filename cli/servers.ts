// The server configs among the files of a command line.
import { join, relative } from 'node:path';
import { toLatin1 } from '../core/base/bytes';
import { groupBy } from '../core/base/group';
import { MEGABYTE } from '../core/base/host';
import { isWithin } from '../core/base/paths';
import type { LintSettings } from '../core/checks/lint/rule';
import { disk } from '../core/node/disk';
import { realPath } from '../core/node/file-names';
import { readFound } from '../core/node/folder-walk';
import type { ServerFinding, Use } from '../core/workspace/servers/model';
import { mayBeServerConfig, readMappings } from '../core/workspace/servers/names';
import { commentWaivers } from '../core/workspace/waivers';
import { shownPath } from './command';
import type { Target } from './gather';
import type { Project } from './project';
import type { Workspace } from './workspace';

const LARGEST_CONFIG = 4 * MEGABYTE;

interface Served {
  /** Each config that uses a certificate or has a finding, with its findings. */
  readonly checked: ReadonlyMap<Target, readonly ServerFinding[]>;
  readonly uses: readonly (Use & { readonly project: Project })[];
  /** How many paths led to no file. */
  readonly unfound: number;
}

/** A link, as in sites-enabled, is reported on as the file that it points to. */
function linkedFrom({ path, project: { root } }: Target): string {
  const [top, real] = [realPath(root), realPath(path)];
  return isWithin(top, real) ? join(root, relative(top, real)) : path;
}

async function withoutWaived(path: string, findings: readonly ServerFinding[]) {
  const bytes = findings.length > 0 && (await readFound(path, LARGEST_CONFIG));
  const isWaived = commentWaivers(bytes instanceof Uint8Array ? toLatin1(bytes) : '');
  return findings.filter(({ code, line }) => !isWaived(code, line));
}

export async function checkServersIn(
  workspace: Workspace,
  settingsIn: (project: Project) => LintSettings,
  passphrases: readonly string[],
): Promise<Served> {
  const checked = new Map<Target, ServerFinding[]>();
  const uses = [];
  let unfound = 0;
  const configs = workspace.targets.filter(target =>
    target.isNamed ? workspace.namedServers.has(target) : mayBeServerConfig(target.path),
  );
  for (const [project, targets] of groupBy(configs, ({ project: own }) => own)) {
    const { root, get } = project;
    const byPath = new Map(
      targets.map(target => [target.isNamed ? linkedFrom(target) : target.path, target]),
    );
    const { checkServers } = await import('../core/workspace/servers');
    const report = await checkServers(
      {
        root,
        paths: [...(await workspace.filesOf(project)), ...byPath.keys()],
        files: disk,
        mappings: readMappings(get('serverPaths')),
        isConfined: false,
        only: [...byPath.keys()],
      },
      await workspace.surroundingsIn(project),
      { ...settingsIn(project), now: new Date(), passphrases },
    );
    const found = groupBy(report.findings, ({ file }) => file);
    const named = report.includers?.filter(path => byPath.get(path)?.isNamed) ?? [];
    for (const path of new Set([...named, ...report.uses.map(({ config }) => config), ...found.keys()])) {
      const target = byPath.get(path) ?? { path, name: shownPath(path), project, isNamed: false };
      checked.set(target, await withoutWaived(path, found.get(path) ?? []));
    }
    for (const use of report.uses) uses.push({ ...use, project });
    unfound += report.unfound.filter(path => !project.waived(path)()).length;
  }
  return { checked, uses, unfound };
}
