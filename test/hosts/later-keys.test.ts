// Diffie-Hellman, the post-quantum keys and PKCS#12's rarer digests, each judged both ways by OpenSSL 3.5.
import { describe, expect, test } from 'vitest';
import { DH_GROUP_NAMES } from '../../core/crypto/keys/dh-group';
import { BUN } from '../../scripts/hosts/bun';
import { laterNode } from '../../scripts/later-node';
import { Folder } from '../support/folder';
import { runOf, targeting } from '../support/releases';
import { pkiwOn } from '../support/runtime';

const folder = new Folder();
const options = targeting('3.5');
const ours = line => folder.pki(line, options);

function theirs(line) {
  const { status, stdout, stderr } = runOf('3.5', folder, line);
  if (status !== 0) throw new Error(`${line} failed:\n${stderr}`);
  return stdout;
}

async function same(...lines) {
  for (const line of lines) expect(await ours(line), line).toBe(theirs(line));
}

const sameKey = name =>
  same(
    ...['-text', '-pubout -text', '-check -noout', '-pubcheck -noout'].map(
      more => `pkey -in ${name} ${more}`,
    ),
  );

theirs(
  'req -x509 -newkey ed25519 -noenc -keyout ca.key -subj /CN=ca -addext basicConstraints=CA:TRUE -out ca.crt',
);

/** For a key that cannot sign. */
async function isCertifiedAndMatched(key) {
  await ours(`pkey -in ${key} -pubout -out a.pub`);
  await ours('x509 -new -subj /CN=a -force_pubkey a.pub -CA ca.crt -CAkey ca.key -out a.crt');
  await same('x509 -in a.crt -noout -text');
  await ours(`pkcs12 -export -in a.crt -inkey ${key} -passout pass:x -out a.p12`);
  expect(theirs('pkcs12 -in a.p12 -passin pass:x -nocerts -noenc')).toContain(theirs(`pkey -in ${key}`));
  expect((await folder.engine(`req -new -key ${key} -subj /CN=a`)).said).toContain('keys cannot sign');
}

describe('Diffie-Hellman', () => {
  test.each(DH_GROUP_NAMES)('%s is the standard group', async name => {
    const line = `genpkey -genparam -algorithm DH -pkeyopt group:${name}`;
    await same(`${line} -text`);
    expect(await ours(`dhparam -group ${name}`)).toBe(theirs(line));
  });

  test.each(['-2', '-3', '-5', '-dsaparam'])('parameters made with %s pass both checks', async option => {
    const bits = option === '-dsaparam' ? 1024 : 512;
    await ours(`dhparam ${option} -out ours.pem ${bits}`);
    theirs(`dhparam ${option} -out theirs.pem ${bits}`);
    const gist = name => theirs(`dhparam -in ${name} -noout -text`).replace(/^ {8}.*\n/gm, '');
    expect(gist('ours.pem')).toBe(gist('theirs.pem'));
    theirs('dhparam -in theirs.pem -outform DER -out theirs.der');
    await same(
      'dhparam -in ours.pem -check -text',
      'dhparam -in theirs.pem -check -text',
      'dhparam -in theirs.der -inform DER',
    );
  });

  test('BoringSSL makes and checks parameters', () => {
    expect(pkiwOn(BUN)(folder, 'dhparam -check -out bun.pem 768')).toContain('appear to be ok');
    expect(theirs('dhparam -in bun.pem -check -noout -text')).toContain('(768 bit)');
  });

  test.each([
    'DH -pkeyopt group:ffdhe2048',
    'DHX -pkeyopt group:modp_2048',
    'DHX -pkeyopt pbits:1024',
    'DH -pkeyopt dh_paramgen_prime_len:512 -pkeyopt dh_paramgen_generator:5',
  ])('keys for %s work both ways', async words => {
    await ours(`genpkey -genparam -algorithm ${words} -out group.pem`);
    const own = folder.copy();
    await own.pki('genpkey -paramfile group.pem -out ours.key');
    folder.write({ 'ours.key': own.text('ours.key') });
    theirs('genpkey -paramfile group.pem -out theirs.key');
    for (const name of ['ours', 'theirs']) {
      await sameKey(`${name}.key`);
      await ours(`pkey -in ${name}.key -pubout -out ${name}.pub`);
    }
    const agreed = (key, peer) =>
      runOf('3.5', folder, `pkeyutl -derive -inkey ${key} -peerkey ${peer}`).bytes;
    expect(agreed('ours.key', 'theirs.pub').length).toBeGreaterThan(60);
    expect(agreed('ours.key', 'theirs.pub')).toEqual(agreed('theirs.key', 'ours.pub'));
  });

  test("a key of RFC 5114's is read, certified and matched", async () => {
    theirs('genpkey -algorithm DHX -pkeyopt dh_rfc5114:3 -out theirs.key');
    await sameKey('theirs.key');
    await isCertifiedAndMatched('theirs.key');
  });
});

const seeded = (name, bytes) => `genpkey -algorithm ${name} -pkeyopt hexseed:${'5a'.repeat(bytes)}`;
const FORMS = ['seed-priv', 'seed-only', 'priv-only', 'oqskeypair', 'bare-seed', 'bare-priv'];

test.each(['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87', 'ML-KEM-512', 'ML-KEM-768', 'ML-KEM-1024'])(
  '%s is made from a seed, and read in every form',
  async name => {
    const family = name.slice(0, 6).toLowerCase();
    await same(seeded(name, family === 'ml-dsa' ? 32 : 64));
    for (const form of FORMS) {
      theirs(`genpkey -algorithm ${name} -provparam ${family}.output_formats=${form} -out form.key`);
      await same('pkey -in form.key -check -text');
    }
    if (family === 'ml-kem') await isCertifiedAndMatched('form.key');
  },
);

const SLH = ['SHA2', 'SHAKE'].flatMap(hash =>
  ['128', '192', '256'].flatMap(size => ['s', 'f'].map(speed => `SLH-DSA-${hash}-${size}${speed}`)),
);

test.each(SLH)('%s keys are read', async name => {
  theirs(`genpkey -algorithm ${name} -out slh.key`);
  await same('pkey -in slh.key -text', 'pkey -in slh.key -pubout -text');
});

// The small kinds take seconds to sign, and differ only in their numbers.
test.each(['SLH-DSA-SHA2-128f', 'SLH-DSA-SHAKE-192f'])('%s makes keys, signs and verifies', async name => {
  await same(seeded(name, name.includes('128') ? 48 : 72));
  const root = `req -x509 -newkey ${name} -noenc -subj /CN=a -addext basicConstraints=CA:TRUE`;
  await ours(`${root} -keyout ${name}.key -out ours.crt`);
  theirs(`${root} -keyout slh.key -out theirs.crt`);
  await sameKey(`${name}.key`);
  for (const file of ['ours.crt', 'theirs.crt'])
    await same(`verify -check_ss_sig -CAfile ${file} ${file}`, `x509 -in ${file} -noout -text`);
  theirs('x509 -in theirs.crt -badsig -out bad.crt');
  expect((await folder.engine('verify -check_ss_sig -CAfile bad.crt bad.crt')).ok).toBe(false);
});

test.each([
  ['ML-DSA-44', 'priv-only', 64],
  ['ML-DSA-44', 'seed-priv', 300],
  ['ML-KEM-512', 'priv-only', 40],
  ['SLH-DSA-SHA2-128f', '', 30],
])('a damaged %s key in the form "%s" fails the check', async (name, form, place) => {
  const chosen = form && `-provparam ${name.slice(0, 6).toLowerCase()}.output_formats=${form}`;
  theirs(`genpkey -algorithm ${name} ${chosen} -outform DER -out damaged.der`);
  const bytes = folder.bytes('damaged.der');
  bytes[place + 28] ^= 0x04;
  folder.write({ 'damaged.der': bytes });
  const line = 'pkey -in damaged.der -check -noout';
  expect([runOf('3.5', folder, line).status, (await folder.engine(line)).ok]).toEqual([1, false]);
});

test.each(['sha3-224', 'sha3-256', 'sha3-384', 'sha3-512', 'sha512-224', 'sha512-256'])(
  '%s serves in PKCS#12 and PKCS#8 both ways',
  async digest => {
    const key = theirs('pkey -in ca.key');
    const prf = `${digest.startsWith('sha3') ? 'id-' : ''}hmacWith${digest.toUpperCase()}`;
    const pack = `pkcs12 -export -in ca.crt -inkey ca.key -macalg ${digest}`;
    for (const [write, read] of [
      [pack, 'pkcs12 -nocerts -noenc'],
      [`${pack} -pbmac1_pbkdf2 -pbmac1_pbkdf2_md ${digest}`, 'pkcs12 -nocerts -noenc'],
      [`pkcs8 -topk8 -in ca.key -v2prf ${prf}`, 'pkey'],
    ]) {
      const line = `${write} -iter 3 -passout pass:secret`;
      folder.write({ ours: (await folder.engine(line)).bytes, theirs: runOf('3.5', folder, line).bytes });
      expect(theirs(`${read} -in ours -passin pass:secret`), line).toContain(key);
      expect(await ours(`${read} -in theirs -passin pass:secret`), line).toContain(key);
      expect((await folder.engine(`${read} -in theirs -passin pass:wrong`)).said).toContain('is wrong');
    }
  },
);

test.each(['44', '65', '87'])('Node 24 reads our JWK of ML-DSA-%s, and we read its', async size => {
  theirs(`genpkey -algorithm ML-DSA-${size} -out lattice.key`);
  folder.pkiw(`convert lattice.key --to jwk --no-passphrase --out ours-${size}.jwk`);
  const script = `const key = crypto.createPrivateKey({ key: JSON.parse(fs.readFileSync('ours-${size}.jwk')), format: 'jwk' });
    fs.writeFileSync('theirs.jwk', JSON.stringify(key.export({ format: 'jwk' })))`;
  expect(folder.run(laterNode(), ['-e', script]).stderr).toBe('');
  expect(await ours('pkey -in theirs.jwk')).toBe(theirs('pkey -in lattice.key'));
});
