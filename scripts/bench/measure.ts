import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

export const PKIW = [process.execPath, resolve('dist/cli.js')];

export interface Cost {
  readonly milliseconds: number;
  readonly megabytes?: number;
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? NaN;
}

export const median = (values: readonly number[]) => percentile(values, 0.5);

/** The median time and the median peak memory of a whole process. */
export function measure(words: readonly string[], cwd: string, count = 15, prepare?: () => void): Cost {
  const env = { PATH: process.env.PATH, OPENSSL_CONF: '/dev/null' };
  const runs = Array.from({ length: count }, () => {
    prepare?.();
    const start = performance.now();
    const { status, stderr } = spawnSync('/usr/bin/time', ['-f', '%M', ...words], {
      cwd,
      env,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    if (status !== 0) throw new Error(`${words.join(' ')} failed: ${stderr.toString()}`);
    return [performance.now() - start, Number(/(\d+)\s*$/.exec(stderr.toString())?.[1]) / 1024];
  });
  const column = (place: number) => runs.map(run => run[place] ?? NaN);
  return { milliseconds: median(column(0)), megabytes: median(column(1)) };
}
