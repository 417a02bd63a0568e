// Our prediction for each chain, beside what each real client does with it in a handshake.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CLIENTS } from '../../core/checks/clients/report';
import { Catalog } from '../../core/workspace/catalog';
import { statusAt } from '../../core/workspace/status';
import { laterNode } from '../../scripts/later-node';
import { CLI, Folder } from '../support/folder';
import { CHAINS, EVERYDAY } from './clients/chains';
import { Chains } from './clients/make';
import { REAL_CLIENTS, serve } from './clients/run';

const isFull = process.env.PKI_ALL_CHAINS === '1';
const targets = [];

async function catalogOf(text) {
  const catalog = new Catalog();
  await catalog.add('file', Buffer.from(text), new Date());
  return catalog;
}

async function predict({ cert, root, between, host }) {
  const catalogs = {
    file: await catalogOf(cert),
    settings: await catalogOf(readFileSync(root)),
    workspace: await catalogOf(between),
    public: new Catalog(),
  };
  const options = { now: new Date(), expiryDays: 0, sentFor: host, withClients: true };
  const { clients } = await statusAt({ file: 'file', index: 0 }, catalogs, options);
  return Object.fromEntries(clients.clients.map(({ id, verdict }) => [id, verdict]));
}

beforeAll(async () => {
  const chains = new Chains();
  for (const name of isFull ? Object.keys(CHAINS) : EVERYDAY) {
    const made = chains.make(CHAINS[name]);
    targets.push({ name, ...made, predicted: await predict(made), ...(await serve(made)) });
  }
});
afterAll(() => targets.forEach(({ close }) => close()));

test.each(CLIENTS.filter(({ version }) => version !== null))('$name does as predicted', async ({ id }) => {
  const settled = targets.filter(({ predicted }) => predicted[id] !== 'unknown');
  // Every everyday chain gets a verdict.
  expect(targets.length - settled.length).toBeLessThanOrEqual(isFull ? 6 : 0);
  const said = await REAL_CLIENTS[id](settled);
  expect(said).toHaveLength(settled.length);
  const wrong = settled.flatMap(({ name, predicted }, place) =>
    (predicted[id] === 'accepts') === (said[place] === 'ok')
      ? []
      : `${name}: we say that it ${predicted[id]}, and it said ${said[place]}`,
  );
  expect(wrong).toEqual([]);
  expect(new Set(settled.map(({ predicted }) => predicted[id])).size).toBe(2);
});

// On Linux, these two variables are all that Node takes for the system's store.
test("--system-roots trusts the system's store, where Node can read it", () => {
  const { cert, root } = targets.find(({ name }) => name === 'the server with no flaw');
  const folder = new Folder({ 'chain.pem': cert, 'none/': '' });
  const env = { SSL_CERT_FILE: root, SSL_CERT_DIR: folder.at('none') };
  const inspect = (...flags) =>
    folder.run(laterNode(), [CLI, 'inspect', ...flags, 'chain.pem'], { env }).stdout;
  expect(inspect('--system-roots')).toContain('Trusted by this system');
  expect(inspect()).toContain('Issuer not found');
});
