import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Refusal } from '../../core/base/problem';
import { StalePlan } from '../../core/ca/transaction';
import { configure, demoCa, FIXED_DATES, ORGANIZATION, plan, request, sign } from '../support/authority';
import { CLI, words } from '../support/folder';

const CA = 'ca -batch -config openssl.cnf';
const base = demoCa().write({
  'demoCA/crlnumber': '01\n',
  'demoCA/cacert.srl': '50\n',
  'old.crl': 'an earlier output',
});
base.openssl(`${CA} -in leaf.csr -out first.crt`);
for (const name of ['second', 'third', 'theirs'])
  request(base, `${ORGANIZATION}/CN=${name}`, '', `${name}.csr`);
request(base, `${ORGANIZATION}/CN=old`).openssl(`${CA} -in leaf.csr -enddate 20200101000000Z`);
request(base, `${ORGANIZATION}/CN=second`);

const now = new Date();
const WRITING = ['create', 'duplicate', 'rename', 'remove', 'flush'];

/** Runs `line` until its writing operation number `stop`, which fails; after a crash, so do all later ones. A function for `how` is run after that operation instead. Gives undefined if it never got there. */
async function interrupted(folder, line, stop, how) {
  const host = folder.host({ environment: { OPENSSL_CONF: '/dev/null' } });
  let calls = 0;
  let paused = Promise.resolve();
  const faulty =
    name =>
    async (...values) => {
      const call = calls++;
      if (typeof how === 'function') {
        // The operations of one batch run side by side, and a process that is paused has none running.
        const result = (paused = paused.then(async () => {
          const value = await host.files[name](...values);
          if (call === stop) await how();
          return value;
        }));
        paused = result.catch(() => undefined);
        return result;
      }
      if (call < stop || (call > stop && how === 'error')) return host.files[name](...values);
      // A write that is cut off leaves a part of the file.
      if (call === stop && name === 'create')
        await host.files.create(values[0], [Buffer.concat(values[1]).subarray(0, 9)], values[2]);
      throw how === 'error' ? new Refusal('The disk is full.') : new Error('crash');
    };
  const files = { ...host.files, ...Object.fromEntries(WRITING.map(name => [name, faulty(name)])) };
  const result = await folder
    .plan(line, { ...host, files, now: () => now })
    .then(planned => planned.commit())
    .catch(error => error);
  return calls > stop ? result : undefined;
}

const rowsOf = folder =>
  folder
    .text('demoCA/index.txt')
    .split('\n')
    .filter(Boolean)
    .map(row => row.split('\t'));
const shown = files => Object.fromEntries(Object.entries(files).filter(([name]) => !/(^|\/)\./.test(name)));

/** No serial is there twice or still to come, and no certificate is out without its row. */
function expectSound(folder) {
  const serials = rowsOf(folder).map(([, , , serial]) => parseInt(serial, 16));
  expect(new Set(serials).size).toBe(serials.length);
  expect(parseInt(folder.text('demoCA/serial'), 16)).toBeGreaterThan(Math.max(...serials));
  for (const [name, text] of Object.entries(shown(folder.contents()))) {
    const [, serial, subject] = /Serial Number: (\d+).*Subject: .*?CN=(\w+)/s.exec(text) ?? [];
    if (serial) expect(rowsOf(folder)[serials.indexOf(Number(serial))]?.[5], name).toContain(`CN=${subject}`);
  }
}

describe.each([
  `${CA} ${FIXED_DATES} -out out.crt -infiles second.csr third.csr`,
  `${CA} -revoke first.crt`,
  `${CA} -updatedb`,
  `${CA} -gencrl -out old.crl`,
  `${CA} ${FIXED_DATES} -renew first.crt -revoke_old -out out.crt`,
  'x509 -req -in leaf.csr -CA demoCA/cacert.pem -CAkey demoCA/private/cakey.pem -out out.crt',
])('%s', line => {
  const next = line.startsWith('ca') ? `${CA} -status 01` : `${line} -extensions none -out /dev/null`;
  async function* eachStop(how) {
    const done = base.copy();
    await done.pki(line, { now });
    let stop = 0;
    for (; ; stop++) {
      const folder = base.copy();
      const result = await interrupted(folder, line, stop, how);
      if (!result) break;
      yield { folder, result, done: done.contents() };
    }
    expect(stop).toBeGreaterThan(8);
  }
  // Planning is enough to settle a folder.
  const nextRun = folder => folder.plan(next);

  test('after an error at any file operation, the folder is as it was, or else the work is done', async () => {
    for await (const { folder, result, done } of eachStop('error')) {
      if (result instanceof Error)
        expect([result.message, folder.contents()]).toEqual([
          'The disk is full. No file was changed.',
          base.contents(),
        ]);
      else await nextRun(folder).then(() => expect(folder.contents()).toEqual(done));
    }
  });

  test('after a crash at any file operation each file is whole, and the next run finishes or undoes the work', async () => {
    const outcomes = new Set();
    for await (const { folder, done } of eachStop('crash')) {
      const [before, crashed] = [base.contents(), shown(folder.contents())];
      for (const name of new Set([...Object.keys(before), ...Object.keys(crashed)]))
        expect([before[name], done[name]], name).toContain(crashed[name]);
      if (crashed['out.crt'] || crashed['old.crl'] !== before['old.crl']) {
        for (const name of ['index.txt', 'crlnumber', 'cacert.srl'])
          expect(crashed[`demoCA/${name}`]).toBe(done[`demoCA/${name}`]);
      }
      expectSound(folder);
      await nextRun(folder);
      expect([before, done]).toContainEqual(folder.contents());
      outcomes.add(JSON.stringify(folder.contents()));
    }
    expect(outcomes.size).toBe(2);
  });

  test('in a copy of the crashed folder, the next run does the same, and says which it was', async () => {
    for await (const { folder, done } of eachStop('crash')) {
      const copy = folder.copy();
      const { said } = await copy.engine(line.startsWith('ca') ? next : `${next} -noout`);
      await nextRun(folder);
      const isDone = JSON.stringify(folder.contents()) === JSON.stringify(done);
      const [, outcome = isDone ? 'finished' : 'undone'] =
        /was interrupted\. (?:It has now been )?(\w+)/.exec(said) ?? [];
      expect(outcome).toBe(isDone ? 'finished' : 'undone');
      const compared = files => Object.entries(files).filter(([name]) => !/\.(old|srl)$/.test(name));
      expect(compared(copy.contents())).toEqual(compared(folder.contents()));
    }
  });

  test('a run that loses its lock at any file operation touches nothing more, and says whether its work stands', async () => {
    const done = base.copy();
    await done.pki(line, { now });
    for (let stop = 0, isReached = true; isReached; stop++) {
      const folder = base.copy();
      let left;
      const result = await interrupted(folder, line, stop, async () => {
        rmSync(folder.at(`demoCA/${line.startsWith('ca') ? 'index.txt' : 'cacert.srl'}.lock`), {
          recursive: true,
        });
        await nextRun(folder);
        left = shown(folder.contents());
      });
      isReached = result !== undefined;
      if (!isReached) break;
      const stands = !(result instanceof Error) || result.message.includes('do not repeat it');
      expect(shown(folder.contents())).toEqual(left);
      expect(left, result.message).toEqual(stands ? done.contents() : base.contents());
    }
  });

  test('when openssl carries on straight after the crash, the next run keeps its work', async () => {
    for await (const { folder } of eachStop('crash')) {
      folder.openssl(`${CA} -in theirs.csr -out theirs.crt`);
      await nextRun(folder);
      expectSound(folder);
      expect(folder.contents()).toEqual(shown(folder.contents()));
    }
  });
});

test('a recovery that cannot finish, as openssl has worked since, names what was and was not written', async () => {
  const folder = base.copy();
  const line = `${CA} ${FIXED_DATES} -in leaf.csr -out out.crt`;
  for (let stop = 0; folder.text('demoCA/serial') === '03\n'; stop++) {
    await folder.engine(`${CA} -status 01`);
    await interrupted(folder, line, stop, 'crash');
  }
  folder.openssl(`${CA} -in theirs.csr`);
  expect((await folder.engine(`${CA} -status 01`)).said).toMatch(
    /only in part.*wrote "[^"]*serial", but not "[^"]*index.txt".*out.crt"/,
  );
});

test('a journal without digests, as earlier releases wrote it, is finished', async () => {
  const folder = base.copy();
  const stampOf = name => {
    const { ino, size, mtimeMs } = statSync(folder.at(`demoCA/${name}`));
    return `${ino} ${size} ${mtimeMs}`;
  };
  const steps = ['serial', 'index.txt'].map(path => ({ path, stamp: stampOf(path), essential: true }));
  const index = `${folder.text('demoCA/index.txt')}V\t300101000000Z\t\t03\tunknown\t/CN=third\n`;
  folder.write({
    'demoCA/.index.txt.journal': JSON.stringify({ format: 1, suffix: '0a1b', steps }),
    'demoCA/.index.txt.0a1b.new': index,
    'demoCA/serial': '04\n',
  });
  expect((await folder.engine(`${CA} -status 03`)).said).toMatch(/has now been finished\.\n03=Valid/);
  expect(folder.text('demoCA/index.txt')).toBe(index);
});

test('when the output cannot be written after the records, it is said what was issued', () => {
  const { status, stderr } = base.copy().pkiw(`${CA} -in leaf.csr -out /dev/full`);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/Serial 03 for.*disk is full.*rest is done.*03\.pem/s),
  ]);
});

test('a crash during the recovery from a crash is recovered from too', async () => {
  const line = `${CA} ${FIXED_DATES} -in leaf.csr -out out.crt`;
  const done = base.copy();
  await done.pki(line, { now });
  for (const first of [4, 12, 20, 22, 24]) {
    const folder = base.copy();
    await interrupted(folder, line, first, 'crash');
    for (let stop = 0; await interrupted(folder, `${CA} -status 01`, stop, 'crash'); stop++)
      expectSound(folder);
    expect([base.contents(), done.contents()]).toContainEqual(folder.contents());
  }
});

test('when openssl has signed since the plan, the next serial is taken without a question', async () => {
  const folder = base.copy();
  const questions = [];
  const planned = await folder.plan('ca -config openssl.cnf -in leaf.csr -out out.crt', {
    ...folder.host(),
    ask: async question => questions.push(question) && 'y',
  });
  expect(existsSync(folder.at('demoCA/index.txt.lock'))).toBe(false);
  folder.openssl(`${CA} -in theirs.csr`);
  const { certificates } = await planned.commit();
  expect([planned.certificates[0].serial, certificates[0].serial, questions.length]).toEqual([3n, 4n, 2]);
  expectSound(folder);
});

test.each([
  ['its life', folder => configure(folder, 'default_days = 30'), StalePlan],
  ['its extensions', folder => configure(folder, 'x509_extensions = v3_req'), StalePlan],
  ['the request', folder => folder.write({ 'leaf.csr': folder.text('third.csr') }), StalePlan],
  ['its output', folder => folder.write({ 'leaf.crt': "somebody else's" }), StalePlan],
  ['whether it is allowed', folder => folder.openssl(`${CA} -in leaf.csr`), /already a valid certificate/],
])('a plan is not committed after a change to %s', async (_, change, refusal) => {
  const folder = base.copy();
  const planned = await plan(folder);
  change(folder);
  const before = folder.contents();
  await expect(planned.commit()).rejects.toThrow(refusal);
  expect(folder.contents()).toEqual(before);
});

const busy = () => base.copy().write({ 'demoCA/index.txt.attr': 'unique_subject = no\n' });
const signing = name => [CLI, ...words(`${CA} -in leaf.csr -out ${name}.crt`)];

test("twenty processes that sign at once all succeed, though a dead one's lock is in their way", async () => {
  const folder = busy();
  mkdirSync(folder.at('demoCA/index.txt.lock'));
  await Promise.all(
    Array.from({ length: 20 }, (_, name) =>
      promisify(execFile)(process.execPath, signing(name), { cwd: folder.path }),
    ),
  );
  expect([rowsOf(folder).length, folder.text('demoCA/serial')]).toEqual([22, '17\n']);
  expect(new Set(Array.from({ length: 20 }, (_, name) => folder.text(`${name}.crt`))).size).toBe(20);
  expectSound(folder);
});

test('processes that are killed at random leave a folder that openssl carries on with', async () => {
  const folder = busy();
  for (const [name, delay] of fc.sample(fc.nat(25), { seed: 1, numRuns: 25, unbiased: true }).entries()) {
    const child = spawn(process.execPath, signing(name), { cwd: folder.path, stdio: 'ignore' });
    const exit = once(child, 'exit');
    // The moment is counted from when it takes the lock, as all its writing comes after that.
    while (child.exitCode === null && !existsSync(folder.at('demoCA/index.txt.lock')))
      await new Promise(resolve => setTimeout(resolve, 1));
    await new Promise(resolve => setTimeout(resolve, delay));
    child.kill('SIGKILL');
    await exit;
    expectSound(folder);
    // In place of waiting five seconds each time.
    const lock = folder.at('demoCA/index.txt.lock');
    if (existsSync(lock)) utimesSync(lock, 0, 0);
    expect(folder.pkiw(`${CA} -updatedb`).status).toBe(0);
    folder.openssl(`${CA} -in theirs.csr`);
  }
  expectSound(folder);
  expect(folder.pkiw(`${CA} -check`).stdout).toContain('No problem');
  expect(folder.contents()).toEqual(shown(folder.contents()));
});

test('a tab, a line end or a slash from outside forges no row and no path', async () => {
  const folder = request(base.copy(), '/CN=a\tb\nV\t300101000000Z\t\t99\tx\t\\/CN=..\\/..\\/x\\\\');
  expect(await sign(folder, '-policy policy_anything')).toBeUndefined();
  expect(rowsOf(folder).map(({ length }) => length)).toEqual([6, 6, 6]);
  expect(Object.keys(folder.contents()).filter(name => !(name in base.contents()))).toEqual([
    'demoCA/newcerts/03.pem',
    'leaf.crt',
  ]);
  folder.openssl(`${CA} -revoke leaf.crt`);

  const forged = folder.tryOpenssl('req -x509 -key leaf.key -subj /CN=b -days 1 -outform DER').bytes;
  forged.write('\n\t', forged.lastIndexOf('\x17\x0d', 120, 'latin1') + 4);
  expect((await folder.write({ forged }).engine(`${CA} -valid forged`)).refusal.message).toContain(
    'not a date',
  );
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
  expect(stdout).toBe(folder.text('demoCA/newcerts/03.pem'));
  expect(statSync(folder.at('pipe')).isFIFO()).toBe(true);
});

test('many files are written when few may be open at once', () => {
  const folder = base.copy().write({ 'demoCA/index.txt.attr': 'unique_subject = no\n' });
  const line = `ulimit -n 48 && "$0" "$1" ${CA} -notext -infiles ${'leaf.csr '.repeat(100)}`;
  expect(folder.run('sh', ['-c', line, process.execPath, CLI]).status).toBe(0);
  const copies = Object.keys(folder.contents()).filter(name => name.startsWith('demoCA/newcerts/'));
  expect(copies).toHaveLength(102);
  expect(
    folder.openssl(`verify -no_check_time -CAfile demoCA/cacert.pem ${copies.join(' ')}`).match(/OK/g),
  ).toHaveLength(102);
});
