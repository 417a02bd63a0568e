import { dirname, isSamePath } from '../../base/paths';
import { Refusal, type Warning } from '../../base/problem';
import { formWayOut } from '../../base/ways-out';
import { quote } from '../../base/wording';
import { isSameKey } from '../../crypto/same-key';
import type { Certificate } from '../../x509/certificate';
import type { Request } from '../../x509/request';
import { findSigner, issuersWithin, soleNamesake } from '../../x509/issuers';
import { isSameName } from '../../x509/name-hash';
import type { Choice } from '../engine/fields';
import type { Form } from '../engine/form';
import { at, type Script, type Slot } from '../engine/script';
import { authoritiesAround, fileOf, type KnownAuthority, withEarlierKeys } from './authorities';
import { informOf } from './files';
import { likelyKey } from './keys';
import { extensionWords, type Profile } from './profiles';
import { signingKeyField } from './token';

/** Who signs: a CA with a database, or only a certificate and its key. */
interface Issuer {
  readonly known: KnownAuthority | undefined;
  readonly certificate: string;
  readonly key: string;
}

interface Order {
  readonly request: string;
  readonly output: string;
  readonly profile: Profile;
  readonly days: string;
  /** A line that takes the place of the subjectAltName. */
  readonly names?: string | undefined;
  readonly subject?: string | undefined;
  /** With no description above the PEM. */
  readonly bare?: boolean;
}

/** What tells which CA is meant: a certificate that it signed, or that it is above the others. */
interface Clues {
  readonly issued?: Certificate;
  readonly topmost?: boolean;
  /** The file of the certificate that signed `issued`, if its key is at hand too. */
  readonly signer?: string | undefined;
  /** The CA that the task has worked out itself. */
  readonly likely?: KnownAuthority | undefined;
  /** A CA's certificate, whose own CA is not meant. */
  readonly unlike?: Certificate;
  /** The request of a CA, which may lie in that CA's own folder but is for its parent. */
  readonly parentOf?: Request | undefined;
  /** It may be one that has no certificate yet. */
  readonly waiting?: boolean;
}

export const LOOSE = 'certificate and key';

/** The CA that signed `issued`, or that a task was started on; or else the lowest. None if `signer` is to sign. */
async function likelyAuthority(
  { context: { subject, section, reference } }: Form,
  all: readonly KnownAuthority[],
  { issued, topmost = false, signer, likely, unlike, parentOf, waiting = false }: Clues,
): Promise<KnownAuthority | undefined> {
  if (likely) return likely;
  const isMeant = ({ publicKey, subject: name }: Certificate) =>
    !(unlike && isSameKey(publicKey, unlike.publicKey)) && !(parentOf && isSameName(name, parentOf.subject));
  const found = all.filter(({ certificate, request }) =>
    certificate ? isMeant(certificate) : waiting || !request,
  );
  const whole = found.filter(({ filesPresent }) => filesPresent === found[0]?.filesPresent);
  const around = subject === undefined ? [] : authoritiesAround(subject, whole);
  // Two CAs may have one name and one key. A row is for the one whose database has it, and a file for the nearest.
  const ofRow = found.filter(
    ({ databaseId }) => databaseId !== undefined && databaseId === reference?.database,
  );
  const keys = [...ofRow, ...around, ...found].flatMap(known =>
    withEarlierKeys(known).map(({ certificate }) => ({ certificate, known })),
  );
  const match = issued && (await findSigner(issued, keys));
  if (match && match.verdict !== 'invalid') return match.holder.known;
  if (signer !== undefined) return undefined;
  const named = found.filter(known =>
    [known.origin, fileOf(known, 'database'), fileOf(known, 'certificate'), dirname(known.origin)].some(
      path => isSamePath(path, subject),
    ),
  );
  const above = await issuersWithin(whole.flatMap(withEarlierKeys));
  const parents = new Set(whole.flatMap(known => above.get(known) ?? []));
  return (
    (issued && soleNamesake(issued, found)) ??
    named.find(known => known.authority.section.name === section) ??
    named[0] ??
    (around.length === 1 ? around[0] : undefined) ??
    whole.find(known => withEarlierKeys(known).some(key => parents.has(key)) === topmost) ??
    whole[0]
  );
}

function describeAuthority(
  { title, origin, authority, configText }: KnownAuthority,
  short: (path: string) => string,
): string {
  return `${title} · ${configText === undefined ? `${short(origin)} [${authority.section.name}]` : short(dirname(origin))}`;
}

const NO_CA_YET =
  'This workspace has no CA yet. Make one with "PKI: New CA", or for localhost use "PKI: HTTPS for Development".';

async function authorityChoice(
  form: Form,
  label: string,
  others: readonly Choice[],
  clues: Clues,
): Promise<KnownAuthority | undefined> {
  const found = await form.context.authorities();
  const [first, ...more] = [
    ...found.map(known => ({ value: known.id, label: describeAuthority(known, path => form.short(path)) })),
    ...others,
  ];
  if (!first) throw new Refusal(formWayOut('newCa'));
  const { value } = form.choice(
    'ca',
    label,
    [first, ...more],
    (await likelyAuthority(form, found, clues))?.id ?? (clues.signer && LOOSE),
    found.length === 0 && !clues.signer ? NO_CA_YET : undefined,
  );
  const known = found.find(({ id }) => id === value);
  if (known?.request !== undefined && !known.certificate && !clues.waiting)
    throw new Refusal(
      `${quote(known.title)} waits for its certificate. Have ${quote(form.short(known.request))} signed, and run "PKI: Import CA's Certificate" on the reply.`,
    );
  return known;
}

/** With `unlocks`, the passphrase of its key is asked for straight after it. */
export async function authorityField(
  form: Form,
  { unlocks = true, ...clues }: Clues & { unlocks?: boolean } = {},
): Promise<KnownAuthority> {
  const known = await authorityChoice(form, 'CA', [], clues);
  if (!known) throw new Refusal('That CA is no longer there. Choose another.');
  const key = fileOf(known, 'private_key');
  if (unlocks && key !== undefined) await form.unlock(key);
  return known;
}

export async function issuerFields(form: Form, label = 'CA', clues: Clues = {}): Promise<Issuer> {
  const known = await authorityChoice(
    form,
    label,
    [{ value: LOOSE, label: 'A certificate and its key, with no database' }],
    clues,
  );
  const certificate = known
    ? fileOf(known, 'certificate')
    : await form.input('ca-certificate', "The CA's certificate", ['certificate'], {
        initial: clues.signer,
        only: ({ isCa }) => isCa === true,
      });
  const key = known
    ? fileOf(known, 'private_key')
    : await signingKeyField(form, 'ca-key', "The CA's key", {
        initial: await likelyKey(form, certificate ?? ''),
      });
  if (key) await form.unlock(key);
  return { known, certificate: certificate ?? '', key: key ?? '' };
}

export function daysField(form: Form, known: KnownAuthority | undefined, wanted?: number): string {
  const usual = known ? parseInt(known.authority.get('default_days')?.text ?? '') || '' : 365;
  return form.number('days', 'Days of validity', String(wanted ?? usual), {
    optional: known?.authority.get('default_enddate') !== undefined,
  });
}

/** A tag for the rest of a `ca` command line. */
export function runCa(script: Script, known: KnownAuthority, section = known.authority.section.name) {
  const config = known.configText === undefined ? known.origin : script.scratch('cnf', known.configText);
  return (texts: TemplateStringsArray, ...slots: readonly Slot[]) =>
    script.run(known)(
      Object.assign(['ca -config', '-name', ...texts], { raw: [] }),
      at(config),
      section,
      ...slots,
    );
}

/** Adds the signing of one request to a script. */
export async function sign(
  form: Form,
  script: Script,
  { known, certificate, key }: Issuer,
  order: Order,
): Promise<void> {
  const { request, output, profile, days, names, subject, bare } = order;
  const extensions = extensionWords(script, known, profile, names);
  const inform = await informOf(form, request);
  if (!known) {
    script.run()`x509 -req ${inform} -in ${at(request)} -CA ${at(certificate)} -CAkey ${at(key)} -days ${days} ${extensions} -out ${at(output)}`;
    return;
  }
  const lasting = days !== '' && days !== known.authority.get('default_days')?.text && ['-days', days];
  runCa(
    script,
    known,
  )`-batch ${bare && '-notext'} ${extensions} ${lasting} ${subject !== undefined && ['-utf8', '-subj', subject]} ${inform} -in ${at(request)} -out ${at(output)}`;
}

/** What a person at the command line would have had to type, and so would know. */
export function doubtsAbout(form: Form, known: KnownAuthority | undefined): Warning[] {
  if (known?.sharedWith === undefined) return [];
  const [config, folder, other] = [known.origin, known.directory, known.sharedWith].map(path =>
    quote(form.short(path)),
  );
  return [
    {
      message: `The files of ${config ?? ''} are not in its own folder, so its paths were taken from ${folder ?? ''}. That makes it the CA of ${other ?? ''}.`,
    },
  ];
}
