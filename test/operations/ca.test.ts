import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DIGESTS } from '../../core/crypto/digests';
import { configure, demoCa, ORGANIZATION, request } from '../support/authority';
import { agree, refusedByBoth, sameAsOpenSSL, timedOpenssl } from '../support/compare';
import { corpus } from '../support/data';

const CA = 'ca -config openssl.cnf';
const base = demoCa({ requestKey: 'rsa' }).write({ 'demoCA/crlnumber': '01\n' });
for (const name of ['a', 'b', 'c']) request(base, `${ORGANIZATION}/CN=${name}`, '', `${name}.csr`);
configure(base, '[empty]').openssl(`${CA} -batch -in leaf.csr -out leaf.crt`);
base.openssl(`req -x509 -key leaf.key -subj ${ORGANIZATION}/CN=self -set_serial 0x99 -out self.pem`);
base.openssl(`req -new -key demoCA/private/cakey.pem -subj ${ORGANIZATION}/CN=root -out root.csr`);
base.write({
  spkac: `${base.openssl('spkac -key leaf.key')}C=AU\nST=Victoria\nO=Example\n0.OU=x\n1.OU=y\nCN=browser\nnonsense=1\n`,
});

test.each([
  '-batch -infiles a.csr b.csr c.csr',
  '-batch -in c.csr -out all.pem -notext -infiles a.csr b.csr',
  '-batch -in a.csr b.csr c.csr',
  '-batch -ss_cert self.pem',
  '-batch -spkac spkac',
  '-spkac spkac -out a.der',
  '-batch -selfsign -in root.csr -extensions v3_ca',
  '-batch -in a.csr -subj /CN=Müller -utf8 -policy policy_anything -days 20000',
  '-batch -in a.csr -subj / -policy empty',
  '-batch -in a.csr -msie_hack -preserveDN -verbose',
  '-revoke leaf.crt',
  ...'unspecified keycompromise CACompromise affiliationChanged superseded cessationOfOperation certificateHold removeFromCRL'
    .split(' ')
    .map(reason => `-revoke leaf.crt -crl_reason ${reason}`),
  '-revoke self.pem -crl_hold holdInstructionReject',
  '-valid self.pem',
  '-updatedb',
  '-gencrl',
  '-gencrl -crldays 1 -crlhours 2 -crlsec 3 -crlexts crl_ext -out a.crl',
  '-gencrl -crl_lastupdate 200101000000Z -crl_nextupdate 20600101000000Z',
  '-gencrl -revoke leaf.crt',
])('ca %s', more => sameAsOpenSSL(base, `${CA} ${more}`));

test.each(['y\ny\ny\n', 'n\ny\ny\n', 'y\ny\nn\n', 'n\nn\n', 'y\n'])('the answers %j to two requests', input =>
  sameAsOpenSSL(base, `${CA} -infiles a.csr b.csr`, { input }),
);

test('msie_hack mends the types that openssl mends', () => {
  const folder = request(base.copy(), '/DC=example/CN=a');
  return sameAsOpenSSL(
    configure(folder, '[ca]\nmsie_hack = yes\n[policy_anything]\nDC = supplied'),
    `${CA} -batch -in leaf.csr -policy policy_anything`,
  );
});

test.each([
  ['-revoke leaf.crt -crl_reason stolen', /not a reason/],
  ['-revoke leaf.crt -crl_compromise yesterday', /YYYYMMDDHHMMSSZ/],
  ['-valid leaf.crt', /already in the database/],
  ['-batch -in a.csr gone.csr', /belongs to no option/],
  ['-status 77', /"77" is not present in db/],
  ['-batch -infiles a.csr a.csr', /Two of these requests/],
  ['-gencrl -crlexts v3_ca', /CRL has no key/],
])('ca %s is refused', (more, message) => refusedByBoth(base, `${CA} ${more}`, message));

test("-selfsign refuses a request that is not made with the CA's key", async () => {
  expect((await base.copy().engine(`${CA} -batch -selfsign -in a.csr`)).refusal.message).toContain(
    "made with the CA's key",
  );
});

test('-ss_cert says that a certificate is not self-signed', async () => {
  expect((await base.engine(`${CA} -batch -ss_cert leaf.crt`)).said).toContain(
    '"leaf.crt" is not self-signed',
  );
});

test('crl -fingerprint names each digest as openssl does', async () => {
  const input = base.copy().openssl(`${CA} -gencrl`);
  for (const { name } of DIGESTS) await sameAsOpenSSL(base, `crl -noout -fingerprint -${name}`, { input });
});

test('-status says what openssl says', async () => {
  const [theirs, ours] = [base.tryOpenssl(`${CA} -status 1`), await base.engine(`${CA} -status 1`)];
  expect([ours.ok, ours.said]).toEqual([theirs.status === 0, theirs.stderr.replace(/^Using.*\n/, '')]);
});

test('real databases give the same CRL and the same update, or both refuse', async () => {
  const own =
    'R\t300101000000Z\t250101000000Z,keyTime,20240101000000Z\t0B\tunknown\t/CN=b\nV\t990101000000Z\t\t0A\tunknown\t/CN=a\n';
  for (const index of [own, ...corpus('index').map(path => readFileSync(path))])
    await agree(base.copy().write({ 'demoCA/index.txt': index }), `${CA} -updatedb -gencrl`);
});

test.each([1, 2])(
  'the two tools take turns through history %i, and leave what openssl alone leaves',
  async seed => {
    const serial = fc.integer({ min: 1, max: 9 }).map(number => `demoCA/newcerts/0${number}.pem`);
    const reason = fc.constantFrom(
      '',
      '-crl_reason superseded',
      '-crl_hold 1.2.3',
      '-crl_compromise 20250101000000Z',
      '-crl_CA_compromise 20250101000000Z',
    );
    const step = fc.oneof(
      {
        weight: 3,
        arbitrary: fc
          .tuple(
            fc.constantFrom('a', 'b', 'c'),
            fc.constantFrom('', '-enddate 20200101000000Z', '-days 20000'),
          )
          .map(([name, more]) => `-batch -in ${name}.csr ${more}`),
      },
      { weight: 3, arbitrary: fc.tuple(serial, reason).map(([path, more]) => `-revoke ${path} ${more}`) },
      {
        weight: 2,
        arbitrary: fc.constantFrom('-updatedb', '-gencrl -out a.crl', '-gencrl -crlexts crl_ext -out b.crl'),
      },
    );
    let [alone, shared] = [base, base.copy()];
    for (const [more, ours] of fc.sample(fc.tuple(step, fc.boolean()), { seed, numRuns: 60 })) {
      const { theirs, result, now } = timedOpenssl(alone, `${CA} ${more}`);
      // A turn of openssl's starts from files that were just shown to be the same, so its result can be taken over.
      if (ours) expect((await shared.engine(`${CA} ${more}`, { now })).ok, more).toBe(result.status === 0);
      else shared = theirs.copy();
      alone = theirs;
      expect(shared.contents(), more).toEqual(alone.contents());
    }
    expect(alone.text('demoCA/index.txt')).toMatch(/^R/m);
  },
);

test('crl converts, verifies and makes deltas as openssl does', async () => {
  const folder = demoCa({ key: 'rsa' }).write({ 'demoCA/crlnumber': '01\n' });
  for (const more of [
    '-batch -in leaf.csr -out leaf.crt',
    '-gencrl -out old.crl',
    '-revoke leaf.crt',
    '-gencrl -out new.crl',
  ])
    folder.openssl(`${CA} ${more}`);
  folder.openssl('rehash demoCA');
  const delta = '-key demoCA/private/cakey.pem -sha256 -gendelta';
  for (const more of [
    '-outform DER -out a.der',
    '-badsig -hash -sha256',
    '-noout -lastupdate -dateopt iso_8601 -text -nameopt multiline',
    `${delta} new.crl`,
    '-CAfile demoCA/cacert.pem',
    '-CApath demoCA -noout',
  ]) {
    await sameAsOpenSSL(folder, `crl -in old.crl ${more}`);
  }
  await refusedByBoth(folder, `crl -in new.crl ${delta} old.crl`, /higher CRL number/);
  await refusedByBoth(folder, 'crl -in new.crl -CAfile leaf.crt', /No certificate for the CRL's issuer/);
  const input = folder.openssl('crl -in new.crl -badsig');
  await agree(folder, 'crl -noout -CAfile demoCA/cacert.pem', { input });
  expect((await folder.engine('crl -noout -CAfile demoCA/cacert.pem', { input })).said).toBe(
    'verify failure\n',
  );
});
