import {
  basename,
  isAbsolute,
  isWithin,
  join,
  leadsOut,
  relative,
  safeFileName,
  sep,
} from '../../base/paths';
import { isTokenUri } from '../../base/tokens';
import { stemOf } from '../../containers/formats/suffixes';

/** Where a command runs, and the variables that it is given besides the real ones. */
export interface Place {
  readonly directory: string;
  readonly environment?: Readonly<Record<string, string>>;
}

export interface CommandStep extends Place {
  readonly kind: 'command';
  /** The operation's name, and then its arguments. */
  readonly words: readonly string[];
  /** The files that stand for standard input and output. */
  readonly input?: string;
  readonly output?: string;
  /** The one file that it writes, if that is slow and no later step reads it. A preview then only names the file. */
  readonly late?: string;
}

interface Text {
  readonly path: string;
  readonly text: string;
  /** It is a CA's own file, which the task changes on purpose. What it held is kept as a .old file. */
  readonly isRecord?: true;
}

export type Step =
  | CommandStep
  | { readonly kind: 'folder'; readonly path: string; readonly secret?: boolean }
  | ({ readonly kind: 'write' } & Text)
  /** Its text may be secret, so the log only says `what` it is. */
  | ({ readonly kind: 'unsaved'; readonly what: string } & Text)
  | { readonly kind: 'join'; readonly path: string; readonly parts: readonly string[] }
  | { readonly kind: 'remove'; readonly path: string };

export type Word = string | { readonly path: string };
export type Slot = Word | readonly Word[] | false | undefined;

const SCRATCH = '.pki-scratch-';

/** Marks a word as a path, which is written from the folder in which its command runs. */
export const at = (path: string): Word => ({ path });

export const isScratch = (path: string) => basename(path).startsWith(SCRATCH);

/** For a copy of the object that is called `title`. */
export const scratchPath = (folder: string, title: string) =>
  join(folder, `${SCRATCH}of-${safeFileName(title, 'object')}.pem`);

/** What files that are made from this one are named after. */
export const nameOf = (path: string) => stemOf(path).replace(`${SCRATCH}of-`, '');

/** The shortest way to name `path` from `directory`, within `root`. It never reads as an option. */
export function pathWord(path: string, directory: string, root: string): string {
  if (isTokenUri(path)) return path;
  const near = relative(directory, path);
  const route = !leadsOut(near) || (isWithin(root, path) && isWithin(root, directory)) ? near || '.' : path;
  return (isAbsolute(route) || !route.startsWith('-') ? route : `./${route}`).replaceAll(sep, '/');
}

/** What a task does, as the steps that a person would take with `openssl` and a shell. */
export class Script {
  readonly steps: Step[] = [];
  private scratches = 0;

  constructor(readonly root: string) {}

  /** A tag for a command line. Each slot is one word, a list of words, or nothing. */
  run({ directory, environment, late }: Place & Pick<CommandStep, 'late'> = { directory: this.root }) {
    return (texts: TemplateStringsArray, ...slots: readonly Slot[]): void => {
      const words = texts
        .flatMap((text, place): Word[] => {
          const slot = slots[place];
          return [
            ...text.split(/\s+/).filter(Boolean),
            ...(slot === false || slot === undefined ? [] : [slot].flat()),
          ];
        })
        .map(word => (typeof word === 'string' ? word : pathWord(word.path, directory, this.root)));
      this.steps.push({
        kind: 'command',
        words,
        directory,
        ...(environment && { environment }),
        ...(late && { late }),
      });
    };
  }

  write(path: string, text: string): void {
    this.steps.push({ kind: 'write', path, text });
  }

  /** The path of a file that later steps read, and that never reaches the disk. */
  scratch(suffix: string, text?: string): string {
    const path = join(this.root, `${SCRATCH}${String(++this.scratches)}.${suffix}`);
    if (text !== undefined) this.write(path, text);
    return path;
  }

  /** The same, for an editor's text that may be secret, and so is not logged. */
  unsaved(suffix: string, text: string): string {
    const path = this.scratch(suffix);
    this.steps.push({ kind: 'unsaved', path, text, what: "the editor's text" });
    return path;
  }
}
