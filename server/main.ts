// The language server as a process.
import { createConnection } from 'vscode-languageserver/node';
import { messageOf } from '../core/base/problem';
import { optimiseLate } from '../core/node/optimiser';
import { serve } from './serve';

// Most keystrokes bring refusals, and an error is only ever shown as its message.
Error.stackTraceLimit = 0;
optimiseLate();

const connection = createConnection();
// A request that fails is answered with its message. This is for work that no request waits for.
process.on('unhandledRejection', error => connection.console.error(messageOf(error)));
serve(connection);
