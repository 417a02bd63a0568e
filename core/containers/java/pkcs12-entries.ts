import { toHex, toLatin1 } from '../../base/bytes';
import { groupBy } from '../../base/group';
import { attempt, Refusal } from '../../base/problem';
import { attributeField } from '../../x509/attribute';
import { readCertificate } from '../../x509/certificate';
import { seemsIssuedBy, seemsRoot } from '../../x509/issuers';
import type { Item } from '../formats/format';
import type { Bag } from '../pkcs12';
import { isLabel, readLabels } from '../pkcs12-labels';
import { entryFields } from './entry-fields';

// The bags of a PKCS#12 file as items, with the entries that Java makes of them.

const KINDS = { key: 'private-key', certificate: 'certificate', crl: 'crl', other: 'unknown' } as const;
/** In a larger file, the chains of keys are not counted. */
const MOST_BAGS_SEARCHED = 500;

/** Java writes the time at which an entry was made as its ID. */
function createdOf({ keyId }: Item): number | undefined {
  const digits = keyId && /^Time (\d{1,15})$/.exec(toLatin1(keyId))?.[1];
  return digits ? Number(digits) : undefined;
}

function itemOf({ kind, der, attributes, isSecretKey = false }: Bag): Item {
  const { name: alias, keyId, isTrusted } = readLabels(attributes);
  const notes = attributes.map(attributeField);
  const others = attributes.filter(one => !isLabel(one)).map(({ element }) => element);
  return {
    kind: KINDS[kind],
    der,
    alias,
    keyId,
    isTrusted,
    isSecretKey,
    notes,
    attributes: others,
    secret: kind === 'other',
  };
}

/** Like Java, it goes by names and identifiers, and checks no signature. */
function chainCounter(items: readonly Item[]): (own: Item) => number {
  const certificates = items.flatMap(item => {
    const certificate = item.kind === 'certificate' && attempt(() => readCertificate(item.der));
    return !certificate || certificate instanceof Refusal ? [] : { item, certificate };
  });
  return own => {
    const chain = new Set(certificates.filter(({ item }) => item === own));
    for (const { certificate } of chain) {
      const issuer =
        !seemsRoot(certificate) && certificates.find(other => seemsIssuedBy(certificate, other.certificate));
      if (issuer) chain.add(issuer);
    }
    return chain.size;
  };
}

export function itemsOfBags(bags: readonly Bag[]): Item[] {
  const items = bags.map(itemOf);
  const idOf = ({ keyId }: Item) => keyId && toHex(keyId);
  const owned = groupBy(
    items.filter(({ kind, keyId }) => kind === 'certificate' && keyId),
    idOf,
  );
  let countChain: ((own: Item) => number) | undefined;
  return items.map((item, place) => {
    const created = createdOf(item);
    const [own] = owned.get(idOf(item)) ?? [];
    const isKey = item.kind === 'private-key' && created !== undefined;
    const kind = item.isTrusted ? 'trusted' : item.isSecretKey ? 'secret' : isKey ? 'key' : undefined;
    const chainLength =
      isKey && own && items.length <= MOST_BAGS_SEARCHED
        ? (countChain ??= chainCounter(items))(own)
        : undefined;
    const fields = kind ? entryFields({ kind, alias: item.alias, created, chainLength }) : [];
    return {
      ...item,
      created,
      wasSealed: bags[place]?.wasSealed,
      notes: [...fields, ...(item.notes ?? [])],
      ...(bags[place]?.isSealed && { sealed: { certificate: own?.der } }),
    };
  });
}
