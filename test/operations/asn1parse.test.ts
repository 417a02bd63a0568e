import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cases } from '../support/effort';
import { agree, refusedByBoth, sameAsOpenSSL } from '../support/compare';
import { corpus, mozillaRoots } from '../support/data';
import { Folder } from '../support/folder';

const folder = new Folder({
  oids: '1.2.3.4 short A long name\n1.2.3.5 other Other\n',
  'a.cnf': 'asn1 = SET:s\n[s]\nb = OID:1.2.3.4\na = EXP:1,UTF8:x\n',
});
folder.openssl([
  'x509',
  '-in',
  mozillaRoots().find(path => path.endsWith('ISRG_Root_X1.crt')),
  '-out',
  'root.pem',
]);

test.each([
  '-in root.pem',
  '-in root.pem -i -dump',
  '-in root.pem -offset 8 -length 5',
  '-in root.pem -strparse 4 -noout -out body.der',
  '-in root.pem -strparse 4 -strparse 256',
  "-in root.pem -strparse '    4'",
  '-genconf a.cnf -oid oids -out a.der',
  '-genconf a.cnf -genstr OCTWRAP,SEQUENCE:s -strparse 2',
  '-genstr OID:short -oid oids',
  '-genstr IMP:500P,INT:-0x80',
])('asn1parse %s', more => sameAsOpenSSL(folder, `asn1parse ${more}`));

test.each([
  ['-in root.pem -offset 9999', /nothing at byte 9999/],
  ['-genstr INTEGR:1', /"INTEGER"/],
  ['-genconf a.cnf -genstr SEQUENCE:t', /no section "t"/],
])('asn1parse %s is refused', (more, message) => refusedByBoth(folder, `asn1parse ${more}`, message));

test('real genconf files', async () => {
  for (const path of [folder.at('a.cnf'), ...corpus('genconf')])
    await sameAsOpenSSL(folder, ['asn1parse', '-genconf', path, '-out', 'out.der']);
});

test('generated genconf files give the same bytes, or both refuse them', async () => {
  const modifier = fc.constantFrom(
    'IMP:0',
    'IMPLICIT:31A',

    'EXP:1',
    'EXPLICIT:200P',
    'OCTWRAP',
    'BITWRAP',
    'SEQWRAP',
    'SETWRAP',
    'FORMAT:HEX',
    'FORMAT:UTF8',
    'FORM:BITLIST',
    'FORMAT:ASCII',
  );
  const typed = fc.constantFrom(
    'BOOL:N',
    'NULL',
    'INT:-256',
    'ENUM:0x7f',
    'OID:1.2.3',
    'UTC:4912312359Z',
    'GENTIME:20500101000000+0100',
    'OCT:0a',
    'BITSTR:0,17',
    'SEQUENCE:s',
    'SET:s',
    'SET',
  );
  const types =
    'BOOL NULL INT ENUM OID UTC GENTIME OCT BITSTR UNIV IA5 UTF8 BMP VISIBLE PRINTABLE T61 GENSTR NUMERIC SEQ'.split(
      ' ',
    );
  const loose = fc
    .tuple(
      fc.constantFrom(...types),
      fc.constantFrom('', ':', ':1', ':00ff', ':é', ':😀', ': 1', ':a, b', ':-0', ':1.2', ':s', ':TRUE'),
    )
    .map(pair => pair.join(''));
  const value = fc
    .tuple(fc.array(modifier, { maxLength: 3 }), fc.oneof(typed, loose))
    .map(([modifiers, last]) => [...modifiers, last].join());
  let made = 0;
  for (const text of fc.sample(value, { seed: 1, numRuns: cases(450) })) {
    const file = new Folder({ 'a.cnf': `asn1 = ${text}\n[s]\na = UTF8:b\nb = IMP:1,INT:2\nc = INT:1\n` });
    made += Number(
      await agree(file, `asn1parse -genconf a.cnf -noout -out a.der`).catch(error =>
        Promise.reject(new Error(`${text}: ${error.message}`)),
      ),
    );
  }
  expect(made).toBeGreaterThan(150);
});

test('mutated BER is listed as far as openssl lists it', async () => {
  const seed = Buffer.from('3080020105a08004026162000031090101ff06022a030500030200ff0c01610000', 'hex');
  const edits = fc.array(
    fc.tuple(
      fc.nat(seed.length - 1),
      fc.constantFrom(0, 1, 2, 3, 4, 6, 0x0a, 0x1f, 0x24, 0x30, 0x80, 0x81, 0xc1, 0xff),
    ),
    { maxLength: 2 },
  );
  for (const changes of fc.sample(edits, { seed: 1, numRuns: 300 })) {
    const input = Buffer.from(seed);
    for (const [place, byte] of changes) input[place] = byte;
    const [theirs, ours] = [
      folder.tryOpenssl('asn1parse -inform DER', { input }),
      await folder.engine('asn1parse -inform DER', { input }),
    ];
    expect([ours.ok, ours.bytes.toString('latin1')], input.toString('hex')).toEqual([
      theirs.status === 0,
      theirs.bytes.toString('latin1'),
    ]);
  }
});

test('a value that is given a universal tag is read back as that type, as by openssl', async () => {
  const folder = new Folder();
  for (const number of [1, 2, 3, 4, 5, 6, 12, 16, 30]) {
    for (const value of [
      'FORMAT:HEX,OCT:0001',
      'FORMAT:HEX,OCT:0781',
      'FORMAT:HEX,OCT:81',
      'OCT:',
      'SEQWRAP,OCT:ab',
    ]) {
      const line = `asn1parse -genstr IMPLICIT:${number}U,${value} -noout -out out`;
      const theirs = folder.tryOpenssl(line).status === 0 && folder.bytes('out');
      expect.soft((await folder.engine(line)).ok && folder.bytes('out'), line).toEqual(theirs);
    }
  }
});
