import { describe, expect, test } from 'vitest';
import { printsTheSame, sameAsOpenSSL } from '../support/compare';
import { signersFolder, tsaConfig } from '../support/responders';

const FULL = `accuracy = secs:1, millisecs:500, microsecs:100
ordering = yes
tsa_name = yes
ess_cert_id_chain = yes
ess_cert_id_alg = sha384
clock_precision_digits = 3`;

const folder = signersFolder().write({
  'plain.cnf': tsaConfig(),
  'full.cnf': tsaConfig(FULL),
  data: 'firmware\n',
  other: 'firmwarE\n',
});
const HASH = folder.openssl('dgst -r data').slice(0, 64);
const REPLY = 'ts -reply -config plain.cnf -queryfile asked.tsq';
folder.openssl('ts -query -data data -cert -out asked.tsq');
folder.openssl('ts -query -data data -cert -out again.tsq');
folder.openssl('ts -query -data data -sha512 -tspolicy 1.2.3.4.6 -no_nonce -out bare.tsq');

describe('a query', () => {
  test.each([
    '-data data -no_nonce',
    '-data data -no_nonce -cert -sha512 -config plain.cnf -tspolicy own_policy -out made.tsq',
    `-digest ${HASH} -no_nonce -text`,
    '-in asked.tsq -text',
    '-no_nonce -sha1',
  ])("is OpenSSL's: %s", more => sameAsOpenSSL(folder, `ts -query ${more}`, { input: 'piped' }));

  test('has a new nonce each time', async () => {
    const nonce = async () =>
      /Nonce: (0x\w+)/.exec(
        await folder
          .pki('ts -query -data data -out n.tsq')
          .then(() => folder.openssl('ts -query -in n.tsq -text')),
      )[1];
    expect(await nonce()).not.toBe(await nonce());
  });
});

describe('a reply', () => {
  const timeless = text => text.replace(/^Time stamp: .*/m, '');

  test.each([
    ['plain.cnf', 'asked.tsq', ''],
    ['full.cnf', 'asked.tsq', '-sha512'],
    ['full.cnf', 'bare.tsq', ''],
    ['plain.cnf', 'asked.tsq', '-section own -tspolicy 1.2.9 -chain chain.pem'],
  ])('from %s to %s %s says what OpenSSL says, and verifies there', async (config, query, more) => {
    const [ours, theirs] = [folder.copy(), folder.copy()].map(one => one.write({ 'tsa.srl': 'FF\n' }));
    const line = `ts -reply -config ${config} -queryfile ${query} ${more} -out a.tsr`;
    await ours.pki(line);
    theirs.openssl(line);
    expect(ours.text('tsa.srl')).toBe(theirs.text('tsa.srl'));
    const show = 'ts -reply -in a.tsr -text';
    expect(timeless(ours.openssl(show))).toBe(timeless(theirs.openssl(show)));
    expect(await printsTheSame(theirs, show)).toBe(true);
    ours.write({ 'more.pem': ours.text('tsa.crt') + ours.text('ca.crt') });
    const verify = `ts -verify -in a.tsr -queryfile ${query} -CAfile root.crt`;
    expect(ours.tryOpenssl(verify).status).toBe(query === 'bare.tsq' ? 1 : 0);
    expect(ours.openssl(`${verify} -untrusted more.pem`)).toBe('Verification: OK\n');
  });

  test.each([
    ['00.120', '00.12', 'full'],
    ['10.000', '10', 'full'],
    ['10.999', '10', 'plain'],
  ])('writes the second %s as %s', async (second, written, config) => {
    const now = new Date(`2030-01-01T00:00:${second}Z`);
    const { bytes } = await folder.copy().engine(REPLY.replace('plain', config), { now });
    expect(bytes.includes(`203001010000${written}Z`)).toBe(true);
  });

  test.each(['-sha1', '-tspolicy 1.9', 'junk'])(
    'rejects %s as OpenSSL does, and uses no serial',
    async more => {
      const place = folder.copy().write({ 'bad.tsq': 'junk' });
      if (more !== 'junk') place.openssl(`ts -query -data data ${more} -out bad.tsq`);
      await sameAsOpenSSL(place, `${REPLY} -queryfile bad.tsq -out a.tsr`);
      await sameAsOpenSSL(place, `${REPLY} -queryfile bad.tsq -text`);
    },
  );

  test('gives each of several at once its own serial', async () => {
    const place = folder.copy().write({ 'tsa.srl': '00\n' });
    const plans = await Promise.all([1, 2, 3].map(number => place.plan(`${REPLY} -out ${number}.tsr`)));
    await Promise.all(plans.map(plan => plan.commit()));
    const serials = [1, 2, 3].map(
      number => /Serial number: (.*)/.exec(place.openssl(`ts -reply -in ${number}.tsr -text`))[1],
    );
    expect(serials.sort()).toEqual(['0x01', '0x02', '0x03']);
    expect(place.text('tsa.srl')).toBe('03\n');
  });

  test.each([
    ['-out missing/a.tsr', '', 'missing'],
    ['-out tsa.srl', '', 'last serial'],
    ['-signer www.crt -inkey www.key', '', 'may not sign time stamps'],
    ['-inkey www.key', '', 'does not belong'],
    ['-section none', '', 'no section "none"'],
    ['', 'ordering = true', 'neither yes nor no'],
    ['', 'accuracy = millisecs:1000', 'from 0 to 999'],
    ['-verify', '', 'one thing at a time'],
  ])('is refused with %s %s, and changes nothing', async (more, setting, message) => {
    const place = folder.copy().write({ 'tsa.srl': '07\n', 'plain.cnf': tsaConfig(setting) });
    const before = place.contents();
    expect((await place.engine(`${REPLY} ${more}`)).refusal.message).toContain(message);
    expect(place.contents()).toEqual(before);
  });
});

describe('verifying', () => {
  folder.openssl(`${REPLY.replace('plain', 'full')} -out good.tsr`);
  folder.openssl('ts -reply -in good.tsr -token_out -out good.tst');
  folder.openssl(`${REPLY} -queryfile bare.tsq -out bare.tsr`);
  folder.openssl(`${REPLY} -queryfile data -out rejected.tsr`);
  const changed = (place, byte) => {
    const bytes = folder.bytes('good.tsr');
    bytes[place(bytes)] ^= byte;
    return bytes;
  };
  folder.write({
    'time.tsr': changed(bytes => bytes.toString('latin1').search(/20\d{12}[.Z]/) + 3, 1),
    'signature.tsr': changed(bytes => bytes.length - 1, 1),
    'tsa.pem': folder.text('tsa.crt') + folder.text('ca.crt'),
  });

  test.each([
    ['good.tsr -data data', ''],
    [`good.tsr -digest ${HASH}`, ''],
    ['good.tsr -queryfile asked.tsq', ''],
    ['good.tst -token_in -data data', ''],
    ['bare.tsr -data data -untrusted tsa.pem', ''],
    ['bare.tsr -data data', 'lacks the authority'],
    ['good.tsr -data other', 'for other data'],
    ['good.tsr -digest 00', 'for other data'],
    ['good.tsr -queryfile bare.tsq', 'for other data'],
    ['good.tsr -queryfile again.tsq', 'nonce differs'],
    ['time.tsr -data data', 'was changed'],
    ['signature.tsr -data data', 'was changed'],
    ['rejected.tsr -data data', 'gave no time stamp'],
    ['good.tsr -data data -attime 4000000000', 'has expired'],
    ['good.tsr -data data -CAfile twin.crt', 'not trusted'],
    ['ca.crt -data data', 'holds a certificate'],
  ])('%s agrees with OpenSSL', async (rest, reason) => {
    const line = `ts -verify -CAfile root.crt -in ${rest}`;
    const [theirs, ours] = [folder.tryOpenssl(line), await folder.engine(line)];
    expect([theirs.status === 0, ours.ok], ours.said).toEqual([!reason, !reason]);
    expect(ours.stdout).toBe(theirs.stdout);
    expect(ours.said).toContain(reason);
  });

  test.each(['good.tsr -token_out', 'good.tst -token_in', 'good.tsr -token_out -text'])('converts %s', rest =>
    sameAsOpenSSL(folder, `ts -reply -in ${rest}`),
  );
});
