import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:tls';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { FORMATS } from '../../core/containers/formats';
import { openPrivateKey } from '../../core/containers/key-file';
import { Editor } from '../../core/editing/editor';
import { openFile } from '../../core/inspect/file';
import { Catalog } from '../../core/workspace/catalog';
import { judgeOfFile } from '../../core/workspace/file-status';
import { derOf } from '../fuzz/seeds';
import { hierarchy } from '../support/hierarchy';
import { everythingShown, fieldsOf, open } from '../support/inspect';
import { startJava } from '../support/java';

const folder = hierarchy();
const java = startJava(folder);
afterAll(java.stop);
const now = new Date();
const hex = bytes => Buffer.from(bytes).toString('hex');
const der = name => derOf(folder.bytes(name));
const hexes = (...names) => names.map(name => hex(der(name)));
const CHAIN = ['www.crt', 'issuing.crt', 'root.crt'];
const TYPES = ['jks', 'jceks', 'pkcs12'];
const CACERTS = '/etc/ssl/certs/java/cacerts';

/** A key that cannot sign gets its certificate from another. */
const ALGORITHMS = {
  rsa: 'RSA -keysize 2048',
  pss: 'RSASSA-PSS -keysize 2048',
  dsa: 'DSA',
  p256: 'EC -groupname secp256r1',
  p384: 'EC -groupname secp384r1',
  p521: 'EC -groupname secp521r1',
  ed25519: 'Ed25519',
  ed448: 'Ed448',
  x25519: 'X25519 -signer p256',
  x448: 'X448 -signer p256',
  dh: 'DH -keysize 2048 -signer p256',
};

beforeAll(async () => {
  for (const [alias, algorithm] of Object.entries(ALGORITHMS))
    await java.keytool(
      `-genkeypair -alias ${alias} -keyalg ${algorithm} -dname CN=${alias} -keypass secret -storetype JKS -keystore all.jks`,
    );
  await java.keytool('-importcert -noprompt -alias wurzel-ä€😀 -file root.crt -keystore all.jks');
  const copy = (from, to, more = '') =>
    java.keytool(
      `-importkeystore -srckeystore ${from} -srcstorepass secret -destkeystore ${to} -deststoretype ${to.split('.')[1]} ${more}`,
    );
  await copy('all.jks', 'all.pkcs12');
  // The cipher of JCEKS is slow, and does not depend on the key.
  await copy('all.jks', 'all.jceks', '-srcalias p256');
  await java.keytool('-importcert -noprompt -alias root -file root.crt -keystore all.jceks');
  for (const type of TYPES) {
    await java.keytool(
      `-genkeypair -alias web -keyalg EC -dname CN=web -keypass secret -storetype ${type} -keystore own.${type}`,
    );
    await java.run(`rekey own.${type} secret web its-own`);
  }
  for (const type of ['jceks', 'pkcs12'])
    await java.keytool(
      `-genseckey -alias aes -keyalg AES -keysize 128 -keypass secret -keystore own.${type}`,
    );
});

const writeStore = (type, entries, passphrase = 'secret') =>
  FORMATS[type].store.write({ entries, passphrase, now, random: randomBytes });
const withoutDates = entries =>
  Object.fromEntries(Object.entries(entries).map(([alias, { key, chain }]) => [alias, { key, chain }]));
const codesOf = ({ problems }) => problems.map(({ code }) => code);

describe.each(TYPES)('%s', type => {
  test("keytool's entries are read, with their aliases, dates, keys and chains", async () => {
    const expected = await java.entries(`all.${type}`);
    const { objects, browser, problems } = await open(folder.bytes(`all.${type}`), 'secret');
    expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
    const heads = browser.file.entries.flatMap(({ item, der, state }, index) =>
      item.kind === 'private-key' || item.isTrusted
        ? { item, der, state, fields: fieldsOf(objects[index]) }
        : [],
    );
    expect(heads.map(({ item }) => item.alias).sort()).toEqual(Object.keys(expected).sort());
    for (const { item, der, state, fields } of heads) {
      const { key, chain, created } = expected[item.alias];
      expect([state, hex(der)]).toEqual([undefined, key || chain[0]]);
      expect(fields['In its container/Entry']).toBe(key ? 'Private key' : 'Trusted certificate');
      if (key) expect(fields.Encryption).toBe("Under its store's passphrase");
      if (key) expect(parseInt(fields['In its container/Chain'])).toBe(chain.length);
      // PKCS#12 has no date for a trusted certificate.
      if (key || type !== 'pkcs12')
        expect(Date.parse(fields['In its container/Created'])).toBe(created - (created % 1000));
    }
  });

  test('Java reads every kind of key from a store that we write', async () => {
    const expected = withoutDates(await java.entries(`all.${type}`));
    const entries = Object.entries(expected).map(([alias, { key, chain }]) => ({
      alias,
      key: key ? Buffer.from(key, 'hex') : undefined,
      certificates: chain.map(one => Buffer.from(one, 'hex')),
    }));
    folder.write({ ours: await writeStore(type, entries) });
    expect(withoutDates(await java.entries('ours'))).toEqual(expected);
    expect(await java.keytool('-list -keystore ours')).toMatch(
      new RegExp(`type: ${type}.*contains ${entries.length} entries`, 'is'),
    );
  });

  test("a key's own passphrase opens it, and no secret is shown", async () => {
    const bytes = folder.bytes(`own.${type}`);
    const keyIn = ({ browser }) => browser.file.entries.find(({ item }) => item.kind === 'private-key');
    const half = await open(bytes, 'secret');
    expect([keyIn(half).state, codesOf(half)]).toEqual(['locked', ['passphrase-needed']]);
    const whole = await open(bytes, 'secret', 'its-own');
    const { web } = await java.entries(`own.${type}`, 'secret', 'its-own');
    expect([hex(keyIn(whole).der), codesOf(whole)]).toEqual([web.key, []]);
    expect(JSON.stringify(await everythingShown(whole)).toLowerCase()).not.toContain(web.key.slice(-32));
    expect(whole.objects.some(({ title }) => title === 'Secret key')).toBe(type !== 'jks');
  });
});

test.each(['jks', 'pkcs12'])('a Java client shakes hands with our %s keystore and truststore', async type => {
  folder.openssl(
    'req -config make.cnf -x509 -key impostor.key -subj /CN=client -CA issuing.crt -CAkey issuing.key -addext extendedKeyUsage=clientAuth -out client.crt',
  );
  folder.write({
    keys: await writeStore(type, [
      { key: der('impostor.key'), certificates: ['client.crt', 'issuing.crt'].map(der) },
    ]),
    trust: await writeStore(type, [{ certificates: [der('root.crt')] }]),
    other: await writeStore(type, [{ certificates: [der('impostor.crt')] }]),
  });
  const cert = folder.text('www.crt') + folder.text('issuing.crt');
  const server = createServer(
    { key: folder.text('www.key'), cert, ca: folder.text('root.crt'), requestCert: true },
    socket => socket.end(`Hello ${socket.getPeerCertificate().subject.CN}`),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const { port } = server.address();
    expect(await java.run(`connect keys trust secret ${port}`)).toBe('Hello client');
    await expect(java.run(`connect keys other secret ${port}`)).rejects.toThrow('SSLHandshakeException');
  } finally {
    server.close();
  }
});

test('the CA of several keys is no repeat, and lint speaks of it once', async () => {
  const { problems } = await openFile(folder.bytes('all.pkcs12'), { now, passphrases: ['secret'] });
  expect(problems.filter(({ code }) => code === 'chain-order')).toEqual([]);
  const lines = folder
    .pkiw('lint all.jks')
    .stdout.split('\n')
    .filter(line => line.includes('"p256"'));
  expect(lines.length).toBeGreaterThan(0);
  expect(lines).toEqual([...new Set(lines)]);
});

test("Debian's cacerts is listed without a passphrase, as not checked", async () => {
  const { objects, browser } = await open(readFileSync(CACERTS));
  const ours = browser.file.entries.slice(1).map(({ item }) => [item.alias, hex(item.der)]);
  const theirs = Object.entries(await java.entries(CACERTS, 'changeit'));
  expect(ours.sort()).toEqual(theirs.map(([alias, { chain }]) => [alias, chain[0]]).sort());
  expect(objects[0].status.label).toMatch(/not checked/i);
  expect(fieldsOf(objects[2])['In its container/Integrity']).toBe('Not checked');
  expect((await open(readFileSync(CACERTS), 'changeit')).objects[0].status).toBeUndefined();
});

test('pkiw lists what keytool lists, and takes a second passphrase for a key', async () => {
  const pairs = (text, pattern) =>
    [...text.matchAll(pattern)].map(([, alias, digest]) => `${alias} ${digest}`).sort();
  const ours = pairs(folder.pkiw(`inspect --list ${CACERTS}`).stdout, /^ {2}(.*?): .*SHA-256 (\S+)$/gm);
  const listed = folder.run('keytool', `-list -keystore ${CACERTS} -storepass changeit`, {
    env: { LC_ALL: 'C.UTF-8' },
  }).stdout;
  expect(ours).toEqual(pairs(listed, /^(.*?), .*trustedCertEntry, *\n.*: (\S+)$/gm));
  expect(ours.length).toBeGreaterThan(50);
  expect(folder.pkiw('inspect --list own.jks --passin pass:secret --passin pass:its-own').stdout).toContain(
    'web: EC P-256',
  );
  expect(folder.pkiw('inspect --list own.jks --passin pass:wrong').status).toBe(1);
});

test('certificates that PKCS#12 leaves in the clear are listed without a passphrase', async () => {
  folder.openssl(
    'pkcs12 -export -in www.crt -inkey www.key -certpbe NONE -passout pass:secret -out clear.p12',
  );
  const { objects, kinds, browser } = await open(folder.bytes('clear.p12'));
  expect([kinds, browser.overview().locked]).toEqual([
    ['pkcs12', 'certificate', 'private-key'],
    [0, 2],
  ]);
  expect(objects[0].status.label).toMatch(/not checked/i);
});

test('a wrong passphrase is told from damage, wherever the file shows the difference', async () => {
  const bytes = folder.bytes('all.jks');
  const flipped = (data, at) => Buffer.from(data).fill(data[at] ^ 1, at, at + 1);
  const said = async (data, passphrase) => (await open(data, passphrase)).problems[0];
  expect((await said(bytes, 'wrong')).code).toBe('wrong-passphrase');
  expect((await said(flipped(bytes, bytes.length - 1), 'secret')).message).toContain('opens the key');
  expect((await said(bytes.subarray(0, -30), 'secret')).message).toMatch(/damaged.*file ends/);
  const trust = await writeStore('jks', [{ certificates: [der('root.crt')] }]);
  expect((await said(flipped(trust, trust.length - 25), 'secret')).message).toContain('"root ca" is damaged');
});

test.each(['BKS', 'UBER', 'BCFKS'])(
  "Bouncy Castle's %s is named, with a command that converts it",
  async type => {
    const jar = '/usr/share/java/bcprov.jar';
    const provider = `-providerpath ${jar} -providerclass org.bouncycastle.jce.provider.BouncyCastleProvider`;
    await java.keytool(
      `-importcert -noprompt -file root.crt -storetype ${type} -keystore ${type} ${provider}`,
    );
    const [{ code, message }] = (await open(folder.bytes(type))).problems;
    expect([code, message]).toEqual(['other-format', expect.stringContaining(type)]);
    const line = /"keytool (.*)"/.exec(message)[1].replace('FILE', type).replace('bcprov.jar', jar);
    await java.keytool(
      `${line.replace('new.p12', `${type}.p12`).replace('type BKS', `type ${type}`)} -srcstorepass secret`,
    );
    expect((await open(folder.bytes(`${type}.p12`), 'secret')).kinds).toEqual(['pkcs12', 'certificate']);
  },
);

test("commands take a keystore's certificate and key", async () => {
  folder.write({
    'web.jks': await writeStore('jks', [{ key: der('www.key'), certificates: CHAIN.map(der) }]),
  });
  const { stdout, said } = await folder.engine('x509 -in web.jks');
  expect([stdout, said]).toEqual([folder.text('www.crt'), expect.stringContaining('not checked')]);
  expect(await folder.pki('pkey -in web.jks -passin pass:secret')).toBe(folder.text('www.key'));
  expect((await folder.engine('x509 -in web.jks -passin pass:wrong')).ok).toBe(false);
});

/** Each edit is made to what the one before gave, as in a tab. */
function tab(bytes, passphrases = ['secret']) {
  const keyOf = ({ der }) => openPrivateKey({ kind: 'private-key', der }, undefined);
  const opened = () => openFile(bytes, { now, passphrases });
  /** `wanted` is an alias, a title, or nothing for the store. */
  const step = async (wanted, work) => {
    const file = await opened();
    const index = file.entries.findIndex(({ item, heading }) => [item.alias, heading.title].includes(wanted));
    const result = await work(new Editor(bytes, file, passphrases, randomBytes, now), index);
    bytes = Buffer.from(result.bytes);
    return result.notes.join(' ');
  };
  return {
    step,
    opened,
    bytes: () => bytes,
    async add(...names) {
      const { entries } = await openFile(Buffer.concat(names.map(folder.bytes)), { now });
      return step(undefined, (editor, index) => editor.add(index, entries, keyOf));
    },
    edit: (wanted, action, time = now) =>
      step(wanted, (editor, index) => editor.editMembers(index, action, time)),
    rename: (wanted, alias) => step(wanted, (editor, index) => editor.rename(index, alias)),
    inJava: (...given) => folder.write({ saved: bytes }) && java.entries('saved', ...given),
  };
}

describe('editing', () => {
  test.each(['all.jks', 'own.jceks', CACERTS])(
    '%s has the same bytes after an edit and its reverse',
    async name => {
      const bytes = name === CACERTS ? readFileSync(name) : folder.bytes(name);
      const file = tab(bytes, ['secret', 'changeit']);
      const { alias } = (await file.opened()).entries[1].item;
      await file.rename(alias, 'another');
      expect(file.bytes().equals(bytes)).toBe(false);
      await file.rename('another', alias);
      expect(file.bytes().equals(bytes)).toBe(true);
    },
  );

  test("a CA's reply gives the chain that keytool makes of it, though the key is locked", async () => {
    await java.keytool('-certreq -alias web -keypass its-own -keystore own.jks -file web.csr');
    folder.openssl('x509 -req -in web.csr -CA issuing.crt -CAkey issuing.key -out reply.crt');
    folder.openssl(
      'crl2pkcs7 -nocrl -certfile root.crt -certfile reply.crt -certfile issuing.crt -out reply.p7b',
    );
    folder.write({ 'theirs.jks': folder.bytes('own.jks') });
    await java.keytool(
      '-importcert -noprompt -alias web -keypass its-own -keystore theirs.jks -file reply.p7b',
    );
    const expected = withoutDates(await java.entries('theirs.jks', 'secret', 'its-own'));
    const file = tab(folder.bytes('own.jks'));
    expect(await file.add('reply.p7b')).toBe('It takes the place of the earlier chain of "web".');
    expect(withoutDates(await file.inJava('secret', 'its-own'))).toEqual(expected);
    await expect(file.add('reply.crt')).rejects.toThrow('already');

    const piecemeal = tab(folder.bytes('own.jks'));
    expect(await piecemeal.add('reply.crt')).toContain('stops short of "Issuing CA"');
    await piecemeal.add('issuing.crt', 'root.crt');
    expect(withoutDates(await piecemeal.inJava('secret', 'its-own'))).toEqual(expected);
  });

  test('entries are added, renamed and removed', async () => {
    const file = tab(await writeStore('jks', []));
    await expect(file.add('www.key')).rejects.toThrow('only with its certificate');
    expect(await file.add('impostor.crt', 'root.crt')).toBe('Java will trust "root ca" and "root ca-2".');
    await file.add('issuing.crt', 'www.key', 'www.crt');
    await expect(file.rename('www.example.com', 'ROOT CA')).rejects.toThrow('Another entry');
    await expect(file.rename('www.example.com', '')).rejects.toThrow('needs an alias');
    expect(await file.rename('Issuing CA', 'Site')).toContain('lower case');
    await file.edit('root ca', 'remove');
    await expect(file.edit('www.example.com', 'remove')).rejects.toThrow('cannot use the key');
    expect(withoutDates(await file.inJava())).toEqual({
      'root ca-2': { key: '', chain: hexes('root.crt') },
      site: { key: hex(der('www.key')), chain: hexes(...CHAIN) },
    });
    await file.edit('Issuing CA', 'remove');
    expect((await file.inJava()).site.chain).toEqual(hexes('www.crt', 'root.crt'));
    expect(await file.edit(undefined, 'drop-expired', new Date('2099'))).toMatch(
      /"root ca-2".*new chain for "site"/,
    );
    await file.edit('site', 'remove');
    expect(await file.inJava()).toEqual({});
  });

  test('a chain is sorted, and a repeated certificate dropped', async () => {
    const file = tab(
      await writeStore('jks', [
        { alias: 'web', key: der('www.key'), certificates: ['www.crt', 'root.crt', 'issuing.crt'].map(der) },
        { certificates: ['root.crt', 'root.crt'].map(der) },
      ]),
    );
    expect(codesOf(await file.opened())).toContain('chain-order');
    await file.edit('web', 'sort');
    await file.edit('web', 'drop-repeats');
    const entries = await file.inJava();
    expect([Object.keys(entries).sort(), entries.web.chain]).toEqual([['root ca', 'web'], hexes(...CHAIN)]);
  });

  test("an issuer that is only trusted is missing from a key's chain, as Java does not send it", async () => {
    const statusIn = async chain => {
      const bytes = await writeStore('jks', [
        { key: der('www.key'), certificates: chain.map(der) },
        { certificates: ['issuing.crt', 'root.crt'].map(der) },
      ]);
      const { entries } = await openFile(bytes, { now });
      const nothing = { settings: new Catalog(), public: new Catalog(), workspace: new Catalog() };
      return (await judgeOfFile(entries, 'web.jks', nothing, { now, expiryDays: 30 })(2)).status.label;
    };
    expect(await statusIn(['www.crt'])).toBe('Chain incomplete');
    expect(await statusIn(CHAIN)).not.toBe('Chain incomplete');
  });

  test("a new passphrase goes to the keys that had the store's, and a secret key keeps its own", async () => {
    const before = await java.entries('own.jceks');
    const { web } = await java.entries('own.jceks', 'secret', 'its-own');
    const file = tab(folder.bytes('own.jceks'), ['secret', 'its-own', 'second']);
    await file.add('www.key', 'www.crt');
    expect(await file.step(undefined, editor => editor.setPassphrase(0, 'second'))).toMatch(/"web".*"aes"/);
    expect((await file.inJava('second', 'secret')).aes).toEqual(before.aes);
    await file.step('web', (editor, index) => editor.setKeyPassphrase(index, 'second'));
    expect(await file.inJava('second')).toMatchObject({
      web,
      'www.example.com': { key: hex(der('www.key')) },
    });
  });

  test("a key with its own passphrase survives edits of Java's PKCS#12", async () => {
    const { web } = await java.entries('own.pkcs12', 'secret', 'its-own');
    const file = tab(folder.bytes('own.pkcs12'));
    await file.rename('web', 'site');
    expect(await file.step(undefined, editor => editor.setPassphrase(0, 'second'))).toContain('keeps it');
    expect((await file.inJava('second', 'its-own')).site).toEqual(web);
  });

  test('a store that is locked or fails its check is not written again', async () => {
    const bytes = folder.bytes('all.jks');
    await expect(tab(bytes, []).rename('rsa', 'a')).rejects.toThrow('passphrase first');
    await expect(tab(Buffer.from(bytes).fill(0, bytes.length - 4)).rename('rsa', 'a')).rejects.toThrow(
      'passphrase first',
    );
  });
});
