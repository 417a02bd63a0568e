import type { Source } from '../../base/location';
import { dirname, resolve } from '../../base/paths';
import { isUnknowable, under } from './words';
import { at, readYaml, textAt, type Value } from './yaml';

/** A path on the server. `local` is undefined for one that is filled from elsewhere, such as a named volume. */
export interface Mount {
  readonly server: string;
  readonly local: string | undefined;
}

export const isComposeFile = (path: string) => /(^|[/\\.-])(compose|stack)([.-][^/\\]*)?\.ya?ml$/i.test(path);

/** The mounts of each service. */
export async function servicesOf(source: Source): Promise<Mount[][]> {
  const local = (path: string | undefined) => {
    const plain = path?.replace(/^\$(PWD|\{PWD\})/, '.');
    return plain === undefined || isUnknowable(plain) ? undefined : resolve(dirname(source.path), plain);
  };

  function volume(value: Value): Mount[] {
    const [, short, target = textAt(value, 'target')] =
      /^((?:[a-z]:(?=[/\\]))?(?:\$\{[^}]*\}|[^:])+):(\/[^:]*)/i.exec(value.word?.text ?? '') ?? [];
    const from = short ?? textAt(value, 'source');
    const isBind = textAt(value, 'type') === 'bind' || /^([./$]|[a-z]:)/i.test(from ?? '');
    return target === undefined ? [] : [{ server: target, local: isBind ? local(from) : undefined }];
  }

  return (await readYaml(source)).flatMap(document => {
    const granted = (service: Value, kind: string, folder: string) =>
      at(service, kind).items.map(value => {
        const name = value.word?.text ?? textAt(value, 'source') ?? '';
        const server = under(folder, textAt(value, 'target') ?? name);
        return { server, local: local(textAt(document, kind, name, 'file')) };
      });
    return [...at(document, 'services').members.values()]
      .slice(0, 500)
      .map(service => [
        ...at(service, 'volumes').items.slice(0, 200).flatMap(volume),
        ...granted(service, 'secrets', '/run/secrets'),
        ...granted(service, 'configs', '/'),
      ]);
  });
}
