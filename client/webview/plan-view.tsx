import type { ComparedRow, Preview } from '../../core/tasks/engine/preview';
import type { Guide } from '../../core/tasks/engine/task';
import type { FormPage } from '../protocol';
import { ClientsView } from './clients-view';
import { CopyButton, FileText, Icon, Line, Section } from './controls';
import { Fields, Sections } from './fields';
import { StatusLine } from './heading';
import { TableView } from './table-view';
import { Findings } from './trust-view';

const REVIEW = {
  before: 'Requested',
  after: 'Will be issued',
  kept: '',
  added: '',
  dropped: 'Dropped',
  overridden: 'Overridden',
};
const EDITS = {
  before: 'Original',
  after: 'Edited',
  kept: '',
  added: 'Added',
  dropped: 'Removed',
  overridden: 'Changed',
};

function Comparison({ rows, words }: { rows: readonly ComparedRow[]; words: typeof REVIEW }) {
  return (
    <table class="compared" aria-label={`${words.before} and ${words.after.toLowerCase()}`}>
      <thead>
        <tr>
          <td />
          <th scope="col">{words.before}</th>
          <th scope="col">{words.after}</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ label, requested, issued, fate }) => (
          <tr class={fate}>
            <th scope="row">
              <FileText text={label} />
            </th>
            <td>
              <FileText text={requested} />
            </td>
            <td>
              {words[fate] && (
                <strong class="warning">
                  <Icon name="warning" />
                  {words[fate]}
                </strong>
              )}
              <FileText text={issued} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Differences({ rows }: { rows: readonly ComparedRow[] }) {
  const changed = rows.filter(({ fate }) => fate !== 'kept');
  return (
    <section class="differences" aria-live="polite">
      {changed.length > 0 && <Comparison rows={changed} words={EDITS} />}
      <p class="note">
        {changed.length > 0
          ? `The other ${String(rows.length - changed.length)} fields are as in the original. A serial and a signature are always new.`
          : 'The config is as the original. Edit it, and the changes show here.'}
      </p>
    </section>
  );
}

function PreviewView({ object, findings, compared, clients }: Preview) {
  return (
    <article>
      <p class="note">{object.description} to be written</p>
      <h2 class="title">
        <FileText text={object.title} />
      </h2>
      <div class="summary">
        <Fields fields={object.summary} />
      </div>
      {compared && <Comparison rows={compared} words={REVIEW} />}
      {clients && <ClientsView report={clients} />}
      <Findings findings={findings} />
      <Section title="All its fields" closed>
        <div class="indented">
          <Sections sections={object.sections} />
        </div>
      </Section>
    </article>
  );
}

/** So many lines are laid out one by one, and the rest as one. */
const MOST_LINES = 2000;

export function Printed({ label, text }: { label: string; text: string }) {
  const lines = text.split(/(?<=\n)/, MOST_LINES);
  return (
    <pre class="printed code" role="group" aria-label={label}>
      <CopyButton label={label} text={() => text} />
      {lines.map(line => (
        <Line text={line} />
      ))}
      <FileText text={text.slice(lines.join('').length)} />
    </pre>
  );
}

export function GuideView({ title, blocks, isFolded = false }: Guide) {
  return (
    <Section title={title} closed={isFolded}>
      {blocks.map(({ label, text }) => (
        <div key={label} class="indented">
          <p class="note">{label}</p>
          <Printed label={`${title}: ${label}`} text={text} />
        </div>
      ))}
    </Section>
  );
}

export function PlanView({ answer, previews, tables, files, commands }: NonNullable<FormPage['plan']>) {
  return (
    <>
      {answer && (
        <article>
          <StatusLine status={answer.status} />
          {answer.text && <Printed label="Details" text={answer.text} />}
        </article>
      )}
      {tables.map(table => (
        <TableView key={table.columns.join()} {...table} />
      ))}
      {previews.map(preview => (
        <PreviewView {...preview} />
      ))}
      {files.length > 0 && (
        <Section title="Files to write" closed={tables.length > 0}>
          <ul class="indented files">
            {files.map(file => (
              <li>
                <FileText text={file} />
              </li>
            ))}
          </ul>
        </Section>
      )}
      <Section title="With OpenSSL" closed={previews.length + tables.length > 0}>
        <Printed label="Commands" text={commands} />
      </Section>
    </>
  );
}
