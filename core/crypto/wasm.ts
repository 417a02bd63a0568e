// As much of WebAssembly's binary format as one function on whole numbers needs. Clauses are those of its core specification.

/** Instructions, nested as they were put together. An expression leaves its value on the stack. */
export type Code = number | readonly Code[];

export type WordBits = 32 | 64;

const bytesOf = (code: Code): number[] => ([code] as unknown[]).flat(Infinity) as number[];

/** Signed LEB128 (5.2.2). For a length or an index it is valid as unsigned too. */
function number(value: number | bigint): number[] {
  const bytes: number[] = [];
  for (let rest = BigInt(value); ; rest >>= 7n) {
    const low = Number(rest & 0x7fn);
    if (rest >= -64n && rest < 64n) return [...bytes, low];
    bytes.push(low | 0x80);
  }
}

const vector = (items: readonly Code[]): Code => [number(items.length), items];

function sized(code: Code): Code {
  const bytes = bytesOf(code);
  return [number(bytes.length), bytes];
}

export const get = (local: number): Code => [0x20, local];
export const set = (local: number, value: Code): Code => [value, 0x21, local];

/** 5.4.7 */
const OPCODES = {
  32: { type: 0x7f, constant: 0x41, add: 0x6a, and: 0x71, xor: 0x73, shift: 0x76, rotate: 0x78 },
  64: { type: 0x7e, constant: 0x42, add: 0x7c, and: 0x83, xor: 0x85, shift: 0x88, rotate: 0x8a },
};

/** Shifts and rotations are to the right. */
export function arithmeticOf(bits: WordBits) {
  const opcodes = OPCODES[bits];
  const constant = (value: number | bigint): Code => [
    opcodes.constant,
    number(BigInt.asIntN(bits, BigInt(value))),
  ];
  const joined =
    (opcode: number) =>
    (first: Code, ...others: Code[]): Code => [first, others.map(other => [other, opcode])];
  return {
    constant,
    add: joined(opcodes.add),
    and: joined(opcodes.and),
    xor: joined(opcodes.xor),
    shift: (value: Code, by: number): Code => [value, constant(by), opcodes.shift],
    rotate: (value: Code, by: number): Code => [value, constant(by), opcodes.rotate],
  };
}

export interface Loop {
  readonly bits: WordBits;
  /** The locals from 1 to this are passed in and given back. Local 0 counts the rounds. */
  readonly words: number;
  /** How many locals there are besides the counter, up to 127. */
  readonly locals: number;
  readonly body: Code;
}

/** Words of 32 bits are numbers, and those of 64 are bigints. `rounds` is at least 1. */
type CompiledLoop = (rounds: number, ...words: (number | bigint)[]) => (number | bigint)[];

declare const WebAssembly:
  { instantiate(bytes: Uint8Array): Promise<{ instance: { exports: { f: CompiledLoop } } }> } | undefined;

/** Undefined where the runtime has no WebAssembly, or forbids it. */
export async function compileLoop({ bits, words, locals, body }: Loop): Promise<CompiledLoop | undefined> {
  if (typeof WebAssembly === 'undefined') return undefined;
  const { type } = OPCODES[bits];
  const { add, constant } = arithmeticOf(32);
  const types = Array.from({ length: words }, () => type);
  const [loop, noResult, branchIf, end] = [0x03, 0x40, 0x0d, 0x0b];
  const code = [
    vector([[locals - words, type]]),
    [loop, noResult, body, set(0, add(get(0), constant(-1))), get(0), branchIf, 0, end],
    types.map((_, word) => get(1 + word)),
    end,
  ];
  const section = (id: number, only: Code) => [id, sized(vector([only]))];
  // 5.5: the magic number and version, then the function's type, its index, its export as "f" and its code.
  const module = bytesOf([
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, [0x60, vector([OPCODES[32].type, ...types]), vector(types)]),
    section(3, 0),
    section(7, [vector([0x66]), 0, 0]),
    section(10, sized(code)),
  ]);
  const made = await WebAssembly.instantiate(Uint8Array.from(module)).catch(() => undefined);
  return made?.instance.exports.f;
}
