import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure, PKIW } from './measure';
import { report } from './report';

/** `PKI_SIGNED_MEGABYTES` sets another size than 1 GB. */
export function messages(folder: string): void {
  const megabytes = Number(process.env.PKI_SIGNED_MEGABYTES ?? 1024);
  const piece = randomBytes(1024 * 1024);
  for (let done = 0; done < megabytes; done++) appendFileSync(join(folder, 'image.bin'), piece);
  const line = 'req -x509 -newkey rsa:2048 -noenc -subj /CN=Signer -keyout signer.key -out signer.crt';
  execFileSync('openssl', line.split(' '), {
    cwd: folder,
    stdio: 'ignore',
    env: { ...process.env, OPENSSL_CONF: '/dev/null' },
  });
  const size = megabytes === 1024 ? '1 GB' : `${String(megabytes)} MB`;
  for (const [work, options] of [
    [
      `Make a detached signature over ${size}`,
      '-sign -in image.bin -signer signer.crt -inkey signer.key -outform DER -out image.p7s',
    ],
    [
      'Check that signature',
      '-verify -inform DER -in image.p7s -content image.bin -CAfile signer.crt -no-CApath -out /dev/null',
    ],
  ] as const) {
    const words = ['cms', '-binary', ...options.split(' ')];
    report(
      work,
      '`openssl cms`',
      measure([...PKIW, ...words], folder, 3),
      measure(['openssl', ...words], folder, 3),
      { target: 1.2, megabytes: 150 },
    );
  }
}
