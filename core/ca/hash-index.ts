import { HashTable } from './hash-table';
import { NumberList } from './number-list';

/** Going through the list this often takes about as long as making the table. */
const MOST_SEARCHES = 32;

/** Numbers that have the hash of an earlier one, and where to find those. */
interface Repeats {
  readonly numbers: readonly number[];
  readonly table: HashTable;
}

/**
 * Numbers by a 32-bit hash of their keys. Most runs look up one or two, and filling a large table misses the processor's
 * cache at each entry. So this is a plain list until it has been searched often.
 */
export class HashIndex {
  private readonly hashes: NumberList;
  private readonly list: NumberList;
  private searches = 0;
  private table: HashTable | undefined;
  private inTable = 0;
  /** How many `newRepeats` has seen. */
  private compared = 0;

  constructor(expected: number) {
    this.hashes = new NumberList(expected);
    this.list = new NumberList(expected);
  }

  /** In the order in which they were added. */
  get numbers(): Int32Array {
    return this.list.numbers;
  }

  add(hash: number, number: number): void {
    this.hashes.push(hash);
    this.list.push(number);
  }

  /** The first number under `hash` that `fits`, or -1. */
  find(hash: number, fits: (number: number) => boolean): number {
    if (this.table || ++this.searches > MOST_SEARCHES) return this.filled(this.list.length).find(hash, fits);
    const hashes = this.hashes.numbers;
    for (let place = hashes.indexOf(hash); place >= 0; place = hashes.indexOf(hash, place + 1)) {
      const number = this.numbers[place] ?? 0;
      if (fits(number)) return number;
    }
    return -1;
  }

  /** Among those that were added since the last call, with no `find` between. */
  newRepeats(): Repeats {
    const { numbers: all, compared } = this;
    const hashes = this.hashes.numbers;
    const numbers: number[] = [];
    const enter = (table: HashTable, place: number) => {
      if (table.add(hashes[place] ?? 0, all[place] ?? 0)) numbers.push(all[place] ?? 0);
    };
    this.compared = all.length;
    if (compared > 0 || all.length === 0) {
      const table = this.filled(compared);
      while (this.inTable < all.length) enter(table, this.inTable++);
      return { numbers, table };
    }
    const places = mayRepeat(hashes);
    const table = new HashTable(places.length);
    for (const place of places) enter(table, place);
    return { numbers, table };
  }

  private filled(length: number): HashTable {
    const table = (this.table ??= new HashTable(this.list.length));
    if (this.inTable < length) {
      const { numbers } = this;
      const hashes = this.hashes.numbers;
      for (let place = this.inTable; place < length; place++)
        table.add(hashes[place] ?? 0, numbers[place] ?? 0);
      this.inTable = length;
    }
    return table;
  }
}

/** The places of the hashes whose last bits another has too, which is about one in sixteen. */
function mayRepeat(hashes: Int32Array): Int32Array {
  const size = 2 ** Math.ceil(Math.log2(hashes.length / 2 + 1));
  return placesIn(hashes, bitsSetTwice(hashes, size));
}

function bitsSetTwice(hashes: Int32Array, size: number): Int32Array {
  const once = new Int32Array(size);
  const twice = new Int32Array(size);
  for (let place = 0; place < hashes.length; place++) {
    const hash = hashes[place] ?? 0;
    const at = (hash >>> 5) & (size - 1);
    const bits = once[at] ?? 0;
    if (bits & (1 << hash)) twice[at] = (twice[at] ?? 0) | (1 << hash);
    once[at] = bits | (1 << hash);
  }
  return twice;
}

function placesIn(hashes: Int32Array, bits: Int32Array): Int32Array {
  const places = new NumberList(hashes.length / 8);
  for (let place = 0; place < hashes.length; place++) {
    const hash = hashes[place] ?? 0;
    if ((bits[(hash >>> 5) & (bits.length - 1)] ?? 0) & (1 << hash)) places.push(place);
  }
  return places.numbers;
}
