import { chmodSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { readList } from '../../core/tasks/list/columns';
import { Folder } from '../support/folder';
import { CA, revokedIn, signing, smallCa, withOpenssl } from '../support/small-ca';
import { carryOut, draftOf, overviewIn, PASSPHRASE, perform, sessionIn } from '../support/tasks';

const draftIn = async (folder, id, values, options?) => draftOf(await sessionIn(folder, id, options), values);
const shown = (folder, name, what) => folder.openssl(`x509 -in ${name} -noout ${what}`).trim();
const rows = (folder, ...serials) => ({
  selected: serials.map(serial => ({ database: folder.at('index.txt'), serial })),
});
const namesIn = (folder, name) => readdirSync(folder.at(name)).sort();
const messages = plan => plan.warnings.map(({ message }) => message).join('\n');

/** Serials 1000 to 1003: a and b end in 10 days, c in 300, and d is revoked. */
const base = smallCa();
beforeAll(() => {
  for (const [name, days] of Object.entries({ a: 10, b: 10, c: 300, d: 10 }))
    base.openssl(signing(name, `-days ${days}`));
  withOpenssl(base, '-revoke d.crt');
});

describe('several rows', () => {
  test('are renewed into files named by subject, and openssl ca carries on', async () => {
    const folder = base.copy().write({ 'renewed/A.crt': 'mine' });
    const plan = await perform(folder, 'renew', { days: '90' }, rows(folder, '1000', '1002', '1003'));
    expect(plan.confirmations).toEqual(['Go on without "d"']);
    expect(plan.tables[0].rows).toEqual([['d', '1003', 'it is revoked']]);
    expect(namesIn(folder, 'renewed')).toEqual(['A.crt', 'a-2.crt', 'c.crt']);
    folder.openssl('verify -CAfile ca.crt renewed/a-2.crt renewed/c.crt');
    expect(shown(folder, 'renewed/c.crt', '-subject -serial')).toBe('subject=CN = c\nserial=1005');
    withOpenssl(folder, 'e', '-revoke renewed/c.crt', '-updatedb');
    expect(shown(folder, 'e.crt', '-serial')).toBe('serial=1006');
  });

  test('all that expire are renewed once', async () => {
    const folder = base.copy();
    await carryOut(folder, 'renewExpiring', { days: '90' });
    expect(namesIn(folder, 'renewed')).toEqual(['a.crt', 'b.crt']);
    const { plan } = await draftIn(folder, 'renew', { expiring: 'yes' });
    expect([plan.answer.status.label, plan.staged.changes]).toEqual(['Nothing to renew', []]);
  });

  test('a later certificate of the subject for other names is no renewal', async () => {
    const folder = base.copy().write({ 'names.cnf': 'subjectAltName = DNS:other.test\n' });
    folder.openssl(`${CA} -in leaf.csr -subj /CN=a -days 200 -extfile names.cnf`);
    const { plan } = await draftIn(folder, 'renewExpiring', {});
    expect(plan.tables[0].rows.map(([name]) => name)).toEqual(['a', 'b']);
  });

  test('the side bar has as expiring just those that would be renewed', async () => {
    const folder = base.copy().write({ 'names.cnf': 'subjectAltName = DNS:other.test\n' });
    const listed = async state =>
      (await overviewIn(folder)).authorities[0].digest[state].rows.map(({ serial }) => serial);
    folder.openssl(`${CA} -in leaf.csr -subj /CN=a -days 200 -extfile names.cnf`);
    expect(await listed('expiring')).toEqual(['1000', '1001']);
    await carryOut(folder, 'renew', { serials: '1000', days: '90' });
    await carryOut(folder, 'renew', { serials: '1001', days: '20' });
    expect(await listed('expiring')).toEqual(['1006']);
    expect(await listed('valid')).toEqual(['1005', '1004', '1002', '1001', '1000']);
    withOpenssl(folder, '-revoke newcerts/1005.pem');
    expect(await listed('expiring')).toEqual(['1000', '1006']);
    const { plan } = await draftIn(folder, 'renewExpiring', {});
    expect(plan.tables[0].rows.map(([name]) => name)).toEqual(['a', 'b']);
  });

  test('are put on hold, released and revoked by serial, even with no copy', async () => {
    const folder = base.copy();
    folder.run('rm', 'newcerts/1001.pem b.crt');
    await perform(folder, 'revoke', { serials: '0x1000, 10:01 1002', reason: 'certificateHold' });
    await carryOut(folder, 'revoke', { serials: '1002', reason: 'release' });
    await carryOut(folder, 'revoke', { serials: '1000 1001', reason: 'superseded' });
    expect(revokedIn(folder).match(/Number: \d+|Superseded|Hold/g)).toEqual([
      'Number: 1000',
      'Superseded',
      'Number: 1001',
      'Superseded',
      'Number: 1003',
    ]);
    expect(folder.openssl('crl -in ca.crl -noout -text')).toContain('Number: 1001');
    expect((await draftIn(folder, 'revoke', { serials: '1002 77' })).refusal.message).toContain(
      'has no serial 77',
    );
  });

  test('of two CAs with one name and the same serials, only one CA is changed, but all are exported', async () => {
    const folder = base.copy();
    const other = withOpenssl(smallCa(), 'x');
    folder.write(
      Object.fromEntries(Object.entries(other.contents()).map(([name, text]) => [`other/${name}`, text])),
    );
    const selected = [...rows(folder, '1001', '1002').selected, { file: folder.at('other/x.crt') }];
    const plan = await carryOut(folder, 'revoke', {}, { selected });
    expect(messages(plan)).toContain('from 2 CAs');
    expect(plan.confirmations).toEqual(['Go on without "x"']);
    expect(folder.text('index.txt').match(/^./gm)).toEqual(['V', 'R', 'R', 'R']);
    expect(folder.text('other/index.txt')).toMatch(/^V/);
    await perform(folder, 'exportCertificates', { format: 'der' }, { selected });
    expect(shown(folder, 'exported/x.der', '-inform DER -fingerprint')).toBe(
      shown(other, 'x.crt', '-fingerprint'),
    );
  });

  test('are exported as PKCS#12 with their keys, and as one file', async () => {
    const folder = base.copy();
    await carryOut(folder, 'exportCertificates', { format: 'pkcs12', rounds: '2048', serials: '1000 1001' });
    const text = folder.openssl([
      'pkcs12',
      '-in',
      'exported/b.p12',
      '-noenc',
      '-passin',
      `pass:${PASSPHRASE}`,
    ]);
    expect(text.match(/^subject=.*/gm)).toEqual(['subject=CN = b', 'subject=CN = CA']);
    expect(text).toContain(folder.text('leaf.key'));
    await carryOut(folder, 'exportCertificates', { format: 'bundle' }, rows(folder, '1000', '1002'));
    expect(folder.text('exported/certificates.pem')).toBe(folder.text('a.crt') + folder.text('c.crt'));
  });

  test('one that the CA refuses is named, and nothing is planned', async () => {
    const folder = withOpenssl(smallCa({ unique: 'yes' }), 'a', 'b');
    const { refusal } = await draftIn(folder, 'renew', { serials: '1000 1001' });
    expect(refusal.message).toMatch(/^"a" \(serial 1000\) cannot be signed. This CA allows one valid/);
    await carryOut(folder, 'renew', { serials: '1000 1001', revoke: 'yes' });
    expect(withOpenssl(folder, 'c').text('index.txt').match(/^./gm).join('')).toBe('RRVVV');
  });
});

describe('a renewal that replaces files', () => {
  const deployed = smallCa();
  const publicKey = (folder, name) =>
    folder.openssl(`pkey -in ${name} -pubout -passin env:P`, { env: { P: PASSPHRASE } }).trim();
  beforeAll(() => {
    deployed.write({ 'v3.cnf': 'subjectKeyIdentifier = hash\nsubjectAltName = DNS:www.test\n', 'srv/': '' });
    deployed.openssl(
      'req -new -newkey ec -pkeyopt ec_paramgen_curve:P-384 -noenc -keyout srv/www.key -subj /CN=www -out www.csr',
    );
    deployed.openssl(`${CA} -in www.csr -extfile v3.cnf -out srv/www.crt`);
    deployed.openssl('x509 -in srv/www.crt -outform DER -out srv/www.der');
    const [own, key, ca] = [
      deployed.openssl('x509 -in srv/www.crt'),
      deployed.text('srv/www.key'),
      deployed.text('ca.crt'),
    ];
    const encoded = text => Buffer.from(text).toString('base64');
    deployed.write({
      'srv/chain.pem': `# For nginx\n${own}${ca}`.replaceAll('\n', '\r\n'),
      'srv/both.pem': key + own + ca,
      'srv/secret.yaml': `kind: Secret\ndata:\n  tls.crt: ${encoded(own + ca)}\n  tls.key: ${encoded(key)}\n`,
    });
  });
  const withYaml = folder => {
    const use = {
      program: 'nginx',
      config: folder.at('nginx.conf'),
      line: 3,
      role: 'certificate',
      names: [],
    };
    return {
      deployments: async () => ({ embedded: [], uses: [{ ...use, file: folder.at('srv/secret.yaml') }] }),
    };
  };

  test('puts the certificate into each, and changes nothing else', async () => {
    const folder = deployed.copy();
    symlinkSync('www.crt', folder.at('srv/zlink.crt'));
    const plan = await carryOut(folder, 'renew', { replace: 'yes' }, { subject: 'srv/www.crt' });
    expect(plan.tables[0].rows.map(([file]) => file)).toEqual(
      ['both.pem', 'chain.pem', 'secret.yaml', 'www.crt', 'www.der'].map(name => `srv/${name}`),
    );
    expect(plan.confirmations).toEqual([]);
    const [fresh, ca] = [folder.text('newcerts/1001.pem'), folder.text('ca.crt')];
    expect(folder.text('srv/zlink.crt')).toBe(fresh);
    expect(folder.text('srv/both.pem')).toBe(deployed.text('srv/www.key') + fresh + ca);
    expect(folder.text('srv/chain.pem')).toBe(`# For nginx\n${fresh}${ca}`.replaceAll('\n', '\r\n'));
    expect(folder.openssl('x509 -inform DER -in srv/www.der')).toBe(fresh);
    expect(folder.text('newcerts/1000.pem')).toBe(deployed.text('newcerts/1000.pem'));
  });

  test('with a new key keeps each old key, and the modes of the files', async () => {
    const folder = deployed.copy();
    chmodSync(folder.at('srv/www.key'), 0o640);
    const values = { replace: 'yes', 'new-key': 'yes' };
    const plan = await carryOut(folder, 'renew', values, { subject: 'srv/www.crt', ...withYaml(folder) });
    expect([plan.confirmations, plan.intent.done]).toEqual([[], expect.stringContaining('Reload nginx')]);
    const key = shown(folder, 'srv/www.crt', '-pubkey');
    expect(key).not.toBe(publicKey(deployed, 'srv/www.key'));
    const [crt, secret] = folder
      .text('srv/secret.yaml')
      .match(/(?<=tls\.\w+: ).*/g)
      .map(text => Buffer.from(text, 'base64'));
    folder.write({ 'out.crt': crt, 'out.key': secret });
    expect(['srv/www.key', 'srv/both.pem', 'out.key'].map(name => publicKey(folder, name))).toEqual([
      key,
      key,
      key,
    ]);
    expect(shown(folder, 'out.crt', '-pubkey')).toBe(key);
    expect(shown(folder, 'srv/www.crt', '-text')).toMatch(/P-384.*DNS:www.test/s);
    const identifier = shown(folder, 'srv/www.crt', '-ext subjectKeyIdentifier').replace(/.*\n|[\s:]/g, '');
    expect(shown(folder, 'srv/www.crt', '-ocspid')).toContain(identifier);
    for (const name of ['www.key', 'both.pem', 'secret.yaml']) {
      const backup = `replaced/${name.replace('.', '-1000.')}`;
      expect(folder.text(backup)).toBe(deployed.text(`srv/${name}`));
      expect(statSync(folder.at(backup)).mode & 0o777).toBe(0o600);
    }
    expect(folder.text('replaced/.gitignore')).toBe('*\n');
    expect(statSync(folder.at('srv/www.key')).mode & 0o777).toBe(0o640);

    await carryOut(folder, 'renew', values, { subject: 'srv/www.crt' });
    expect(publicKey(folder, 'replaced/www-1001.key')).toBe(key);
    expect(folder.text('replaced/both-1000.pem')).toBe(deployed.text('srv/both.pem'));
  });

  test('keeps an encrypted key encrypted, and names what it cannot change', async () => {
    const folder = deployed.copy();
    const passout = ['-passout', `pass:${PASSPHRASE}`];
    folder.openssl([...'pkcs12 -export -in srv/both.pem -out srv/www.p12'.split(' '), ...passout]);
    folder.openssl([...'pkey -in srv/both.pem -aes256 -out srv/www.key'.split(' '), ...passout]);
    const plan = await carryOut(folder, 'renew', { replace: 'yes', 'new-key': 'yes', serials: '1000' });
    expect(folder.text('srv/www.key')).toContain('ENCRYPTED');
    expect(publicKey(folder, 'srv/www.key')).toBe(shown(folder, 'srv/chain.pem', '-pubkey'));
    expect(messages(plan)).toMatch(/"srv\/www.p12" is not replaced.* and the new key with "PKI: Convert"/);
  });

  test('says how a keystore gets the new certificate for its key, and reminds of it afterwards', async () => {
    const folder = deployed.copy();
    folder.openssl('pkcs12 -export -in srv/both.pem -out srv/www.p12 -passout pass:secret');
    const plan = await carryOut(folder, 'renew', { replace: 'yes', serials: '1000' });
    expect(messages(plan)).toMatch(/"srv\/www.p12" is not replaced.*Add from a File…/);
    expect(plan.intent.done).toContain('You still need to update "srv/www.p12".');
  });

  test('objects when another certificate needs the key, and shares a new one among those renewed together', async () => {
    const folder = base.copy();
    const values = { replace: 'yes', 'new-key': 'yes' };
    const { plan } = await draftIn(folder, 'renew', { ...values, serials: '1000' });
    expect(plan.confirmations.join()).toContain('"b.crt", "c.crt"');
    await carryOut(folder, 'renew', { ...values, serials: '1000 1001 1002' });
    for (const name of ['a', 'b', 'c'])
      expect(shown(folder, `${name}.crt`, '-pubkey')).toBe(publicKey(folder, 'leaf.key'));
    expect(folder.text('replaced/leaf-1000.key')).toBe(base.text('leaf.key'));
  });

  test('without replacing, a new key gets a file of its own', async () => {
    const folder = deployed.copy();
    await perform(folder, 'renew', { 'new-key': 'yes' }, { subject: 'srv/www.crt' });
    expect(shown(folder, 'srv/www-2.crt', '-pubkey')).toBe(publicKey(folder, 'srv/www-2.key'));
    expect(folder.text('srv/www.key')).toBe(deployed.text('srv/www.key'));
  });

  test.each([
    ['-new_key leaf.key -replace srv/both.pem', 'would be lost. Add -backup'],
    ['-new_key leaf.key -replace srv/both.pem -backup srv/www.der', 'must be a new file'],
    ['-replace srv/chain.pem -out srv/chain.pem', 'both saved as a new file and replaced'],
    ['-replace v3.cnf', 'does not hold the old certificate'],
    ['-save srv/www.key -new_key srv/www.key', 'would be lost'],
  ])('ca -renew %s is refused', async (more, message) => {
    const folder = deployed.copy();
    expect((await folder.engine(`${CA} -renew srv/www.crt ${more}`)).said).toContain(message);
    expect(folder.contents()).toEqual(deployed.contents());
  });
});

test('seeded lists of awkward cells are read back as they were written', () => {
  const cell = fc.stringMatching(/^[A-Z][a-z,;|"' éŠ]{0,8}[a-z]$/).filter(text => !text.includes('  '));
  const saved = fc.tuple(
    fc.array(fc.tuple(cell, cell), { minLength: 1 }),
    fc.constantFrom(',', ';', '\t'),
    fc.constantFrom('\n', '\r\n'),
  );
  fc.assert(
    fc.property(saved, ([cells, separator, end]) => {
      const lines = [['Name', 'OU'], ...cells].map(row =>
        row.map(text => (/[,;"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text)).join(separator),
      );
      expect(readList(lines.join(end)).rows.map(({ values }) => [...values.CN, ...values.OU])).toEqual(cells);
    }),
    { seed: 22, numRuns: 60 },
  );
});

describe('a list', () => {
  const ca = new Folder();
  beforeAll(() => carryOut(ca, 'newCa', { encrypt: '' }));
  const opened = (folder, name, passphrase) =>
    folder.openssl(['pkcs12', '-in', name, '-noenc', '-passin', `pass:${passphrase}`]);
  const planned = async (content, values = {}) => {
    const { plan, refusal } = await draftIn(ca.copy().write({ 'staff.csv': content }), 'issueFromList', {
      csv: 'staff.csv',
      ...values,
    });
    return refusal?.message ?? plan.tables[0].rows.map(([, subject, names]) => `${subject} ${names}`);
  };

  test('gives each row a PKCS#12 file that openssl opens, and leaves no key beside it', async () => {
    const folder = ca.copy();
    const list =
      'Name\tE-mail\tDays\tPassword\nZoë Lee\tzoe@example.com\t30\tfirst one\nzoë lee\tz@example.com\t\tsecond';
    const { commands } = await carryOut(folder, 'issueFromList', { list, rounds: '2048' }).then(
      ({ staged }) => ({
        commands: JSON.stringify(staged.steps),
      }),
    );
    expect(commands).not.toMatch(/first one|PRIVATE/);
    expect(namesIn(folder, 'certificates')).toEqual([
      'Zoë_Lee.crt',
      'Zoë_Lee.p12',
      'zoë_lee-2.crt',
      'zoë_lee-2.p12',
    ]);
    folder.write({ 'one.pem': opened(folder, 'certificates/Zoë_Lee.p12', 'first one') });
    expect(opened(folder, 'certificates/zoë_lee-2.p12', 'second')).toContain(folder.text('root-ca/ca.crt'));
    folder.openssl('verify -CAfile root-ca/ca.crt -purpose sslclient -verify_email zoe@example.com one.pem');
    expect(folder.openssl('pkey -in one.pem -pubout').trim()).toBe(shown(folder, 'one.pem', '-pubkey'));
    expect(folder.tryOpenssl(`x509 -in one.pem -checkend ${31 * 86400}`).status).toBe(1);
    expect(
      folder.run('sh', ['-c', 'cd root-ca && openssl ca -config openssl.cnf -revoke ../one.pem']).status,
    ).toBe(0);
  });

  test('of hosts gives server certificates, with random passphrases', async () => {
    const folder = ca.copy();
    const list = 'a.test\n\nmail\nb.test, 10.0.0.1, *.b.test';
    await carryOut(folder, 'issueFromList', { list, 'random-passphrases': 'yes', pem: 'yes' });
    folder.openssl(
      'verify -CAfile root-ca/ca.crt -purpose sslserver -verify_ip 10.0.0.1 certificates/b.test-chain.pem',
    );
    const lines = folder
      .text('certificates/passphrases.csv')
      .trim()
      .split('\r\n')
      .slice(1)
      .map(line => line.split(','));
    expect(new Set(lines.map(([, passphrase]) => passphrase)).size).toBe(3);
    for (const [name, passphrase] of lines)
      expect(opened(folder, `certificates/${name}`, passphrase)).toContain(
        folder.text(`certificates/${name.replace('p12', 'key')}`),
      );
    expect(statSync(folder.at('certificates/passphrases.csv')).mode & 0o077).toBe(0);
  });

  const CLEAN = 'name,email,department\n"Šimek, Zoë",zoe@example.com,R&D\nBo,bo@example.com,\n';
  const cut = separator => CLEAN.replace(/,(?! )/g, separator);
  test.each([
    ['semicolons, a BOM and CRLF', `\ufeff${cut(';').replaceAll('\n', '\r\n')}`],
    ['tabs in UTF-16', Buffer.from(`\ufeff${cut('\t')}`, 'utf16le')],
    ['a fence of Markdown', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ['Windows-1252', Buffer.from(CLEAN.replace('Š', '\x8a'), 'latin1')],
    ['a title and empty rows', `Staff, by name;;\n;;\n${cut(';').replace('Bo', ';;\n\nBo')};;\n`],
    [
      'a line for the separator, and other headers',
      `sep=;\n${cut(';').replace(/.*/, ' Common Name (CN);E-Mail;OU')}`,
    ],
  ])('reads alike with %s', async (_, content) => {
    expect(await planned(content)).toEqual([
      expect.stringMatching(/R&D.*Šimek.*Zoë.* zoe@example.com$/),
      expect.stringMatching(/Bo bo@example.com$/),
    ]);
  });

  test.each([
    [
      'Staff\n\nname,email\nAl,al@example.com\nBo,bo\n,\nAl,al@example.com',
      /^Row 5: "bo" is not an e-mail.* Row 7: It repeats row 4/,
    ],
    ['name,country\nAl,Germany', /^Row 2: .*Write "DE"/],
    ['name,email\nLee, Al,al@example.com', /^Row 2: It has more cells/],
    ['name,email\nAl,al@example.com\n"Bo,bo@example.com', /^Row 3 has a quotation mark/],
    ['a.test\nb.test\nnot a host', /^Row 3: "not a host" is no host/],
    ['Vorname;Nachname\nAl;Lee', /give it a header/],
    ['PK\x03\x04', /Save it as CSV/],
  ])('%j is refused', async (content, message) => expect(await planned(content)).toMatch(message));

  test("a row that the CA's policy refuses is named", async () => {
    const folder = smallCa({ unique: 'yes' });
    const { refusal } = await draftIn(withOpenssl(folder, 'bo'), 'issueFromList', { list: 'al\nbo' });
    expect(refusal.message).toMatch(/^Row 2 \("bo"\) cannot be signed. There is already a valid/);
  });
});
