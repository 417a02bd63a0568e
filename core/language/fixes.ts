import type { Diagnostic, Fix } from '../base/problem';
import { nearest, suggestionIn } from '../base/wording';
import type { Analysis } from './analyse';
import { atEnd, atTop, insertion, replacement, retype, textAt } from './edits';
import { plainCharacters } from './rules/text';

/** A rule brings its own fixes. Those for the faults of the loader and the encoders are worked out here. */
export function fixesFor(analysis: Analysis, diagnostic: Diagnostic): Fix[] {
  return [...suggested(diagnostic), ...(diagnostic.fixes ?? []), ...byCode(analysis, diagnostic)];
}

function suggested({ message, location, code }: Diagnostic): Fix[] {
  const suggestion = suggestionIn(message);
  const written = textAt(location);
  // What came out of a variable has to be mended where the variable is set.
  if (!suggestion || (written.includes('$') && code !== 'undefined-variable')) return [];
  const { text, whole } = suggestion;
  const misspelt = whole || /[^\w-]/.test(text) ? undefined : nearest(text, written.match(/[\w-]+/g) ?? []);
  return replacement(`Change to ${text}`, location, misspelt ? written.replace(misspelt, () => text) : text);
}

function byCode({ config, references }: Analysis, { code, location }: Diagnostic): Fix[] {
  const { source, start, end } = location;
  const written = textAt(location);
  const insert = (title: string, offset: number, text: string) => [
    { title, edits: [insertion(source, offset, text)] },
  ];
  switch (code) {
    case 'missing-section': {
      const name =
        references.find(
          ({ name: other }) => other.location?.source === source && other.location.start === start,
        )?.name.text ?? '';
      return /^[\w.-]+$/.test(name)
        ? [{ title: `Create the section [${name}]`, edits: [atEnd(source, `[${name}]\n`)] }]
        : [];
    }
    case 'invalid-value': {
      const [lead, key = ''] =
        /\b(IP(?:\.\w+)?)[ \t]*[:=][ \t]*$/.exec(source.text.slice(Math.max(0, start - 200), start)) ?? [];
      if (lead === undefined || !/^[\w*.-]*[a-z][\w.-]*$/i.test(written)) return [];
      return retype(
        config,
        { source, start: start - lead.length, end: start - lead.length + key.length },
        'DNS',
      );
    }
    case 'unset-environment-variable': {
      const [, name = ''] = /ENV::(\w+)/.exec(written) ?? [];
      const value = /SAN|ALT/i.test(name) ? 'DNS:localhost' : '""';
      return [
        {
          title: `Give ${name} a default at the top of the file`,
          edits: [atTop(config, `${name} = ${value}\n`)],
        },
      ];
    }
    case 'undefined-variable':
    case 'unclosed-variable':
      return insert('Write the dollar sign as \\$', start, '\\');
    case 'unclosed-quote':
      return [
        ...insert('Keep the character, with a backslash', start, '\\'),
        ...insert('Close the quote', end, written.charAt(0)),
      ];
    case 'invalid-section-header':
      return written.startsWith('[') ? insert('Add "]"', end, ']') : [];
    case 'ignored-text':
      return insert('Move it to a line of its own', start, '\n');
    case 'missing-equals':
      if (plainCharacters(written) !== written)
        return replacement('Use plain characters', location, plainCharacters(written));
      if (/^(;|\/\/)/.test(written))
        return replacement('Start the comment with "#"', location, written.replace(/^(;+|\/\/)/, '#'));
      return [
        ...(/^[\w.]+(\s*:|\s)\s*[^\s=][^=]*$/.test(written)
          ? replacement('Add "="', location, written.replace(/\s*:\s*|\s+/, ' = '))
          : []),
        ...insert('Make it a comment', start, '# '),
      ];
    default:
      return [];
  }
}
