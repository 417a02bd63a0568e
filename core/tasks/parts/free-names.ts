import { join, safeFileName } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import type { Form } from '../engine/form';

/** Gives the start of the paths for a subject's files, so that none of the `suffixes` is taken. */
export type Namer = (subject: string, suffixes: readonly string[]) => string;

/** Names that differ only in case count as one, since the files may be handed to Windows or macOS. */
export async function namerIn(form: Form, folder: string): Promise<Namer> {
  const { files } = form.context.machine;
  const kind = await files.kind(folder);
  if (kind && kind !== 'folder')
    throw new Refusal(`${quote(form.short(folder))} is not a folder. Choose another.`);
  const keyOf = (name: string) => name.normalize().toLowerCase();
  const taken = new Set((kind ? await files.list(folder) : []).map(keyOf));
  const numbers = new Map<string, number>();
  return (subject, suffixes) => {
    const stem = safeFileName(subject.normalize(), 'certificate');
    const series = keyOf(stem + suffixes.join());
    for (let number = numbers.get(series) ?? 1; ; number++) {
      const name = number > 1 ? `${stem}-${String(number)}` : stem;
      if (suffixes.some(suffix => taken.has(keyOf(name + suffix)))) continue;
      for (const suffix of suffixes) taken.add(keyOf(name + suffix));
      numbers.set(series, number);
      return join(folder, name);
    }
  };
}

export function folderField(form: Form, name: string): string {
  const hint = 'Each file is named for its subject, and none is overwritten.';
  return form.path('folder', 'Save in the folder', join(form.context.root, name), hint);
}
