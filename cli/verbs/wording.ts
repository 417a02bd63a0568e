import { withVerbWays } from '../../core/base/ways-out';
import type { Verb } from './model';
import { DONE_BY, VERBS } from './table';

/** Where a form names a command of the palette or one of its own boxes, this names the verb or the flag. */
export function forVerb(text: string, { flags }: Verb): string {
  const commands = [
    ...VERBS.map(({ title, name }) => [title, name] as const),
    ['Convert', DONE_BY['pki.convert'] ?? ''] as const,
  ].sort(([a], [b]) => b.length - a.length);
  return commands
    .reduce(
      (worded, [title, name]) =>
        [`"PKI: ${title}…"`, `"PKI: ${title}"`, `PKI: ${title}…`, `PKI: ${title}`].reduce(
          (part, spelling) => part.replaceAll(spelling, `"pkiw ${name}"`),
          worded,
        ),
      withVerbWays(text),
    )
    .replace(/\b([Tt])ick "([^"]+)"/g, (whole, first: string, label: string) => {
      const flag = flags.find(other => other.kind === 'check' && other.label.startsWith(label));
      return flag ? `${first === 'T' ? 'G' : 'g'}ive --${flag.name}` : whole;
    });
}
