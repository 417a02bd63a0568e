import { machine } from '../core/node/machine';
import { readPassphrase } from '../core/operations/shared/passphrases';
import { personAtTerminal } from './person';

/** From the values of --passin. */
export async function readPassphrases(sources: readonly string[] = []): Promise<string[]> {
  const host = { ...machine(), ...personAtTerminal() };
  const passphrases = [];
  for (const source of sources) passphrases.push(await readPassphrase(source, 0, host));
  return passphrases;
}
