// Finds the certificates of signers whose message does not carry them, as after `openssl cms -nocerts`.
import { numberToHex, toLatin1 } from '../base/bytes';
import { isParty, type Party } from '../containers/cms';
import { encodingOf, readElement } from '../der/cursor';
import type { Entry, FoundCertificate } from '../inspect/entry';
import { readName } from '../x509/name';
import { type Catalog, withoutArchiveCopies } from './catalog';

const MOST_SOUGHT = 100;

/** A `Party`, as it can go to another thread. */
export type SignerId =
  { readonly issuer: Uint8Array; readonly serial: bigint } | { readonly keyId: Uint8Array };

export const signersToFind = (entries: readonly Entry[]): SignerId[] =>
  entries
    .flatMap(({ absentSigners = [] }) => absentSigners)
    .slice(0, MOST_SOUGHT)
    .map(party =>
      'keyId' in party
        ? { keyId: new Uint8Array(party.keyId) }
        : { issuer: new Uint8Array(encodingOf(party.issuer.element)), serial: party.serial },
    );

/** Those that last longest come first, since a renewed certificate has the key identifier of the old one. */
export function findSigners(ids: readonly SignerId[], catalogs: readonly Catalog[]): FoundCertificate[] {
  const parties = ids.map((id): Party =>
    'keyId' in id ? id : { issuer: readName(readElement(id.issuer)), serial: id.serial },
  );
  const serials = new Set(parties.map(party => ('keyId' in party ? undefined : numberToHex(party.serial))));
  const found = new Map<string, FoundCertificate>();
  for (const catalog of ids.length > 0 ? catalogs : []) {
    const likely = withoutArchiveCopies(catalog.list(['certificate']))
      .filter(({ serial }) => serials.has(serial) || serials.has(undefined))
      .sort(
        (a, b) =>
          (b.end ?? 0) - (a.end ?? 0) || Number(!!a.isInside) - Number(!!b.isInside) || a.index - b.index,
      );
    for (const place of likely) {
      const held = catalog.issuedAt(place);
      if (!held || !('subject' in held) || !parties.some(party => isParty(held, party))) continue;
      const der = new Uint8Array(encodingOf(held.element));
      if (!found.has(toLatin1(der))) found.set(toLatin1(der), { der, file: place.file });
    }
  }
  return [...found.values()].slice(0, MOST_SOUGHT);
}
