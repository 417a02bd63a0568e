import type { Field } from '../../base/field';
import { count } from '../../base/wording';

/** Each with the word that `keytool -list` has for it. */
const ENTRY_KINDS = {
  key: ['Private key', 'PrivateKeyEntry'],
  trusted: ['Trusted certificate', 'trustedCertEntry'],
  secret: ['Secret key', 'SecretKeyEntry'],
} as const;

/** The last millisecond of the year 9999. */
const LAST_DATE = 253_402_300_799_999;

interface EntryFacts {
  readonly kind: keyof typeof ENTRY_KINDS;
  readonly alias: string | undefined;
  /** In milliseconds since 1970. */
  readonly created: number | undefined;
  /** Of a key's entry, where it is known. */
  readonly chainLength: number | undefined;
}

/** What Java says of the entry that an object is part of. `place` is a certificate's in a key's chain, from 0. */
export function entryFields({ kind, alias, created, chainLength }: EntryFacts, place?: number): Field[] {
  const [value, note] = ENTRY_KINDS[kind];
  const date = created !== undefined && created <= LAST_DATE && new Date(created).toISOString();
  const chain =
    place === undefined
      ? count(chainLength ?? 0, 'certificate')
      : `Certificate ${String(place + 1)} of ${String(chainLength)}`;
  return [
    ...(alias === undefined ? [] : [{ label: 'Alias', value: alias }]),
    { label: 'Entry', value, note },
    ...(date ? [{ label: 'Created', value: `${date.slice(0, 10)} ${date.slice(11, 19)} UTC` }] : []),
    ...(kind === 'key' && chainLength !== undefined ? [{ label: 'Chain', value: chain }] : []),
  ];
}
