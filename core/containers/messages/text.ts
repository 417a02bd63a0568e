// The canonical form of text, in which every line ends in CRLF (RFC 8551 3.1.1).
import { allocate, concat } from '../../base/bytes';
import type { Pieces } from '../../crypto/digests';

const [LF, CR, SPACE] = [0x0a, 0x0d, 0x20];

/** OpenSSL takes a longer line in parts, and drops any CR at the end of each. Its signatures rest on that. */
const LONGEST_PART = 1023;

/** With `isTrimmed`, spaces at a line's end and blank lines at the text's end are dropped too (RFC 5485 2.2). */
export async function* canonicalText(pieces: Pieces, isTrimmed = false): AsyncGenerator<Uint8Array> {
  let rest: Uint8Array = new Uint8Array();
  let blanks = 0;

  function convert(text: Uint8Array, isLast: boolean): Uint8Array {
    const output = allocate(2 * (text.length + blanks));
    let size = 0;
    const endLine = () => {
      output[size++] = CR;
      output[size++] = LF;
    };
    let start = 0;
    while (start < text.length) {
      const limit = Math.min(text.length, start + LONGEST_PART);
      let end = start;
      while (end < limit && text[end] !== LF) end++;
      const isEnded = end < limit;
      if (!isEnded && !isLast && end - start < LONGEST_PART) break;
      const next = isEnded ? end + 1 : end;
      while (end > start && (text[end - 1] === CR || (isTrimmed && isEnded && text[end - 1] === SPACE)))
        end--;
      if (isTrimmed && end === start) blanks++;
      else {
        for (; blanks > 0; blanks--) endLine();
        for (let at = start; at < end; at++) output[size++] = text[at] ?? 0;
        if (isEnded) endLine();
      }
      start = next;
    }
    rest = new Uint8Array(text.subarray(start));
    return output.subarray(0, size);
  }

  for await (const piece of pieces) yield convert(rest.length > 0 ? concat([rest, piece]) : piece, false);
  yield convert(rest, true);
}
