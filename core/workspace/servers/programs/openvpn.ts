import type { Source } from '../../../base/location';
import { encodeText } from '../../../base/text';
import { type Directive, type Identity, type Named, type Program, UNREAD, type Word } from '../endpoint';
import { beside, directiveOf, has, lastOf, linesOf, named, shellWords, under } from '../words';

/** An inline file is its tag, and then its text. */
function parse(source: Source): Directive[] {
  const directives: Directive[] = [];
  let inline: { name: string; tag: Word; lines: string[] } | undefined;
  for (const line of linesOf(source)) {
    const [, name] = /^<(?!connection)([\w-]+)>$/.exec(line.text) ?? [];
    if (inline && line.text.startsWith(`</${inline.name}>`)) {
      const { tag, lines } = inline;
      directives.push({ name: inline.name, args: [tag, { ...tag, text: `${lines.join('\n')}\n` }] });
      inline = undefined;
    } else if (inline) inline.lines.push(line.text);
    else if (name !== undefined) inline = { name, tag: line, lines: [] };
    else if (!line.text.startsWith(';'))
      directives.push(
        ...directiveOf(shellWords(line)).map(one => ({ ...one, name: one.name.replace(/^--/, '') })),
      );
  }
  return directives;
}

export const openvpn: Program = {
  name: 'OpenVPN',
  chainsFromCas: true,
  passphraseSetting: 'askpass',
  recognises: ({ path, text }) =>
    /\.ovpn(\.\w+)?$/i.test(path) ||
    (/^[ \t]*(dev[ \t]+t(un|ap)|tls-(server|client)\b|client[ \t\r]*$|server[ \t]+\d)/m.test(text) &&
      /^[ \t]*(<(cert|ca)>|(cert|ca|pkcs12|config)[ \t])/m.test(text)),
  async read(reader) {
    const bases = beside(reader.main, '/etc/openvpn');
    const options = await reader.expand(parse, ({ name, args: [path] }) =>
      name === 'config' && path ? named(path, bases) : undefined,
    );
    const files = (option: string): Named[] => {
      const [word, more] = options.findLast(({ name }) => name === option)?.args ?? [];
      if (!word || more?.text === 'dir') return [];
      if (!more || !word.text.startsWith('<'))
        return [named(word, bases, under(lastOf(options, 'cd')?.text, word.text))];
      const taken = { file: word.source.path, how: 'inline' } as const;
      return [{ ...named(word, bases), taken, content: { bytes: encodeText(more.text), at: word } }];
    };
    const isServer =
      ['server', 'server-bridge', 'tls-server'].some(name => has(options, name)) ||
      lastOf(options, 'mode')?.text === 'server';
    // A client's app may supply the key.
    const needsKey = isServer && !has(options, 'management-external-key') && !has(options, UNREAD);
    const key: Identity['key'] = files('key')[0] ?? (needsKey ? 'none' : 'unknown');
    return [
      {
        side: isServer
          ? 'server'
          : has(options, 'client') || has(options, 'tls-client')
            ? 'client'
            : 'either',
        identities: [
          ...files('cert').map(certificate => ({ certificate, key, chain: files('extra-certs') })),
          ...files('pkcs12').map(certificate => ({ certificate, isPkcs12: true })),
        ],
        cas: files('ca'),
        crls: files('crl-verify'),
        hasHiddenChain: has(options, 'capath'),
        // It asks for one when it starts, which is usual for a client.
        hasPassphrase: true,
      },
    ];
  },
};
