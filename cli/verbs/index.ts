import { machine } from '../../core/node/machine';
import { type Command, printProblem, showedHelp } from '../command';
import type { Verb } from './model';
import { VERBS } from './table';
import { usageOf } from './usage';

async function perform(verb: Verb, words: readonly string[]): Promise<number> {
  const { personAtTerminal } = await import('../person');
  const { forTerminal } = await import('../operation');
  const host = { ...machine(), ...personAtTerminal() };
  const { runVerb } = await import('./run');
  const { output, said, status, refusal } = await runVerb(verb, words, host, process.stdin.isTTY);
  host.tell(said);
  process.stdout.write(process.stdout.isTTY ? forTerminal(output) : output);
  if (refusal) printProblem('error', refusal);
  return status;
}

/** The commands that are made from the editor's forms. */
export const VERB_COMMANDS = Object.fromEntries(
  VERBS.map(verb => {
    const load = () => {
      const USAGE = usageOf(verb);
      const run: Command = async words => (showedHelp(words, USAGE) ? 0 : perform(verb, words));
      return Promise.resolve({ run, USAGE });
    };
    return [verb.name, { summary: verb.summary, load }];
  }),
);
