import { Cancelled } from '../core/base/problem';
import { StalePlan } from '../core/ca/transaction';
import { inspectCertificateBody } from '../core/inspect/certificate';
import { machine } from '../core/node/machine';
import { planSigning, type SigningPlan } from '../core/operations/ca';
import { CA_OPTIONS } from '../core/operations/ca-options';
import { optionRows, parseOptions } from '../core/operations/options';
import { columns, type Command, printProblem, showedHelp } from './command';
import { describeObject } from './describe';
import { passphraseFrom } from './passphrase';
import { ask, releaseInput } from './terminal';

const USAGE = `Usage: pkiw ca -config FILE -in REQUEST [OPTION...]

Signs a request and records it in the CA's folder, as openssl ca does.

${columns(optionRows(CA_OPTIONS))}`;

/** Each lost race means that another writer won, so this many is room for as many writers. */
const MOST_PLANS = 100;

export const run: Command = async words => {
  if (showedHelp(words, USAGE)) return 0;
  const options = parseOptions('ca', CA_OPTIONS, words);
  try {
    const host = { ...machine(), passphrase: await passphraseFrom(options.get('passin')?.text) };
    for (let plans = 1; ; plans++) {
      const plan = await planSigning(options, host);
      if (plans === 1 || !options.has('batch')) show(plan);
      if (!options.has('batch') && !/^y/i.test((await ask('Sign this certificate? [y/N] ')) ?? ''))
        throw new Cancelled();
      try {
        const certificate = await plan.commit();
        if ((options.get('out')?.text ?? '-') === '-') process.stdout.write(certificate);
        process.stderr.write('Signed, and recorded in the database.\n');
        return 0;
      } catch (error) {
        if (!(error instanceof StalePlan) || plans === MOST_PLANS) throw error;
      }
    }
  } finally {
    releaseInput();
  }
};

function show({ certificate, warnings }: SigningPlan): void {
  const object = inspectCertificateBody(certificate, new Date());
  process.stderr.write(
    describeObject({ ...object, sections: object.sections.filter(({ label }) => label === 'Extensions') }),
  );
  for (const warning of warnings) printProblem('warning', warning);
}
