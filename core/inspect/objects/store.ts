import { groupBy } from '../../base/group';
import { asRefusal, attempt, Refusal } from '../../base/problem';
import { capitalised, count, listOf } from '../../base/wording';
import { storeOf } from '../../containers/formats';
import type { Item } from '../../containers/formats/format';
import { describeKey } from '../../crypto/public-key';
import { Malformed } from '../../der/cursor';
import { KIND_NAMES } from '../../der/kinds';
import { readCertificate } from '../../x509/certificate';
import type { ObjectReader } from '../entry';
import { everything } from '../secrets';
import { privateKeyReader } from './keys';
import { otherReader } from './other';

const NO_MAC = { level: 'warning', label: 'No MAC', detail: 'a change to it would go unnoticed' } as const;
const NOT_CHECKED = {
  level: 'warning',
  label: 'Integrity not checked',
  detail: 'without its passphrase, a change to what it holds would go unnoticed',
} as const;

const UNCHECKED_NOTE = {
  label: 'Integrity',
  value: 'Not checked',
  note: "that takes the store's passphrase",
};

const nounOf = ({ kind, isSecretKey }: Item) =>
  isSecretKey ? 'secret key' : kind === 'unknown' ? 'other item' : KIND_NAMES[kind];

function titleOf(items: readonly Item[]): string {
  const counts = [...groupBy(items, nounOf)].map(([noun, { length }]) => count(length, noun));
  return listOf(counts, 'and') || 'Empty';
}

/** Any store in the table of formats. While it is locked, it holds what can be read without the passphrase. */
export const storeReader: ObjectReader = async (item, options) => {
  const { kind, der } = item;
  const store = storeOf(kind);
  if (!store) return otherReader(item, options);
  const peeked = await store.peek(der).catch(asRefusal);
  if (peeked instanceof Malformed) throw peeked;
  // Any other refusal comes again from `open`, and is reported there.
  const outside = peeked instanceof Refusal ? undefined : peeked;
  const opened = await options.unlock((ask, guess) => store.open(der, ask, { guess }));
  const isShut = typeof opened === 'string';
  const { items = [], summary = [] } = (isShut ? outside : opened) ?? {};
  const status = outside?.hasMac === false ? NO_MAC : isShut && outside?.isListed ? NOT_CHECKED : undefined;
  return {
    heading: {
      kind,
      title: isShut && !outside?.isListed ? store.lockedTitle : titleOf(items),
      description: capitalised(KIND_NAMES[kind]),
    },
    holds:
      status === NOT_CHECKED
        ? items.map(held => ({ ...held, notes: [...(held.notes ?? []), UNCHECKED_NOTE] }))
        : items,
    ...(isShut && { state: opened }),
    ...(outside?.hasBareSecrets !== false && { secrets: everything(der) }),
    details: () => ({ ...(status && { status }), summary, sections: [] }),
  };
};

/** A key that its store has left encrypted. Once open it is like any other key of a store, as no other program reads Java's ciphers. */
export const sealedKeyReader: ObjectReader = async (item, options) => {
  const { label, ...reading } = await privateKeyReader(item, options);
  if (!reading.state) return { ...reading, label: label?.replace('ENCRYPTED ', '') ?? '' };
  const held = item.sealed?.certificate;
  const certificate = held && attempt(() => readCertificate(held));
  if (!certificate || certificate instanceof Refusal) return reading;
  const { publicKey } = certificate;
  const key = { label: 'Key', value: describeKey(publicKey), note: 'as its certificate says' };
  return {
    ...reading,
    publicKey,
    details: async () => ({ summary: [key, ...(await reading.details()).summary], sections: [] }),
  };
};
