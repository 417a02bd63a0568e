import { execFile } from 'node:child_process';
import { chmodSync, lstatSync, renameSync, statSync, symlinkSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { Refusal } from '../../core/base/problem';
import { StalePlan } from '../../core/ca/transaction';
import { configure, demoCa, ORGANIZATION, plan, request, sign } from '../support/authority';
import { CLI, words } from '../support/folder';

const base = demoCa();
base.openssl('ca -batch -config openssl.cnf -in leaf.csr -out first.crt');
request(base, `${ORGANIZATION}/CN=second`);

test('a failure at any one write leaves every file as it was', async () => {
  let failing = 0;
  for (; ; failing++) {
    const folder = base.copy();
    const host = folder.host();
    let calls = 0;
    const faulty =
      name =>
      (...args) =>
        calls++ === failing ? Promise.reject(new Refusal('The disk is full.')) : host.files[name](...args);
    const refusal = await sign(folder, '', {
      ...host,
      files: { ...host.files, create: faulty('create'), rename: faulty('rename') },
    });
    if (!refusal) break;
    expect(refusal.message).toBe('The disk is full. No file was changed.');
    expect(folder.contents()).toEqual(base.contents());
  }
  // Five files and three backups, each written and then moved.
  expect(failing).toBe(16);
});

test('a plan is not committed after openssl has used the folder', async () => {
  const folder = base.copy();
  const planned = await plan(folder);
  folder.openssl('ca -batch -config openssl.cnf -in leaf.csr -out theirs.crt');
  const before = folder.contents();
  await expect(planned.commit()).rejects.toThrow(StalePlan);
  expect(folder.contents()).toEqual(before);
});

test('a plan is not committed after its config has changed', async () => {
  const folder = base.copy();
  const planned = await plan(folder);
  configure(folder, 'default_days = 30');
  await expect(planned.commit()).rejects.toThrow(StalePlan);
});

test('signers that start at once each get a serial of their own', async () => {
  const folder = base.copy().write({ 'demoCA/index.txt.attr': 'unique_subject = no\n' });
  const run = number =>
    promisify(execFile)(
      process.execPath,
      [CLI, ...words(`ca -batch -config openssl.cnf -in leaf.csr -out ${number}.crt`)],
      { cwd: folder.path },
    );
  await Promise.all([1, 2, 3, 4, 5, 6].map(run));
  const serials = folder
    .text('demoCA/index.txt')
    .trim()
    .split('\n')
    .map(row => row.split('\t')[3]);
  expect(serials).toEqual(['01', '02', '03', '04', '05', '06', '07']);
  expect(folder.text('demoCA/serial')).toBe('08\n');
});

test('a database keeps its permissions, and a link to it stays a link', async () => {
  const folder = base.copy();
  renameSync(folder.at('demoCA/index.txt'), folder.at('real.txt'));
  symlinkSync('../real.txt', folder.at('demoCA/index.txt'));
  chmodSync(folder.at('real.txt'), 0o660);
  await sign(folder);
  expect(lstatSync(folder.at('demoCA/index.txt')).isSymbolicLink()).toBe(true);
  expect(statSync(folder.at('real.txt')).mode & 0o777).toBe(0o660);
  expect(folder.text('real.txt')).toContain('CN=second');
});

test('a pipe is written to, not replaced', () => {
  const folder = base.copy();
  const { stdout } = folder.run('sh', [
    '-c',
    'mkfifo pipe && { cat pipe & "$0" "$1" ca -batch -notext -config openssl.cnf -in leaf.csr -out pipe; wait; }',
    process.execPath,
    CLI,
  ]);
  expect(stdout).toBe(folder.text('demoCA/newcerts/02.pem'));
  expect(statSync(folder.at('pipe')).isFIFO()).toBe(true);
});
