import type { Diagnostic, Fix } from '../../base/problem';
import { isSince, type Release, RELEASES, since } from '../../base/release';
import { quote } from '../../base/wording';
import type { Config, Section, Setting } from '../../conf/config';
import type { Analysis } from '../analyse';
import { atEnd, placesOf, setKey } from '../edits';
import { byRelease } from '../releases';
import { finding, type Rule, sectionsWith } from './rule';

// Providers that load without complaint, and leave nothing to work with.

const ON = /^(1|yes|YES|true|TRUE|on|ON)$/;
const OFF = /^(0|no|NO|false|FALSE|off|OFF)$/;

interface Provider {
  readonly name: string;
  readonly listing: Setting;
  /** Undefined when it is in a file that was not read. */
  readonly section: Section | undefined;
}

function providersIn({ sections }: Config, list: Section): Provider[] {
  return [...list.settings.values()].map(listing => {
    const section = sections.get(listing.value.text);
    return { name: section?.settings.get('identity')?.value.text ?? listing.name.text, listing, section };
  });
}

const allProviders = (analysis: Analysis) =>
  sectionsWith(analysis, 'provider-list').flatMap(([list]) => providersIn(analysis.config, list));

export function hasOtherProviders(analysis: Analysis): boolean {
  return allProviders(analysis).some(({ name }) => !/^(default|legacy|base|fips|null)$/.test(name));
}

function isActive({ section }: Provider, release: Release): boolean {
  const activate = section?.settings.get('activate');
  if (!activate) return !section;
  return !activate.certain || !isSince(release, '3.5') || ON.test(activate.value.text);
}

export const providers: Rule = function* (analysis) {
  const { config } = analysis;
  const target = analysis.oids.release;
  if (target === '1.1.1') return;
  for (const [list] of sectionsWith(analysis, 'provider-list')) {
    const listed = providersIn(config, list);
    // With no target, what any release is left without is worth a warning.
    const states = (target ? [target] : since('3.0')).map(release =>
      listed.filter(provider => isActive(provider, release)).map(({ name }) => name),
    );
    const lacking = (name: string, message: string) => {
      const idle = listed.find(provider => provider.name === name)?.section;
      return finding('warning', 'missing-key', (idle ?? list).header, message, [
        activation(config, list, name, idle),
      ]);
    };
    const isWithout = (active: readonly string[], ...names: string[]) =>
      !names.some(name => active.includes(name));
    if (states.some(active => active.length > 0 && isWithout(active, 'default', 'fips')))
      yield* lacking(
        'default',
        'Once any provider is activated, OpenSSL no longer loads the default one, and most algorithms are gone. Give it "activate = 1".',
      );
    if (states.some(active => active.includes('fips') && isWithout(active, 'default', 'base')))
      yield* lacking(
        'base',
        'The fips provider can neither read nor write a key, and no other is active. Activate the base provider too.',
      );
    const legacy = listed.find(({ name }) => name === 'legacy')?.section;
    if (legacy && !legacy.settings.has('activate') && config.whole)
      yield* lacking(
        'legacy',
        'The legacy provider is listed but not activated, so the old algorithms stay off. Give it "activate = 1".',
      );
  }
  for (const [section, { lenient }] of sectionsWith(analysis, 'provider'))
    for (const key of ['activate', 'soft_load'])
      yield* switchFaults(target, section.settings.get(key), lenient === true);
  yield* fipsOnly(analysis);
};

function activation(config: Config, list: Section, name: string, idle: Section | undefined): Fix {
  const edits = idle
    ? [setKey(config, idle.name, 'activate', '1')]
    : [
        setKey(config, list.name, name, `${name}_provider`),
        atEnd(config.main.source, `[${name}_provider]\nactivate = 1\n`),
      ];
  return { title: `Activate the ${name} provider`, edits };
}

function switchFaults(
  target: Release | undefined,
  setting: Setting | undefined,
  lenient: boolean,
): Diagnostic[] {
  if (!setting?.certain || setting.concealed || ON.test(setting.value.text)) return [];
  const { name, value } = setting;
  const common = { code: 'misread-value', location: placesOf(setting).value } as const;
  if (OFF.test(value.text)) {
    const message = `Any value turns ${name.text} on there, even ${quote(value.text)}. Remove the line.`;
    return byRelease(target, ['3.0'], { ...common, severity: 'warning', message }, 'misread');
  }
  const meant = OFF.test(value.text.toLowerCase()) ? '0' : '1';
  return byRelease(target, since('3.5'), {
    ...common,
    severity: lenient ? 'warning' : 'error',
    message: `${quote(value.text)} is neither on nor off, so the provider is not loaded. Write "${meant}".`,
    fixes: value.changeTo(meant),
  });
}

function* fipsOnly(analysis: Analysis): Iterable<Diagnostic> {
  const hasFips = allProviders(analysis).some(
    provider => provider.name === 'fips' && RELEASES.some(release => isActive(provider, release)),
  );
  if (hasFips || !analysis.config.whole) return;
  for (const [{ settings }] of sectionsWith(analysis, 'algorithms')) {
    const demands = [...settings.values()].filter(({ name, value }) =>
      name.text === 'fips_mode'
        ? /^(y|true)/i.test(value.text)
        : name.text === 'default_properties' &&
          /(^|,)\s*(fips\s*(=\s*"?yes"?\s*)?|provider\s*=\s*fips\s*)(,|$)/.test(value.text),
    );
    for (const setting of demands)
      yield* finding(
        'warning',
        'missing-key',
        placesOf(setting).value,
        "This allows only the fips provider's algorithms, and that provider is not activated, so none is left. Activate fips and base, or remove this line.",
      );
  }
}
