import type { Source } from '../../../base/location';
import { basename } from '../../../base/paths';
import { encodeText } from '../../../base/text';
import type { Directive, Endpoint, Identity, Named, Program, Reader, Word } from '../endpoint';
import { beside, lastOf, named, settingsOf, split, wordAt } from '../words';

const LIST_ITEM = /[^\s,]+/g;

/** A line that starts with a space goes on from the one before, past any comments. */
function logicalLines(source: Source): Word[] {
  const text = source.text.replace(/^[ \t]*#.*/gm, comment => ' '.repeat(comment.length));
  const starts = Array.from(text.matchAll(/^\S/gm), ({ index }) => index);
  return starts.map((start, place) => wordAt(source, start, text.slice(start, starts[place + 1]).trimEnd()));
}

const settingsIn = (lines: readonly Word[]) => settingsOf(lines, /^(\w+)\s*=\s*([^]*)/d);

/** Each key is followed by its certificate and that one's issuers, in one file or across several. */
async function chainsIn(reader: Reader, files: readonly Named[]): Promise<Identity[]> {
  const chains: { key: Named | 'unknown'; parts: Named[] }[] = [];
  for (const file of files) {
    const text = (await reader.open(file))?.text;
    const pieces = text
      ?.split(/(?=-----BEGIN [A-Z ]*PRIVATE KEY)/)
      .filter(piece => piece.includes('-----BEGIN'));
    if (!pieces?.length) {
      // It may be a key, or more of the chain before it.
      chains.at(-1)?.parts.push(file);
      chains.push({ key: 'unknown', parts: [] });
    }
    for (const piece of pieces?.slice(0, 16) ?? []) {
      const part = pieces?.length === 1 ? file : { ...file, content: { bytes: encodeText(piece) } };
      if (piece.includes('PRIVATE KEY')) chains.push({ key: part, parts: [] });
      if (!piece.includes('CERTIFICATE-----')) continue;
      if (chains.length === 0) {
        const message = `Postfix wants each key before its certificate, and here a certificate comes first. Put the key first.`;
        reader.report({ severity: 'error', code: 'chain-order', message, location: file.word });
        chains.push({ key: 'unknown', parts: [] });
      }
      chains.at(-1)?.parts.push(part);
    }
  }
  return chains.flatMap(({ key, parts: [certificate, ...chain] }) =>
    certificate ? { certificate, chain, key: key === certificate ? undefined : key } : [],
  );
}

/** A setting's value, with the settings that it mentions put in. */
function expanded(word: Word, settings: readonly Directive[]): Word {
  let { text } = word;
  for (let depth = 0; depth < 8 && text.includes('$') && text.length < 4096; depth++)
    text = text.replace(
      /\$(?:(\w+)|\{(\w+)\}|\((\w+)\))/g,
      (whole, ...names: (string | undefined)[]) =>
        lastOf(settings, names[0] ?? names[1] ?? names[2] ?? '')?.text.slice(0, 4096) ?? whole,
    );
  return { ...word, text };
}

async function endpointsOf(reader: Reader, settings: readonly Directive[]): Promise<Endpoint[]> {
  const bases = beside(reader.main, '/etc/postfix');
  const filesIn = (words: readonly Word[]) => words.map(word => named(expanded(word, settings), bases));
  const listOf = (name: string) => {
    const value = lastOf(settings, name);
    return value && value.text !== 'none' ? split(value, LIST_ITEM).slice(0, 100) : [];
  };
  const host = lastOf(settings, 'myhostname');
  const endpoints: Endpoint[] = [];
  for (const prefix of ['smtpd', 'smtp', 'lmtp']) {
    const files = (name: string) => filesIn(listOf(`${prefix}_tls_${name}`));
    const chains = files('chain_files');
    const pairs = ['', 'ec', 'd'].flatMap(kind =>
      files(`${kind}cert_file`).map(certificate => ({ certificate, key: files(`${kind}key_file`)[0] })),
    );
    endpoints.push({
      side: prefix === 'smtpd' ? 'server' : 'client',
      identities: chains.length > 0 ? await chainsIn(reader, chains) : pairs,
      names: prefix === 'smtpd' && host ? [expanded(host, settings)] : [],
      areNamesLikely: true,
      cas: files('CAfile'),
      hasHiddenChain: files('CApath').length > 0,
    });
  }
  for (const table of filesIn(listOf('tls_server_sni_maps'))) {
    const source = await reader.open({
      ...table,
      path: table.path.replace(/^(hash|btree|lmdb|cdb|texthash):/, ''),
    });
    for (const line of source ? logicalLines(source).slice(0, 2000) : []) {
      const [name, ...files] = split(line, LIST_ITEM);
      const names = name ? [{ ...name, text: name.text.replace(/^\./, '*.') }] : [];
      endpoints.push({ side: 'server', identities: await chainsIn(reader, filesIn(files)), names });
    }
  }
  return endpoints;
}

export const postfix: Program = {
  name: 'Postfix',
  chainsFromCas: true,
  recognises: ({ path, text }) =>
    !basename(path).startsWith('master.cf') &&
    /^((smtpd?|lmtp)_tls_\w+_?files?|tls_server_sni_maps)[ \t]*=/m.test(text),
  async read(reader) {
    const origin = wordAt(reader.main, 0, '');
    const settings = [
      { name: 'config_directory', args: [{ ...origin, text: '/etc/postfix' }] },
      ...settingsIn(logicalLines(reader.main)).slice(0, 5000),
    ];
    const endpoints = await endpointsOf(reader, settings);
    // A service of master.cf may override settings with -o.
    const master = await reader.open({ ...named(origin, beside(reader.main), 'master.cf'), isImplied: true });
    for (const service of master ? logicalLines(master).slice(0, 200) : []) {
      const own = settingsIn(split(service, /\S+/g));
      if (own.some(({ name }) => /_tls_\w+files?$/.test(name)))
        endpoints.push(...(await endpointsOf(reader, [...settings, ...own])));
    }
    return endpoints;
  },
};
