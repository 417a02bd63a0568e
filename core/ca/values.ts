import { listOf, quote } from '../base/wording';
import type { Excerpt } from '../conf/excerpt';
import { meantBy } from '../conf/meaning';
import { type Digest, digestNamed, DIGESTS, sha256 } from '../crypto/digests';
import { parseAnyTime } from '../der/time';
import { COPY_MODES, type CopyMode } from '../x509/issue';

// The values of a CA's keys, each read as `openssl ca` reads it.

export function parseDigest(word: Excerpt): Digest {
  const digest = word.text === 'default' ? sha256 : digestNamed(word.text);
  if (digest) return digest;
  const names = DIGESTS.filter(({ native }) => native).map(({ name }) => name);
  // The name of a signature, such as sha256WithRSA, starts with its digest's.
  const [stem = ''] = word.text.split(/-?with/i);
  const meant = digestNamed(stem) ? [stem] : meantBy(stem, names, ['sha3-256', 'sha3-384', 'sha3-512']);
  throw word.misspelt(
    `${quote(word.text)} is not a digest that can be signed with.`,
    meant,
    `Use ${listOf(names, 'or')}.`,
  );
}

export function parseDate(word: Excerpt): Date {
  const date = /^(\d{12}|\d{14})Z$/.test(word.text) ? parseAnyTime(word.text) : undefined;
  if (!date)
    throw word.refusal(`${quote(word.text)} is not a date. Write YYYYMMDDHHMMSSZ, such as 20310405000000Z.`);
  return date;
}

/** The digits that it starts with. */
export function parseDays(word: Excerpt): number {
  const days = Number(/^\d*/.exec(word.text)?.[0]);
  if (days === 0)
    throw word.refusal(`${quote(word.text)} is not a number of days. Write one above 0, such as 365.`);
  return days;
}

export function parseCopyMode(word: Excerpt): CopyMode {
  const mode = COPY_MODES.find(name => name === word.text.toLowerCase());
  if (!mode) throw word.isNot('a way to copy extensions', COPY_MODES);
  return mode;
}

/** Only the first character counts, and what is not a "no" is a "yes". */
export function isNotNo(text: string): boolean {
  return !/^[fn0]/i.test(text);
}
