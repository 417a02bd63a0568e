import { findRelease, type Release } from '../base/release';

/** The `pki.*` settings. */
export interface Settings {
  /** Empty when it is left to be found. */
  readonly workingDirectory: string;
  readonly environment: Readonly<Record<string, string>>;
  readonly ignoredRules: readonly string[];
  /** As the user typed it. */
  readonly waivers: unknown;
  readonly release: Release | undefined;
}

/** Takes what an editor sends, which is whatever the user typed. */
export function readSettings(raw: unknown): Settings {
  const { workingDirectory, environment, ignoredRules, opensslVersion, waivers } = Object(raw) as Record<
    string,
    unknown
  >;
  const variables = Object.entries(Object(environment) as Record<string, unknown>);
  return {
    workingDirectory: typeof workingDirectory === 'string' ? workingDirectory : '',
    ignoredRules: Array.isArray(ignoredRules) ? ignoredRules.map(String) : [],
    waivers,
    release: typeof opensslVersion === 'string' ? findRelease(opensslVersion) : undefined,
    environment: Object.fromEntries(variables.map(([name, value]) => [name, String(value)])),
  };
}
