import { resolve } from 'node:path';
import { asRefusal, DIAGNOSTIC_CODES, Refusal, SEVERITIES } from '../core/base/problem';
import { parseRelease, targetIn } from '../core/base/release';
import { count, quote, suggest, visible } from '../core/base/wording';
import { RULE_IDS } from '../core/checks/lint';
import type { LintSettings } from '../core/checks/lint/rule';
import { sniff } from '../core/containers/formats';
import { hasPkiName } from '../core/containers/formats/suffixes';
import type { LocatedFinding } from '../core/inspect/findings';
import { isForeign } from '../core/language/recognise';
import { findingsIn, unreadFinding } from '../core/workspace/file-findings';
import { readLintSettings } from '../core/workspace/settings';
import { type Command, parseFlags, showedHelp, wholeNumber } from './command';
import type { Target } from './gather';
import { configSourceOf, isConfig, lintFoundConfigs, lintNamedConfig } from './lint-configs';
import { asLine, OUTPUTS, type Reported } from './lint-output';
import type { Project } from './project';
import { readPassphrases } from './passphrases';
import { checkServersIn } from './servers';
import { SURROUNDING_FLAGS } from './surroundings';
import { openWorkspace, type Workspace } from './workspace';

export const USAGE = `Usage: pkiw lint [OPTION...] PATH...

Checks PKI files, OpenSSL configs and server configs, as the editor does. A folder stands for all in it that git does not
ignore. Settings come from .vscode/settings.json. The exit status is 1 if there is an error.

  --fail-on LEVEL  error, or warning to give status 1 for a warning too.
  --format NAME    text, json, sarif or github.
  --json           The same as --format json: an array of {file, line, column, severity, code, message}.
  --passin SOURCE  A passphrase to try on locked files, as pass:TEXT, env:NAME, file:PATH, fd:NUMBER or stdin. Repeatable.
  --as-config      Check each file that is named as a config, whatever it looks like.
  --ignore CODE    Leave out the diagnostics that have this code. Repeatable.
  --profile NAME   private, or web to add the rules for certificates that browsers trust by default.
  --expiry-days N  Warn of a certificate that expires within N days, instead of 30.
  --ca-file FILE   Trust these roots, besides the public ones. Repeatable.
  --with FILE      Look for issuers and CRLs in this file too, without checking it. Repeatable.
  --system-roots   Also trust the roots of this system's own store. It needs Node 22.15 or later.
  --openssl-version V
                   Judge configs as 1.1.1, 3.0, 3.5 or 4.0 does. The default is PKIW_OPENSSL_VERSION, or else all.
`;

const FLAGS = {
  json: { type: 'boolean' },
  format: { type: 'string' },
  'fail-on': { type: 'string', default: 'error' },
  passin: { type: 'string', multiple: true },
  'as-config': { type: 'boolean' },
  ignore: { type: 'string', multiple: true },
  profile: { type: 'string' },
  'expiry-days': { type: 'string' },
  'openssl-version': { type: 'string' },
  ...SURROUNDING_FLAGS,
} as const;

type Flags = ReturnType<typeof parseFlags<typeof FLAGS>>['values'];

async function optionsOf(flags: Flags) {
  const { ignore = [], profile, json, format = json ? 'json' : 'text', 'fail-on': failOn } = flags;
  const codes = [...DIAGNOSTIC_CODES, ...RULE_IDS];
  const stray = ignore.find(code => !codes.includes(code));
  if (stray !== undefined)
    throw new Refusal(
      `${quote(stray)} is not a diagnostic's code. ${suggest(stray, codes, 'Use one that is printed in brackets.')}`,
    );
  if (profile !== undefined && profile !== 'private' && profile !== 'web')
    throw new Refusal(`${quote(profile)} is not a profile. Use private or web.`);
  if (failOn !== 'error' && failOn !== 'warning')
    throw new Refusal(`--fail-on takes error or warning, not ${quote(failOn)}. Use one of them.`);
  const output = OUTPUTS.get(format);
  if (!output) throw new Refusal(`${quote(format)} is not a format. Use text, json, sarif or github.`);
  if (json && format !== 'json') throw new Refusal(`--json and --format ${format} disagree. Give only one.`);
  const days = wholeNumber('--expiry-days', flags['expiry-days']);
  const version = flags['openssl-version'];
  return {
    output,
    isText: format === 'text',
    failing: SEVERITIES.slice(0, SEVERITIES.indexOf(failOn) + 1),
    asConfig: flags['as-config'] === true,
    release: version === undefined ? targetIn(process.env) : parseRelease(version, '--openssl-version'),
    passphrases: await readPassphrases(flags.passin),
    settingsIn({ get }: Project): LintSettings {
      const saved = readLintSettings(get);
      return {
        profile: profile ?? saved.profile,
        expiryDays: days ?? saved.expiryDays,
        ignoredRules: [...saved.ignoredRules, ...ignore],
      };
    },
  };
}

type Options = Awaited<ReturnType<typeof optionsOf>>;

const inFile = ({ name }: Target, findings: readonly LocatedFinding[]): Reported[] =>
  findings.map(({ line = 1, severity, code, message }) => ({
    file: name,
    line,
    column: 1,
    severity,
    code,
    message,
  }));

/** Undefined for a file that is none of ours. */
async function lintFile(
  target: Target,
  workspace: Workspace,
  options: Options,
): Promise<Reported[] | undefined> {
  const { path, project, isNamed } = target;
  const bytes = await workspace.read(target);
  if (!bytes) return undefined;
  if (bytes instanceof Refusal) return inFile(target, [unreadFinding(path, bytes, isNamed)]);
  if (isNamed) {
    const source = configSourceOf(path, bytes);
    const isOwn = options.asConfig || isConfig(source);
    const isObjects = !isOwn && (hasPkiName(path) || sniff(bytes).format !== 'unknown');
    if (
      isOwn ||
      (!isObjects && /\.cnf$/i.test(path) && !isForeign(source.text) && !workspace.namedServers.has(target))
    )
      return lintNamedConfig(target, source, options.release);
    if (!isObjects) return undefined;
  }
  const findings = await findingsIn(path, bytes, {
    settings: options.settingsIn(project),
    now: new Date(),
    surroundings: () => workspace.surroundingsIn(project),
    passphrases: options.passphrases,
    isNamed,
    isExposed: () => project.git.wouldTake(path),
  });
  return findings && inFile(target, findings);
}

async function lintAll(workspace: Workspace, options: Options) {
  const targets = workspace.targets.filter(({ path, project }) => !project.waived(path)());
  const configs = await lintFoundConfigs(targets, options.release);
  const served =
    options.asConfig && !workspace.hasFolder
      ? undefined
      : await checkServersIn(workspace, project => options.settingsIn(project), options.passphrases);
  const checked = new Map<Target, Reported[]>();
  for (const [target, found] of served?.checked ?? [])
    checked.set(
      target,
      found.map(({ line, column, severity, code, message }) => ({
        file: target.name,
        line,
        column,
        severity,
        code,
        message,
      })),
    );
  for (const target of targets) {
    const own = await lintFile(target, workspace, options).catch((error: unknown) =>
      inFile(target, [unreadFinding(target.path, asRefusal(error), true)]),
    );
    const parts = [own, configs.get(target), checked.get(target)].filter(part => part !== undefined);
    // So that the files keep their order.
    checked.delete(target);
    if (parts.length > 0) checked.set(target, parts.flat());
    else if (target.isNamed && workspace.namedServers.has(target))
      process.stderr.write(
        `${visible(target.name)}: passed over, as no file that it names for TLS was found here. pki.serverPaths maps a server's paths to yours.\n`,
      );
    else if (target.isNamed)
      process.stderr.write(
        `${visible(target.name)}: passed over, as it does not look like an OpenSSL config. --as-config checks it all the same.\n`,
      );
  }
  const unlisted = workspace.unlisted.map(
    ([folder, why]) => [folder, inFile(folder, [unreadFinding(folder.path, why, false)])] as const,
  );
  // A file that two configs include would be reported by both.
  const seen = new Set<string>();
  const findings = [...checked, ...unlisted].flatMap(([{ project, isNamed }, found]) => {
    const { ignoredRules } = options.settingsIn(project);
    return found.filter(
      finding =>
        !ignoredRules.includes(finding.code) &&
        !project.waived(resolve(finding.file))(finding.code) &&
        (isNamed || seen.size < seen.add(asLine(finding)).size),
    );
  });
  return { findings, files: checked.size, unfound: served?.unfound ?? 0 };
}

export const run: Command = async words => {
  if (showedHelp(words, USAGE)) return 0;
  const { values, positionals } = parseFlags('lint', words, FLAGS);
  const options = await optionsOf(values);
  if (positionals.length === 0)
    throw new Refusal(
      'There is no file to check. Write "pkiw lint FILE...", or "pkiw lint ." for this folder.',
    );
  const workspace = await openWorkspace(positionals, values);
  const { findings, files, unfound } = await lintAll(workspace, options);
  // With no CA among the files there was nowhere to look, so an issuer that is not found is only noted.
  let hasCa = workspace.hasFolder || values['ca-file'] ? true : undefined;
  const isAside = ({ code }: Reported) =>
    code === 'issuer-not-found' &&
    !(hasCa ??= workspace.catalog.list(['certificate']).some(({ isCa }) => isCa));
  process.stderr.write(findings.filter(isAside).map(asLine).join(''));
  process.stdout.write(options.output(findings.filter(finding => !isAside(finding))));
  const tally = (level: string) => count(findings.filter(({ severity }) => severity === level).length, level);
  if (workspace.hasFolder && options.isText)
    process.stderr.write(`Checked ${count(files, 'file')}: ${tally('error')}, ${tally('warning')}.\n`);
  if (workspace.hasFolder && options.isText && unfound > 0)
    process.stderr.write(
      `Passed over ${count(unfound, 'path')} in server configs, for which no file here is certain. pki.serverPaths maps a server's paths to yours.\n`,
    );
  return findings.some(({ severity }) => options.failing.includes(severity)) ? 1 : 0;
};
