// Turns what the suites measure into the rows of docs/performance.md, and marks each miss.
import type { Cost } from './measure';

export const TABLES = {
  peers: ['Work', 'Peer', 'Ours', 'Time', 'Target', 'Memory', 'Suite'],
  misses: ['Work', 'Why it misses', 'Suite'],
  growth: ['Work', 'Time', 'Memory', 'Target for memory', 'Suite'],
  stalls: ['While', 'Longest stall', 'Target', 'Suite'],
} as const;

export type Table = keyof typeof TABLES;

/** The cells leave out the last column, which is the suite. */
export interface Row {
  readonly table: Table;
  readonly cells: readonly string[];
}

interface Explained {
  /** What the profile shows. It is printed only while the row misses a target or an aim. */
  readonly reason?: string;
}

interface Targets extends Explained {
  /** The most that our time may be, over the peer's. */
  readonly target?: number;
  /** A stricter ratio that we work towards. */
  readonly aim?: number;
  /** The most memory that we may use. */
  readonly megabytes?: number;
}

const rows: Row[] = [];

/** The rows since it was last called. */
export const takeRows = (): Row[] => rows.splice(0);

function add(table: Table, cells: readonly string[], missed: boolean, reason?: string): void {
  const added: Row[] = [{ table, cells }];
  if (missed) added.push({ table: 'misses', cells: [cells[0] ?? '', reason ?? 'It has not been profiled.'] });
  for (const row of added) console.log(`  ${row.cells.filter(Boolean).join(' | ')}`);
  rows.push(...added);
}

/** A figure that is not a number misses too. */
const exceeds = (value: number, most: number | undefined) => most !== undefined && !(value <= most);

const marked = (text: string, missed: boolean) => (missed ? `**${text}, a miss**` : text);

const limit = (most: number | undefined) => (most ? `${String(Number(most.toPrecision(3)))}×` : '');

/** Two digits, or three where two would hide a miss. */
function ratio(value: number, most?: number): string {
  const missed = exceeds(value, most);
  if (Number.isNaN(value) && !missed) return '';
  const digits = value >= 100 || missed !== exceeds(Number(value.toPrecision(2)), most) ? 3 : 2;
  return marked(`${value.toPrecision(digits)}×`, missed);
}

function duration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(1)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

const timeRatio = (ours: Cost, theirs: Cost) => ours.milliseconds / theirs.milliseconds;
const memoryRatio = (ours: Cost, theirs: Cost) => (ours.megabytes ?? NaN) / (theirs.megabytes ?? NaN);

/** Our cost beside that of another program. */
export function report(work: string, peer: string, ours: Cost, theirs: Cost, targets: Targets = {}): void {
  const { target, aim, megabytes, reason } = targets;
  const time = timeRatio(ours, theirs);
  const tooLarge = exceeds(ours.megabytes ?? NaN, megabytes);
  const size = ours.megabytes === undefined ? '' : marked(`${ours.megabytes.toFixed(0)} MB`, tooLarge);
  const wanted = [
    limit(target),
    aim ? marked(`aim ${limit(aim)}`, exceeds(time, aim)) : '',
    megabytes ? `${String(megabytes)} MB` : '',
  ];
  const list = (parts: string[]) => parts.filter(Boolean).join(', ');
  add(
    'peers',
    [
      work,
      peer,
      list([duration(ours.milliseconds), size]),
      ratio(time, target),
      list(wanted),
      ratio(memoryRatio(ours, theirs)),
    ],
    exceeds(time, target) || exceeds(time, aim) || tooLarge,
    reason,
  );
}

/** Our cost beside our own on less input. `memory` is the most that memory may grow. */
export function reportGrowth(
  work: string,
  large: Cost,
  small: Cost,
  { memory, reason }: Explained & { readonly memory?: number } = {},
): void {
  const grown = memoryRatio(large, small);
  const cells = [work, ratio(timeRatio(large, small)), ratio(grown, memory), limit(memory)];
  add('growth', cells, exceeds(grown, memory), reason);
}

/** The longest time for which the extension host was blocked, and the most milliseconds that it may be. */
export function reportStall(during: string, stall: Cost, most: number, { reason }: Explained = {}): void {
  const missed = exceeds(stall.milliseconds, most);
  add('stalls', [during, marked(duration(stall.milliseconds), missed), duration(most)], missed, reason);
}
