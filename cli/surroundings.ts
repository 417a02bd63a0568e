import { MAX_OBJECT_FILE_BYTES } from '../core/base/host';
import { Refusal } from '../core/base/problem';
import { encodeText } from '../core/base/text';
import { quote } from '../core/base/wording';
import type { OpenedFile } from '../core/inspect/file';
import { machine } from '../core/node/machine';
import { systemCertificates } from '../core/node/system-roots';
import { Catalog } from '../core/workspace/catalog';
import { judgedObjectsOf, judgeOfFile, type Surroundings } from '../core/workspace/file-status';
import { rootsAmong } from '../core/workspace/system-roots';
import { readArgument } from './command';

/** The flags that say where chains and CRLs are looked for. */
export const SURROUNDING_FLAGS = {
  'ca-file': { type: 'string', multiple: true },
  with: { type: 'string', multiple: true },
  'system-roots': { type: 'boolean' },
} as const;

async function catalogOf(files: readonly string[] = []): Promise<Catalog> {
  const catalog = new Catalog();
  for (const file of files)
    await catalog.add(file, await readArgument(file, MAX_OBJECT_FILE_BYTES), new Date());
  return catalog;
}

async function systemRoots(): Promise<Catalog> {
  const pem = await systemCertificates();
  if (pem !== undefined) return rootsAmong(pem);
  throw new Refusal(
    "--system-roots needs Node 22.15 or later. Or give --ca-file the system's bundle of roots.",
  );
}

/** The public roots are left to `withPublicRoots`, as a config or a key has no use for them. */
export async function surroundingsOf(flags: {
  'ca-file'?: string[] | undefined;
  with?: string[] | undefined;
  'system-roots'?: boolean | undefined;
}): Promise<Surroundings> {
  const settings = await catalogOf(flags['ca-file']);
  const empty = flags['ca-file']?.find(file => settings.only(file).list(['certificate']).length === 0);
  if (empty !== undefined)
    throw new Refusal(`${quote(empty)} holds no certificate. Give --ca-file the roots that you trust.`);
  return {
    settings,
    public: new Catalog(),
    workspace: await catalogOf(flags.with),
    ...(flags['system-roots'] && { system: await systemRoots() }),
  };
}

export async function withPublicRoots(surroundings: Surroundings): Promise<Surroundings> {
  const roots = surroundings.public;
  if (roots.orderedIn('').length === 0)
    await roots.add('', encodeText(await machine().publicRoots()), new Date());
  return surroundings;
}

export async function judgeFor(
  { entries }: OpenedFile,
  file: string,
  surroundings: Surroundings,
  expiryDays: number,
  withClients = false,
) {
  const now = new Date();
  if (judgedObjectsOf(entries).length > 0) await withPublicRoots(surroundings);
  return judgeOfFile(entries, file, surroundings, { now, expiryDays, withClients });
}
