// Measures our work beside a peer's, and prints the ratios. Arguments choose among the suites.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { makeDemo } from '../demo';
import { useReference } from '../reference-openssl';
import { requirePackages } from '../system-packages';
import { activation } from './activation';
import { authority } from './authority';
import { catalog } from './catalog';
import { commands } from './commands';
import { forms } from './forms';
import { gate } from './gate';
import { inspect, keystore } from './inspect';
import { language } from './language';
import { libraries } from './libraries';
import { renewing } from './renewing';
import { messages } from './messages';
import { responder } from './responder';
import { viewer } from './viewer';

const SUITES: Readonly<Record<string, (demo: string) => void | Promise<void>>> = {
  commands,
  language,
  inspect,
  keystore,
  libraries,
  catalog,
  gate,
  activation,
  viewer,
  forms,
  authority,
  responder,
  renewing,
  messages,
};

async function main(): Promise<void> {
  requirePackages({
    time: () => existsSync('/usr/bin/time'),
    'default-jre-headless': () => existsSync('/etc/ssl/certs/java/cacerts'),
    'ca-certificates': () => existsSync('/usr/share/ca-certificates/mozilla'),
  });
  const tools = mkdtempSync(join(tmpdir(), 'pki-bench-'));
  process.on('exit', () => rmSync(tools, { recursive: true }));
  useReference(tools);
  console.log(`${String(cpus().length)} × ${cpus()[0]?.model ?? ''}, Node ${process.version}\n`);
  console.log(
    '| Work | Peer | Ours | Theirs | Time ratio | Memory ratio |\n| --- | --- | --- | --- | --- | --- |',
  );
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES)) {
    const suite = SUITES[name];
    if (!suite) throw new Error(`The suites are ${Object.keys(SUITES).join(', ')}.`);
    const folder = await makeDemo(mkdtempSync(join(tmpdir(), 'pki-bench-')));
    await suite(folder);
    rmSync(folder, { recursive: true });
  }
}

void main();
