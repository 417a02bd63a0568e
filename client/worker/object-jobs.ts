import type { Span } from '../../core/base/location';
import { safeFileName } from '../../core/base/paths';
import { Refusal } from '../../core/base/problem';
import { encodeText } from '../../core/base/text';
import { genconfOf, holdsSecret, reissueConfigOf } from '../../core/editing/texts';
import { excerptOf } from '../../core/inspect/embedded';
import type { Entry } from '../../core/inspect/entry';
import { comparable } from '../../core/inspect/export';
import { type ObjectOrigin, referenceTo } from '../../core/workspace/reference';
import type { Input } from './input';
import { current, read } from './opened';

// The jobs that take one object for a command.

/** In a text, in a file, or else in this thread's tab. With no index, it is the first that fits. */
export type Address =
  | { readonly text: string; readonly span: Span }
  | { readonly input?: Input; readonly index: number | undefined };

/** An object as a picker offers it. */
export interface Choice {
  readonly index: number;
  readonly title: string;
  readonly description: string;
}

export function choiceOf({ heading: { title, description, status }, item }: Entry, index: number): Choice {
  const remarks = [item.alias?.slice(0, 200), description, status?.detail];
  return { index, title: title.slice(0, 200), description: remarks.filter(Boolean).join(' · ') };
}

async function find(address: Address, fits: (entry: Entry) => boolean = () => true) {
  const opened = async (input: Input) => (await read(input, [])).file;
  if ('text' in address) {
    const { entries, problems } = await opened({ bytes: excerptOf(address.text, address.span) });
    return { entry: entries.find(fits) ?? entries[0], entries, problems };
  }
  const { input, index } = address;
  const { entries, problems } = input ? await opened(input) : current.browser.file;
  return {
    entry: index === undefined ? (entries.find(fits) ?? entries[0]) : entries[index],
    entries,
    problems,
  };
}

function required({ entry, entries, problems }: Awaited<ReturnType<typeof find>>): Entry {
  if (entry) return entry;
  throw new Refusal(
    entries.length > 0
      ? 'The file has no such object, or it is encrypted there. Open the file, and choose it.'
      : (problems[0]?.message ?? 'That file is empty.'),
  );
}

export const OBJECT_JOBS = {
  /** Undefined where there is no object at all, as in a config. */
  async reference(address: Address, origin: ObjectOrigin) {
    const found = await find(address);
    const { entries } =
      'text' in address ? (await read({ bytes: encodeText(address.text) }, [])).file : found;
    return found.entry || entries.length > 0
      ? referenceTo(required({ ...found, entries }), entries, origin)
      : undefined;
  },
  /** `written` is how the config names the object's `file`. */
  async reissueConfig(address: Address, file: string | undefined, written: string | undefined) {
    const entry = required(
      await find(address, ({ heading }) => ['certificate', 'request'].includes(heading.kind)),
    );
    const saved = file === undefined ? [] : (await read({ path: file }, [])).file.entries;
    return reissueConfigOf(entry, written ?? safeFileName(entry.heading.title, 'original'), saved);
  },
  /** Of one object with all that it holds, which then has a `title`; or of all that are there. */
  async comparable(address: Address, passphrases: readonly string[]) {
    const { input, index } =
      'text' in address
        ? { input: { bytes: excerptOf(address.text, address.span) }, index: undefined }
        : address;
    const file = input ? (await read(input, passphrases)).file : current.browser.file;
    const chosen = index === undefined ? undefined : file.entries[index];
    const end = file.entries.findIndex(
      ({ depth }, place) => place > (index ?? 0) && depth <= (chosen?.depth ?? 0),
    );
    const entries = chosen ? file.entries.slice(index, end < 0 ? undefined : end) : file.entries;
    const isPart = entries.length < file.entries.length;
    const { text, parts } = await comparable(isPart ? { ...file, entries, problems: [] } : file);
    return {
      text,
      title: isPart ? chosen?.heading.title.slice(0, 200) : undefined,
      parts: entries.flatMap((entry, place) =>
        parts[place] === undefined || entry.holds?.length
          ? []
          : { ...choiceOf(entry, place), text: parts[place] },
      ),
      isLocked: file.entries.length > 0 && file.entries.every(({ state }) => state === 'locked'),
    };
  },
  async genconf(address: Address) {
    const entry = required(await find(address));
    return { text: await genconfOf(entry), isSecret: holdsSecret(entry) };
  },
};
