import { Refusal } from '../core/base/problem';
import { type Command, showedHelp } from './command';

export const USAGE = `Usage: pkiw lsp --stdio

Runs the language server for OpenSSL configs on standard input and output.
`;

export const run: Command = async words => {
  if (showedHelp(words, USAGE)) return 0;
  if (!words.includes('--stdio'))
    throw new Refusal('The language server needs a transport. Write "pkiw lsp --stdio".');
  await import('../server/main');
  return 0;
};
