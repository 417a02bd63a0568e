import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** One folder for all that a run writes, removed when it ends. */
export default function setup() {
  if (process.env.PKI_SCRATCH) return undefined;
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'pki-test-')));
  process.env.PKI_SCRATCH = root;
  return () => rmSync(root, { recursive: true, force: true, maxRetries: 5 });
}
