import { pathFrom } from '../../base/paths';
import { asRefusal } from '../../base/problem';
import { lookUp } from '../../conf/config';
import type { Completion, Cursor } from './cursor';

const MOST_NAMES = 500;

/** The entries of the folder that `typed` has reached. */
export async function completePath(cursor: Cursor, typed: string): Promise<Completion[]> {
  const { analysis, section, whereabouts, replacing } = cursor;
  const { files, directories } = whereabouts;
  const written = typed.replace(/^"/, '');
  const cut = written.lastIndexOf('/') + 1;
  const folder = written
    .slice(0, cut)
    .replace(/\$[{(]?(?:(\w+)::)?(\w+)[})]?/g, (whole, scope: string | undefined, name: string) => {
      const setting = lookUp(analysis.config, scope ?? section.name, name);
      return setting && !setting.concealed ? setting.value.text : whole;
    });
  const span = replacing(written.slice(cut), /^[\w.-]*\/?/);
  const entry = async (parent: string, name: string): Promise<Completion> => {
    const isFolder = (await files.kind(pathFrom(parent, name)).catch(asRefusal)) === 'folder';
    const label = isFolder ? `${name}/` : name;
    const text = label.replace(typed.startsWith('"') ? /["\\]/g : /["'`\\$#]/g, '\\$&');
    return { label, kind: isFolder ? 'folder' : 'file', help: '', text, span, continues: isFolder };
  };
  for (const parent of directories.map(directory => pathFrom(directory, folder))) {
    const names = await files.list(parent).catch(asRefusal);
    if (!Array.isArray(names)) continue;
    const shown = names
      .filter(name => !/^\.|\p{Cc}/u.test(name))
      .sort()
      .slice(0, MOST_NAMES);
    return Promise.all(shown.map(name => entry(parent, name)));
  }
  return [];
}
