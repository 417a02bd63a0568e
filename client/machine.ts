import { machine as local } from '#local';
import type { Machine } from '../core/base/host';
import { withVirtualFiles } from '../core/base/virtual-files';
import { EDITOR_FILES } from './editor-files';

/** For the engine's work in the extension host itself. */
export function machine(): Machine {
  const own = local();
  return { ...own, files: withVirtualFiles(own.files, EDITOR_FILES) };
}
