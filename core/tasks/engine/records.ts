import { groupBy } from '../../base/group';
import type { CaRecords, Machine } from '../../base/host';
import { encodingOf } from '../../der/cursor';
import type { Listing } from '../../workspace/catalog';
import { readCertificate } from '../../x509/certificate';
import { isRoot } from '../../x509/issuers';
import { fileOf, withEarlierKeys } from '../parts/authorities';
import type { Form } from './form';

const MOST_WITH_ONE_KEY = 20;

/** The chain that the workspace has for a certificate that is in none of its files. */
export async function chainOf(der: Uint8Array, context: Form['context']) {
  const query = { keyId: undefined, certificates: Uint8Array.from(der), indices: [0] };
  return (await context.trustReport(query, { file: context.root, index: 0 }))?.links ?? [];
}

/** What the workspace can tell a command that is about to sign. The chains that it signs under are added to `chains`. */
export function workspaceRecords(
  { context, copies }: Form,
  chains: (readonly Uint8Array[])[] = [],
): NonNullable<Machine['records']> {
  let byKey: Map<string | undefined, Listing[]> | undefined;
  async function recordsOf(certificates: readonly Uint8Array[]): Promise<CaRecords> {
    const links = [];
    for (const der of certificates) {
      if (!(await isRoot(readCertificate(der)))) links.push(...(await chainOf(der, context)));
    }
    const databases = (await context.authorities()).flatMap(withEarlierKeys).flatMap(known => {
      const path = fileOf(known, 'database');
      return path && known.certificate ? [{ path, certificate: encodingOf(known.certificate.element) }] : [];
    });
    return {
      certificates: [...certificates, ...links.map(({ der }) => der)],
      crls: links.flatMap(({ crl }) => crl?.file ?? []),
      databases,
    };
  }
  return {
    above: certificate => recordsOf([certificate]),
    noteChain: chain => void chains.push(chain),
    async withKey(keyId, except) {
      byKey ??= groupBy(await context.listings(['certificate']), listing => listing.keyId);
      const listed = (byKey.get(keyId) ?? []).filter(
        ({ serial, end }) => serial !== except?.serial || end !== except?.end,
      );
      const distinct = new Map(listed.map(listing => [[listing.issuer, listing.serial].join(), listing]));
      const certificates = [];
      for (const { file, index } of [...distinct.values()].slice(-MOST_WITH_ONE_KEY)) {
        const entry = (await copies.entriesOf(await copies.bytesOf(file)))[index];
        if (entry?.heading.kind === 'certificate' && !entry.state) certificates.push(entry.der);
      }
      return certificates.length > 0 ? recordsOf(certificates) : undefined;
    },
  };
}
