// Installs what the tests need besides npm packages.
import { existsSync } from 'node:fs';
import { installLaterNode } from './later-node';
import { installReference } from './reference-openssl';
import { onPath, requirePackages } from './system-packages';
import { installServer } from './vscode-server';

requirePackages({
  openssl: () => onPath('openssl') !== undefined && existsSync('/etc/ssl/openssl.cnf'),
  'ca-certificates': () => existsSync('/usr/share/ca-certificates/mozilla'),
  perl: () => onPath('perl') !== undefined,
  python3: () => existsSync('/usr/bin/python3'),
  'python3-cryptography-vectors': () => existsSync('/usr/lib/python3/dist-packages/cryptography_vectors'),
  neovim: () => onPath('nvim') !== undefined,
  xxd: () => onPath('xxd') !== undefined,
  bsdextrautils: () => onPath('hexdump') !== undefined,
  'default-jre-headless': () => onPath('keytool') !== undefined,
  'ca-certificates-java': () => existsSync('/etc/ssl/certs/java/cacerts'),
  'libbcprov-java': () => existsSync('/usr/share/java/bcprov.jar'),
  'libnss3-tools': () => onPath('pk12util') !== undefined,
  'openssh-client': () => onPath('ssh-keygen') !== undefined,
  'putty-tools': () => onPath('puttygen') !== undefined,
  curl: () => onPath('curl') !== undefined,
  'easy-rsa': () => existsSync('/usr/share/easy-rsa/easyrsa'),
  fish: () => onPath('fish') !== undefined,
  git: () => onPath('git') !== undefined,
  chromium: () => onPath('chromium') !== undefined,
  'fonts-liberation': () => existsSync('/usr/share/fonts/truetype/liberation'),
});
installReference();
installServer();
installLaterNode();

if (!process.env.PKI_CORPUS) {
  console.log("PKI_CORPUS is not set, so the tests on real configs have only Debian's and our own to read.");
}
