import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { words } from './folder';

/** The real Java, at work in a folder. Whoever starts it calls `stop`. */
export function startJava(folder) {
  const child = spawn(
    'java',
    [
      ...words('-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Duser.language=en'),
      '--add-exports=java.base/sun.security.tools.keytool=ALL-UNNAMED',
      resolve('test/support/JavaJudge.java'),
    ],
    { cwd: folder.path, stdio: ['pipe', 'pipe', 'inherit'] },
  );
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  async function run(line) {
    child.stdin.write(`${words(line).join('\t')}\n`);
    const { value = btoa('FAILED: Java has ended') } = await answers.next();
    const text = Buffer.from(value, 'base64').toString();
    if (text.includes('FAILED')) throw new Error(`${line}: ${text}`);
    return text;
  }
  return {
    run,
    keytool: line => run(`keytool -debug ${line} -storepass secret`),
    /** By alias. A key is hex, "locked", or empty for a trusted certificate. */
    async entries(name, ...passphrases) {
      const text = await run(['entries', name, ...(passphrases.length > 0 ? passphrases : ['secret'])]);
      const rows = (text.match(/.+/g) ?? []).map(row => row.split('\t'));
      return Object.fromEntries(
        rows.map(([alias, created, key, ...chain]) => [alias, { created: Number(created), key, chain }]),
      );
    },
    stop: () => child.stdin.end(),
  };
}
