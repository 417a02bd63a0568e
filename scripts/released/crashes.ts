// What a release's `pkiw ca` leaves in a CA's folder when it is killed, at each of its steps in turn.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

/** A journal holds the time of each file that it replaces. Git keeps no times, so all files are given this one. */
export const FILE_TIME = new Date('2020-01-01T00:00:00Z');

const COMMANDS = {
  signing: '-batch -notext -subj /CN=second -in ../www.example.com.csr -out second.crt',
  revoking: '-revoke ../www.example.com.crt -crl_reason keyCompromise',
};

/** The files that were written, even with the bytes that they had. One that is gone is null. */
type Changes = Record<string, string | null>;

/** Without a lock's marker, whose name is that of this machine. */
function filesIn(folder: string): Map<string, string> {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(
    name => statSync(join(folder, name)).isFile() && !name.includes('.lock/'),
  );
  return new Map(names.sort().map(name => [name, readFileSync(join(folder, name), 'utf8')]));
}

/** Undefined when the command ends before that step. */
function killedAt(step: number, line: string, checkout: string, workspace: string): Changes | undefined {
  const copy = mkdtempSync(join(tmpdir(), 'pki-crash-'));
  const cwd = join(copy, 'issuing-ca');
  try {
    cpSync(workspace, copy, { recursive: true });
    const before = filesIn(cwd);
    for (const name of before.keys()) utimesSync(join(cwd, name), FILE_TIME, FILE_TIME);
    const program = ['--require', resolve('scripts/released/kill.cjs'), resolve(checkout, 'dist/cli.js')];
    const words = `ca -config openssl.cnf -passin env:PASSPHRASE ${line}`.split(' ');
    const env = { KILL_AT: String(step), PASSPHRASE: 'open sesame' };
    const { status, signal, stderr } = spawnSync(process.execPath, [...program, ...words], { cwd, env });
    if (status === 0) return undefined;
    if (signal !== 'SIGKILL') throw new Error(stderr.toString());
    const after = filesIn(cwd);
    const names = [...new Set([...before.keys(), ...after.keys()])];
    const isWritten = (name: string) =>
      before.get(name) !== after.get(name) || statSync(join(cwd, name)).mtime > FILE_TIME;
    return Object.fromEntries(names.filter(isWritten).map(name => [name, after.get(name) ?? null]));
  } finally {
    rmSync(copy, { recursive: true });
  }
}

export function crashesOf(checkout: string, workspace: string): Record<string, Changes[]> {
  const crashes = (line: string) => {
    // Steps that change nothing leave the same files, but for their random parts.
    const byShape = new Map<string, Changes>();
    for (let step = 0; ; step++) {
      const changes = killedAt(step, line, checkout, workspace);
      if (!changes) return [...byShape.values()];
      const shape = Object.keys(changes).map(name => name.replace(/[\da-f]{8,}/gi, ''));
      if (shape.some(name => name.endsWith('.journal'))) byShape.set(shape.sort().join(), changes);
    }
  };
  return Object.fromEntries(Object.entries(COMMANDS).map(([name, line]) => [name, crashes(line)]));
}
