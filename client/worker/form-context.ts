import { tokens } from '#local';
import { toHex } from '../../core/base/bytes';
import type { WritableFiles } from '../../core/base/host';
import { asRefusal, Refusal } from '../../core/base/problem';
import { RELEASE_VARIABLE, type Release } from '../../core/base/release';
import { readSource } from '../../core/conf/source';
import { sha256 } from '../../core/crypto/digests';
import { isOpenSslConfig } from '../../core/language/recognise';
import type { TaskContext } from '../../core/tasks/engine/context';
import { type Candidate, discoverAuthorities } from '../../core/tasks/parts/authorities';
import type { Runner } from './channel';
import { machine } from './parent';

/** What a form's thread asks of the extension host. */
export interface FormServices extends Pick<TaskContext, 'listings' | 'trustReport'> {
  readonly deployments: NonNullable<TaskContext['deployments']>;
  /** The files that may be a CA's config or database. */
  readonly candidates: () => Promise<readonly Candidate[]>;
  readonly configPaths: () => Promise<readonly string[]>;
  readonly progress: (draft: number, text: string) => void;
  /** From one to the other, the thread is not ended. */
  readonly hold: () => void;
  readonly release: () => void;
}

export type Setting = Pick<
  TaskContext,
  'root' | 'subject' | 'section' | 'reference' | 'selected' | 'workingDirectory' | 'environment' | 'lint'
> & {
  readonly release?: Release | undefined;
  readonly tokenModule?: string | undefined;
  readonly isTrusted?: boolean;
};

/**
 * A thread that was ended with a CA's lock in hand would leave a transaction half done. One that only waits for the
 * lock has written nothing, and gives up once its form is closed.
 */
function holdingWhileLocked(
  files: WritableFiles,
  host: Runner<FormServices>,
  closing: AbortSignal,
): WritableFiles {
  return {
    ...files,
    async lock(path, tell) {
      const waiting = (text: string) => {
        if (closing.aborted)
          throw new Refusal("The form was closed while it waited for the CA's lock, so nothing was written.");
        tell?.(text);
      };
      await host('hold');
      const lock = await files.lock(path, waiting).catch(async (error: unknown) => {
        await host('release');
        throw error;
      });
      return { ...lock, release: () => lock.release().then(() => host('release')) };
    },
  };
}

async function configsAmong(paths: readonly string[]): Promise<string[]> {
  const { files } = machine();
  const sources = await Promise.all(paths.map(path => readSource(files, path).catch(asRefusal)));
  return sources.flatMap(source =>
    source instanceof Refusal || !isOpenSslConfig(source.text) ? [] : source.path,
  );
}

/** `forget` drops what was found in the workspace, so that it is looked for again. */
export function contextOf(setting: Setting, host: Runner<FormServices>, closing: AbortSignal) {
  const found = new Map<string, Promise<unknown>>();
  const once = <T>(key: string, find: () => Promise<T>) =>
    (found.get(key) ?? found.set(key, find()).get(key)) as Promise<T>;
  const context: TaskContext = {
    ...setting,
    machine: {
      ...machine(),
      tokens: setting.isTrusted ? tokens(setting.tokenModule) : undefined,
      files: holdingWhileLocked(machine().files, host, closing),
      ...(setting.release && {
        environment: { ...machine().environment, [RELEASE_VARIABLE]: setting.release },
      }),
    },
    authorities: () =>
      once('authorities', async () => discoverAuthorities(await host('candidates'), machine())),
    configs: () => once('configs', async () => configsAmong(await host('configPaths'))),
    listings: kinds => once(kinds.join(), () => host('listings', kinds)),
    deployments: () => once('deployments', () => host('deployments')),
    trustReport: (query, own) =>
      once(`${own.file} ${toHex(sha256.hash(query.certificates ?? new Uint8Array()))}`, () =>
        host('trustReport', query, own),
      ),
  };
  return { context, forget: () => found.clear() };
}
