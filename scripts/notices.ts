import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The licences of the packages that these files belong to, and then `others`. */
export function notices(inputs: readonly string[], ...others: string[]): string {
  const folders = new Set(
    inputs.flatMap(path => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path.replaceAll('\\', '/'))?.[0] ?? []),
  );
  return [...folders]
    .sort()
    .map(folder => {
      const { name, version, license } = JSON.parse(
        readFileSync(join(folder, 'package.json'), 'utf8'),
      ) as Record<string, string>;
      const files = readdirSync(folder);
      const texts = files
        .filter(file => /^licen[sc]e/i.test(file))
        .map(file => readFileSync(join(folder, file), 'utf8'));
      // Some packages keep their licence at the end of the README.
      const readme = () =>
        /^#+ licen[sc]e[^]*/im.exec(readFileSync(join(folder, 'README.md'), 'utf8'))?.[0] ?? '';
      return `${[name, version, `(${license ?? ''})`].join(' ')}\n\n${texts.join('\n') || readme()}`;
    })
    .concat(others)
    .join(`\n${'='.repeat(80)}\n\n`);
}
