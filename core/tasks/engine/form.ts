import type { Person } from '../../base/host';
import { basename, dirname, extname, join, pathKey, resolve } from '../../base/paths';
import { asRefusal, attempt, Refusal } from '../../base/problem';
import { isTokenUri, tokenNameOf, tokenPartOf, withoutPin } from '../../base/tokens';
import { count, visible } from '../../base/wording';
import { Excerpt } from '../../conf/excerpt';
import { type Contents, sniff } from '../../containers/formats';
import { explainForeign } from '../../containers/formats/foreign';
import { isKeystoreType } from '../../containers/java/types';
import { ObjectFile } from '../../containers/object-file';
import { KIND_NAMES, type ObjectKind } from '../../der/kinds';
import type { TaskContext } from './context';
import { Copies } from './copies';
import { withHome } from './home';
import { GONE, listedOffers, namesObject, type Offer, offersOf } from './offers';
import type { ComparedRow } from './preview';
import { pathWord } from './script';

const MOST_CHOICES = 500;
/** How the ids of two kinds of field start. A path follows. */
const MODULE = 'module:';
const PASSPHRASE = 'passphrase:';

export interface Choice {
  readonly value: string;
  readonly label: string;
}

export interface FormField {
  readonly id: string;
  readonly label: string;
  readonly kind: 'text' | 'lines' | 'password' | 'check' | 'choice' | 'file';
  /** What it holds until the user changes it. A check holds "yes" or nothing. */
  readonly initial: string;
  readonly choices?: readonly Choice[];
  readonly hint?: string | undefined;
  readonly error?: string | undefined;
  /** It is needed, and empty. */
  readonly missing?: boolean;
  /** It is folded away under "Advanced". */
  readonly isAdvanced?: boolean;
}

export interface TextOptions {
  readonly initial?: string;
  readonly hint?: string;
  readonly optional?: boolean;
  readonly kind?: 'text' | 'lines' | 'password';
  /** Throws a refusal of a value that is not empty. */
  readonly check?: (value: string) => unknown;
}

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
  if (held && isKeystoreType(held))
    return 'This is a Java keystore. Open it and start from one of its objects, or use PKI: Convert… first.';
  if (held === 'pkcs12') return 'This is a PKCS#12 file. Use PKI: Unpack PKCS#12… first.';
  return `This file holds no ${kinds.length > 2 ? 'PKI object of those kinds' : KIND_NAMES[kinds[0]]}. Choose another.`;
}

/** The form lacks something that the rest of its task needs. */
export class Incomplete extends Error {}

/**
 * A task's fields. The task is run anew for each change: each call adds a field and gives its value, so a default
 * follows the fields above it until the user sets their own.
 */
export class Form {
  /** How what is being edited differs from its original. It is shown before the form is filled in. */
  differences: readonly ComparedRow[] | undefined;
  private readonly added = new Map<string, FormField>();

  readonly copies: Copies;
  readonly context: TaskContext;
  private isSubjectTaken = false;

  constructor(
    context: TaskContext,
    private readonly values: Readonly<Record<string, string>>,
    private readonly progress: Person['progress'] = () => undefined,
  ) {
    this.copies = new Copies(context.machine, context.root);
    this.context = { ...context, machine: { ...context.machine, files: this.copies.files } };
  }

  get fields(): FormField[] {
    return [...this.added.values()];
  }

  /** Stops the task here if a field above is wrong or missing. */
  ready(): void {
    if (this.fields.some(({ error, missing }) => error !== undefined || missing)) throw new Incomplete();
  }

  /** The fields that `describe` adds are folded away, as few people need them. */
  async advanced<T>(describe: () => T | Promise<T>): Promise<T> {
    const usual = new Set(this.added.keys());
    try {
      return await describe();
    } finally {
      for (const [id, field] of this.added)
        if (!usual.has(id)) this.added.set(id, { ...field, isAdvanced: true });
    }
  }

  /** Whether the user has set a field to something other than its default. */
  isChanged(id: string): boolean {
    const value = this.typed(id);
    return value !== undefined && value !== this.added.get(id)?.initial;
  }

  /** A path, as the form shows it. */
  short(path: string): string {
    if (isTokenUri(path)) return withoutPin(path);
    const copy = this.copies.at(path);
    return copy
      ? `${copy.object.title} in ${copy.name}`
      : pathWord(path, this.context.root, this.context.root);
  }

  text(
    id: string,
    label: string,
    { initial = '', hint, optional, kind = 'text', check }: TextOptions = {},
  ): string {
    const typed = this.typed(id) ?? initial;
    // Lines keep their numbers.
    const value = kind === 'password' ? typed : kind === 'lines' ? typed.trimEnd() : typed.trim();
    const fault = value !== '' && check && attempt(() => check(value));
    this.added.set(id, {
      id,
      label,
      kind,
      initial: visible(initial),
      hint,
      missing: value === '' && !optional,
      error: fault instanceof Refusal ? fault.message : undefined,
    });
    return value;
  }

  number(id: string, label: string, initial: string, options: TextOptions & { most?: number } = {}): string {
    const { most = 36_500 } = options;
    const check = (value: string) => {
      if (!/^[1-9]\d*$/.test(value) || Number(value) > most)
        throw new Refusal(`Give a whole number from 1 to ${String(most)}.`);
    };
    return this.text(id, label, { ...options, initial, check });
  }

  check(id: string, label: string, initial = false, hint?: string): boolean {
    this.added.set(id, { id, label, kind: 'check', initial: initial ? 'yes' : '', hint });
    return (this.typed(id) ?? (initial ? 'yes' : '')) === 'yes';
  }

  /** The first is the default, unless `initial` names another. */
  choice<Item extends Choice>(
    id: string,
    label: string,
    items: readonly Item[] & { readonly 0: NoInfer<Item> },
    initial?: string,
  ): Item {
    const named = (wanted: string | undefined) => items.find(({ value }) => value === wanted);
    const usual = named(initial) ?? items[0];
    this.added.set(id, {
      id,
      label,
      kind: 'choice',
      initial: usual.value,
      choices: items.map(({ value, label: text }) => ({ value, label: visible(text) })),
    });
    return named(this.typed(id)) ?? usual;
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
    const expanded = (typed: string) => withHome(typed, machine);
    const short = this.short(initial).replace(/^~/, './~');
    const typed = this.text(id, label, { initial: short, check: expanded, ...(hint && { hint }) });
    const path = attempt(() => expanded(typed));
    return resolve(root, path instanceof Refusal ? typed : path);
  }

  async output(id: string, label: string, initial: string): Promise<string> {
    return this.path(id, label, await this.free(initial));
  }

  /** The passphrase of a file that is read. A field for it appears when it is first needed, and one for each token. */
  passphrase(path: string, failures: number): string {
    const isPin = isTokenUri(path);
    const isOfSameToken = (other = '') => isTokenUri(other) && tokenPartOf(other) === tokenPartOf(path);
    const shared = isPin
      ? [...this.added.keys()].find(one => isOfSameToken(passphraseOwner(one)))
      : undefined;
    const id = shared ?? passphraseId(path);
    const value = this.text(
      id,
      visible(isPin ? `PIN of ${tokenNameOf(path)}` : `Passphrase of ${this.short(path)}`),
      {
        kind: 'password',
        check() {
          if (failures > 0) throw new Refusal('This passphrase is wrong.');
        },
      },
    );
    if (value === '' || failures > 0)
      throw new Refusal(value === '' ? 'Its passphrase has not been given.' : 'The passphrase is wrong.');
    return value;
  }

  file(path: string, role: string): ObjectFile {
    const passphrase = ({ failures }: { failures: number }) =>
      Promise.resolve().then(() => this.passphrase(path, failures));
    return new ObjectFile(new Excerpt(path), role, {
      ...this.context.machine,
      passphrase,
      mayLoad: module => this.mayLoad(module),
      progress: this.progress,
      input: () => Promise.resolve(new Uint8Array()),
    });
  }

  /** Asks for a key's passphrase now, and not only once the rest is filled in. Other faults come out later. */
  async unlock(path: string): Promise<void> {
    if (!isTokenUri(path)) await this.file(path, 'The key').signingKey().catch(asRefusal);
    else if (!/pin-(value|source)=/i.test(path)) attempt(() => this.passphrase(path, 0));
  }

  /** A box for a PKCS#11 module that is not the user's own appears when it is first needed. */
  mayLoad(module: string): Promise<void> {
    const hint = 'A module is a program, and can do all that you can. Tick this only if you installed it.';
    return this.check(MODULE + module, visible(`Load the PKCS#11 module ${module}`), false, hint)
      ? Promise.resolve()
      : Promise.reject(new Refusal('Its PKCS#11 module is loaded only once you tick the box for that.'));
  }

  /** What the user gave for a field, even before the field is added. */
  typed(id: string): string | undefined {
    return Object.hasOwn(this.values, id) ? this.values[id] : undefined;
  }

  /** Where a form has several, each says what it is for. */
  newPassphrase(least = 4, owner?: { readonly id: string; readonly name: string }): string {
    const id = owner ? `new-passphrase:${owner.id}` : 'passphrase';
    const whose = owner ? visible(` for ${owner.name}`) : '';
    const value = this.text(id, `New passphrase${whose}`, {
      kind: 'password',
      hint: 'It is stored nowhere, and cannot be recovered.',
      check(typed) {
        if (typed.length < least) throw new Refusal(`Use at least ${count(least, 'character')}.`);
      },
    });
    this.text(`${id}-again`, `Repeat it${whose}`, {
      kind: 'password',
      check(typed) {
        if (typed !== value) throw new Refusal('The two passphrases differ.');
      },
    });
    return value;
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

export const passphraseId = (path: string) => PASSPHRASE + (isTokenUri(path) ? path : pathKey(path));

const after = (start: string, id: string) => (id.startsWith(start) ? id.slice(start.length) : undefined);

/** The file or the token that a field opens. Undefined for a new passphrase. */
export const passphraseOwner = (id: string) => after(PASSPHRASE, id);

/** The PKCS#11 module that a box allows. */
export const moduleOf = (id: string) => after(MODULE, id);
