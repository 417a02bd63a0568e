// When a CA's own certificate is renewed or reissued, the CA and the chain files must move to the new one.
import { sameBytes } from '../../base/bytes';
import { isSamePath } from '../../base/paths';
import { Refusal, type Warning } from '../../base/problem';
import { encodeText } from '../../base/text';
import { count, listOf, quote } from '../../base/wording';
import { isSameCertificate } from '../../checks/path/links';
import { sniff } from '../../containers/formats';
import { isSameKey, keyIdOf } from '../../crypto/same-key';
import { encodingOf } from '../../der/cursor';
import { writePem } from '../../der/pem';
import { type Certificate, pemOf } from '../../x509/certificate';
import { seemsRoot } from '../../x509/issuers';
import { isSameName } from '../../x509/name-hash';
import type { Form } from '../engine/form';
import { at, type Script } from '../engine/script';
import { fileOf, type KnownAuthority } from './authorities';
import { isSignedWith, servedChain } from './chain';

const PEM_BLOCK = /(-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----\r?\n?)/;
const MOST_FILES_NAMED = 5;

/** A file that holds the old certificate. `around` is its text on each side of every copy, if it holds more. */
interface Holder {
  readonly path: string;
  readonly isDer?: boolean;
  readonly around?: readonly string[];
  /** It holds a key, or has a form in which one certificate cannot be exchanged. */
  readonly isFixed?: boolean;
}

async function holderOf(form: Form, path: string, old: Certificate): Promise<Holder | undefined> {
  const isOld = ({ der }: { der: Uint8Array }) => sameBytes(der, encodingOf(old.element));
  const { items = [], text = '', format } = (await form.contents(path)) ?? {};
  if (!items.some(isOld)) return undefined;
  if (items.length === 1) return { path, isDer: format === 'der' };
  const around: string[] = [];
  let kept = '';
  for (const piece of text.split(PEM_BLOCK))
    if (PEM_BLOCK.test(piece) && sniff(encodeText(piece)).items.some(isOld)) {
      around.push(kept);
      kept = '';
    } else kept += piece;
  return around.length === 0 || items.some(({ kind }) => kind !== 'certificate')
    ? { path, isFixed: true }
    : { path, around: [...around, kept] };
}

function replaceIn(script: Script, { path, isDer, around = ['', ''] }: Holder, renewed: string): void {
  const parts = around.flatMap((text, place) => [
    ...(place > 0 ? [renewed] : []),
    ...(text ? [script.scratch('pem', text)] : []),
  ]);
  if (isDer) script.run()`x509 -in ${at(renewed)} -outform DER -out ${at(path)}`;
  else script.steps.push({ kind: 'join', path, parts });
}

/** Puts `renewed` in the place of the CA's certificate, and gives that file's path. */
export async function replaceOwn(
  form: Form,
  script: Script,
  known: KnownAuthority,
  renewed: string,
): Promise<string> {
  const path = fileOf(known, 'certificate') ?? '';
  const own = known.certificate && (await holderOf(form, path, known.certificate));
  if (!own || own.isFixed)
    throw new Refusal(
      `${quote(form.short(path))} holds more than certificates, so the CA's cannot be exchanged there. Give the certificate a file of its own.`,
    );
  replaceIn(script, own, renewed);
  return path;
}

/** The bundles that hold it, less the CA's own file. */
async function chainFiles(form: Form, old: Certificate, own: string): Promise<Holder[]> {
  const keyId = keyIdOf(old.publicKey);
  const listed = (await form.context.listings(['certificate'])).filter(one => one.keyId === keyId);
  const holders: Holder[] = [];
  for (const path of new Set(listed.map(({ file }) => file))) {
    const holder = !isSamePath(path, own) && (await holderOf(form, path, old));
    if (holder && (holder.around ?? holder.isFixed)) holders.push(holder);
  }
  return holders;
}

/** If the CA that signed `old` has rolled over since, what servers must send after a certificate from its new key. */
async function newIssuersOf(form: Form, old: Certificate): Promise<string> {
  for (const parent of await form.context.authorities())
    for (const { certificate } of parent.earlierKeys)
      if (certificate && (await isSignedWith(old, certificate))) {
        const links = await servedChain(form, fileOf(parent, 'certificate') ?? '');
        return links.map(({ der }) => writePem('CERTIFICATE', der)).join('');
      }
  return '';
}

interface Succession {
  /** The CA's own file, if the new certificate can simply be saved as that. */
  readonly output?: string | undefined;
  readonly warnings: readonly Warning[];
  /** The chain files, for all of which the user has ticked one box. */
  readonly replaces: readonly string[];
  /** Adds the steps, once the new certificate is in that file as PEM. */
  readonly follow: (script: Script, renewed: string) => void;
}

/** Adds no field unless a CA of the workspace signs as `old`, which is from `file`. With `revokes`, that is about to be revoked. */
export async function successionFields(
  form: Form,
  old: Certificate,
  {
    file,
    revokes,
    usually,
    keepsOld = false,
  }: { file: string; revokes: boolean; usually: boolean; keepsOld?: boolean },
): Promise<Succession> {
  const alike = (await form.context.authorities()).filter(
    ({ certificate }) =>
      certificate &&
      isSameName(certificate.subject, old.subject) &&
      isSameKey(certificate.publicKey, old.publicKey),
  );
  const known =
    alike.find(one => isSamePath(fileOf(one, 'certificate'), file)) ??
    alike.find(({ certificate }) => certificate && isSameCertificate(certificate, old)) ??
    alike[0];
  const path = known && fileOf(known, 'certificate');
  if (!known?.certificate || path === undefined)
    return { warnings: [], replaces: [], follow: () => undefined };
  const own = await holderOf(form, path, known.certificate);
  const name = quote(form.short(path));
  // A cross-certificate has the CA's name and key too, but would put it under another issuer.
  const isWanted = (usually || revokes) && isSameName(known.certificate.issuer, old.issuer);
  const moves =
    own !== undefined &&
    !own.isFixed &&
    form.check('move', 'Make the CA use the new certificate', isWanted, `It goes into ${name}.`);
  const chains = await chainFiles(form, old, path);
  const open = chains.filter(({ isFixed }) => !isFixed);
  const updates =
    open.length > 0 &&
    form.check('chains', `Put it into the ${count(open.length, 'chain file')} with the old one too`);
  const issuers = updates ? await newIssuersOf(form, old) : '';
  const relinked = open.map(holder => ({
    ...holder,
    around: (holder.around ?? []).map((text, place) => (place > 0 ? issuers + text : text)),
  }));
  const left = chains
    .filter(({ isFixed }) => isFixed === true || !updates)
    .map(one => quote(form.short(one.path)));
  const named = left.length > MOST_FILES_NAMED ? [...left.slice(0, MOST_FILES_NAMED), 'others'] : left;
  const stays = revokes && !moves && isSameCertificate(known.certificate, old);
  // No CA above a root has a copy of its old certificate, and one that is elsewhere is of no help.
  const spare = moves &&
    (keepsOld || seemsRoot(known.certificate)) && {
      path: await form.free(`${path}.old`),
      text: pemOf(known.certificate),
    };
  return {
    output: moves && !own.around && !own.isDer ? path : undefined,
    replaces: updates ? open.map(one => one.path) : [],
    warnings: [
      ...(stays
        ? [
            {
              message: `The CA will go on with its revoked certificate, so all that it signs will be refused. Put the new one into ${name}.`,
              isObjection: true,
            },
          ]
        : []),
      ...(revokes && left.length > 0
        ? [
            {
              message: `The revoked certificate stays in ${listOf(named, 'and')}. Give the servers that send it a chain with the new one.`,
            },
          ]
        : []),
    ],
    follow(script, renewed) {
      if (spare) script.write(spare.path, spare.text);
      for (const holder of [...(moves ? [own] : []), ...(updates ? relinked : [])])
        if (!isSamePath(holder.path, renewed)) replaceIn(script, holder, renewed);
    },
  };
}
