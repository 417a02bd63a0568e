import type { Field } from '../base/field';
import type { InspectedObject } from './model';

const WIDEST_LABEL = 32;
/** 32 bytes with their colons, so that a SHA-256 stays on one line. */
const HEX_ROW = /.{1,96}/g;

export function describeFields(fields: readonly Field[], indent = '  '): string {
  const hasText = ({ value, note, critical }: Field) => Boolean(value ?? note ?? critical);
  const width = fields
    .filter(hasText)
    .reduce((most, { label }) => (label.length > WIDEST_LABEL ? most : Math.max(most, label.length)), 0);
  return fields
    .map(({ label, value = '', note, code, critical, children = [] }) => {
      const rows = code ? (value.match(HEX_ROW) ?? []).join(`\n${indent}${' '.repeat(width + 2)}`) : value;
      const text = [critical && '[critical]', rows, note && `(${note})`].filter(Boolean).join(' ');
      return `${`${indent}${label.padEnd(width)}  ${text}`.trimEnd()}\n${describeFields(children, `${indent}  `)}`;
    })
    .join('');
}

/** What the viewer shows of an object, as text. */
export function describeObject({ title, description, status, summary, sections }: InspectedObject): string {
  const state = status ? `${status.label}: ${status.detail}\n` : '';
  const groups = sections.map(({ label, children = [] }) => `\n${label}\n${describeFields(children)}`);
  return `${title} (${description})\n${state}${describeFields(summary)}${groups.join('')}`;
}
