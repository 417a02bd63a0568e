import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Cancelled } from '../../core/base/problem';
import { machine } from '../../core/node/machine';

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
    const options = { cwd: this.path, input, env: { PATH: process.env.PATH, ...env }, maxBuffer: 1 << 28 };
    const { status, stdout, stderr, error } = spawnSync(program, words(line), options);
    if (error && error.code !== 'EPIPE') throw error;
    return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
  }

  tryOpenssl = (line, options = {}) =>
    this.run('openssl', line, { ...options, env: { OPENSSL_CONF: '/dev/null', ...options.env } });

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
    return { ...machine(), directory: this.path, environment, passphrase };
  }
}
