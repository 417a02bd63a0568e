import { count } from '../base/wording';
import { isEncryptedKey } from '../containers/key-file';
import { writePem } from '../der/pem';
import { at } from './engine/script';
import type { Task } from './engine/task';
import { informOf, outputFrom } from './parts/files';
import { encryptionFields } from './parts/keys';

/** `command` is what writes it, less its input and output. */
const format = (label: string, ending: string, command: string) => ({ value: label, label, ending, command });
const plain = (command: string, suffix: string) =>
  [format('DER', '.der', `${command} -outform DER`), format('PEM', suffix, command)] as const;

const FORMATS = {
  certificate: [
    ...plain('x509', '.pem'),
    format('PKCS#7, as PEM', '.p7b', 'crl2pkcs7 -nocrl'),
    format('PKCS#7, as DER', '.p7c', 'crl2pkcs7 -nocrl -outform DER'),
  ],
  request: plain('req', '.csr'),
  crl: plain('crl', '.crl'),
  pkcs7: [format('Its certificates, as PEM', '.pem', 'pkcs7 -print_certs'), ...plain('pkcs7', '.p7b')],
  'private-key': [
    format('PKCS#8, as PEM', '.p8', 'pkcs8 -topk8'),
    format('PKCS#8, as DER', '.pk8', 'pkcs8 -topk8 -outform DER'),
    format('PKCS#1 or SEC1, as PEM', '.key', 'pkey -traditional'),
    format('Only the public key', '-public.pem', 'pkey -pubout'),
  ],
  'public-key': plain('pkey -pubin', '.pem'),
} as const;

type Kind = keyof typeof FORMATS;

export const convert: Task = {
  verb: 'Convert',
  safe: true,
  async describe(form, script) {
    const kinds = Object.keys(FORMATS) as [Kind, ...Kind[]];
    const input = await form.input('input', 'File', kinds, { readsAll: true });
    form.ready();
    const { items = [], format: framing } = (await form.contents(input)) ?? {};
    const [first = 'certificate', ...others] = kinds.filter(kind => items.some(item => item.kind === kind));
    const choice = (kind: Kind) => ({ value: kind, label: kind.replace('-', ' ') });
    const kind =
      others.length > 0
        ? form.choice('part', 'Convert its', [choice(first), ...others.map(choice)]).value
        : first;
    const chosen = items.filter(item => item.kind === kind);
    const { ending, command } = form.choice(
      'format',
      'To',
      FORMATS[kind],
      framing === 'der' && kind !== 'pkcs7' ? 'PEM' : undefined,
    );
    const words = command.split(' ');
    if (kind === 'private-key') await form.unlock(input);
    if (kind === 'private-key' && !command.includes('-pubout')) {
      const encrypts = encryptionFields(form, chosen.some(isEncryptedKey));
      words.push(
        ...(command.startsWith('pkcs8')
          ? encrypts
            ? ['-v2', 'aes-256-cbc']
            : ['-nocrypt']
          : encrypts
            ? ['-aes256']
            : []),
      );
    }
    const path = await form.output('output', 'Save as', await outputFrom(form, input, ending));

    const isBundle = command.startsWith('crl2pkcs7');
    const allPem = () => chosen.map(({ der }) => writePem('CERTIFICATE', der)).join('');
    const isWhole = isBundle || (command === 'x509' && chosen.length > 1);
    if (isBundle)
      script.run()`${words} -certfile ${at(framing === 'pem' ? input : script.scratch('pem', allPem()))} -out ${at(path)}`;
    else if (isWhole) script.write(path, allPem());
    else script.run()`${words} ${await informOf(form, input)} -in ${at(input)} -out ${at(path)}`;
    const left = isWhole ? 0 : chosen.length - 1;
    return {
      shows: [],
      opens: path,
      warnings:
        left > 0
          ? [
              {
                message: `Only the first is converted, and ${count(left, 'other')} left out. PKCS#7 can hold several certificates.`,
              },
            ]
          : [],
    };
  },
};
