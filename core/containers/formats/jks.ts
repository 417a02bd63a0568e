import { sameBytes } from '../../base/bytes';
import { type KeystoreType, MAGIC } from '../java/types';
import type { Format, StoreFormat } from './format';

// Java's own two keystores. What reads and writes them is loaded late.

function keystore(type: KeystoreType, files: Pick<Format, 'suffixes' | 'names'>): StoreFormat {
  return {
    ...files,
    isBinary: true,
    read: ({ bytes }) =>
      sameBytes(bytes.subarray(0, 4), MAGIC[type]) ? { items: [{ kind: type, der: bytes }] } : undefined,
    store: {
      kind: type,
      lockedTitle: 'Locked Java keystore',
      peek: async bytes => (await import('../java/contents')).peekKeystore(type, bytes),
      open: async (bytes, ask) => (await import('../java/contents')).openKeystore(type, bytes, ask),
      write: async draft => (await import('../java/new-store')).writeKeystore(type, draft),
    },
  };
}

/** Since Java 9, keytool writes PKCS#12 under these names too. */
const EITHER = ['jks', 'pkcs12'] as const;

export const jks = keystore('jks', {
  suffixes: { jks: EITHER, keystore: EITHER, truststore: EITHER },
  names: { cacerts: EITHER, jssecacerts: EITHER },
});

export const jceks = keystore('jceks', { suffixes: { jceks: ['jceks'] } });
