import { useLayoutEffect, useState } from 'preact/hooks';
import type {
  ActionName,
  Answer,
  AnswerTo,
  Edit,
  EditResult,
  News,
  Page,
  QueryName,
  QueryValues,
  ValueOf,
} from '../protocol';
import { announce } from './announce';

export type ViewName = 'details' | 'asn1' | 'text';

/** What outlives a hidden tab and a reload of the window. VS Code stores it, so it holds nothing of the file. */
interface State {
  readonly selected?: number;
  readonly view?: ViewName;
}

declare function acquireVsCodeApi(): {
  postMessage(message: unknown): void;
  getState(): State | undefined;
  setState(state: State): void;
};

/** There, the buttons that start a form are left out. */
export const inBrowser = 'inBrowser' in document.body.dataset;

const api = acquireVsCodeApi();

export function send<Name extends ActionName>(
  action: Name,
  ...[value]: ValueOf<Name> extends undefined ? [] : [ValueOf<Name>]
): void {
  api.postMessage({ action, value });
}

export function copy(text: string): void {
  send('copy', text);
  announce('Copied');
}

export function useStored<Key extends keyof State>(
  key: Key,
): [State[Key], (value: NonNullable<State[Key]>) => void] {
  const [value, setValue] = useState(api.getState()?.[key]);
  const store = (next: NonNullable<State[Key]>) => {
    api.setState({ ...api.getState(), [key]: next });
    setValue(next);
  };
  return [value, store];
}

const waiting = new Map<number, (answer: Answer) => void>();
let questions = 0;

function request<Value>(action: 'ask' | 'edit', message: object): Promise<Value> {
  const id = ++questions;
  send(action, { id, ...message });
  return new Promise((resolve, reject) => {
    waiting.set(id, ({ value, failure }) => {
      if (failure === undefined) resolve(value as Value);
      else reject(new Error(failure));
    });
  });
}

export function ask<Name extends QueryName>(
  name: Name,
  ...values: QueryValues<Name>
): Promise<AnswerTo<Name>> {
  return request('ask', { name, values });
}

let isEditing = false;

/**
 * Gives what to select, once the page has the new revision; or nothing if the user thought better of it. One that is asked
 * for while another is under way is dropped, as it was aimed at the file as it was before.
 */
export async function edit(edition: number, wanted: Edit): Promise<EditResult | undefined> {
  if (isEditing) return undefined;
  isEditing = true;
  try {
    return await request<EditResult | undefined>('edit', { edition, edit: wanted });
  } finally {
    isEditing = false;
  }
}

export function receive(answer: Answer): void {
  waiting.get(answer.id)?.(answer);
  waiting.delete(answer.id);
}

export function useNews(hear: (news: News) => void): void {
  useLayoutEffect(() => {
    const listen = ({ data }: MessageEvent<Page>) => {
      if (
        data.page === 'browsed' ||
        data.page === 'select' ||
        data.page === 'surroundings' ||
        data.page === 'signature'
      )
        hear(data);
    };
    window.addEventListener('message', listen);
    return () => window.removeEventListener('message', listen);
  });
}

/** The answer, or why there is none. The one before stays until the next has come. */
export function useAnswer<Name extends QueryName>(
  revision: number,
  name: Name,
  ...values: QueryValues<Name>
): { value?: AnswerTo<Name>; failure?: string } {
  const [state, setState] = useState<{ value?: AnswerTo<Name>; failure?: string }>({});
  // Not a plain effect, which would wait for a frame to be painted first.
  useLayoutEffect(() => {
    let current = true;
    ask(name, ...values).then(
      value => {
        if (current) setState({ value });
      },
      (error: unknown) => {
        if (current) setState({ failure: (error as Error).message });
      },
    );
    return () => {
      current = false;
    };
  }, [revision, name, ...values]);
  return state;
}
