import type { Field } from '../core/base/field';
import { asRefusal, Refusal } from '../core/base/problem';
import { visible } from '../core/base/wording';
import { MAX_OBJECT_FILE_BYTES } from '../core/containers/object-file';
import { openFile, type OpenedFile } from '../core/inspect/file';
import type { InspectedObject } from '../core/inspect/model';
import { type Command, oneFile, parseFlags, readArgument, showedHelp } from './command';
import { describeObject } from '../core/inspect/describe';
import { toJson } from './json';

const USAGE = `Usage: pkiw inspect [--json] [--find TEXT] FILE

Shows the certificates and requests in a PEM or DER file. The exit status is 1 if nothing could be read.

  --json       Print {objects, problems}.
  --find TEXT  Show only the objects that have TEXT in a field. Case, and the colons in hex, do not matter.
`;

export const run: Command = async words => {
  if (showedHelp(words, USAGE)) return 0;
  const { values, positionals } = parseFlags('inspect', words, {
    json: { type: 'boolean' },
    find: { type: 'string' },
  });
  const file = oneFile('inspect', positionals);
  const bytes = await readArgument(file, MAX_OBJECT_FILE_BYTES).catch(asRefusal);
  const { entries, problems }: Omit<OpenedFile, 'format'> =
    bytes instanceof Refusal
      ? { entries: [], problems: [{ severity: 'error', code: bytes.code, message: bytes.message }] }
      : openFile(bytes, new Date());

  const objects: InspectedObject[] = [];
  for (const entry of entries) {
    const object = await entry.inspect();
    if (
      values.find === undefined ||
      holds([{ label: '', value: object.title }, ...object.sections], values.find)
    )
      objects.push(object);
  }
  if (values.json) {
    process.stdout.write(`${toJson({ objects, problems })}\n`);
  } else {
    process.stdout.write(objects.map(describeObject).join(`\n${'-'.repeat(72)}\n\n`));
    if (entries.length > 0 && objects.length === 0)
      process.stderr.write(`Nothing in ${visible(file)} holds that text.\n`);
    for (const { line, severity, message } of problems) {
      process.stderr.write(`${visible(file)}${line ? `:${String(line)}` : ''}: ${severity}: ${message}\n`);
    }
  }
  return entries.length > 0 ? 0 : 1;
};

function holds(fields: readonly Field[], text: string): boolean {
  const plain = (value: string) => value.toLowerCase().replaceAll(':', '');
  return fields.some(
    ({ value = '', children = [] }) => plain(value).includes(plain(text)) || holds(children, text),
  );
}
