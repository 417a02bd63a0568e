// Messages go both ways with OpenSSL 3.5, which also signs them with EdDSA and ML-DSA.
import { by, testBothWays } from '../support/messages';
import { runOf } from '../support/releases';

const openssl = (folder, line) => runOf('3.5', folder, line);

testBothWays(openssl, folder => {
  openssl(
    folder,
    'req -x509 -noenc -newkey ML-DSA-44 -subj /CN=ml -CA root.crt -CAkey root.key -keyout ml.key -out ml.crt',
  );
  return [
    `${by('ed25519')} -md sha512`,
    `${by('ed448')} -md shake256`,
    `${by('ml')} -md sha512`,
    `${by('ec')} -no_signing_time`,
  ];
});
