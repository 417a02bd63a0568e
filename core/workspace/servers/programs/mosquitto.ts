import type { Source } from '../../../base/location';
import { type Directive, type Endpoint, type Program, UNREAD } from '../endpoint';
import { allNamed, beside, has, lastOf, linesOf, named, settingsOf } from '../words';

/** A value is the rest of its line, spaces and all. */
const parse = (source: Source) => settingsOf(linesOf(source), /^(\w+)[ \t]+(.*)/d);

/** `starter` begins a new listener or bridge. */
function groupsOf(settings: readonly Directive[], starter: string): Directive[][] {
  const groups: Directive[][] = [[]];
  for (const setting of settings) {
    if (setting.name === starter) groups.push([]);
    groups.at(-1)?.push(setting);
  }
  return groups;
}

export const mosquitto: Program = {
  name: 'Mosquitto',
  chainsFromCas: true,
  recognises: ({ path, text }) =>
    /mosquitto\.conf$/.test(path) || /^[ \t]*(bridge_)?(cert|ca)file[ \t]+[^\s=]/m.test(text),
  async read(reader) {
    const bases = beside(reader.main, '/etc/mosquitto');
    const settings = await reader.expand(parse, ({ name, args: [path] }) =>
      name === 'include_dir' && path ? { ...named(path, bases), inFolder: /\.conf$/ } : undefined,
    );
    const endpointOf = (group: readonly Directive[], prefix: string): Endpoint => {
      const files = (name: string) => allNamed([lastOf(group, prefix + name)], bases);
      // A listener with no key starts all the same, and speaks no TLS.
      const lacking = !prefix && has(group, 'listener') && !has(group, UNREAD) ? 'none' : 'unknown';
      const key = has(group, `${prefix}tls_engine`) ? 'unknown' : (files('keyfile')[0] ?? lacking);
      return {
        side: prefix ? 'client' : 'server',
        identities: files('certfile').map(certificate => ({ certificate, key })),
        cas: files('cafile'),
        crls: files('crlfile'),
        hasHiddenChain: has(group, `${prefix}capath`),
      };
    };
    return [
      ...groupsOf(settings, 'listener').map(group => endpointOf(group, '')),
      ...groupsOf(settings, 'connection').map(group => endpointOf(group, 'bridge_')),
    ];
  },
};
