// The formats that hold keys as text of their own.
import { asRefusal, Refusal } from '../../base/problem';
import { decodeText, encodeText } from '../../base/text';
import { FORMATS } from '../../containers/formats';
import { type HeldKey, type HeldPrivateKey, type Holdings, keysOfCertificates } from './holdings';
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
  ...holdings.publicKeys,
  ...(await keysOfCertificates(holdings)),
];

export const jwk: Writer = {
  title: 'JWK',
  holds: 'keys of the types that it has a form for, and their chains',
  secrecy: 'impossible',
  keepsNames: true,
  keepsUse: true,
  async write(holdings, settings) {
    const keys = [...holdings.privateKeys, ...(await publicKeysOf(holdings))];
    const written = await writeKeys('jwk', keys, settings);
    const isSingle = written && written.privateKeys.length + written.publicKeys.length === 1;
    if (!isSingle || !settings.isSet) return written;
    const set = { keys: [JSON.parse(decodeText(written.bytes)) as unknown] };
    return { ...written, bytes: encodeText(`${JSON.stringify(set, undefined, 2)}\n`) };
  },
};

export const openssh: Writer = {
  title: 'An OpenSSH file',
  holds: 'one private key or a list of public keys, of the types that OpenSSH has',
  secrecy: 'optional',
  keepsSshForm: true,
  keepsNames: true,
  write: async (holdings, settings) =>
    holdings.privateKeys.length > 0
      ? writeKeys('openssh', holdings.privateKeys, settings, 1)
      : writeKeys('openssh', await publicKeysOf(holdings), settings),
};
