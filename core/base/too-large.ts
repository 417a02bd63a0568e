import { MEGABYTE } from './host';
import { Refusal } from './problem';
import { quote } from './wording';

export function tooLarge(path: string, limit: number): Refusal {
  const message = `${quote(path)} is larger than ${String(limit / MEGABYTE)} MB, the limit for this kind of file. Check that it is the right one, or split it.`;
  return new Refusal(message, undefined, 'limit-exceeded');
}
