import { allBut, isSince, nameReleases, RELEASES, since } from '../../base/release';
import { didYouMean, quote } from '../../base/wording';
import { meantBy } from '../../conf/meaning';
import { placesOf } from '../edits';
import { byRelease } from '../releases';
import { keyOf, KEYS } from '../schema/keys';
import type { Role } from '../schema/role';
import { finding, forEachSection, type Rule } from './rule';

// Under openssl_conf a key that is not known is refused, where elsewhere it is only left unread.

const OUTCOMES: Readonly<Partial<Record<Role, string>>> = {
  modules: 'takes it for a module that it cannot find, and reads no further here',
  algorithms: 'refuses the section',
  random: 'refuses the section',
  tls: 'cannot apply it, and 1.1.1 skips the lines below it too',
};

/** The keys that a distribution has patched in, with whose builds know them. */
const PATCHED_IN: readonly (readonly [RegExp, string])[] = [
  [/^rh-/, "Red Hat's builds, as on RHEL and Fedora,"],
];

export const libraryKeys = forEachSection({
  roles: ['modules', 'algorithms', 'random', 'tls'],
  *check({ oids: { release } }, section, { role, lenient }) {
    const goesOn = role === 'tls' ? !isSince(release, '3.5') : role === 'algorithms' && release === '1.1.1';
    const severity = lenient || goesOn ? 'warning' : 'error';
    const known = Object.keys(KEYS[role] ?? {});
    for (const setting of section.settings.values()) {
      const { name } = setting;
      const { key: location } = placesOf(setting);
      const key = keyOf(role, name.text);
      if (key) {
        const { releases = RELEASES } = key;
        const message = `${quote(name.text)} is known only to ${nameReleases(releases)}. Remove it, or target one of those.`;
        yield* byRelease(
          release,
          allBut(releases),
          { severity, code: 'unknown-key', location, message },
          role === 'algorithms' ? 'skip' : 'refuse',
        );
        continue;
      }
      const [, builds] = PATCHED_IN.find(([pattern]) => pattern.test(name.text)) ?? [];
      const free = (other: string) => Number(!section.settings.has(other));
      const near = meantBy(name.text, known).sort((a, b) => free(b) - free(a));
      yield* finding(
        // Whether a build has the key, or a folder has such a module, depends on the machine.
        builds !== undefined || role === 'modules' ? 'warning' : severity,
        'unknown-key',
        location,
        builds
          ? `Only ${builds} know ${quote(name.text)}. Any other refuses the section, and with config_diagnostics it stops. Remove the line on other systems.`
          : `OpenSSL does not know ${quote(name.text)}, so it ${OUTCOMES[role] ?? ''}. ${didYouMean(near, 'Remove it.')}`,
        name.changeTo(...near),
      );
    }
  },
});

export const pragmas: Rule = function* ({ config, oids }) {
  for (const { source, lines } of config.trees) {
    if (!source.text.includes('.pragma')) continue;
    for (const { statement } of lines) {
      if (statement.kind !== 'pragma') continue;
      yield* byRelease(oids.release, allBut(since('3.0')), {
        severity: 'error',
        code: 'invalid-pragma',
        location: { source, start: statement.name.start, end: statement.value.end },
        message:
          'Pragmas came with OpenSSL 3.0, and before it the file does not load. Remove the line, or target a later release.',
      });
    }
  }
};
