// The README as it is packaged. A store shows it far from the files that it links to.
import { existsSync, readFileSync } from 'node:fs';
import type { Addresses } from './repository';

const CODE = /^```[^]*?^```|`[^`\n]*`/gm;
/** Code comes first, so that what only looks like a link inside it is passed over. */
const CODE_OR_LINK = new RegExp(
  String.raw`${CODE.source}|(!?)\[((?:[^[\]]|\[[^[\]]*\])*)\]\(([^\s)]+)((?: "[^"]*")?)\)`,
  'gm',
);
const OTHER_LINK = /^ *\[[^\]]+\]: +(?!https:|#)\S+|\b(?:src|href)=["'](?!https:|#)[^"']*/m;

const NO_LINKS =
  'This copy was packaged without the address of its repository, so it has no pictures or links. The manual is in the `docs` folder of the source.';

interface Link {
  readonly isPicture: boolean;
  readonly text: string;
  readonly target: string;
  readonly title: string;
}

function withLocalLinks(markdown: string, change: (link: Link) => string): string {
  return markdown.replace(
    CODE_OR_LINK,
    (whole, mark: string | undefined, inner: string, target: string, title: string) => {
      if (mark === undefined) return whole;
      const text = withLocalLinks(inner, change);
      return /^([a-z]+:|#)/i.test(target)
        ? `${mark}[${text}](${target}${title})`
        : change({ isPicture: mark === '!', text, target: target.replace(/^\.?\//, ''), title });
    },
  );
}

/** As GitHub and GitLab make them. */
function anchorsOf(path: string): string[] {
  const headings = readFileSync(path, 'utf8').match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map(heading =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function requireTarget(target: string): void {
  const [path = '', anchor] = decodeURI(target).split('#');
  if (!existsSync(path) || (anchor !== undefined && !anchorsOf(path).includes(anchor)))
    throw new Error(`README.md links to ${target}, which is not there. Correct the link.`);
}

/** With no addresses, links become their text and pictures are left out. */
export function packagedReadme(markdown: string, addresses: Addresses | undefined): string {
  const [other] = OTHER_LINK.exec(markdown.replace(CODE, '')) ?? [];
  if (other !== undefined)
    throw new Error(`README.md has ${other.trim()}, which would lead nowhere. Write it as [text](path).`);
  if (addresses)
    return withLocalLinks(markdown, ({ isPicture, text, target, title }) => {
      requireTarget(target);
      return isPicture
        ? `![${text}](${addresses.raw}${target}${title})`
        : `[${text}](${addresses.pages}${target}${title})`;
    });
  const plain = withLocalLinks(markdown, ({ isPicture, text }) => (isPicture ? '' : text));
  const emptyTable = /(?<=\n\n)(\|[ |:-]*\n)+(?=\n|$)/g;
  return `${plain
    .replace(emptyTable, '')
    .replace(/\n{3,}/g, '\n\n')
    .trimEnd()}\n\n${NO_LINKS}\n`;
}
