import { pathFrom } from '../base/paths';
import { asRefusal, Refusal, type Warning } from '../base/problem';
import { isTokenUri } from '../base/tokens';
import { formWayOut } from '../base/ways-out';
import { listOf, quote } from '../base/wording';
import { nextSection } from '../ca/earlier-keys';
import { isSameCertificate } from '../checks/path/links';
import type { PublicKey } from '../crypto/public-key';
import { isSameKey } from '../crypto/same-key';
import { encodingOf } from '../der/cursor';
import { formatTime } from '../der/time';
import { ownerOf } from '../inspect/objects/certificate';
import { type Certificate, pemOf, readCertificate } from '../x509/certificate';
import { findIssuer, inChainOrder, isRoot } from '../x509/issuers';
import { describeName } from '../x509/name';
import { isSameName } from '../x509/name-hash';
import type { Request } from '../x509/request';
import type { Form } from './engine/form';
import { chainOf } from './engine/records';
import type { Task } from './engine/task';
import { fileOf, type KnownAuthority, ownFile } from './parts/authorities';
import { nameOfExtension, requireCa } from './parts/certifying';
import { authorityField } from './parts/issuer';
import { extensionLines } from './parts/limits';
import { firstCrls, moveToKey, oldKeyField } from './parts/new-key';
import { successionFields } from './parts/succession';

const ASK_AGAIN = "Ask the parent to sign the request with a CA's profile.";

async function requestOf(form: Form, { request }: KnownAuthority): Promise<Request | undefined> {
  const read =
    request === undefined ? undefined : await form.file(request, 'The request').request().catch(asRefusal);
  return read instanceof Refusal ? undefined : read;
}

/** Of several, the one that lasts longest. */
const forKey = (certificates: readonly Certificate[], key: PublicKey | undefined) =>
  certificates
    .filter(({ publicKey }) => key && isSameKey(publicKey, key))
    .sort((a, b) => Number(b.notAfter.date) - Number(a.notAfter.date))[0];

/** The CA whose request the reply answers, or else one that it renews, or else one that waits. */
async function likelyOwner(form: Form, reply: readonly Certificate[]): Promise<KnownAuthority | undefined> {
  const found = await form.context.authorities();
  for (const known of found) if (forKey(reply, (await requestOf(form, known))?.publicKey)) return known;
  const isRenewed = ({ certificate }: KnownAuthority) => {
    const own = forKey(reply, certificate?.publicKey);
    return own && certificate && !isSameCertificate(own, certificate);
  };
  return found.find(isRenewed) ?? (reply.length > 0 ? found.find(({ request }) => request) : undefined);
}

/** The key itself decides. The request beside it may have been made anew, or be gone. */
async function answerIn(form: Form, reply: readonly Certificate[], known: KnownAuthority) {
  const written = known.authority.config.sections
    .get(nextSection(known.authority))
    ?.settings.get('private_key')?.value.text;
  const next = written === undefined || isTokenUri(written) ? written : pathFrom(known.directory, written);
  const isRenewal =
    !forKey(reply, (await requestOf(form, known))?.publicKey) && forKey(reply, known.certificate?.publicKey);
  const key = (isRenewal ? undefined : next) ?? fileOf(known, 'private_key') ?? '';
  const file = form.file(key, "The CA's key");
  const own = forKey(reply, file.isOnToken ? await file.publicKey() : (await file.signingKey()).publicKey);
  if (own) return { own, nextKey: key === next ? next : undefined };
  const held = listOf([...new Set(reply.slice(0, 5).map(one => quote(ownerOf(one))))], 'and');
  throw new Refusal(
    `No certificate in this file is for the key ${quote(form.short(key))}. It holds ${held}, which answers another request. Choose the reply to this CA's own.`,
  );
}

function changesTo(asked: Pick<Request, 'subject' | 'extensions'> | undefined, own: Certificate): Warning[] {
  if (!asked) return [];
  const changed = ['basicConstraints', 'nameConstraints'].filter(name => {
    const [before, after] = [asked, own].map(({ extensions }) =>
      extensionLines(extensions.filter(one => nameOfExtension(one) === name)),
    );
    return before !== after;
  });
  return [
    ...(isSameName(asked.subject, own.subject)
      ? []
      : [`The parent has changed the name to ${describeName(own.subject)}.`]),
    ...(changed.length > 0
      ? [
          `The parent has set other ${listOf(changed, 'and')} than were asked for. ${formWayOut('checkBelow')}`,
        ]
      : []),
  ].map(message => ({ message }));
}

async function doubtsAboutIssuer(
  form: Form,
  own: Certificate,
  others: readonly Certificate[],
): Promise<Warning[]> {
  const [, found] = await chainOf(encodingOf(own.element), form.context);
  const candidates = [...others, ...(found ? [readCertificate(found.der)] : [])];
  const issuer = await findIssuer(
    own,
    candidates.map(certificate => ({ certificate })),
  );
  if (issuer?.verdict === 'invalid')
    throw new Refusal(
      "The certificate's signature is not its issuer's, so it was changed after it was signed. Ask for a new copy.",
    );
  if (issuer?.verdict === 'valid' || (await isRoot(own))) return [];
  const message = issuer
    ? 'Its signature is of a kind that cannot be checked here.'
    : `Its issuer, ${describeName(own.issuer)}, is neither in the reply nor in the workspace, so its signature was not checked. Put that certificate beside the CA's.`;
  return [{ message }];
}

export const importReply: Task = {
  verb: 'Import',
  async describe(form, script) {
    const path = await form.input('reply', 'Reply', ['certificate', 'pkcs7'], {
      readsAll: true,
      initial: '',
    });
    const isRead = form.fields.every(({ error, missing }) => error === undefined && !missing);
    const reply = isRead ? await form.file(path, 'The reply').bundledCertificates() : [];
    const known = await authorityField(form, {
      unlocks: false,
      waiting: true,
      likely: await likelyOwner(form, reply),
    });
    form.ready();
    const { own, nextKey } = await answerIn(form, reply, known);
    const old = known.certificate;
    const now = Number(form.context.machine.now());
    requireCa(own, ASK_AGAIN);
    if (Number(own.notAfter.date) < now)
      throw new Refusal(`This certificate expired on ${formatTime(own.notAfter)}. Ask for a new one.`);
    if (old && !isSameName(old.subject, own.subject))
      throw new Refusal(
        `This certificate is for ${describeName(own.subject)}, but all that the CA has issued names ${describeName(old.subject)}. Ask the parent to keep the name.`,
      );
    const others = reply.filter(one => !isSameKey(one.publicKey, own.publicKey));
    const warnings = [
      ...changesTo((await requestOf(form, known)) ?? old, own),
      ...(await doubtsAboutIssuer(form, own, others)),
      ...(Number(own.notBefore.date) > now
        ? [{ message: `It is not valid until ${formatTime(own.notBefore)}.` }]
        : []),
    ];

    const target = fileOf(known, 'certificate') ?? ownFile(known, '.crt');
    const replaces: string[] = [];
    if (!old) script.write(target, pemOf(own));
    else if (nextKey !== undefined) {
      const hasOldKey = await oldKeyField(form, known, old);
      await form.unlock(nextKey);
      const certificate = script.scratch('crt', pemOf(own));
      replaces.push(...(await moveToKey(form, script, known, old, { key: nextKey, certificate })));
      firstCrls(script, known, hasOldKey);
    } else if (!isSameCertificate(old, own)) {
      if (Number(own.notAfter.date) < Number(old.notAfter.date))
        warnings.push({
          message: `It ends sooner than the one that the CA has, on ${formatTime(own.notAfter)}.`,
        });
      const succession = await successionFields(form, old, {
        file: target,
        revokes: false,
        usually: true,
        keepsOld: true,
      });
      succession.follow(script, script.scratch('crt', pemOf(own)));
      replaces.push(...succession.replaces, ...(isSameName(old.issuer, own.issuer) ? [target] : []));
    }
    const issuers = ownFile(known, '-issuers.pem');
    const ordered = await inChainOrder(others.map(certificate => ({ certificate })));
    const kept = (await form.contents(issuers))?.text ?? '';
    const added = ordered.map(({ certificate }) => pemOf(certificate)).filter(pem => !kept.includes(pem));
    if (added.length > 0) script.write(issuers, added.join('') + kept);
    if (script.steps.length === 0) throw new Refusal(`${quote(known.title)} has this certificate already.`);
    return {
      shows: [{ path: target }],
      opens: target,
      replaces: [...replaces, issuers],
      warnings,
      done: `${ownerOf(own)} has its certificate, and is ready to issue.`,
    };
  },
};
