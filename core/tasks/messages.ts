import { concat, numberToHex } from '../base/bytes';
import { basename } from '../base/paths';
import { asRefusal, attempt, Refusal } from '../base/problem';
import { formWayOut } from '../base/ways-out';
import { listOf, quote } from '../base/wording';
import {
  isParty,
  type Party,
  readEnvelope,
  readSignedData,
  type Recipient,
  type SignedData,
} from '../containers/cms';
import { ContentType, readContentInfo } from '../containers/pkcs7';
import { TIMESTAMP_INFO } from '../containers/timestamp';
import { KeyOid } from '../crypto/public-key';
import { keyIdOf } from '../crypto/same-key';
import { encodingOf, readElement } from '../der/cursor';
import { coveredPath } from '../inspect/covered-name';
import { ownerOf } from '../inspect/objects/certificate';
import { certificatesIn } from '../inspect/objects/cms';
import { stampOf } from '../inspect/objects/cms-stamp';
import { JUDGED_TODAY, signingPurposeOf } from '../workspace/signer-trust';
import { type Certificate, pemOf, readCertificate } from '../x509/certificate';
import type { Form } from './engine/form';
import { at } from './engine/script';
import type { Task } from './engine/task';
import { issuersOf, joinPem, pemFile } from './parts/files';
import { likelyKey } from './parts/keys';

const MOST_CERTIFICATES_TRIED = 500;
const MOST_RECIPIENTS = 20;
const ENVELOPES: readonly string[] = [ContentType.enveloped, ContentType.authEnveloped];

const CIPHERS = [
  { value: 'aes-256-gcm', label: 'AES-256-GCM, which notices any change' },
  { value: 'aes-256-cbc', label: 'AES-256-CBC, for older programs' },
] as const;

const isFile = async ({ context }: Form, path: string | undefined) =>
  path !== undefined && (await context.machine.files.kind(path)) === 'file';

/** The file that the task was started on is its content, and so is offered for no other field. */
async function contentField(form: Form): Promise<string> {
  const { subject = '' } = form.context;
  form.takeSubject();
  return form.anyFile('file', 'File', (await isFile(form, subject)) ? subject : '', { required: true });
}

/** With the words that tell OpenSSL of its form. */
async function messageField(form: Form, id: string, label: string) {
  const { subject } = form.context;
  const signature = subject === undefined ? undefined : `${subject}.p7s`;
  const chosen = await form.input(id, label, ['pkcs7'], {
    initial: id === 'signature' && (await isFile(form, signature)) ? signature : undefined,
  });
  form.ready();
  form.takeSubject();
  // The copy that stands in for a mail lacks the part that is signed.
  const saved = form.copies.savedFileOf(chosen);
  const isSignedMail = saved !== chosen && (await form.contents(saved))?.items.some(one => one.content);
  const path = isSignedMail ? saved : chosen;
  const contents = await form.contents(path);
  const item = contents?.items.find(({ kind }) => kind === 'pkcs7');
  if (!contents || !item) throw new Refusal('This file holds no message. Choose another.');
  const isMail = contents.format === 'mime';
  const inform = isMail ? [] : ['-inform', contents.format === 'der' ? 'DER' : 'PEM'];
  return { path, item, isMail, inform, ...readContentInfo(readElement(item.der)) };
}

/** "report.pdf" for "report.pdf.p7m". */
const contentName = (form: Form, path: string) => {
  const file = form.copies.at(path)?.file ?? path;
  return coveredPath(file) ?? `${file}.out`;
};

/** The workspace's certificates that a message names. */
async function* listedParties(form: Form, parties: readonly Party[]) {
  const isNamed = (certificate: Certificate) => parties.some(party => isParty(certificate, party));
  const mayBe = (serial = '') =>
    parties.some(party => 'keyId' in party || numberToHex(party.serial) === serial);
  const listed = (await form.context.listings(['certificate'])).filter(({ serial }) => mayBe(serial));
  for (const { file, keyId } of listed.slice(0, MOST_CERTIFICATES_TRIED)) {
    const contents = await form.contents(file).catch(asRefusal);
    const items = contents instanceof Refusal ? [] : (contents?.items ?? []);
    const isThere = items
      .filter(({ kind }) => kind === 'certificate')
      .map(({ der }) => attempt(() => readCertificate(der)))
      .some(one => !(one instanceof Refusal) && isNamed(one) && keyIdOf(one.publicKey) === keyId);
    if (isThere) yield { file, keyId };
  }
}

/** A field for each certificate that a message lacks. */
async function absentSignerFields(form: Form, parties: readonly Party[], held: readonly Certificate[]) {
  const more: Certificate[] = [];
  const files: string[] = [];
  for (const party of parties.slice(0, MOST_RECIPIENTS)) {
    if ([...held, ...more].some(one => isParty(one, party))) continue;
    const [id, label] =
      files.length > 0
        ? [`certificate-${String(files.length + 1)}`, "Next signer's certificate"]
        : ['certificate', "Signer's certificate"];
    const { file } = (await listedParties(form, [party]).next()).value ?? {};
    const path = await form.input(id, label, ['certificate'], { initial: file });
    form.ready();
    const found = (await form.file(path, "The signer's certificate").certificates()).find(one =>
      isParty(one, party),
    );
    if (!found)
      throw new Refusal(
        `The message does not carry its signer's certificate, and ${quote(form.short(path))} does not hold it. ${formWayOut('chooseSigner')}`,
      );
    more.push(found);
    files.push(path);
  }
  return { more, files: [...new Set(files)] };
}

/** What was and was not checked of the time stamps on the signatures, as lines. */
async function stampNotes({ signers }: SignedData, held: readonly Certificate[]): Promise<string> {
  const stamps = await Promise.all(signers.slice(0, MOST_RECIPIENTS).map(signer => stampOf(signer, held)));
  const notes = stamps.flatMap(stamp =>
    stamp
      ? `Time stamp: ${stamp.status.label}: ${stamp.status.detail}.${stamp.authority ? ' Whether that authority is trusted was not checked.' : ''}\n`
      : [],
  );
  return notes.length > 0 ? `${notes.join('')}${JUDGED_TODAY}.\n` : '';
}

export const signFile: Task = {
  verb: 'Sign',
  async describe(form, script) {
    const file = await contentField(form);
    const certificate = await form.input('certificate', 'Sign as', ['certificate'], {
      only: ({ isCa }) => isCa !== true,
    });
    const key = await form.input('key', 'Private key', ['private-key'], {
      initial: await likelyKey(form, certificate),
    });
    form.ready();
    await form.unlock(key);
    const isAttached = form.check('attached', 'Put the file inside the signature');
    const { issuers, isRooted, warnings } = await issuersOf(form, certificate);
    const between = issuers.slice(0, isRooted ? -1 : undefined);
    const output = await form.output('output', 'Save as', `${file}.${isAttached ? 'p7m' : 'p7s'}`);
    const [isPem, isCades] = await form.advanced(() => [
      form.check('pem', 'Write PEM, in place of DER'),
      form.check('cades', 'Make a CAdES-BES signature'),
    ]);
    form.ready();
    const others = between.length > 0 && [
      '-certfile',
      at(await joinPem(form, script, script.scratch('pem'), between)),
    ];
    script.run()`cms -sign -binary ${isAttached && '-nodetach'} ${isCades && '-cades'} -in ${at(file)} -signer ${at(certificate)} -inkey ${at(key)} ${others} -outform ${isPem ? 'PEM' : 'DER'} -out ${at(output)}`;
    return { shows: [], opens: output, warnings };
  },
};

export const verifySignature: Task = {
  verb: 'Verify',
  safe: true,
  async describe(form, script) {
    const { path, item, isMail, inform, type, content } = await messageField(form, 'signature', 'Signature');
    const data = type === ContentType.signed && content ? readSignedData(content) : undefined;
    if (!data?.signers.length) throw new Refusal(`Nobody has signed this. ${formWayOut('look')}`);
    if (data.contentType === TIMESTAMP_INFO)
      throw new Refusal(`This is a time stamp. ${formWayOut('checkStamp')}`);
    const usual = contentName(form, path);
    const file =
      !data.content &&
      !item.content &&
      form.anyFile('file', 'Signed file', (await isFile(form, usual)) ? usual : '', { required: true });
    const held = certificatesIn(data.certificates);
    const parties = data.signers.map(({ party }) => party);
    const { more, files } = await absentSignerFields(form, parties, held);
    const signers = parties.flatMap(party => [...more, ...held].find(one => isParty(one, party)) ?? []);
    const [first] = signers;
    if (!first) throw new Refusal(formWayOut('chooseSigner'));
    const chain = concat([first, ...held].map(({ element }) => encodingOf(element)));
    const { own: link, issuers, isRooted } = await issuersOf(form, path, 'first', chain);
    const top = isRooted ? (issuers.at(-1) ?? link) : undefined;
    // A root that only the message brings along vouches for nothing, so the user must name one.
    const isKnown = top?.origin === 'settings' || top?.origin === 'workspace';
    const root =
      form.check('private', 'Trust a root of my own, in place of the public ones', isKnown) &&
      (await form.input('root', 'Root', ['certificate'], {
        initial: isKnown ? top.place?.file : undefined,
        only: ({ isCa }) => isCa === true,
      }));
    const use = isMail ? 'mail' : 'file';
    // One purpose holds for all, and "any" would let every other signer pass unchecked.
    const strictest = signers.find(one => signingPurposeOf(one, use).purpose !== 'any') ?? first;
    const { purpose, words } = signingPurposeOf(strictest, use);
    const isText =
      (isMail || file !== false) && form.check('text', 'It was signed as text, with CRLF line ends', isMail);
    const output =
      file === false &&
      form.check('save', 'Save the content', false, 'It is saved only if the check passes.') &&
      (await form.output('output', 'Save as', usual));
    form.ready();
    const ofSystem = !root && top?.origin === 'system' && top;
    const trusted = ofSystem ? await pemFile(form, script, ofSystem) : root;
    const given =
      files.length > 1 ? script.scratch('pem', more.map(one => pemOf(one)).join('')) : (files[0] ?? false);
    script.run()`cms -verify ${!isText && '-binary'} ${inform} -in ${at(path)} ${file !== false && ['-content', at(file)]} ${given !== false && ['-certfile', at(given)]} ${trusted !== false && ['-CAfile', at(trusted), '-no-CApath', '-no-CAstore']} -purpose ${purpose} -out ${output ? at(output) : '/dev/null'}`;
    const names = listOf(
      signers.map(one => quote(ownerOf(one))),
      'and',
    );
    const roots = root ? quote(form.short(root)) : ofSystem ? "this system's roots" : 'the public roots';
    const sources = listOf(
      files.map(one => quote(form.short(one))),
      'and',
    );
    const origin =
      files.length > 0
        ? `A signer's certificate is not in the message, and was taken from ${sources}.\n`
        : '';
    const notes = origin + (await stampNotes(data, held));
    return {
      shows: [],
      answer({ results: [result] }, said) {
        const detail = `signed by ${names}, intact, and trusted for ${words} under ${roots}. Revocation was not checked`;
        return result?.outcome.ok
          ? { status: { level: 'good', label: 'Valid', detail }, ...(notes && { text: notes }) }
          : {
              status: { level: 'bad', label: 'Not valid', detail: `under ${roots}` },
              text: said + (result?.outcome.report ?? '') + notes,
            };
      },
    };
  },
};

export const encryptFile: Task = {
  verb: 'Encrypt',
  safe: true,
  async describe(form, script) {
    const file = await contentField(form);
    const recipients: string[] = [];
    for (let number = 1; number <= MOST_RECIPIENTS; number++) {
      const path = await form.input(
        number === 1 ? 'recipient' : `recipient-${String(number)}`,
        number === 1 ? 'For' : 'And for',
        ['certificate'],
        {
          only: ({ isCa }) => isCa !== true,
          ...(number > 1 && { initial: 'none', others: [{ value: 'none', label: 'Nobody else' }] }),
        },
      );
      if (path === '' || path === 'none') break;
      recipients.push(path);
    }
    form.ready();
    const { value: cipher } = form.choice('cipher', 'Cipher', CIPHERS);
    const output = await form.output('output', 'Save as', `${file}.p7m`);
    const words = [];
    const warnings = [];
    for (const path of new Set(recipients)) {
      const { publicKey } = await form.file(path, "The recipient's certificate").certificate();
      // A program that reads GCM reads OAEP too.
      const isOaep = cipher === 'aes-256-gcm' && publicKey.algorithm.oid === KeyOid.rsa;
      words.push('-recip', at(path), ...(isOaep ? ['-keyopt', 'rsa_padding_mode:oaep'] : []));
      warnings.push(...(await issuersOf(form, path)).warnings);
    }
    form.ready();
    script.run()`cms -encrypt -binary ${`-${cipher}`} -in ${at(file)} ${words} -outform DER -out ${at(output)}`;
    const done = `Wrote ${form.short(output)}. ${basename(file)} is still there, unencrypted.`;
    return { shows: [], warnings, done };
  },
};

/** The workspace's key for one of the recipients. An encrypted key is known only by where it lies. */
async function recipientKey(form: Form, recipients: readonly Recipient[]): Promise<string | undefined> {
  const parties = recipients.flatMap(({ party }) => party ?? []);
  const keys = await form.listed(['private-key']);
  let likely: string | undefined;
  for await (const { file, keyId } of listedParties(form, parties)) {
    const key = keys.find(other => other.keyId === keyId);
    if (key) return key.value;
    likely ??= await likelyKey(form, file);
  }
  return likely;
}

export const decryptFile: Task = {
  verb: 'Decrypt',
  safe: true,
  async describe(form, script) {
    const { path, inform, type, content } = await messageField(form, 'message', 'Encrypted message');
    if (!content || !ENVELOPES.includes(type))
      throw new Refusal(`This is not encrypted for anyone. ${formWayOut('look')}`);
    const { recipients } = readEnvelope(content);
    if (!recipients.some(({ party }) => party))
      throw new Refusal('This is encrypted with a password or a shared key. Use "pkiw cms -decrypt".');
    const key = await form.input('key', 'Private key', ['private-key'], {
      initial: await recipientKey(form, recipients),
    });
    form.ready();
    await form.unlock(key);
    const output = await form.output('output', 'Save as', contentName(form, path));
    form.ready();
    script.run()`cms -decrypt ${inform} -in ${at(path)} -inkey ${at(key)} -out ${at(output)}`;
    const message =
      'Its cipher does not notice changes, so only a signature can show that the content is intact.';
    return {
      shows: [],
      warnings: type === ContentType.enveloped ? [{ message }] : [],
      answer: ({ results: [result] }) =>
        result?.outcome.ok
          ? undefined
          : { status: { level: 'bad', label: 'Not decrypted', detail: 'the decryption failed' } },
    };
  },
};
