import { Refusal } from '../../base/problem';
import { KeyOid } from '../../crypto/public-key';
import { defineOperation } from '../operation';
import { KEY_OPTIONS, PLUMBING, PVK } from '../shared/common-options';
import { checkKey, otherKind, readKey, writeNumbers } from './input';
import { writeEitherKey } from './output';

const OPTIONS = {
  ...KEY_OPTIONS,
  RSAPublicKey_in: { help: 'The same as -pubin: the format is detected from the content.' },
  RSAPublicKey_out: { help: 'Write only the public key, as PKCS#1 ("RSA PUBLIC KEY").' },
  traditional: { help: 'Write PKCS#1 ("RSA PRIVATE KEY"), instead of PKCS#8.' },
  modulus: { help: 'Print its modulus.' },
  check: { help: "Check that a private key's parts agree." },
  ...PVK,
  ...PLUMBING,
} as const;

export const rsa = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const input = await readKey(
    run.file(options.get('in'), 'The key'),
    options.has('pubin', 'RSAPublicKey_in'),
  );
  const { key, publicKey } = input;
  if (publicKey.details.type !== 'rsa') throw otherKind(input, 'RSA');
  const out = await run.output(options.get('out'));

  if (options.has('text')) writeNumbers(run, out, publicKey, key);
  if (options.has('modulus')) out.write(`Modulus=${publicKey.details.modulus.toString(16).toUpperCase()}\n`);
  if (options.has('check')) {
    if (!key) throw new Refusal('rsa -check is for private keys. Use "pkiw pkey -pubin -pubcheck".');
    await checkKey(input);
    out.write('RSA key ok\n');
  }
  if (options.has('noout')) return;
  if (options.last('pubout', 'RSAPublicKey_out') === 'RSAPublicKey_out') {
    run.unused(['traditional', 'cipher', 'passout'], 'for a public key');
    const kind = publicKey.algorithm.oid === KeyOid.rsa ? 'RSA' : 'RSA-PSS';
    out.writeObject(`${kind} PUBLIC KEY`, publicKey.bits, options.isDer('outform'));
  } else {
    await writeEitherKey(run, out, input, options.has('traditional'));
  }
});
