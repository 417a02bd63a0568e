import { bitLength, numberToHex } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import type { Release } from '../../base/release';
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
export function publicKeyText(
  key: PublicKey,
  indent: number,
  secrets?: PrivateKey['secrets'],
  release?: Release,
): string {
  const { algorithm, bits, details } = key;
  const kind = secrets ? 'Private' : 'Public';
  const isOld = release === '1.1.1';
  const title = (size: string, family = '') => indented(indent, [`${family}${kind}-Key: (${size})`]);
  const part = ([name, value]: PrivateKey['secrets'][number]) =>
    typeof value === 'bigint'
      ? numberRows(`${name}:`, value, indent, release)
      : bytesText(name, value, indent, release);
  const hidden = (secrets ?? []).map(part).join('');
  switch (details.type) {
    case 'rsa': {
      const primes = secrets?.filter(([name]) => name.startsWith('prime')).length;
      const [modulus, exponent] = secrets ? ['modulus', 'publicExponent'] : ['Modulus', 'Exponent'];
      const restrictions = algorithm.oid === KeyOid.rsaPss ? restrictionsText(algorithm, indent) : '';
      const family = algorithm.oid === KeyOid.rsaPss ? 'RSA-PSS ' : 'RSA ';
      const size = `${String(bitLength(details.modulus))} bit${primes ? `, ${String(primes)} primes` : ''}`;
      const head = title(size, isOld ? family : '');
      return (
        head + part([modulus, details.modulus]) + part([exponent, details.exponent]) + hidden + restrictions
      );
    }
    case 'ec':
      if (details.curve.bits === 0) break;
      return (
        title(curveSize(details.curve, release)) +
        hidden +
        bytesText('pub', bits, indent, release) +
        curveText(details.curve, indent, release)
      );
    case 'dsa':
      if (!details.group) break;
      return (
        (isOld && !secrets ? '' : title(`${String(bitLength(details.group.p))} bit`)) +
        hidden +
        numberRows('pub: ', details.y, indent, release) +
        dsaGroupText(details.group, indent, release)
      );
    case 'dh':
      return (
        indented(indent, [`DH ${kind}-Key: (${String(bitLength(details.group.p))} bit)`]) +
        hidden +
        numberRows('public-key:', details.y, indent, release) +
        dhGroupText(details.group, indent, release)
      );
    case 'fixed':
      return (
        indented(indent, [`${details.scheme.name.replace(/^Ed/, 'ED')} ${kind}-Key:`]) +
        hidden +
        bytesText(details.scheme.use === 'kem' ? 'ek' : 'pub', bits, indent, release)
      );
    case 'other':
      break;
  }
  return indented(Math.max(0, indent - 4), ['Unable to load Public Key']);
}

/** SP 800-57 part 1, table 2: the least size of a curve for each strength. */
const CURVE_STRENGTHS = [256, 192, 128, 112, 80];

function curveSize({ bits, numbers }: Curve, release: Release | undefined): string {
  if (release !== '4.0') return `${String(bits)} bit`;
  const strength = CURVE_STRENGTHS.find(level => bits >= 2 * level) ?? bits >> 1;
  return `${String(numbers ? bitLength(numbers.p) : bits)} bit field, ${String(strength)} bit security level`;
}

export function curveParametersText(curve: Curve, release?: Release): string {
  const title = release === '1.1.1' ? '' : `EC-Parameters: (${curveSize(curve, release)})\n`;
  return title + curveText(curve, 0, release);
}

export function dsaGroupText({ p, q, g }: DsaGroup, indent: number, release?: Release): string {
  return (
    numberRows('P:   ', p, indent, release) +
    numberRows('Q:   ', q, indent, release) +
    numberRows('G:   ', g, indent, release)
  );
}

export function proofText({ seed, index, counter, base }: GroupProof, release?: Release): string {
  const pcounter = `pcounter: ${String(counter)}`;
  const lines =
    index === undefined ? [pcounter, `h: ${String(base)}`] : [`gindex: ${String(index)}`, pcounter];
  return bytesText('SEED', seed, 0, release) + indented(0, lines);
}

function curveText({ name = '', nist, numbers, explicit }: Curve, indent: number, release?: Release): string {
  if (!explicit || !numbers)
    return indented(indent, [`ASN1 OID: ${name}`, ...(nist ? [`NIST CURVE: ${nist}`] : [])]);
  const { p, a, b, generator, order, cofactor, seed } = numbers;
  return [
    indented(indent, ['Field Type: prime-field']),
    numberRows('Prime:', p, indent, release),
    numberRows('A:   ', a, indent, release),
    numberRows('B:   ', b, indent, release),
    bytesText(`Generator (${formOfPoint(generator)})`, generator, indent),
    numberRows('Order: ', order, indent, release),
    cofactor === undefined ? '' : numberRows('Cofactor: ', cofactor, indent, release),
    seed ? bytesText('Seed', seed, indent, release) : '',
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
export function signatureParametersText({ oid, parameters }: Algorithm, release?: Release): string {
  if (oid !== KeyOid.rsaPss) return '\n';
  const pss = parameters && attempt(() => readPssParameters(parameters));
  if (!pss || pss instanceof Refusal) return indented(8, ['(INVALID PSS PARAMETERS)']);
  const name = (digest: string | undefined) => (digest ? standardOids().long(digest) : 'INVALID');
  const hex = (value: bigint | undefined, otherwise: string) =>
    value === undefined ? otherwise : numberToHex(value);
  return indented(release === '1.1.1' ? 9 : 8, [
    '',
    `Hash Algorithm: ${pss.hash ? name(pss.hash) : 'sha1 (default)'}`,
    `Mask Algorithm: ${pss.mask ? `${name(pss.mask.oid)} with ${name(pss.mask.hash)}` : 'mgf1 with sha1 (default)'}`,
    ` Salt Length: 0x${hex(pss.saltLength, '14 (default)')}`,
    `Trailer Field: 0x${hex(pss.trailer, release === '1.1.1' ? 'BC (default)' : '01 (default)')}`,
  ]);
}

export function signatureValueText({ algorithm, value }: Signature, release?: Release): string {
  const indent = release === '1.1.1' ? 9 : 8;
  const isDsa = schemeOf(algorithm.oid)?.family === 'dsa';
  const pair = isDsa && attempt(() => itemsOf(readElement(value), 'a DSA signature').map(readUnsigned));
  const [r, s] = Array.isArray(pair) ? pair : [];
  return r === undefined || s === undefined
    ? hexRows(value, indent, release === '4.0' ? 24 : 18)
    : numberRows('r:   ', r, indent, release) + numberRows('s:   ', s, indent, release);
}
