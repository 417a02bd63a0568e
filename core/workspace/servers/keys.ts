import { quote } from '../../base/wording';
import { isSameKey } from '../../crypto/same-key';
import type { Entry } from '../../inspect/entry';
import type { Status } from '../../inspect/model';
import type { Endpoint, Program } from './endpoint';
import { type Fault, formFault, type Opened } from './faults';
import { entriesOf } from './held';
import type { Served } from './served';

/** A program takes the first key of a file. */
export const keyIn = (file: Opened | undefined): Entry | undefined => entriesOf(file?.held, 'private-key')[0];

export function isKeyOf(file: Opened | undefined, { certificate }: Served): boolean {
  const key = keyIn(file)?.publicKey;
  return key !== undefined && isSameKey(key, certificate.publicKey);
}

export function missingKey({ named, how }: Opened, program: Program, needsOwnFile: boolean): Fault {
  return {
    // A file of that name may well get its key when it is deployed.
    severity: how === 'name' ? 'warning' : 'error',
    code: 'key-missing',
    label: 'No key',
    message: needsOwnFile
      ? `${program.name} has no private key for ${quote(named.path)}, and cannot use it. Name one key for each certificate.`
      : `${quote(named.path)} holds no private key, and ${program.name} is given no other file for it. Add the key to this file, or give it one of its own.`,
  };
}

function lockedFault({ named }: Opened, { name, passphraseSetting }: Program): Fault {
  const start = `The key in ${quote(named.path)} is encrypted`;
  return {
    severity: passphraseSetting ? 'warning' : 'error',
    code: 'key-encrypted',
    label: 'Encrypted',
    message: passphraseSetting
      ? `${start}, so ${name} cannot start unattended. Set ${passphraseSetting}, or take the passphrase off.`
      : `${start}, and ${name} has no setting for its passphrase. Take the passphrase off.`,
  };
}

function unmatchedNote({ named }: Opened): Fault {
  const message = `Not checked: the key in ${quote(named.path)} is encrypted, so it may not be the certificate's. "pkiw lint" matches it when --passin gives its passphrase.`;
  return { severity: 'info', code: 'passphrase-needed', label: 'Not checked', message };
}

const UNCHECKED = { level: 'good', unconfirmed: true, label: 'Not checked' } as const;

/** How a key stands to the certificate that it is given with. */
export function judgeKey(
  file: Opened,
  served: Served | undefined,
  endpoint: Endpoint,
  program: Program,
): { status: Status; fault?: Fault | undefined } {
  const key = keyIn(file);
  const unchecked = (detail: string, fault?: Fault) => ({ status: { ...UNCHECKED, detail }, fault });
  const form = formFault(file, 'private-key', program);
  if (form || !key) return unchecked('no key could be read', form);
  const isLocked = key.state === 'locked';
  const locked = isLocked && !endpoint.hasPassphrase ? lockedFault(file, program) : undefined;
  if (isLocked && !key.publicKey)
    return unchecked('its passphrase is needed to match it', locked ?? (served && unmatchedNote(file)));
  if (!served || !key.publicKey)
    return unchecked(served ? 'it is of an unknown kind' : 'its certificate was not found', locked);
  const title = quote(served.title);
  if (isKeyOf(file, served))
    return { status: { level: 'good', label: 'Matches', detail: title }, fault: locked };
  return {
    status: { level: 'bad', label: 'Wrong key', detail: `it is not that of ${title}` },
    fault: {
      severity: 'error',
      code: 'key-mismatch',
      label: 'Wrong key',
      message: `The key in ${quote(file.named.path)} is not that of ${title}, so ${program.name} cannot use the pair. Use the key that the certificate was requested with.`,
      fix: 'matching-key',
    },
  };
}
