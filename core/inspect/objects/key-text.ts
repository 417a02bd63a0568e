import type { Field } from '../../base/field';
import { ofKey } from '../../checks/lint/target';
import type { Item, KeyText, Remark } from '../../containers/formats/format';
import { hasOtherHalf, OTHER_HALF, withPassphrase } from '../../containers/key-file';
import { describeKey, readPublicKey } from '../../crypto/public-key';
import { readElement } from '../../der/cursor';
import type { ReadOptions, Reading } from '../entry';
import { keySection, keySummary } from '../fields';
import type { Status } from '../model';
import { validityStatus } from '../validity';
import { privateKeyReader, publicKeyReader } from './keys';

const NOT_ITS_HALF: Remark = { severity: 'error', code: 'key-mismatch', message: OTHER_HALF };

const LABELS: Readonly<Partial<Record<Remark['code'], readonly [label: string, detail: string]>>> = {
  'key-mismatch': ['Mismatch', 'its parts are not of one key'],
  'wrong-thumbprint': ['Wrong thumbprint', "it is not its certificate's"],
  'secret-in-key-set': ['Private parts in a set', 'do not publish it'],
  'repeated-kid': ['Repeated kid', 'another key has the same'],
  'jwk-member': ['Not standard', 'some libraries refuse it'],
  'ssh-option': ['Wrong option', 'sshd passes over this key'],
  'weak-key': ['Outdated', 'OpenSSH refuses DSA keys'],
};

/** The gravest of what is wrong with it, for a list or a lens. */
function statusOfRemarks(remarks: readonly Remark[]): Status | undefined {
  const worst =
    remarks.find(({ severity }) => severity === 'error') ??
    remarks.find(({ severity }) => severity === 'warning');
  const [label, detail = ''] = (worst && LABELS[worst.code]) ?? [];
  return label === undefined
    ? undefined
    : { level: worst?.severity === 'error' ? 'bad' : 'warning', label, detail };
}

/** It shows its public half, which these formats leave in the clear. */
function lockedReading({ der }: Item, state: 'locked' | 'unreadable'): Reading {
  const publicKey = readPublicKey(readElement(der));
  return {
    heading: { kind: 'private-key', title: describeKey(publicKey), description: '' },
    schema: 'SubjectPublicKeyInfo',
    state,
    publicKey,
    details: () => ({
      summary: [keySummary(publicKey)],
      sections: [keySection(publicKey, { ranges: false })],
    }),
  };
}

async function plainReading(
  item: Item,
  { lock, title = '' }: KeyText,
  options: ReadOptions,
): Promise<Reading> {
  if (item.kind === 'public-key') return publicKeyReader(item, options);
  if (item.kind !== 'private-key')
    return {
      heading: { kind: 'unknown', title, description: '' },
      details: () => ({ summary: [], sections: [] }),
    };
  const opened = lock
    ? await options.unlock(ask => withPassphrase(ask, lock.open))
    : { pkcs8: item.der, comment: '' };
  return typeof opened === 'string'
    ? lockedReading(item, opened)
    : {
        ...(await privateKeyReader({ kind: item.kind, der: opened.pkcs8 }, options)),
        ...(opened.comment && { comment: opened.comment }),
      };
}

/** A key as any other is shown, with what its own format says of it. */
export async function keyTextReading(item: Item, keyText: KeyText, options: ReadOptions): Promise<Reading> {
  const { label, ...reading } = await plainReading(item, keyText, options);
  const { publicKey, comment } = reading;
  const { format, description = '', lock, expires, fields } = keyText;
  const isOther = publicKey && hasOtherHalf(item, publicKey);
  const remarks = [...(isOther ? [NOT_ITS_HALF] : []), ...(keyText.remarks ?? [])];
  const dated = expires && validityStatus(new Date(0), expires, options.now);
  const status = dated?.level === 'bad' ? dated : (statusOfRemarks(remarks) ?? dated);
  const protection: Field[] =
    item.kind === 'private-key' ? [{ label: 'Encryption', value: lock?.description ?? 'None' }] : [];
  return {
    ...reading,
    // An encrypted key is not copied as plain PEM for having been looked at.
    ...(label !== undefined && !lock && { label }),
    heading: { ...reading.heading, description, ...(status && { status }) },
    faults: () => remarks,
    lintTarget: publicKey && (() => ofKey(publicKey, expires && { end: expires, clause: 'sshd(8)' })),
    async details() {
      const { summary, sections } = await reading.details();
      const own = fields?.() ?? { summary: [], sections: [] };
      // OpenSSH keeps the comment inside what it encrypts.
      const inner = comment && item.alias === undefined ? [{ label: 'Comment', value: comment }] : [];
      return {
        summary: [
          ...summary.slice(0, 1),
          ...own.summary,
          ...inner,
          { label: 'Format', value: format },
          ...protection,
        ],
        sections: [...own.sections, ...sections],
      };
    },
  };
}
