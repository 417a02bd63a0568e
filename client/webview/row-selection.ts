import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ask } from './host';

export type Keys = Pick<MouseEvent, 'shiftKey' | 'ctrlKey' | 'metaKey'>;

/** Several rows of a database's table, by their serials. It is empty while only the row of the keyboard is selected. */
export function useSeveral(find: string, state: string, order: string) {
  const [serials, setSerials] = useState<ReadonlySet<string>>(new Set());
  const last = useRef({ anchor: -1, turn: 0 }).current;
  const clear = () => {
    last.turn++;
    setSerials(new Set());
  };
  // Nothing that is out of sight stays selected.
  useLayoutEffect(clear, [find, state]);
  useLayoutEffect(() => void (last.anchor = -1), [find, state, order]);
  async function take(from: number, to: number, kept: Iterable<string> = []): Promise<void> {
    const turn = ++last.turn;
    const found = await ask('serials', find, state, order, Math.min(from, to), Math.abs(to - from) + 1);
    if (turn === last.turn) setSerials(new Set([...kept, ...found]));
  }
  return {
    serials,
    clear,
    /** The keyboard leaves a row, which stays selected. */
    keep(serial: string | undefined): void {
      if (serials.size === 0 && serial) setSerials(new Set([serial]));
    },
    selectAll: (total: number) => void take(0, total - 1),
    /** `from` is the row that the keyboard was on, and `to` the one that it goes to. */
    move(from: { place: number; serial: string | undefined }, to: typeof from, keys: Keys): void {
      const adds = keys.ctrlKey || keys.metaKey;
      if (keys.shiftKey) {
        if (last.anchor < 0) last.anchor = from.place < 0 ? to.place : from.place;
        void take(last.anchor, to.place, adds ? serials : []);
        return;
      }
      last.anchor = to.place;
      clear();
      if (!adds || !to.serial) return;
      const next = new Set(serials.size === 0 && from.serial ? [from.serial] : serials);
      if (!next.delete(to.serial)) next.add(to.serial);
      setSerials(next);
    },
  };
}
