import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Cancelled, Refusal } from '../../core/base/problem';
import { machine } from '../../core/node/machine';
import { OPERATIONS } from '../../core/operations';
import { parseOptions } from '../../core/operations/options';
import { NOBODY } from '../../core/operations/unattended';

export const CLI = resolve('dist/cli.js');

/** Splits a command line at spaces. Single quotes keep words together. */
export function words(line) {
  return Array.isArray(line)
    ? line
    : (line.match(/'[^']*'|\S+/g) ?? []).map(word => word.replace(/^'(.*)'$/s, '$1'));
}

/** A scratch folder, in which `openssl` and `pkiw` run with no config but the one that a test names. */
export class Folder {
  path = mkdtempSync(join(process.env.PKI_SCRATCH, 'folder-'));

  constructor(files = {}) {
    this.write(files);
  }

  /** A name that ends in "/" is a folder. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(name.endsWith('/') ? this.at(name) : dirname(this.at(name)), { recursive: true });
      if (!name.endsWith('/')) writeFileSync(this.at(name), content);
    }
    return this;
  }

  at = name => join(this.path, name);
  bytes = name => readFileSync(this.at(name));
  text = name => readFileSync(this.at(name), 'utf8');

  copy() {
    const copy = new Folder();
    cpSync(this.path, copy.path, { recursive: true });
    return copy;
  }

  /** Every file's content, one character for each byte. */
  contents() {
    const names = readdirSync(this.path, { recursive: true }).filter(name =>
      statSync(this.at(name)).isFile(),
    );
    return Object.fromEntries(names.sort().map(name => [name, readFileSync(this.at(name), 'latin1')]));
  }

  run(program, line, { input = '', env = {} } = {}) {
    // In a session of its own, so that no program can ask at the developer's terminal.
    const options = {
      cwd: this.path,
      detached: true,
      input,
      env: { PATH: process.env.PATH, ...env },
      maxBuffer: 1 << 28,
    };
    const { status, stdout, stderr, error } = spawnSync(program, words(line), options);
    if (error && error.code !== 'EPIPE') throw error;
    return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
  }

  tryOpenssl = (line, options = {}) =>
    this.run('openssl', line, {
      ...options,
      env: { OPENSSL_CONF: '/dev/null', SSL_CERT_FILE: '/dev/null', ...options.env },
    });

  /** Its standard output. Throws when it fails. */
  openssl(line, options = {}) {
    const { status, stdout, stderr } = this.tryOpenssl(line, options);
    if (status !== 0) throw new Error(`openssl ${line} failed:\n${stderr}`);
    return stdout;
  }

  pkiw = (line, options = {}) => this.run(process.execPath, [CLI, ...words(line)], options);

  /** For the engine in this process. It answers questions with `passphrases` in turn. */
  host({ passphrases = [], environment = {} } = {}) {
    const answers = [...passphrases];
    const passphrase = () =>
      answers.length > 0 ? Promise.resolve(answers.shift()) : Promise.reject(new Cancelled());
    return { ...machine(), ...NOBODY, directory: this.path, environment, passphrase };
  }

  async plan(line, host = this.host()) {
    const [name, ...rest] = words(line);
    const operation = await OPERATIONS[name].load();
    return operation.plan(parseOptions(name, operation.options, rest), host);
  }

  /** Runs an operation in this process, much as `pkiw` would. `said` is what would go to standard error. */
  async engine(line, { input = '', env = {}, now = new Date() } = {}) {
    const said = [];
    const answers = input.toString().match(/.*\n/g) ?? [];
    const host = {
      ...this.host({ environment: { OPENSSL_CONF: '/dev/null', ...env } }),
      now: () => now,
      input: async () => Buffer.from(input),
      ask: async () => answers.shift()?.slice(0, -1),
      tell: text => said.push(text),
      warn: ({ message }) => said.push(`${message}\n`),
    };
    try {
      const { output, ok, report } = await (await this.plan(line, host)).commit();
      said.push(report);
      return { ok, bytes: Buffer.from(output), stdout: Buffer.from(output).toString(), said: said.join('') };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return {
        ok: false,
        refusal: error,
        bytes: Buffer.alloc(0),
        stdout: '',
        said: said.join('') + error.message,
      };
    }
  }

  /** The same, for a line that must work. */
  async pki(line, options) {
    const result = await this.engine(line, options);
    if (!result.ok) throw new Error(`${line} failed:\n${result.said}`);
    return result.stdout;
  }
}
