// Makes fixtures/seeds anew with `openssl`. They are kept in git so that a numbered case is the same bytes on every machine.
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { everyKind } from '../support/kinds';
import makeScratch from '../support/scratch-root';
import { keyTextSeeds } from './key-text-seeds';
import { SEEDS } from './seeds';

const cleanUp = makeScratch();
const folder = everyKind();
const pack =
  'pkcs12 -export -in leaf.crt -inkey leaf.key -certfile issuer.crt -name web -passout pass:secret -iter 2';
const config = resolve('fixtures/every-role.cnf');
for (const line of [
  `${pack} -out leaf.p12`,
  `${pack} -legacy -out legacy.p12`,
  `${pack} -nomac -certpbe NONE -keypbe NONE -out plain.p12`,
  'pkcs8 -topk8 -in leaf.key -passout pass:secret -iter 2 -out locked.key',
  'pkcs8 -topk8 -in leaf.key -passout pass:secret -scrypt -scrypt_N 2 -out scrypt.key',
  'pkey -in leaf.key -traditional -des3 -passout pass:secret -out old.key',
  'pkey -in leaf.key -traditional -ec_param_enc explicit -out explicit.key',
  'genpkey -algorithm ed25519 -out ed25519.key',
  'dsaparam -genkey -noout -out dsa.key 1024',
  'req -config c -x509 -key dsa.key -subj /CN=DSA -days 7300 -out dsa.crt',
  'req -config c -x509 -key rsa.key -sigopt rsa_padding_mode:pss -subj /CN=PSS -days 7300 -out pss.crt',
  ['req', '-config', config, ...'-new -key leaf.key -out rich.csr'.split(' ')],
  [
    'req',
    '-config',
    config,
    ...'-x509 -key leaf.key -CA issuer.crt -CAkey issuer.key -days 7300 -out rich.crt'.split(' '),
  ],
  ['ca', '-config', config, ...'-valid rich.crt'.split(' ')],
  ['ca', '-config', config, ...'-revoke tsa.crt -crl_compromise 20250101000000Z'.split(' ')],
  ['ca', '-config', config, ...'-revoke issuer.crt -crl_hold holdInstructionReject'.split(' ')],
  ['ca', '-config', config, ...'-gencrl -out rich.crl'.split(' ')],
  'cms -sign -stream -in message.txt -signer leaf.crt -inkey leaf.key -nodetach -outform DER -out streamed.p7m',
  'cms -sign -cades -in message.txt -signer pss.crt -inkey rsa.key -keyopt rsa_padding_mode:pss -outform DER -out detached.p7s',
  'cms -encrypt -in message.txt -aes-128-gcm -recip pss.crt -keyopt rsa_padding_mode:oaep -outform DER -out gcm.p7m',
  'cms -encrypt -in message.txt -aes128 -pwri_password secret -outform DER -out password.p7m',
  'cms -encrypt -in message.txt -aes128 -subject Hello -out encrypted.eml leaf.crt',
])
  folder.write({ serial: '2000\n', crlnumber: '01\n' }).openssl(line);

for (const line of [
  '-importkeystore -srckeystore leaf.p12 -srcstorepass secret -destkeystore store.jks -deststoretype JKS',
  '-importcert -noprompt -alias root -file root.crt -keystore store.jks',
  '-importkeystore -srckeystore store.jks -srcstorepass secret -destkeystore store.jceks -deststoretype JCEKS',
  '-genseckey -alias aes -keyalg AES -keysize 128 -keypass secret -keystore store.jceks',
])
  if (folder.run('keytool', `-J-Djdk.jceks.iterationCount=10000 ${line} -storepass secret`).status !== 0)
    throw new Error(`keytool ${line} failed.`);

rmSync(SEEDS, { recursive: true, force: true });
mkdirSync(SEEDS);
for (const name of Object.keys(folder.contents()))
  if (!/^(c|message\.txt|muddled\.pem|root\.key|tsa\.(key|srl))$|\.old$/.test(name))
    copyFileSync(folder.at(name), `${SEEDS}/${name}`);
folder.run('git', 'init -q');
folder.run('git', 'add leaf.crt leaf.csr leaf.key');
for (const version of [2, 4]) {
  folder.run('git', `update-index --index-version ${version}`);
  copyFileSync(folder.at('.git/index'), `${SEEDS}/git-index-${version}`);
}
for (const [name, text] of Object.entries(keyTextSeeds(folder.text('leaf.key'), folder.text('leaf.crt'))))
  writeFileSync(`${SEEDS}/${name}`, text);
writeFileSync(
  `${SEEDS}/README.md`,
  '`npx tsx test/fuzz/make-seeds.ts` makes these files. Their keys protect nothing, and every passphrase is `secret`.\n',
);
cleanUp?.();
