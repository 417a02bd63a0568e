import { fromBase64 } from '../../base/bytes';
import type { Field } from '../../base/field';
import { groupBy } from '../../base/group';
import { attempt, Refusal } from '../../base/problem';
import { count, quote } from '../../base/wording';
import { spkiOf, pkcs8Of } from '../key-numbers';
import type { Item, Remark } from '../formats/format';
import { findJwks, type JwkPlace, parseObject } from './find';
import { bytesIn, type Jwk, keyOfJwk, thumbprintOf } from './key';
import { certificateRemarks, memberRemarks, PRIVATE_IN_SET, repeatedKid } from './remarks';

const MOST_CERTIFICATES = 100;

const LABELS = { kid: 'Key ID', use: 'Use', key_ops: 'Operations', alg: 'Algorithm' };
const USES = new Map([
  ['sig', 'signatures'],
  ['enc', 'encryption'],
]);
/** Any other member is not shown, as it may be a secret of a type that is not known. */
const SHOWN = ['kty', 'crv', 'x5t', 'x5t#S256', 'x5u', 'ext', 'issuer', 'exp', 'nbf', 'iat'];

const isPlain = (value: unknown) => ['string', 'number', 'boolean'].includes(typeof value);
const textOf = (value: unknown) => [value].flat().filter(isPlain).join(', ');

function fieldsOf(jwk: Jwk, isKnown: boolean): { summary: Field[]; sections: Field[] } {
  const present = (name: string) => jwk[name] !== undefined;
  const summary = Object.entries(LABELS)
    .filter(([name]) => present(name))
    .map(([name, label]): Field => {
      const note = name === 'use' ? USES.get(textOf(jwk.use)) : undefined;
      return { label, value: textOf(jwk[name]), ...(note && { note }) };
    });
  const thumbprint = isKnown
    ? [{ label: 'Thumbprint', value: thumbprintOf(jwk), code: true, note: 'RFC 7638, SHA-256' }]
    : [];
  const children = SHOWN.filter(present).map(label => ({ label, value: textOf(jwk[label]) }));
  return { summary: [...summary, ...thumbprint], sections: [{ label: 'JWK', children }] };
}

function certificatesOf({ x5c = [] }: Jwk): Uint8Array[] {
  if (!Array.isArray(x5c) || !x5c.every(one => typeof one === 'string'))
    throw new Refusal('Its "x5c" is not a list of strings.');
  if (x5c.length > MOST_CERTIFICATES)
    throw new Refusal('Its "x5c" has more than 100 certificates, which is the limit.');
  return x5c.map(digits => fromBase64(digits.replace(/-----[A-Z ]+-----/g, '')));
}

/** The key, and then its certificates. */
function itemsOf(jwk: Jwk | undefined, written: string, place: JwkPlace, inSet: readonly Remark[]): Item[] {
  if (!jwk) throw new Refusal('It is not valid JSON, or is cut short.');
  const { start, end, set } = place;
  const key = keyOfJwk(jwk);
  const publicKey = key && spkiOf(key.parts);
  const certificates = certificatesOf(jwk);
  const isSymmetric = jwk.kty === 'oct';
  const isSecret = ['d', 'p', 'q', 'dp', 'dq', 'qi', 'k', 'priv'].some(name => jwk[name] !== undefined);
  const unknown = `Key of the type ${quote([jwk.kty, jwk.crv].filter(isPlain).join(' '))}`;
  const item: Item = {
    kind: !key ? 'unknown' : key.secret ? 'private-key' : 'public-key',
    der: key?.secret ? pkcs8Of(key.parts, key.secret) : (publicKey ?? new Uint8Array()),
    start,
    entry: start,
    alias: typeof jwk.kid === 'string' ? jwk.kid : undefined,
    keyText: {
      start,
      end,
      set,
      format: 'JWK',
      description: `${isSymmetric ? 'Secret' : isSecret ? 'Private' : 'Public'} JSON Web Key`,
      ...(!key && {
        title: isSymmetric ? `Symmetric key of ${count(8 * bytesIn(jwk, 'k').length, 'bit')}` : unknown,
      }),
      text: `${written}\n`,
      isSecret: isSecret || !key,
      jwk,
      publicKey,
      fields: () => fieldsOf(jwk, key !== undefined),
      remarks: [
        ...(set && isSecret ? [PRIVATE_IN_SET] : []),
        ...inSet,
        ...(key ? [...certificateRemarks(jwk, key.parts, certificates[0]), ...memberRemarks(jwk)] : []),
      ],
    },
  };
  return [
    item,
    ...certificates.map((der): Item => ({ kind: 'certificate', der, start, entry: start, isOfKey: true })),
  ];
}

/** Each JSON Web Key (RFC 7517) in a text of any kind. */
export function jwkItemsIn(text: string): Item[] {
  const found = findJwks(text).map(place => {
    const written = text.slice(place.start, place.end);
    return { place, written, jwk: parseObject(written) };
  });
  const namesakes = groupBy(found, ({ place, jwk }) =>
    place.set && typeof jwk?.kid === 'string' ? `${String(place.set.start)} ${jwk.kid}` : undefined,
  );
  namesakes.delete(undefined);
  const repeats = new Map(
    [...namesakes.values()].flatMap(group =>
      group.slice(1).map((one, before) => [
        one,
        repeatedKid(
          one.jwk ?? {},
          group.slice(Math.max(0, before - 10), before + 1).map(({ jwk }) => jwk ?? {}),
        ),
      ]),
    ),
  );
  return found.flatMap(one => {
    const { place, written, jwk } = one;
    const repeat = repeats.get(one);
    const items = attempt(() => itemsOf(jwk, written, place, repeat ? [repeat] : []));
    if (!(items instanceof Refusal)) return items;
    const kind = /"(d|priv)"\s*:/.test(written) ? 'private-key' : 'public-key';
    const keyText = { ...place, format: 'JWK', text: '' };
    return { kind, der: new Uint8Array(), start: place.start, fault: items.message, keyText };
  });
}
