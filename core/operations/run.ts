import { concat, fromLatin1, sameBytes } from '../base/bytes';
import type { Files, Host } from '../base/host';
import { pathFrom, pathKey } from '../base/paths';
import type { Warning } from '../base/problem';
import { encodeText } from '../base/text';
import { isTokenUri } from '../base/tokens';
import { quote, visible } from '../base/wording';
import { keyHolder, type ProtectedFile, requireHarmless } from '../ca/protection';
import {
  type Change,
  commit,
  isUnsettled,
  PartlyDone,
  settle,
  type Snapshot,
  snapshot,
} from '../ca/transaction';
import type { Excerpt } from '../conf/excerpt';
import { ObjectFile } from '../containers/object-file';
import { pemBytes } from '../der/pem';
import type { CertificateBody } from '../x509/certificate';
import type { Options } from './options';

export interface Outcome {
  /** For standard output. */
  readonly output: Uint8Array;
  /** False when a test that was asked for, such as -checkend, says no. */
  readonly ok: boolean;
  /** How many things a check or a repair leaves for the user to look into. */
  readonly concerns: number;
  /** For a process to exit with. */
  readonly status: number;
  /** What a CA signed. Serials and times may differ from the plan's. */
  readonly certificates: readonly CertificateBody[];
  /** What was done, for the user. */
  readonly report: string;
}

/** An operation that is done but for the writing of its files. */
export interface Finished {
  readonly outcome: Outcome;
  readonly warnings: readonly Warning[];
  /** In the order in which they must be made. */
  readonly changes: readonly Change[];
  /** Those among them that are a CA's own. */
  readonly records: readonly Change[];
  readonly lockedPath: string | undefined;
  /** One of its keys is on a token. */
  readonly usesToken: boolean;
  /** What it depends on, and what the caller's other outputs must not replace either. */
  readonly protectedFiles: readonly ProtectedFile[];
}

/** Through which a plan's last work signs, and says how far it is. */
export type Signing = Pick<Host, 'signing' | 'progress'>;

/** A file that is being put together, or standard output. */
export class Output {
  secret = false;
  direct = false;
  /** What follows the parts, and is too long to hold. */
  rest: (() => AsyncIterable<Uint8Array> | Iterable<Uint8Array>) | undefined;
  /** As for a `Change`. */
  isExchange = false;
  readonly parts: Uint8Array[] = [];

  constructor(
    readonly file: Snapshot | undefined,
    readonly backup: boolean,
  ) {}

  /** Text is OpenSSL's kind, in which each character is one byte. */
  write(content: string | Uint8Array, { secret = false, direct = false } = {}): void {
    this.parts.push(typeof content === 'string' ? fromLatin1(content) : content);
    this.secret ||= secret || direct;
    this.direct ||= direct;
  }

  /** Only for a host that has `emit`. It is written after the commit, and so not in one step. */
  append(rest: NonNullable<Output['rest']>): void {
    this.write('');
    this.rest = rest;
  }

  writeObject(label: string, der: Uint8Array, asDer: boolean): void {
    this.write(asDer ? der : pemBytes(label, der), { secret: label.includes('PRIVATE') });
  }
}

/** Gathers the plan of one operation. */
export class Run<Name extends string = string> {
  ok = true;
  concerns = 0;
  failureStatus = 1;
  readonly certificates: CertificateBody[] = [];
  readonly stdout = new Output(undefined, false);
  /** A CA's records. They are written in this order, and before any output. */
  readonly records: Change[] = [];
  /** Work that waits for the user's yes: signing with a CA's key. */
  readonly beforeCommit: (() => Promise<void>)[] = [];
  lockedPath: string | undefined;
  /** It only says what it would do. */
  dry = false;
  /** For a dry run, besides its reports and its paths. */
  readonly intentions: string[] = [];
  /** What the user approves besides the certificates. If planning again changes it, they are asked again. */
  readonly shown: string[] = [];
  readonly warnings: Warning[] = [];
  private readonly reports: string[] = [];
  private readonly warned = new Set<string>();
  /** Its files are read anew each time, where `host` reads each once. */
  readonly machine: Host;
  private usesToken = false;
  private readonly protectedFiles: ProtectedFile[] = [];
  /** Those among them that nothing may replace. */
  private readonly irreplaceable: ProtectedFile[] = [];
  /** The work that `finish` has done, and what the outputs held before it. */
  private done: { steps: Run['beforeCommit']; held: Map<Output, Uint8Array[]> } | undefined;
  readonly outputs = new Map<string, Output>();

  /** Every file that the plan rests on, as it was read. */
  private readonly inputs = new Map<string, Uint8Array | undefined>();
  host: Host;

  constructor(
    readonly options: Options<Name>,
    host: Host,
  ) {
    const read: Files['read'] = async (path, limit) => {
      // A pipe can be read only once, and two options may name it.
      if (!this.inputs.has(path)) this.inputs.set(path, await host.files.read(path, limit));
      return this.inputs.get(path);
    };
    this.host = { ...host, files: { ...host.files, read } };
    this.machine = host;
  }

  warn(...warnings: readonly (Warning | string)[]): void {
    for (const warning of warnings.map(entry => (typeof entry === 'string' ? { message: entry } : entry))) {
      if (this.warned.size === this.warned.add(warning.message).size) continue;
      this.warnings.push(warning);
      this.host.warn(warning);
    }
  }

  /** No option is passed over in silence. */
  unused(names: readonly Name[], reason: string): void {
    for (const name of names)
      if (this.options.has(name)) this.warn(`${this.options.spelling(name)} does nothing ${reason}.`);
  }

  /** With no path, standard input. */
  file(path: Excerpt | undefined, role: string): ObjectFile {
    const file = new ObjectFile(path, role, this.host);
    if (file.isOnToken) this.usesToken = true;
    else this.protect([keyHolder(file.path)]);
    return file;
  }

  /** No output may replace these. */
  protect(files: readonly ProtectedFile[]): void {
    this.protectedFiles.unshift(...files);
    this.irreplaceable.unshift(...files.filter(({ allows }) => !allows));
  }

  /** With no path, standard output. Two options that name one file share it. A file with nothing in it is not made. */
  async output(path: Excerpt | undefined, { backup = false } = {}): Promise<Output> {
    if (!path || path.text === '-' || path.text === '/dev/stdout') return this.stdout;
    if (isTokenUri(path.text))
      throw path.refusal(`${quote(path.text)} is on a token, to which nothing is written. Name a file.`);
    const whole = pathFrom(this.host.directory, path.text);
    const output = this.outputs.get(pathKey(whole)) ?? new Output(await snapshot(whole, this.host), backup);
    this.outputs.set(pathKey(whole), output);
    // What nothing may replace is refused at once, so also in a dry run.
    if (output.file?.before)
      await requireHarmless([{ ...output.file, after: [] }], this.irreplaceable, this.machine.files);
    return output;
  }

  /** For when it has been done. */
  report(text: string): void {
    this.reports.push(text);
  }

  /** Before the files that `lockedPath` guards are read. */
  async settle(lockedPath: string): Promise<void> {
    if (!this.dry) await settle(lockedPath, this.machine);
    else if (await isUnsettled(lockedPath, this.machine))
      this.warn('Another run is under way or was interrupted, so the real plan may differ.');
  }

  get paths(): string[] {
    return [...[...this.outputs.values()].flatMap(({ file }) => file ?? []).reverse(), ...this.records].map(
      ({ path }) => path,
    );
  }

  /** An output that has appeared or changed since the other was planned is somebody else's. */
  overwritesMoreThan(other: Run): boolean {
    return [...this.outputs].some(([path, { file }]) => {
      const known = other.outputs.get(path)?.file?.before;
      return file?.before !== undefined && !(known && sameBytes(known, file.before));
    });
  }

  async finish(): Promise<Finished> {
    const { ok, concerns, certificates, warnings, records, lockedPath, protectedFiles, usesToken } = this;
    const status = ok ? 0 : this.failureStatus;
    const report = this.reports.join('');
    if (this.dry) {
      const writes = this.paths.map(path => `Would write ${visible(path)}\n`).join('');
      const output = encodeText(`${this.intentions.join('')}${report}${writes}Nothing was changed.\n`);
      return {
        outcome: { output, ok, concerns, status, certificates: [], report: '' },
        warnings,
        changes: [],
        records: [],
        lockedPath: undefined,
        usesToken,
        protectedFiles,
      };
    }
    const steps = this.beforeCommit.splice(0);
    this.done = { steps, held: new Map(this.allOutputs.map(output => [output, [...output.parts]])) };
    for (const step of steps) await step();
    const files = [...this.outputs.values()].flatMap(({ file, parts, secret, direct, backup, isExchange }) =>
      file && parts.length > 0
        ? [{ path: file.path, before: file.before, after: [...parts], secret, direct, backup, isExchange }]
        : [],
    );
    await requireHarmless(files, protectedFiles, this.machine.files);
    const outcome = { output: concat(this.stdout.parts), ok, concerns, status, certificates, report };
    return {
      outcome,
      warnings,
      changes: [...records, ...files],
      records,
      lockedPath,
      usesToken,
      protectedFiles,
    };
  }

  /** Takes back what `finish` put into the outputs, and does that work anew. */
  finishAgain(signing: Signing): Promise<Finished> {
    for (const output of this.allOutputs)
      output.parts.splice(0, Infinity, ...(this.done?.held.get(output) ?? []));
    this.beforeCommit.push(...(this.done?.steps ?? []));
    this.host = { ...this.host, ...signing };
    return this.finish();
  }

  private get allOutputs(): Output[] {
    return [this.stdout, ...this.outputs.values()];
  }

  /** `person` hears of how the writing went. */
  async commit(person: Pick<Host, 'tell' | 'warn'> = this.host): Promise<Outcome> {
    const { outcome, changes, lockedPath } = await this.finish();
    const inputs = [...this.inputs].map(([path, before]) => ({ path, before }));
    try {
      const guard = lockedPath === undefined ? undefined : { path: lockedPath, inputs };
      for (const warning of await commit(changes, guard, this.machine)) person.warn(warning);
    } catch (error) {
      if (error instanceof PartlyDone) person.tell(outcome.report);
      throw error;
    }
    for (const { file, rest } of this.allOutputs) {
      if (rest && file) for await (const piece of rest()) await this.machine.files.send(file.path, piece);
      else if (rest) await this.machine.emit?.(rest());
    }
    return outcome;
  }
}
