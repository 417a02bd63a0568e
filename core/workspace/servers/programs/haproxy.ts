import type { Source } from '../../../base/location';
import type { Bases, Directive, Endpoint, Identity, Named, Program, Reader, Word } from '../endpoint';
import { beside, directiveOf, has, lastOf, linesOf, named, shellWords, under } from '../words';

const SECTION = /^(global|defaults|frontend|backend|listen|peers|crt-store|resolvers|ring|log-forward)$/;
/** What HAProxy passes over in a folder of certificates. */
const EXTRA = /\/\.[^/]*$|\.(key|issuer|ocsp|sctl)$/;
const HOST_FETCH = /^((req\.)?hdr\(host\)|ssl_fc_sni)(,(lower|host_only|field\(1,:\)))*$/i;

const parse = (source: Source) => linesOf(source).flatMap(line => directiveOf(shellWords(line)));

/** The words that follow each mention of an option. */
const after = (words: readonly Word[], ...options: string[]) =>
  words.filter((_, place) => options.includes(words[place - 1]?.text ?? ''));

function sectionsOf(directives: readonly Directive[]): Directive[][] {
  const sections: Directive[][] = [[]];
  for (const directive of directives) {
    if (SECTION.test(directive.name)) sections.push([]);
    sections.at(-1)?.push(directive);
  }
  return sections;
}

/** The hosts that a test such as `hdr(host) -i a b` is true for. */
function hostsIn([fetch, ...rest]: readonly Word[]): Word[] {
  const values = rest.filter(({ text }) => text !== '-i');
  return fetch && HOST_FETCH.test(fetch.text) && !values.some(({ text }) => text.startsWith('-'))
    ? values.map(word => ({ ...word, text: word.text.replace(/:\d+$/, '') }))
    : [];
}

/** The hosts that a section sends to a backend. */
function routedHosts(section: readonly Directive[]): Word[] {
  const conditions = section
    .filter(({ name, args }) => name === 'use_backend' && args[1]?.text === 'if')
    .map(({ args }) => args.slice(2))
    .filter(words => !words.some(({ text }) => text.startsWith('!')));
  const used = new Set(conditions.flat().map(({ text }) => text));
  const inline = conditions.flatMap(words => {
    const [start, end] = ['{', '}'].map(mark => words.findIndex(({ text }) => text === mark));
    return start === -1 ? [] : hostsIn(words.slice((start ?? 0) + 1, end));
  });
  const declared = section.flatMap(({ name, args: [acl, ...test] }) =>
    name === 'acl' && used.has(acl?.text ?? '') ? hostsIn(test) : [],
  );
  return [...inline, ...declared];
}

/** What holds for the whole config. */
interface Setup {
  readonly reader: Reader;
  readonly bases: Bases;
  readonly global: readonly Directive[];
}

const fileOf = ({ bases, global }: Setup, word: Word, base: string) =>
  named(word, bases, under(lastOf(global, base)?.text, word.text));

/** A file that lacks its key has it beside it, under its own name with ".key". */
async function identityOf({ reader, global }: Setup, certificate: Named): Promise<Identity> {
  const source = await reader.open(certificate);
  const extras = global.findLast(({ name }) => name === 'ssl-load-extra-files')?.args;
  const looksBeside = extras?.some(({ text }) => text === 'key' || text === 'all') ?? true;
  if (!source || source.text.includes('PRIVATE KEY-----') || !looksBeside) return { certificate };
  const dropsSuffix = has(global, 'ssl-load-extra-del-ext');
  const { taken } = certificate;
  // With no global section, that is in another file, and either may hold.
  for (const drops of global.length > 0 ? [dropsSuffix] : [false, true]) {
    const keyOf = (path: string) => `${drops ? path.replace(/\.crt$/, '') : path}.key`;
    const key = {
      ...certificate,
      path: keyOf(certificate.path),
      ...(taken && { taken: { ...taken, file: keyOf(taken.file) } }),
    };
    if (await reader.open(key)) return { certificate, key };
  }
  return { certificate };
}

async function identitiesOf(setup: Setup, word: Word): Promise<Identity[]> {
  const { reader } = setup;
  const file = fileOf(setup, word, 'crt-base');
  let files = (await reader.list(file))?.filter(({ path }) => !EXTRA.test(path)) ?? [];
  if (files.length === 0 && !(await reader.open(file)))
    for (const ending of ['.ecdsa', '.rsa']) {
      const part = { ...file, path: file.path + ending };
      if (await reader.open(part)) files.push(part);
    }
  if (files.length === 0) files = [file];
  const identities = [];
  for (const one of files) identities.push(await identityOf(setup, one));
  return identities;
}

async function endpointOf(setup: Setup, options: readonly Word[], paths: readonly Word[]) {
  const identities = [];
  for (const path of paths) identities.push(await identitiesOf(setup, path));
  const files = (...names: string[]) => after(options, ...names).map(word => fileOf(setup, word, 'ca-base'));
  return {
    side: 'server',
    identities: identities.flat(),
    cas: files('ca-file', 'ca-verify-file'),
    crls: files('crl-file'),
    hasHiddenChain: has(setup.global, 'issuers-chain-path'),
  } satisfies Endpoint;
}

/** A line of a crt-list is a path, options in brackets, and the names that it is for. */
async function listed(setup: Setup, list: Word): Promise<Endpoint[]> {
  const source = await setup.reader.open(named(list, setup.bases));
  if (!source) return [{ side: 'server', identities: [{ certificate: named(list, setup.bases) }] }];
  const endpoints = [];
  for (const line of linesOf(source).slice(0, 2000)) {
    const close = line.text.indexOf(']');
    const [path, ...rest] = shellWords({ ...line, text: line.text.replace(/[[\]]/g, ' ') });
    const names = rest.filter(({ start }) => start > line.start + close);
    if (path) endpoints.push({ ...(await endpointOf(setup, rest, [path])), names });
  }
  return endpoints;
}

async function boundIn(setup: Setup, section: readonly Directive[]): Promise<Endpoint[]> {
  const endpoints: Endpoint[] = [];
  for (const { name, args } of section) {
    if (name !== 'bind' && name !== 'ssl-f-use') continue;
    const own = await endpointOf(setup, args, after(args, 'crt'));
    endpoints.push(name === 'bind' ? own : withKey(setup, own, args));
    for (const list of after(args, 'crt-list')) endpoints.push(...(await listed(setup, list)));
  }
  const identities = endpoints.flatMap(endpoint => endpoint.identities);
  const hasHiddenChain = has(setup.global, 'issuers-chain-path');
  const makesOwn = section.some(({ args }) => args.some(({ text }) => text === 'generate-certificates'));
  const names = makesOwn ? [] : routedHosts(section);
  return [...endpoints, { side: 'server', identities, names, areNamesLikely: true, hasHiddenChain }];
}

/** Since 3.0, a certificate's key may be named beside it. */
function withKey(setup: Setup, endpoint: Endpoint, args: readonly Word[]): Endpoint {
  const [word] = after(args, 'key');
  const key = word && fileOf(setup, word, 'key-base');
  return key ? { ...endpoint, identities: endpoint.identities.map(one => ({ ...one, key })) } : endpoint;
}

export const haproxy: Program = {
  name: 'HAProxy',
  picksByName: true,
  recognises: ({ text }) =>
    /^[ \t]*(frontend|backend|listen|crt-store|defaults)\b/m.test(text) &&
    /[ \t](crt|crt-list|ca-file)[ \t]/.test(text),
  async read(reader) {
    const sections = sectionsOf(await reader.expand(parse, () => undefined));
    const global = sections.filter(([first]) => first?.name === 'global').flat();
    const setup = { reader, global, bases: beside(reader.main, '/etc/haproxy') };
    const endpoints: Endpoint[][] = [];
    for (const section of sections) {
      const own = await boundIn(setup, section);
      for (const { name, args } of section) {
        if (!/^(load|(default-)?server(-template)?)$/.test(name)) continue;
        const inner = name === 'load' ? { ...setup, global: [...global, ...section] } : setup;
        const endpoint = withKey(inner, await endpointOf(inner, args, after(args, 'crt')), args);
        own.push({ ...endpoint, side: name === 'load' ? 'either' : 'client' });
      }
      endpoints.push(has(section, '.if') ? own.map(endpoint => ({ ...endpoint, isIdle: true })) : own);
    }
    return endpoints.flat();
  },
};
