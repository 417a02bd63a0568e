import { join, safeFileName } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import type { Form } from '../engine/form';
import type { Script } from '../engine/script';
import { homeOf } from './files';

interface NewFolder {
  readonly folder: string;
  readonly inside: (name: string) => string;
  /** Adds the making of all but the key and the certificate, and the database only if that `isEmpty`. */
  readonly make: (script: Script, config: string, isEmpty?: boolean) => Promise<void>;
}

/** The folder of a CA that has none yet. With `keepsKey`, its key goes into it. */
export async function folderFields(form: Form, title: string, keepsKey: boolean): Promise<NewFolder> {
  const usual = join(await homeOf(form), safeFileName(title.toLowerCase().replaceAll(' ', '-'), 'ca'));
  const folder = form.path('folder', 'Folder', await form.free(usual, ['']));
  const ignores = keepsKey && form.check('ignore', 'Keep the key out of git, with a .gitignore', true);
  const inside = (name: string) => join(folder, name);
  async function make(script: Script, config: string, isEmpty = true) {
    if (await form.context.machine.files.kind(inside('index.txt')))
      throw new Refusal(`${quote(form.short(folder))} already holds a CA's database. Choose another folder.`);
    if (keepsKey) script.steps.push({ kind: 'folder', path: inside('private'), secret: true });
    script.steps.push({ kind: 'folder', path: inside('newcerts') });
    script.write(inside('openssl.cnf'), config);
    if (isEmpty) script.write(inside('index.txt'), '');
    script.write(inside('crlnumber'), '01\n');
    // Git keeps no empty folder, and OpenSSL needs this one.
    if (ignores || !keepsKey) script.write(inside('newcerts/.gitkeep'), '');
    if (ignores) script.write(inside('private/.gitignore'), '*\n!.gitignore\n');
  }
  return { folder, inside, make };
}
