import type { Duplex } from 'node:stream';
import { fromLatin1 } from '../core/base/bytes';
import { Refusal } from '../core/base/problem';
import { targetIn } from '../core/base/release';
import { machine } from '../core/node/machine';
import { optionRows, type Options, parseOptions } from '../core/operations/options';
import { Run } from '../core/operations/run';
import {
  identityIn,
  S_CLIENT_OPTIONS,
  type SClientOption,
  serverIn,
} from '../core/operations/s-client/options';
import { briefLines, depthLines, sessionLines, stapleLines } from '../core/operations/s-client/text';
import { verifierFor } from '../core/operations/s-client/verifying';
import { ambientOids } from '../core/operations/shared/configs';
import { withPassphraseSources } from '../core/operations/shared/passphrases';
import type { Attempt } from '../core/tls/model';
import { readSent } from '../core/workspace/connection/sent-chain';
import type { Name } from '../core/x509/name';
import { nameText, parseNameStyle } from '../core/x509/text/name-style';
import { columns, type Command, printProblem, showedHelp } from './command';
import { forTerminal } from './operation';
import { personAtTerminal } from './person';

export const USAGE = `Usage: pkiw s_client [OPTION...]

Connect to a TLS server, print what it sends, and pass standard input on to it.

${columns(optionRows(S_CLIENT_OPTIONS))}`;

function print(stream: NodeJS.WriteStream, bytes: Uint8Array): void {
  stream.write(
    stream.isTTY ? forTerminal(bytes.filter((byte, at) => byte !== 13 || bytes[at + 1] !== 10)) : bytes,
  );
}

const printLines = (stream: NodeJS.WriteStream, lines: readonly string[]) =>
  print(stream, fromLatin1(lines.map(line => `${line}\n`).join('')));

/** How long the server has to answer our farewell, in milliseconds. */
const LAST_WORDS = 500;

/** Passes standard input to the server, and its answers to standard output, until either ends. */
function relay(stream: Duplex, options: Options<SClientOption>): Promise<void> {
  const stays = ['quiet', 'ign_eof'].includes(options.last('quiet', 'ign_eof', 'no_ign_eof') ?? '');
  const { stdin, stdout, stderr } = process;
  return new Promise(resolve => {
    let timer: NodeJS.Timeout | undefined;
    const finish = () => {
      clearTimeout(timer);
      stdin.destroy();
      resolve();
    };
    const hangUp = () => {
      if (timer) return;
      stderr.write('DONE\n');
      stream.end();
      timer = setTimeout(finish, LAST_WORDS);
    };
    stream.on('data', (piece: Buffer) => print(stdout, piece));
    stream.on('end', finish).on('close', finish);
    stdout.on('error', finish);
    stdin.on('data', (piece: Buffer) => {
      const text = piece.toString('latin1');
      if (!stays && !options.has('nocommands') && /^(Q|QUIT)\r?\n?$/.test(text)) hangUp();
      else if (!timer) stream.write(options.has('crlf') ? text.replaceAll('\n', '\r\n') : text, 'latin1');
    });
    if (!stays) stdin.on('end', hangUp).on('error', hangUp);
    if (stream.destroyed || stream.readableEnded) finish();
  });
}

export const run: Command = async words => {
  if (showedHelp(words, USAGE)) return 0;
  const options = parseOptions<SClientOption>('s_client', S_CLIENT_OPTIONS, words);
  const server = serverIn(options);
  const person = { ...machine(), ...personAtTerminal() };
  const host = await withPassphraseSources(person, { passin: options.get('pass') });
  const command = new Run(options, host);
  const oids = await ambientOids(command);
  const style = parseNameStyle(options.all('nameopt'), targetIn(host.environment));
  const nameOf = (name: Name) => nameText(name, style, oids);
  const verify = await verifierFor(command, oids);
  const identity = await identityIn(command);

  /** Throws if the connection must not be used. */
  async function report(attempt: Attempt): Promise<void> {
    const { handshake, failure } = attempt;
    if (failure?.stage === 'lookup' || failure?.stage === 'connect') throw new Refusal(failure.message);
    const sent = handshake.certificates.flatMap(der => readSent(der) ?? []);
    if (sent.length < handshake.certificates.length)
      throw new Refusal('The server sends a damaged certificate. "pkiw connect" shows which.');
    const { path, errors } = await verify(sent);
    const [fatal] = options.has('verify_return_error') ? errors : [];
    const shown = { attempt, sent, verified: { path, errors: fatal ? [fatal] : errors }, oids, nameOf };
    const isTerse = options.has('quiet', 'brief');
    printLines(
      process.stderr,
      depthLines(shown, fatal !== undefined || options.has('brief', 'verify_quiet')),
    );
    if (!isTerse)
      printLines(process.stdout, [
        'CONNECTED(00000003)',
        ...(options.has('status') && sent.length > 0 ? stapleLines(shown) : []),
        ...sessionLines(shown, options.has('showcerts')),
      ]);
    if (handshake.isSealed)
      printProblem('warning', { message: "This runtime gives only the server's own certificate." });
    if (fatal)
      throw new Refusal(`The server's certificate is not trusted: ${fatal.text}. "pkiw connect" says more.`);
    if (failure) throw new Refusal(failure.message);
    if (handshake.hasSafeRenegotiation === false && !options.has('legacy_server_connect'))
      throw new Refusal(
        'The server lacks secure renegotiation (RFC 5746). To go on, add -legacy_server_connect.',
      );
    if (options.has('brief')) printLines(process.stderr, briefLines(shown));
  }

  const talked = new Set<Attempt['handshake']>();
  const attempt = await (
    await import('../core/node/tls')
  ).connectTo(server, {
    identity,
    async talk(open, stream) {
      talked.add(open.handshake);
      await report(open);
      await relay(stream, options);
    },
  });
  if (talked.size === 0) await report(attempt);
  return 0;
};
