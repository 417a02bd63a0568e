import type { Source } from '../../../base/location';
import type { Directive, Endpoint, Program } from '../endpoint';
import { allNamed, beside, has, lastOf, linesOf, named, rewritten, settingsOf } from '../words';

const SETTING = /^(\[[^\]]*\]|!?[\w-]+)[ \t]*(?:=[ \t]*)?("[^"]*"|'[^']*'|[^#]*[^#\s]|)/d;
const SERVER_GROUP = /^\[(mysqld|server|mariadbd?)(-[\d.]+)?\]$/;

/** Each option has its group before its name, as in "[client]ssl-ca". The server's groups all count as one. */
function parse(source: Source): Directive[] {
  let group = '';
  return settingsOf(linesOf(source), SETTING).flatMap(({ name: written, args }) => {
    const name = written
      .toLowerCase()
      .replaceAll('_', '-')
      .replace(/^loose-/, '');
    if (name.startsWith('!')) return { name, args };
    if (!name.startsWith('['))
      return { name: group + name, args: args.map(word => rewritten(word, /\\\\/g, '\\')) };
    group = SERVER_GROUP.test(name) ? '[mysqld]' : name;
    return [];
  });
}

export const mysql: Program = {
  name: 'MySQL',
  chainsFromCas: true,
  recognises: ({ text }) =>
    /^[ \t]*(\[(mysql|mariadb|client\]|client-|server\])|!include(dir)?[ \t].*(mysql|\.cnf))/im.test(text) &&
    /^[ \t]*((loose[-_])?(admin[-_])?ssl[-_](cert|ca)[ \t]*=|!include)/im.test(text),
  async read(reader) {
    const options = await reader.expand(parse, ({ name, args: [path] }) =>
      path && name.startsWith('!include')
        ? { ...named(path, beside(reader.main, '/etc/mysql')), inFolder: /\.(cnf|ini)$/ }
        : undefined,
    );
    const bases = beside(reader.main, lastOf(options, '[mysqld]datadir')?.text ?? '/var/lib/mysql');
    const prefixes = new Set(options.flatMap(({ name }) => /^(.*)ssl-(?:cert|ca)$/.exec(name)?.[1] ?? []));
    return [...prefixes].slice(0, 100).map((prefix): Endpoint => {
      const isServer = prefix.startsWith('[mysqld]');
      const shared = isServer ? ['[client-server]'] : ['[client-server]', '[client]'];
      const files = (name: string) =>
        allNamed([lastOf(options, ...[prefix, ...shared].map(group => `${group}ssl-${name}`))], bases);
      const [key] = files('key');
      return {
        side: isServer
          ? 'server'
          : /^\[(client|mysql(dump|admin)?|mariadb-client)\]/.test(prefix)
            ? 'client'
            : 'either',
        identities: files('cert').map(certificate => ({ certificate, key })),
        cas: files('ca'),
        crls: files('crl'),
        hasHiddenChain: files('capath').length > 0,
        isIdle:
          has(options, `${prefix}skip-ssl`) ||
          /^(0|off|false)$/i.test(lastOf(options, `${prefix}ssl`)?.text ?? ''),
      };
    });
  },
};
