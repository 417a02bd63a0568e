// The extension host loads this to search for files, so it imports nothing.

/** Of the files of another kind in which the index looks for certificates and keys. */
export const EMBEDDING_SUFFIXES = ['yaml', 'yml', 'json', 'jsonc', 'ovpn', 'conf', 'kubeconfig'];
export const EMBEDDING_NAMES = ['kubeconfig'];

const EMBEDDING = new RegExp(
  String.raw`(\.(${EMBEDDING_SUFFIXES.join('|')})|(^|[/\\])(${EMBEDDING_NAMES.join('|')}))$`,
  'i',
);

export const mayEmbed = (path: string) => EMBEDDING.test(path);
