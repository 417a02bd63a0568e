import type { Item, StoreFormat } from './format';

const KINDS = { key: 'private-key', certificate: 'certificate', crl: 'crl', other: 'unknown' } as const;

/** RFC 7292. What opens it is loaded late, as most who ask the table want only a suffix or a PEM block. */
export const pkcs12: StoreFormat = {
  suffixes: { p12: ['pkcs12'], pfx: ['pkcs12'] },
  isBinary: true,
  store: {
    kind: 'pkcs12',
    lockedTitle: 'Encrypted PKCS#12 file',
    async peek(bytes) {
      const { protectionOf, readPkcs12 } = await import('../pkcs12');
      const { mac, hasBareSecrets } = readPkcs12(bytes);
      return {
        items: [],
        summary: protectionOf(mac?.description),
        hasMac: mac !== undefined,
        hasBareSecrets,
      };
    },
    async open(bytes, ask, opening) {
      const { openPkcs12 } = await import('../pkcs12');
      const { readLabels } = await import('../pkcs12-labels');
      const { attributeField } = await import('../../x509/attribute');
      const { bags, protection } = await openPkcs12(bytes, ask, opening);
      return {
        items: bags.map(({ kind, der, attributes }): Item => {
          const { name: alias, keyId, isTrusted } = readLabels(attributes);
          const notes = attributes.map(attributeField);
          return { kind: KINDS[kind], der, alias, keyId, isTrusted, notes, secret: kind === 'other' };
        }),
        summary: protection,
      };
    },
    write: async draft => (await import('../java/new-store')).writePkcs12(draft),
  },
};
