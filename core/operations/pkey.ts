import { toBigInt } from '../base/bytes';
import { Refusal } from '../base/problem';
import { arithmeticOf, formOfPoint, withoutHybridMark } from '../crypto/curves';
import { ecKey } from '../crypto/keys/ec';
import type { PrivateKey } from '../crypto/keys/key';
import type { PublicKey } from '../crypto/public-key';
import { encodingOf } from '../der/cursor';
import { publicKeyText } from '../x509/text/keys';
import { defineOperation, type Run } from './run';
import { ANY_FORM, CIPHER, input, OUT, OUTFORM, PASSIN, PASSOUT, PLUMBING } from './shared/common-options';
import { protectionWith, writeKey } from './shared/keys';
import { parsePointForm, withEncoding } from './shared/new-key';

const OPTIONS = {
  in: input('The key'),
  passin: PASSIN,
  pubin: { help: 'It is a public key.' },
  out: OUT,
  outform: OUTFORM,
  pubout: { help: 'Write only the public key.' },
  cipher: CIPHER,
  passout: PASSOUT,
  traditional: { help: "Write the algorithm's own older form, instead of PKCS#8." },
  noout: { help: 'Do not write the key.' },
  text: { help: 'Print its numbers.' },
  text_pub: { help: 'Print only the public ones.' },
  check: { help: "Check that the key's parts agree." },
  pubcheck: { help: 'Check the public key.' },
  ec_conv_form: {
    value: 'FORM',
    help: "Write a private EC key's point as uncompressed, compressed or hybrid.",
  },
  ec_param_enc: { value: 'FORM', help: 'Write its curve as named_curve or explicit.' },
  inform: ANY_FORM,
  ...PLUMBING,
} as const;

export const pkey = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const file = run.file(options.get('in'), 'The key');
  const read = options.has('pubin') ? undefined : await file.privateKey();
  const key = options.has('ec_conv_form', 'ec_param_enc') ? await rewritten(run, read) : read;
  const publicKey = key?.publicKey ?? (await file.publicKey());
  const secret = options.has('pubout') ? undefined : key;
  const [out, asDer, protection] = [
    await run.output(options.get('out')),
    options.isDer('outform'),
    protectionWith(options.get('cipher')),
  ];
  if (asDer && protection)
    throw new Refusal('pkey encrypts only PEM. For encrypted DER use "pkiw pkcs8 -topk8 -outform DER".');
  if (asDer && options.has('text', 'text_pub') && !options.has('noout'))
    throw new Refusal('Text and DER cannot share an output. Add -noout, or leave out one of them.');
  if (!secret) run.unused(['traditional', 'cipher'], 'for a public key');
  if (!protection) run.unused(['passout'], 'without a cipher, so the key is not encrypted. Add -aes256');

  if (options.has('check', 'pubcheck')) {
    if (!(await isSound(publicKey)) || (options.has('check') && key?.isSound() === false))
      throw file.refusal('is not valid: its numbers do not agree. Restore it from a backup.');
    out.write('Key is valid\n');
  }
  if (!options.has('noout')) {
    const traditional = asDer ? secret?.traditional !== undefined : options.has('traditional');
    if (secret) await writeKey(out, secret, { protection, asDer, traditional }, run.host);
    else out.writeObject('PUBLIC KEY', encodingOf(publicKey.element), asDer);
  }
  const shown = options.has('text_pub') ? undefined : secret?.secrets;
  if (options.has('text', 'text_pub'))
    out.write(publicKeyText(publicKey, 0, shown), { secret: shown !== undefined });
});

function rewritten({ options }: Run<keyof typeof OPTIONS>, key: PrivateKey | undefined): Promise<PrivateKey> {
  const [, secret] = key?.secrets[0] ?? [];
  if (key?.publicKey.details.type !== 'ec' || !(secret instanceof Uint8Array))
    throw new Refusal('-ec_conv_form and -ec_param_enc are for private EC keys. Remove them.');
  const form = parsePointForm(options.get('ec_conv_form'), formOfPoint(key.publicKey.bits));
  return ecKey(withEncoding(key.publicKey.details.curve, options.get('ec_param_enc')), toBigInt(secret), {
    form,
  });
}

async function isSound({ details, bits }: PublicKey): Promise<boolean> {
  if (details.type === 'rsa')
    return details.modulus % 2n === 1n && details.exponent % 2n === 1n && details.exponent > 1n;
  if (details.type === 'dsa') return details.y > 1n && details.y < (details.group?.p ?? 0n);
  if (details.type !== 'ec') return details.type === 'fixed';
  if (!details.curve.numbers)
    throw new Refusal('A key on this curve cannot be checked. Leave out the check.');
  return (await arithmeticOf(details.curve.numbers)).utils.isValidPublicKey(withoutHybridMark(bits));
}
