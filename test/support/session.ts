// It imports nothing of vitest's, so that test/hosts/cycle.ts can run it on any runtime.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { USUAL_LINT } from '../../core/checks/lint/rule';
import { Catalog } from '../../core/workspace/catalog';
import { trustReportOf } from '../../core/workspace/trust';
import { machine } from '../../core/node/machine';
import { TASKS } from '../../core/tasks';
import { Session } from '../../core/tasks/engine/session';
import { discoverAuthorities } from '../../core/tasks/parts/authorities';
import { readCertificate } from '../../core/x509/certificate';

/** A task on a folder, as the editor would start it. */
export async function sessionIn(folder, id, { subject = undefined, ...more } = {}) {
  const paths = Object.keys(folder.contents()).map(folder.at);
  const [workspace, none] = [new Catalog(), new Catalog()];
  for (const path of paths) await workspace.add(path, readFileSync(path), new Date());
  const configs = paths.filter(path => /\.cnf$|index.txt$/.test(path));
  const real = { ...machine(), environment: {} };
  return new Session(TASKS[`pki.${id}`], {
    machine: real,
    root: folder.path,
    subject: subject && folder.at(subject),
    workingDirectory: '',
    environment: {},
    lint: USUAL_LINT,
    authorities: () =>
      discoverAuthorities(
        configs.map(path => ({ path, directories: [dirname(path), folder.path], environment: {} })),
        real,
      ),
    configs: async () => configs,
    listings: async kinds => workspace.list(kinds),
    async trustReport({ certificates }, own) {
      if (!certificates) return undefined;
      const file = new Catalog();
      await file.add(own.file, certificates, new Date());
      return trustReportOf(
        readCertificate(certificates),
        { workspace, public: none, settings: none, file },
        new Date(),
      );
    },
    ...more,
  });
}

export const PASSPHRASE = 'open sesame';

/** For PKCS#12, whose usual 600,000 take seconds each time that the file is opened. */
const FEW_ROUNDS = '2048';

/** Fills in every passphrase that is asked for. */
export async function draftOf(session, values = {}) {
  const draft = await session.draft({ rounds: FEW_ROUNDS, ...values });
  const asked = draft.fields.filter(({ kind, missing }) => kind === 'password' && missing);
  return asked.length === 0
    ? draft
    : draftOf(session, { ...values, ...Object.fromEntries(asked.map(({ id }) => [id, PASSPHRASE])) });
}
