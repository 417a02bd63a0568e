import { format, resolveConfig } from 'prettier';
import { OPERATIONS } from '../core/operations';
import { optionRows } from '../core/operations/options';

export const REFERENCE = 'docs/operations.md';

/** The page that lists every operation's options. */
export async function referenceOf(): Promise<string> {
  const cell = (text: string) => text.replace(/[|*]/g, '\\$&');
  const pages = await Promise.all(
    Object.entries(OPERATIONS).map(async ([name, { summary, load }]) => {
      const { options } = await load();
      const rows = optionRows(options).map(([usage, help]) => `| \`${cell(usage)}\` | ${cell(help)} |\n`);
      const refused = Object.keys(options).filter(option => options[option]?.refused);
      const note =
        refused.length > 0 ? `\nRefused: ${refused.map(option => `\`-${option}\``).join(', ')}.\n` : '';
      return `## pkiw ${name}\n\n${summary}\n\n| Option | Meaning |\n| --- | --- |\n${rows.join('')}${note}`;
    }),
  );
  const text = `# Operations\n\n\`npm run docs\` makes this page from the option tables.\n\n${pages.join('\n')}`;
  return format(text, { ...(await resolveConfig(REFERENCE)), parser: 'markdown' });
}
