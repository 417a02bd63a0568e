import { Refusal } from '../../base/problem';
import { encodingOf } from '../../der/cursor';
import { defineOperation } from '../operation';
import { KEY_OPTIONS, PLUMBING } from '../shared/common-options';
import { checkKey, readKey, rewriteEc, writeNumbers } from './input';
import { protectionWith, warnWithoutCipher, writeKey } from './output';

const OPTIONS = {
  ...KEY_OPTIONS,
  traditional: { help: "Write the algorithm's own older format, instead of PKCS#8." },
  text_pub: { help: 'Print only its public numbers.' },
  check: { help: "Check that the key's parts agree." },
  pubcheck: { help: 'Check the public key.' },
  ec_conv_form: {
    value: 'FORM',
    help: "Write an EC key's point as uncompressed, compressed or hybrid.",
  },
  ec_param_enc: { value: 'FORM', help: 'Write its curve as named_curve or explicit.' },
  ...PLUMBING,
} as const;

export const pkey = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const file = run.file(options.get('in'), 'The key');
  const read = await readKey(file, options.has('pubin') || (file.isOnToken && options.has('pubout')));
  const { key, publicKey } = await rewriteEc(read, {
    form: options.get('ec_conv_form'),
    encoding: options.get('ec_param_enc'),
  });
  const secret = options.has('pubout') ? undefined : key;
  const out = await run.output(options.get('out'));
  const asDer = options.isDer('outform');
  const protection = protectionWith(options.get('cipher'));
  if (asDer && protection)
    throw new Refusal('pkey encrypts only PEM. For encrypted DER use "pkiw pkcs8 -topk8 -outform DER".');
  if (asDer && options.has('text', 'text_pub') && !options.has('noout'))
    throw new Refusal('Text and DER cannot share an output. Add -noout, or leave out one of them.');
  if (!secret) run.unused(['traditional', 'cipher'], 'for a public key');
  warnWithoutCipher(run, 'passout');

  if (options.has('check', 'pubcheck')) {
    await checkKey(options.has('check') ? read : { ...read, key: undefined });
    out.write('Key is valid\n');
  }
  if (!options.has('noout')) {
    const traditional = asDer ? secret?.traditional !== undefined : options.has('traditional');
    if (secret) await writeKey(out, secret, { protection, asDer, traditional }, run.host);
    else out.writeObject('PUBLIC KEY', encodingOf(publicKey.element), asDer);
  }
  if (options.has('text', 'text_pub'))
    writeNumbers(run, out, publicKey, options.has('text_pub') ? undefined : secret);
});
