import type { Source } from '../../../base/location';
import { type Bases, type Directive, type Endpoint, type Program, UNREAD, type Word } from '../endpoint';
import {
  allNamed,
  around,
  beside,
  DEEPEST_BLOCK,
  has,
  lastOf,
  named,
  rewritten,
  unquoted,
  valuesOf,
  wordAt,
} from '../words';

/** A comment, a template's statement, a quoted word, a bare word or a mark. */
const TOKEN =
  /#[^\r\n]*|\{%[^%\n]*%\}|<%(?!=)[^%\n]*%>|"(?:\\.|[^"\\]){0,4096}"|'(?:\\.|[^'\\]){0,4096}'|(?:\\.|\$\{\w*\}?|\{\{[^{}\n]*\}\}|<%=[^%\n]*%>|[^\s;{}])(?:\\.|\$\{\w*\}?|\{\{[^{}\n]*\}\}|[^\s;{]){0,4096}|[;{}]/g;

function parse(source: Source): Directive[] {
  const top: Directive[] = [];
  const open: Directive[][] = [];
  let words: Word[] = [];
  for (const { 0: token, index } of source.text.matchAll(TOKEN)) {
    if (/^(#|\{%|<%(?!=))/.test(token)) continue;
    if (!/^[;{}]$/.test(token)) {
      words.push(rewritten(unquoted(wordAt(source, index, token)), /\\(["'\\])/g, '$1'));
      continue;
    }
    const into = open.at(-1) ?? top;
    const [first, ...args] = words;
    const block = token === '{' && open.length < DEEPEST_BLOCK ? [] : undefined;
    if (first) into.push({ name: first.text, args, ...(block && { block }) });
    if (token === '{') open.push(block ?? into);
    if (token === '}') open.pop();
    words = [];
  }
  return top;
}

/** A block's own directives, and then those of each block around it. */
type Scope = readonly (readonly Directive[])[];

/** A block that has a directive inherits none of that name. An include that was not read may have had one. */
function inherited(scope: Scope, name: string): Word[] {
  return valuesOf(scope.find(level => has(level, name) || has(level, UNREAD)) ?? [], name);
}

/** `prefix` is "proxy_" or the like for nginx as a client. */
function endpointOf(scope: Scope, prefix: string, bases: Bases, isWhole: boolean): Endpoint {
  const get = (name: string) => inherited(scope, `${prefix}ssl_${name}`);
  const keys = get('certificate_key');
  const lacking = isWhole && !scope.some(level => has(level, UNREAD)) ? 'none' : 'unknown';
  return {
    side: prefix ? 'client' : 'server',
    identities: get('certificate').map((word, place) => {
      const key = keys[place];
      return { certificate: named(word, bases), key: key ? named(key, bases) : lacking };
    }),
    cas: allNamed([...get('client_certificate'), ...get('trusted_certificate')], bases),
    crls: allNamed(get('crl'), bases),
    hasPassphrase: scope.some(level => has(level, `${prefix}ssl_password_file`)),
  };
}

function listensOf(server: readonly Directive[]) {
  return server
    .filter(({ name }) => name === 'listen')
    .map(({ args: [address, ...flags] }) => ({
      word: address,
      address: address?.text.replace(/^(\*|0\.0\.0\.0):/, '') ?? '',
      isTls: flags.some(({ text }) => text === 'ssl' || text === 'quic'),
      isDefault: flags.some(({ text }) => text.startsWith('default')),
    }));
}

/** ".example.com" is that name and all below it. A regular expression counts if only one name can match it. */
function namesOf(word: Word): Word[] {
  const { text } = word;
  if (/^~\^([\w-]|\\\.)+\$$/.test(text)) return [rewritten(word, /[~^$\\]/g, '')];
  if (text.startsWith('.')) return [text.slice(1), `*${text}`].map(name => ({ ...word, text: name }));
  return /^(default(_server)?|catch-?all)$/.test(text) ? [] : [word];
}

/** The servers of one `http`, `stream` or `mail` block. */
function serversOf(outer: readonly Directive[], kind: string, bases: Bases, isWhole: boolean): Endpoint[] {
  const shared = outer.filter(({ block, name }) => !block || name.startsWith('ssl_'));
  const servers = outer
    .flatMap(({ name, block }) => (name === 'server' && block ? [block] : []))
    .map(block => ({
      block,
      listens: listensOf(block),
      own: endpointOf([block, shared], '', bases, isWhole),
    }));
  // One server's "ssl" holds for all on that address.
  const secured = new Set<string>();
  const defaults = new Map<string, Endpoint>();
  for (const { listens, own } of servers)
    for (const { address, isTls, isDefault } of listens) {
      if (isTls) secured.add(address);
      if (isDefault || !defaults.has(address)) defaults.set(address, own);
    }
  const claimed = new Set<string>();
  const endpoints = servers.map(({ block, listens, own }): Endpoint => {
    const isOn = (name: string) => (lastOf(block, name) ?? lastOf(shared, name))?.text === 'on';
    const address = listens.find(listen => secured.has(listen.address))?.address;
    const isTls = address !== undefined || isOn('ssl') || (listens.length === 0 && has(block, UNREAD));
    const isScripted = [...block, ...shared].some(({ name }) => name.startsWith('ssl_certificate_by_'));
    if (isScripted) return { ...own, isIdle: true };
    if (!isTls || kind === 'mail' || isOn('ssl_reject_handshake')) return own;
    const first = defaults.get(address ?? '');
    const names = block
      .flatMap(({ name, args }) => (name === 'server_name' ? args.flatMap(namesOf) : []))
      // A client sends no name for an address, and so gets the default server.
      .filter(({ text }) => first === own || !/^[\d.]+$|:/.test(text))
      // Of two servers with one name on one address, the first has it.
      .filter(({ text }) => !isWhole || claimed.size < claimed.add(`${address ?? ''} ${text}`).size);
    const borrows = own.identities.length === 0 && isWhole && !has([...block, ...shared], UNREAD);
    const leads = listens.find(listen => secured.has(listen.address) && defaults.get(listen.address) === own);
    const listensBare = borrows && !has(outer, UNREAD) ? leads?.word : undefined;
    return { ...(borrows && first ? first : own), names, listensBare };
  });
  // What no server inherits is shown, and is loaded only if the servers are elsewhere.
  const unused = servers.length > 0 && !has(shared, UNREAD);
  return [...endpoints, { ...endpointOf([shared], '', bases, false), isIdle: unused }];
}

function clientsIn(level: readonly Directive[], outer: Scope, bases: Bases): Endpoint[] {
  const scope = [level, ...outer];
  const own = ['proxy_', 'grpc_', 'uwsgi_']
    .filter(prefix => level.some(({ name }) => name.startsWith(`${prefix}ssl_`)))
    .map(prefix => endpointOf(scope, prefix, bases, false));
  const passed = [level.filter(({ name }) => name.includes('_ssl_')), ...outer];
  return [...own, ...level.flatMap(({ block }) => (block ? clientsIn(block, passed, bases) : []))];
}

const CONTEXTS = ['http', 'stream', 'mail'];

export const nginx: Program = {
  name: 'nginx',
  sortsKeys: true,
  passphraseSetting: 'ssl_password_file',
  recognises: ({ text }) =>
    /(^|[;{}])[ \t]*((http|stream|mail|server)\s{0,99}\{|(proxy_|grpc_|uwsgi_)?ssl_(client_|trusted_)?certificate(_key)?[ \t]+[^\s=])/m.test(
      text,
    ),
  async read(reader) {
    const isWhole = /(^|[;}])[ \t]*(events|http)\s{0,99}\{/m.test(reader.main.text);
    const bases = (isWhole ? beside : around)(reader.main, '/etc/nginx');
    const top = await reader.expand(parse, ({ name, args: [path] }) =>
      name === 'include' && path ? named(path, bases) : undefined,
    );
    return [
      ...top.flatMap(({ name, block }) =>
        block && CONTEXTS.includes(name) ? serversOf(block, name, bases, true) : [],
      ),
      ...serversOf(top, 'http', bases, false),
      ...clientsIn(top, [], bases),
    ];
  },
};
