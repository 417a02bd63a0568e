import { attempt, Refusal } from '../../base/problem';
import { visible } from '../../base/wording';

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

/** The form lacks something that the rest of its task needs. */
export class Incomplete extends Error {}

/**
 * A task's fields. The task is run anew for each change: each call adds a field and gives its value, so a default
 * follows the fields above it until the user sets their own.
 */
export class Fields {
  protected readonly added = new Map<string, FormField>();

  constructor(private readonly values: Readonly<Record<string, string>>) {}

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

  /** What the user gave for a field, even before the field is added. */
  typed(id: string): string | undefined {
    return Object.hasOwn(this.values, id) ? this.values[id] : undefined;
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
    hint?: string,
  ): Item {
    const named = (wanted: string | undefined) => items.find(({ value }) => value === wanted);
    const usual = named(initial) ?? items[0];
    this.added.set(id, {
      id,
      label,
      kind: 'choice',
      ...(hint !== undefined && { hint }),
      initial: usual.value,
      choices: items.map(({ value, label: text }) => ({ value, label: visible(text) })),
    });
    return named(this.typed(id)) ?? usual;
  }
}
