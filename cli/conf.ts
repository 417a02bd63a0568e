import { resolve } from 'node:path';
import { strayBytesAsLatin1 } from '../core/base/text';
import { requireLoaded } from '../core/conf/config';
import { loadConfig } from '../core/conf/load';
import { MAX_CONFIG_BYTES, sourceOf } from '../core/conf/source';
import { machine } from '../core/node/machine';
import { type Command, oneFile, parseFlags, printProblem, readArgument, showedHelp } from './command';
import { toJson } from './json';

export const USAGE = `Usage: pkiw conf FILE

Prints an OpenSSL config as JSON, {section: {key: value}}, with its includes and variables resolved.
`;

export const run: Command = async words => {
  if (showedHelp(words, USAGE)) return 0;
  const file = oneFile('conf', parseFlags('conf', words, {}).positionals);
  const source = sourceOf(resolve(file), await readArgument(file, MAX_CONFIG_BYTES));
  const { sections, diagnostics } = requireLoaded(await loadConfig(source, machine()));
  for (const diagnostic of diagnostics.filter(({ location }) => location.source === source))
    printProblem('warning', diagnostic);

  // Written by hand, because an object would move keys such as "1" to the front, and the order of keys matters.
  const text = (raw: string) => toJson(strayBytesAsLatin1(raw));
  const block = (lines: string[], indent: string) =>
    lines.length > 0 ? `{\n${lines.map(line => `${indent}  ${line}`).join(',\n')}\n${indent}}` : '{}';
  const entries = [...sections].map(([name, { settings }]) => {
    const lines = [...settings].map(([key, { value }]) => `${text(key)}: ${text(value.text)}`);
    return `${text(name)}: ${block(lines, '  ')}`;
  });
  process.stdout.write(`${block(entries, '')}\n`);
  return 0;
};
