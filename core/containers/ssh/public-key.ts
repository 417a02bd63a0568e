import { concat, toBase64, toBigInt, toHex } from '../../base/bytes';
import type { Field } from '../../base/field';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { md5, sha256 } from '../../crypto/digests';
import { Malformed } from '../../der/cursor';
import { dsaParts, ecParts, fixedParts, type KeyParts, rsaParts } from '../key-numbers';
import { strings, Wire } from './wire';

export interface SshKey extends KeyParts {
  /** "ssh-ed25519". That of a certificate's key is the plain one. */
  readonly type: string;
  /** The key as a line of `authorized_keys` has it, which is what a fingerprint is made from. */
  readonly blob: Uint8Array;
  /** Only a key on a FIDO security key has one. */
  readonly application: string | undefined;
}

function ecdsa(size: number): (wire: Wire) => KeyParts {
  return wire => {
    const start = wire.offset;
    if (wire.text('the curve') !== `nistp${String(size)}`)
      throw new Malformed(start, "the curve is not the one in the key's type");
    const point = wire.string('the point');
    const length = Math.ceil(size / 8);
    if (point[0] !== 4 || point.length !== 1 + 2 * length)
      throw new Malformed(start, 'the point is compressed or has the wrong length');
    const x = toBigInt(point.subarray(1, 1 + length));
    return ecParts(`P-${String(size)}`, x, toBigInt(point.subarray(1 + length)));
  };
}

function rsa(wire: Wire): KeyParts {
  const e = wire.number('the exponent');
  return rsaParts(wire.number('the modulus'), e);
}

function dsa(wire: Wire): KeyParts {
  const group = { p: wire.number('p'), q: wire.number('q'), g: wire.number('g') };
  return dsaParts(group, wire.number('the public value'));
}

const edwards = (name: string) => (wire: Wire) => fixedParts(name, wire.string('the key'));

/** RFC 4253 6.6, RFC 5656 3.1, RFC 8709 4 and OpenSSH's PROTOCOL.u2f. Of the two, only PuTTY has Ed448. */
const READERS = new Map([
  ['ssh-rsa', rsa],
  ['ssh-dss', dsa],
  ['ecdsa-sha2-nistp256', ecdsa(256)],
  ['ecdsa-sha2-nistp384', ecdsa(384)],
  ['ecdsa-sha2-nistp521', ecdsa(521)],
  ['ssh-ed25519', edwards('Ed25519')],
  ['ssh-ed448', edwards('Ed448')],
  ['sk-ecdsa-sha2-nistp256@openssh.com', ecdsa(256)],
  ['sk-ssh-ed25519@openssh.com', edwards('Ed25519')],
]);

const CERTIFIED = '-cert-v01@openssh.com';

export const isCertificateType = (type: string) => type.endsWith(CERTIFIED);

/** The fields of a key, after its type and, in a certificate, after the nonce. */
export function readKeyFields(wire: Wire, stated: string): SshKey {
  const type = stated.replace(CERTIFIED, stated.startsWith('sk-') ? '@openssh.com' : '');
  const read = READERS.get(type);
  if (!read) throw new Refusal(`Its type, ${quote(stated)}, is not known.`);
  const start = wire.offset;
  const parts = read(wire);
  const application = type.startsWith('sk-') ? wire.text('the application') : undefined;
  return {
    ...parts,
    type,
    application,
    blob: concat([strings(type), wire.bytes.subarray(start, wire.offset)]),
  };
}

/** Of a certificate, this gives the key that it is for. */
export function readSshKey(blob: Uint8Array): SshKey {
  const wire = new Wire(blob);
  const type = wire.text("the key's type");
  if (isCertificateType(type)) wire.string('the nonce');
  const key = readKeyFields(wire, type);
  if (!isCertificateType(type)) wire.end('the key');
  return key;
}

/** As `ssh-keygen -l` prints it. */
export const fingerprintOf = ({ blob }: SshKey) => `SHA256:${toBase64(sha256.hash(blob)).replace(/=+$/, '')}`;

export const fingerprintField = (key: SshKey): Field => ({
  label: 'Fingerprint',
  value: fingerprintOf(key),
  code: true,
});

export function sshSection(key: SshKey): Field {
  const { type, blob, application } = key;
  return {
    label: 'SSH',
    children: [
      { label: 'Type', value: type },
      ...(application === undefined ? [] : [{ label: 'Application', value: application }]),
      { label: 'MD5 fingerprint', value: `MD5:${toHex(md5.hash(blob), ':').toLowerCase()}`, code: true },
    ],
  };
}

/** A line for `authorized_keys`. A comment cannot start a line of its own. */
export function keyLine({ type, blob }: Pick<SshKey, 'type' | 'blob'>, comment = ''): string {
  return `${type} ${toBase64(blob)} ${comment.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ')}`.trimEnd() + '\n';
}
