import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { AnswerTo, Edit } from '../protocol';
import { announce } from './announce';
import { Button, FileText, IconButton } from './controls';
import { ask, copy, edit, send } from './host';
import { Toolbar } from './toolbar';
import { letterOf } from './typing';
import type { ViewProps } from './view-props';

type Facts = AnswerTo<'node'>;

interface Draft {
  readonly action: 'value' | 'tag' | 'insert' | 'paste';
  readonly how: string;
  readonly text: string;
  readonly notations: Facts['notations'];
}

const NOTATIONS: Readonly<Record<string, string>> = {
  boolean: 'True or false',
  integer: 'Number, or 0x and hex',
  oid: 'OID, by name or numbers',
  time: 'Time, in UTC',
  text: 'Text',
  address: 'IP address',
  bits: 'Bits',
  hex: 'Hex',
};
const PLACES: Readonly<Record<string, string>> = {
  after: 'After it',
  before: 'Before it',
  inside: 'Inside it, last',
};
const TAGS =
  'BOOLEAN,INTEGER,BIT STRING,OCTET STRING,NULL,OBJECT IDENTIFIER,UTF8String,PrintableString,IA5String,BMPString,UTCTime,GeneralizedTime,SEQUENCE,SET,[0]'.split(
    ',',
  );

/** While there is a `save`, the key that saves calls it instead of reaching VS Code. */
function useSaveKey(save: (() => void) | undefined): void {
  useLayoutEffect(() => {
    const listen = (event: KeyboardEvent) => {
      const { ctrlKey, metaKey, shiftKey, altKey } = event;
      if (!save || !(ctrlKey || metaKey) || shiftKey || altKey || letterOf(event) !== 's') return;
      event.preventDefault();
      event.stopPropagation();
      save();
    };
    document.addEventListener('keydown', listen);
    return () => document.removeEventListener('keydown', listen);
  });
}

/** The edits of the tree's selected value. `done` hears which byte to select next. */
export function useNodeEditor(
  { index, reveal, edition }: ViewProps & { edition: number },
  id: string,
  done: (offset: number | undefined) => Promise<void>,
) {
  const [draft, setDraft] = useState<Draft>();
  const [fault, setFault] = useState('');
  const isBusy = useRef(false);
  const input = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    setDraft(undefined);
    setFault('');
  }, [id, index, edition]);
  useLayoutEffect(() => {
    const control = input.current?.querySelector<HTMLElement>('[aria-label=Value], [aria-label=Tag], select');
    (input.current?.querySelector<HTMLElement>('[aria-label=Value], [aria-label=Tag]') ?? control)?.focus();
    input.current?.querySelector('input')?.select();
  }, [draft?.action]);

  const guarded = (step: () => Promise<unknown>) => () => {
    setFault('');
    step().catch((error: unknown) => setFault((error as Error).message));
  };
  const make = async (action: (Edit & { id: string })['action'], how = '', text = '') => {
    // Until the selection has followed one edit, `id` names another value.
    if (isBusy.current) return;
    isBusy.current = true;
    try {
      const result = await edit(edition, { index, id, action, how, text });
      setDraft(undefined);
      if (result) announce('Done.');
      await done(result?.offset);
    } finally {
      isBusy.current = false;
    }
  };
  const copyNode = async () => copy((await ask('node', index, id, reveal)).hex);
  const actions = {
    value: guarded(async () => {
      const { notations } = await ask('node', index, id, reveal);
      if (!notations[0]) throw new Error('This is too long to edit whole. Pick a value inside it.');
      setDraft({ action: 'value', how: notations[0].notation, text: notations[0].text, notations });
    }),
    tag: guarded(async () =>
      setDraft({ action: 'tag', how: '', text: (await ask('node', index, id, reveal)).tag, notations: [] }),
    ),
    insert: () => setDraft({ action: 'insert', how: 'after', text: 'INTEGER', notations: [] }),
    paste: () => setDraft({ action: 'paste', how: 'after', text: '', notations: [] }),
    copy: guarded(copyNode),
    cut: guarded(() => copyNode().then(() => make('delete'))),
    delete: guarded(() => make('delete')),
    up: guarded(() => make('up')),
    down: guarded(() => make('down')),
  };
  const apply = guarded(async () => draft && make(draft.action, draft.how, draft.text));
  const cancel = () => {
    setDraft(undefined);
    setFault('');
    void done(undefined);
  };
  useSaveKey(
    draft &&
      guarded(async () => {
        await make(draft.action, draft.how, draft.text);
        send('save');
      }),
  );

  const bar = (
    <>
      <EditButtons actions={actions} />
      {draft && (
        <section
          ref={input}
          class="edit-bar"
          aria-label="The edit"
          onKeyDown={({ key, target, isComposing }) => {
            if (isComposing) return;
            if (key === 'Enter' && !(target instanceof HTMLButtonElement)) apply();
            if (key === 'Escape') cancel();
          }}
        >
          <DraftFields draft={draft} set={setDraft} isWrong={fault !== ''} />
          <Button primary onClick={apply}>
            Apply
          </Button>
          <Button onClick={cancel}>Cancel</Button>
        </section>
      )}
      <p id="edit-fault" class="fault" role="alert">
        <FileText text={fault} />
      </p>
    </>
  );

  return { bar, onKey: (event: KeyboardEvent) => actOnKey(event, actions), editValue: actions.value };
}

function actOnKey(
  { key, altKey, ctrlKey, metaKey }: KeyboardEvent,
  actions: Readonly<Record<ToolbarAction | 'cut', () => void>>,
): boolean {
  const keys: Record<string, (() => void) | undefined> = altKey
    ? { ArrowUp: actions.up, ArrowDown: actions.down }
    : ctrlKey || metaKey
      ? { x: actions.cut, v: actions.paste, Backspace: actions.delete }
      : { F2: actions.value, Insert: actions.insert, Delete: actions.delete };
  keys[key]?.();
  return key in keys;
}

type ToolbarAction = 'value' | 'tag' | 'insert' | 'up' | 'down' | 'copy' | 'paste' | 'delete';

function EditButtons({ actions }: { actions: Readonly<Record<ToolbarAction, () => void>> }) {
  return (
    <Toolbar class="edit-bar" label="Edit the value">
      <Button icon="edit" onClick={actions.value}>
        Edit Value
      </Button>
      <Button icon="tag" onClick={actions.tag}>
        Change Tag
      </Button>
      <Button icon="add" onClick={actions.insert}>
        Insert
      </Button>
      <IconButton icon="arrow-up" label="Move Up (Alt+Up)" repeats onClick={actions.up} />
      <IconButton icon="arrow-down" label="Move Down (Alt+Down)" repeats onClick={actions.down} />
      <IconButton icon="copy" label="Copy Node" onClick={actions.copy} />
      <IconButton icon="clippy" label="Paste Node (Ctrl+V)" onClick={actions.paste} />
      <IconButton icon="trash" label="Delete (Del)" onClick={actions.delete} />
    </Toolbar>
  );
}

function DraftFields({
  draft,
  set,
  isWrong,
}: {
  draft: Draft;
  set: (draft: Draft) => void;
  isWrong: boolean;
}) {
  const { action, how, text, notations } = draft;
  const ways =
    action === 'value'
      ? notations.map(({ notation }) => [notation, NOTATIONS[notation]])
      : action === 'tag'
        ? []
        : Object.entries(PLACES);
  const common = {
    value: text,
    'aria-invalid': isWrong,
    'aria-describedby': 'edit-fault',
    spellcheck: false,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) =>
      set({ ...draft, text: currentTarget.value }),
  };
  return (
    <>
      {ways.length > 0 && (
        <select
          aria-label={action === 'value' ? 'Notation' : 'Where'}
          value={how}
          onChange={({ currentTarget: { value } }) =>
            set({
              ...draft,
              how: value,
              text: notations.find(({ notation }) => notation === value)?.text ?? text,
            })
          }
        >
          {ways.map(([value, label]) => (
            <option value={value}>{label}</option>
          ))}
        </select>
      )}
      {action === 'value' && how === 'boolean' && (
        <select aria-label="Value" {...common}>
          <option>TRUE</option>
          <option>FALSE</option>
        </select>
      )}
      {action === 'value' && how !== 'boolean' && (
        <input type="text" aria-label="Value" class="code" {...common} />
      )}
      {(action === 'tag' || action === 'insert') && (
        <>
          <input type="text" aria-label="Tag" list="tags" {...common} />
          <datalist id="tags">
            {[...TAGS, ...(action === 'insert' ? ['[0] constructed'] : [])].map(tag => (
              <option value={tag} />
            ))}
          </datalist>
        </>
      )}
    </>
  );
}
