import { encodeCurve } from '../../crypto/curves';
import { defineOperation } from '../operation';
import { KEY_OPTIONS, PLUMBING } from '../shared/common-options';
import { checkKey, otherKind, readKey, rewriteEc, writeNumbers } from './input';
import { writeEitherKey } from './output';

const OPTIONS = {
  ...KEY_OPTIONS,
  check: { help: "Check that the key's parts agree." },
  param_out: { help: 'Write its curve, instead of the key.' },
  param_enc: { value: 'FORM', help: 'Write the curve as named_curve or explicit.' },
  conv_form: { value: 'FORM', help: 'Write points as uncompressed, compressed or hybrid.' },
  no_public: { help: 'Leave the public point out of a private key.' },
  ...PLUMBING,
} as const;

/** Like OpenSSL's, it takes a key of any kind until a curve is needed. */
export const ec = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const read = await readKey(run.file(options.get('in'), 'The key'), options.has('pubin'));
  const input = await rewriteEc(read, {
    form: options.get('conv_form'),
    encoding: options.get('param_enc'),
    withPoint: !options.has('no_public'),
  });
  const { key, publicKey } = input;
  const out = await run.output(options.get('out'));

  if (options.has('text')) writeNumbers(run, out, publicKey, key);
  if (options.has('check')) {
    await checkKey(read);
    run.host.tell('EC Key valid.\n');
  }
  if (options.has('noout')) return;
  if (options.has('param_out')) {
    if (publicKey.details.type !== 'ec') throw otherKind(input, 'EC');
    run.unused(['pubout', 'cipher', 'passout'], 'with -param_out');
    out.writeObject('EC PARAMETERS', encodeCurve(publicKey.details.curve), options.isDer('outform'));
  } else {
    if (key && !key.traditional && !options.has('pubout')) throw otherKind(input, 'EC');
    await writeEitherKey(run, out, input, true);
  }
});
