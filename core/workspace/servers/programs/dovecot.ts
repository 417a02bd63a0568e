import type { Source } from '../../../base/location';
import type { Directive, Endpoint, Program, Reader, Word } from '../endpoint';
import { around, beside, DEEPEST_BLOCK, lastOf, named, settingsOf, split, wordAt } from '../words';

const LINE = /\S(?:[^\r\n]|(?<=\\\r?)[\r\n]){0,65536}/g;
const SETTING = /^(!include(?:_try)?(?=\s)|\w+(?=\s*=))\s*(?:=\s*)?("[^"]*"|'[^']*'|[^#]*[^#\s]|)/d;

function parse(source: Source): Directive[] {
  const top: Directive[] = [];
  const open: Directive[][] = [];
  for (const { 0: text, index } of source.text.matchAll(LINE)) {
    const line = wordAt(
      source,
      index,
      text.replace(/\\\r?\n/g, joint => ' '.repeat(joint.length)),
    );
    const into = open.at(-1) ?? top;
    const [head] = /^\w[^#={]*(?=\{)/.exec(line.text) ?? [];
    const [first, ...args] = head === undefined ? [] : split({ ...line, text: head });
    if (text.startsWith('}')) open.pop();
    else if (!first) into.push(...settingsOf([line], SETTING));
    else {
      const block = open.length < DEEPEST_BLOCK ? [] : undefined;
      if (block) into.push({ name: first.text, args, block });
      open.push(block ?? into);
    }
  }
  return top;
}

/** Since 2.4, `ssl_server { cert_file = … }` is another way to write `ssl_server_cert_file`. */
function settingsIn(level: readonly Directive[]): Directive[] {
  return level
    .flatMap(directive =>
      directive.name === 'ssl_server' && directive.block
        ? directive.block.map(inner => ({
            ...inner,
            name: inner.name.replace(/^(ssl_server_)?/, 'ssl_server_'),
          }))
        : directive,
    )
    .filter(({ name, block }) => !block && name.startsWith('ssl'));
}

function endpointOf(reader: Reader, settings: readonly Directive[], names: readonly Word[]): Endpoint {
  // Up to 2.3 a setting holds the PEM itself, and "<" reads that from a file.
  const files = (name: string) => {
    const word = lastOf(settings, `ssl_${name}`, `ssl_server_${name}_file`);
    if (!word) return [];
    const path = word.text.replace(/^<\s*/, '');
    if (path === word.text && word === lastOf(settings, `ssl_${name}`) && path.startsWith('/')) {
      const message = `Dovecot takes this value for the PEM itself. Put "<" before the path to have the file read.`;
      const fixes = [{ title: 'Put "<" before the path', edits: [{ location: word, text: `<${path}` }] }];
      reader.report({ severity: 'error', code: 'unusable-file', message, location: word, fixes });
    }
    return [
      named({ ...word, start: word.end - path.length, text: path }, beside(word.source, '/etc/dovecot')),
    ];
  };
  return {
    side: 'server',
    identities: ['', 'alt_'].flatMap(kind =>
      files(`${kind}cert`).map(certificate => ({ certificate, key: files(`${kind}key`)[0] ?? 'unknown' })),
    ),
    names,
    cas: files('ca'),
    hasPassphrase: lastOf(settings, 'ssl_key_password', 'ssl_server_key_password') !== undefined,
    isIdle: lastOf(settings, 'ssl')?.text === 'no',
  };
}

function endpointsIn(
  reader: Reader,
  level: readonly Directive[],
  outer: readonly Directive[],
  names: Word[],
): Endpoint[] {
  const settings = [...outer, ...settingsIn(level)].slice(-200);
  const inner = level.flatMap(({ name, args, block }) =>
    block && /^(protocol|local|local_name|remote)$/.test(name)
      ? endpointsIn(
          reader,
          block,
          settings,
          name === 'local_name' ? args.flatMap(word => split(word)) : names,
        )
      : [],
  );
  return [endpointOf(reader, settings, names), ...inner];
}

export const dovecot: Program = {
  name: 'Dovecot',
  chainsFromCas: true,
  passphraseSetting: 'ssl_key_password',
  recognises: ({ path, text }) =>
    /dovecot\.conf$/.test(path) ||
    /^[ \t]*(ssl_cert[ \t]*=[ \t]*<|ssl_server_cert_file[ \t]*=|ssl_server[ \t]*\{|local_name[ \t])/m.test(
      text,
    ) ||
    (/dovecot|10-ssl\.conf$/.test(path) && /^[ \t]*ssl_cert[ \t]*=/m.test(text)),
  async read(reader) {
    const top = await reader.expand(parse, ({ name, args: [path] }) =>
      path && name.startsWith('!include')
        ? named(path, (path.text.startsWith('/') ? around : beside)(path.source, '/etc/dovecot'))
        : undefined,
    );
    return endpointsIn(reader, top, [], []);
  },
};
