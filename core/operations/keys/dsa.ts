import { defineOperation } from '../operation';
import { KEY_OPTIONS, PLUMBING, PVK } from '../shared/common-options';
import { otherKind, readKey, writeNumbers } from './input';
import { writeEitherKey } from './output';

const OPTIONS = {
  ...KEY_OPTIONS,
  modulus: { help: 'Print its public number.' },
  ...PVK,
  ...PLUMBING,
} as const;

export const dsa = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const input = await readKey(run.file(options.get('in'), 'The key'), options.has('pubin'));
  const { key, publicKey } = input;
  if (publicKey.details.type !== 'dsa') throw otherKind(input, 'DSA');
  const out = await run.output(options.get('out'));

  if (options.has('text')) writeNumbers(run, out, publicKey, key);
  if (options.has('modulus')) out.write(`Public Key=${publicKey.details.y.toString(16).toUpperCase()}\n`);
  if (!options.has('noout')) await writeEitherKey(run, out, input, true);
});
