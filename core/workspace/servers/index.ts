import type { Surroundings } from '../file-status';
import type { StatusOptions } from '../status';
import type { OpeningOptions } from './held';
import { EndpointJudge, type JudgeContext } from './judge';
import type { Project, ServerReport } from './model';
import { isManifest, mayBeServerConfig, mattersToServers, mentionsTls } from './names';
import { namedIn, openNamed } from './opening';
import { Report } from './report';
import { Tree } from './tree';

const MOST_CONFIGS = 20_000;

/** A file that says nothing of TLS matters only if it includes or mounts others. */
const LEADS_FURTHER = /include|^[ \t]*(config|ssl)\b|^services:|certificateRefs/im;

interface ServerOptions extends StatusOptions, OpeningOptions {
  readonly ignoredRules: readonly string[];
  /** Gives the path of a file of the workspace's catalog. With it, findings come with their fixes. */
  readonly pathOf?: (file: string) => string;
}

/** What a folder's server configs use, and what is wrong with that. The editor and `pkiw lint` both ask here. */
export async function checkServers(
  project: Project,
  surroundings: Surroundings,
  options: ServerOptions,
): Promise<ServerReport> {
  const { root, only, passedOver } = project;
  const tree = new Tree(project);
  const paths = [...new Set(project.paths.filter(mattersToServers))].sort();
  const texts = new Map<string, string>();
  let hasTls = false;
  // No number of manifests crowds out a server's own config.
  const rank = (path: string) => Number(isManifest(path));
  const configs = paths.filter(mayBeServerConfig).sort((a, b) => rank(a) - rank(b));
  for (const path of new Set([...(only ?? []), ...configs.slice(0, MOST_CONFIGS)])) {
    if (passedOver?.has(path)) continue;
    const text = (await tree.text(path)) ?? '';
    const isOfTls = mentionsTls(text);
    // A main file may leave all of that to includes with any name.
    hasTls ||= isOfTls || /^[ \t]*(http[ \t]*\{|ServerRoot[ \t])/m.test(text);
    if (isOfTls || LEADS_FURTHER.test(text)) texts.set(path, text);
    else if (!tree.tooLarge.has(path)) passedOver?.add(path);
  }
  const report = new Report(root, options.ignoredRules);
  for (const path of [...tree.tooLarge].filter(path => /\.(conf|cfg)$/i.test(path)))
    report.addDiagnostic({
      severity: 'info',
      code: 'limit-exceeded',
      message:
        "Not checked as a server's config: it is over 4 MB, which is the limit. Split it up with includes.",
      location: { source: { path, text: '' }, start: 0, end: 0 },
    });
  if (!hasTls) return report.of(only);

  const { deployments, locator } = await (await import('./read')).readDeployments(tree, paths, texts);
  const opened = await openNamed(deployments, locator, tree, options);
  const context: JudgeContext = {
    opened,
    surroundings,
    options,
    report,
    known: { served: new Map(), summaries: new Map() },
  };
  const { pathOf } = options;
  for (const { program, main, endpoints, diagnostics } of deployments) {
    const fixing = pathOf && { root, main, locator, pathOf, workspace: surroundings.workspace };
    for (const diagnostic of diagnostics) report.addDiagnostic(diagnostic);
    for (const endpoint of endpoints) await new EndpointJudge(endpoint, program, context, fixing).run();
    for (const named of endpoints.filter(({ isIdle }) => !isIdle).flatMap(namedIn))
      if (!opened.has(named) && !named.isImplied) report.addUnfound(named.word);
  }
  const wanted = new Set(only);
  const found = report.of(
    only && [...only, ...deployments.flatMap(({ main, parts }) => (wanted.has(main) ? parts : []))],
  );
  const used = new Set(found.uses.map(({ config }) => config));
  const includers = deployments.flatMap(({ main, parts }) =>
    parts.some(part => used.has(part)) ? main : [],
  );
  return { ...found, includers };
}
