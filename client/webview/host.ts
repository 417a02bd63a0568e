import type { ActionName, ValueOf } from '../protocol';

interface State {
  readonly selected: number;
}

declare function acquireVsCodeApi(): {
  postMessage(message: unknown): void;
  getState(): State | undefined;
  setState(state: State): void;
};

const api = acquireVsCodeApi();

export function send<Name extends ActionName>(
  action: Name,
  ...[value]: ValueOf<Name> extends undefined ? [] : [ValueOf<Name>]
): void {
  api.postMessage({ action, value });
}

/** The object that was selected before the tab was hidden or the window reloaded, or -1. */
export function lastSelected(): number {
  return api.getState()?.selected ?? -1;
}

export function select(index: number): void {
  api.setState({ selected: index });
  send('select', index);
}
