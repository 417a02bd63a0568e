import { distance } from 'fastest-levenshtein';
import { remembered } from './remembered';
import { withoutPin } from './tokens';

const UNSEEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/gu;
const LONGEST_QUOTE = 200;

/**
 * Text from a file, made safe to show. Controls, direction overrides and zero-width characters become
 * `<U+202E>`; a byte that is not valid in the text's encoding becomes `<0xE9>`.
 */
export function visible(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text.replace(UNSEEN, character => {
    const code = character.codePointAt(0) ?? 0;
    const digits = code.toString(16).toUpperCase().padStart(4, '0');
    return code >= 0xdc80 && code <= 0xdcff ? `<0x${digits.slice(2)}>` : `<U+${digits}>`;
  });
}

/** Text from a file, for the middle of a message. */
export function quote(written: string): string {
  const text = withoutPin(written);
  return `"${visible(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text)}"`;
}

export function count(amount: number, noun: string): string {
  // toLocaleString would load the locale data, which takes longer than most commands do.
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${amount === 1 ? '' : 's'}`;
}

/** "a, b or c" */
export function listOf(words: readonly string[], conjunction: 'and' | 'or'): string {
  return words.length < 2
    ? words.join('')
    : `${words.slice(0, -1).join(', ')} ${conjunction} ${words.at(-1) ?? ''}`;
}

/** "a, b, c and 4 others". `total` also counts what has no word. */
export function firstFew(words: readonly string[], most: number, total = words.length): string {
  const shown = words.slice(0, most);
  return listOf(total > shown.length ? [...shown, count(total - shown.length, 'other')] : shown, 'and');
}

/** A word without its case and punctuation. */
export const letters = remembered(word => word.toLowerCase().replace(/[^\p{L}\p{N}]/gu, ''));

const partsOf = remembered(word => word.split(/[_\s-]+|(?<=[a-z])(?=[A-Z])/).map(part => part.toLowerCase()));

/** As with extKeyUsage and extendedKeyUsage: part for part, one is the start of the other. */
function isAbbreviation(parts: readonly string[], other: string): boolean {
  if (parts.length < 2 || parts[0]?.[0] !== other[0]?.toLowerCase()) return false;
  const others = partsOf(other);
  const fits = (a: string, b = '') =>
    a === b || (Math.min(a.length, b.length) > 2 && (a.startsWith(b) || b.startsWith(a)));
  return parts.length === others.length && parts.every((part, place) => fits(part, others[place]));
}

/** Two neighbours that changed places are one slip, and a likelier one than a wrong letter. */
function slips(word: string, other: string): number {
  const edits = distance(word, other);
  if (edits !== 2 || word.length !== other.length) return edits;
  let at = 0;
  while (word[at] === other[at]) at++;
  return word.slice(0, at) + word.charAt(at + 1) + word.charAt(at) + word.slice(at + 2) === other ? 0.9 : 2;
}

/** The candidates that `word` is most likely a misspelling of. There are several when they are equally near. */
export function nearestOf(word: string, candidates: Iterable<string>): string[] {
  if (word.length > LONGEST_QUOTE) return [];
  const lower = word.toLowerCase();
  const plain = letters(word);
  const parts = partsOf(word);
  const most = Math.max(0.9, Math.min(3, Math.floor(word.length / 3)));
  const remoteness = (candidate: string) => {
    const other = candidate.toLowerCase();
    if (other === lower) return 0;
    if (plain !== '' && other.includes(plain.charAt(0)) && letters(other) === plain) return 0.1;
    if (isAbbreviation(parts, candidate)) return 0.95;
    return Math.abs(other.length - lower.length) > most ? Infinity : slips(lower, other);
  };
  let best: string[] = [];
  let least = most;
  for (const candidate of candidates) {
    const score = candidate === word ? Infinity : remoteness(candidate);
    if (score > least) continue;
    if (score < least) best = [];
    least = score;
    best.push(candidate);
  }
  return best;
}

export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  return nearestOf(word, candidates)[0];
}

export function didYouMean([likeliest]: readonly string[], otherwise: string): string {
  return likeliest === undefined ? otherwise : `Did you mean ${quote(likeliest)}?`;
}

/** The way out of a misspelling: the nearest candidate, or else `otherwise`. */
export function suggest(word: string, candidates: Iterable<string>, otherwise: string): string {
  return didYouMean(nearestOf(word, candidates), otherwise);
}

/** The way out of a word that is not one of a few. */
export function suggestOneOf(word: string, choices: readonly string[]): string {
  return suggest(word, choices, `Use ${listOf(choices, 'or')}.`);
}

export const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
