import { concat, toBigInt } from '../../base/bytes';
import { attempt, Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import { quote } from '../../base/wording';
import { readAlgorithm } from '../../crypto/algorithm';
import { digestNamed, sha256 } from '../../crypto/digests';
import { makePublicKey } from '../../crypto/public-key';
import { schemeOid } from '../../crypto/signature-schemes';
import type { Verdict } from '../../crypto/verdict';
import { verify } from '../../crypto/verify';
import { Malformed, readElement } from '../../der/cursor';
import * as der from '../../der/write';
import { isCertificateType, readKeyFields, readSshKey, type SshKey } from './public-key';
import { Wire } from './wire';

/** OpenSSH's own limit on principals. */
const MOST_NAMES = 256;

export interface SshOption {
  readonly name: string;
  readonly data: Uint8Array;
}

/** OpenSSH's PROTOCOL.certkeys. */
export interface SshCertificate {
  readonly type: string;
  readonly key: SshKey;
  readonly serial: bigint;
  readonly role: 'user' | 'host';
  readonly id: string;
  readonly principals: readonly string[];
  /** In seconds. It is valid from the first, and no longer at the second. */
  readonly validAfter: bigint;
  readonly validBefore: bigint;
  readonly criticalOptions: readonly SshOption[];
  readonly extensions: readonly SshOption[];
  readonly signer: SshKey;
  readonly signed: Uint8Array;
  readonly signature: { readonly type: string; readonly value: Uint8Array; readonly rest: Uint8Array };
}

function listIn<T>(outer: Wire, what: string, read: (wire: Wire) => T): T[] {
  const start = outer.offset;
  const wire = new Wire(outer.string(`the ${what}`));
  const list: T[] = [];
  while (!wire.done)
    if (list.push(read(wire)) > MOST_NAMES) throw new Malformed(start, `there are more than 256 ${what}`);
  return list;
}

const readOption = (wire: Wire) => ({ name: wire.text('an option'), data: wire.string('an option') });

export function readSshCertificate(blob: Uint8Array): SshCertificate {
  const wire = new Wire(blob);
  const type = wire.text("the certificate's type");
  wire.string('the nonce');
  const key = readKeyFields(wire, type);
  const serial = wire.uint64('the serial');
  const role = ([undefined, 'user', 'host'] as const)[wire.uint32('the role')];
  if (!role) throw new Malformed(wire.offset - 4, 'it is for neither a user nor a host');
  const id = wire.text('the key ID');
  const principals = listIn(wire, 'principals', names => names.text('a principal'));
  const validAfter = wire.uint64('the validity');
  const validBefore = wire.uint64('the validity');
  const criticalOptions = listIn(wire, 'critical options', readOption);
  const extensions = listIn(wire, 'extensions', readOption);
  wire.string('the reserved field');
  const signerBlob = wire.string("the CA's key");
  if (isCertificateType(new Wire(signerBlob).text("the CA's key")))
    throw new Malformed(wire.offset - signerBlob.length, "the CA's key is itself a certificate");
  const signer = readSshKey(signerBlob);
  const signed = blob.subarray(0, wire.offset);
  const inner = new Wire(wire.string('the signature'));
  wire.end('the signature');
  const signature = {
    type: inner.text('the signature'),
    value: inner.string('the signature'),
    rest: inner.rest(),
  };
  const validity = { validAfter, validBefore };
  return {
    type,
    key,
    serial,
    role,
    id,
    principals,
    ...validity,
    criticalOptions,
    extensions,
    signer,
    signed,
    signature,
  };
}

/** For each type of signature, the type of its key and, unless that has one built in, its digest. RFC 8332 adds two for RSA. */
const SIGNATURES = new Map<string, readonly [key: string, family?: 'rsa' | 'dsa' | 'ec', digest?: string]>([
  ['ssh-rsa', ['ssh-rsa', 'rsa', 'sha1']],
  ['rsa-sha2-256', ['ssh-rsa', 'rsa', 'sha256']],
  ['rsa-sha2-512', ['ssh-rsa', 'rsa', 'sha512']],
  ['ssh-dss', ['ssh-dss', 'dsa', 'sha1']],
  ['ecdsa-sha2-nistp256', ['ecdsa-sha2-nistp256', 'ec', 'sha256']],
  ['ecdsa-sha2-nistp384', ['ecdsa-sha2-nistp384', 'ec', 'sha384']],
  ['ecdsa-sha2-nistp521', ['ecdsa-sha2-nistp521', 'ec', 'sha512']],
  ['ssh-ed25519', ['ssh-ed25519']],
  ['ssh-ed448', ['ssh-ed448']],
  ['sk-ecdsa-sha2-nistp256@openssh.com', ['sk-ecdsa-sha2-nistp256@openssh.com', 'ec', 'sha256']],
  ['sk-ssh-ed25519@openssh.com', ['sk-ssh-ed25519@openssh.com']],
]);

/** The two numbers of a DSA or an ECDSA signature, as X.509 writes them. */
function pairOf(family: 'dsa' | 'ec', value: Uint8Array): Uint8Array {
  const wire = new Wire(value);
  const next = () =>
    family === 'ec' ? wire.number('the signature') : toBigInt(wire.take(20, 'the signature'));
  const pair = der.sequence(der.integer(next()), der.integer(next()));
  wire.end('the signature');
  return pair;
}

/** Whether the key that it names as its CA's did sign it. Who trusts that CA is another matter. */
export async function verifySshCertificate({ signer, signed, signature }: SshCertificate): Promise<Verdict> {
  const [keyType, family, digestName = ''] = SIGNATURES.get(signature.type) ?? [];
  if (keyType === undefined) return { reason: `its algorithm, ${quote(signature.type)}, is not supported` };
  const { application } = signer;
  // A security key adds its flags and its counter, and signs those with two digests.
  if (keyType !== signer.type || signature.rest.length !== (application === undefined ? 0 : 5))
    return 'invalid';
  const message =
    application === undefined
      ? signed
      : concat([sha256.hash(encodeText(application)), signature.rest, sha256.hash(signed)]);
  const key = makePublicKey(signer.algorithm, signer.bits);
  const digest = digestNamed(digestName);
  const oid = family && digest && schemeOid(family, digest);
  const algorithm = oid ? readAlgorithm(readElement(der.sequence(der.oid(oid)))) : key.algorithm;
  const value =
    family === 'ec' || family === 'dsa' ? attempt(() => pairOf(family, signature.value)) : signature.value;
  return value instanceof Refusal ? 'invalid' : verify(key, { algorithm, message, value });
}
