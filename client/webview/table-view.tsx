import { useState } from 'preact/hooks';
import type { Table } from '../../core/tasks/engine/task';
import { Button, FileText, Section } from './controls';

const FIRST_ROWS = 12;

/** A long one starts with its first rows, so that what follows stays in sight and a keystroke draws little. */
export function TableView({ title, columns, rows }: Table) {
  const [isWhole, setWhole] = useState(false);
  const [find, setFind] = useState('');
  const wanted = find.trim().toLowerCase();
  const found =
    wanted === '' ? rows : rows.filter(row => row.some(cell => cell.toLowerCase().includes(wanted)));
  const shown = isWhole ? found : found.slice(0, FIRST_ROWS);
  return (
    <Section title={title}>
      <div class="indented planned">
        {(rows.length > FIRST_ROWS || find !== '') && (
          <input
            type="search"
            aria-label={`Find in: ${title}`}
            placeholder="Find"
            onInput={({ currentTarget }) => setFind(currentTarget.value)}
          />
        )}
        <table aria-label={title}>
          <thead>
            <tr>
              {columns.map(column => (
                <th>{column}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map(row => (
              <tr>
                {row.map(cell => (
                  <td class={/^[\d-]{1,10}$/.test(cell) ? 'short' : undefined}>
                    <FileText text={cell} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
        {shown.length < found.length && (
          <Button onClick={() => setWhole(true)}>{`Show All ${found.length.toLocaleString('en-US')}`}</Button>
        )}
      </div>
    </Section>
  );
}
