import { toBigInt } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { targetIn } from '../../base/release';
import type { Excerpt } from '../../conf/excerpt';
import type { ObjectFile } from '../../containers/object-file';
import { arithmeticOf, formOfPoint, withoutHybridMark } from '../../crypto/curves';
import { isSoundDhValue } from '../../crypto/keys/dh';
import { curveInForm, ecKey, ecPublicKey, statesPoint } from '../../crypto/keys/ec';
import type { PrivateKey } from '../../crypto/keys/key';
import { describeKey, type PublicKey } from '../../crypto/public-key';
import { publicKeyText } from '../../x509/text/keys';
import type { Output, Run } from '../run';
import { parsePointForm, withEncoding } from './generate';

// What pkey, rsa, ec and dsa do alike with the key that they read.

export interface KeyInput {
  readonly file: ObjectFile;
  readonly publicKey: PublicKey;
  /** Undefined under -pubin. */
  readonly key: PrivateKey | undefined;
}

export async function readKey(file: ObjectFile, onlyPublic: boolean): Promise<KeyInput> {
  const key = onlyPublic ? undefined : await file.privateKey();
  return { file, key, publicKey: key?.publicKey ?? (await file.publicKey()) };
}

export function otherKind({ file, publicKey }: KeyInput, wanted: string): Refusal {
  return file.refusal(`is ${describeKey(publicKey)}, not ${wanted}. "pkiw pkey" reads keys of every kind.`);
}

/** Prints the private numbers too, if it has them. */
export function writeNumbers(
  { host }: Pick<Run, 'host'>,
  output: Output,
  publicKey: PublicKey,
  key: PrivateKey | undefined,
): void {
  output.write(publicKeyText(publicKey, 0, key?.secrets, targetIn(host.environment)), {
    secret: key !== undefined,
  });
}

export async function checkKey({ file, publicKey, key }: KeyInput): Promise<void> {
  if (!(await isSound(publicKey)) || key?.isSound() === false)
    throw file.refusal('is not valid: its numbers do not agree. Restore it from a backup.');
}

async function isSound({ details, bits }: PublicKey): Promise<boolean> {
  if (details.type === 'rsa')
    return details.modulus % 2n === 1n && details.exponent % 2n === 1n && details.exponent > 1n;
  if (details.type === 'dsa') return details.y > 1n && details.y < (details.group?.p ?? 0n);
  if (details.type === 'dh') return isSoundDhValue(details.group, details.y);
  if (details.type === 'fixed') return (await details.scheme.load()).isPublicKey(bits);
  if (details.type !== 'ec') return false;
  if (!details.curve.numbers)
    throw new Refusal('A key on this curve cannot be checked. Leave out the check.');
  return (
    (await arithmeticOf(details.curve.numbers))?.utils.isValidPublicKey(withoutHybridMark(bits)) ?? false
  );
}

interface EcLayout {
  readonly form: Excerpt | undefined;
  readonly encoding: Excerpt | undefined;
  /** Whether a private key holds its public point. If not given, that stays as it is. */
  readonly withPoint?: boolean;
}

/** The same key, with its points and its curve written as is asked. A key that is not EC stays as it is. */
export async function rewriteEc(input: KeyInput, layout: EcLayout): Promise<KeyInput> {
  const { file, key, publicKey } = input;
  const isAsked = (layout.form ?? layout.encoding) !== undefined || layout.withPoint === false;
  if (publicKey.details.type !== 'ec') {
    if (!isAsked) return input;
    throw file.refusal(`is ${describeKey(publicKey)}. Remove the options that are for EC keys.`);
  }
  const [, secret] = key?.secrets[0] ?? [];
  // A public key may be on a curve that can only be named.
  if (!key && !isAsked) return input;
  const form = parsePointForm(layout.form, formOfPoint(publicKey.bits));
  const written = withEncoding(publicKey.details.curve, layout.encoding);
  const curve = await curveInForm(written, parsePointForm(layout.form));
  if (!key || !(secret instanceof Uint8Array))
    return { ...input, publicKey: await file.using(() => ecPublicKey(curve, publicKey.bits, form)) };
  const withPoint = layout.withPoint ?? statesPoint(key);
  const rewritten = await ecKey(curve, toBigInt(secret), { form, ...(!withPoint && { stated: null }) });
  return { file, key: rewritten, publicKey: rewritten.publicKey };
}
