import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cases } from '../support/effort';
import { mutantOf, TARGETS, tryOn } from './targets';

const FAULTS = 'fixtures/faults';

test.each(Object.keys(TARGETS))('%s: its seeds and some mutants are read or refused', async name => {
  for (const seed of TARGETS[name].seeds) await TARGETS[name].use(seed);
  for (let number = 0; number < cases(75); number++)
    await expect(tryOn(name, mutantOf(name, number)), `number ${number}`).resolves.toBeUndefined();
});

test.each(readdirSync(FAULTS))('%s, which the fuzzer found', async file => {
  await expect(tryOn(file.split('-')[0], readFileSync(`${FAULTS}/${file}`))).resolves.toBeUndefined();
});
