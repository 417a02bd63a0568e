// The formats that hold keys as text of their own.
import { asRefusal, Refusal } from '../../base/problem';
import { decodeText, encodeText } from '../../base/text';
import { FORMATS } from '../../containers/formats';
import { PRIVATE_IN_SET } from '../../containers/jwk/remarks';
import {
  type HeldKey,
  type HeldPrivateKey,
  type Holdings,
  keysOfCertificates,
  otherPublicKeys,
} from './holdings';
import { dersOf, nameOf, type Settings, type Writer } from './writing';

type AnyKey = HeldKey | HeldPrivateKey;

const isPrivate = (held: AnyKey) => 'key' in held;

/** What a JWK that was read says of its use. The operations of a private key are not those of its public half. */
function membersOf(held: AnyKey): Record<string, unknown> {
  const { use, alg, key_ops: operations } = held.part.keyText?.jwk ?? {};
  return {
    use,
    alg,
    key_ops: isPrivate(held) === (held.part.kind === 'private-key') ? operations : undefined,
  };
}

/** A key of a type that the format lacks is left out, unless no other is there. */
async function writeKeys(
  format: 'jwk' | 'openssh',
  offered: readonly AnyKey[],
  settings: Settings,
  most = Infinity,
) {
  const { passphrase, random } = settings;
  const draftOf = (held: AnyKey, place: number) => ({
    key: isPrivate(held) ? held.key : held.publicKey,
    name: nameOf(held, place, settings),
    certificates: dersOf(held.chain),
    members: membersOf(held),
    sshKey: held.part.keyText?.sshKey,
  });
  const kept: AnyKey[] = [];
  let fault: Refusal | undefined;
  for (const held of offered) {
    const trial = await FORMATS[format]
      .writeKeys({ keys: [{ key: held.publicKey }], random })
      .catch(asRefusal);
    if (trial instanceof Refusal) fault ??= trial;
    else if (kept.push(held) === most) break;
  }
  if (kept.length === 0 && fault) throw fault;
  if (kept.length === 0) return undefined;
  return {
    bytes: await FORMATS[format].writeKeys({ keys: kept.map(draftOf), passphrase, random }),
    privateKeys: kept.filter(isPrivate),
    publicKeys: kept.filter(held => !isPrivate(held)),
    certificates: format === 'jwk' ? kept.flatMap(({ chain }) => chain) : [],
  };
}

const publicKeysOf = async (holdings: Holdings) => [
  ...otherPublicKeys(holdings),
  ...(await keysOfCertificates(holdings)),
];

/** Keys may share a comment, but not a `kid`. One that a JWK came with stays, as tokens name it. */
function withOwnIds(keys: readonly AnyKey[]): AnyKey[] {
  const taken = new Set(keys.flatMap(({ name, part }) => (part.keyText?.jwk ? name : [])));
  const numbers = new Map<string, number>();
  return keys.map(held => {
    if (held.name === undefined || held.part.keyText?.jwk) return held;
    let name = held.name;
    let number = numbers.get(name) ?? 2;
    while (taken.has(name)) name = `${held.name}-${String(number++)}`;
    numbers.set(held.name, number);
    taken.add(name);
    return { ...held, name };
  });
}

export const jwk: Writer = {
  title: 'JWK',
  holds: 'keys of the types that it has a form for, and their chains',
  keyEncryption: 'impossible',
  keepsNames: true,
  keepsUse: true,
  async write(holdings, settings) {
    const keys = [...holdings.privateKeys, ...(await publicKeysOf(holdings))];
    const written = await writeKeys('jwk', withOwnIds(keys), settings);
    const isSingle = written && written.privateKeys.length + written.publicKeys.length === 1;
    if (written?.privateKeys.length && (settings.isSet || !isSingle)) settings.warn(PRIVATE_IN_SET.message);
    if (!isSingle || !settings.isSet) return written;
    const set = { keys: [JSON.parse(decodeText(written.bytes)) as unknown] };
    return { ...written, bytes: encodeText(`${JSON.stringify(set, undefined, 2)}\n`) };
  },
};

export const openssh: Writer = {
  title: 'An OpenSSH file',
  holds: 'one private key or a list of public keys, of the types that OpenSSH has',
  keyEncryption: 'optional',
  keepsSshForm: true,
  keepsNames: true,
  write: async (holdings, settings) =>
    holdings.privateKeys.length > 0
      ? writeKeys('openssh', holdings.privateKeys, settings, 1)
      : writeKeys('openssh', await publicKeysOf(holdings), settings),
};
