// Cuts node:crypto down to what Electron's BoringSSL is known to have. Load it with `node --require`.
const crypto = require('node:crypto');

const { createPublicKey } = crypto;
const isDigest = name => /^(md5|sha(1|224|256|384|512))$/.test(name);
const isCipher = name => /^aes-\d+-cbc$/.test(name);

function isKey(given) {
  const { asymmetricKeyType, asymmetricKeyDetails } = given.asymmetricKeyType ? given : given.key;
  return (
    asymmetricKeyType === 'rsa' || /^(prime256v1|secp384r1|secp521r1)$/.test(asymmetricKeyDetails.namedCurve)
  );
}

/** The version, which is the seventh byte, is 1 for a key with more. */
const hasTwoPrimes = ({ type, key }) => type !== 'pkcs1' || key[6] === 0;

/** What each function may be called with. Any other function is refused. */
const ALLOWED = {
  randomBytes: () => true,
  checkPrimeSync: () => true,
  generatePrime: () => true,
  createHash: isDigest,
  createHmac: isDigest,
  createCipheriv: isCipher,
  createDecipheriv: isCipher,
  pbkdf2: (...values) => isDigest(values[4]),
  generateKeyPair: type => type === 'rsa',
  createPrivateKey: key => isKey(createPublicKey(createPrivateKey(key))) && hasTwoPrimes(key),
  createPublicKey: key => isKey(createPublicKey(key)),
  privateEncrypt: isKey,
  publicDecrypt: isKey,
  sign: (digest, _, key) => isDigest(digest) && isKey(key),
  verify: (digest, _, key) => isDigest(digest) && isKey(key),
};
const { createPrivateKey } = crypto;

for (const [name, { value: original, writable }] of Object.entries(
  Object.getOwnPropertyDescriptors(crypto),
)) {
  if (typeof original !== 'function' || !writable || /^[A-Z]/.test(name)) continue;
  crypto[name] = new Proxy(original, {
    apply(target, self, values) {
      if (ALLOWED[name]?.(...values)) return Reflect.apply(target, self, values);
      // An exit, because a throw could be caught and pass for a bad signature.
      console.error(`BoringSSL cannot do this call of ${name}.`);
      process.exit(70);
    },
  });
}
