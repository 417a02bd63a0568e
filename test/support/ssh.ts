import { chmodSync } from 'node:fs';
import { Folder } from './folder';

/** A scratch folder in which OpenSSH's and PuTTY's own programs run. Each gives its output, and throws when it fails. */
export class SshFolder extends Folder {
  keygen = line => this.succeed('ssh-keygen', line);
  puttygen = line => this.succeed('puttygen', line);

  succeed(program, line) {
    const { status, stdout, stderr } = this.run(program, line, { env: { TZ: 'UTC' } });
    if (status !== 0) throw new Error(`${program} ${line} failed:\n${stderr}`);
    return stdout;
  }

  /** ssh-keygen refuses a key that others can read. */
  writeKey(name, content) {
    chmodSync(this.write({ [name]: content }).at(name), 0o600);
  }
}
