// The overview's jobs. They run in the index's thread, which has the certificates.
import { storeOf } from '../../core/containers/formats';
import { expiringIn, type FileUse } from '../../core/workspace/expiry';
import { ExpiryTable, type ExpiryView } from '../../core/workspace/expiry-table';
import { workspace } from './index-jobs';

let table: ExpiryTable | undefined;

export const EXPIRY_JOBS = {
  /** `folders` are the workspace's, as URIs. `locked` counts the stores that hide what they hold. */
  openExpiry(uses: readonly FileUse[], expiryDays: number, folders: readonly string[]) {
    const nameOf = (file: string) =>
      decodeURIComponent(file.slice(folders.find(folder => file.startsWith(folder))?.length));
    table = new ExpiryTable(expiringIn(workspace, uses), new Date(), expiryDays, nameOf);
    const locked = [...workspace.contents()].filter(
      ([, objects]) =>
        objects.some(({ kind, listing }) => storeOf(kind) && listing?.locked) &&
        !objects.some(({ kind }) => kind === 'certificate'),
    );
    return {
      ...table.summary(),
      locked: locked.slice(0, 20).map(([, [first]]) => first?.place.file ?? ''),
      totalLocked: locked.length,
    };
  },
  expiryRows: (view: ExpiryView, start: number, length: number) =>
    table?.page(view, start, length) ?? { total: 0, rows: [] },
};
