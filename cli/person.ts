import type { Person } from '../core/base/host';
import { Refusal } from '../core/base/problem';
import { isTokenUri, tokenNameOf } from '../core/base/tokens';
import { visible } from '../core/base/wording';
import { printProblem, shownPath } from './command';
import { clearProgress, showProgress } from './progress';
import { readAll, readPieces } from './input';
import { ask } from './terminal';
import { mayLoad } from './token-module';

const MOST_TRIES = 3;

/** Whoever is at the terminal. A plan that is made again repeats no warning, and asks for no passphrase twice. */
export function personAtTerminal(): Person {
  const known = new Map<string, string>();
  const warned = new Set<string>();
  let awaited = '';
  const tell = (text: string) => {
    clearProgress();
    if (text) process.stderr.write(text);
  };
  return {
    ask,
    tell,
    mayLoad,
    progress: showProgress,
    waiting(text) {
      if (text !== awaited) tell(`${text}.\n`);
      awaited = text;
    },
    input: readAll,
    inputPieces: readPieces,
    warn(warning) {
      if (!warned.has(warning.message)) printProblem('warning', warning);
      warned.add(warning.message);
    },
    async passphrase({ path, failures }) {
      const earlier = failures === 0 ? known.get(path) : undefined;
      if (earlier !== undefined) return earlier;
      const again = failures === 0 || (failures < MOST_TRIES && process.stdin.isTTY);
      const typed = again
        ? await ask(
            `${failures > 0 ? 'That was wrong. ' : ''}${isTokenUri(path) ? `PIN for ${visible(tokenNameOf(path))}` : `Passphrase for ${visible(shownPath(path))}`}: `,
            {
              hidden: true,
            },
          )
        : undefined;
      if (typed === undefined)
        throw new Refusal(
          failures > 0
            ? 'The passphrase is wrong. Check it and try again.'
            : isTokenUri(path)
              ? "Give the token's PIN with -passin."
              : 'It is encrypted. Give its passphrase with -passin.',
        );
      known.set(path, typed);
      return typed;
    },
    async newPassphrase(what, minLength) {
      for (let tries = 0; tries < MOST_TRIES; tries++) {
        const typed = await ask(`New passphrase for ${what}: `, { hidden: true });
        if (typed === undefined) break;
        if (typed.length < minLength) tell(`It needs at least ${String(minLength)} characters.\n`);
        else if (typed === (await ask('The same again: ', { hidden: true }))) return typed;
        else tell('The two differ.\n');
      }
      throw new Refusal(
        `No passphrase was given for ${what}. Give one with -passout; -noenc writes a key without.`,
      );
    },
  };
}
