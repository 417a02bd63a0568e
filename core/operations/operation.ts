import type { Host } from '../base/host';
import type { Warning } from '../base/problem';
import type { CertificateBody } from '../x509/certificate';
import type { Options, OptionTable } from './options';
import { areAlike, commitOrReplan, recording } from './replan';
import { type Finished, type Outcome, Run, type Signing } from './run';
import { passphraseFiles, withPassphraseSources } from './shared/passphrases';

/** What an operation is about to do. Making one changes nothing. */
export interface Plan {
  /** What a CA will sign. */
  readonly certificates: readonly CertificateBody[];
  readonly warnings: readonly Warning[];
  /** The files that it will write, backups aside. */
  readonly paths: readonly string[];
  /** Writes every file or none. Throws `StalePlan` if more has changed since than a CA's next serial and the time. */
  commit(): Promise<Outcome>;
  /** For a caller that commits several operations as one. */
  finish(): Promise<Finished>;
  /** For one that was finished with placeholders: signs the very same bytes, without planning again. */
  finishAgain(signing: Signing): Promise<Finished>;
}

export interface Operation<Name extends string = string> {
  readonly options: OptionTable<Name>;
  plan(options: Options<Name>, host: Host): Promise<Plan>;
}

export function defineOperation<Name extends string>(
  options: OptionTable<Name>,
  work: (run: Run<NoInfer<Name>>) => Promise<void>,
): Operation<Name> {
  return {
    options,
    async plan(given, host) {
      const shared = given as Options<string>;
      const sources = { passin: shared.get('passin'), passout: shared.get('passout') };
      const { host: recorded, replay } = recording(await withPassphraseSources(host, sources));
      const planWith = async (chosen: Host) => {
        const run = new Run(given, chosen);
        run.protect(
          passphraseFiles(
            [
              sources.passin,
              sources.passout,
              shared.get('pass'),
              shared.get('password'),
              shared.get('passcerts'),
            ],
            host,
          ),
        );
        await work(run);
        if (shared.has('rand')) chosen.tell("-rand adds nothing: the system's generator needs no seed.\n");
        if (shared.has('writerand'))
          (await run.output(shared.get('writerand'))).write(host.random(1024), { secret: true });
        return run as Run;
      };
      const run = await planWith(recorded);
      const { certificates, warnings, paths, lockedPath } = run;
      async function commit(): Promise<Outcome> {
        if (lockedPath === undefined) return run.commit();
        const outcome = await commitOrReplan({
          approved: run,
          host,
          lockedPath,
          planAgain(files, stale) {
            const again = replay(stale);
            return planWith({ ...again, files: { ...again.files, lock: path => files.lock(path) } });
          },
          commit: plan => plan.commit(run.host),
          isAlike: again => areAlike(run, again) && !again.overwritesMoreThan(run),
        });
        if ('stale' in outcome) throw outcome.stale;
        return outcome.result;
      }
      return {
        certificates,
        warnings,
        paths,
        commit,
        finish: () => run.finish(),
        finishAgain: signing => run.finishAgain(signing),
      };
    },
  };
}
