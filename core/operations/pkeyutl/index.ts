import { fromBigInt, fromHex, toBigInt } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { parseDigest } from '../../ca/values';
import type { ObjectFile } from '../../containers/object-file';
import { sha1 } from '../../crypto/digests';
import { deriveSecret } from '../../crypto/keys/agreement';
import {
  type Oaep,
  rsaDecrypt,
  rsaEncrypt,
  rsaPublicBlock,
  rsaSecretBlock,
} from '../../crypto/keys/transport';
import type { PublicKey } from '../../crypto/public-key';
import { hexDump, listAsn1 } from '../../der/dump';
import { defineOperation } from '../operation';
import { ambientOids, mainConfig } from '../shared/configs';
import { paddingOf, PKEYUTL_OPTIONS, type PkeyutlRun, settingsOf } from './options';
import { inputOf, isValid, modulusBytes, recover, sign } from './signatures';

export const pkeyutl = defineOperation(PKEYUTL_OPTIONS, async run => {
  const { options } = run;
  const use = options.last('sign', 'verify', 'verifyrecover', 'encrypt', 'decrypt', 'derive') ?? 'sign';
  for (const [needing, name] of [
    ['verify', 'sigfile'],
    ['derive', 'peerkey'],
  ] as const) {
    if (use === needing && !options.has(name)) throw new Refusal(`-${use} needs -${name}. Give it.`);
    if (use !== needing && options.has(name))
      throw new Refusal(`-${name} is for -${needing}. Give that too.`);
  }
  if (!options.has('inkey')) throw new Refusal('There is no key. Give it with -inkey.');
  const form = options.last('pubin', 'certin');
  if (form && ['sign', 'decrypt', 'derive'].includes(use))
    throw new Refusal(`-${use} needs a private key. Give one, and remove -${form}.`);
  const whole = options.last('rawin', 'digest');
  if (whole && use !== 'sign' && use !== 'verify')
    throw new Refusal(`-${whole} is for -sign and -verify. Remove it.`);
  if (options.has('config')) await mainConfig(run, options.get('config'));

  const file = run.file(options.get('inkey'), 'The key');
  const publicKey = async () =>
    form === 'pubin' ? file.publicKey() : (await (form ? file.certificate() : file.signingKey())).publicKey;
  const out = await run.output(options.get('out'));
  if (use === 'verify') {
    run.unused(['hexdump', 'asn1parse'], 'with -verify');
    run.ok = await isValid(run, await publicKey());
    out.write(run.ok ? 'Signature Verified Successfully\n' : 'Signature Verification Failure\n');
    return;
  }
  const result = await {
    sign: () => sign(run, file),
    verifyrecover: async () => recover(run, await publicKey()),
    encrypt: async () => encrypt(run, await publicKey()),
    decrypt: () => decrypt(run, file),
    derive: () => derive(run, file),
  }[use]();
  const listing =
    options.has('asn1parse') &&
    listAsn1(result, { indented: true, dump: Infinity, oids: await ambientOids(run) });
  if (listing && listing.fault) run.warn(`The result is not ASN.1. ${listing.fault.message}`);
  const text = listing ? listing.text : options.has('hexdump') ? hexDump(result, 0) : undefined;
  out.write(text ?? result, { direct: use === 'decrypt' || use === 'derive' });
});

/** Undefined stands for PKCS#1 v1.5. */
function encryptionOf(run: PkeyutlRun): Oaep | 'none' | undefined {
  const settings = settingsOf(run, ['rsa_padding_mode', 'rsa_oaep_md', 'rsa_mgf1_md', 'rsa_oaep_label']);
  const { rsa_oaep_md: named, rsa_mgf1_md: mask, rsa_oaep_label: written } = settings;
  const padding = paddingOf(settings.rsa_padding_mode, ['pkcs1', 'oaep', 'none']);
  if (padding !== 'oaep') {
    if (named ?? mask ?? written)
      throw new Refusal('These settings are for OAEP. Give -pkeyopt rsa_padding_mode:oaep too.');
    return padding === 'none' ? padding : undefined;
  }
  const label = written && fromHex(written.text);
  if (written && !label)
    throw written.refusal(`${quote(written.text)} is not a label. Write pairs of hex digits.`);
  const digest = named ? parseDigest(named) : sha1;
  return { digest, maskDigest: mask ? parseDigest(mask) : digest, label };
}

async function encrypt(run: PkeyutlRun, key: PublicKey): Promise<Uint8Array> {
  const padding = encryptionOf(run);
  const input = await inputOf(run);
  if (padding !== 'none') return rsaEncrypt(key, input, padding, run.host.random);
  const block = await rsaPublicBlock(key, input);
  if (block && input.length === modulusBytes(key)) return block;
  throw new Refusal(
    "With no padding, the input must be as long as the key's modulus, and less than it. Use OAEP.",
  );
}

async function decrypt(run: PkeyutlRun, file: ObjectFile): Promise<Uint8Array> {
  const padding = encryptionOf(run);
  const key = await file.privateKey();
  const input = await inputOf(run);
  const { random } = run.host;
  const plain = await (padding === 'none'
    ? rsaSecretBlock(key, input, random)
    : rsaDecrypt(key, input, padding, random));
  if (plain) return plain;
  throw new Refusal('The decryption failed.');
}

async function derive(run: PkeyutlRun, file: ObjectFile): Promise<Uint8Array> {
  run.unused(['in', 'rev'], 'with -derive');
  const key = await file.privateKey();
  const isDh = key.publicKey.details.type === 'dh';
  const { dh_pad: padded } = settingsOf(run, isDh ? ['dh_pad'] : []);
  const secret = await deriveSecret(
    key,
    await run.file(run.options.get('peerkey'), "The other side's key").publicKey(),
  );
  // OpenSSL drops the zeros that a Diffie-Hellman secret starts with.
  return isDh && paddingOf(padded, ['0', '1']) !== '1' ? fromBigInt(toBigInt(secret)) : secret;
}
