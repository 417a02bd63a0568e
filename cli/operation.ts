import { toLatin1 } from '../core/base/bytes';
import { decodeText } from '../core/base/text';
import { visible } from '../core/base/wording';
import { StalePlan } from '../core/ca/transaction';
import { machine } from '../core/node/machine';
import { network } from '../core/node/network';
import type { Operation } from '../core/operations/operation';
import { optionRows, parseOptions } from '../core/operations/options';
import { columns } from './command';
import { standardOutput, write, writeDirectly } from './output';
import { personAtTerminal } from './person';

/** A plan is made again here only when more than its serial has changed, and its questions must be put again. */
const MOST_PLANS = 20;

const LONGEST_DIRECT = 16_384;

/** Runs one of OpenSSL's commands, and gives the exit status. */
export async function runOperation(
  name: string,
  summary: string,
  operation: Operation,
  words: readonly string[],
): Promise<number> {
  if (words.some(word => /^(-h|--?help)$/.test(word))) {
    standardOutput().write(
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
      print(output);
      return status;
    } catch (error) {
      if (!(error instanceof StalePlan) || plans === MOST_PLANS) throw error;
    }
  }
}

function print(output: Uint8Array): void {
  if (output.length === 0) return;
  // A terminal gets plain text as it is, so nobody need ask whether this is one.
  const isPlain = output.length <= LONGEST_DIRECT && !/[^ -~\n\t]/.test(toLatin1(output));
  const left = isPlain ? writeDirectly(output) : output;
  if (left.length > 0) standardOutput().write(process.stdout.isTTY ? forTerminal(left) : left);
}

async function emit(pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
  for await (const piece of pieces)
    if (!(await write(process.stdout.isTTY ? forTerminal(piece) : piece))) return;
}

/** A pipe gets OpenSSL's bytes exactly. A terminal must not be handed the escape codes in a certificate. */
export function forTerminal(output: Uint8Array): string {
  return decodeText(output).replace(/[^\n\t]+/g, visible);
}
