// The entry of the worker thread that makes one connection. A client's key is read here, and stays here.
import { parentPort } from 'node:worker_threads';
import type { PassphraseQuestion } from '../../core/base/host';
import { Excerpt } from '../../core/conf/excerpt';
import { identityOf } from '../../core/containers/identity';
import { ObjectFile } from '../../core/containers/object-file';
import { machine } from '../../core/node/machine';
import { connectTo } from '../../core/node/tls';
import type { Server } from '../../core/tls/model';
import { readCertificate } from '../../core/x509/certificate';
import { Channel, type Message, performerOf } from './channel';

/** What the thread asks of the extension host. */
export interface ConnectionServices {
  readonly passphrase: (question: PassphraseQuestion) => Promise<string>;
}

/** The paths of a client certificate and its key. `certificates` stand in for those of its file. */
export interface ClientFiles {
  readonly path: string;
  readonly keyPath: string;
  readonly certificates?: readonly Uint8Array[] | undefined;
}

const fileAt = (path: string, role: string) =>
  new ObjectFile(new Excerpt(path), role, {
    ...machine(),
    passphrase: question => channel.run('passphrase', question),
    input: () => Promise.resolve(new Uint8Array()),
  });

async function identityIn({ path, keyPath, certificates }: ClientFiles) {
  const chain =
    certificates?.map(der => readCertificate(der)) ??
    (await fileAt(path, 'The client certificate').certificates());
  return identityOf(chain, fileAt(keyPath, 'The key'));
}

const JOBS = {
  connect: async (server: Server, client: ClientFiles | undefined) =>
    connectTo(server, { identity: client && (await identityIn(client)) }),
};

export type ConnectionJobs = typeof JOBS;

const channel: Channel<ConnectionServices> = new Channel(
  (...message) => parentPort?.postMessage(...message),
  performerOf(JOBS),
);
parentPort?.on('message', (message: Message) => channel.receive(message));
