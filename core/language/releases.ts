import type { Location } from '../base/location';
import { attempt, type Diagnostic, Refusal } from '../base/problem';
import { nameReleases, type Release, RELEASES, type Releases } from '../base/release';
import type { Config } from '../conf/config';
import { oidsOf } from '../conf/oid-section';
import { OidNames } from '../der/oids';
import { releasesKnowing } from '../der/release-oids';

// With a target, a fault is what that release refuses. With none, it is what all refuse, and the rest gets a note.

/** Names that notice when they are asked something that the releases answer differently. */
class WatchedNames extends OidNames {
  varies = false;

  constructor(private readonly watched: OidNames) {
    super('\n', watched);
  }

  override get release(): undefined {
    this.varies = true;
    return undefined;
  }

  override get own() {
    return this.watched.own;
  }

  override find(text: string): string | undefined {
    this.varies ||= !/^\d/.test(text) && releasesKnowing(text) !== undefined;
    return this.watched.find(text);
  }

  override findShort(name: string): string | undefined {
    this.varies ||= releasesKnowing(name) !== undefined;
    return this.watched.findShort(name);
  }
}

/** The names of each release, under those that a config has with no target. */
const namesByRelease = new WeakMap<OidNames, readonly OidNames[]>();

function namesOfEach(config: Config, oids: OidNames): readonly OidNames[] {
  const names = namesByRelease.get(oids) ?? RELEASES.map(release => oidsOf(config, { release }));
  namesByRelease.set(oids, names);
  return names;
}

interface Trial {
  readonly fault: Refusal;
  /** Those that have this fault. */
  readonly refusing: Releases;
}

/** Runs an encoder: once, unless there is no target and the release makes a difference to it. */
export function tryEncoder(
  { config, oids }: { readonly config: Config; readonly oids: OidNames },
  encode: (oids: OidNames) => unknown,
): Trial | undefined {
  const watched = oids.release ? undefined : new WatchedNames(oids);
  const first = attempt(() => encode(watched ?? oids));
  if (!watched?.varies) return first instanceof Refusal ? { fault: first, refusing: RELEASES } : undefined;
  const outcomes = namesOfEach(config, oids).map(names => attempt(() => encode(names)));
  const faults = outcomes.filter(outcome => outcome instanceof Refusal);
  // The release that got furthest has found what is wrong for the most.
  const fault = faults.toSorted((a, b) => (a.location?.start ?? 0) - (b.location?.start ?? 0)).at(-1);
  return fault && { fault, refusing: RELEASES.filter((_, place) => outcomes[place] instanceof Refusal) };
}

/** `diagnostic` as it is, as a note that names the `refusing` releases, or not at all. */
export function byRelease(
  target: Release | undefined,
  refusing: Releases,
  diagnostic: Omit<Diagnostic, 'location'> & { readonly location: Location | undefined },
  verb = 'refuse',
): Diagnostic[] {
  const { location, message } = diagnostic;
  if (!location || !refusing.some(release => release === (target ?? release))) return [];
  if (target !== undefined || refusing.length === RELEASES.length) return [{ ...diagnostic, location }];
  const who = `${nameReleases(refusing)} ${verb}${refusing.length > 1 ? '' : 's'} this.`;
  return [
    { ...diagnostic, location, severity: 'info', code: 'release-dependent', message: `${who} ${message}` },
  ];
}
