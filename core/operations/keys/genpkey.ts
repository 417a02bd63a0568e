import { bitLength } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { targetIn } from '../../base/release';
import { encodeCurve } from '../../crypto/curves';
import { dhLabel, encodeDhGroup } from '../../crypto/keys/dh-group';
import { encodeDsaGroup } from '../../crypto/keys/dsa';
import { encodingOf } from '../../der/cursor';
import { dhParametersText } from '../../x509/text/dh-key';
import { curveParametersText, dsaGroupText, proofText, publicKeyText } from '../../x509/text/keys';
import { defineOperation } from '../operation';
import { CIPHER, OUT, OUTFORM, PASSOUT, PKEYOPT, PLUMBING } from '../shared/common-options';
import { readConfig } from '../shared/configs';
import { weakGroup } from './dh-parameters';
import { protectionWith, warnWithoutCipher, writeKey } from './output';
import { generateKey, generateParameters, loadParameters } from './generate';
import { withPassphraseSources } from '../shared/passphrases';

const OPTIONS = {
  algorithm: {
    value: 'NAME',
    help: 'RSA, RSA-PSS, EC, DSA, ED25519, ED448, X25519, X448, DH, DHX, or one such as ML-DSA-65, ML-KEM-768 or SLH-DSA-SHA2-128s.',
  },
  paramfile: { value: 'FILE', help: 'Make a key for these DH, DSA or EC parameters.' },
  pkeyopt: PKEYOPT,
  genparam: { help: 'Make parameters, instead of a key.' },
  out: OUT,
  outpubkey: { value: 'FILE', help: 'Write the public key there too.' },
  outform: OUTFORM,
  cipher: CIPHER,
  pass: PASSOUT,
  text: { help: 'Print its numbers too.' },
  quiet: { help: 'Not needed: progress is shown only at a terminal.' },
  config: { value: 'FILE', help: 'Not needed: all that it gives a new key is providers and engines.' },
  ...PLUMBING,
} as const;

export const genpkey = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const config = options.get('config');
  if (config?.text) await readConfig(run, config, 'The config');
  run.unused(['config'], 'for a new key, as no providers or engines are loaded');
  const algorithm = options.get('algorithm');
  const file = options.get('paramfile');
  if (!algorithm && !file)
    throw new Refusal('It is not said what to make. Give -algorithm, such as RSA or ED25519, or -paramfile.');
  const parameters = file && (await loadParameters(run.file(file, 'The file of parameters')));
  const order = { algorithm: algorithm?.text ?? '', parameters, settings: options.all('pkeyopt') };
  const out = await run.output(options.get('out'));
  const asDer = options.isDer('outform');
  const release = targetIn(run.host.environment);

  if (options.has('genparam')) {
    const made = await generateParameters(order, run.host);
    if ('dh' in made) {
      run.warn(...weakGroup(made.dh));
      out.writeObject(dhLabel(made.dh), encodeDhGroup(made.dh), asDer);
      if (options.has('text')) out.write(dhParametersText(made.dh, 0, release));
      return;
    }
    if ('curve' in made) out.writeObject('EC PARAMETERS', encodeCurve(made.curve), asDer);
    else out.writeObject('DSA PARAMETERS', encodeDsaGroup(made.group), asDer);
    if (!options.has('text')) return;
    if ('curve' in made) out.write(curveParametersText(made.curve, release));
    else
      out.write(
        `DSA-Parameters: (${String(bitLength(made.group.p))} bit)\n${dsaGroupText(made.group, 0, release)}${made.proof ? proofText(made.proof, release) : ''}`,
      );
    return;
  }
  const protection = protectionWith(options.get('cipher'));
  warnWithoutCipher(run, 'pass');
  const key = await generateKey(run, order);
  const traditional = asDer && !protection && key.traditional !== undefined;
  await writeKey(
    out,
    key,
    { protection, asDer, traditional },
    await withPassphraseSources(run.host, { passout: options.get('pass') }),
  );
  if (options.has('text')) out.write(publicKeyText(key.publicKey, 0, key.secrets, release));
  if (options.has('outpubkey'))
    (await run.output(options.get('outpubkey'))).writeObject(
      'PUBLIC KEY',
      encodingOf(key.publicKey.element),
      asDer,
    );
});
