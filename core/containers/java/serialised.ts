import { Malformed, NestedTooDeep } from '../../der/cursor';
import type { DataReader } from './data';

// A JCEKS file gives no length for a secret key, which is an object in Java's serialisation. This finds where such an
// object ends, by the grammar in chapter 6 of the Java Object Serialization Specification. It builds no object and keeps
// no value: of a class it notes only the sizes of the fields.

const HEADER = 0xaced0005;
const FIRST_HANDLE = 0x7e0000;
const Code = {
  null: 0x70,
  reference: 0x71,
  classDescription: 0x72,
  object: 0x73,
  string: 0x74,
  array: 0x75,
  class: 0x76,
  block: 0x77,
  endOfBlocks: 0x78,
  longBlock: 0x7a,
  longString: 0x7c,
  enum: 0x7e,
} as const;
const Flag = { hasWriteMethod: 0x01, isExternalisable: 0x04, hasBlocks: 0x08 } as const;

/** In bytes, by type code. An object or an array has no fixed size, and is 0 here. */
const SIZES = new Map(Object.entries({ B: 1, Z: 1, C: 2, S: 2, I: 4, F: 4, J: 8, D: 8, L: 0, '[': 0 }));

/** A sealed key has about 15 values, 4 deep. */
const DEEPEST = 16;
const MOST_VALUES = 1000;
const WHAT = 'a secret key';

/** What the object of a class is made of. */
interface Layout {
  /** For the class and each that it extends, the highest first. */
  readonly levels: readonly { readonly flags: number; readonly sizes: readonly number[] }[];
  /** Undefined unless the class is an array's. */
  readonly elementSize: number | undefined;
}

class Skipper {
  /** By handle. Undefined for what is no class, or is still being described. */
  private readonly layouts: (Layout | undefined)[] = [];
  private values = 0;

  constructor(private readonly input: DataReader) {}

  /** Gives a layout when the value is the description of a class. */
  value(depth: number, code = this.code()): Layout | undefined {
    const { input, layouts } = this;
    this.spend(depth);
    switch (code) {
      case Code.null:
        return undefined;
      case Code.reference: {
        const handle = input.number(4, WHAT) - FIRST_HANDLE;
        if (handle < 0 || handle >= layouts.length)
          throw this.fault('refers to a value that it does not have');
        return layouts[handle];
      }
      case Code.classDescription:
        return this.description(depth + 1);
      case Code.string:
      case Code.longString:
        layouts.push(undefined);
        this.counted(code === Code.string ? 2 : 8);
        return undefined;
      case Code.object:
      case Code.array:
      case Code.class:
      case Code.enum:
        this.instance(code, depth + 1);
        return undefined;
      default:
        throw this.fault(`has the type code 0x${code.toString(16)}, which no sealed key has`);
    }
  }

  private instance(code: number, depth: number): void {
    const layout = this.value(depth);
    if (!layout) throw this.fault('has a value without a class');
    this.layouts.push(undefined);
    if (code === Code.enum) this.value(depth);
    if (code === Code.array) this.elements(layout, depth);
    if (code !== Code.object) return;
    const flags = layout.levels.at(-1)?.flags ?? 0;
    if (flags & Flag.isExternalisable) {
      if (!(flags & Flag.hasBlocks)) throw this.fault('has data whose end only its own class knows');
      this.blocks(depth);
      return;
    }
    for (const level of layout.levels) {
      for (const size of level.sizes) this.field(size, depth);
      if (level.flags & Flag.hasWriteMethod) this.blocks(depth);
    }
  }

  private elements({ elementSize }: Layout, depth: number): void {
    if (elementSize === undefined) throw this.fault("has an array whose class is no array's");
    const length = this.input.number(4, WHAT);
    if (elementSize > 0) this.input.bytes(length * elementSize, WHAT);
    else for (let done = 0; done < length; done++) this.value(depth);
  }

  private field(size: number, depth: number): void {
    if (size === 0) this.value(depth);
    else this.input.bytes(size, WHAT);
  }

  private description(depth: number): Layout {
    const { input, layouts } = this;
    const name = input.string(WHAT);
    input.bytes(8, WHAT);
    const handle = layouts.push(undefined) - 1;
    const flags = input.number(1, WHAT);
    const sizes: number[] = [];
    for (let left = input.number(2, WHAT); left > 0; left--) {
      this.spend(depth);
      const size = SIZES.get(String.fromCharCode(this.code()));
      if (size === undefined) throw this.fault('has a field of no known type');
      this.counted(2);
      if (size === 0) this.value(depth);
      sizes.push(size);
    }
    this.blocks(depth);
    const levels = [...(this.value(depth)?.levels ?? []), { flags, sizes }];
    this.spend(levels.length);
    return (layouts[handle] = {
      levels,
      elementSize: name[0] === '[' ? SIZES.get(name.charAt(1)) : undefined,
    });
  }

  /** What a class wrote by itself. */
  private blocks(depth: number): void {
    for (let code = this.code(); code !== Code.endOfBlocks; code = this.code())
      if (code === Code.block || code === Code.longBlock) this.counted(code === Code.block ? 1 : 4);
      else this.value(depth, code);
  }

  private counted(sizeOfLength: 1 | 2 | 4 | 8): void {
    this.input.bytes(this.input.number(sizeOfLength, WHAT), WHAT);
  }

  private code(): number {
    return this.input.number(1, WHAT);
  }

  private spend(depth: number): void {
    if (depth > DEEPEST || ++this.values > MOST_VALUES)
      throw new NestedTooDeep(
        this.input.offset,
        `${WHAT} has more than ${String(MOST_VALUES)} values, or has them more than ${String(DEEPEST)} deep`,
      );
  }

  private fault(clause: string): Malformed {
    return new Malformed(this.input.offset, `${WHAT} ${clause}`);
  }
}

/** The bytes of a stream that holds one object. */
export function skipSerialised(input: DataReader): Uint8Array {
  return input.spanOf(() => {
    if (input.number(4, WHAT) !== HEADER)
      throw new Malformed(input.offset - 4, `${WHAT} does not start as Java writes one`);
    new Skipper(input).value(0);
  });
}
