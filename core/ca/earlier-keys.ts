// A CA that has rolled over keeps a section for each key that it had: [NAME_key_1] beside [NAME], with the same database.
import type { Host } from '../base/host';
import { pathFrom } from '../base/paths';
import type { Certificate } from '../x509/certificate';
import { Authority } from './authority';
import { isSignedBy, readArchived } from './evidence';

export const earlierSection = ({ section }: Authority, number: number) =>
  `${section.name}_key_${String(number)}`;

/** Holds the `private_key` that the CA moves to once its parent has answered. */
export const nextSection = ({ section }: Authority) => `${section.name}_next_key`;

/** The oldest first. The section of a key that is no longer needed may have been removed. */
export function earlierKeysOf(authority: Authority): { number: number; authority: Authority }[] {
  const { config } = authority;
  return [...config.sections.values()]
    .map(section => ({
      number: Number(/\d+$/.exec(section.name)?.[0]),
      authority: new Authority(config, section),
    }))
    .filter(
      ({ number, authority: other }) =>
        other.section.name === earlierSection(authority, number) &&
        other.get('database')?.text === authority.get('database')?.text,
    )
    .sort((a, b) => a.number - b.number);
}

/** Of the key that it has now. The first is 1. */
export function keyNumberOf(authority: Authority): number {
  const [, named = 1] = /-key(\d+)\.key$/.exec(authority.get('private_key')?.text ?? '') ?? [];
  return Math.max(Number(named), (earlierKeysOf(authority).at(-1)?.number ?? 0) + 1);
}

export async function isFromEarlierKey(
  issued: Certificate,
  authority: Authority,
  host: Pick<Host, 'files' | 'directory'>,
): Promise<boolean> {
  for (const earlier of earlierKeysOf(authority)) {
    const written = earlier.authority.get('certificate');
    const certificate = written && (await readArchived(pathFrom(host.directory, written.text), host));
    if (certificate && (await isSignedBy(issued, certificate))) return true;
  }
  return false;
}
