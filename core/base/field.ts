import type { Span } from './location';

/** One row of what viewers show. */
export interface Field {
  readonly label: string;
  readonly value?: string;
  /** A remark beside the value, which is not copied with it. */
  readonly note?: string;
  /** The value is hex or a dump, and reads best in a fixed-width font. */
  readonly code?: boolean;
  readonly critical?: boolean;
  /** Its value is left out unless the user asks for it. */
  readonly secret?: boolean;
  /** The bytes that the field was read from, within its object's DER. */
  readonly range?: Span;
  readonly children?: readonly Field[];
}
