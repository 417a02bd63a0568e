// BoringSSL, which desktop VS Code's crypto also is. Here it is under Bun's bindings, not Electron's.
import { expect, test } from 'vitest';
import { BUN } from '../../scripts/hosts/bun';
import { testAlgorithms } from '../support/algorithms';
import { bundle, bundleCycle, cycleFolder, judgeCycle } from '../support/cycle';
import { Folder } from '../support/folder';
import { testOddKeys } from '../support/odd-keys';
import { pkiwOn, runOn } from '../support/runtime';

test("Bun's crypto is BoringSSL", () => {
  expect(runOn(BUN, new Folder(), '-p', 'process.features.openssl_is_boringssl')).toBe('true\n');
});

testAlgorithms(pkiwOn(BUN));
testOddKeys(pkiwOn(BUN));

const cycle = bundleCycle();

test.each(['P-256', 'P-384', 'rsa2048', 'ed25519'])('the tasks run a CA with %s keys', algorithm => {
  const folder = cycleFolder();
  runOn(BUN, folder, cycle, [folder.path, algorithm]);
  judgeCycle(folder);
});

const probe = bundle('test/hosts/probe.ts');

test.each(['P-256', 'P-384', 'P-521'])('BoringSSL itself signs and verifies on %s', curve => {
  const folder = new Folder({ message: 'message' });
  folder.openssl(`ecparam -genkey -noout -name ${curve} -outform DER -out a.key`);
  expect(JSON.parse(runOn(BUN, folder, probe, 'ecdsa a.key'))).toEqual([true, false]);
  expect(folder.openssl('dgst -sha256 -prverify a.key -signature signature message')).toBe('Verified OK\n');
});

test('BoringSSL itself makes a usual RSA key, signs and verifies', () => {
  expect(runOn(BUN, new Folder(), probe, 'rsa')).toBe('true\n');
});
