import { concat } from '../../base/bytes';
import { type Files, type Host, MAX_OBJECT_FILE_BYTES } from '../../base/host';
import { pacer } from '../../base/pace';
import { dirname, isNullDevice, pathFrom } from '../../base/paths';
import { asRefusal, Missing, Refusal, type Warning } from '../../base/problem';
import { targetIn } from '../../base/release';
import { encodeText } from '../../base/text';
import { isTokenUri } from '../../base/tokens';
import { listOf, quote, suggest } from '../../base/wording';
import { type ProtectedFile, requireHarmless } from '../../ca/protection';
import { type Change, commit, snapshot, type Snapshot } from '../../ca/transaction';
import { holdsKey, sniff } from '../../containers/formats';
import { OPERATIONS } from '../../operations';
import type { Operation, Plan } from '../../operations/operation';
import { commandWords, ownCommandWords, parseOptions } from '../../operations/options';
import { asOperation } from '../../operations/other-commands';
import { withTokenWords, wordsForFiles } from '../../operations/release-words';
import type { Finished } from '../../operations/run';
import { Overlay } from './overlay';
import { type CommandStep, isScratch, type Step } from './script';
import { onlyPreviewed, type Previewed, withPlaceholders } from './signatures';

/** How pasted lines ended. */
export interface Ending {
  /** What a shell would exit with. */
  readonly status: number;
  /** One for each command up to the end, and none for one that was skipped. */
  readonly statuses: readonly (number | undefined)[];
  /** How many commands failed with no "||" to answer for it. */
  readonly failures: number;
  /** On what failed, and what was not run. */
  readonly remarks: readonly string[];
}

/** What pasted lines are run on. */
export interface Stage {
  /** As the steps so far have left them. */
  readonly files: Files;
  /** Gives the exit status. */
  readonly run: (step: Step) => Promise<number>;
  readonly print: (text: string) => void;
}

export type Pasted = (stage: Stage) => Promise<Ending>;

/** The first command that signs, as a preview planned it. No placeholder went into that plan, so the commit need only sign it. */
interface KeptPlan {
  readonly plan: Plan;
  /** As it is typed. */
  readonly shown: Step;
  /** What it asked of `steady`. The commit asks again, so that the later commands get what they got in the preview. */
  readonly draws: readonly Parameters<NonNullable<Host['steady']>>[];
}

/** A script that has been run in memory. Nothing is on disk until it is committed. */
export interface Staged {
  /** What a person would type. Its commands start with their program, and hold no passphrase. */
  readonly steps: readonly Step[];
  readonly changes: readonly Change[];
  /** The paths of the files that would be replaced, a CA's records and exchanges aside. */
  readonly overwritten: readonly string[];
  /** One for each command. */
  readonly results: readonly Finished[];
  /** What went to standard output. */
  readonly printed: readonly Uint8Array[];
  readonly ending: Ending | undefined;
  readonly warnings: readonly Warning[];
  /** The files that it rests on, as they were read. */
  readonly inputs: readonly Snapshot[];
  /** What still has a placeholder for its signature, and the files that are left to the commit. While there is any, it cannot be committed. */
  readonly toSign: Previewed;
  /** What the commit need not work out again. It takes the plan out, so a second commit plans anew. */
  readonly kept:
    { readonly plans: Map<Step, KeptPlan>; readonly identities: Overlay['identities'] } | undefined;
  /** The database of the CA that it changes. */
  readonly lockedPath: string | undefined;
  readonly read: (path: string) => Promise<Uint8Array | undefined>;
  /** All of it or none. Throws `StalePlan` if a file has changed since. It gives what the user should know of how that went. */
  readonly commit: (host: Host) => Promise<Warning[]>;
}

async function readCommand(step: CommandStep) {
  const [first = '', ...rest] = step.words;
  const [name = '', ...words] = asOperation(first, rest) ?? step.words;
  if (name === 'convert') {
    const convert: Operation = (await import('../../operations/convert')).convert;
    const options = parseOptions(name, convert.options, words);
    return { operation: convert, options, words: ownCommandWords(name, convert.options, options) };
  }
  // rehash makes links, and no overlay can hold those.
  const listing = Object.hasOwn(OPERATIONS, name) && name !== 'rehash' ? OPERATIONS[name] : undefined;
  if (!listing) {
    const names = Object.keys(OPERATIONS).filter(other => other !== 'rehash');
    throw new Refusal(
      `${quote(name)} is not a command that can be run here. ${suggest(name, names, `Those are ${listOf(names, 'and')}.`)}`,
    );
  }
  const operation = await listing.load();
  const options = parseOptions(name, operation.options, words);
  return { operation, options, words: commandWords(name, operation.options, options) };
}

interface StagingOptions {
  /** With one, the script is run on the files that it read, and keys sign what it had for them. With none, they sign nothing. */
  readonly preview: Staged | undefined;
  /** For a script whose planning is slow, and whose commands tell their user nothing while they plan. */
  readonly keepsPlan: boolean;
  /** Those of the workspace's CAs, which no step may destroy, whether it uses that CA or not. */
  readonly workspaceFiles: () => Promise<readonly ProtectedFile[]>;
  readonly pasted: Pasted | undefined;
  /** Asks for the passphrase of one thing that a pasted command encrypts. Without a path, it is printed. */
  readonly ownPassphrase: (path: string | undefined, least: number) => string;
}

/** Takes steps one by one, over an overlay of the disk. */
class Stager {
  readonly overlay: Overlay;
  readonly toSign: Previewed = new Set();
  readonly results: Finished[] = [];
  readonly typed: Step[] = [];
  readonly printed: Uint8Array[] = [];
  readonly plans = new Map<Step, KeptPlan>();
  private readonly host: Host;
  private workspaceFiles: Promise<readonly ProtectedFile[]> | undefined;
  /** Those that steps have set, the latest first. */
  private readonly passphrases: string[] = [];

  constructor(
    machine: Host,
    private readonly options: StagingOptions,
  ) {
    const { preview } = options;
    this.overlay = new Overlay(machine.files, preview?.inputs, preview?.kept?.identities);
    this.host = {
      ...machine,
      files: this.overlay.files,
      signing: preview ? onlyPreviewed(preview.toSign) : withPlaceholders(this.toSign, machine.random),
      // Nobody is asked again for the passphrase of a file that an earlier step made.
      passphrase: async ({ path, failures }) => {
        const known = !isTokenUri(path) && (await this.overlay.changeTo(path)) ? this.passphrases : [];
        return known[failures] ?? machine.passphrase({ path, failures: failures - known.length });
      },
    };
  }

  readonly read = (path: string) => this.overlay.files.read(path, MAX_OBJECT_FILE_BYTES);

  async run(step: Step): Promise<number> {
    const { overlay } = this;
    const known = overlay.folders.size;
    if (step.kind === 'folder') await overlay.addFolder(step.path, step.secret);
    if (step.kind === 'write' || step.kind === 'unsaved')
      await this.add(
        {
          path: step.path,
          after: [encodeText(step.text)],
          secret: step.kind === 'unsaved',
          ...(step.isRecord && { backup: true }),
        },
        step.isRecord,
      );
    if (step.kind === 'join')
      await this.write(step.path, await Promise.all(step.parts.map(part => this.content(part))));
    const { shown, status } =
      step.kind === 'command' ? await this.runCommand(step) : { shown: step, status: 0 };
    for (const [path, secret] of [...overlay.folders].slice(known))
      this.typed.push({ kind: 'folder', path, secret });
    if (shown.kind !== 'folder') this.typed.push(shown);
    return status;
  }

  private async runCommand(step: CommandStep): Promise<{ shown: Step; status: number }> {
    const { directory, output } = step;
    const kept = this.options.preview?.kept?.plans.get(step);
    if (kept) return this.signKept(step, kept);
    const { operation, options, words } = await readCommand(step);
    const out = (options.get('keyout') ?? options.get('out'))?.text;
    const encrypted = out === undefined || out === '-' ? output : pathFrom(directory, out);
    if (step.late !== undefined && !this.options.preview) {
      this.toSign.add(step.late);
      await this.write(step.late, [], true);
      return { shown: { ...step, words }, status: 0 };
    }
    const draws: KeptPlan['draws'][number][] = [];
    const plan = await operation.plan(options, await this.hostFor(step, encrypted, draws));
    const earlier = this.toSign.size;
    const finished = await plan.finish();
    const release = targetIn(this.host.environment);
    const typed = await wordsForFiles(release, words, word => this.formOf(pathFrom(directory, word)));
    const shown = { ...step, words: finished.usesToken ? withTokenWords(release, typed) : typed };
    // A token asks for its PIN as it signs, and must ask the commit's form.
    if (earlier === 0 && this.toSign.size > 0 && !finished.usesToken)
      this.plans.set(step, { plan, shown, draws });
    return { shown, status: await this.take(finished, output) };
  }

  private async signKept(step: CommandStep, { plan, shown, draws }: KeptPlan) {
    const { signing, progress, steady } = this.host;
    this.options.preview?.kept?.plans.delete(step);
    for (const draw of draws) steady?.(...draw);
    return { shown, status: await this.take(await plan.finishAgain({ signing, progress }), step.output) };
  }

  /** Lays what a command made over the disk, and gives its exit status. */
  private async take(finished: Finished, output: string | undefined): Promise<number> {
    const { outcome } = finished;
    this.results.push(finished);
    for (const change of finished.changes) await this.add(change, finished.records.includes(change));
    if (output === undefined) this.printed.push(outcome.output);
    else await this.write(output, [outcome.output], holdsKey(outcome.output));
    return outcome.status;
  }

  private async formOf(path: string) {
    const bytes = (await this.overlay.files.kind(path)) === 'file' ? await this.read(path) : undefined;
    if (!bytes) return undefined;
    const { format } = sniff(bytes);
    return format === 'der' ? 'DER' : format === 'pem' || format === 'unknown' ? 'PEM' : 'other';
  }

  private async hostFor(
    step: CommandStep,
    encrypted: string | undefined,
    draws: KeptPlan['draws'][number][],
  ): Promise<Host> {
    const { directory, environment, input, output } = step;
    const { host, passphrases } = this;
    const { pasted, ownPassphrase } = this.options;
    const { files, steady } = host;
    const emptied = output === undefined || isNullDevice(output) ? undefined : await files.identity(output);
    const read: Files['read'] = async (path, limit) => {
      if (emptied !== undefined && (await files.identity(path)) === emptied)
        throw new Refusal(
          `A shell would empty ${quote(path)} for ">" before the command could use it. Write to another file.`,
        );
      return files.read(path, limit);
    };
    const given = input === undefined ? undefined : await this.content(input, read);
    let fresh: string | undefined;
    return {
      ...host,
      directory,
      environment: { ...host.environment, ...environment },
      files: { ...files, read },
      steady:
        steady &&
        ((what, make) => {
          draws.push([what, make]);
          return steady(what, make);
        }),
      async newPassphrase(what, least) {
        fresh ??= pasted ? ownPassphrase(encrypted, least) : await host.newPassphrase(what, least);
        if (!passphrases.includes(fresh)) passphrases.unshift(fresh);
        return fresh;
      },
      ...(given && {
        input: () => Promise.resolve(given),
        ask: () =>
          Promise.reject(
            new Refusal(
              'Answering questions from a file, with "<", is not supported. Remove it, and you will be asked.',
            ),
          ),
      }),
    };
  }

  private async content(path: string, read: Files['read'] = this.read): Promise<Uint8Array> {
    const bytes = isNullDevice(path) ? new Uint8Array() : await read(path, MAX_OBJECT_FILE_BYTES);
    if (!bytes) throw new Missing(`${quote(path)} does not exist. Check the path.`);
    return bytes;
  }

  private write(path: string, after: readonly Uint8Array[], secret = false): Promise<void> {
    return this.add({ path, after, secret });
  }

  private async add(planned: Omit<Change, 'before'>, isRecord = false): Promise<void> {
    const { path } = planned;
    const { files } = this.overlay;
    if (isNullDevice(path)) return;
    // A form makes the folders that its files need. A shell does not.
    if (this.options.pasted && !(await files.kind(path)) && (await files.kind(dirname(path))) !== 'folder')
      throw new Refusal(`There is no folder for ${quote(path)}. Make it with mkdir first.`);
    const change = { ...planned, before: (await snapshot(path, this.host)).before };
    if (change.before && !isRecord) {
      // An exchange has been held to its own command's files, of which there may be thousands.
      const inUse = change.isExchange ? [] : this.results.flatMap(({ protectedFiles }) => protectedFiles);
      await requireHarmless(
        [change],
        [...inUse, ...(await (this.workspaceFiles ??= this.options.workspaceFiles()))],
        files,
      );
    }
    // The commit backs up only what is on the disk.
    const earlier = await this.overlay.changeTo(path);
    if (this.options.pasted && change.backup && earlier && !earlier.before)
      await this.add({ path: `${path}.old`, after: earlier.after }, true);
    await this.overlay.add(change, { isRecord });
  }
}

export async function stage(steps: readonly Step[], machine: Host, options: StagingOptions): Promise<Staged> {
  const stager = new Stager(machine, options);
  const { overlay, results, printed, toSign, read } = stager;
  const pace = pacer(machine, options.preview ? 'Working' : 'Planning');
  for (const [place, step] of steps.entries()) {
    await pace(place, steps.length);
    await stager.run(step);
  }
  const ending = await options.pasted?.({
    files: overlay.files,
    run: step => stager.run(step),
    print: text => printed.push(encodeText(text)),
  });
  if (options.preview && ending?.statuses.join() !== options.preview.ending?.statuses.join())
    throw new Refusal(
      'With real signatures a command ends otherwise than the plan showed, so nothing was written. Run the lines one at a time.',
    );

  const changes = lastingChanges(overlay);
  const lockedPath = await lockFor(results, overlay);
  const scratches = overlay.changes.filter(({ path }) => isScratch(path));
  return {
    steps: [...stager.typed, ...scratches.map(({ path }): Step => ({ kind: 'remove', path }))],
    changes,
    overwritten: changes
      .filter(({ before, isRecord, isExchange }) => before && !isRecord && !isExchange)
      .map(({ path }) => path),
    results,
    printed,
    ending,
    warnings: [
      ...(ending?.remarks.map(message => ({ message })) ?? []),
      ...results.flatMap(({ warnings }) => warnings),
    ],
    inputs: [...overlay.inputs.values()],
    toSign,
    kept: options.keepsPlan ? { plans: stager.plans, identities: overlay.identities } : undefined,
    lockedPath,
    read,
    commit: writer =>
      toSign.size > 0
        ? Promise.reject(new Error('A preview has placeholders for signatures, and cannot be written'))
        : commitOverlay(overlay, changes, lockedPath, writer),
  };
}

function lastingChanges({ changes }: Overlay) {
  const kept = changes.filter(({ path }) => !isScratch(path));
  const key = kept.find(
    ({ before, isRecord, isExchange }) => before && !isRecord && !isExchange && holdsKey(before),
  );
  if (key)
    throw new Refusal(
      `${quote(key.path)} holds a private key, and those are never overwritten. Choose another file.`,
    );
  // A CA's records go first, so that no certificate is handed out without its row.
  return [true, false].flatMap(wanted => kept.filter(({ isRecord }) => isRecord === wanted));
}

async function lockFor(results: readonly Finished[], overlay: Overlay): Promise<string | undefined> {
  const locks = new Map<string, string>();
  for (const path of results.flatMap(result => result.lockedPath ?? []))
    if (!overlay.isNewFolder(dirname(path))) locks.set(await overlay.files.identity(path), path);
  const [lockedPath, otherLock] = locks.values();
  if (otherLock !== undefined)
    throw new Refusal(
      'These commands change two CAs, which cannot be done in one step. Run them one at a time.',
    );
  return lockedPath;
}

async function commitOverlay(
  { folders, inputs }: Overlay,
  changes: readonly Change[],
  lockedPath: string | undefined,
  host: Host,
): Promise<Warning[]> {
  const made: string[] = [];
  try {
    for (const [path, secret] of folders) if (await host.files.makeFolder(path, secret)) made.unshift(path);
    const guard = lockedPath === undefined ? undefined : { path: lockedPath, inputs: [...inputs.values()] };
    return await commit(changes, guard, host);
  } catch (error) {
    for (const path of made) await host.files.removeFolder(path).catch(asRefusal);
    throw error;
  }
}

export const outputOf = ({ printed }: Staged) => concat(printed);
