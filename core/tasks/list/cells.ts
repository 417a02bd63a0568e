// A list as a spreadsheet saves it, or as someone pastes it, cut into rows and cells.
import { CsvError, parse } from 'csv-parse/sync';
import { isUtf8, toLatin1 } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { decodeText, decodeUtf16 } from '../../base/text';

export interface CellRow {
  /** As the spreadsheet counts. */
  readonly number: number;
  readonly cells: readonly string[];
}

/** Where Windows-1252 differs from Latin-1: the bytes from 0x80 on. Some Node releases decode the one as the other. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
/** How the files of Excel and LibreOffice start. */
const WORKBOOKS = ['PK\x03\x04', '\xd0\xcf\x11\xe0'];

export const SEPARATORS = [',', ';', '\t', '|'] as const;

export function textOfList(bytes: Uint8Array): string {
  if (WORKBOOKS.includes(toLatin1(bytes.subarray(0, 4))))
    throw new Refusal("This is a spreadsheet's own file. Save it as CSV, or copy its cells and paste them.");
  const wide = decodeUtf16(bytes);
  if (wide !== undefined) return wide;
  // Old programs end a file with Ctrl+Z, or pad it with zeros.
  const plain = bytes.subarray(0, bytes.findLastIndex(byte => byte > 0x20 || byte === 0x09) + 1);
  if (plain.includes(0)) throw new Refusal('This file is not text. Choose a CSV file.');
  if (isUtf8(plain)) return decodeText(plain);
  return toLatin1(plain).replace(/[\x80-\x9f]/g, byte => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

/** Without byte-order marks, and Excel's line that names the separator. */
export const bareText = (text: string) =>
  text.replaceAll('\ufeff', '').replace(/^"?sep=."?[,;\t]*(\r\n|[\r\n])/i, '');

/** Empty rows are counted, and left out. With `most`, only the first are read, as far as they can be. */
export function rowsOf(text: string, separators: readonly string[], most = -1): CellRow[] {
  const rows: CellRow[] = [];
  let number = 0;
  try {
    parse(text, {
      delimiter: [...separators],
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      to: most,
      on_record(cells: string[]) {
        number++;
        if (cells.some(cell => cell.trim() !== '')) rows.push({ number, cells });
        return cells;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (most < 0)
      throw new Refusal(
        `Row ${String(number + 1)} has a quotation mark that is not closed, or text after one. Correct that row.`,
      );
  }
  return rows;
}
