import { Refusal } from '../../base/problem';
import { targetIn } from '../../base/release';
import { wayOut } from '../../base/ways-out';
import { quote, suggestOneOf } from '../../base/wording';
import { signingPair } from '../../ca/protection';
import { parseDate, parseDigest } from '../../ca/values';
import { digestOf } from '../../checks/path/certificates';
import type { NameEncoding } from '../../conf/context';
import type { Excerpt } from '../../conf/excerpt';
import { digestLength, digestNamed, isWhole } from '../../crypto/digests';
import type { SignatureChoice, Signer, SigningKey } from '../../crypto/keys/key';
import { KeyOid, type PublicKey } from '../../crypto/public-key';
import { isSameKey } from '../../crypto/same-key';
import { readPssParameters, schemeOid } from '../../crypto/signature-schemes';
import { isValidOrRefuse } from '../../crypto/verdict';
import { verify } from '../../crypto/verify';
import { encodingOf } from '../../der/cursor';
import { DAY } from '../../der/time';
import * as der from '../../der/write';
import type { Certificate } from '../../x509/certificate';
import { attributeText, garbledIn, makeName, type Name } from '../../x509/name';
import { parseSubject } from '../../x509/name-syntax';
import type { Signed } from '../../x509/signed';
import type { Run } from '../run';

type AnyRun = Pick<Run, 'host' | 'file' | 'warn' | 'protect'>;
type RsaSettings = Omit<SignatureChoice, 'random' | 'digest'>;

const LAST_DATE = Date.parse('9999-12-31T23:59:59Z');
const SALTS: Readonly<Record<string, 'digest' | 'max'>> = {
  digest: 'digest',
  '-1': 'digest',
  max: 'max',
  auto: 'max',
  '-2': 'max',
  '-3': 'max',
};

const SETTINGS: Readonly<Record<string, (value: Excerpt) => RsaSettings | undefined>> = {
  rsa_padding_mode: ({ text }) => (text === 'pss' || text === 'pkcs1' ? { padding: text } : undefined),
  rsa_pss_saltlen({ text }) {
    const saltLength = /^\d+$/.test(text)
      ? Number(text)
      : Object.hasOwn(SALTS, text)
        ? SALTS[text]
        : undefined;
    return saltLength === undefined ? undefined : { saltLength };
  },
  rsa_mgf1_md: value => ({ maskDigest: parseDigest(value) }),
};

/** -sigopt and -vfyopt */
export function parseSignatureOptions(options: readonly Excerpt[]): RsaSettings {
  return options.reduce<RsaSettings>((settings, option) => {
    const [name, value] = option.cut(':');
    const read = Object.hasOwn(SETTINGS, name.text) ? SETTINGS[name.text] : undefined;
    if (!read)
      throw new Refusal(
        `${quote(name.text)} is not a signature option. ${suggestOneOf(name.text, Object.keys(SETTINGS))}`,
      );
    const setting = value && read(value);
    if (!setting)
      throw new Refusal(
        `${quote(option.text)} has no valid value. A mode is pss or pkcs1; a salt length is a number, digest or max.`,
      );
    return { ...settings, ...setting };
  }, {});
}

/** `digest` is read only if the key takes one. */
export function signerFor(
  run: AnyRun,
  key: SigningKey,
  digest: (() => Excerpt | undefined) | Excerpt | undefined,
  sigopts: readonly Excerpt[],
): Signer {
  const word =
    key.publicKey.details.type === 'fixed' ? undefined : typeof digest === 'function' ? digest() : digest;
  const chosen = word && word.text !== 'default' ? parseDigest(word) : undefined;
  const signer = key.signer({ ...parseSignatureOptions(sigopts), digest: chosen, random: run.host.random });
  const isTooNew = key.publicKey.details.type === 'rsa' ? /^sha512-/ : /^sha3-/;
  if (word && chosen && isTooNew.test(chosen.name) && targetIn(run.host.environment) === '1.1.1')
    throw word.refusal(
      `OpenSSL 1.1.1, which is the target, cannot sign with ${chosen.name} and this kind of key. Use sha256.`,
    );
  if (chosen?.broken) {
    const { location } = word ?? {};
    run.warn({
      message: `Signatures with ${chosen.name} are refused by current verifiers. Use sha256.`,
      ...(location && { location }),
    });
  }
  if (!run.host.signing) return signer;
  const publicKey = encodingOf(key.publicKey.element);
  return {
    ...signer,
    // Asked for each time, as `finishAgain` changes it.
    sign: message =>
      run.host.signing?.({
        publicKey,
        message: isWhole(message) ? message : message.hash,
        sign: () => signer.sign(message),
      }) ?? signer.sign(message),
  };
}

/** The digest and the -sigopt values with which `key` signs as this was signed. Undefined if it cannot, or if that digest is broken. */
export function signatureLike({ signature: { algorithm } }: Signed, { details }: PublicKey) {
  const digest = digestOf(algorithm);
  const family = details.type;
  if (!digest || digest.broken || (family !== 'rsa' && family !== 'ec' && family !== 'dsa')) return undefined;
  if (schemeOid(family, digest) === undefined) return undefined;
  const { oid, parameters } = algorithm;
  const pss = family === 'rsa' && oid === KeyOid.rsaPss && parameters && readPssParameters(parameters);
  const mask = pss && digestNamed(pss.mask?.hash ?? 'sha1');
  const settings = pss
    ? [
        'rsa_padding_mode:pss',
        `rsa_pss_saltlen:${pss.saltLength === BigInt(digestLength(digest)) ? 'digest' : String(pss.saltLength ?? 20)}`,
        ...(mask && mask !== digest ? [`rsa_mgf1_md:${mask.name}`] : []),
      ]
    : [];
  return { digest, settings };
}

/** A CA's certificate, and the key that must belong to it. */
export async function loadPair(
  run: AnyRun,
  certificatePath: Excerpt,
  keyPath: Excerpt,
): Promise<{ certificate: Certificate; path: string; key: SigningKey }> {
  const certificateFile = run.file(certificatePath, "The CA's certificate");
  const keyFile = run.file(
    keyPath,
    keyPath.text === certificatePath.text
      ? "With no -CAkey or -keyfile, the file for the CA's key"
      : "The CA's key",
  );
  const certificate = await certificateFile.certificate();
  const key = await keyFile.signingKey(certificate.publicKey);
  run.protect(signingPair(certificateFile.path, keyFile.path, key.publicKey));
  if (isSameKey(key.publicKey, certificate.publicKey))
    return { certificate, path: certificateFile.path, key };
  throw keyPath.refusal(
    `The key in ${quote(keyPath.text)} does not belong to the CA's certificate, ${quote(certificatePath.text)}. Name the key that the certificate was made for.`,
  );
}

/** Refuses what is not signed with the key that it holds. */
export async function requireOwnSignature(
  { publicKey, signature }: Signed & { publicKey: PublicKey },
  what: string,
): Promise<void> {
  const verdict = await verify(publicKey, signature);
  if (!isValidOrRefuse(verdict, what, 'Ask for one made with an RSA, P-256 or Ed25519 key.'))
    throw new Refusal(
      `The signature of ${what} is not valid: it was changed after it was made, or made with another key. Ask for a new one.`,
    );
}

export function timeFromNow(now: Date, milliseconds: number): Date {
  const time = now.getTime() + milliseconds;
  if (time > LAST_DATE || time < 0)
    throw new Refusal('That many days reach past the years 1970 to 9999. Use fewer.');
  return new Date(time);
}

/** As in OpenSSL, the days count from now even when the certificate starts at another time. */
export function validity(
  now: Date,
  start: Excerpt | undefined,
  end: Excerpt | undefined,
  days: () => number,
) {
  const dateOf = (word: Excerpt) => (word.text === 'today' ? now : parseDate(word));
  return {
    notBefore: der.time(start ? dateOf(start) : now),
    notAfter: der.time(end ? dateOf(end) : timeFromNow(now, days() * DAY)),
  };
}

export function subjectFrom(run: AnyRun, text: Excerpt, encoding: NameEncoding): Name {
  return checkedForGarbling(
    run,
    makeName(parseSubject(text, encoding, message => run.warn(message))),
    encoding,
  );
}

export function checkedForGarbling(run: AnyRun, name: Name, { utf8, oids }: NameEncoding): Name {
  const garbled = utf8 ? undefined : garbledIn(name);
  if (garbled) {
    run.warn(
      `${oids.long(garbled.oid)} will read ${quote(attributeText(garbled))}, because each byte is taken for a character. ${wayOut('utf8')}`,
    );
  }
  return name;
}
