import { numberToHex } from '../base/bytes';
import { basename, dirname, isSamePath } from '../base/paths';
import { Refusal } from '../base/problem';
import { decodeText } from '../base/text';
import { formWayOut } from '../base/ways-out';
import { count, quote } from '../base/wording';
import { Database } from '../ca/database';
import { isSignedBy } from '../ca/evidence';
import { MAX_DATABASE_BYTES } from '../ca/transaction';
import { standardOids } from '../der/oids';
import { ownerOf } from '../inspect/objects/certificate';
import { type Certificate, daysOf } from '../x509/certificate';
import { saysCa } from '../x509/extensions/basic-constraints';
import { namesAsIssuer, seemsRoot } from '../x509/issuers';
import type { Form } from './engine/form';
import { at } from './engine/script';
import { outputOf } from './engine/staging';
import type { Task } from './engine/task';
import { renewMany, revokeMany } from './many';
import { easyRsaIssued, fileOf, type KnownAuthority } from './parts/authorities';
import { expiryFields, wantedFields } from './parts/batch';
import { outputFrom } from './parts/files';
import { authorityField, daysField, doubtsAbout, runCa } from './parts/issuer';
import { described, Members } from './parts/members';
import { Renewals } from './parts/renewals';
import { crlFields, publishFields, reasonField, recordOf } from './parts/revoking';
import { successionFields } from './parts/succession';

/** What a CA signed with an earlier key has its name and a row. Whether that is the right row is for `ca` to say. */
async function mayBeFrom(form: Form, certificate: Certificate, known: KnownAuthority): Promise<boolean> {
  if (!known.certificate || (await isSignedBy(certificate, known.certificate))) return true;
  const path = fileOf(known, 'database');
  if (path === undefined || !namesAsIssuer(certificate, known.certificate)) return false;
  const bytes = (await form.context.machine.files.read(path, MAX_DATABASE_BYTES)) ?? new Uint8Array();
  const options = { uniqueSubject: false, oids: standardOids(), progress: () => undefined };
  return (
    (await Database.read(path, bytes, options)).withSerial(numberToHex(certificate.serial)) !== undefined
  );
}

/** A certificate, and the CA that signed it. */
async function issuedFields(form: Form) {
  const path = await form.input('certificate', 'Certificate', ['certificate']);
  form.ready();
  const certificate = await form.file(path, 'The certificate').certificate();
  const known = await authorityField(form, { issued: certificate });
  // The side bar and the table stand for a row by its file, so another CA's certificate there is not what was chosen.
  const isKeeper = (one: KnownAuthority) => fileOf(one, 'new_certs_dir') === dirname(path);
  const keeper =
    /^[0-9a-f]+\.pem$/i.test(basename(path)) && (await form.context.authorities()).find(isKeeper);
  if (keeper && !isKeeper(known) && known.certificate && (await isSignedBy(certificate, known.certificate)))
    throw new Refusal(
      `${quote(form.short(path))} is among the certificates of ${quote(keeper.title)}, but holds one from another CA. Restore that file, or choose the certificate in its own CA's folder.`,
    );
  if (!(await mayBeFrom(form, certificate, known)))
    throw new Refusal(
      `${quote(ownerOf(certificate))} was not signed by ${quote(known.title)}. ${formWayOut('issuingCa')}`,
    );
  return { path, certificate, known };
}

export const revoke: Task = {
  verb: 'Revoke',
  async describe(form, script) {
    const wanted = await wantedFields(form);
    if (wanted) return revokeMany(form, script, wanted);
    const { path, certificate, known } = await issuedFields(form);
    const reason = reasonField(form);
    const { isOnHold } = await recordOf(form, known, certificate);
    if (isOnHold && reason === 'certificateHold')
      throw new Refusal(
        'It is on hold already. Release it, or choose the reason for which to revoke it for good.',
      );
    // OpenSSL changes no row that is revoked, so a hold is lifted in the same command.
    const releases = (reason === 'release' || isOnHold) && ['-release', at(path)];
    const revokes = reason !== 'release' && ['-revoke', at(path), ...(reason ? ['-crl_reason', reason] : [])];
    runCa(script, known)`${releases} ${revokes}`;
    const crl = publishFields(form, script, known);
    const label =
      reason === 'release'
        ? 'Will be valid again'
        : reason === 'certificateHold'
          ? 'Will be on hold'
          : 'Will be revoked for good';
    return {
      shows: crl === undefined ? [] : [{ path: crl }],
      ...(crl !== undefined && { opens: crl }),
      done: `${reason === 'release' ? 'Released' : 'Revoked'} ${ownerOf(certificate)}${crl === undefined ? '. Run "PKI: Generate CRL" to publish that.' : ', and issued a CRL.'}`,
      ...(reason === 'release' && { verb: 'Release' }),
      confirmations:
        reason !== 'release' && saysCa(certificate.extensions)
          ? [`Revoke ${quote(ownerOf(certificate))}, which is a CA, and so disown all that it has issued`]
          : [],
      warnings: doubtsAbout(form, known),
      answer: () => ({
        status: {
          level: 'warning',
          label,
          detail: `${ownerOf(certificate)}, serial ${numberToHex(certificate.serial)}`,
        },
      }),
    };
  },
};

export const renew: Task = {
  verb: 'Renew',
  async describe(form, script) {
    const wanted = await wantedFields(form);
    if (wanted) return renewMany(form, script, wanted);
    const { path, certificate, known } = await issuedFields(form);
    const days = daysField(form, known, daysOf(certificate));
    // A root that has no row needs none revoked to make room for the new one.
    const isRevocable = !seemsRoot(certificate) || (await recordOf(form, known, certificate)).isListed;
    const revokes = isRevocable && form.check('revoke', 'Revoke the old one, as superseded');
    const file = form.copies.at(path)?.file ?? path;
    const succession = await successionFields(form, certificate, { file, revokes, usually: true });
    const isByName = isSamePath(dirname(path), easyRsaIssued(known));
    // A CA's certificate has its own way into the CA and its chains, and a new key there is a rollover.
    const renewals = saysCa(certificate.extensions)
      ? undefined
      : await Renewals.fields(form, [await new Members(form).withCopy(known, described(certificate, path))]);
    const [renewal] = renewals?.all ?? [];
    const replaced = renewal?.holders.find(({ hasCertificate }) => hasCertificate)?.path;
    const beside = await outputFrom(form, path, '.crt');
    const free = await form.free(beside, renewal?.needsKeyFile ? ['.crt', '.key'] : ['.crt']);
    const isSaved = replaced === undefined || form.typed('output') !== undefined;
    const output = isSaved
      ? form.path('output', 'Save as', succession.output ?? (isByName ? path : free))
      : script.scratch('pem');
    const keyFile = renewal?.needsKeyFile
      ? await form.output(
          'key-output',
          'Save the new key as',
          `${(isSaved && !isByName ? output : free).replace(/\.\w+$/, '')}.key`,
        )
      : '';
    const order = renewal && renewals?.order(script, renewal, keyFile);
    runCa(
      script,
      known,
    )`-batch -notext -renew ${at(path)} ${order} ${revokes && '-revoke_old'} ${days !== '' && ['-days', days]} -out ${at(output)}`;
    succession.follow(script, output);
    if (revokes) publishFields(form, script, known);
    const isInPlace = output === path || renewal?.holders.some(holder => isSamePath(holder.path, path));
    const missed = !isInPlace ? 'new' : revokes ? undefined : 'old';
    const warnings =
      isByName && missed
        ? [
            {
              message: `"easyrsa revoke" takes only the certificate in ${quote(basename(path))}, so the ${missed} one can then be revoked only from here.`,
            },
          ]
        : [];
    return {
      shows: [{ path: output }],
      replaces: succession.replaces,
      ...(isSaved && { opens: output }),
      ...(renewals &&
        replaced !== undefined && {
          tables: () => [renewals.table],
          done: `Renewed ${ownerOf(certificate)}, and replaced ${count(renewal?.holders.length ?? 0, 'file')}.${renewals.reminder}`,
        }),
      warnings: [
        ...doubtsAbout(form, known),
        ...succession.warnings,
        ...(renewals?.warnings ?? []),
        ...warnings,
      ],
    };
  },
};

export const renewExpiring: Task = {
  verb: 'Renew',
  describe: (form, script) => renewMany(form, script, expiryFields(form)),
};

export const generateCrl: Task = {
  verb: 'Issue CRL',
  async describe(form, script) {
    const known = await authorityField(form);
    const path = crlFields(form, script, known);
    return { shows: [{ path }], opens: path, warnings: doubtsAbout(form, known) };
  },
};

export const updateDatabase: Task = {
  verb: 'Update',
  async describe(form, script) {
    runCa(script, await authorityField(form))`-updatedb`;
    return {
      answer({ results: [result] }) {
        const lines = result?.outcome.report.match(/.+\n/g) ?? [];
        const detail =
          lines.length > 0
            ? `${count(lines.length, 'certificate')} will be marked as expired`
            : 'no valid certificate has expired';
        return {
          status: {
            level: lines.length > 0 ? 'warning' : 'good',
            label: lines.length > 0 ? 'Out of date' : 'Up to date',
            detail,
          },
          text: lines.slice(0, 200).join(''),
        };
      },
    };
  },
};

export const checkAuthority: Task = {
  verb: 'Repair',
  ways: { rebuild: 'Rebuilding mends that.', orRebuild: 'Or rebuild.' },
  async describe(form, script) {
    // The key is checked if its passphrase is given, and the rest either way.
    const known = await authorityField(form, { unlocks: false });
    const repairs = form.check(
      'rebuild',
      'Rebuild the database from its copies, the certificates and the CRLs',
      false,
      'You see the changes first, and a backup is kept.',
    );
    runCa(script, known)`${repairs ? ['-batch', '-rebuild'] : '-check'}`;
    return {
      shows: [],
      answer(staged, said) {
        const { ok = false, concerns = 0 } = staged.results[0]?.outcome ?? {};
        if (repairs)
          return {
            status:
              staged.changes.length > 0
                ? { level: 'warning', label: 'To be changed', detail: '' }
                : concerns > 0
                  ? { level: 'warning', label: 'Nothing that can be repaired', detail: '' }
                  : { level: 'good', label: 'Nothing to repair', detail: '' },
            text: said,
          };
        const lines = decodeText(outputOf(staged)).trimEnd().split('\n');
        const label = lines.pop() ?? '';
        return {
          status: {
            level: !ok ? 'bad' : concerns > 0 ? 'warning' : 'good',
            label,
            detail: '',
          },
          text: lines.join('\n'),
        };
      },
    };
  },
};
