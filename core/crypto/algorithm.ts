import { type Element, readSequence } from '../der/cursor';
import { readOid } from '../der/values';

export interface Algorithm {
  readonly element: Element;
  readonly oid: string;
  readonly parameters: Element | undefined;
}

/** RFC 5280 4.1.1.2 */
export function readAlgorithm(element: Element): Algorithm {
  return readSequence(element, 'an algorithm', cursor => ({
    element,
    oid: readOid(cursor.any("an algorithm's identifier")),
    parameters: cursor.optional(),
  }));
}
