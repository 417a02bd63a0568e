import type { Person } from '../../base/host';
import { basename, dirname, extname, join, resolve } from '../../base/paths';
import { asRefusal, attempt, Refusal } from '../../base/problem';
import { isTokenUri, withoutPin } from '../../base/tokens';
import { formWayOut } from '../../base/ways-out';
import { visible } from '../../base/wording';
import { Excerpt } from '../../conf/excerpt';
import { type Contents, sniff } from '../../containers/formats';
import { explainForeign } from '../../containers/formats/foreign';
import { isKeystoreType } from '../../containers/java/types';
import { ObjectFile } from '../../containers/object-file';
import { KIND_NAMES, type ObjectKind } from '../../der/kinds';
import type { TaskContext } from './context';
import { Copies } from './copies';
import { type Choice, Fields } from './fields';
import { withHome } from './home';
import { GONE, listedOffers, namesObject, type Offer, offersOf } from './offers';
import type { ComparedRow } from './preview';
import { pathWord } from './script';
import { moduleField, passphraseField } from './secret-fields';

const MOST_CHOICES = 500;

export interface InputOptions {
  /** A path, or an offer's value. */
  readonly initial?: string | undefined;
  readonly only?: (offer: Offer) => boolean;
  /** The task looks past a file's first object, so one that was selected must be in a file by itself. */
  readonly readsAll?: boolean;
  /** Choices that are no files. One that is chosen is given as it is. */
  readonly others?: readonly Choice[];
}

/** Where there are too many, each file's first object has its place before any second one. */
function shownValues(subjects: readonly Offer[], listed: readonly Offer[]): string[] {
  const isFurther = ({ value }: Offer) => Number(namesObject(value));
  const isOffered = ({ file, title, keyId }: Offer) =>
    subjects.some(other => other.file === file && other.title === title && other.keyId === keyId);
  const others = listed
    .filter(offer => !isOffered(offer))
    .sort((a, b) => isFurther(a) - isFurther(b))
    .slice(0, MOST_CHOICES)
    .sort(({ file: a = '' }, { file: b = '' }) => Number(a > b) - Number(a < b));
  return [...subjects, ...others].map(({ value }) => value);
}

function explainMisfit(bytes: Uint8Array | undefined, kinds: readonly [ObjectKind, ...ObjectKind[]]): string {
  const contents = bytes && sniff(bytes);
  const held = contents?.items[0]?.kind;
  const foreign = contents && explainForeign(contents.text, bytes);
  if (foreign) return `This file is ${foreign}`;
  if (held === 'pkcs7' && kinds.includes('certificate'))
    return 'This is a PKCS#7 bundle. Take its certificates out with PKI: Convert… first.';
  if (held && isKeystoreType(held)) return `This is a Java keystore. ${formWayOut('startInside')}`;
  if (held === 'pkcs12') return 'This is a PKCS#12 file. Use PKI: Unpack PKCS#12… first.';
  return `This file holds no ${kinds.length > 2 ? 'PKI object of those kinds' : KIND_NAMES[kinds[0]]}. Choose another.`;
}

/** A task's fields, with those that name a file of the workspace. */
export class Form extends Fields {
  /** How what is being edited differs from its original. It is shown before the form is filled in. */
  differences: readonly ComparedRow[] | undefined;

  readonly copies: Copies;
  readonly context: TaskContext;
  private isSubjectTaken = false;

  constructor(
    context: TaskContext,
    values: Readonly<Record<string, string>>,
    private readonly progress: Person['progress'] = () => undefined,
  ) {
    super(values);
    this.copies = new Copies(context.machine, context.root);
    this.context = { ...context, machine: { ...context.machine, files: this.copies.files } };
  }

  /** A path, as the form shows it. */
  short(path: string): string {
    if (isTokenUri(path)) return withoutPin(path);
    const copy = this.copies.at(path);
    return copy
      ? `${copy.object.title} in ${copy.name}`
      : pathWord(path, this.context.root, this.context.root);
  }

  /** Undefined when the file is not there. */
  async contents(path: string): Promise<Contents | undefined> {
    const bytes = await this.copies.bytesOf(path);
    return bytes && sniff(bytes);
  }

  /** What the task was started on, as far as it is of these kinds: the selected object, those beside it, and then its whole file. */
  async subjects(kinds: readonly ObjectKind[], alone = false): Promise<Offer[]> {
    const { subject: file, reference, document } = this.context;
    // A config that is being edited may carry its original, which is no input.
    if (document?.()) return [];
    const offers = await offersOf(reference, kinds, this.copies, alone);
    const isWhole =
      file !== undefined && !reference?.isEmbedded && !offers.some(({ value }) => value === file);
    const item = isWhole && (await this.contents(file))?.items.find(({ kind }) => kinds.includes(kind));
    return item
      ? [...offers, { kind: item.kind, title: '', value: file, file, open: () => Promise.resolve(file) }]
      : offers;
  }

  /** Every object of these kinds in the workspace. */
  async listed(kinds: readonly ObjectKind[]): Promise<Offer[]> {
    return listedOffers(await this.context.listings(kinds), this.copies);
  }

  /**
   * Gives the file of an object to read: the task's subject if it is of the right kind, or else `initial`, or else the
   * only one there is.
   */
  async input(
    id: string,
    label: string,
    kinds: readonly [ObjectKind, ...ObjectKind[]],
    { initial: likely, only = Boolean, readsAll = false, others = [] }: InputOptions = {},
  ): Promise<string> {
    const subjects = await this.subjects(kinds, readsAll);
    const listed = (await this.listed(kinds)).filter(only);
    const usual = listed.filter(({ isInside }) => !isInside);
    const [sole] = usual.every(({ file }) => file === usual[0]?.file) ? usual : [];
    const [subject] = this.isSubjectTaken ? [] : subjects;
    this.isSubjectTaken ||= subject !== undefined;
    const initial = subject?.value ?? likely ?? sole?.value ?? '';
    const value = this.typed(id) ?? initial;
    const offers = new Map([...listed, ...subjects].toReversed().map(offer => [offer.value, offer]));
    const labelOf = (choice: string) => {
      const { title, file, name = '' } = offers.get(choice) ?? { title: '', file: choice, name: '' };
      return visible([title, file === undefined ? name : this.short(file)].filter(Boolean).join(' · '));
    };
    const path =
      (await offers.get(value)?.open().catch(asRefusal)) ?? (namesObject(value) ? new Refusal(GONE) : value);
    const isFile = (choice: string) => choice !== '' && !others.some(other => other.value === choice);
    const files = [...new Set([...shownValues(subjects, listed), initial, value])].filter(isFile);
    this.added.set(id, {
      id,
      label,
      kind: 'file',
      initial,
      choices: [...files.map(choice => ({ value: choice, label: labelOf(choice) })), ...others],
      missing: value === '',
      error:
        path instanceof Refusal ? path.message : isFile(value) ? await this.misfitOf(path, kinds) : undefined,
    });
    if (!isFile(value)) return value;
    return path instanceof Refusal ? '' : this.copies.readable(path, kinds);
  }

  /** The task has its own use for the file that it was started on, so no later input starts with that. */
  takeSubject(): void {
    this.isSubjectTaken = true;
  }

  /** A file of any kind to read, or else nothing. */
  anyFile(id: string, label: string, initial: string, { required = false } = {}): string {
    const typed = this.typed(id) ?? initial;
    const choices =
      typed === ''
        ? []
        : [
            { value: typed, label: visible(this.short(resolve(this.context.root, typed))) },
            ...(required ? [] : [{ value: '', label: 'None' }]),
          ];
    this.added.set(id, { id, label, kind: 'file', initial, choices, ...(required && { missing: !typed }) });
    return typed && resolve(this.context.root, typed);
  }

  /** The files of inputs that were chosen before the form opened. */
  async pathsOf(values: readonly string[], kinds: readonly ObjectKind[]): Promise<string[]> {
    const offers = new Map((await this.listed(kinds)).map(offer => [offer.value, offer]));
    const paths: string[] = [];
    for (const value of values) {
      const path = await offers.get(value)?.open();
      if (path === undefined && namesObject(value)) throw new Refusal(GONE);
      paths.push(await this.copies.readable(path ?? value, kinds));
    }
    return paths;
  }

  /** `path`, or the like with a number, where there is no file yet. */
  async free(path: string, suffixes = [extname(path)]): Promise<string> {
    const stem = basename(path, suffixes[0]);
    for (let number = 1; ; number++) {
      const start = join(dirname(path), number > 1 ? `${stem}-${String(number)}` : stem);
      const kinds = await Promise.all(
        suffixes.map(suffix => this.context.machine.files.kind(start + suffix)),
      );
      if (!kinds.some(Boolean)) return start + (suffixes[0] ?? '');
    }
  }

  /** A file or a folder to write. */
  path(id: string, label: string, initial: string, hint?: string): string {
    const { root, machine } = this.context;
    const expanded = (typed: string) => {
      if (isTokenUri(typed)) throw new Refusal('Nothing is written to a token. Give a path.');
      return withHome(typed, machine);
    };
    const short = this.short(initial).replace(/^~/, './~');
    const typed = this.text(id, label, { initial: short, check: expanded, ...(hint && { hint }) });
    const path = attempt(() => expanded(typed));
    return resolve(root, path instanceof Refusal ? typed : path);
  }

  async output(id: string, label: string, initial: string): Promise<string> {
    return this.path(id, label, await this.free(initial));
  }

  passphrase(path: string, failures: number): string {
    return passphraseField(this, path, this.short(path), failures);
  }

  file(path: string, role: string): ObjectFile {
    const passphrase = ({ failures }: { failures: number }) =>
      Promise.resolve().then(() => this.passphrase(path, failures));
    return new ObjectFile(new Excerpt(path), role, {
      ...this.context.machine,
      passphrase,
      mayLoad: module => moduleField(this, module),
      progress: this.progress,
      input: () => Promise.resolve(new Uint8Array()),
    });
  }

  /** Asks for a key's passphrase now, and not only once the rest is filled in. Other faults come out later. */
  async unlock(path: string): Promise<void> {
    if (!isTokenUri(path)) await this.file(path, 'The key').signingKey().catch(asRefusal);
    else if (!/pin-(value|source)=/i.test(path)) attempt(() => this.passphrase(path, 0));
  }

  private async misfitOf(
    path: string,
    kinds: readonly [ObjectKind, ...ObjectKind[]],
  ): Promise<string | undefined> {
    const bytes = await this.copies.bytesOf(path);
    return bytes && sniff(bytes).items.some(({ kind }) => kinds.includes(kind))
      ? undefined
      : explainMisfit(bytes, kinds);
  }
}
