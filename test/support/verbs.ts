import { runVerb } from '../../cli/verbs/run';
import { VERBS } from '../../cli/verbs/table';
import { Refusal } from '../../core/base/problem';
import { words } from './folder';

/** Runs a verb in this process, with nobody at a terminal. `said` is what would go to standard error. */
export async function tryVerb(folder, line, { env = {}, ...more } = {}) {
  const [name, ...rest] = words(line);
  const warnings = [];
  const host = {
    ...folder.host({ environment: env }),
    warn: ({ message }) => warnings.push(message),
    ...more,
  };
  const verb = VERBS.find(other => other.name === name);
  try {
    const { output, said, status, refusal } = await runVerb(verb, rest, host, false);
    return {
      status,
      stdout: Buffer.from(output).toString(),
      said: [...warnings, said, refusal?.message].join('\n').trim(),
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { status: 1, stdout: '', said: [...warnings, error.message].join('\n') };
  }
}

/** Its standard output. Throws when it fails. */
export async function verb(folder, line, options = {}) {
  const { status, stdout, said } = await tryVerb(folder, line, options);
  if (status !== 0) throw new Error(`pkiw ${line} failed:\n${said}${stdout}`);
  return stdout;
}
