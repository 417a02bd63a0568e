// Measures our work beside a peer's, and writes the tables of docs/performance.md. Arguments choose among the suites,
// and --print leaves the page as it is.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { format, resolveConfig } from 'prettier';
import { makeDemo } from '../demo';
import { useReference } from '../reference-openssl';
import { requirePackages } from '../system-packages';
import { activation } from './activation';
import { authority } from './authority';
import { catalog } from './catalog';
import { commands } from './commands';
import { forms } from './forms';
import { gate } from './gate';
import { describing, inspect, keystore, pkcs12 } from './inspect';
import { language } from './language';
import { libraries } from './libraries';
import { renewing } from './renewing';
import { messages } from './messages';
import { machineOf, withMachine, withRows } from './page';
import { takeRows } from './report';
import { responder } from './responder';
import { viewer } from './viewer';

const SUITES: Readonly<Record<string, (demo: string) => void | Promise<void>>> = {
  commands,
  language,
  inspect,
  keystore,
  pkcs12,
  describing,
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

const PAGE = 'docs/performance.md';

function thisMachine(): string {
  const openssl = execFileSync('openssl', ['version'], { encoding: 'utf8' }).split(' ', 2).join(' ');
  const cores = `${String(cpus().length)} cores of ${cpus()[0]?.model.trim() ?? 'an unknown processor'}`;
  return `The figures are from ${cores}, with Node ${process.versions.node} and ${openssl}.`;
}

async function main(): Promise<void> {
  const names = Object.keys(SUITES);
  const { values, positionals } = parseArgs({
    options: { print: { type: 'boolean' } },
    allowPositionals: true,
  });
  if (positionals.some(name => !names.includes(name))) throw new Error(`The suites are ${names.join(', ')}.`);
  requirePackages({
    time: () => existsSync('/usr/bin/time'),
    'default-jre-headless': () => existsSync('/etc/ssl/certs/java/cacerts'),
    'ca-certificates': () => existsSync('/usr/share/ca-certificates/mozilla'),
  });
  const tools = mkdtempSync(join(tmpdir(), 'pki-bench-'));
  process.on('exit', () => rmSync(tools, { recursive: true }));
  useReference(tools);
  const chosen = Object.entries(SUITES).filter(
    ([name]) => positionals.length === 0 || positionals.includes(name),
  );
  const machine = thisMachine();
  console.log(machine);
  const before = readFileSync(PAGE, 'utf8');
  const wouldMix = chosen.length < names.length && machineOf(before) !== machine;
  if (wouldMix) console.log(`${PAGE} is from another machine, so only a run of all suites rewrites it.`);
  const measured = [];
  for (const [name, suite] of chosen) {
    console.log(`\n${name}`);
    const folder = await makeDemo(mkdtempSync(join(tmpdir(), 'pki-bench-')));
    try {
      await suite(folder);
    } finally {
      rmSync(folder, { recursive: true });
    }
    measured.push({ name, rows: takeRows() });
  }
  const misses = measured.flatMap(({ rows }) => rows).filter(row => row.table === 'misses');
  console.log(`\nMisses: ${String(misses.length)}`);
  if (values.print || wouldMix) return;
  const page = measured.reduce(
    (text, { name, rows }) => withRows(text, names, name, rows),
    withMachine(readFileSync(PAGE, 'utf8'), machine),
  );
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
}

void main();
