import { readPemBlocks } from '../../der/pem';
import { jwkItemsIn } from '../jwk/items';
import { isSshBlock, itemOfSshBlock, lineItemsIn, puttyItemsIn } from '../ssh/items';
import { base64Runs } from './base64';
import { type Format, type Item, type KeyFormat, LONGEST_DUMP } from './format';

// The formats that spell a key in text of their own. What writes them is loaded late.

const PRIVATE = ['private-key'] as const;
const EITHER = ['public-key', 'private-key'] as const;

const byPlace = (a: Item, b: Item) => (a.start ?? 0) - (b.start ?? 0);

function sshItemsIn(text: string): Item[] {
  const blocks = /OPENSSH PRIVATE|SSH2 PUBLIC/.test(text) ? readPemBlocks(text).filter(isSshBlock) : [];
  return [...blocks.map(block => itemOfSshBlock(block, text)), ...lineItemsIn(text)].sort(byPlace);
}

/** Those of all three formats, in a text of any kind. */
export function keyTextsIn(text: string): Item[] {
  return [...jwkItemsIn(text), ...puttyItemsIn(text), ...sshItemsIn(text)].sort(byPlace);
}

/** A text that holds PEM or base64 besides is left to those formats, or a certificate in it would be lost. */
function reader(find: (text: string) => Item[]): NonNullable<Format['read']> {
  return source => {
    if (source.bytes.length > LONGEST_DUMP) return undefined;
    const text = source.text();
    const items = find(text);
    if (items.length === 0) return undefined;
    const spans = items.flatMap(({ keyText }) => keyText ?? []);
    const rest = [{ end: 0 }, ...spans]
      .map(({ end }, place) => text.slice(end, spans[place]?.start))
      .join('\n');
    return readPemBlocks(rest).length > 0 || base64Runs(rest).length > 0 ? undefined : { items };
  };
}

/** RFC 7517: one key, or a set. */
export const jwk: KeyFormat = {
  suffixes: { jwk: EITHER, jwks: EITHER },
  names: { 'jwks.json': EITHER, '*.jwks.json': EITHER, '*.jwk.json': EITHER },
  read: reader(jwkItemsIn),
  writeKeys: async draft => (await import('../jwk/write')).writeJwk(draft),
};

/** Lines of public keys and certificates, RFC 4716's blocks, and private keys. A `.pub` is opened to be copied, so it keeps its editor. */
export const openssh: KeyFormat = {
  suffixes: {},
  names: {
    '*.pub': ['public-key', 'ssh-certificate'],
    authorized_keys: ['public-key'],
    id_rsa: PRIVATE,
    id_dsa: PRIVATE,
    id_ecdsa: PRIVATE,
    id_ed25519: PRIVATE,
    'ssh_host_*_key': PRIVATE,
  },
  read: reader(sshItemsIn),
  writeKeys: async draft => (await import('../ssh/write')).writeOpenSsh(draft),
};

export const putty: Format = { suffixes: { ppk: PRIVATE }, read: reader(puttyItemsIn) };
