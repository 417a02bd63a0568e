import { Refusal } from '../../base/problem';
import { quote, suggestOneOf } from '../../base/wording';
import { parseDigest } from '../../ca/values';
import { Excerpt } from '../../conf/excerpt';
import { cipherNamed } from '../../crypto/ciphers';
import { OLD_SCHEMES, oldSchemeNamed, type Protection, USUAL_ROUNDS, withoutHmac } from '../../crypto/pbe';
import { defineOperation } from '../operation';
import type { Run } from '../run';
import { INFORM, input, OUT, OUTFORM, PASSIN, PASSOUT, PLUMBING, RANDOM } from '../shared/common-options';
import { saltLength, writeKey } from './output';

const OPTIONS = {
  in: input('The key'),
  passin: PASSIN,
  out: OUT,
  outform: OUTFORM,
  topk8: { help: 'Write encrypted PKCS#8. Without this, the key is written unencrypted.' },
  nocrypt: { help: 'With -topk8, write the key unencrypted.' },
  passout: PASSOUT,
  traditional: { help: "Without -topk8, write the algorithm's own older format." },
  v2: { value: 'CIPHER', help: 'The cipher. The default is aes-256-cbc.' },
  v2prf: { value: 'HMAC', help: "PBKDF2's function. The default is hmacWithSHA256." },
  v1: { value: 'SCHEME', help: 'Use an old scheme, such as PBE-SHA1-3DES.' },
  iter: { value: 'N', help: 'The rounds of key derivation. The default is 2048.' },
  noiter: { help: 'Use one round.' },
  saltlen: { value: 'N', help: 'The bytes of salt. The default is 16, and 8 for an old scheme.' },
  scrypt: { help: 'Derive the key with scrypt.' },
  scrypt_N: { value: 'N', help: "scrypt's cost. The default is 16384." },
  scrypt_r: { value: 'N', help: 'Its block size. The default is 8.' },
  scrypt_p: { value: 'N', help: 'Its parallelism. The default is 1.' },
  inform: INFORM,
  ...RANDOM,
  ...PLUMBING,
} as const;

export const pkcs8 = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const encrypting = options.has('topk8') && !options.has('nocrypt');
  if (!encrypting)
    run.unused(
      ['passout', 'v1', 'v2', 'v2prf', 'iter', 'saltlen', 'scrypt'],
      'here: the key is written unencrypted. Give -topk8 without -nocrypt',
    );
  if (options.has('topk8')) run.unused(['traditional'], 'with -topk8');
  const key = await run.file(options.get('in'), 'The key').privateKey();
  const asDer = options.isDer('outform');
  const traditional =
    !options.has('topk8') && (asDer ? key.traditional !== undefined : options.has('traditional'));
  await writeKey(
    await run.output(options.get('out')),
    key,
    {
      protection: encrypting
        ? { ...protectionOf(run), saltLength: saltLength(options.number('saltlen')) }
        : undefined,
      traditional,
      asDer,
    },
    run.host,
  );
});

function protectionOf({ options }: Run<keyof typeof OPTIONS>): Protection {
  const rounds = options.last('iter', 'noiter') === 'noiter' ? 1 : (options.number('iter') ?? USUAL_ROUNDS);
  const name = options.has('v2') ? undefined : options.get('v1')?.text;
  if (name !== undefined) {
    const scheme = oldSchemeNamed(name);
    if (scheme) return { scheme: 'old', name: scheme, rounds };
    throw new Refusal(
      `${quote(name)} is not a scheme that is supported. ${suggestOneOf(name, [...OLD_SCHEMES.keys()])}`,
    );
  }
  const cipher = cipherNamed(options.get('v2')?.text ?? 'aes256');
  if (options.has('scrypt', 'scrypt_N', 'scrypt_r', 'scrypt_p')) {
    return {
      scheme: 'scrypt',
      cipher,
      costs: [
        options.number('scrypt_N') ?? 16384,
        options.number('scrypt_r') ?? 8,
        options.number('scrypt_p') ?? 1,
      ],
    };
  }
  return {
    scheme: 'pbkdf2',
    cipher,
    rounds,
    digest: parseDigest(new Excerpt(withoutHmac(options.get('v2prf')?.text ?? 'sha256'))),
  };
}
