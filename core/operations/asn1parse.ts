import { fromBase64, toLatin1 } from '../base/bytes';
import { attempt, Refusal } from '../base/problem';
import { decodeText, decodeUtf16 } from '../base/text';
import { count, listOf, quote, suggestOneOf } from '../base/wording';
import { DEFAULT_SECTION, lookUp } from '../conf/config';
import { UTF8_ONLY, valueContext } from '../conf/context';
import { loadConfig } from '../conf/load';
import { withOidFile } from '../conf/oid-section';
import { contentOf, encodingOf, readElement } from '../der/cursor';
import { listAsn1 } from '../der/dump';
import type { OidNames } from '../der/oids';
import { readPemBlocks } from '../der/pem';
import { Tag, tagName } from '../der/tags';
import { generate } from '../genconf/generate';
import { defineOperation } from './operation';
import { wholeNumber } from './options';
import type { Run } from './run';
import { input } from './shared/common-options';
import { ambientOids, readConfig } from './shared/configs';

const OPTIONS = {
  in: input('What to list'),
  inform: {
    value: 'PEM|DER|B64',
    help: 'DER takes the bytes as they are. Otherwise PEM and base64 are decoded first.',
  },
  strictpem: { help: 'Insist on a PEM block, and take the first.' },
  out: { value: 'FILE', help: 'Write the DER there.' },
  noout: { help: 'Print no listing.' },
  offset: { value: 'N', help: 'Start at this byte.' },
  length: { value: 'N', help: 'Take only this many bytes.' },
  strparse: { value: 'N', help: 'Go inside the value that starts at this byte. It can be repeated.' },
  i: { help: 'Indent by depth.' },
  dump: { help: 'Dump opaque values in hex.' },
  dlimit: { value: 'N', help: 'Like -dump, but only this many bytes of each value.' },
  oid: { value: 'FILE', help: 'Names for OIDs: on each line the numbers, a short name and a long name.' },
  genstr: { value: 'TEXT', help: 'Generate the DER from type:value.' },
  genconf: {
    value: 'FILE',
    help: 'Generate it from the key "asn1" of this file, or use its sections for -genstr.',
  },
  item: {
    value: 'TYPE',
    help: "Print it field by field as one of OpenSSL's types, such as X509, PKCS7 or GENERAL_NAMES.",
  },
} as const;

type Asn1Run = Run<keyof typeof OPTIONS>;

export const asn1parse = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const ambient = await ambientOids(run);
  const oidFile = options.get('oid');
  const oids = oidFile
    ? withOidFile(ambient, decodeText(await run.file(oidFile, 'The file of OIDs').bytes()))
    : ambient;
  const whole = options.has('genstr', 'genconf') ? await generated(run, oids) : await decoded(run);
  const inner = options
    .all('strparse')
    .reduce((bytes, { text }) => inside(bytes, wholeNumber('strparse', text)), whole);
  const offset = options.number('offset', 0) ?? 0;
  if (offset >= inner.length)
    throw new Refusal(
      `There is nothing at byte ${String(offset)}: the data has ${count(inner.length, 'byte')}. Check the input and -offset.`,
    );
  const bytes = inner.subarray(offset, offset + (options.number('length', 0) || inner.length));
  if (options.has('out')) (await run.output(options.get('out'))).write(bytes);
  if (options.has('noout')) return;

  const item = options.get('item')?.text;
  if (item !== undefined) {
    run.stdout.write(await fieldsOf(bytes, item, oids));
    return;
  }
  const dump = options.last('dump', 'dlimit') === 'dump' ? Infinity : (options.number('dlimit') ?? 0);
  const { text, fault } = listAsn1(bytes, { indented: options.has('i'), dump, oids });
  run.stdout.write(text);
  if (fault) run.host.tell(`The listing stops early. ${fault.message}\n`);
  run.ok = !fault;
});

async function fieldsOf(bytes: Uint8Array, item: string, oids: OidNames): Promise<string> {
  // The table takes in every extension's file, which a plain listing does not need.
  const { itemText } = await import('../containers/items/print');
  const names = (await import('../containers/items/types')).itemNames();
  if (!names.includes(item))
    throw new Refusal(`${quote(item)} is not a type that -item knows. ${suggestOneOf(item, names)}`);
  const element = readElement(bytes);
  const printAs = (name: string) => attempt(() => itemText(name, element, oids));
  const text = printAs(item);
  if (typeof text === 'string') return text;
  // These few take any structure at all.
  const fitting = names.filter(
    name => !/^ASN1_(PRINTABLE|SEQUENCE|.*ANY)$/.test(name) && typeof printAs(name) === 'string',
  );
  const fix =
    fitting.length > 0
      ? `It reads as ${listOf(fitting, 'or')}.`
      : 'List it without -item, and pick the value with -strparse.';
  throw new Refusal(`The data does not read as ${item}. ${text.message} ${fix}`, undefined, text.code);
}

async function generated(run: Asn1Run, oids: OidNames): Promise<Uint8Array> {
  const path = run.options.get('genconf');
  run.unused(['in'], 'with -genstr or -genconf');
  const config = path
    ? await readConfig(run, path, 'The file to generate from')
    : await loadConfig({ path: '', text: '' }, run.host);
  const text = run.options.get('genstr') ?? lookUp(config, DEFAULT_SECTION, 'asn1')?.value;
  if (!text)
    throw new Refusal(
      `${quote(path?.text ?? '')} does not say what to generate. Add "asn1 = SEQUENCE:section" above its first section.`,
      undefined,
      'missing-key',
    );
  const context = await valueContext(config, { oids, stringMask: UTF8_ONLY }, run.host);
  return generate(text, {
    ...context,
    garbled: ({ message, location }) => run.warn({ message, ...(location && { location }) }),
  });
}

async function decoded(run: Asn1Run): Promise<Uint8Array> {
  const file = run.file(run.options.get('in'), 'The input');
  const bytes = await file.bytes();
  const strict = run.options.has('strictpem');
  if (run.options.isDer('inform') && !strict) return bytes;
  const text = decodeUtf16(bytes) ?? toLatin1(bytes);
  const [block] = readPemBlocks(text);
  if (block?.fault) throw file.refusal(`cannot be read. ${block.fault} Get a new copy of it.`);
  if (block) return block.bytes;
  if (strict) throw file.refusal('holds no PEM block. Leave out -strictpem.');
  return /[^A-Za-z0-9+/=\s]/.test(text) ? bytes : fromBase64(text);
}

/** A string gives its content. A SEQUENCE or a tagged value gives all of itself. */
function inside(bytes: Uint8Array, offset: number): Uint8Array {
  const element = readElement(bytes, offset);
  const { tag } = element;
  if (tag === Tag.oid || tag === Tag.boolean || tag === Tag.null) {
    throw new Refusal(
      `The value at byte ${String(offset)} is a ${tagName(tag)}, which holds no others. Give -strparse the offset of a string or a SEQUENCE.`,
    );
  }
  if (tag >= Tag.sequence) return encodingOf(element);
  const content = contentOf(element);
  return content.subarray(
    tag === Tag.bitString || (tag === Tag.integer && content[0] === 0 && content.length > 1) ? 1 : 0,
  );
}
