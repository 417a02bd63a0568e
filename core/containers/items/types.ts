import { standardOids } from '../../der/oids';
import { Tag } from '../../der/tags';
import { OPEN_FIELDS, PARTS, STRUCTURES } from './definitions';
import { type Primitive, PRIMITIVES } from './primitives';

export interface Field {
  readonly name: string;
  readonly optional: boolean;
  /** The number of its context tag. */
  readonly number: number | undefined;
  readonly explicit: boolean;
  /** The tag of a SEQUENCE OF or a SET OF. */
  readonly list: number | undefined;
  readonly type: string;
}

/** A field of a SEQUENCE, or the name of a row in OPEN_FIELDS. */
export type Slot = Field | string;

type Type =
  | ({ readonly kind: 'primitive' } & Primitive)
  | { readonly kind: 'sequence'; readonly slots: readonly Slot[] }
  | { readonly kind: 'choice'; readonly fields: readonly Field[] };

export const ITEM_NAMES = [...Object.keys(PRIMITIVES), ...Object.keys(STRUCTURES)].sort();

function readField(text: string): Field {
  const [, name, mark, number, explicit, list, type] =
    /^([\w.]+)(\?)? (?:\[(\d)\] (EXPLICIT )?)?(?:(SEQUENCE|SET) OF )?(\w+)$/.exec(text) ?? [];
  if (!name || !type) throw new Error(`"${text}" is not a field.`);
  return {
    name,
    optional: mark !== undefined,
    number: number === undefined ? undefined : Number(number),
    explicit: explicit !== undefined,
    list: list === undefined ? undefined : list === 'SET' ? Tag.set : Tag.sequence,
    type,
  };
}

function readType(name: string): Type {
  const primitive = PRIMITIVES[name] ?? PRIMITIVES[`ASN1_${name}`];
  if (primitive) return { kind: 'primitive', ...primitive };
  const definition = STRUCTURES[name] ?? PARTS[name];
  if (!definition) throw new Error(`"${name}" is not defined.`);
  const texts = definition.split(/[,|]/).map(text => text.trim());
  // A field that stands alone reads and prints as a choice of one does.
  return definition.includes(',')
    ? { kind: 'sequence', slots: texts.map(text => (text.startsWith('@') ? text.slice(1) : readField(text))) }
    : { kind: 'choice', fields: texts.map(readField) };
}

const types = new Map<string, Type>();

export function typeNamed(name: string): Type {
  const type = types.get(name) ?? readType(name);
  types.set(name, type);
  return type;
}

export function openField(row: string, oid: string): Field {
  const fields = OPEN_FIELDS[row];
  return readField(fields?.[standardOids().short(oid)] ?? fields?.other ?? row);
}
