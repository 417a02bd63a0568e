import { Refusal } from '../../base/problem';
import { targetIn } from '../../base/release';
import { Excerpt } from '../../conf/excerpt';
import { faultOfDhGroup } from '../../crypto/keys/dh';
import { type DhGroup, dhLabel, encodeDhGroup, MAX_DH_BITS, MIN_DH_BITS } from '../../crypto/keys/dh-group';
import { dhParametersText } from '../../x509/text/dh-key';
import { defineOperation } from '../operation';
import type { Run } from '../run';
import { INFORM, input, OUT, OUTFORM, PLUMBING, RANDOM } from '../shared/common-options';
import { generateSafeGroup, parseDhGroup, parseGenerator, weakGroup } from './dh-parameters';
import { generateParameters, loadParameters, sizeOf } from './generate';

const OPTIONS = {
  bits: { value: 'BITS', operand: true, help: 'Make new parameters of this size, such as 2048.' },
  group: {
    value: 'NAME',
    own: true,
    help: 'Write a standard group, which takes no time: ffdhe2048 to ffdhe8192, or modp_1536 to modp_8192.',
  },
  in: input('A file of parameters'),
  out: OUT,
  outform: OUTFORM,
  noout: { help: 'Do not write the parameters.' },
  text: { help: 'Print them as text.' },
  check: { help: 'Check that the prime is a safe one, and that the generator fits.' },
  dsaparam: { help: 'Read or make DSA parameters, which is quicker, and convert them.' },
  2: { help: 'Make parameters with the generator 2. This is the default.' },
  3: { help: 'Make them with the generator 3.' },
  5: { help: 'Make them with the generator 5.' },
  quiet: { help: 'Show no progress.' },
  verbose: { help: 'Show progress at a terminal. This is the default.' },
  inform: INFORM,
  ...RANDOM,
  ...PLUMBING,
} as const;

type Name = `${keyof typeof OPTIONS}`;
type DhRun = Run<Name>;

export const dhparam = defineOperation<Name>(OPTIONS, async run => {
  const { options } = run;
  // Before the search, so that a wrong path costs no minutes.
  const out = await run.output(options.get('out'));
  const group = await groupOf(run);
  if (options.has('check')) {
    const fault = await faultOfDhGroup(group);
    if (fault !== undefined)
      throw new Refusal(`The parameters are not valid: ${fault}. Make new ones, or use -group ffdhe2048.`);
    run.host.tell('DH parameters appear to be ok.\n');
  }
  run.warn(...weakGroup(group));
  if (options.has('text')) out.write(dhParametersText(group, 4, targetIn(run.host.environment)));
  if (!options.has('noout')) out.writeObject(dhLabel(group), encodeDhGroup(group), options.isDer('outform'));
});

async function groupOf(run: DhRun): Promise<DhGroup> {
  const { options, host } = run;
  const name = options.get('group');
  const generator = options.last('2', '3', '5');
  const isNew = options.has('bits') || generator !== undefined;
  if (options.all('bits').length > 1)
    throw new Refusal('dhparam takes one number of bits. Write it as in "dhparam -out dh.pem 2048".');
  if (name && (isNew || options.has('dsaparam')))
    throw new Refusal('A standard group has its own size and generator. Leave out -group, or the others.');
  if (!name && !isNew) return readGroup(run);
  run.unused(['in'], 'when parameters are made');
  if (name) return parseDhGroup(name);
  const bits = sizeOf(options.get('bits'), 2048, MIN_DH_BITS, MAX_DH_BITS);
  if (options.has('dsaparam')) {
    if (generator)
      throw new Refusal(`DSA parameters have a generator of their own. Leave out -${generator}.`);
    const settings = bits > 2048 ? [new Excerpt('qbits:256')] : [];
    const made = await generateParameters({ algorithm: 'DSA', bits, settings }, host);
    if ('group' in made) return made.group;
  }
  // A form is stopped through its progress, so it hears of it all the same.
  const isQuiet = options.last('quiet', 'verbose') === 'quiet' && !host.steady;
  return generateSafeGroup(
    isQuiet ? { ...host, progress: () => undefined } : host,
    bits,
    parseGenerator(generator),
  );
}

async function readGroup(run: DhRun): Promise<DhGroup> {
  const file = run.file(run.options.get('in'), 'The file of parameters');
  const wantsDsa = run.options.has('dsaparam');
  const parameters = await loadParameters(file, wantsDsa ? 'dsa' : 'dh');
  if ('curve' in parameters) throw file.refusal('holds a curve. Read it with "pkiw ecparam".');
  if (wantsDsa !== 'group' in parameters)
    throw file.refusal(
      wantsDsa
        ? 'is for Diffie-Hellman already. Leave out -dsaparam.'
        : 'is for DSA. Add -dsaparam to convert it.',
    );
  return 'group' in parameters ? parameters.group : parameters.dh;
}
