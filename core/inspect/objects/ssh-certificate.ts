import { toHex } from '../../base/bytes';
import type { Field } from '../../base/field';
import { attempt, Refusal } from '../../base/problem';
import { quote, visible } from '../../base/wording';
import { ofKey } from '../../checks/lint/target';
import type { Remark } from '../../containers/formats/format';
import { spkiOf } from '../../containers/key-numbers';
import {
  readSshCertificate,
  type SshCertificate,
  type SshOption,
  verifySshCertificate,
} from '../../containers/ssh/certificate';
import { fingerprintField, fingerprintOf, type SshKey, sshSection } from '../../containers/ssh/public-key';
import { Wire } from '../../containers/ssh/wire';
import { describeKey, makePublicKey } from '../../crypto/public-key';
import { isUnchecked, type Verdict } from '../../crypto/verdict';
import { formatDate } from '../../der/time';
import type { Entry, ObjectReader } from '../entry';
import { hexField, keySection, keySummary } from '../fields';
import type { Status } from '../model';
import { validityStatus } from '../validity';

const CRITICAL_OPTIONS = ['force-command', 'source-address', 'verify-required'];
/** The end of the year 9999. Any later time stands for "forever". */
const LAST_SECOND = 253_402_300_799n;

const dateOf = (seconds: bigint) => new Date(1000 * Number(seconds > LAST_SECOND ? LAST_SECOND : seconds));
const publicKeyOf = ({ algorithm, bits }: SshKey) => makePublicKey(algorithm, bits);

/** What is wrong with it, and the status that this gives it. */
type Fault = Remark & { readonly status?: Status };

function fault(
  level: 'bad' | 'warning',
  code: Remark['code'],
  label: string,
  detail: string,
  way: string,
): Fault {
  const severity = level === 'bad' ? 'error' : 'warning';
  return { severity, code, message: `${label}: ${detail}. ${way}.`, status: { level, label, detail } };
}

function faultsOf(
  { role, principals, criticalOptions, signature }: SshCertificate,
  verdict: Verdict,
): Fault[] {
  const unknown = criticalOptions.find(({ name }) => role === 'host' || !CRITICAL_OPTIONS.includes(name));
  const again = 'Have it signed again';
  return [
    verdict === 'invalid' &&
      fault(
        'bad',
        'wrong-signature',
        'Wrong signature',
        "the CA's key in it did not sign it as it is",
        'Get a new copy',
      ),
    isUnchecked(verdict) &&
      fault(
        'warning',
        'not-checked',
        'Signature not checked',
        verdict.reason,
        'Check it with "ssh-keygen -L"',
      ),
    unknown &&
      fault(
        'bad',
        'ssh-option',
        'Unknown critical option',
        `OpenSSH refuses a ${role} certificate with ${quote(unknown.name)}`,
        `${again} without it`,
      ),
    /^ssh-(rsa|dss)$/.test(signature.type) &&
      fault(
        'bad',
        'weak-digest',
        'Signed with SHA-1',
        'OpenSSH has refused that since 8.2',
        `${again} with rsa-sha2-512 or an Ed25519 CA`,
      ),
    principals.length === 0 &&
      fault(
        'warning',
        'ssh-option',
        'No principals',
        `OpenSSH takes it for any ${role} or refuses it, by release and setting`,
        `${again} with "-n NAME"`,
      ),
  ].filter(found => found !== false && found !== undefined);
}

function optionField({ name, data }: SshOption): Field {
  const wire = new Wire(data);
  const value = attempt(() => wire.text('the value'));
  return { label: name, value: value instanceof Refusal || !wire.done ? toHex(data, ':') : value };
}

function listField(label: string, names: readonly string[], none: string): Field {
  // A name with a comma or a space in it must not pass for two.
  const value = names.map(name => (/[,\s]|^$/.test(name) ? JSON.stringify(name) : name)).join(', ');
  return names.length > 0 ? { label, value } : { label, note: none };
}

/** Most are only a name. Those with a value are listed again with it. */
const optionsField = (label: string, options: readonly SshOption[]): Field => ({
  ...listField(
    label,
    options.map(({ name }) => name),
    'none',
  ),
  children: options.filter(({ data }) => data.length > 0).map(optionField),
});

function detailsOf(certificate: SshCertificate, verdict: Verdict) {
  const {
    type,
    key,
    id,
    serial,
    principals,
    validAfter,
    validBefore,
    criticalOptions,
    extensions,
    signer,
    signature,
  } = certificate;
  const checked =
    verdict === 'valid'
      ? 'its signature is right; whether a server trusts this CA was not checked'
      : undefined;
  return {
    summary: [
      { label: 'Key ID', value: id },
      listField('Principals', principals, 'none'),
      { label: 'Valid from', value: validAfter === 0n ? 'Always' : formatDate(dateOf(validAfter)) },
      {
        label: 'Valid until',
        value: validBefore > LAST_SECOND ? 'Forever' : formatDate(dateOf(validBefore)),
      },
      { label: 'Serial', value: String(serial) },
      keySummary(publicKeyOf(key)),
      fingerprintField(key),
      { ...fingerprintField(signer), label: 'Signed by', ...(checked && { note: checked }) },
      optionsField('Critical options', criticalOptions),
      optionsField('Extensions', extensions),
    ],
    sections: [
      sshSection({ ...key, type }),
      keySection(publicKeyOf(key), { ranges: false }),
      {
        label: 'Signature',
        children: [
          { label: 'Algorithm', value: signature.type },
          { label: "CA's key", value: describeKey(publicKeyOf(signer)) },
          hexField('Value', signature.value),
        ],
      },
    ],
  };
}

export function sshCertificateStatus(
  { start = 0, end, flaws = [] }: Pick<NonNullable<Entry['listed']>, 'start' | 'end' | 'flaws'>,
  now: Date,
  expiryDays?: number,
): Status {
  const byDates = validityStatus(
    new Date(start),
    end === undefined ? dateOf(LAST_SECOND) : new Date(end),
    now,
    expiryDays,
  );
  const dated =
    end !== undefined || byDates.level !== 'good' ? byDates : { ...byDates, detail: 'it never expires' };
  const ofLevel = (level: Status['level']) => [...flaws, dated].find(status => status.level === level);
  return ofLevel('bad') ?? ofLevel('warning') ?? dated;
}

export const sshCertificateReader: ObjectReader = async ({ der, keyText }, { now }) => {
  const certificate = readSshCertificate(der);
  const { key, id, role, serial, principals, validAfter, validBefore, signer } = certificate;
  const verdict = await verifySshCertificate(certificate);
  const faults = faultsOf(certificate, verdict);
  const start = dateOf(validAfter);
  // Its last second is the one before its end.
  const end = validBefore > LAST_SECOND ? undefined : dateOf(validBefore - 1n);
  const terms = {
    start: Number(start),
    ...(end && { end: Number(end) }),
    flaws: faults.flatMap(({ status }) => status ?? []),
  };
  const publicKey = publicKeyOf(key);
  return {
    heading: {
      kind: 'ssh-certificate',
      title: visible(id || (principals[0] ?? 'No name')),
      description: `SSH ${role} certificate`,
      status: sshCertificateStatus(terms, now),
    },
    // It is no ASN.1, so its key stands in for it there.
    der: spkiOf(key),
    schema: 'SubjectPublicKeyInfo',
    publicKey,
    listed: { serial: String(serial), issuer: fingerprintOf(signer), ...terms },
    faults: () => [
      ...faults.map(({ severity, code, message }) => ({ severity, code, message })),
      ...(keyText?.remarks ?? []),
    ],
    lintTarget: () => ofKey(publicKey, { start, end, clause: 'OpenSSH PROTOCOL.certkeys' }),
    details: () => ({
      ...detailsOf(certificate, verdict),
      ...(end && { period: { start: start.toISOString(), end: dateOf(validBefore).toISOString() } }),
    }),
  };
};
