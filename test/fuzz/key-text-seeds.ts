import { createPrivateKey, generateKeyPairSync, X509Certificate } from 'node:crypto';
import { SshFolder } from '../support/ssh';

/** Seeds from `ssh-keygen`, `puttygen` and Node, with the least costs that they allow. */
export function keyTextSeeds(key, certificate) {
  const folder = new SshFolder({ pass: 'secret' });
  for (const line of [
    "-t ed25519 -N '' -C ca -f ssh-ed25519",
    "-t rsa -b 1024 -N '' -C rsa -f ssh-rsa",
    '-t ecdsa -N secret -a 1 -C locked -f ssh-locked',
    '-s ssh-ed25519 -I alice -n alice,root -V 20200101:20400101 -O force-command=true ssh-locked.pub',
  ])
    folder.keygen(line);
  folder.puttygen('ssh-rsa -o ssh-plain.ppk --ppk-param version=2');
  folder.puttygen('ssh-ed25519 -o ssh-locked.ppk --new-passphrase pass -P --ppk-param memory=8,passes=1');
  const jwkOf = (...type) => generateKeyPairSync(...type).privateKey.export({ format: 'jwk' });
  const x5c = [new X509Certificate(certificate).raw.toString('base64')];
  const keys = [
    { ...createPrivateKey(key).export({ format: 'jwk' }), d: undefined, kid: 'a', use: 'sig', x5c },
    { ...jwkOf('ed25519'), kid: 'a' },
    { kty: 'oct', k: 'c2VjcmV0' },
  ];
  const made = Object.keys(folder.contents()).filter(name => name.startsWith('ssh-'));
  return {
    ...Object.fromEntries(made.map(name => [name, folder.text(name)])),
    'ssh-4716.pub': folder.keygen('-e -f ssh-rsa.pub').replace(/by \S+/, 'by user@host'),
    'ssh-authorized': `from="192.0.2.0/24",command="echo \\"a\\"",no-pty ${folder.text('ssh-rsa.pub')}`,
    'rsa.jwk': `${JSON.stringify(jwkOf('rsa', { modulusLength: 1024 }))}\n`,
    'set.jwks': `${JSON.stringify({ keys }, undefined, 2)}\n`,
  };
}
