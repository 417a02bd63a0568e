import { bitLength, numberToHex } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import type { Algorithm } from '../../crypto/algorithm';
import { type Curve, formOfPoint } from '../../crypto/curves';
import type { GroupProof } from '../../crypto/keys/dsa-group';
import type { PrivateKey } from '../../crypto/keys/key';
import { type DsaGroup, KeyOid, type PublicKey } from '../../crypto/public-key';
import { readPssParameters, schemeOf } from '../../crypto/signature-schemes';
import type { Signature } from '../../crypto/verify';
import { itemsOf, readElement } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import { readUnsigned } from '../../der/values';
import { dhGroupText } from './dh-key';
import { bytesText, hexRows, indented, numberRows } from './forms';

/** With `secrets`, the text of the private key. */
export function publicKeyText(key: PublicKey, indent: number, secrets?: PrivateKey['secrets']): string {
  const { algorithm, bits, details } = key;
  const kind = secrets ? 'Private' : 'Public';
  const title = (size: number, more = '') => indented(indent, [`${kind}-Key: (${String(size)} bit${more})`]);
  const part = ([name, value]: PrivateKey['secrets'][number]) =>
    typeof value === 'bigint' ? numberRows(`${name}:`, value, indent) : bytesText(name, value, indent);
  const hidden = (secrets ?? []).map(part).join('');
  switch (details.type) {
    case 'rsa': {
      const primes = secrets?.filter(([name]) => name.startsWith('prime')).length;
      const [modulus, exponent] = secrets ? ['modulus', 'publicExponent'] : ['Modulus', 'Exponent'];
      const restrictions = algorithm.oid === KeyOid.rsaPss ? restrictionsText(algorithm, indent) : '';
      const head = title(bitLength(details.modulus), primes ? `, ${String(primes)} primes` : '');
      return (
        head + part([modulus, details.modulus]) + part([exponent, details.exponent]) + hidden + restrictions
      );
    }
    case 'ec':
      if (details.curve.bits === 0) break;
      return (
        title(details.curve.bits) + hidden + bytesText('pub', bits, indent) + curveText(details.curve, indent)
      );
    case 'dsa':
      if (!details.group) break;
      return (
        title(bitLength(details.group.p)) +
        hidden +
        numberRows('pub: ', details.y, indent) +
        dsaGroupText(details.group, indent)
      );
    case 'dh':
      return (
        indented(indent, [`DH ${kind}-Key: (${String(bitLength(details.group.p))} bit)`]) +
        hidden +
        numberRows('public-key:', details.y, indent) +
        dhGroupText(details.group, indent)
      );
    case 'fixed':
      return (
        indented(indent, [`${details.scheme.name.replace(/^Ed/, 'ED')} ${kind}-Key:`]) +
        hidden +
        bytesText(details.scheme.use === 'kem' ? 'ek' : 'pub', bits, indent)
      );
    case 'other':
      break;
  }
  return indented(Math.max(0, indent - 4), ['Unable to load Public Key']);
}

export function dsaGroupText({ p, q, g }: DsaGroup, indent: number): string {
  return numberRows('P:   ', p, indent) + numberRows('Q:   ', q, indent) + numberRows('G:   ', g, indent);
}

export function proofText({ seed, index, counter, base }: GroupProof): string {
  const pcounter = `pcounter: ${String(counter)}`;
  const lines =
    index === undefined ? [pcounter, `h: ${String(base)}`] : [`gindex: ${String(index)}`, pcounter];
  return bytesText('SEED', seed, 0) + indented(0, lines);
}

export function curveText({ name = '', nist, numbers, explicit }: Curve, indent: number): string {
  if (!explicit || !numbers)
    return indented(indent, [`ASN1 OID: ${name}`, ...(nist ? [`NIST CURVE: ${nist}`] : [])]);
  const { p, a, b, generator, order, cofactor, seed } = numbers;
  return [
    indented(indent, ['Field Type: prime-field']),
    numberRows('Prime:', p, indent),
    numberRows('A:   ', a, indent),
    numberRows('B:   ', b, indent),
    bytesText(`Generator (${formOfPoint(generator)})`, generator, indent),
    numberRows('Order: ', order, indent),
    cofactor === undefined ? '' : numberRows('Cofactor: ', cofactor, indent),
    seed ? bytesText('Seed', seed, indent) : '',
  ].join('');
}

function restrictionsText({ parameters }: Algorithm, indent: number): string {
  const pss = parameters && attempt(() => readPssParameters(parameters));
  if (!pss || pss instanceof Refusal) return indented(indent, ['No PSS parameter restrictions']);
  const digest = (oid: string | undefined) =>
    oid
      ? standardOids()
          .short(oid)
          .replace(/^SHA(?=\d{3})/, 'SHA2-')
      : 'SHA1 (default)';
  return (
    indented(indent, ['PSS parameter restrictions:']) +
    indented(indent + 2, [
      `Hash Algorithm: ${digest(pss.hash)}`,
      `Mask Algorithm: MGF1 with ${digest(pss.mask?.hash)}`,
      `Minimum Salt Length: ${pss.saltLength === undefined ? '20 (default)' : String(pss.saltLength)}`,
      'Trailer Field: 0x1 (default)',
    ])
  );
}

/** What follows the name of a signature algorithm, up to the end of its last line. */
export function signatureParametersText({ oid, parameters }: Algorithm): string {
  if (oid !== KeyOid.rsaPss) return '\n';
  const pss = parameters && attempt(() => readPssParameters(parameters));
  if (!pss || pss instanceof Refusal) return indented(8, ['(INVALID PSS PARAMETERS)']);
  const name = (digest: string | undefined) => (digest ? standardOids().long(digest) : 'INVALID');
  const hex = (value: bigint | undefined, otherwise: string) =>
    value === undefined ? otherwise : numberToHex(value);
  return indented(8, [
    '',
    `Hash Algorithm: ${pss.hash ? name(pss.hash) : 'sha1 (default)'}`,
    `Mask Algorithm: ${pss.mask ? `${name(pss.mask.oid)} with ${name(pss.mask.hash)}` : 'mgf1 with sha1 (default)'}`,
    ` Salt Length: 0x${hex(pss.saltLength, '14 (default)')}`,
    `Trailer Field: 0x${hex(pss.trailer, '01 (default)')}`,
  ]);
}

export function signatureValueText({ algorithm, value }: Signature): string {
  const isDsa = schemeOf(algorithm.oid)?.family === 'dsa';
  const pair = isDsa && attempt(() => itemsOf(readElement(value), 'a DSA signature').map(readUnsigned));
  const [r, s] = Array.isArray(pair) ? pair : [];
  return r === undefined || s === undefined
    ? hexRows(value, 8, 18)
    : numberRows('r:   ', r, 8) + numberRows('s:   ', s, 8);
}
