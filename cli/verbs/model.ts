/** One field of a form, as `npm run docs` found it. */
export interface KnownField {
  readonly id: string;
  readonly label: string;
  /** A `file` is read, and a `path` is written or is a folder. A `ca` is a choice among CAs, and a `config` among configs. */
  readonly kind: 'text' | 'lines' | 'number' | 'check' | 'choice' | 'file' | 'path' | 'ca' | 'config';
  readonly hint?: string;
  readonly choices?: readonly string[];
  /** A check that is on by default, at least for some files. */
  readonly isOn?: boolean;
  /** The value of another field that made it appear. */
  readonly needs?: readonly [id: string, value: string];
}

export interface KnownForm {
  readonly title: string;
  readonly fields: readonly KnownField[];
  /** It has a pair of fields for a new passphrase. */
  readonly encrypts: boolean;
}

/** What a form's fields do not say of its verb. */
export interface VerbDesign {
  /** By default, the id of its command with hyphens. */
  readonly name?: string;
  /** By default, its title. */
  readonly summary?: string;
  /** The fields that the words without a flag fill. By default, the first file. */
  readonly operands?: readonly string[];
  /** In place of the editor's text, it takes a file that is called this in its usage. */
  readonly document?: string;
  /** Flags that are not named after their fields. */
  readonly flags?: Readonly<Record<string, string>>;
  /** For the fields whose labels follow the files. */
  readonly help?: Readonly<Record<string, string>>;
  /** Where a script needs other defaults than a person who sees the form. */
  readonly defaults?: (given: ReadonlyMap<string, unknown>) => Readonly<Record<string, string>>;
  /** The fields that its form leaves out when the files need nothing of them, which may differ from run to run. */
  readonly ifNeeded?: readonly string[];
  /** Its CA follows from its operand, and so need not be named. */
  readonly findsCa?: boolean;
}

export interface Flag extends KnownField {
  /** Without its hyphens. */
  readonly name: string;
}

export interface Verb extends Omit<VerbDesign, 'flags' | 'help'>, Omit<KnownForm, 'fields'> {
  /** Of its task. */
  readonly id: string;
  readonly name: string;
  readonly summary: string;
  readonly operands: readonly string[];
  readonly flags: readonly Flag[];
}

const CHOICE_OF_NOTHING = 'none';

/** A choice's value as it is typed. */
export const choiceWord = (value: string) => value.replace(/^built-in /, '') || CHOICE_OF_NOTHING;
