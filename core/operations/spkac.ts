import { toBase64, toLatin1 } from '../base/bytes';
import { Refusal } from '../base/problem';
import { quote } from '../base/wording';
import { DEFAULT_SECTION, lookUp } from '../conf/config';
import { Excerpt } from '../conf/excerpt';
import { encodeSpkacBody, parseSpkac } from '../containers/spkac';
import { encodingOf } from '../der/cursor';
import { standardOids } from '../der/oids';
import { signBody } from '../x509/signed';
import { hexRows } from '../x509/text/forms';
import { publicKeyText } from '../x509/text/keys';
import { defineOperation } from './operation';
import { KEYFORM, input, OUT, PASSIN, PLUMBING } from './shared/common-options';
import { readConfig } from './shared/configs';
import { requireOwnSignature, signerFor } from './shared/signing';

const OPTIONS = {
  key: { value: 'FILE', help: 'Make an SPKAC with this key.' },
  challenge: { value: 'TEXT', help: 'The challenge to put in it.' },
  digest: { value: 'DIGEST', help: 'The digest of its signature. The default is md5, as in OpenSSL.' },
  passin: PASSIN,
  in: input('A file with a line SPKAC=…'),
  spkac: { value: 'KEY', help: 'The key of that line, instead of SPKAC.' },
  spksect: { value: 'SECTION', help: 'The section that it is in.' },
  verify: { help: 'Check its signature.' },
  pubkey: { help: 'Print its public key.' },
  noout: { help: 'Do not print it as text.' },
  out: OUT,
  keyform: KEYFORM,
  ...PLUMBING,
} as const;

export const spkac = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const out = await run.output(options.get('out'));
  const keyPath = options.get('key');
  if (keyPath) {
    const key = await run.file(keyPath, 'The key').signingKey();
    const signer = signerFor(run, key, options.get('digest') ?? new Excerpt('md5'), []);
    out.write(
      `SPKAC=${toBase64(await signBody(encodeSpkacBody(key.publicKey, options.get('challenge')?.text ?? ''), signer))}\n`,
    );
    return;
  }
  run.unused(['challenge', 'digest'], 'without -key');
  const name = options.get('spkac')?.text ?? 'SPKAC';
  const encoded = lookUp(
    await readConfig(run, options.get('in'), "The SPKAC's file"),
    options.get('spksect')?.text ?? DEFAULT_SECTION,
    name,
  );
  if (!encoded)
    throw new Refusal(
      `The input has no line ${quote(`${name}=…`)}. Name its key with -spkac, or its section with -spksect.`,
    );
  const signed = parseSpkac(encoded.value);
  const { publicKey, challenge, signature } = signed;
  if (options.has('verify')) {
    await requireOwnSignature(signed, 'the SPKAC');
    run.host.tell('Signature OK\n');
  }
  if (!options.has('noout')) {
    out.write(
      `Netscape SPKI:\n  Public Key Algorithm: ${standardOids().long(publicKey.algorithm.oid)}\n${publicKeyText(publicKey, 4)}`,
    );
    if (challenge.length > 0) out.write(`  Challenge String: ${toLatin1(challenge)}\n`);
    out.write(
      `  Signature Algorithm: ${standardOids().long(signature.algorithm.oid)}\n${hexRows(signature.value, 6, 18)}`,
    );
  }
  if (options.has('pubkey')) out.writeObject('PUBLIC KEY', encodingOf(publicKey.element), false);
});
