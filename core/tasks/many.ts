// Renew and Revoke for several certificates. Each is one run of `ca`, and so one transaction.
import { basename, dirname, isSamePath } from '../base/paths';
import { count, quote } from '../base/wording';
import { revocationIn } from '../ca/look-up';
import { REASON_CODES } from '../ca/revocation';
import { formatDay } from '../der/time';
import { saysCa } from '../x509/extensions/basic-constraints';
import type { Form } from './engine/form';
import { at, type Script, type Word } from './engine/script';
import type { Intent } from './engine/task';
import { easyRsaIssued } from './parts/authorities';
import { batchFields, someOf, type Wanted } from './parts/batch';
import { folderField, namerIn } from './parts/free-names';
import { runCa } from './parts/issuer';
import { isFound, type Member, NO_COPY } from './parts/members';
import { Renewals } from './parts/renewals';
import { publishFields, reasonField } from './parts/revoking';

const isOnHold = ({ row }: Member) => revocationIn(row)?.reason === REASON_CODES.certificateHold;
const isCa = ({ certificate }: Member) => certificate !== undefined && saysCa(certificate.extensions);

function obstacleToRenewing(member: Member): string | false {
  if (member.row?.status.startsWith('R')) return isOnHold(member) ? 'it is on hold' : 'it is revoked';
  if (!isFound(member)) return NO_COPY;
  return isCa(member) && "it is a CA's, which is renewed by itself so that the CA can move to it";
}

export async function renewMany(form: Form, script: Script, wanted: Wanted): Promise<Intent> {
  const { known, batch } = await batchFields(form, wanted);
  batch.leaveOut(obstacleToRenewing);
  const members = batch.members.filter(isFound);
  if (members.length === 0) return batch.nothingTo('renew');
  const days = form.number('days', 'Days of validity', '', {
    optional: true,
    hint: 'With none, each lasts as long as it did.',
  });
  const revokes = form.check('revoke', 'Revoke the old ones, as superseded');
  const renewals = await Renewals.fields(form, members);
  const needsFolder = renewals.all.some(({ needsFile, needsKeyFile }) => needsFile || needsKeyFile);
  const nameFor = needsFolder ? await namerIn(form, folderField(form, 'renewed')) : undefined;

  const words: Word[] = [];
  const places = renewals.all.map(renewal => {
    const { member, holders, needsFile, needsKeyFile } = renewal;
    const suffixes = [...(needsFile ? ['.crt'] : []), ...(needsKeyFile ? ['.key'] : [])];
    const stem = (suffixes.length > 0 && nameFor?.(member.title, suffixes)) || '';
    words.push('-renew', at(member.path), ...renewals.order(script, renewal, `${stem}.key`));
    if (needsFile) words.push('-save', at(`${stem}.crt`));
    const replaced = holders.length > 0 ? [`${count(holders.length, 'file')} replaced`] : [];
    return [...replaced, ...suffixes.map(suffix => form.short(stem + suffix))].join(', ');
  });
  runCa(script, known)`-batch -notext ${revokes && '-revoke_old'} ${days !== '' && ['-days', days]} ${words}`;
  const crl = revokes ? publishFields(form, script, known) : undefined;

  const issued = easyRsaIssued(known);
  const isUnseen = renewals.all.some(
    ({ holders }) => !holders.some(({ path }) => isSamePath(dirname(path), issued)),
  );
  const message =
    'easy-rsa looks for certificates only in "issued". Tick "Replace the files", so that it finds the new ones.';
  const total = count(members.length, 'certificate');
  return batch.intent(
    signed => [
      {
        title: `Renews ${total}`,
        columns: ['Certificate', 'Ends now', 'Will end', 'Goes to'],
        rows: members.map(({ title, end }, place) => [
          title,
          formatDay(end),
          formatDay(signed[place]?.notAfter.date),
          places[place] ?? '',
        ]),
      },
      renewals.table,
    ],
    {
      verb: `Renew ${total}`,
      done: `Renewed ${total}${crl === undefined ? '' : ', and issued a CRL'}.${renewals.reminder}`,
      warnings: [...renewals.warnings, ...(issued !== undefined && isUnseen ? [{ message }] : [])],
      aliases: new Map(
        members.map(({ path, title, serial }) => [basename(path), `${quote(title)} (serial ${serial})`]),
      ),
    },
  );
}

export async function revokeMany(form: Form, script: Script, wanted: Wanted): Promise<Intent> {
  const { known, batch } = await batchFields(form, wanted);
  const reason = reasonField(form);
  const releases = reason === 'release';
  batch.leaveOut(member => {
    if (releases) return !isOnHold(member) && 'it is not on hold';
    if (isOnHold(member)) return reason === 'certificateHold' && 'it is on hold already';
    return member.row?.status.startsWith('R') && 'it is revoked already';
  });
  const { members } = batch;
  if (members.length === 0) return batch.nothingTo(releases ? 'release' : 'revoke');
  const words = members.flatMap(({ serial }) => [releases ? '-release_serial' : '-revoke_serial', serial]);
  runCa(script, known)`${!releases && reason !== '' && ['-crl_reason', reason]} ${words}`;
  const crl = publishFields(form, script, known);

  const total = count(members.length, 'certificate');
  const authorities = releases ? [] : members.filter(isCa).map(({ title }) => title);
  const title = releases
    ? `Releases ${total}`
    : reason === 'certificateHold'
      ? `Puts ${total} on hold`
      : `Revokes ${total} for good`;
  const rows = members.map(member => [member.title, member.serial, formatDay(member.end)]);
  return batch.intent(() => [{ title, columns: ['Certificate', 'Serial', 'Ends'], rows }], {
    verb: `${releases ? 'Release' : 'Revoke'} ${total}`,
    ...(crl !== undefined && { opens: crl }),
    done: `${releases ? 'Released' : 'Revoked'} ${total}${crl === undefined ? '. Run "PKI: Generate CRL" to publish that.' : ', and issued a CRL.'}`,
    confirmations:
      authorities.length > 0
        ? [
            `Revoke ${someOf(authorities)}, ${authorities.length > 1 ? 'which are CAs, and so disown all that they have' : 'which is a CA, and so disown all that it has'} issued`,
          ]
        : [],
  });
}
