/** A list of 32-bit numbers. A plain array of a million takes twice the memory, and is copied many times as it grows. */
export class NumberList {
  length = 0;
  private room: Int32Array;

  /** Room that is never filled costs nothing, so `expected` may be generous. */
  constructor(expected: number) {
    this.room = new Int32Array(Math.ceil(expected) + 8);
  }

  /** As they now are. It is no copy. */
  get numbers(): Int32Array {
    return this.room.subarray(0, this.length);
  }

  push(number: number): void {
    if (this.length === this.room.length) this.grow();
    this.room[this.length++] = number;
  }

  private grow(): void {
    const old = this.room;
    this.room = new Int32Array(2 * old.length);
    this.room.set(old);
  }
}
