import { Refusal } from '../../base/problem';
import { targetIn } from '../../base/release';
import { weakKey } from '../../ca/cautions';
import { type Curve, curveNamed, encodeCurve, usableCurveNames } from '../../crypto/curves';
import { curveInForm } from '../../crypto/keys/ec';
import { curveParametersText } from '../../x509/text/keys';
import { defineOperation } from '../operation';
import type { Run } from '../run';
import { INFORM, input, OUT, OUTFORM, PLUMBING, RANDOM } from '../shared/common-options';
import { writeKey } from './output';
import { generateEcKey, loadParameters, parseCurve, parsePointForm, withEncoding } from './generate';

const OPTIONS = {
  name: { value: 'CURVE', help: 'The curve, such as prime256v1 or P-384.' },
  in: input('A file of EC parameters'),
  list_curves: { help: 'List the curves that keys can be made on.' },
  genkey: { help: 'Make a key on the curve.' },
  out: OUT,
  outform: OUTFORM,
  noout: { help: 'Do not write the parameters.' },
  text: { help: 'Print them as text.' },
  param_enc: { value: 'FORM', help: 'Write the curve as named_curve or explicit.' },
  conv_form: { value: 'FORM', help: 'Write points as uncompressed, compressed or hybrid.' },
  no_seed: { help: "Leave an explicit curve's seed out." },
  check: { aliases: ['check_named'], help: 'Check that it is one of the listed curves.' },
  inform: INFORM,
  ...RANDOM,
  ...PLUMBING,
} as const;

export const ecparam = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const out = await run.output(options.get('out'));
  const asDer = options.isDer('outform');
  if (options.has('list_curves')) {
    const describe = (curve: Curve | undefined) =>
      `${String(curve?.bits)} bits${curve?.nist ? `, NIST's ${curve.nist}` : ''}`;
    out.write(
      usableCurveNames()
        .map(name => `  ${name.padEnd(10)}: ${describe(curveNamed(name))}\n`)
        .join(''),
    );
    return;
  }
  const form = parsePointForm(options.get('conv_form'));
  const named = withEncoding(await readCurve(run), options.get('param_enc'));
  const { numbers } = named;
  const seedless = numbers && options.has('no_seed') ? { ...numbers, seed: undefined } : numbers;
  const curve = await curveInForm({ ...named, numbers: seedless }, form);
  if (options.has('check')) {
    if (!numbers || curve.name === undefined)
      throw new Refusal('These are not the numbers of a curve that is known. Use a named curve.');
    run.host.tell('checking elliptic curve parameters: ok\n');
  }
  if (options.has('text')) out.write(curveParametersText(curve, targetIn(run.host.environment)));
  // Two DER objects in one file would be of no use to anyone.
  if (!options.has('noout') && !(asDer && options.has('genkey')))
    out.writeObject('EC PARAMETERS', encodeCurve(curve), asDer);
  if (!options.has('genkey')) return;
  const key = await generateEcKey(run.host, curve, form);
  run.warn(...weakKey(key.publicKey));
  await writeKey(out, key, { traditional: true, asDer }, run.host);
});

async function readCurve(run: Run<keyof typeof OPTIONS>): Promise<Curve> {
  const name = run.options.get('name');
  if (name) return parseCurve(name);
  const parameters = await loadParameters(run.file(run.options.get('in'), 'The file of parameters'));
  if ('curve' in parameters) return parameters.curve;
  throw new Refusal('These parameters are no curve. Give a curve with -name.');
}
