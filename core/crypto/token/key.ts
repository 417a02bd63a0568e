// A key that signs on a token. Making one sends the token no PIN; only a signature does.
import { fromHex, toBigInt } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import { listOf, quote } from '../../base/wording';
import { contentOf, readElement } from '../../der/cursor';
import { Tag } from '../../der/tags';
import * as der from '../../der/write';
import { readAlgorithm } from '../algorithm';
import { type Digest, sha256, hashOf } from '../digests';
import {
  refuseRsaOptions,
  schemeOidOrRefuse,
  type SignatureChoice,
  type Signer,
  type SigningKey,
} from '../keys/key';
import { rsaSigner } from '../keys/rsa';
import { digestInfo } from '../keys/rsa-padding';
import { describeKey, KeyOid, makePublicKey, type PublicKey, readPublicKey } from '../public-key';
import { verify } from '../verify';
import type { TokenObject } from './listings';
import type { Token } from './token';
import type { TokenUri } from './uri';

type Sign = (mechanism: readonly string[], input: Uint8Array) => Promise<Uint8Array>;

const fitting = (uri: TokenUri, objects: readonly TokenObject[]) =>
  objects.filter(({ id, label }) => (uri.id ?? id) === id && (uri.object ?? label) === label);

function theOnly(found: readonly TokenObject[], all: readonly TokenObject[], token: Token): TokenObject {
  const [first] = found;
  if (first && found.length === 1) return first;
  const described = (first ? found : all)
    .slice(0, 10)
    .map(({ id, label }) => `${quote(label)} (id=${id.replace(/../g, '%$&')})`);
  const keys = listOf(described, 'and');
  throw new Refusal(
    first
      ? `The URI fits several keys of the token ${token.name}: ${keys}. Add id= or object= to it.`
      : `The token ${token.name} has no such key${keys ? `, only ${keys}` : ''}. Correct the URI.`,
  );
}

/** PKCS#11 wraps a point in an OCTET STRING, which some modules leave out. */
function ecKeyOf({ point = '', curve = '' }: TokenObject): PublicKey {
  const bytes = fromHex(point) ?? new Uint8Array();
  const element = attempt(() => readElement(bytes));
  const isWrapped =
    !(element instanceof Refusal) && element.tag === Tag.octetString && element.end === bytes.length;
  const algorithm = der.sequence(der.oid(KeyOid.ec), fromHex(curve) ?? new Uint8Array());
  return makePublicKey(
    algorithm,
    isWrapped && contentOf(element).length % 2 === 1 ? contentOf(element) : bytes,
  );
}

/** What stands for a key until one has logged in: its public half, or else its certificate. */
export function visibleKeys(objects: readonly TokenObject[]): TokenObject[] {
  const halves = objects.filter(({ type }) => type === 'public');
  const isLone = ({ type, id }: TokenObject) => type === 'cert' && !halves.some(half => half.id === id);
  return [...halves, ...objects.filter(isLone)];
}

export async function publicKeyOn(
  token: Token,
  uri: TokenUri,
  keyOfCertificate: (der: Uint8Array) => PublicKey,
): Promise<PublicKey> {
  const objects = await token.objects();
  const all = visibleKeys(objects);
  if (all.length === 0)
    throw new Refusal(
      `The token ${token.name} shows no public key. Store the key's public half or its certificate on it, under the key's ID.`,
    );
  // The parts of a key share an ID, but each may have its own label.
  const ids = uri.id === undefined ? fitting(uri, objects).map(({ id }) => id) : [uri.id];
  const exact = fitting(uri, all);
  const object = theOnly(exact.length > 0 ? exact : all.filter(({ id }) => ids.includes(id)), all, token);
  if (object.algorithm === 'EC') return ecKeyOf(object);
  if (object.type === 'cert') return keyOfCertificate(await token.read(object));
  if (object.algorithm !== 'RSA') throw unsupported(object.algorithm);
  return readPublicKey(readElement(await token.read(object)));
}

const unsupported = (kind: string) =>
  new Refusal(`It is of the kind ${kind}, and a token signs here only with RSA or ECDSA. Use such a key.`);

function nameForTool({ name }: Digest): string {
  if (/^sha(1|224|256|384|512)$/i.test(name)) return name.toUpperCase();
  throw new Refusal(`A token cannot sign by PSS with ${name}. Use sha256, sha384 or sha512.`);
}

function signerOf(publicKey: PublicKey, choice: SignatureChoice, sign: Sign): Signer {
  const { details } = publicKey;
  if (details.type === 'rsa')
    return rsaSigner(details.modulus, publicKey, choice, {
      pkcs1: (digest, message) => sign(['RSA-PKCS'], digestInfo(digest, message)),
      pss({ digest, maskDigest, saltLength }, message) {
        const hash = nameForTool(digest).replace(/^SHA1$/, 'SHA-1');
        const mask = `MGF1-${nameForTool(maskDigest)}`;
        const words = ['--hash-algorithm', hash, '--mgf', mask, `--salt-len=${String(saltLength)}`];
        return sign(['RSA-PKCS-PSS', ...words], hashOf(digest, message));
      },
    });
  refuseRsaOptions(choice);
  const digest = choice.digest ?? sha256;
  return {
    algorithm: der.sequence(schemeOidOrRefuse('ec', digest)),
    digest,
    async sign(message) {
      const pair = await sign(['ECDSA'], hashOf(digest, message));
      const half = pair.length >> 1;
      return der.sequence(
        der.integer(toBigInt(pair.subarray(0, half))),
        der.integer(toBigInt(pair.subarray(half))),
      );
    },
  };
}

/** `publicKey` is what every signature is checked against. `find` is called for the first one. */
export function keyOnToken(
  uri: TokenUri,
  publicKey: PublicKey,
  pin: string,
  find: () => Promise<Token>,
): SigningKey {
  if (publicKey.details.type !== 'rsa' && publicKey.details.type !== 'ec')
    throw unsupported(describeKey(publicKey));
  async function logIn() {
    const token = await find();
    const keys = (await token.objects(pin)).filter(({ type }) => type === 'private');
    return { token, key: theOnly(fitting(uri, keys), keys, token) };
  }
  let session: ReturnType<typeof logIn> | undefined;
  // One at a time, and none after one has failed: the PIN may have been changed meanwhile.
  let last: Promise<Uint8Array> = Promise.resolve(new Uint8Array());
  const sign: Sign = (mechanism, input) =>
    (last = last.then(async () => {
      const { token, key } = await (session ??= logIn());
      if (key.algorithm.toLowerCase() !== publicKey.details.type) throw misfit();
      return token.sign(key, mechanism, input, pin);
    }));
  return {
    publicKey,
    signer(choice) {
      const signer = signerOf(publicKey, choice, sign);
      const algorithm = readAlgorithm(readElement(signer.algorithm));
      return {
        ...signer,
        async sign(message) {
          const value = await signer.sign(message);
          if ((await verify(publicKey, { algorithm, message, value })) !== 'valid') throw misfit();
          return value;
        },
      };
    },
  };
}

const misfit = () =>
  new Refusal(
    "The token's key does not belong to the certificate or public key that goes with it, so nothing was written. Check the URI, and which token is plugged in.",
  );
