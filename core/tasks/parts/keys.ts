import { isSamePath } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { STRONG_ROUNDS } from '../../crypto/pbe';
import { describeKey, KeyOid, type PublicKey } from '../../crypto/public-key';
import { keyIdOf } from '../../crypto/same-key';
import { likelyLockedKeys } from '../../workspace/locked-keys';
import type { ChainStart } from '../../workspace/relations';
import type { Form } from '../engine/form';
import type { Offer } from '../engine/offers';
import { at, type Script } from '../engine/script';
import { newPassphraseFields } from '../engine/secret-fields';
import { fileOf, withEarlierKeys } from './authorities';
import { trustedAuthorities } from './files';
import { ON_TOKEN, signingKeyField, unusedTokenKeyField } from './token';

const MOST_NAMES_TRIED = 8;

const curve = (name: string) => ['EC', '-pkeyopt', `ec_paramgen_curve:${name}`];
const rsa = (bits: string) => ({
  value: `rsa${bits}`,
  label: `RSA ${bits} bits`,
  words: ['RSA', '-pkeyopt', `rsa_keygen_bits:${bits}`],
});

const KINDS = [
  { value: 'P-256', label: 'EC P-256, which nearly all programs take', words: curve('P-256') },
  { value: 'P-384', label: 'EC P-384', words: curve('P-384') },
  rsa('2048'),
  rsa('3072'),
  rsa('4096'),
  { value: 'ed25519', label: 'Ed25519, which browsers do not take', words: ['ED25519'] },
  { value: 'ml-dsa-65', label: 'ML-DSA-65, post-quantum, for OpenSSL 3.5 and later', words: ['ML-DSA-65'] },
] as const;

/** For `pkcs8 -topk8`. */
export const keyProtection = (encrypts: boolean) =>
  encrypts ? ['-v2', 'aes-256-cbc', '-iter', String(STRONG_ROUNDS)] : ['-nocrypt'];

/** Whether a key that is written is to be encrypted. */
export function encryptionFields(form: Form, usual: boolean): boolean {
  const encrypts = form.check('encrypt', 'Encrypt the key with a passphrase', usual);
  if (encrypts) newPassphraseFields(form);
  return encrypts;
}

/** Gives the function that adds the making of the key to a script. */
export function newKeyFields(form: Form, encrypted: boolean): (script: Script, path: string) => void {
  return keyMaker(form, form.choice('algorithm', 'Key', KINDS).words, encrypted);
}

/** For keys that go into PKCS#12 files, which have the passphrase. */
export function plainKeyField(form: Form): (script: Script, path: string) => void {
  const { words } = form.choice('algorithm', 'Key', KINDS);
  return (script, path) => script.run()`genpkey -algorithm ${words} -out ${at(path)}`;
}

/** Of the same kind, and an RSA key at least as long as verifiers ask. */
function wordsLike(old: PublicKey): readonly string[] {
  const { details, algorithm } = old;
  if (details.type === 'ec' && details.curve.name !== undefined)
    return curve(details.curve.nist ?? details.curve.name);
  if (details.type === 'fixed') return [details.scheme.name];
  if (details.type !== 'rsa')
    throw new Refusal(`A new key like ${describeKey(old)} cannot be made here. Choose its kind.`);
  const bits = Math.max(2048, Math.ceil(details.modulus.toString(16).length / 64) * 256);
  return [algorithm.oid === KeyOid.rsaPss ? 'RSA-PSS' : 'RSA', ...rsa(String(bits)).words.slice(1)];
}

/** For a renewal. Gives the function that adds the making of the key that follows `old`. */
export function successorKeyFields(form: Form, encrypted: boolean) {
  const same = { value: 'same', label: 'Of the same kind as the old key', words: undefined } as const;
  const { words } = form.choice<typeof same | (typeof KINDS)[number]>('algorithm', 'Key', [same, ...KINDS]);
  encryptionFields(form, encrypted);
  return (script: Script, path: string, old: PublicKey) =>
    keyMaker(form, words ?? wordsLike(old), encrypted)(script, path);
}

/** A CA's key: a new one, or one that is on a token, which then has a `uri`. It starts as the same kind as `like`. */
export async function caKeyFields(
  form: Form,
  like?: PublicKey,
): Promise<{ uri?: string; make?: ReturnType<typeof keyMaker> }> {
  const isGiven = form.typed('token-key') !== undefined;
  const { value, words } = form.choice(
    'algorithm',
    'Key',
    [...KINDS, { ...ON_TOKEN, words: [] }],
    isGiven ? ON_TOKEN.value : like && KINDS.find(({ label }) => label.startsWith(describeKey(like)))?.value,
  );
  return value === ON_TOKEN.value
    ? { uri: await unusedTokenKeyField(form, 'token-key') }
    : { make: keyMaker(form, words, true) };
}

function keyMaker(
  form: Form,
  words: readonly string[],
  encrypted: boolean,
): (script: Script, path: string) => void {
  const encrypts = encryptionFields(form, encrypted);
  return (script, path) => {
    // genpkey has no option for the rounds.
    const made = encrypts ? script.scratch('key') : path;
    script.run()`genpkey -algorithm ${words} ${encrypts && '-aes256'} -out ${at(made)}`;
    if (encrypts) script.run()`pkcs8 -topk8 ${keyProtection(true)} -in ${at(made)} -out ${at(path)}`;
  };
}

/** A new key beside `stem`, or one that is there. Gives the function that makes it if need be, and names its file. */
export async function keyFields(form: Form): Promise<(script: Script, stem: string) => string> {
  const isGiven = (await form.subjects(['private-key'])).length > 0;
  if (form.check('reuse', 'Use a key that I have', isGiven)) {
    const path = await signingKeyField(form, 'key', 'Key file');
    if (path) await form.unlock(path);
    return () => path;
  }
  const make = newKeyFields(form, false);
  return (script, stem) => {
    make(script, `${stem}.key`);
    return `${stem}.key`;
  };
}

/**
 * The key that belongs to a certificate or a request: one that can be read and fits, or else the encrypted one that its
 * CA's config or its name points to. It is a value for `form.input`, and is empty when all that are at hand are other CAs'.
 */
export async function likelyKey(
  form: Form,
  path: string,
  start: ChainStart = 'first',
): Promise<string | undefined> {
  const copy = form.copies.at(path);
  const listings = await form.context.listings(['certificate', 'request']);
  const held = listings.filter(({ file }) => isSamePath(file, path));
  const keyId = (copy?.object ?? held.find(({ isCa }) => start === 'lowest' && !isCa) ?? held[0])?.keyId;
  const keys = [...(await form.subjects(['private-key'])), ...(await form.listed(['private-key']))];
  const matching = keys.filter(key => keyId !== undefined && key.keyId === keyId);
  // One in a store would cost a passphrase.
  const fitting = matching.find(({ isInside }) => !isInside) ?? matching[0];
  if (fitting) return fitting.value;

  const authorities = (await trustedAuthorities(form))
    .flatMap(withEarlierKeys)
    .flatMap(known =>
      known.certificate
        ? { key: fileOf(known, 'private_key'), keyId: keyIdOf(known.certificate.publicKey) }
        : [],
    );
  const ownerOf = ({ file }: Offer) => authorities.find(({ key }) => isSamePath(key, file))?.keyId;
  const locked = keys.flatMap(key => (key.locked && !ownerOf(key) ? { ...key, file: key.file ?? '' } : []));
  // A CA's copy of a certificate is named by its serial, so the names of its other files count too.
  const files = [copy?.file ?? path, ...listings.filter(one => one.keyId === keyId).map(({ file }) => file)];
  const likely =
    keys.find(key => keyId !== undefined && ownerOf(key) === keyId) ??
    files.slice(0, MOST_NAMES_TRIED).flatMap(file => likelyLockedKeys({ file, keyId }, locked, listings))[0];
  return likely?.value ?? (keyId !== undefined && keys.every(ownerOf) ? '' : undefined);
}
