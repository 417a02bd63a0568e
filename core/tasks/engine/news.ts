import { numberToHex } from '../../base/bytes';
import { isSamePath, resolve } from '../../base/paths';
import { count } from '../../base/wording';
import { ownerOf } from '../../inspect/objects/certificate';
import { pathWord } from './script';
import type { Written } from './session';

const MOST_FILES_NAMED = 4;

/** What a task has done, in a sentence. */
export function newsOf({ written, hasSigned }: Written): string {
  const { intent, staged, certificates, script } = written;
  const short = (path: string) => pathWord(path, script.root, script.root);
  const paths = staged.changes.map(({ path }) => resolve(path));
  const opens = paths.find(path => isSamePath(path, intent.opens));
  const [only] = hasSigned ? certificates : [];
  const news = !only
    ? `Wrote ${paths.length > MOST_FILES_NAMED ? count(paths.length, 'file') : paths.map(short).join(', ')}.`
    : certificates.length > 1
      ? `Signed ${count(certificates.length, 'certificate')}.`
      : `Signed ${ownerOf(only)}${opens ? ` into ${short(opens)}` : ''}, serial ${numberToHex(only.serial)}.`;
  return intent.done ?? news;
}
