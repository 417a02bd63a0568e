/** Numbers by a 32-bit hash of their keys, in two arrays. A Map of a million strings takes ten times the time and memory. */
export class HashTable {
  /** Pairs of a hash and its number plus one. */
  private slots = new Int32Array(2048);
  private size = 0;

  constructor(expected = 0) {
    this.grow(expected);
  }

  /** The first number under `hash` that `fits`, or -1. */
  find(hash: number, fits: (number: number) => boolean): number {
    const { slots } = this;
    for (let slot = this.home(hash); slots[slot + 1]; slot = (slot + 2) & (slots.length - 1)) {
      const number = (slots[slot + 1] ?? 0) - 1;
      if (slots[slot] === hash && fits(number)) return number;
    }
    return -1;
  }

  /** Gives true if another number has the same hash. */
  add(hash: number, number: number): boolean {
    this.grow(++this.size);
    return this.place(hash, number + 1);
  }

  private home(hash: number): number {
    return ((hash ^ (hash >>> 15)) << 1) & (this.slots.length - 1);
  }

  private place(hash: number, entry: number): boolean {
    const { slots } = this;
    let slot = this.home(hash);
    let shared = false;
    for (; slots[slot + 1]; slot = (slot + 2) & (slots.length - 1)) shared ||= slots[slot] === hash;
    slots[slot] = hash;
    slots[slot + 1] = entry;
    return shared;
  }

  private grow(size: number): void {
    const old = this.slots;
    if (size * 3 <= old.length) return;
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(size * 3)));
    for (let slot = 0; slot < old.length; slot += 2)
      if (old[slot + 1]) this.place(old[slot] ?? 0, old[slot + 1] ?? 0);
  }
}
