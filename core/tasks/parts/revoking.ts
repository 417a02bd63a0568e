import { revocationIn, rowFor } from '../../ca/look-up';
import { REASON_CODES } from '../../ca/revocation';
import { MAX_DATABASE_BYTES } from '../../ca/transaction';
import type { Certificate } from '../../x509/certificate';
import type { Form } from '../engine/form';
import { at, type Script } from '../engine/script';
import { crlPathOf, fileOf, type KnownAuthority, withEarlierKeys } from './authorities';
import { runCa } from './issuer';

const REASONS = [
  { value: '', label: 'None given' },
  { value: 'keyCompromise', label: 'Its key has leaked (keyCompromise)' },
  { value: 'superseded', label: 'Another has taken its place (superseded)' },
  { value: 'cessationOfOperation', label: 'It is no longer needed (cessationOfOperation)' },
  { value: 'affiliationChanged', label: "Its holder's name or place has changed (affiliationChanged)" },
  { value: 'CACompromise', label: "It is a CA's, whose key has leaked (CACompromise)" },
  { value: 'certificateHold', label: 'Put it on hold, which can be undone (certificateHold)' },
  { value: 'release', label: 'Release it from hold' },
] as const;

export const reasonField = (form: Form) => form.choice('reason', 'Reason', REASONS).value;

/** What a CA's database says of a certificate. */
export async function recordOf(form: Form, known: KnownAuthority, certificate: Certificate) {
  const path = fileOf(known, 'database');
  const bytes =
    path === undefined ? undefined : await form.context.machine.files.read(path, MAX_DATABASE_BYTES);
  const row = bytes && rowFor(bytes, certificate);
  const revocation = revocationIn(row);
  return {
    isListed: row !== undefined,
    revocation,
    isOnHold: revocation?.reason === REASON_CODES.certificateHold,
  };
}

/** The CA's key, and the earlier ones whose certificates have not ended. Clients want a CRL from each. */
export function keysInUse({ context }: Form, known: KnownAuthority): KnownAuthority[] {
  const now = Number(context.machine.now());
  return withEarlierKeys(known).filter(key => key === known || Number(key.certificate?.notAfter.date) > now);
}

/** Adds the issuing of a CRL to a script, and gives its path. */
export const crlFields = (form: Form, script: Script, known: KnownAuthority) =>
  crlsFields(form, script, known).path;

/** The same, and also gives the `keys` that sign one. */
export function crlsFields(form: Form, script: Script, known: KnownAuthority) {
  const usual = known.authority.get('default_crl_days')?.text ?? '';
  const days = form.number(
    'crl-days',
    'Days until the next CRL',
    known.authority.get('default_crl_hours') ? '' : String(parseInt(usual) || 30),
    { optional: true },
  );
  const path = form.path('crl', 'Save the CRL as', crlPathOf(known));
  const earlier = keysInUse(form, known).slice(1);
  const present = earlier.filter(({ filesPresent }) => filesPresent === 3);
  const withEarlier =
    earlier.length > 0 &&
    form.check(
      'earlier-keys',
      'Let the earlier key sign its CRL too',
      present.length > 0,
      'Clients look there for what that key issued.',
    );
  const keys = [...(withEarlier ? (present.length > 0 ? present : earlier) : []), known];
  for (const key of keys)
    runCa(
      script,
      key,
    )`-gencrl ${days !== '' && days !== usual && ['-crldays', days]} -out ${at(key === known ? path : crlPathOf(key))}`;
  return { path, keys };
}

/** It follows every step that revokes or releases. Undefined when the user wants no CRL yet. */
export function publishFields(form: Form, script: Script, known: KnownAuthority): string | undefined {
  return form.check(
    'publish',
    'Issue a new CRL now',
    true,
    'Nobody learns of a revocation until there is one.',
  )
    ? crlFields(form, script, known)
    : undefined;
}
