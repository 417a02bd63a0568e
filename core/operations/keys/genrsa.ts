import { Excerpt } from '../../conf/excerpt';
import { describeKey } from '../../crypto/public-key';
import { defineOperation } from '../operation';
import { CIPHER, OUT, PASSOUT, PLUMBING, RANDOM } from '../shared/common-options';
import { protectionWith, warnWithoutCipher, writeKey } from './output';
import { generateKey } from './generate';

const OPTIONS = {
  bits: { value: 'BITS', operand: true, help: 'The size of the key. The default is 2048.' },
  out: OUT,
  cipher: CIPHER,
  passout: PASSOUT,
  traditional: { help: 'Write PKCS#1 ("RSA PRIVATE KEY"), instead of PKCS#8.' },
  F4: { aliases: ['f4'], help: 'Use the exponent 65537. This is the default.' },
  3: { help: 'Use the exponent 3.' },
  primes: { value: 'N', help: 'The number of primes: 2, or for a large key up to 5.' },
  verbose: { help: 'Say what was made.' },
  quiet: { help: 'Print no extra messages. This is the default.' },
  ...RANDOM,
  ...PLUMBING,
} as const;

export const genrsa = defineOperation<`${keyof typeof OPTIONS}`>(OPTIONS, async run => {
  const { options } = run;
  const protection = protectionWith(options.get('cipher'));
  warnWithoutCipher(run, 'passout');
  const settings = {
    bits: options.number('bits') ?? 2048,
    e: options.last('3', 'F4') === '3' ? 3 : 65537,
    primes: options.number('primes') ?? 2,
  };
  const key = await generateKey(run, {
    algorithm: 'RSA',
    settings: Object.entries(settings).map(pair => new Excerpt(pair.join(':'))),
  });
  if (options.last('verbose', 'quiet') === 'verbose')
    run.host.tell(`Made a key: ${describeKey(key.publicKey)}\n`);
  await writeKey(
    await run.output(options.get('out')),
    key,
    { protection, traditional: options.has('traditional') },
    run.host,
  );
});
