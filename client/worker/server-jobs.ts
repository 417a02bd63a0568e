// The check of server configs. It runs in the index's thread, which has the issuers and the keys.
import { pathKey } from '../../core/base/paths';
import { decodeText, encodeText } from '../../core/base/text';
import type { LintSettings } from '../../core/checks/lint/rule';
import type { Project } from '../../core/workspace/servers/model';
import { commentWaivers } from '../../core/workspace/waivers';
import { pathOfIndexed } from './index-files';
import { surroundingsWith } from './index-jobs';
import type { Input } from './input';
import { files as savedFiles } from './parent';

interface ServerQuery extends Omit<Project, 'files' | 'passedOver'> {
  /** The text of each editor with unsaved changes, by its `pathKey`. */
  readonly unsaved: ReadonlyMap<string, string>;
  readonly settings: LintSettings;
  readonly roots: readonly (readonly [string, Input])[];
}

const passedOver = new Set<string>();

export const SERVER_JOBS = {
  forgetConfigs(paths: readonly string[] | undefined) {
    for (const path of paths ?? [...passedOver]) passedOver.delete(path);
  },
  /** `read` has the `pathKey` of each file that the answer depends on. */
  async servers({ unsaved, settings, roots, ...project }: ServerQuery) {
    const read = new Map<string, Uint8Array | undefined>();
    const files: Project['files'] = {
      ...savedFiles,
      async read(path, limit) {
        const text = unsaved.get(pathKey(path));
        const bytes =
          text !== undefined && text.length <= limit ? encodeText(text) : await savedFiles.read(path, limit);
        read.set(pathKey(path), bytes && decodeText(bytes).includes('pki-ignore') ? bytes : undefined);
        return bytes;
      },
    };
    const { checkServers } = await import('../../core/workspace/servers');
    const { findings, uses } = await checkServers(
      { ...project, files, passedOver },
      await surroundingsWith(roots),
      {
        ...settings,
        now: new Date(),
        pathOf: pathOfIndexed,
      },
    );
    for (const path of passedOver) read.delete(pathKey(path));
    const waivers = new Map(
      [...read].map(([path, bytes]) => [path, bytes && commentWaivers(decodeText(bytes))]),
    );
    return {
      findings: findings.filter(({ file, code, line }) => !waivers.get(pathKey(file))?.(code, line)),
      uses,
      read: [...read.keys()],
    };
  },
};
