import type { StoreFormat } from './format';

/** RFC 7292. What opens it is loaded late, as most who ask the table want only a suffix or a PEM block. */
export const pkcs12: StoreFormat = {
  suffixes: { p12: ['pkcs12'], pfx: ['pkcs12'] },
  isBinary: true,
  store: {
    kind: 'pkcs12',
    lockedTitle: 'Encrypted PKCS#12 file',
    async peek(bytes) {
      const { bagsInClear, protectionOf, readPkcs12 } = await import('../pkcs12');
      const { pfx, mac, hasBareSecrets } = readPkcs12(bytes);
      const bags = hasBareSecrets ? undefined : bagsInClear(pfx);
      return {
        items: bags ? (await import('../java/pkcs12-entries')).itemsOfBags(bags) : [],
        summary: protectionOf(mac?.description),
        hasMac: mac !== undefined,
        hasBareSecrets,
        isListed: bags !== undefined,
      };
    },
    async open(bytes, ask, opening) {
      const { openPkcs12 } = await import('../pkcs12');
      const { itemsOfBags } = await import('../java/pkcs12-entries');
      const { bags, protection } = await openPkcs12(bytes, ask, { ...opening, leavesKeys: true });
      return { items: itemsOfBags(bags), summary: protection };
    },
    write: async draft => (await import('../java/new-store')).writePkcs12(draft),
  },
};
