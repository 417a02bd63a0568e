// npm run fuzz [MINUTES [FIRST_NUMBER [TARGET...]]]. The cases run in a child, so that a hang or a lack of memory is seen.
import { fork } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { mutantOf, TARGETS, tryOn } from './targets';

const FOLDER = 'test-results/fuzz';
const [HEAP_MEGABYTES, GROWTH_MEGABYTES] = [512, 256];
/** A key derivation at its limit takes several seconds, and a case may run a few. */
const [SLOW_SECONDS, HANG_SECONDS] = [3, 60];

async function child([name, number]) {
  const mutant = mutantOf(name, number);
  const [start, peak] = [process.cpuUsage(), process.resourceUsage().maxRSS];
  const crash = await tryOn(name, mutant).then(
    () => undefined,
    error => String(error.stack),
  );
  const growth = (process.resourceUsage().maxRSS - peak) / 1024;
  process.send({
    fault: crash ?? (growth > GROWTH_MEGABYTES ? `Memory grew by ${growth.toFixed(0)} MB.` : undefined),
    seconds: process.cpuUsage(start).user / 1e6,
  });
}

let runner;

function attempt(name, number) {
  runner ??= fork(process.argv[1], {
    execArgv: [...process.execArgv, `--max-old-space-size=${HEAP_MEGABYTES}`],
  });
  return new Promise(resolve => {
    const timer = setTimeout(() => runner.kill('SIGKILL'), HANG_SECONDS * 1000);
    const finish = result => {
      clearTimeout(timer);
      runner?.removeAllListeners();
      resolve(result);
    };
    runner.on('message', finish).on('exit', (status, signal) => {
      runner = undefined;
      finish({
        fault: signal === 'SIGKILL' ? `It hung on ${name}.` : `It died on ${name}, with ${signal ?? status}.`,
      });
    });
    runner.send([name, number]);
  });
}

async function parent([minutes = 30, first = Date.now(), ...chosen]) {
  const names = chosen.length > 0 ? chosen : Object.keys(TARGETS);
  const [end, places] = [Date.now() + Number(minutes) * 60_000, new Set()];
  let [cases, faults] = [0, 0];
  mkdirSync(FOLDER, { recursive: true });
  console.log(`Fuzzing ${names.join(', ')} for ${minutes} minutes, from number ${first}.`);
  for (let number = Number(first); Date.now() < end; number++) {
    for (const name of names) {
      const { fault, seconds } = await attempt(name, number);
      cases++;
      if (fault) faults++;
      // Each place in the code is told of once.
      const place = fault && (/\n +at .*/.exec(fault)?.[0] ?? number);
      if (fault ? places.has(place) : seconds < SLOW_SECONDS) continue;
      places.add(place);
      writeFileSync(`${FOLDER}/${name}-${number}`, mutantOf(name, number));
      console.log(`${FOLDER}/${name}-${number}: ${fault?.slice(0, 1500) ?? `slow, ${seconds.toFixed(1)} s`}`);
    }
  }
  runner?.kill();
  console.log(`${cases} cases, ${faults} faults.`);
  process.exitCode = faults > 0 ? 1 : 0;
}

if (process.send) process.on('message', child);
else void parent(process.argv.slice(2));
