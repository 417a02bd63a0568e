import { fromHex } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { quote, suggestOneOf } from '../../base/wording';
import { parseDigest } from '../../ca/values';
import { Excerpt } from '../../conf/excerpt';
import { contentCipherNamed } from '../../containers/messages/content-cipher';
import { decryptMessage, type Opening } from '../../containers/messages/decrypt';
import {
  type CertifiedRecipient,
  encryptMessage,
  encryptUnderKey,
  type RecipientDraft,
} from '../../containers/messages/encrypt';
import { KEY_WRAPS, type KeyWrap } from '../../containers/messages/key-wrap';
import { sha1 } from '../../crypto/digests';
import { isSameKey } from '../../crypto/same-key';
import type { Certificate } from '../../x509/certificate';
import { warnOfDates } from './dates';
import {
  fail,
  framed,
  hexOption,
  misuse,
  randomFor,
  wholeContent,
  withoutHeaders,
  writeMessage,
} from './files';
import type { Command, MessageRun } from './options';
import { readMessage } from './received';

const SETTINGS: Readonly<Record<string, readonly string[]>> = {
  rsa: ['rsa_padding_mode', 'rsa_oaep_md', 'rsa_mgf1_md', 'rsa_oaep_label'],
  ec: ['ecdh_kdf_md', 'ecdh_cofactor_mode'],
};

function readKeyOptions(certificate: Certificate, keyopts: readonly Excerpt[]): Partial<CertifiedRecipient> {
  const names = SETTINGS[certificate.publicKey.details.type] ?? [];
  const settings = new Map(
    keyopts.map(option => {
      const [name, value] = option.cut(':');
      if (value && names.includes(name.text)) return [name.text, value];
      throw new Refusal(
        `${quote(option.text)} is not a setting for this recipient's key. ${suggestOneOf(name.text, names)}`,
      );
    }),
  );
  const digest = (name: string) => {
    const word = settings.get(name);
    return word && parseDigest(word);
  };
  const choice = (name: string, usual: string, ...others: string[]) => {
    const word = settings.get(name)?.text ?? usual;
    if ([usual, ...others].includes(word)) return word;
    throw new Refusal(`${name} cannot be ${quote(word)} here. ${suggestOneOf(word, [usual, ...others])}`);
  };
  if (choice('rsa_padding_mode', 'pkcs1', 'oaep') === 'pkcs1') {
    if (names.slice(1).some(name => name.startsWith('rsa') && settings.has(name)))
      throw new Refusal('A digest and a label are for OAEP. Give -keyopt rsa_padding_mode:oaep too.');
    return {
      kdfDigest: digest('ecdh_kdf_md'),
      withCofactor: choice('ecdh_cofactor_mode', '0', '1', '-1') === '1',
    };
  }
  const written = settings.get('rsa_oaep_label');
  const label = written && fromHex(written.text);
  if (written && !label) throw new Refusal('rsa_oaep_label takes pairs of hex digits. Give those.');
  const own = digest('rsa_oaep_md') ?? sha1;
  return { oaep: { digest: own, maskDigest: digest('rsa_mgf1_md') ?? own, label } };
}

function wrapOf({ options }: MessageRun): KeyWrap | undefined {
  const option = options.last('wrap', 'aes128-wrap', 'aes192-wrap', 'aes256-wrap', 'des3-wrap');
  const word = option === 'wrap' ? options.get(option)?.text : option;
  if (word === undefined) return undefined;
  const wanted = word
    .toLowerCase()
    .replace(/^id-(smime-alg-)?/, '')
    .replace('cms3deswrap', 'des3-wrap')
    .replace(/^aes-/, 'aes');
  const wrap = KEY_WRAPS.find(({ name }) => name === wanted);
  if (wrap) return wrap;
  throw misuse(
    `-wrap ${quote(word)} is not supported. ${suggestOneOf(
      word,
      KEY_WRAPS.map(({ name }) => name),
    )}`,
  );
}

async function recipientsOf(run: MessageRun, command: Command): Promise<RecipientDraft[]> {
  const { options } = run;
  const named: { path: Excerpt; keyopts: Excerpt[] }[] = [];
  for (const [name, text = ''] of options.given) {
    const last = named.at(-1);
    if (name === 'recip' || name === 'cert...') named.push({ path: new Excerpt(text), keyopts: [] });
    else if (name === 'keyopt' && last) last.keyopts.push(Excerpt.ofOption(name, text));
    else if (name === 'keyopt')
      throw misuse('-keyopt is for the -recip before it, and there is none. Put it after one.');
  }
  const wrap = wrapOf(run);
  const recipients: RecipientDraft[] = [];
  for (const { path, keyopts } of named) {
    const file = run.file(path, "A recipient's certificate");
    const certificate = await file.certificate();
    if (command === 'smime' && certificate.publicKey.details.type !== 'rsa')
      throw new Refusal(
        `The certificate in ${quote(file.name)} has no RSA key, and PKCS#7 encrypts for no other. Use "cms -encrypt".`,
      );
    warnOfDates(run, certificate, file.name);
    recipients.push({
      certificate,
      byKeyId: options.has('keyid'),
      wrap,
      ...readKeyOptions(certificate, keyopts),
    });
  }
  const secretKey = hexOption(run, 'secretkey');
  const keyId = hexOption(run, 'secretkeyid');
  if (secretKey && !keyId)
    throw misuse('-secretkey needs a name for the recipient to find it by. Add -secretkeyid.');
  if (secretKey && keyId) recipients.push({ secretKey, keyId });
  else run.unused(['secretkeyid'], 'without -secretkey');
  return [
    ...recipients,
    ...options
      .all('pwri_password')
      .slice(-1)
      .map(({ text }) => ({ password: text })),
  ];
}

function cipherOf({ options }: MessageRun) {
  try {
    return contentCipherNamed(options.get('cipher')?.text ?? 'aes256');
  } catch (error) {
    throw error instanceof Refusal ? misuse(error.message) : error;
  }
}

export async function encrypt(run: MessageRun, command: Command): Promise<void> {
  const cipher = cipherOf(run);
  if (command === 'smime' && cipher.isAuthenticated)
    throw new Refusal('PKCS#7 has no place for the tag of GCM. Use "cms -encrypt".');
  const recipients = await recipientsOf(run, command);
  const content = await wholeContent(run);
  await writeMessage(run, command, {
    der: framed(run, await encryptMessage(content, recipients, cipher, randomFor(run, content))),
  });
}

export async function encryptDirectly(run: MessageRun, command: Command): Promise<void> {
  const key = hexOption(run, 'secretkey') ?? new Uint8Array();
  const content = await wholeContent(run);
  await writeMessage(run, command, {
    der: framed(run, await encryptUnderKey(content, key, cipherOf(run), randomFor(run, content))),
  });
}

async function openingsOf(run: MessageRun): Promise<Opening[]> {
  const { options } = run;
  const secretKey = hexOption(run, 'secretkey');
  const password = options.get('pwri_password')?.text;
  const openings: Opening[] = [
    ...(secretKey ? [{ secretKey, keyId: hexOption(run, 'secretkeyid') }] : []),
    ...(password === undefined ? [] : [{ password }]),
  ];
  if (!options.has('inkey', 'recip')) return openings;
  const certificateIn = (name: 'recip' | 'originator', role: string) =>
    options.has(name) ? run.file(options.get(name), role).certificate() : undefined;
  const certificate = await certificateIn('recip', "The recipient's certificate");
  const keyFile = run.file(
    options.get('inkey') ?? options.get('recip'),
    options.has('inkey') ? 'The key' : 'With no -inkey, the file for the key',
  );
  const key = await keyFile.privateKey();
  // It rests on the user's own two files, and so tells nothing of the message.
  if (certificate && !isSameKey(key.publicKey, certificate.publicKey))
    throw new Refusal(
      `The key in ${quote(keyFile.name)} does not belong to the certificate of -recip. Name the key that the certificate was made for.`,
    );
  return [
    ...openings,
    { key, certificate, originator: await certificateIn('originator', "The sender's certificate") },
  ];
}

export async function decrypt(run: MessageRun, command: Command): Promise<void> {
  const { der } = await readMessage(run, command);
  let plain: Uint8Array | undefined;
  for (const opening of await openingsOf(run)) plain ??= await decryptMessage(der, opening, run.host.random);
  // Whether it had a header is a fact about the plain text, and so is no failure of its own.
  const content = plain && withoutHeaders(run, plain);
  if (content) (await run.output(run.options.get('out'))).write(content, { direct: true });
  else fail(run, `Error decrypting ${command === 'cms' ? 'CMS' : 'PKCS#7'} structure`);
}
