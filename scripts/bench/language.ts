import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { type Cost, measure, median, percentile, PKIW } from './measure';
import { report, reportGrowth } from './report';

/**
 * Edits all over a config, each followed by its undoing. Most type a letter at the end of a value, which often breaks it.
 * Every fourth puts in a new line.
 */
function changesTo(text: string, amount: number) {
  const values = text.split('\n').flatMap((written, line) => {
    const [start] = /^[\w.]+\s*=[^#]*[^#\s]/.exec(written) ?? [];
    return start ? [{ line, character: start.length }] : [];
  });
  return Array.from({ length: amount / 2 }, (_, round) => {
    const { line, character } = values[(round * 997) % values.length] ?? { line: 0, character: 0 };
    const isLine = round % 4 === 3;
    const start = { line, character: isLine ? 0 : character };
    const end = isLine ? { line: line + 1, character: 0 } : { line, character: character + 1 };
    return [
      { range: { start, end: start }, text: isLine ? `note${String(round)} = a\n` : 'x' },
      { range: { start, end }, text: '' },
    ];
  }).flat();
}

/** The 95th percentile of the time from sending a keystroke to getting its diagnostics. The server has just started, and the first edits count too. */
async function editToDiagnostics(path: string, text: string, edits: number): Promise<Cost> {
  const server = spawn(process.execPath, [...PKIW.slice(1), 'lsp', '--stdio']);
  const connection = createProtocolConnection(server.stdout, server.stdin);
  let arrived: () => void = () => undefined;
  connection.onNotification('textDocument/publishDiagnostics', () => {
    arrived();
  });
  const timed = async (method: string, parameters: object) => {
    const start = performance.now();
    await Promise.all([
      new Promise<void>(resolve => (arrived = resolve)),
      connection.sendNotification(method, parameters),
    ]);
    return performance.now() - start;
  };
  connection.listen();
  await connection.sendRequest('initialize', {
    processId: process.pid,
    capabilities: {},
    initializationOptions: { delay: 0 },
  });
  const uri = pathToFileURL(path).href;
  await timed('textDocument/didOpen', {
    textDocument: { uri, languageId: 'openssl-conf', version: 0, text },
  });
  const times: number[] = [];
  for (const [place, change] of changesTo(text, edits).entries()) {
    const textDocument = { uri, version: place + 1 };
    times.push(await timed('textDocument/didChange', { textDocument, contentChanges: [change] }));
  }
  connection.dispose();
  server.kill();
  return { milliseconds: percentile(times, 0.95) };
}

export async function language(folder: string): Promise<void> {
  // As it is shipped it includes nothing, and what a machine adds differs from one to the next.
  const stock = readFileSync('/etc/ssl/openssl.cnf', 'utf8').replace(/^\.include.*/gm, '');
  const path = join(folder, 'stock.cnf');
  writeFileSync(path, stock);
  const names = [...stock.matchAll(/^\[ *(\w+)/gm)].map(([, name]) => name).join('|');
  // Each copy has sections of its own, which refer to each other.
  const copy = (number: number) =>
    stock
      .replace(new RegExp(`(?<=^\\[ *|= *|\\$\\{?)(${names})\\b`, 'gm'), `$1_${String(number)}`)
      .replace(/^.*?(?=^\[)/ms, '');
  const peer = 'openssl req -config stock.cnf -in www.example.com.csr -noout'.split(' ');
  const rounds: { ours: Cost; theirs: Cost }[] = [];
  while (rounds.length < 5)
    rounds.push({ ours: await editToDiagnostics(path, stock, 300), theirs: measure(peer, folder) });
  const cost = (side: 'ours' | 'theirs') => ({
    milliseconds: median(rounds.map(round => round[side].milliseconds)),
  });
  const [usual, request] = [cost('ours'), cost('theirs')];
  report('An edit to its diagnostics', '`openssl req` on that config', usual, request, {
    target: 0.5,
    reason:
      'The slowest edits are the first dozen, whose code has not been compiled yet. After those, loading the file again, finding the roles of its sections and running the rules take about a quarter each, and the protocol the rest.',
  });
  for (const size of [10, 100]) {
    const text = stock + Array.from({ length: size - 1 }, (_, number) => copy(number)).join('');
    reportGrowth(
      `An edit to its diagnostics, in a config ${String(size)} times as large`,
      await editToDiagnostics(path, text, 60),
      usual,
    );
  }
}
