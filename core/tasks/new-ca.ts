import { join, safeFileName } from '../base/paths';
import { Refusal } from '../base/problem';
import { quote } from '../base/wording';
import { at } from './engine/script';
import type { Task } from './engine/task';
import { caConfig } from './parts/ca-config';
import { homeOf } from './parts/files';
import { builtInProfile, issuerFields, sign } from './parts/issuer';
import { caKeyFields } from './parts/keys';
import { requestConfig, withMatchedFields } from './parts/matching';
import { subjectFields } from './parts/names';

const KINDS = [
  { value: 'root', label: 'Root, which signs itself' },
  { value: 'intermediate', label: 'Intermediate, which another CA signs' },
] as const;

export const newAuthority: Task = {
  verb: 'Create CA',
  async describe(form, script) {
    const { files } = form.context.machine;
    const isRoot =
      form.choice(
        'kind',
        'Kind',
        KINDS,
        (await form.context.authorities()).some(({ certificate }) => certificate) ? 'intermediate' : 'root',
      ).value === 'root';
    const parent = isRoot ? undefined : await issuerFields(form, 'Signed by', { topmost: true });
    // With its parent's name it would be self-issued, which stands for a new key of that same CA.
    const usual = isRoot ? 'Root CA' : parent?.known?.title === 'Issuing CA' ? 'Issuing CA 2' : 'Issuing CA';
    const { subject, commonName } = subjectFields(form, ['CN', 'O', 'C'], usual);
    const days = form.number('days', 'Days of validity', isRoot ? '3650' : '1825');
    const { uri, make } = await caKeyFields(form);
    const folder = form.path(
      'folder',
      'Folder',
      await form.free(
        join(await homeOf(form), safeFileName(commonName.toLowerCase().replaceAll(' ', '-'), 'ca')),
        [''],
      ),
    );
    const ignores = !uri && form.check('ignore', 'Keep the key out of git, with a .gitignore', true);
    form.ready();
    const inside = (name: string) => join(folder, name);
    if (await files.kind(inside('index.txt')))
      throw new Refusal(`${quote(form.short(folder))} already holds a CA's database. Choose another folder.`);

    const key = uri ?? inside('private/ca.key');
    const certificate = inside('ca.crt');
    if (!uri) script.steps.push({ kind: 'folder', path: inside('private'), secret: true });
    script.steps.push({ kind: 'folder', path: inside('newcerts') });
    script.write(inside('openssl.cnf'), caConfig(isRoot, uri));
    script.write(inside('index.txt'), '');
    script.write(inside('crlnumber'), '01\n');
    // Git keeps no empty folder, and OpenSSL needs this one.
    if (ignores || uri) script.write(inside('newcerts/.gitkeep'), '');
    if (ignores) script.write(inside('private/.gitignore'), '*\n!.gitignore\n');
    make?.(script, key);
    if (parent) {
      const request = script.scratch('csr');
      const config = script.scratch('cnf', requestConfig(parent.known?.certificate));
      script.run()`req -new -config ${at(config)} -key ${at(key)} -utf8 -subj ${withMatchedFields(subject, parent.known)} -out ${at(request)}`;
      await sign(form, script, parent, {
        request,
        output: certificate,
        profile: builtInProfile('issuing_ca'),
        days,
        bare: true,
      });
    } else {
      script.run({
        directory: folder,
      })`req -x509 -new -config openssl.cnf -extensions root_ca -key ${at(key)} -subj ${subject} -days ${days} -out ${at(certificate)}`;
    }
    return { shows: [{ path: certificate }], opens: certificate };
  },
};
