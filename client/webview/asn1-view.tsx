import { useEffect, useMemo, useState } from 'preact/hooks';
import type { TreeRow } from '../../core/inspect/model';
import type { AnswerTo } from '../protocol';
import { FileText, Icon } from './controls';
import { HexView } from './hex-view';
import { ask, copy, useAnswer } from './host';
import { useNodeEditor } from './node-editor';
import type { ViewProps } from './view-props';
import { VirtualList } from './virtual-list';

function Cells({ row, toggle }: { row: TreeRow; toggle: () => void }) {
  return (
    <>
      <span
        class="twisty"
        style={{ marginLeft: `${String(row.depth * 12)}px` }}
        onClick={() => {
          if (row.open !== undefined) toggle();
        }}
      >
        {row.open !== undefined && <Icon name={row.open ? 'chevron-down' : 'chevron-right'} />}
      </span>
      {row.name && <span>{row.name}</span>}
      <span class="note">{row.type}</span>
      {row.fault && <span class="fault">damaged</span>}
      <span class="code">{row.secret ? '••••••••' : <FileText text={row.value} />}</span>
    </>
  );
}

/** Each row's place among those of the same parent, which a screen reader cannot count as only some are drawn. */
function siblingsOf(rows: readonly TreeRow[]) {
  const families: { size: number }[] = [];
  return rows.map(({ depth }) => {
    families.length = depth + 1;
    const family = (families[depth] ??= { size: 0 });
    return { position: ++family.size, family };
  });
}

/** What was found, and for which text. Each search reads every value, so one is not started for each key. */
function useFound({ revision, index, reveal, find }: ViewProps) {
  const [result, setResult] = useState<{ find: string; found?: AnswerTo<'findInTree'> }>({ find: '' });
  useEffect(() => {
    const search = () =>
      ask('findInTree', index, reveal, find).then(
        found => setResult({ find, found }),
        () => undefined,
      );
    const timer = setTimeout(() => (find ? void search() : setResult({ find })), 120);
    return () => clearTimeout(timer);
  }, [revision, find]);
  return result;
}

function Caption({ row, found }: { row: TreeRow | undefined; found: AnswerTo<'findInTree'> | undefined }) {
  return (
    <p class="note caption brief" aria-live="polite">
      {found &&
        `${String(found.offsets.length)} found${found.isCutShort ? ' in the part that was searched' : ''}. `}
      {row &&
        (row.fault ??
          `Offset ${String(row.start)}, header ${String(row.contentStart - row.start)}, length ${String(row.end - row.contentStart)}`)}
      {row && !row.fault && !row.secret && row.value && (
        <span aria-hidden="true">
          . Value: <FileText text={row.value} />
        </span>
      )}
    </p>
  );
}

/** The tree beside its bytes. What is picked in one is marked in the other. */
export function Asn1View(
  props: ViewProps & { edition: number; size: number; findTurn: number; canEdit: boolean },
) {
  const { revision, index, reveal, findTurn } = props;
  const [choices, setChoices] = useState<Readonly<Record<string, boolean>>>({});
  const [{ id: selected, cursor }, setPlace] = useState({ id: '0', cursor: 0 });
  const ids = (open: boolean) =>
    Object.keys(choices)
      .filter(id => choices[id] === open)
      .join(' ');
  const rows = useAnswer(revision, 'tree', index, reveal, ids(true), ids(false)).value ?? [];
  const siblings = useMemo(() => siblingsOf(rows), [rows]);
  const active = rows.findIndex(({ id }) => id === selected);
  const current = rows[active];

  function move(place: number): void {
    const row = rows[place];
    if (row) setPlace({ id: row.id, cursor: row.start });
  }
  async function pick(offset: number): Promise<void> {
    const path = await ask('pathTo', index, reveal, offset);
    setChoices(before => ({ ...before, ...Object.fromEntries(path.slice(0, -1).map(id => [id, true])) }));
    setPlace({ id: path.at(-1) ?? '0', cursor: offset });
  }
  const editor = useNodeEditor(props, selected, async offset => {
    if (offset !== undefined) await pick(offset);
    // A button of the toolbar keeps the focus, so that it can be pressed again.
    if (!document.activeElement?.matches('.icon-button:focus-visible'))
      document.querySelector<HTMLElement>('.virtual.tree')?.focus();
  });
  function steer(event: KeyboardEvent): boolean {
    const { key, ctrlKey, metaKey } = event;
    if (!current) return false;
    if (props.canEdit && editor.onKey(event)) return true;
    const toggles = key === 'Enter' || key === ' ' || key === (current.open ? 'ArrowLeft' : 'ArrowRight');
    if (key === 'c' && (ctrlKey || metaKey)) copy(current.value);
    else if (toggles && current.open !== undefined) setChoices({ ...choices, [current.id]: !current.open });
    else if (key === 'ArrowLeft')
      move(rows.findLastIndex(({ depth }, place) => place < active && depth < current.depth));
    else if (key === 'ArrowRight' && current.open) move(active + 1);
    else return false;
    return true;
  }

  const { find, found } = useFound(props);
  const hits = found?.offsets ?? [];
  // An edit changes what is found, and the selection is then to stay where the edit left it.
  useEffect(() => {
    const hit = hits[findTurn % hits.length];
    if (hit !== undefined) void pick(hit);
  }, [find, findTurn]);

  return (
    <>
      {props.canEdit && editor.bar}
      <div class="panes">
        <VirtualList
          id="tree"
          role="tree"
          label="ASN.1 values"
          total={rows.length}
          rowHeight={22}
          active={active}
          onMove={move}
          onKey={steer}
        >
          {(place, common) => {
            const row = rows[place];
            return (
              row && (
                <div
                  {...common}
                  key={row.id}
                  role="treeitem"
                  aria-level={row.depth + 1}
                  aria-posinset={siblings[place]?.position}
                  aria-setsize={siblings[place]?.family.size}
                  aria-expanded={row.open}
                  title={row.fault ?? row.value}
                  onDblClick={props.canEdit && row.open === undefined ? editor.editValue : undefined}
                  onClick={() => {
                    move(place);
                  }}
                >
                  <Cells row={row} toggle={() => setChoices({ ...choices, [row.id]: !row.open })} />
                </div>
              )
            );
          }}
        </VirtualList>
        <HexView {...props} marked={current} cursor={cursor} onPick={offset => void pick(offset)} />
      </div>
      <Caption row={current} found={found} />
    </>
  );
}
