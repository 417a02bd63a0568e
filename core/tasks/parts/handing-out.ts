// One PKCS#12 file for each of many certificates.
import { basename } from '../../base/paths';
import { targetIn } from '../../base/release';
import { MAX_OLD_ROUNDS, STRONG_ROUNDS } from '../../crypto/pbe';
import type { Form } from '../engine/form';
import { at, type Script } from '../engine/script';
import { newPassphraseFields } from '../engine/secret-fields';
import { namerIn } from './free-names';

/** None can be taken for another. There are 32, so every byte picks one evenly. */
const LETTERS = 'abcdefghijkmnpqrstuvwxyz23456789';

/** A random passphrase cannot be guessed however quick a guess is, and hundreds of files then take seconds. */
const ROUNDS_FOR_RANDOM = 2048;

/** How a PKCS#12 file is protected, as options of `pkcs12 -export`. */
export async function protectionField(form: Form, usualRounds = STRONG_ROUNDS): Promise<string[]> {
  const hint = 'For old Windows, macOS, Android and Java, which cannot read AES.';
  // 3DES is not keyed by PBKDF2.
  if (form.check('old', 'Protect it with 3DES and SHA-1', false, hint))
    return '-keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES -macalg sha1'.split(' ');
  // 1.1.1 takes RC2 and 3DES unless it is told otherwise, and has no -iter.
  if (targetIn(form.context.machine.environment) === '1.1.1')
    return '-keypbe aes-256-cbc -certpbe aes-256-cbc -macalg sha256'.split(' ');
  const rounds = await form.advanced(() =>
    form.number('rounds', 'Rounds of key derivation', String(usualRounds), {
      most: MAX_OLD_ROUNDS,
      hint: 'More make the passphrase slower to guess. Use fewer if a program refuses the file for them.',
    }),
  );
  return ['-iter', rounds];
}

/** Of 100 bits. */
function randomPassphrase({ context: { machine } }: Form): string {
  const make = () =>
    Array.from(machine.random(20), byte => LETTERS.charAt(byte % 32))
      .join('')
      .replace(/.{5}(?=.)/g, '$&-');
  return machine.steady?.('passphrase', make) ?? make();
}

interface Parcel {
  readonly path: string;
  readonly name: string;
  readonly certificate: string;
  readonly key: string;
  readonly issuers: string | undefined;
  readonly passphrase?: string | undefined;
}

/** With `areGiven`, each parcel brings its own passphrase. */
export async function parcelFields(form: Form, script: Script, areGiven = false) {
  const hint = 'They are listed in passphrases.csv, beside the files.';
  const areRandom =
    !areGiven && form.check('random-passphrases', 'Give each file a random passphrase', false, hint);
  if (!areGiven && !areRandom) newPassphraseFields(form, 1);
  const protection = await form.advanced(() =>
    protectionField(form, areRandom ? ROUNDS_FOR_RANDOM : STRONG_ROUNDS),
  );
  const lines = ['file,passphrase'];
  return {
    add({ path, name, certificate, key, issuers, passphrase: given }: Parcel): void {
      const passphrase = areRandom ? randomPassphrase(form) : given;
      if (areRandom) lines.push(`${basename(path)},${passphrase ?? ''}`);
      script.run({
        directory: script.root,
        late: path,
      })`pkcs12 -export -in ${at(certificate)} -inkey ${at(key)} ${issuers !== undefined && ['-certfile', at(issuers)]} -name ${name} ${protection} ${passphrase !== undefined && ['-passout', `pass:${passphrase}`]} -out ${at(path)}`;
    },
    /** Gives a sentence for the news. */
    async finish(folder: string): Promise<string> {
      if (!areRandom) return '';
      const path = `${(await namerIn(form, folder))('passphrases', ['.csv'])}.csv`;
      // Excel reads a file as UTF-8 only with the mark.
      script.steps.push({
        kind: 'unsaved',
        path,
        text: `\ufeff${lines.join('\r\n')}\r\n`,
        what: 'the passphrase of each file',
      });
      return ` Their passphrases are in ${form.short(path)}.`;
    },
  };
}
