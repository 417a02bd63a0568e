import type { Source } from '../../../base/location';
import { basename } from '../../../base/paths';
import { type Program, UNREAD } from '../endpoint';
import { allNamed, beside, has, lastOf, linesOf, named, rewritten, settingsOf } from '../words';

const SETTING = /^(\w+)[ \t]*(?:=[ \t]*)?('(?:''|\\.|[^'\\]){0,4096}'|[^\s#]*)/d;

const parse = (source: Source) =>
  settingsOf(linesOf(source), SETTING).map(({ name, args }) => ({
    name: name.toLowerCase(),
    args: args.map(word => rewritten(word, /'(')|\\(.)/g, '$1$2')),
  }));

export const postgresql: Program = {
  name: 'PostgreSQL',
  chainsFromCas: true,
  passphraseSetting: 'ssl_passphrase_command',
  recognises: ({ path, text }) =>
    basename(path) === 'postgresql.conf' || /^[ \t]*ssl_(cert|key|ca)_file\b/im.test(text),
  async read(reader) {
    const { main } = reader;
    // What ALTER SYSTEM has set is read last.
    const auto = { source: main, start: 0, end: 0, text: 'postgresql.auto.conf' };
    const withAuto = (source: Source) => [
      ...parse(source),
      ...(source === main && basename(main.path) === 'postgresql.conf'
        ? [{ name: 'include', args: [auto] }]
        : []),
    ];
    const all = await reader.expand(withAuto, ({ name, args: [path] }) =>
      path && /^include(_if_exists|_dir)?$/.test(name)
        ? { ...named(path, beside(path.source)), inFolder: /\.conf$/, isImplied: path === auto }
        : undefined,
    );
    const settings = all.filter(({ name, args }) => name !== UNREAD || args[0] !== auto);
    const bases = beside(main, lastOf(settings, 'data_directory')?.text ?? '/var/lib/postgresql/data');
    const anchor =
      lastOf(settings, 'ssl_cert_file') ?? lastOf(settings, 'ssl_key_file') ?? lastOf(settings, 'ssl');
    const isWhole = basename(main.path) === 'postgresql.conf' && !has(settings, UNREAD);
    const fileOf = (setting: string, usual: string) => {
      const word = lastOf(settings, setting);
      if (word) return named(word, bases);
      return anchor && isWhole ? { ...named(anchor, bases, usual), isImplied: true } : undefined;
    };
    const certificate = fileOf('ssl_cert_file', 'server.crt');
    const key = fileOf('ssl_key_file', 'server.key') ?? 'unknown';
    return [
      {
        side: 'server',
        identities: certificate ? [{ certificate, key }] : [],
        cas: allNamed([lastOf(settings, 'ssl_ca_file')], bases),
        crls: allNamed([lastOf(settings, 'ssl_crl_file')], bases),
        hasPassphrase: lastOf(settings, 'ssl_passphrase_command') !== undefined,
        isIdle: /^(off|false|no|0)$/i.test(lastOf(settings, 'ssl')?.text ?? ''),
      },
    ];
  },
};
