import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cancelled } from '../../core/base/problem';
import { encodeDhGroup, dhGroupNamed, dhLabel } from '../../core/crypto/keys/dh-group';
import { writePem } from '../../core/der/pem';
import { Folder } from '../support/folder';
import { hierarchy } from '../support/hierarchy';
import { perform, sessionIn } from '../support/tasks';

const { p } = dhGroupNamed('ffdhe2048');

test.each([
  [{ p: p + 2n, g: 2n }, 'p is not a prime'],
  [{ p: 2n ** 521n - 1n, g: 2n }, 'p is not a safe prime'],
  [{ p, g: 1n }, 'the generator is out of range'],
  [{ p: p + 2n, g: 2n, q: p / 2n }, 'q does not divide p - 1'],
  [{ p, g: p - 2n, q: p / 2n }, 'the generator does not have the order q'],
  [{ p: 23n, g: 2n }, 'p has 5 bits'],
])('-check refuses what openssl refuses: %#', async (group, reason) => {
  const folder = new Folder({ 'dh.pem': writePem(dhLabel(group), encodeDhGroup(group)) });
  const line = 'dhparam -in dh.pem -check -noout';
  expect(folder.tryOpenssl(line).status).toBe(1);
  expect((await folder.engine(line)).said).toContain(reason);
});

test("the parameters are found behind a server's certificate and curve", async () => {
  const folder = hierarchy();
  const group = folder.openssl('genpkey -genparam -algorithm DH -pkeyopt group:ffdhe3072');
  folder.write({ 'all.pem': folder.text('www.crt') + folder.openssl('ecparam -name P-256') + group });
  expect(await folder.pki('dhparam -in all.pem')).toBe(group);
});

test('parameters with the generator 3 go both ways as DER', async () => {
  const folder = new Folder();
  await folder.pki('dhparam -3 -outform DER -out dh.der 512');
  const line = 'dhparam -inform DER -in dh.der -check -text';
  expect(await folder.pki(line)).toBe(folder.openssl(line));
});

test('a search that a keystroke stops goes on in the next draft', async () => {
  const folder = new Folder();
  const session = await sessionIn(folder, 'runOpenSsl');
  const values = { command: 'openssl dhparam -quiet -out dh.pem 512' };
  const stop = text => {
    expect(text).toMatch(/^Looking for a prime of 512 bits: 0 tried/);
    throw new Cancelled();
  };
  await expect(session.draft(values, stop)).rejects.toThrow(Cancelled);
  expect(folder.contents()).toEqual({});
  const [first, second] = await Promise.all([session.draft(values), session.draft(values)]);
  expect(first.plan.staged.changes).toEqual(second.plan.staged.changes);
  await session.commit(second);
  expect(folder.tryOpenssl('dhparam -in dh.pem -check -noout').stderr).toContain('appear to be ok');
});

test.each(['PEM', 'DER'])('PKCS#12 is exported from a .p7b in %s, whose leaf comes last', async form => {
  const folder = hierarchy();
  folder.openssl(`crl2pkcs7 -nocrl -certfile root.crt -certfile www.crt -outform ${form} -out all.p7b`);
  const first = name => folder.openssl(`x509 -in ${name} -passin pass:secret`);
  await folder.pki('pkcs12 -export -in all.p7b -inkey www.key -passout pass:secret -out a.p12');
  expect(first('a.p12')).toBe(first('www.crt'));
  expect(folder.openssl('pkcs12 -in a.p12 -passin pass:secret -nokeys -cacerts')).toContain(
    first('root.crt'),
  );
  await perform(folder, 'exportPkcs12', { output: 'b.p12' }, { subject: 'all.p7b' });
});

test('parameters with any byte changed, or cut short, are printed or refused', async () => {
  const folder = new Folder();
  const whole = folder.tryOpenssl(
    'genpkey -genparam -algorithm DHX -pkeyopt dh_rfc5114:1 -outform DER',
  ).bytes;
  const place = fc.nat(whole.length - 1);
  await fc.assert(
    fc.asyncProperty(place, fc.nat(255), fc.option(place), async (at, byte, end) => {
      const input = Buffer.from(whole.with(at, byte)).subarray(0, end ?? undefined);
      const { ok, stdout, said } = await folder.engine('dhparam -text -noout', { input });
      expect(ok ? stdout : said).toMatch(ok ? /DH Parameters: \(\d+ bit\)/ : /^The file of parameters/);
    }),
    { seed: 1, numRuns: 300 },
  );
});
