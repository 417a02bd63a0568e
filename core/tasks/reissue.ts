import { numberToHex, sameBytes } from '../base/bytes';
import { join } from '../base/paths';
import { attempt, Refusal, type Warning } from '../base/problem';
import { listOf, quote } from '../base/wording';
import { isSignedBy } from '../ca/evidence';
import { isLeak } from '../ca/look-up';
import { applyPolicy, parseRule } from '../ca/policy';
import { randomSerial } from '../ca/serial';
import { parseDate, parseDigest } from '../ca/values';
import { oidsOf } from '../conf/oid-section';
import { sha256 } from '../crypto/digests';
import type { PublicKey } from '../crypto/public-key';
import { isSameKey } from '../crypto/same-key';
import { type Element, encodingOf } from '../der/cursor';
import { writePem } from '../der/pem';
import { signatureLike } from '../operations/shared/signing';
import { type Certificate, daysOf, readCertificate } from '../x509/certificate';
import { authorityKeyIdentifier } from '../x509/extensions/authority-key-identifier';
import { saysCa } from '../x509/extensions/basic-constraints';
import { subjectKeyIdentifier } from '../x509/extensions/subject-key-identifier';
import { findValue } from '../x509/extensions/type';
import { seemsRoot } from '../x509/issuers';
import { attributesOf, describeName, type Name } from '../x509/name';
import type { Form } from './engine/form';
import { at, type Script } from './engine/script';
import type { Task } from './engine/task';
import { fileOf, type KnownAuthority } from './parts/authorities';
import { editedConfig } from './parts/edited-config';
import { editorConfig } from './parts/editor-config';
import { issuersOf, outputFrom } from './parts/files';
import { doubtsAbout, issuerFields, runCa } from './parts/issuer';
import { likelyKey } from './parts/keys';
import { publishFields, recordOf } from './parts/revoking';
import { successionFields } from './parts/succession';
import { signingKeyField } from './parts/token';

type Edited = Awaited<ReturnType<typeof editedConfig>>;

interface RequestOrder {
  readonly key: string;
  readonly path: string;
  readonly words: readonly string[];
  readonly isNewKey: boolean;
}

const textOf = ({ text }: Edited) => text.replaceAll('\r\n', '\n').replace(/\n?$/, '\n');

/** An included file may hold passphrases, so its text is not logged. */
const scratchConfig = (script: Script, { includesUnsaved }: Edited, text: string) =>
  includesUnsaved ? script.unsaved('cnf', text) : script.scratch('cnf', text);

const REVOKE_ORIGINAL = 'Tick "Revoke the original"';

const WAYS = [
  { value: 'self', label: 'A self-signed certificate' },
  { value: 'ca', label: 'A certificate that a CA signs' },
  { value: 'request', label: 'A request' },
] as const;

function validityWords(form: Form, { start, end, certificate }: Edited): string[] {
  const isOver = !end || parseDate(end) < form.context.machine.now();
  if (
    end &&
    form.choice(
      'validity',
      'Validity',
      [
        { value: 'config', label: 'As in the config' },
        { value: 'now', label: 'From now' },
      ],
      isOver ? 'now' : 'config',
    ).value === 'config'
  )
    return [...(start ? ['-not_before', start.text] : []), '-not_after', end.text];
  const days = (certificate && daysOf(certificate)) ?? 365;
  return ['-days', form.number('days', 'Days of validity', String(days))];
}

/** The digest that the config names, or else the original's, and the original's padding, as far as the key has those. */
function signatureWords({ original, digest: written }: Edited, key: PublicKey): string[] {
  if (key.details.type === 'fixed') return [];
  const kept = signatureLike(original.object, key);
  const digest = written && written.text !== 'default' ? parseDigest(written) : kept?.digest;
  return [
    ...(digest && digest !== sha256 ? [`-${digest.name}`] : []),
    ...(kept?.settings ?? []).flatMap(setting => ['-sigopt', setting]),
  ];
}

/** `x509` signs here, and knows nothing of the policy to which `ca` holds a subject. */
function policyObjections({ authority, certificate }: KnownAuthority, subject: Name): Warning[] {
  const policy = authority.config.sections.get(authority.get('policy')?.text ?? '');
  if (!policy || !certificate) return [];
  const oids = oidsOf(authority.config);
  const rules = [...policy.settings.values()].map(setting => parseRule(setting, oids));
  const allowed = attempt(() => applyPolicy(rules, subject, certificate.subject, oids));
  if (allowed instanceof Refusal) return [{ message: allowed.message, isObjection: true }];
  const extra = subject.rdns.flat().filter(({ oid }) => attributesOf(allowed, oid).length === 0);
  const fields = listOf([...new Set(extra.map(({ oid }) => oids.long(oid)))], 'and');
  return extra.length > 0
    ? [{ message: `The CA's policy does not list ${fields}, which the subject will have all the same.` }]
    : [];
}

/** What the CA that signed the original has on record for it, and whether it is to be revoked now. */
async function originalFields(form: Form, known: KnownAuthority, certificate: Certificate) {
  const { revocation, isOnHold } = await recordOf(form, known, certificate);
  if (isLeak(revocation?.reason))
    throw new Refusal(
      'The original was revoked because its key has leaked, so that key is not certified again. Make a request with a new key, and sign that.',
    );
  const message = `The original is ${isOnHold ? 'on hold' : 'revoked'}, and this certifies its key again. Go on only if that key is still safe.`;
  return {
    isOnHold,
    revokes: (!revocation || isOnHold) && form.check('revoke', 'Revoke the original, as superseded'),
    warnings: revocation ? [{ message, isObjection: true }] : [],
  };
}

/** `ca` signs only what the subject's own key has asked for, so the certificate is entered in its database afterwards. */
function enter(script: Script, known: KnownAuthority, path: string, serial: string): void {
  runCa(script, known)`-valid ${at(path)}`;
  const archive = fileOf(known, 'new_certs_dir');
  if (archive !== undefined)
    script.steps.push({ kind: 'join', path: join(archive, `${serial}.pem`), parts: [path] });
}

/** A request that carries the subject to `x509`. One that was not edited keeps its bytes, string types and all. */
function subjectCarrier(
  script: Script,
  { original, certificate, subject, place }: Edited,
  config: string,
  key: string,
): string {
  const isSame = describeName(subject) === describeName(original.object.subject);
  const own =
    isSame &&
    script.scratch(
      'pem',
      writePem(certificate ? 'CERTIFICATE' : 'CERTIFICATE REQUEST', encodingOf(original.object.element)),
    );
  if (own && !certificate) return own;
  const path = script.scratch('csr');
  if (own)
    script.run()`x509 -x509toreq -copy_extensions none -in ${at(own)} -key ${at(key)} -out ${at(path)}`;
  else
    script.run(
      place,
    )`req -new -config ${at(config)} -key ${at(key)} ${subject.rdns.length === 0 && ['-subj', '/']} -out ${at(path)}`;
  return path;
}

/** The file of the certificate that signed the original, if its key is in the workspace too. */
async function signerOf(form: Form, path: string, certificate: Certificate): Promise<string | undefined> {
  for (const { der, place } of (await issuersOf(form, path)).issuers)
    if (place?.index === 0 && (await isSignedBy(certificate, readCertificate(der))))
      return (await likelyKey(form, place.file)) && place.file;
  return undefined;
}

/** Key identifiers that were true of the original are made anew where its key or its issuer's is not the same. */
function renewedIdentifiers(
  { extensions }: Edited,
  above: Certificate | undefined,
  { isNewKey, isOwn }: { isNewKey: boolean; isOwn: boolean },
): string[] {
  const ownId = findValue(extensions, subjectKeyIdentifier);
  const signerId = above ? findValue(above.extensions, subjectKeyIdentifier) : isNewKey ? undefined : ownId;
  const pointer = findValue(extensions, authorityKeyIdentifier);
  const isTrue =
    signerId &&
    pointer?.keyId &&
    sameBytes(signerId, pointer.keyId) &&
    (pointer.serial === undefined || isOwn);
  return [
    ...(isNewKey && ownId ? ['subjectKeyIdentifier = hash'] : []),
    ...(pointer && !isTrue ? ['authorityKeyIdentifier = keyid, issuer'] : []),
  ];
}

/** A request has no issuer, and needs no "none". */
function idleInRequest({ settings }: Edited, isNewKey: boolean): string[] {
  const hasNoId = isNewKey || settings.get('subjectKeyIdentifier')?.value.text === 'none';
  return ['authorityKeyIdentifier', ...(hasNoId ? ['subjectKeyIdentifier'] : [])];
}

const without = (text: string, keys: readonly string[]) =>
  text.replace(new RegExp(`^[ \\t]*(${keys.join('|')})\\s*=.*\\n`, 'gm'), '');

function createRequest(script: Script, edited: Edited, { key, path, words, isNewKey }: RequestOrder): void {
  const idle = idleInRequest(edited, isNewKey);
  // OpenSSL 1.1.1 fails on a section with no extensions.
  const isEmpty = [...edited.settings.keys()].every(name => idle.includes(name));
  const text = without(textOf(edited), isEmpty ? [...idle, 'req_extensions'] : idle);
  const config = scratchConfig(script, edited, text);
  script.run(
    edited.place,
  )`req -new -config ${at(config)} ${!isEmpty && ['-reqexts', edited.section]} -key ${at(key)} ${words} ${edited.subject.rdns.length === 0 && ['-subj', '/']} -out ${at(path)}`;
}

/** Who signs, and with which key. */
async function signerFields(form: Form, { original, certificate }: Edited) {
  const usual = !certificate ? 'request' : seemsRoot(certificate) ? 'self' : 'ca';
  const { value: way } = form.choice('way', 'Make', WAYS, usual);
  if (way === 'ca') {
    const clues = certificate && {
      issued: certificate,
      signer: await signerOf(form, original.path, certificate),
    };
    const issuer = await issuerFields(form, 'CA', clues);
    return { way, issuer, key: issuer.key };
  }
  const key = await signingKeyField(form, 'key', 'Key', {
    initial: await likelyKey(form, original.path),
  });
  if (key) await form.unlock(key);
  return { way, issuer: undefined, key };
}

export const reissue: Task = {
  verb: 'Reissue',
  ways: { revokeFirst: REVOKE_ORIGINAL, revokeOld: REVOKE_ORIGINAL },
  async describe(form, script) {
    const edited = await editedConfig(form);
    const { original, certificate, section } = edited;
    const { publicKey } = original.object;
    const { way, issuer, key } = await signerFields(form, edited);
    const validity = way === 'request' ? [] : validityWords(form, edited);
    const known = issuer?.known;
    const isOwn = certificate && known?.certificate && (await isSignedBy(certificate, known.certificate));
    const record = isOwn ? await originalFields(form, known, certificate) : undefined;
    const revokes = record?.revokes === true;
    const isSameSubject = describeName(edited.subject) === describeName(original.object.subject);
    const succession =
      issuer && certificate && isSameSubject && saysCa(edited.extensions)
        ? await successionFields(form, certificate, { file: original.file, revokes, usually: false })
        : undefined;
    const ending = way === 'request' ? '-new.csr' : '-new.crt';
    const path = await form.output('output', 'Save as', await outputFrom(form, original.path, ending));
    form.ready();
    const { files } = form.context.machine;
    if ((await files.identity(path)) === (await files.identity(original.file)))
      throw new Refusal('The original is left alone. Choose another file.');

    const above = issuer && (await form.file(issuer.certificate, "The CA's certificate").certificate());
    const signingKey = above?.publicKey ?? (await form.file(key, 'The key').signingKey()).publicKey;
    const isNewKey = !issuer && !isSameKey(signingKey, publicKey);
    const words = signatureWords(edited, signingKey);
    const warnings: Warning[] = [
      ...doubtsAbout(form, known),
      ...(record?.warnings ?? []),
      ...(succession?.warnings ?? []),
      ...(known && !(isOwn && isSameSubject) ? policyObjections(known, edited.subject) : []),
    ];
    if (isNewKey)
      warnings.push({ message: "This key is not the original's, so what is made is for a new key." });
    if (above && certificate && !(await isSignedBy(certificate, above)))
      warnings.push({
        message: `Another CA, ${quote(describeName(certificate.issuer))}, issued the original. Clients that trust only that one will refuse this.`,
      });
    if (revokes && certificate && saysCa(certificate.extensions) && !succession)
      warnings.push({
        message:
          'The original is a CA, and the new one cannot take its place, so all that it has issued will be refused. Keep its subject, or leave it valid.',
        isObjection: true,
      });
    const shown = { path, original: original.object };
    if (way === 'request') {
      createRequest(script, edited, { key, path, words, isNewKey });
      return { shows: [shown], opens: path, warnings, verb: 'Create Request' };
    }

    const renewed = renewedIdentifiers(edited, above, { isNewKey, isOwn: isOwn === true });
    const more = renewed.length > 0 ? `[${section}]\n${renewed.join('\n')}\n` : '';
    const config = scratchConfig(script, edited, textOf(edited) + more);
    const carrier = subjectCarrier(script, edited, config, key);
    const serial = numberToHex(randomSerial(form.context.machine));
    const copyOf = (label: string, { element }: { element: Element }) =>
      at(script.scratch('pem', writePem(label, encodingOf(element))));
    const signer = issuer
      ? ['-force_pubkey', copyOf('PUBLIC KEY', publicKey), '-CA', at(issuer.certificate), '-CAkey', at(key)]
      : ['-key', at(key)];
    script.run(
      edited.place,
    )`x509 -req -in ${at(carrier)} ${signer} ${words} -set_serial ${`0x${serial}`} ${validity} -extfile ${at(config)} -extensions ${section} -out ${at(path)}`;
    if (known && revokes) {
      const old = copyOf('CERTIFICATE', original.object);
      runCa(script, known)`${record.isOnHold && ['-release', old]} -revoke ${old} -crl_reason superseded`;
    }
    if (known) enter(script, known, path, serial);
    succession?.follow(script, path);
    if (known && revokes) publishFields(form, script, known);
    const wasCa = certificate !== undefined && saysCa(certificate.extensions);
    return {
      shows: [{ ...shown, isAsked: issuer !== undefined && !(wasCa && isOwn) }],
      opens: path,
      replaces: succession?.replaces ?? [],
      warnings,
    };
  },
};

export const generateDer: Task = {
  verb: 'Generate',
  async describe(form, script) {
    const { document, subject, root } = form.context;
    const source = document?.();
    if (!source)
      throw new Refusal('No genconf file is open. Open one, or make one with "PKI: Open as ASN.1 Config".');
    const path = await form.output(
      'output',
      'Save as',
      subject === undefined ? join(root, 'generated.der') : subject.replace(/(\.\w+)?$/, '.der'),
    );
    const { text, place } = await editorConfig(form, source);
    const isSaved = subject !== undefined && (await form.contents(subject))?.text === text;
    // The text may be that of a private key, so it is never put into the log.
    const input = isSaved ? subject : script.unsaved('genconf', text);
    script.run(place)`asn1parse -genconf ${at(input)} -noout -out ${at(path)}`;
    return { shows: [{ path }], opens: path };
  },
};
