import type * as vscode from 'vscode';
import type { BaseLanguageClient, LanguageClientOptions } from 'vscode-languageclient';
import { BrowserMessageReader, BrowserMessageWriter, LanguageClient } from 'vscode-languageclient/browser';
import type { HostLoader } from './loader';

declare const loader: HostLoader;

/** Its server is a web worker. */
export function createClient(
  _: vscode.ExtensionContext,
  name: string,
  options: LanguageClientOptions,
): BaseLanguageClient & { restart(): Promise<void> } {
  let running: Worker | undefined;
  async function start() {
    running?.terminate();
    const { worker, loaded } = loader.startWorker('browser-server');
    running = worker;
    await loaded;
    return { reader: new BrowserMessageReader(worker), writer: new BrowserMessageWriter(worker) };
  }
  const client = new LanguageClient('pki', name, start, options);
  return Object.assign(client, { restart: () => client.stop().then(() => client.start()) });
}
