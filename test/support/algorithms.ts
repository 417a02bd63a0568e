import { expect, test } from 'vitest';
import { laterNode } from '../../scripts/later-node';
import { Folder } from './folder';

const curve = name => `ec -pkeyopt ec_paramgen_curve:${name}`;

/** Every algorithm against openssl. `pkiw` runs a line in a folder, and gives what it printed. */
export function testAlgorithms(pkiw) {
  testSignatures(pkiw);
  testEncryption(pkiw);
  testMlDsa(pkiw);
}

function testSignatures(pkiw) {
  test.each([
    ['rsa:2048', '-sha256'],
    ['rsa:1024', '-md5'],
    ['rsa:2048', '-sha3-512'],
    ['rsa:2048', '-sigopt rsa_padding_mode:pss -sigopt rsa_mgf1_md:sha1 -sha512-256'],
    ['rsa:2048 -pkeyopt rsa_keygen_primes:3', '-sha256'],
    ['rsa-pss -pkeyopt rsa_keygen_primes:3', '-sha256'],
    ['rsa:1000 -pkeyopt rsa_keygen_pubexp:3', '-sha256'],
    ['rsa:1025', '-sigopt rsa_padding_mode:pss'],
    ['rsa:1024 -pkeyopt rsa_keygen_pubexp:0x10000000001', '-sha256'],
    ['rsa-pss:1024 -pkeyopt rsa_keygen_pubexp:36893488147419103233', '-sha256'],
    ['rsa-pss', '-sha384'],
    ['rsa-pss -pkeyopt rsa_pss_keygen_md:sha512 -pkeyopt rsa_pss_keygen_saltlen:64', ''],
    [curve('P-192'), '-sha1'],
    [curve('P-224'), '-sha224'],
    [curve('P-256'), '-sha256'],
    [curve('P-384'), '-sha512'],
    [curve('P-521'), '-sha256'],
    [curve('secp256k1'), '-sha256'],
    [curve('brainpoolP256r1'), '-sha512'],
    [curve('brainpoolP512t1'), '-sha384'],
    ['ed25519', ''],
    ['ed448', ''],
    ['dsa:dsa.pem', '-sha256'],
  ])('%s keys and "%s" work both ways with openssl', async (kind, signing) => {
    const folder = new Folder();
    if (kind.startsWith('dsa'))
      await pkiw(folder, 'genpkey -genparam -algorithm DSA -pkeyopt dsa_paramgen_bits:1024 -out dsa.pem');
    await pkiw(
      folder,
      `req -x509 -newkey ${kind} -cipher des3 -passout pass:secret -keyout ca.key -subj /CN=ca -out ca.pem ${signing}`,
    );
    expect(folder.openssl('verify -check_ss_sig -auth_level 0 -CAfile ca.pem ca.pem')).toBe('ca.pem: OK\n');
    folder.openssl(`req -new -key ca.key -passin pass:secret -subj /CN=leaf -out leaf.csr ${signing}`);
    expect(await pkiw(folder, 'req -in leaf.csr -noout -verify')).toContain('verify OK');
    const spoilt = folder
      .tryOpenssl('req -in leaf.csr -outform DER')
      .bytes.toString('latin1')
      .replace('leaf', 'loaf');
    expect(
      await pkiw(
        folder.write({ 'bad.csr': Buffer.from(spoilt, 'latin1') }),
        'req -in bad.csr -noout -verify',
      ),
    ).toContain('verify failure');
  });
}

function testEncryption(pkiw) {
  test('old, rare and scrypt encryption opens', async () => {
    const folder = new Folder();
    folder.openssl('req -x509 -newkey ed448 -nodes -keyout a.key -subj /CN=a -out a.pem');
    folder.openssl('pkcs12 -export -legacy -in a.pem -inkey a.key -passout pass:x -out a.p12');
    folder.openssl('pkcs8 -topk8 -scrypt -in a.key -passout pass:x -out b.key');
    folder.openssl('pkey -in a.key -camellia256 -passout pass:x -out c.key');
    for (const mode of ['128-cfb', '192-ofb', '192-cbc'])
      folder.openssl(`pkey -in a.key -aes-${mode} -passout pass:x -out ${mode}.key`);
    for (const name of ['a.p12', 'b.key', 'c.key', '128-cfb.key', '192-ofb.key', '192-cbc.key'])
      expect(await pkiw(folder, `pkey -in ${name} -passin pass:x`)).toBe(folder.text('a.key'));
  });
}

function testMlDsa(pkiw) {
  test.each(['44', '65', '87'])("ML-DSA-%s works both ways with Node 24's OpenSSL 3.5", async size => {
    const folder = new Folder();
    const later = script => {
      const { stdout, stderr } = folder.run(laterNode(), ['-p', `const read = fs.readFileSync; ${script}`]);
      return stdout.trim() + stderr;
    };
    later(
      `fs.writeFileSync('theirs.key', crypto.generateKeyPairSync('ml-dsa-${size}').privateKey.export({ type: 'pkcs8', format: 'pem' }))`,
    );
    await pkiw(folder, `req -x509 -newkey ml-dsa-${size} -noenc -keyout ours.key -subj /CN=ca -out ca.pem`);
    await pkiw(folder, 'req -new -key theirs.key -subj /CN=leaf -out leaf.csr');
    await pkiw(folder, 'x509 -req -in leaf.csr -CA ca.pem -CAkey ours.key -out leaf.pem');
    const pair =
      "const [ca, leaf] = ['ca.pem', 'leaf.pem'].map(name => new crypto.X509Certificate(read(name)));";
    const checks =
      "[leaf.verify(ca.publicKey), ca.checkPrivateKey(crypto.createPrivateKey(read('ours.key'))), leaf.checkPrivateKey(crypto.createPrivateKey(read('theirs.key')))].join()";
    expect(later(pair + checks)).toBe('true,true,true');

    // Their signature takes the place of ours, which is as long, over the same body.
    await pkiw(folder, 'req -in leaf.csr -outform DER -out leaf.der');
    await pkiw(folder, 'asn1parse -in leaf.csr -strparse 4 -noout -out body.der');
    later(
      "const s = crypto.sign(null, read('body.der'), crypto.createPrivateKey(read('theirs.key'))); fs.writeFileSync('signed.der', Buffer.concat([read('leaf.der').subarray(0, -s.length), s]))",
    );
    expect(folder.bytes('signed.der')).not.toEqual(folder.bytes('leaf.der'));
    expect(await pkiw(folder, 'req -in signed.der -noout -verify')).toContain('verify OK');
  });
}
