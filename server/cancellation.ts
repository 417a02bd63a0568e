import { type CancellationToken, LSPErrorCodes, ResponseError } from 'vscode-languageserver';
import { letTimersRun } from '../core/base/pace';

/** The connection reads a message in one turn of the event loop, and hands it on in the next. */
const TURNS = 3;

/** Lets a cancellation that is already on its way arrive, and ends the request if one does. */
export async function unlessCancelled(token: CancellationToken): Promise<void> {
  for (let turn = 0; turn < TURNS; turn++) await letTimersRun();
  if (token.isCancellationRequested)
    throw new ResponseError(LSPErrorCodes.RequestCancelled, 'The request was cancelled.');
}
