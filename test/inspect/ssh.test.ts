import { createPrivateKey, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { USUAL_LINT } from '../../core/checks/lint/rule';
import { FORMATS, sniff } from '../../core/containers/formats';
import { cleanCopyOf } from '../../core/containers/formats/clean-copy';
import { openPrivateKey } from '../../core/containers/key-file';
import { strings } from '../../core/containers/ssh/wire';
import { findEmbedded } from '../../core/inspect/embedded';
import { exported, exportFacts } from '../../core/inspect/export';
import { openFile } from '../../core/inspect/file';
import { findingsOf } from '../../core/inspect/findings';
import { inKeyForm } from '../../core/inspect/key-forms';
import { Catalog } from '../../core/workspace/catalog';
import { indexQueryOf, relationsOf } from '../../core/workspace/relations';
import { lossesOf } from '../support/converting';
import { everythingShown, fieldsOf, open } from '../support/inspect';
import { SshFolder } from '../support/ssh';
import { carryOut, overviewIn, PASSPHRASE as FORM_PASSPHRASE } from '../support/tasks';

const now = new Date('2030-01-01T00:00:00Z');
const PASSPHRASE = 'pässword';
const folder = new SshFolder({ pass: PASSPHRASE });
const TYPES = {
  rsa: 'rsa -b 2048',
  dsa: 'dsa',
  p256: 'ecdsa -b 256',
  p384: 'ecdsa -b 384',
  p521: 'ecdsa -b 521',
  ed25519: 'ed25519',
};
const NAMES = Object.keys(TYPES);
for (const [name, type] of Object.entries(TYPES))
  folder.keygen(`-t ${type} -N '' -C 'my ${name}' -f ${name}`);

const line = name => folder.text(`${name}.pub`).trim();
const fingerprint = (file, options = '') => folder.keygen(`-l ${options} -f ${file}`).split(' ')[1];
const codes = ({ problems }) => problems.map(({ code }) => code).filter(code => code !== 'weak-key');
const keyIn = (bytes, passphrase = '') => openPrivateKey(sniff(bytes).items[0], async () => passphrase);
const pkcs8In = async (...from) => Buffer.from((await keyIn(...from)).pkcs8);
const copy = (from, to) => folder.writeKey(to, folder.bytes(from));
const seed = name => readFileSync(`fixtures/seeds/${name}`, 'utf8');

async function copied(bytes, form) {
  const { entries } = (await open(bytes)).browser.file;
  return Buffer.from(await inKeyForm(entries[0], form, entries)).toString();
}

/** The text with other bytes under its longest run of base64. */
function altered(text, change) {
  const [run] = text.match(/[\w+/]{40,}(\n[\w+/]+(?=[=\n]))*=*/g).sort((a, b) => b.length - a.length);
  const bytes = Buffer.from(run, 'base64');
  return text.replace(run, (change(bytes) ?? bytes).toString('base64'));
}

test.each(NAMES)('%s: each form that ssh-keygen writes has its fingerprints and its comment', async name => {
  const forms = [folder.text(name), line(name), folder.keygen(`-e -f ${name}.pub`)];
  for (const [place, text] of forms.entries()) {
    const file = await open(text);
    expect(codes(file)).toEqual([]);
    expect(file.kinds).toEqual([place === 0 ? 'private-key' : 'public-key']);
    expect(fieldsOf(file.objects[0])).toMatchObject({
      Fingerprint: fingerprint(name),
      'SSH/MD5 fingerprint': fingerprint(name, '-E md5'),
      Comment: place < 2 ? `my ${name}` : expect.stringContaining('converted by'),
    });
  }
});

test.each(NAMES)('%s: OpenSSL, ssh-keygen and puttygen read and use what we write', async name => {
  const key = await keyIn(folder.bytes(name));
  expect(folder.tryOpenssl('pkey -inform DER -check -noout', { input: key.pkcs8 }).stdout).toContain('valid');
  const pem = folder.openssl('pkey -inform DER', { input: key.pkcs8 });
  expect((await copied(pem, 'openssh')).trim()).toBe(line(name).replace(` my ${name}`, ''));
  expect((await copied(folder.bytes(name), 'openssh')).trim()).toBe(line(name));
  folder.writeKey('ours', await copied(pem, 'private-openssh'));
  // ssh-keygen checks the signature of a certificate as it reads one.
  folder.keygen('-s ours -I a ed25519.pub');
  expect(folder.keygen('-L -f ed25519-cert.pub')).toContain(fingerprint(name));
  expect(folder.puttygen('ours -l')).toContain(fingerprint(name));
});

test('ssh-keygen and puttygen open a key that we encrypt', async () => {
  const keys = [{ key: await keyIn(folder.bytes('rsa')), name: 'my rsa' }];
  folder.writeKey(
    'ours',
    await FORMATS.openssh.writeKeys({ keys, passphrase: PASSPHRASE, random: randomBytes }),
  );
  expect(folder.keygen(`-y -P ${PASSPHRASE} -f ours`).trim()).toBe(line('rsa'));
  expect(() => folder.keygen('-y -P wrong -f ours')).toThrow('incorrect passphrase');
  folder.puttygen('ours --old-passphrase pass -o ours.ppk');
  expect(folder.puttygen('ours.ppk -L').trim()).toBe(line('rsa'));
});

test.each(['ed448', 'x25519', 'EC -pkeyopt group:secp256k1', 'RSA -pkeyopt rsa_keygen_bits:512'])(
  'a key of %s is not written for OpenSSH, which would refuse it',
  async algorithm => {
    await expect(copied(folder.openssl(`genpkey -algorithm ${algorithm}`), 'openssh')).rejects.toThrow(
      'cannot use',
    );
  },
);

test.each(folder.succeed('ssh', '-Q cipher').trim().split('\n'))(
  'under %s, a wrong passphrase is told from damage',
  async cipher => {
    copy('p256', 'locked');
    folder.keygen(`-p -a 1 -Z ${cipher} -N ${PASSPHRASE} -f locked`);
    const text = folder.text('locked');
    const locked = await open(text);
    expect(codes(locked)).toEqual(['passphrase-needed']);
    expect(fieldsOf(locked.objects[0]).Fingerprint).toBe(fingerprint('p256'));
    expect(codes(await open(text, 'wrong'))).toEqual(['wrong-passphrase']);
    expect(await pkcs8In(folder.bytes('locked'), PASSPHRASE)).toEqual(await pkcs8In(folder.bytes('p256')));
    const damaged = altered(text, bytes => void (bytes[bytes.length - 80] ^= 0x40));
    expect((await open(damaged, PASSPHRASE)).problems[0].message).toContain('The passphrase is right');
  },
);

test.each(NAMES)('%s: a .ppk of either version gives the same key', async name => {
  const expected = await pkcs8In(folder.bytes(name));
  const argon2 = `kdf=${['argon2id', 'argon2i', 'argon2d'][NAMES.indexOf(name) % 3]},memory=64,passes=2,parallelism=2`;
  for (const options of ['version=2', `version=3,${argon2}`])
    for (const lock of ['', '-P --new-passphrase pass']) {
      folder.puttygen(`${name} ${lock} --ppk-param ${options} -o made.ppk`);
      const text = folder.text('made.ppk');
      expect(await pkcs8In(Buffer.from(text.replaceAll('\n', '\r\n')), PASSPHRASE)).toEqual(expected);
      const file = await open(text, 'wrong');
      expect(codes(file)).toEqual(lock ? ['wrong-passphrase'] : []);
      expect(fieldsOf(file.objects[0])).toMatchObject({
        Fingerprint: fingerprint(name),
        Comment: `my ${name}`,
      });
      const edited = await open(text.replace('Comment: my', 'Comment: our'), PASSPHRASE);
      expect(edited.problems[0].message).toContain('MAC is wrong');
    }
});

test("PuTTY's Ed448 key is read, and its halves agree", async () => {
  folder.puttygen('-t ed448 --new-passphrase /dev/null -o ed448.ppk');
  const file = await open(folder.bytes('ed448.ppk'));
  expect([file.objects[0].title, ...codes(file)]).toEqual(['Ed448']);
  expect(folder.puttygen('ed448.ppk -l')).toContain(fieldsOf(file.objects[0]).Fingerprint);
});

test.each([
  altered(seed('ssh-locked'), bytes => void bytes.writeUInt32BE(1025, bytes.indexOf('bcrypt') + 30)),
  seed('ssh-locked.ppk').replace('Memory: 8', 'Memory: 262145'),
  seed('ssh-locked.ppk').replace('Passes: 1', 'Passes: 262145'),
  seed('ssh-locked.ppk').replace('Parallelism: 1', 'Parallelism: 65'),
])('a cost past the limit is refused before a passphrase is asked for (%#)', async text => {
  expect(codes(await open(text))).toEqual(['limit-exceeded']);
});

test('secrets are masked, and an encrypted key is exported as it is', async () => {
  const file = await open(seed('ssh-locked'), 'secret');
  const [entry] = file.browser.file.entries;
  const { d } = createPrivateKey({ key: Buffer.from(entry.der), format: 'der', type: 'pkcs8' }).export({
    format: 'jwk',
  });
  const secret = Buffer.from(d, 'base64url').toString('hex').slice(0, 24);
  const shown = async reveal =>
    JSON.stringify(await everythingShown(file, reveal))
      .replaceAll(':', '')
      .toLowerCase();
  expect(await shown(true)).toContain(secret);
  expect(await shown(false)).not.toContain(secret);
  expect(fieldsOf(file.objects[0]).Comment).toBe('locked');
  expect(exportFacts(entry)).toMatchObject({ forms: ['original', 'json'], isSecret: false });
  folder.writeKey('exported', await exported(entry, 'original'));
  expect(folder.keygen('-y -P secret -f exported')).toBe(seed('ssh-locked.pub'));
});

const certify = (options, ca = 'ed25519', key = 'p256') => {
  folder.keygen(`-s ${ca} -I 'Alice A' ${options} ${key}.pub`);
  return folder.text(`${key}-cert.pub`);
};

test.each(NAMES)(
  '%s: a certificate shows what ssh-keygen put into it, and a change breaks its signature',
  async name => {
    const options = '-n alice,root -z 18446744073709551615 -V 20290101:20310203040506 -O clear -O permit-pty';
    const text = certify(`${options} -O force-command=uptime -O source-address=192.0.2.0/24`, name, name);
    const file = await open(text);
    expect(codes(file)).toEqual(name === 'dsa' ? ['weak-digest'] : []);
    expect(file.objects[0]).toMatchObject({ title: 'Alice A', description: 'SSH user certificate' });
    expect(fieldsOf(file.objects[0])).toMatchObject({
      Principals: 'alice, root',
      Serial: '18446744073709551615',
      'Valid from': '2029-01-01 00:00:00 UTC',
      'Valid until': '2031-02-03 04:05:06 UTC',
      Fingerprint: fingerprint(`${name}-cert.pub`),
      'Signed by': fingerprint(name),
      'Critical options/force-command': 'uptime',
      'Critical options/source-address': '192.0.2.0/24',
      Extensions: 'permit-pty',
    });
    const forged = altered(text, bytes => void bytes.write('toor', bytes.indexOf('root')));
    folder.write({ 'forged.pub': forged });
    expect(folder.run('ssh-keygen', '-L -f forged.pub').stdout).not.toContain('toor');
    expect((await open(forged)).objects[0].status).toMatchObject({ level: 'bad', label: 'Wrong signature' });
  },
);

test.each([
  ['-n a', 'good', 'In date', []],
  ['-n a -V 20200101:20300101', 'bad', 'Expired', ['expired']],
  ['-n a -V 20200101:20300101000001', 'warning', 'In date', ['expiring']],
  ['-n a -V 20300101000001:20400101', 'warning', 'Not yet valid', ['not-yet-valid']],
  ['-h', 'warning', 'No principals', []],
  ['-n a -O critical:odd=1', 'bad', 'Unknown critical option', []],
  ['-n a -t ssh-rsa', 'bad', 'Signed with SHA-1', []],
  ['-n a -t rsa-sha2-256', 'good', 'In date', []],
])('a certificate with %s is %s: %s', async (options, level, label, findings) => {
  const { objects, browser } = await open(certify(options, 'rsa'));
  expect(objects[0].status).toMatchObject({ level, label, ...(level === 'good' && { unconfirmed: true }) });
  expect((await findingsOf(browser.file.entries[0], USUAL_LINT, now)).map(({ code }) => code)).toEqual(
    findings,
  );
});

test("the index matches an encrypted key to its public key and its certificate, and knows the certificate's end", async () => {
  const catalog = new Catalog();
  for (const name of ['ssh-locked', 'ssh-locked.pub', 'ssh-locked-cert.pub', 'ssh-rsa.pub'])
    await catalog.add(name, Buffer.from(seed(name)), now);
  const { entries } = (await open(seed('ssh-locked'))).browser.file;
  const related = relationsOf(indexQueryOf(entries, 0), { file: 'ssh-locked', index: 0 }, catalog);
  expect(related.map(({ file }) => file)).toEqual(['ssh-locked.pub', 'ssh-locked-cert.pub']);
  expect(catalog.list(['ssh-certificate'])).toMatchObject([
    { title: 'alice', end: Date.UTC(2040, 0, 1) - 1000 },
  ]);
});

test('the side bar lists a certificate that ends, with the status that its tab has', async () => {
  const own = new SshFolder({});
  for (const [name, options] of Object.entries({
    soon: '-n me -V +5d',
    past: '-n me -V -2d:-1d',
    anyone: '-V +90d',
    endless: '-n me',
  })) {
    own.write({ [`${name}.pub`]: line('p256') });
    own.keygen(`-s ${folder.at('ed25519')} -I ${name} ${options} ${name}.pub`);
  }
  const { files } = await overviewIn(own);
  expect(files.map(({ listing }) => listing.title)).toEqual(['past', 'soon', 'anyone']);
  for (const { listing, status } of files) {
    const [{ heading }] = (
      await openFile(readFileSync(listing.file), { now: new Date(), passphrases: false })
    ).entries;
    expect([status.label, status.level]).toEqual([heading.status.label, heading.status.level]);
    expect(status.level).not.toBe('good');
  }
});

test('a key that a lens opened is not related to itself', async () => {
  const catalog = new Catalog();
  for (const name of ['p256', 'p256.pub']) await catalog.add(name, folder.bytes(name), now);
  const query = indexQueryOf((await open(folder.bytes('p256'))).browser.file.entries, 0);
  const related = relationsOf(query, { file: '', index: 0, takenFrom: 'p256' }, catalog);
  expect(related.map(({ file }) => file)).toEqual(['p256.pub']);
});

test("a .ppk's certificate is shown under its key, and Convert says that it is left out", async () => {
  copy('p256', 'with');
  folder.write({ 'with.pub': line('p256') });
  folder.keygen('-s ed25519 -I attached -n me with.pub');
  folder.succeed('puttygen', 'with --certificate with-cert.pub -o with.ppk');
  const bytes = folder.bytes('with.ppk');
  const { entries } = (await open(bytes)).browser.file;
  expect(entries.map(({ heading, parent }) => [heading.title, parent])).toEqual([
    ['EC P-256', undefined],
    ['attached', 0],
  ]);
  expect(await findEmbedded(bytes.toString(), now)).toHaveLength(1);
  expect(Buffer.from(cleanCopyOf(sniff(bytes), 'with.ppk').bytes)).toEqual(bytes);
  expect(JSON.parse(await copied(bytes, 'jwk')).x5c).toBeUndefined();
  expect(await lossesOf(folder, 'with.ppk --to openssh --no-passphrase --out without')).toEqual([
    '1 ssh-certificate',
  ]);
});

test("PuTTYgen's backslashes are no part of an RFC 4716 comment", async () => {
  folder.succeed('puttygen', `p256 -C 'a "b" c' -O public -o quoted.pub`);
  expect(sniff(folder.bytes('quoted.pub')).items[0].alias).toBe('a "b" c');
});

test('a key on a security key keeps its own fingerprint and line', async () => {
  const bits = Buffer.from(line('ed25519').split(' ')[1], 'base64').subarray(-32);
  const type = 'sk-ssh-ed25519@openssh.com';
  const text = `${type} ${Buffer.from(strings(type, bits, 'ssh:')).toString('base64')} token\n`;
  folder.write({ 'sk.pub': text });
  expect(fieldsOf((await open(text)).objects[0]).Fingerprint).toBe(fingerprint('sk.pub'));
  expect(await copied(text, 'openssh')).toBe(text);
  folder.pkiw('convert sk.pub --to openssh --out sk-again.pub');
  expect(folder.text('sk-again.pub')).toBe(text);
  expect(fieldsOf((await open(certify('-n a', 'rsa', 'sk'))).objects[0]).Fingerprint).toBe(
    fingerprint('sk.pub'),
  );
});

test('authorized_keys gives the keys that ssh-keygen finds, with their options, and a damaged line hides no other', async () => {
  const text = [
    `# ${line('dsa')}`,
    `command="echo \\"a, b\\" ${line('p384')}",no-pty ${line('rsa')}`,
    '',
    line('p521').slice(0, 100),
    `  cert-authority,principals="a" ${line('ed25519')}`,
    `expiry-time="20291231" ${line('p256')}`,
  ].join('\r\n');
  folder.write({ authorized_keys: text });
  const { objects, problems } = await open(text);
  expect(objects.map(object => fieldsOf(object).Fingerprint)).toEqual(
    folder.keygen('-l -f authorized_keys').match(/SHA256:\S+/g),
  );
  expect(fieldsOf(objects[0])).toMatchObject({
    Options: 'command, no-pty',
    'Options/command': `echo "a, b" ${line('p384')}`,
  });
  expect(objects.slice(1)).toMatchObject([{ description: 'SSH CA key' }, { status: { label: 'Expired' } }]);
  expect(problems).toMatchObject([{ code: 'malformed-object', line: 4 }]);
});

test.each([
  ['no-ptty', 'Did you mean "no-pty"?'],
  ['from=192.0.2.1', 'double quotes'],
  ['no-pty, restrict', 'a space'],
  ['restrict="a"', 'takes no value'],
  ['expiry-time="soon"', 'wrong form'],
  ['environment="A"', 'wrong form'],
  ['permitopen="host"', 'wrong form'],
  ['tunnel="x"', 'wrong form'],
  ['command="a",command="b"', 'twice'],
  ['principals="a"', 'key of a CA'],
])('the options %s are explained', async (options, message) => {
  expect((await open(`${options} ${line('rsa')}`)).problems).toMatchObject([
    { code: 'ssh-option', message: expect.stringContaining(message) },
  ]);
});

test.each(['command="unclosed', 'nopty', '- '])(
  '%s before a key is a fault only in authorized_keys',
  async before => {
    const codesIn = async name =>
      codes(await openFile(Buffer.from(`${before} ${line('rsa')}\n`), { now, name }));
    expect([await codesIn('.ssh/authorized_keys'), await codesIn('notes')]).toEqual([['ssh-option'], []]);
  },
);

test('known_hosts gives its hosts and its markers', async () => {
  const { objects } = await open(`a.example,[b.example]:2222 ${line('rsa')}\n@revoked * ${line('p256')}\n`);
  expect(objects.map(object => [fieldsOf(object).Hosts, object.description])).toEqual([
    ['a.example, [b.example]:2222', 'SSH public key'],
    ['*', 'Revoked SSH key'],
  ]);
});

test("RFC 4716's headers may go on in the next line", async () => {
  const text = folder.keygen('-e -f rsa.pub').replace(/Comment:.*/, 'Subject: me\nComment: "one \\\ntwo"');
  expect(fieldsOf((await open(text)).objects[0])).toMatchObject({
    Comment: 'one two',
    Fingerprint: fingerprint('rsa'),
  });
});

test.each([
  ['as it is', text => text],
  ['with CRLF', text => text.replaceAll('\n', '\r\n')],
  ['with no last line end', text => text.trimEnd()],
  ['with a BOM', text => `\ufeff${text}`],
  ['as UTF-16', text => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['indented', text => text.replace(/^(?=.)/gm, '  ')],
  ['on one line', text => text.replaceAll('\n', ' ')],
  ['with text after it', text => `${text}thanks\n`],
])(
  'a private key saved %s is read, has a warning if ssh-keygen refuses it, and is mended',
  async (_, save) => {
    const bytes = Buffer.from(save(folder.text('ed25519')));
    folder.writeKey('saved', bytes);
    const { entries, problems } = await openFile(bytes, { now, name: 'saved' });
    expect(entries).toMatchObject([{ heading: { kind: 'private-key', title: 'Ed25519' } }]);
    expect(problems.length > 0).toBe(folder.run('ssh-keygen', "-y -P '' -f saved").status !== 0);
    folder.writeKey('clean', cleanCopyOf(sniff(bytes), 'saved').bytes);
    expect(folder.keygen('-y -f clean').trim()).toBe(line('ed25519'));
  },
);

test('a key among PEM blocks hides no certificate, and a command takes either', async () => {
  folder.write({ 'both.pem': seed('leaf.crt') + folder.text('rsa') });
  const { entries, problems } = await openFile(folder.bytes('both.pem'), { now, name: 'both.pem' });
  expect(entries.map(({ heading }) => heading.kind)).toEqual(['certificate', 'private-key']);
  expect(problems.map(({ code }) => code)).toContain('incompatible-format');
  expect((await folder.engine('pkey -in both.pem -pubout')).stdout).toBe(
    folder.keygen('-e -m PKCS8 -f rsa.pub'),
  );
});

test('Change Passphrase keeps an SSH key and its comment in the format of OpenSSH', async () => {
  const own = new SshFolder({ id_ed25519: folder.text('ed25519') });
  await carryOut(own, 'changePassphrase', {}, { subject: 'id_ed25519' });
  expect(own.keygen(['-y', '-P', FORM_PASSPHRASE, '-f', 'id_ed25519-new']).trim()).toBe(line('ed25519'));
  await carryOut(own, 'changePassphrase', { encrypt: '' }, { subject: 'id_ed25519-new' });
  expect(own.keygen('-y -f id_ed25519-new-new').trim()).toBe(line('ed25519'));
});

test('a form signs with an SSH key', async () => {
  const own = new SshFolder({ id_rsa: folder.text('rsa') });
  await carryOut(own, 'newRequest', { names: 'a.example' }, { subject: 'id_rsa' });
  expect(own.openssl('req -in a.example.csr -noout -pubkey')).toBe(folder.keygen('-e -m PKCS8 -f rsa.pub'));
});

test('keys in other text get a lens each', async () => {
  const text = `users:\n  - ${line('rsa')}\n  - "${line('p256')}"\nkeys: ["${line('p384')}", "${line('p521')}"]\nid: |\n${folder.text('ed25519').replace(/^/gm, '  ')}\ntemplate: ssh-rsa AAAAB3NzaC1yc2EAAAA...\n`;
  expect((await findEmbedded(text, now)).map(({ start, end }) => text.slice(start, end).slice(-40))).toEqual(
    [
      ...['rsa', 'p256', 'p384', 'p521'].map(line),
      folder.text('ed25519').trim().replaceAll('\n', '\n  '),
    ].map(whole => whole.slice(-40)),
  );
});

test('no change to its bytes leaves a certificate in date, and none makes a reader throw', async () => {
  const names = [
    'ssh-locked-cert.pub',
    'ssh-ed25519',
    'ssh-rsa',
    'ssh-rsa.pub',
    'ssh-4716.pub',
    'ssh-plain.ppk',
  ];
  const property = fc.asyncProperty(
    fc.constantFrom(...names),
    fc.nat(),
    fc.integer({ min: 1, max: 255 }),
    fc.boolean(),
    async (name, place, bits, cuts) => {
      const file = await open(
        altered(seed(name), bytes =>
          cuts ? bytes.subarray(0, place % bytes.length) : void (bytes[place % bytes.length] ^= bits),
        ),
      );
      expect(file.objects.length + file.problems.length).toBeGreaterThan(0);
      expect(file.objects[0]?.status?.level).not.toBe('good');
      if (cuts || name.endsWith('.ppk')) expect(file.kinds.filter(kind => kind !== 'unknown')).toEqual([]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('any comment stays on the line of its key', async () => {
  const { publicKey: key } = await keyIn(folder.bytes('ed25519'));
  const comments = fc
    .array(fc.constantFrom('\n', '\r', ' ', '"', 'é', line('rsa')))
    .map(parts => parts.join(''));
  const property = fc.asyncProperty(comments, async name => {
    const bytes = await FORMATS.openssh.writeKeys({ keys: [{ key, name }], random: randomBytes });
    expect((await open(bytes)).objects.map(({ title }) => title)).toEqual(['Ed25519']);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});
