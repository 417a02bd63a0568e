import { renameSync, rmSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Database } from '../../core/ca/database';
import { readRow } from '../../core/ca/row';
import { hashSerial, hashSubject, RowScanner } from '../../core/ca/row-scanner';
import { standardOids } from '../../core/der/oids';
import { serialAt } from '../../scripts/long-crl';
import { configure, demoCa, ORGANIZATION, request } from '../support/authority';
import { sameAsOpenSSL } from '../support/compare';

const CA = 'ca -batch -config openssl.cnf';
const INDEX = 'demoCA/index.txt';
const base = configure(
  demoCa().write({ 'demoCA/crlnumber': '01\n' }),
  'copy_extensions = copy\ncrl_extensions = lists\n[lists]\nauthorityKeyIdentifier = keyid\nfreshestCRL = URI:http://example.com/delta',
);
for (const name of ['a', 'b', 'c', 'd'])
  request(base, `${ORGANIZATION}/CN=${name}`, `-addext subjectAltName=DNS:${name}.example`).openssl(
    `${CA} -in leaf.csr -out ${name}.crt`,
  );
for (const more of [
  '-revoke b.crt -crl_compromise 20250101000000Z',
  '-revoke c.crt -crl_hold holdInstructionReject',
  '-gencrl -out demoCA/crl.pem',
])
  base.openssl(`${CA} ${more}`);
const edit = (name, from, to) => folder => folder.write({ [name]: folder.text(name).replace(from, to) });
const remove =
  (...names) =>
  folder =>
    names.forEach(name => rmSync(folder.at(name)));

test('-check passes a sound folder, and -rebuild leaves it alone', async () => {
  const folder = base.copy();
  expect(await folder.pki(`${CA} -check`)).toBe('No problem in 4 rows.\n');
  expect((await folder.engine(`${CA} -rebuild`)).said).toBe('The database needs no change.\n');
  expect(folder.contents()).toEqual(base.contents());
});

test.each([
  ['a damaged row', edit(INDEX, /\t01\t.*/, '\t0'), /index.txt:1: error: .*4 fields/],
  ['tabs turned into spaces', edit(INDEX, /\t/g, '  '), /index.txt:4: error: .*1 field/],
  ['a serial twice', edit(INDEX, /.*\n/, '$&$&'), /index.txt:2: error: .*serial 01 twice/],
  ['a lost row', edit(INDEX, /.*CN=a\n/, ''), /01.pem" is not listed/],
  ['a row for another certificate', edit(INDEX, 'CN=a', 'CN=z'), /01.pem" is not the certificate/],
  ['a revocation that was undone', edit(INDEX, /R(\t\w+\t)\S+keyTime\S+/, 'V$1'), /would un-revoke/],
  ['a counter that is behind', edit('demoCA/serial', '05', '02'), /serial file says 02, which is behind: 04/],
  ['a CRL number that is behind', edit('demoCA/crlnumber', '02', '01'), /crlnumber file says 01/],
  [
    'openssl killed between its renames',
    folder => renameSync(folder.at(INDEX), folder.at(`${INDEX}.old`)),
    /cut off/,
  ],
  [
    'the loss of all but the certificates and the CRL',
    remove(INDEX, `${INDEX}.old`, 'demoCA/serial', 'demoCA/serial.old'),
    /does not exist/,
  ],
])('-check finds %s, and -rebuild restores what openssl had written', async (_, damage, finding) => {
  const folder = base.copy();
  damage(folder);
  const damaged = folder.contents();
  expect(await folder.engine(`${CA} -check`)).toMatchObject({
    ok: false,
    stdout: expect.stringMatching(finding),
  });
  const declined = await folder.engine('ca -config openssl.cnf -rebuild', { input: 'n\n' });
  expect(declined.said).toMatch(/^[-+] |becomes/m);
  expect(folder.contents()).toEqual(damaged);

  await folder.pki('ca -config openssl.cnf -rebuild', { input: 'y\n' });
  const plain = text => text.replace('holdInstructionReject', '1.2.840.10040.2.3');
  for (const name of [INDEX, 'demoCA/serial', 'demoCA/crlnumber'])
    expect(plain(folder.text(name))).toBe(plain(base.text(name)));
  expect(folder.contents()[`${INDEX}.backup-1`]).toBe(
    damaged[INDEX] === base.text(INDEX) ? undefined : damaged[INDEX],
  );
  expect(await folder.pki(`${CA} -check`)).toContain('No problem');
  folder.openssl(`${CA} -gencrl`);
});

test.each([
  [remove('demoCA/newcerts/01.pem'), '', /warning: The file of serial 01 is missing/],
  [() => undefined, '-keyfile leaf.key', /error: The key does not belong/],
  [folder => folder.openssl(`${CA} -revoke a.crt`), '', /warning: .* lacks 1 revocation/],
  [
    folder =>
      folder.openssl(
        `${CA} -gencrl -crl_lastupdate 20200101000000Z -crl_nextupdate 20200201000000Z -out late.crl`,
      ),
    '-last_crl late.crl',
    /error: .*overdue.*2020-02-01/,
  ],
])('-check finds what no rebuilding mends (%#)', async (damage, more, finding) => {
  const folder = base.copy();
  damage(folder);
  expect((await folder.engine(`${CA} -check ${more}`)).stdout).toMatch(finding);
});

test('-rebuild never un-revokes, and says what it could not know', async () => {
  const folder = base.copy();
  folder.openssl(`${CA} -revoke a.crt`);
  folder.write({ [INDEX]: 'R\t27\t261\t01\tunkn\n' });
  remove(`${INDEX}.old`, 'demoCA/newcerts/02.pem')(folder);
  folder.openssl('req -x509 -key leaf.key -subj /CN=planted -set_serial 9 -out demoCA/newcerts/09.pem');
  const { said } = await folder.engine(`${CA} -rebuild`);
  expect(folder.text(INDEX).match(/^./gm)).toEqual(['R', 'R', 'R', 'V']);
  expect(said).toMatch(
    /09.pem.*passed over.*Line 1 cannot be read.*serial 01.*Serial 02 is revoked, but its certificate is gone.*For 1 restored row it cannot be known/s,
  );
  expect(folder.openssl(`${CA} -gencrl`)).toContain('BEGIN X509 CRL');
});

test('-renew keeps the key, the names and the extensions, and can revoke the old certificate', async () => {
  const folder = base.copy();
  expect((await folder.engine(`${CA} -renew a.crt`)).refusal.message).toContain('-revoke_old');
  await folder.pki(`${CA} -renew a.crt -revoke_old -days 7 -out new.crt`);
  const facts = name =>
    folder.openssl(`x509 -in ${name} -noout -text -certopt no_serial,no_validity,no_sigdump`);
  expect(facts('new.crt')).toBe(facts('a.crt'));
  expect(folder.openssl('verify -CAfile demoCA/cacert.pem new.crt')).toContain('OK');
  expect(folder.text(INDEX)).toMatch(
    /^R\t\w+\t\w+,superseded\t01\t.*\nV\t\w+\t\t05\tunknown\t[^\n]*CN=a\n$/s,
  );
  folder.write({ [`${INDEX}.attr`]: 'unique_subject = no\n' });
  await folder.pki(`${CA} -renew d.crt`);
  expect(folder.text(INDEX).match(/^V.*CN=d$/gm)).toHaveLength(2);
});

test.each([
  ['-renew b.crt', /is revoked/],
  ['-renew forged.crt', /not signed with this CA's key/],
  ['-release b.crt', /final/],
  ['-release a.crt', /not on hold/],
  ['-delta forged.crl', /not signed by this CA/],
  ['-delta demoCA/crl.pem -crlexts none', /same -crlexts/],
  ['-check -gencrl', /run alone/],
])('%s is refused', async (more, message) => {
  const folder = configure(base.copy(), '[none]');
  folder.openssl([
    'req',
    ...'-x509 -key leaf.key -set_serial 1 -out forged.crt -subj'.split(' '),
    `${ORGANIZATION}/CN=Example CA`,
  ]);
  folder.write({ 'forged.crl': folder.openssl('crl -in demoCA/crl.pem -badsig') });
  const before = folder.contents();
  expect((await folder.engine(`${CA} ${more}`)).refusal.message).toMatch(message);
  expect(folder.contents()).toEqual(before);
});

test('openssl verify honours a delta CRL: its new revocation, and its release from hold', async () => {
  const folder = base.copy();
  for (const more of ['-revoke a.crt', '-release c.crt', '-gencrl -delta demoCA/crl.pem -out delta.crl'])
    await folder.pki(`${CA} ${more}`);
  const verdicts = more =>
    ['a', 'b', 'c', 'd'].map(
      name =>
        folder.tryOpenssl(
          `verify -CAfile demoCA/cacert.pem -crl_check -CRLfile demoCA/crl.pem ${more} ${name}.crt`,
        ).status === 0,
    );
  expect(verdicts('')).toEqual([true, false, false, true]);
  expect(verdicts('-CRLfile delta.crl -use_deltas -extended_crl')).toEqual([false, false, true, true]);
  expect(folder.openssl('crl -in delta.crl -noout -text').match(/Serial Number: \w+/g)).toEqual([
    'Serial Number: 01',
    'Serial Number: 03',
  ]);
});

test.each([
  [
    '-renew a.crt -revoke_old -out new.crt',
    /a\.example.*Revoking serial 01.*Serial 05.*Would write .*new.crt.*index.txt/s,
  ],
  ['-gencrl', /CRL with the number 2.*Would write .*crlnumber/s],
  ['-revoke a.crt', /Revoking serial 01/],
])('-dry-run %s prints the plan, asks nothing and changes nothing', async (more, plan) => {
  const folder = base.copy();
  expect(await folder.pki(`ca -config openssl.cnf -dry-run ${more}`)).toMatch(plan);
  expect(folder.contents()).toEqual(base.contents());
});

const hex = fc.uint8Array({ minLength: 1, maxLength: 5 }).map(bytes => Buffer.from(bytes).toString('hex'));
const time = fc.constantFrom('250101000000Z', '240229235959Z', '991231120000Z');
const revocation = fc
  .tuple(
    time,
    fc.constantFrom('', ',superseded', ',keyCompromise', ',KEYCOMPROMISE', ',keyTime,20240101000000Z'),
  )
  .map(parts => parts.join(''));
const row = fc.tuple(
  fc.option(revocation),
  fc.constantFrom('300101000000Z', '20600101000000Z'),
  fc.constantFrom('', '', '00', 'FF'.repeat(18), '7F'.repeat(130)),
  hex,
);
const lineOf = ([revoked, expires, prefix, serial]) =>
  `${revoked ? 'R' : 'V'}\t${expires}\t${revoked ?? ''}\t${prefix}${serial}\tunknown\t/CN=${prefix}${serial}`;

test('a database of many forms of row, in any order, gives the CRL that openssl gives', async () => {
  const rows = new Map(
    fc
      .sample(row, { seed: 1, numRuns: 3000 })
      .map(parts => [BigInt(`0x${parts[2]}${parts[3]}`), lineOf(parts)]),
  );
  await sameAsOpenSSL(
    base.copy().write({ [INDEX]: `${[...rows.values()].join('\n')}\n` }),
    `${CA} -gencrl -updatedb`,
  );
});

test('the quick scanner passes no row that the full reader refuses', () => {
  const slip = fc.tuple(fc.nat(60), fc.constantFrom('', ...'012369AFGZfg@`,\t\\ -:/R\x10\x19\xb0\xc1'));
  fc.assert(
    fc.property(row.map(lineOf), fc.array(slip, { maxLength: 2 }), (line, slips) => {
      const changed = slips.reduce(
        (text, [at, character]) => text.slice(0, at) + character + text.slice(at + 1),
        line,
      );
      const scanner = new RowScanner(Buffer.from(changed, 'latin1'));
      if (!scanner.scan(0, true)) return;
      const read = readRow(changed, standardOids());
      expect(typeof read).toBe('object');
      // Or a row that it reads would not clash with one that it leaves to the full reader.
      expect(scanner.serialHash).toBe(hashSerial(read.serial));
      expect(scanner.subjectHash).toBe(hashSubject(read.subject));
    }),
    { seed: 1, numRuns: 20_000 },
  );
});

test('a CRL of over a megabyte, with random serials of many lengths, is the one that openssl gives', async () => {
  const rows = Array.from({ length: 40_000 }, (_, place) =>
    lineOf(['250101000000Z,superseded', '300101000000Z', '', serialAt(place).slice(2 * (place % 10))]),
  );
  await sameAsOpenSSL(base.copy().write({ [INDEX]: `${rows.join('\n')}\n` }), `${CA} -gencrl`);
});

test('a database that is read and written in several pieces keeps every byte', async () => {
  const rows = Array.from({ length: 20_000 }, (_, place) =>
    lineOf([null, '300101000000Z', serialAt(place), '']).concat('/O=', 'x'.repeat(900), '\n'),
  ).join('');
  const folder = base.copy().write({ [INDEX]: rows });
  await folder.pki(`${CA} -in leaf.csr -out new.crt`);
  expect(folder.text(INDEX).startsWith(rows)).toBe(true);
  expect(folder.text(INDEX).slice(rows.length)).toMatch(/^V\t\d+Z\t\t05\tunknown\t.*CN=d\n$/);
});

test('damage and clashes are reported in the order of the file, and every other row is found', async () => {
  const line = (serial, name = serial) => `V\t300101000000Z\t\t${serial}\tunknown\t/CN=${name}`;
  const serials = Array.from({ length: 3000 }, (_, place) => serialAt(place));
  const lines = serials.map(serial => line(serial));
  lines.splice(1000, 0, line('01', serials[7]), line(`00${serials[9].toLowerCase()}`), 'damaged');
  lines.push(line(serials[2500], 'again'), line('02', serials[8]));
  const found = [];
  const bytes = Buffer.from(`${lines.join('\n')}\n`);
  const options = { uniqueSubject: true, oids: standardOids(), progress: () => undefined };
  const database = await Database.read('', bytes, {
    ...options,
    onDamage: damage => found.push(damage.line),
  });
  expect(found).toEqual([...lines.slice(1000, 1003), ...lines.slice(-2)]);
  expect(database.starts).toHaveLength(3002);
  expect(serials.map(serial => database.withSerial(serial).serial)).toEqual(serials);
  await expect(Database.read('', bytes, options)).rejects.toThrow('two valid certificates');
});
