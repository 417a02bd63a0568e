import type { Source } from '../../../base/location';
import { type Bases, type Directive, type Endpoint, type Program, UNREAD, type Word } from '../endpoint';
import {
  allNamed,
  around,
  DEEPEST_BLOCK,
  has,
  lastOf,
  named,
  rewritten,
  split,
  valuesOf,
  wordAt,
} from '../words';

/** A backslash at the end of a line joins the next to it, in a comment too. */
const LINE = /\S(?:[^\r\n]|(?<=\\\r?)[\r\n]){0,65536}/g;
const WORD = /"(?:\\[^]|[^"\\])*"|'[^']*'|(?:\\\r?\n|\S)+/g;

function parse(source: Source): Directive[] {
  const top: Directive[] = [];
  const open: Directive[][] = [];
  for (const { 0: line, index } of source.text.matchAll(LINE)) {
    const isSection = /^<[a-z]/i.test(line);
    if (line.startsWith('</')) open.pop();
    if (/^(#|<\/)/.test(line)) continue;
    const inner = isSection ? line.trimEnd().slice(1, -1) : line;
    const spaced = inner.replace(/(?<=\s)\\\r?\n/g, joint => ' '.repeat(joint.length));
    const [first, ...args] = split(wordAt(source, index + Number(isSection), spaced), WORD).map(word =>
      rewritten(word, /\\\r?\n|\\(["\\])/g, '$1'),
    );
    const into = open.at(-1) ?? top;
    const block = isSection && open.length < DEEPEST_BLOCK ? [] : undefined;
    if (first) into.push({ name: first.text.toLowerCase(), args, ...(block && { block }) });
    if (isSection) open.push(block ?? into);
  }
  return top;
}

const UNSURE = '(unsure)';

/** The directives of one server. It is marked if any of its TLS hangs on a condition that is settled at start. */
function flatten(directives: readonly Directive[], isSure = true): Directive[] {
  return directives.flatMap(directive => {
    const { name, args, block } = directive;
    if (name === 'virtualhost') return directive;
    if (!block)
      return !isSure && /^(sslcertificate|sslengine|servername|serveralias)/.test(name)
        ? [directive, { name: UNSURE, args }]
        : directive;
    if (!/^(if.|macro)/.test(name)) return [];
    return flatten(block, isSure && name === 'ifmodule' && !args[0]?.text.startsWith('!'));
  });
}

function endpointsOf(
  own: readonly Directive[],
  outer: readonly Directive[],
  ports: readonly Word[],
  resolved: (word: Word) => Word,
  bases: Bases,
): Endpoint[] {
  const all = [...outer, ...own];
  const files = (...words: (Word | undefined)[]) =>
    allNamed(
      words.map(word => word && resolved(word)),
      bases,
    );
  const last = (name: string) => files(lastOf(all, name));
  // A virtual host's certificates come after the main server's, and do not take their place.
  const keys = files(...valuesOf(all, 'sslcertificatekeyfile'));
  const certificates = files(...valuesOf(all, 'sslcertificatefile'));
  const engine = lastOf(all, 'sslengine')?.text.toLowerCase();
  const isTls = engine ? engine !== 'off' : ports.some(({ text }) => text.endsWith(':443'));
  const isOwn = has(own, 'sslcertificatefile') || !has(own, UNREAD);
  const name = lastOf(own, 'servername');
  const names = [
    ...(name ? [rewritten(resolved(name), /^\w+:\/\/|:\d+$/g, '')] : []),
    ...own.flatMap(({ name, args }) => (name === 'serveralias' ? args.map(resolved) : [])),
  ];
  const isPartial = !has(all, 'listen') || has(all, UNREAD);
  return [
    {
      side: 'server',
      identities: certificates.map((certificate, place) => ({
        certificate,
        key: keys[place] ?? (has(own, UNREAD) ? 'unknown' : undefined),
        chain: last('sslcertificatechainfile'),
      })),
      names: isTls && isOwn ? names : [],
      cas: last('sslcacertificatefile'),
      crls: last('sslcarevocationfile'),
      hasHiddenChain: has(all, 'sslcacertificatepath'),
      hasPassphrase: isPartial || has(all, 'sslpassphrasedialog'),
      isIdle: has(all, UNSURE) || engine === 'off' || (!isTls && has(own, 'virtualhost')),
    },
    {
      side: 'client',
      identities: last('sslproxymachinecertificatefile').map(certificate => ({
        certificate,
        key: 'unknown',
      })),
      cas: [...last('sslproxycacertificatefile'), ...last('sslcadnrequestfile')],
      crls: last('sslproxycarevocationfile'),
      hasHiddenChain: true,
    },
  ];
}

export const apache: Program = {
  name: 'Apache',
  chainsFromCas: true,
  chainReplaces: true,
  passphraseSetting: 'SSLPassPhraseDialog',
  recognises: ({ text }) =>
    /^[ \t]*(<VirtualHost\s|(SSL\w*Certificate\w*File|ServerRoot|LoadModule|IncludeOptional)[ \t])/im.test(
      text,
    ),
  async read(reader) {
    let bases = around(reader.main, '/etc/apache2');
    // One that is defined twice depends on a condition, and stays a variable.
    const defined = new Map<string, string | undefined>();
    const resolved = (word: Word): Word => ({
      ...word,
      text: word.text.replace(/\$\{(\w+)\}/g, (whole, name: string) => defined.get(name) ?? whole),
    });
    const top = flatten(
      await reader.expand(parse, ({ name, args: [first, second] }) => {
        if (!first) return undefined;
        if (name === 'define')
          defined.set(
            first.text,
            defined.has(first.text) ? undefined : second && resolved(second).text.slice(0, 4096),
          );
        if (name === 'serverroot') bases = { ...bases, home: resolved(first).text.replace(/\/$/, '') };
        return /^include(optional)?$/.test(name)
          ? { ...named(resolved(first), bases), inFolder: /./ }
          : undefined;
      }),
    );
    const shared = top.filter(({ name }) => /^(ssl|listen$|\()/.test(name)).slice(0, 1000);
    return [
      ...top.flatMap(({ block, args }) =>
        block ? endpointsOf(flatten(block), shared, args, resolved, bases) : [],
      ),
      ...endpointsOf(top, [], [], resolved, bases),
    ];
  },
};
