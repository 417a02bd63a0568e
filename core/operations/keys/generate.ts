import { bitLength, fromHex, toHex } from '../../base/bytes';
import { byChance, type Host, type Machine } from '../../base/host';
import { Refusal, type Warning } from '../../base/problem';
import { listOf, quote, suggest, suggestOneOf } from '../../base/wording';
import { weakKey } from '../../ca/cautions';
import { parseDigest } from '../../ca/values';
import { Excerpt } from '../../conf/excerpt';
import type { ObjectFile } from '../../containers/object-file';
import {
  type Curve,
  curveNamed,
  encodeCurve,
  POINT_FORMS,
  type PointForm,
  readCurve,
  usableCurveNames,
} from '../../crypto/curves';
import { digestLength, sha1 } from '../../crypto/digests';
import { FIXED_SCHEMES, type FixedScheme } from '../../crypto/fixed-schemes';
import { generateDh } from '../../crypto/keys/dh';
import {
  GROUP_LABELS,
  MAX_DH_BITS,
  MIN_DH_BITS,
  kindOfGroup,
  readDhGroup,
  type DhGroup,
} from '../../crypto/keys/dh-group';
import { generateDsa, MAX_DSA_BITS } from '../../crypto/keys/dsa';
import { generateDsaGroup, type GroupProof } from '../../crypto/keys/dsa-group';
import { generateEc } from '../../crypto/keys/ec';
import { generateFixed } from '../../crypto/keys/fixed';
import type { PrivateKey } from '../../crypto/keys/key';
import { rsaKey } from '../../crypto/keys/rsa';
import { MAX_RSA_BITS } from '../../crypto/keys/rsa-arithmetic';
import { bitsMade, generateRsaKey, mostPrimes, type RsaShape } from '../../crypto/keys/rsa-generate';
import { limitPassedBy } from '../../crypto/keys/rsa-verify';
import { type DsaGroup, KeyOid, readDsaGroup } from '../../crypto/public-key';
import { encodePssParameters } from '../../crypto/signature-schemes';
import { readElement } from '../../der/cursor';
import { Tag } from '../../der/tags';
import * as der from '../../der/write';
import { readCertificate } from '../../x509/certificate';
import type { Run } from '../run';
import { generateSafeGroup, parseDhGroup, parseGenerator } from './dh-parameters';

const ALGORITHMS = ['RSA', 'RSA-PSS', 'EC', 'DSA', 'DH', 'DHX', ...FIXED_SCHEMES.map(({ name }) => name)];

/** The settings of each algorithm, under OpenSSL's old name and then its new one. */
const SETTINGS: Readonly<Record<string, readonly (readonly string[])[]>> = {
  RSA: [
    ['rsa_keygen_bits', 'bits'],
    ['rsa_keygen_pubexp', 'e'],
    ['rsa_keygen_primes', 'primes'],
  ],
  PSS: [['rsa_pss_keygen_md'], ['rsa_pss_keygen_mgf1_md'], ['rsa_pss_keygen_saltlen', 'saltlen']],
  EC: [['ec_paramgen_curve', 'group'], ['ec_param_enc', 'encoding'], ['point-format']],
  DSA: [
    ['dsa_paramgen_bits', 'pbits'],
    ['dsa_paramgen_q_bits', 'qbits'],
    ['dsa_paramgen_md', 'digest'],
    ['gindex'],
  ],
  DH: [
    ['dh_paramgen_prime_len', 'pbits'],
    ['dh_paramgen_subprime_len', 'qbits'],
    ['digest'],
    ['gindex'],
    ['group', 'dh_param'],
    ['dh_paramgen_generator', 'safeprime-generator'],
    ['priv_len'],
    ['dh_paramgen_type', 'type'],
  ],
  SEED: [['hexseed']],
};

/** The rows of those that have no row under their own name. */
const ROWS: readonly (readonly [RegExp, readonly string[]])[] = [
  [/^RSA-PSS$/, ['RSA', 'PSS']],
  [/^DHX$/, ['DH']],
  [/^(ML|SLH)-/, ['SEED']],
];

type KeyParameters =
  | { readonly curve: Curve }
  | { readonly group: DsaGroup; readonly proof?: GroupProof }
  | { readonly dh: DhGroup };

interface KeyOrder {
  readonly algorithm: string;
  readonly bits?: number | undefined;
  readonly parameters?: KeyParameters | undefined;
  readonly settings: readonly Excerpt[];
}

export function parseCurve(name: Excerpt): Curve {
  const curve = curveNamed(name.text);
  if (curve?.numbers) return curve;
  const names = ['P-256', 'P-384', 'P-521', ...usableCurveNames()];
  throw name.refusal(
    `${quote(name.text)} is not a curve that is supported. ${suggest(name.text, names, '"pkiw ecparam -list_curves" lists them.')}`,
  );
}

export function parsePointForm(word: Excerpt | undefined, otherwise: PointForm = 'uncompressed'): PointForm {
  const form = word ? POINT_FORMS.find(name => name === word.text) : otherwise;
  if (!form)
    throw new Refusal(
      `${quote(word?.text ?? '')} is not a form for points. Use ${listOf(POINT_FORMS, 'or')}.`,
    );
  return form;
}

export function withEncoding(curve: Curve, word: Excerpt | undefined): Curve {
  if (!word) return curve;
  if (word.text !== 'explicit' && word.text !== 'named_curve')
    throw word.refusal(`${quote(word.text)} is not a way to write a curve. Use named_curve or explicit.`);
  if (word.text === 'named_curve' && curve.name === undefined)
    throw word.refusal('This curve has no name. Leave it explicit.');
  return { ...curve, explicit: word.text === 'explicit' };
}

/**
 * From a file of parameters, or from the key of a certificate. All that an RSA key gives is its size. A server's file
 * may hold certificates and a curve before the parameters that are `wanted`.
 */
export async function loadTemplate(
  file: ObjectFile,
  wanted?: 'dh' | 'dsa',
): Promise<Pick<KeyOrder, 'parameters' | 'bits'>> {
  // As bare DER, a group with the generator 3 looks like an RSA key with that exponent.
  const isBareGroup = wanted === 'dh' && (await file.bytes())[0] === Tag.sequence;
  const items = await file.items(
    'parameters',
    isBareGroup ? 'public-key' : wanted ? 'parameters' : 'certificate',
  );
  const item = items.find(({ block }) => wanted && block?.label.endsWith(GROUP_LABELS[wanted])) ?? items[0];
  return file.read(item, ({ kind, der: bytes, block }) => {
    if (kind !== 'certificate') {
      const element = readElement(bytes);
      const form = kindOfGroup(element, block?.label);
      if (!form) return { parameters: { curve: readCurve(element) } };
      return {
        parameters:
          form === 'dsa' ? { group: readDsaGroup(element) } : { dh: readDhGroup(element, form === 'dhx') },
      };
    }
    const { details } = readCertificate(bytes).publicKey;
    if (details.type === 'rsa') return { bits: bitLength(details.modulus) };
    if (details.type === 'ec') return { parameters: { curve: details.curve } };
    if (details.type === 'dsa' && details.group) return { parameters: { group: details.group } };
    if (details.type === 'dh') return { parameters: { dh: details.group } };
    throw new Refusal('Its key has no parameters. Give DH, DSA or EC parameters.');
  });
}

export async function loadParameters(file: ObjectFile, wanted?: 'dh' | 'dsa'): Promise<KeyParameters> {
  const { parameters } = await loadTemplate(file, wanted);
  if (!parameters) throw file.refusal('is for RSA, which has no parameters. Give DH, DSA or EC parameters.');
  return parameters;
}

function algorithmFor(parameters: KeyParameters): string {
  if ('dh' in parameters) return parameters.dh.q === undefined ? 'DH' : 'DHX';
  return 'curve' in parameters ? 'EC' : 'DSA';
}

function algorithmOf({ algorithm, parameters }: KeyOrder): string {
  const implied = parameters && algorithmFor(parameters);
  const wanted = algorithm
    .toUpperCase()
    .replace(/^RSAENCRYPTION$/, 'RSA')
    .replace(/^ID-ECPUBLICKEY$/, 'EC')
    .replace(/^RSASSA-?PSS$/, 'RSA-PSS')
    .replace(/^DHKEYAGREEMENT$/, 'DH')
    .replace(/^(DHPUBLICNUMBER|X9\.42 DH)$/, 'DHX')
    .replace(/^ID-(ALG-)?(?=ML-|SLH-)/, '')
    .replace(/^ML(DSA|KEM)/, 'ML-$1-');
  if (implied && wanted !== '' && wanted !== implied)
    throw new Refusal(`These parameters are for ${implied}, not for ${quote(algorithm)}. Use others.`);
  const name = implied ?? ALGORITHMS.find(candidate => candidate.toUpperCase() === wanted);
  if (!name)
    throw new Refusal(
      `${quote(algorithm)} is not a kind of key that can be made. ${suggestOneOf(algorithm, ALGORITHMS)}`,
    );
  return name;
}

/** The values of an algorithm's settings, in the order of its row. */
function valuesOf(name: string, settings: readonly Excerpt[]): (Excerpt | undefined)[] {
  const rows = ROWS.find(([pattern]) => pattern.test(name))?.[1] ?? [name];
  const known = rows.flatMap(row => SETTINGS[row] ?? []);
  const pairs = settings.map(setting => setting.cut(':'));
  for (const [key, value] of pairs) {
    if (value && known.flat().includes(key.text)) continue;
    const fix =
      known.length > 0
        ? suggestOneOf(
            key.text,
            known.map(([first = '']) => first),
          )
        : 'It has none; remove it.';
    throw new Refusal(`${quote(key.text)} is not a setting for ${name} keys, or has no value. ${fix}`);
  }
  return known.map(names => pairs.findLast(([key]) => names.includes(key.text))?.[1]);
}

export function sizeOf(word: Excerpt | undefined, otherwise: number, least: number, most: number): number {
  const size = word ? Number(word.text) : otherwise;
  if (Number.isInteger(size) && size >= least && size <= most) return size;
  throw new Refusal(
    `${quote(word?.text ?? String(size))} is not a size that this can have. Use ${String(least)} to ${String(most)}.`,
  );
}

function dsaGroupFor(
  [size, orderSize, digestName, index]: readonly (Excerpt | undefined)[],
  usualBits: number,
  host: Machine,
) {
  const orderBits = sizeOf(orderSize, 224, 160, 256);
  const digest = parseDigest(
    digestName ?? new Excerpt(orderBits === 160 ? 'sha1' : orderBits <= 224 ? 'sha224' : 'sha256'),
  );
  if (digestLength(digest) * 8 < orderBits)
    throw new Refusal(`${digest.name} is shorter than the ${String(orderBits)} bits of q. Use sha256.`);
  const bits = sizeOf(size, usualBits, 512, MAX_DSA_BITS);
  const shape = { bits, orderBits, digest, index: index && sizeOf(index, 0, 0, 255) };
  return byChance(host, ['DSA group', bits, orderBits, digest.name, shape.index], () =>
    generateDsaGroup(shape, host.random),
  );
}

/** DH's parameters are a safe prime, and DHX's are made as DSA's are. */
async function dhGroupFor(
  name: string,
  values: readonly (Excerpt | undefined)[],
  host: Host,
): Promise<DhGroup> {
  const [size, , , , groupName, generator, , type] = values;
  const types =
    name === 'DH' ? ['0', 'generator', 'default', 'group'] : ['2', 'fips186_4', 'default', 'group'];
  if (type && !types.includes(type.text))
    throw new Refusal(
      `${quote(type.text)} is not a way in which ${name} parameters are made here. Leave it out: DH gets a safe prime, and DHX follows FIPS 186-4.`,
    );
  if (groupName) {
    const group = parseDhGroup(groupName);
    return name === 'DH' ? group : { ...group, q: group.p / 2n };
  }
  if (name === 'DH')
    return generateSafeGroup(
      host,
      sizeOf(size, 2048, MIN_DH_BITS, MAX_DH_BITS),
      parseGenerator(generator?.text),
    );
  const { group, proof } = await dsaGroupFor(values, 2048, host);
  return { ...group, origin: { seed: proof.seed, counter: BigInt(proof.counter) } };
}

export async function generateParameters(order: KeyOrder, host: Host): Promise<KeyParameters> {
  const name = algorithmOf(order);
  const values = valuesOf(name, order.settings);
  const [first, second] = values;
  const { parameters } = order;
  if (name === 'DSA') return parameters ?? dsaGroupFor(values, order.bits ?? 2048, host);
  if (name.startsWith('DH')) return parameters ?? { dh: await dhGroupFor(name, values, host) };
  if (name !== 'EC') throw new Refusal(`${name} keys have no parameters. Leave out -genparam.`);
  const curve = first
    ? parseCurve(first)
    : parameters && 'curve' in parameters
      ? parameters.curve
      : undefined;
  if (!curve) throw new Refusal('An EC key needs a curve. Add -pkeyopt ec_paramgen_curve:P-256.');
  return { curve: withEncoding(curve, second) };
}

export async function generateKey(run: Pick<Run, 'host' | 'warn'>, order: KeyOrder): Promise<PrivateKey> {
  const key = await generate(algorithmOf(order), order, run);
  run.warn(...weakKey(key.publicKey));
  return key;
}

export function generateEcKey(host: Machine, curve: Curve, form: PointForm): Promise<PrivateKey> {
  return byChance(host, ['EC', toHex(encodeCurve(curve)), form], () => generateEc(curve, form, host.random));
}

function generateFixedKey(
  scheme: FixedScheme,
  hexSeed: Excerpt | undefined,
  host: Machine,
): Promise<PrivateKey> {
  if (!hexSeed) return byChance(host, [scheme.name], () => generateFixed(scheme, host.random));
  const seed = fromHex(hexSeed.text);
  if (seed?.length !== scheme.seedLength)
    throw new Refusal(
      `The seed for ${scheme.name} must be ${String(2 * scheme.seedLength)} hex digits. Check it, or leave it out.`,
    );
  return generateFixed(scheme, () => seed);
}

async function generate(name: string, order: KeyOrder, run: Pick<Run, 'host' | 'warn'>): Promise<PrivateKey> {
  const { host } = run;
  const values = valuesOf(name, order.settings);
  const scheme = FIXED_SCHEMES.find(candidate => candidate.name === name);
  if (scheme) return generateFixedKey(scheme, values[0], host);
  if (!name.startsWith('RSA')) {
    if (name.startsWith('DH') && !order.parameters && !values[4])
      throw new Refusal(
        'A Diffie-Hellman key needs a group. Add -pkeyopt group:ffdhe2048, or give -paramfile.',
      );
    const parameters = await generateParameters(order, host);
    if ('dh' in parameters) {
      const { dh } = parameters;
      const group = values[6]
        ? { ...dh, privateBits: sizeOf(values[6], 0, 160, bitLength(dh.q ?? dh.p)) }
        : dh;
      return byChance(host, [name, group], () => generateDh(group, host.random));
    }
    return 'group' in parameters
      ? byChance(host, [name, parameters.group], () => generateDsa(parameters.group, host.random))
      : generateEcKey(host, parameters.curve, parsePointForm(values[2]));
  }
  const [bits, exponent, primes, digestName, maskName, salt] = values;
  const shape = rsaShape(sizeOf(bits, order.bits ?? 2048, 512, MAX_RSA_BITS), exponent, primes);
  const digest = digestName ? parseDigest(digestName) : sha1;
  const bounds =
    (digestName ?? maskName ?? salt) &&
    encodePssParameters({
      digest,
      maskDigest: maskName ? parseDigest(maskName) : sha1,
      saltLength: sizeOf(salt, 20, 0, 2048),
    });
  const algorithm = name === 'RSA' ? undefined : der.sequence(der.oid(KeyOid.rsaPss), bounds);
  run.warn(...rsaWarnings(shape));
  return rsaKey(readElement(await byChance(host, ['RSA', shape], () => generateRsaKey(shape))), algorithm);
}

function rsaShape(
  bits: number,
  exponentWord: Excerpt | undefined,
  primesWord: Excerpt | undefined,
): RsaShape {
  const primes = sizeOf(primesWord, 2, 2, 5);
  if (primes > mostPrimes(bits))
    throw new Refusal(
      `An RSA key of ${String(bits)} bits can have ${String(mostPrimes(bits))} primes at most. Use fewer, or more bits.`,
    );
  const text = exponentWord?.text ?? '65537';
  const exponent = /^(\d+|0x[\da-f]+)$/i.test(text) ? BigInt(text) : 0n;
  if (exponent < 3n || exponent % 2n === 0n || bitLength(exponent) >= bits - 1)
    throw new Refusal(
      `${quote(text)} cannot be an RSA key's exponent, which must be odd, at least 3, and shorter than the key. Use 65537.`,
    );
  return { bits, exponent, primes };
}

function rsaWarnings(shape: RsaShape): Warning[] {
  const bits = bitsMade(shape);
  const limit = limitPassedBy({ n: 1n << BigInt(bits - 1), e: shape.exponent });
  return [
    bits !== shape.bits && `The key has ${String(bits)} bits, as OpenSSL also rounds this odd size down.`,
    limit !== undefined && `Its signatures will not verify: ${limit}. Use the exponent 65537.`,
  ].flatMap(message => (message ? [{ message }] : []));
}
