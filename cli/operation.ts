import { decodeText } from '../core/base/text';
import { visible } from '../core/base/wording';
import { StalePlan } from '../core/ca/transaction';
import { machine } from '../core/node/machine';
import { network } from '../core/node/network';
import type { Operation } from '../core/operations/operation';
import { optionRows, parseOptions } from '../core/operations/options';
import { columns } from './command';
import { write } from './output';
import { personAtTerminal } from './person';

/** A plan is made again here only when more than its serial has changed, and its questions must be put again. */
const MOST_PLANS = 20;

/** Runs one of OpenSSL's commands, and gives the exit status. */
export async function runOperation(
  name: string,
  summary: string,
  operation: Operation,
  words: readonly string[],
): Promise<number> {
  if (words.some(word => /^(-h|--?help)$/.test(word))) {
    process.stdout.write(
      `Usage: pkiw ${name} [OPTION...]\n\n${summary}\n\n${columns(optionRows(operation.options))}`,
    );
    return 0;
  }
  const options = parseOptions(name, operation.options, words);
  const host = { ...machine(), ...personAtTerminal(), emit, network };
  for (let plans = 1; ; plans++) {
    try {
      const { output, status, report } = await (await operation.plan(options, host)).commit();
      host.tell(report);
      process.stdout.write(process.stdout.isTTY ? forTerminal(output) : output);
      return status;
    } catch (error) {
      if (!(error instanceof StalePlan) || plans === MOST_PLANS) throw error;
    }
  }
}

async function emit(pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
  for await (const piece of pieces)
    if (!(await write(process.stdout.isTTY ? forTerminal(piece) : piece))) return;
}

/** A pipe gets OpenSSL's bytes exactly. A terminal must not be handed the escape codes in a certificate. */
export function forTerminal(output: Uint8Array): string {
  return decodeText(output).replace(/[^\n\t]+/g, visible);
}
