import type { FormField } from '../../core/tasks/engine/fields';
import { useAnnouncement } from './announce';
import { Button, FileText, Icon, Section } from './controls';
import { send } from './host';

interface Props {
  readonly field: FormField;
  readonly value: string;
  readonly set: (value: string) => void;
}

function Control({ field, value, set, id }: Props & { id: string }) {
  const { kind, choices = [], error, missing } = field;
  const common = {
    id,
    'aria-invalid': error !== undefined,
    'aria-required': missing,
    'aria-describedby': `${id}-note`,
    spellcheck: false,
  };
  const onInput = ({ currentTarget }: { currentTarget: { value: string } }) => set(currentTarget.value);
  if (kind === 'lines')
    return <textarea {...common} rows={field.isAdvanced ? 3 : 5} value={value} onInput={onInput} />;
  if (kind === 'password')
    return <input {...common} type="password" autocomplete="off" value={value} onInput={onInput} />;
  if (kind === 'text') return <input {...common} type="text" value={value} onInput={onInput} />;
  return (
    <div class="chooser">
      <select
        {...common}
        value={choices.some(choice => choice.value === value) ? value : field.initial}
        onChange={onInput}
      >
        {kind === 'file' && value === '' && <option value="">Choose a file</option>}
        {choices.map(choice => (
          <option key={choice.value} value={choice.value}>
            {choice.label}
          </option>
        ))}
      </select>
      {kind === 'file' && <Button onClick={() => send('browse', field.id)}>Browse…</Button>}
    </div>
  );
}

interface CheckProps {
  readonly label: string;
  readonly isOn: boolean;
  readonly set: (isOn: boolean) => void;
  /** The id of its hint. */
  readonly note?: string;
}

export function Check({ label, isOn, set, note }: CheckProps) {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={isOn}
        aria-describedby={note}
        onChange={({ currentTarget }) => set(currentTarget.checked)}
      />
      <FileText text={label} />
    </label>
  );
}

function FieldRow(props: Props) {
  const { field, value, set } = props;
  const id = `field-${encodeURIComponent(field.id)}`;
  useAnnouncement(field.error === undefined ? '' : `${field.label}: ${field.error}`);
  return (
    <div class="field">
      {field.kind === 'check' ? (
        <Check
          label={field.label}
          note={`${id}-note`}
          isOn={value === 'yes'}
          set={isOn => set(isOn ? 'yes' : '')}
        />
      ) : (
        <>
          <label for={id}>
            <FileText text={field.label} />
          </label>
          <Control {...props} id={id} />
        </>
      )}
      <p id={`${id}-note`} class={field.error === undefined ? 'note' : 'fault'}>
        {field.error !== undefined && <Icon name="error" />}
        <FileText text={field.error ?? field.hint ?? ''} />
      </p>
    </div>
  );
}

interface RowsProps {
  readonly fields: readonly FormField[];
  readonly values: Readonly<Record<string, string>>;
  readonly set: (id: string, value: string) => void;
}

export function FieldRows({ fields, values, set }: RowsProps) {
  const rowOf = (field: FormField) => (
    <FieldRow
      key={field.id}
      field={field}
      value={values[field.id] ?? field.initial}
      set={value => set(field.id, value)}
    />
  );
  const advanced = fields.filter(({ isAdvanced }) => isAdvanced);
  // A field that needs the user is never hidden, and does not fold away while it is typed in.
  const isInUse = advanced.some(
    ({ id, error, missing }) => error !== undefined || missing === true || id in values,
  );
  return (
    <>
      {fields.filter(({ isAdvanced }) => !isAdvanced).map(rowOf)}
      {advanced.length > 0 && (
        <Section title="Advanced" closed={!isInUse}>
          {advanced.map(rowOf)}
        </Section>
      )}
    </>
  );
}
