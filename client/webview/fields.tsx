import { useState } from 'preact/hooks';
import type { Field } from '../../core/base/field';
import { CopyButton, FileText, Section } from './controls';

/** Longer values are folded. A SHA-256 with its colons is 95 characters. */
const LONGEST_CODE = 144;
const LONGEST_TEXT = 400;
const ROWS_AT_FIRST = 100;

/** A field's value, or else its children as indented lines. */
function asText({ value, children = [] }: Field): string {
  const lines = (fields: readonly Field[], indent: string): string[] =>
    fields.flatMap(field => [
      `${indent}${field.label}: ${field.value ?? ''}`.trimEnd(),
      ...lines(field.children ?? [], `${indent}  `),
    ]);
  return value ?? lines(children, '').join('\n');
}

/** Wraps between bytes, never inside one. */
function Hex({ text }: { text: string }) {
  return <>{text.split(/(?<=:)/).map(byte => [byte, <wbr />])}</>;
}

function Value({ value = '', code }: Field) {
  const [whole, setWhole] = useState(false);
  const limit = code ? LONGEST_CODE : LONGEST_TEXT;
  const folded = value.length > limit && !whole;
  const text = folded ? `${value.slice(0, code ? 48 : limit)}…` : value;
  return (
    <>
      <span class={code ? 'value code' : 'value'}>
        {code ? <Hex text={text} /> : <FileText text={text} />}
      </span>
      {value.length > limit && (
        <button
          type="button"
          class="link"
          aria-expanded={whole}
          onClick={() => {
            setWhole(!whole);
          }}
        >
          {folded ? 'Show all' : 'Show less'}
        </button>
      )}
    </>
  );
}

function Row({ field }: { field: Field }) {
  const { label, value, note, critical, secret, children } = field;
  const copy = (value ?? children) && <CopyButton label={label} text={() => asText(field)} />;
  return (
    <div class="row">
      <dt>
        <FileText text={label} />
        {critical && <span class="badge">critical</span>}
        {value === undefined && copy}
      </dt>
      <dd>
        {value !== undefined && <Value {...field} />}
        {secret && value === undefined && (
          <span role="img" aria-label="Hidden">
            ••••••••
          </span>
        )}
        {note && (
          <span class="note">
            <FileText text={note} />
          </span>
        )}
        {value !== undefined && copy}
        {children && <Fields fields={children} />}
      </dd>
    </div>
  );
}

export function Fields({ fields }: { fields: readonly Field[] }) {
  const [limit, setLimit] = useState(ROWS_AT_FIRST);
  const hidden = fields.length - limit;
  return (
    <>
      <dl class="fields">
        {fields.slice(0, limit).map((field, index) => (
          <Row key={index} field={field} />
        ))}
      </dl>
      {hidden > 0 && (
        <button
          type="button"
          class="link"
          onClick={() => {
            setLimit(limit * 4);
          }}
        >
          Show more ({hidden} left)
        </button>
      )}
    </>
  );
}

export function Sections({ sections }: { sections: readonly Field[] }) {
  return (
    <>
      {sections.map(({ label, children }) => (
        <Section key={label} title={label}>
          {children ? <Fields fields={children} /> : <p class="note empty">Empty</p>}
        </Section>
      ))}
    </>
  );
}
