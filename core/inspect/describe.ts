import type { Field } from '../base/field';
import { count } from '../base/wording';
import type { Finding } from '../checks/lint';
import type { InspectedObject, Page, RevokedRow } from './model';

const WIDEST_LABEL = 32;
/** 32 bytes with their colons, so that a SHA-256 stays on one line. */
const HEX_ROW = /.{1,96}/g;

export function describeFields(fields: readonly Field[], indent = '  ', { aligned = true } = {}): string {
  let width = 0;
  for (const { label, value, note, critical, secret } of aligned ? fields : [])
    if ((value ?? note ?? critical ?? secret) && label.length <= WIDEST_LABEL)
      width = Math.max(width, label.length);
  let lines = '';
  for (const { label, secret, value = secret ? '(hidden)' : '', note, code, critical, children } of fields) {
    let text = code ? (value.match(HEX_ROW) ?? []).join(`\n${indent}${' '.repeat(width + 2)}`) : value;
    if (critical) text = text ? `[critical] ${text}` : '[critical]';
    if (note) text = text ? `${text} (${note})` : `(${note})`;
    lines += `${`${indent}${aligned ? label.padEnd(width) : `${label}:`}  ${text}`.trimEnd()}\n`;
    if (children) lines += describeFields(children, `${indent}  `, { aligned });
  }
  return lines;
}

/** What the viewer shows of an object, as text. */
export function describeObject(
  { title, description, status, link, signers = [], summary, sections }: InspectedObject,
  layout = { aligned: true },
): string {
  const state = [status && `${status.label}: ${status.detail}\n`, link && `In its chain: ${link.label}\n`]
    .filter(Boolean)
    .join('');
  const facts = signers.flatMap(({ signer, content, trust, stamp }) =>
    Object.entries({
      Signer: signer,
      Integrity: content,
      Trust: trust,
      ...(stamp && { 'Time stamp': stamp }),
    }).map(([name, { label, detail }]) => `${name}: ${label} (${detail})\n`),
  );
  const groups = sections.map(
    ({ label, children = [] }) => `\n${label}\n${describeFields(children, '  ', layout)}`,
  );
  return `${title} (${description})\n${state}${facts.join('')}${describeFields(summary, '  ', layout)}${groups.join('')}`;
}

export function describeFindings(findings: readonly Finding[]): string {
  const lines = findings.map(({ severity, message, code }) => `  ${severity}: ${message} [${code}]\n`);
  return lines.length > 0 ? `\nFindings\n${lines.join('')}` : '';
}

export function describeRevoked({ total, rows }: Page<RevokedRow>): string {
  const width = Math.max(0, ...rows.map(({ serial }) => serial.length));
  const lines = rows.map(
    ({ serial, date, reason, more = '' }) =>
      `${`  ${serial.padEnd(width)}  ${date}  ${reason}  ${more}`.trimEnd()}\n`,
  );
  return `\nRevoked certificates\n${lines.join('')}${total > rows.length ? `  … and ${count(total - rows.length, 'other')}\n` : ''}`;
}

/** Whether a value, or one under it, has `text` in it. Case, and the colons in hex, do not matter. */
export function mentions({ title, summary, sections }: InspectedObject, text: string): boolean {
  const plain = (value: string) => value.toLowerCase().replaceAll(':', '');
  const has = (fields: readonly Field[]): boolean =>
    fields.some(({ value = '', children = [] }) => plain(value).includes(plain(text)) || has(children));
  return has([{ label: '', value: title }, ...summary, ...sections]);
}
