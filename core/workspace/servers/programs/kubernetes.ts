import { fromBase64 } from '../../../base/bytes';
import { groupBy } from '../../../base/group';
import type { Source } from '../../../base/location';
import { dirname } from '../../../base/paths';
import { encodeText } from '../../../base/text';
import type { Endpoint, Identity, Named, Program, Reader, Word } from '../endpoint';
import { beside, named } from '../words';
import { at, readYaml, textAt, type Value } from '../yaml';

interface Secret {
  readonly name: string | undefined;
  readonly namespace: string | undefined;
  readonly source: Source;
  readonly identity: Identity;
  readonly cas: readonly Named[];
}

/** An Ingress's or a Gateway's use of a secret. */
interface Reference {
  readonly word: Word | undefined;
  readonly namespace: string | undefined;
  readonly hosts: readonly Value[];
}

/** `stringData` overrules `data`. */
function inlineFile(object: Value, key: string): Named | undefined {
  const plain = at(object, 'stringData', key).word;
  const word = plain ?? at(object, 'data', key).word;
  if (!word) return undefined;
  const bytes = plain ? encodeText(word.text) : fromBase64(word.text);
  if (!plain && !/^[A-Za-z0-9+/=\s]+$/.test(word.text)) return undefined;
  const taken = { file: word.source.path, how: 'inline' } as const;
  return { ...named({ ...word, text: key }, { starts: [] }), taken, content: { bytes, at: word } };
}

/** Kustomize makes a secret of files, each given as "path" or as "key=path". */
function generatedFile(generator: Value, key: string): Named | undefined {
  const words = at(generator, 'files').items.flatMap(({ word }) => word ?? []);
  const word = words.find(({ text }) => text.startsWith(`${key}=`) || `/${text}`.endsWith(`/${key}`));
  const path = word?.text.replace(/^[^=]*=/, '') ?? '';
  return word && named({ ...word, start: word.end - path.length, text: path }, beside(word.source));
}

function secretsIn(object: Value, source: Source): Secret[] {
  const secretOf = (about: Value, file: (key: string) => Named | undefined): Secret[] => {
    const [certificate, key = 'unknown', ca] = ['tls.crt', 'tls.key', 'ca.crt'].map(file);
    const namespace = textAt(about, 'namespace') ?? textAt(object, 'namespace');
    const name = textAt(about, 'name');
    return certificate
      ? [{ name, namespace, source, identity: { certificate, key }, cas: ca ? [ca] : [] }]
      : [];
  };
  return textAt(object, 'kind') === 'Secret'
    ? secretOf(at(object, 'metadata'), key => inlineFile(object, key))
    : at(object, 'secretGenerator').items.flatMap(one => secretOf(one, key => generatedFile(one, key)));
}

function referencesIn(object: Value): Reference[] {
  const kind = textAt(object, 'kind');
  const namespace = textAt(object, 'metadata', 'namespace');
  const spec = at(object, 'spec');
  // cert-manager replaces what the secret holds with a certificate for these hosts.
  const annotations = [...at(object, 'metadata', 'annotations').members.keys()];
  if (annotations.some(name => /^cert-manager\.io\/(cluster-)?issuer$/.test(name))) return [];
  if (kind === 'Gateway')
    return at(spec, 'listeners').items.flatMap(listener => {
      const [only, second] = at(listener, 'tls', 'certificateRefs').items;
      const hosts = second ? [] : [at(listener, 'hostname')];
      return only
        ? { word: at(only, 'name').word, namespace: textAt(only, 'namespace') ?? namespace, hosts }
        : [];
    });
  const entries = kind === 'Ingress' ? at(spec, 'tls').items : [];
  return entries.map(entry => {
    const { items } = at(entry, 'hosts');
    const ruled = entries.length === 1 ? at(spec, 'rules').items.map(rule => at(rule, 'host')) : [];
    return { word: at(entry, 'secretName').word, namespace, hosts: items.length > 0 ? items : ruled };
  });
}

const manifests = new WeakMap<readonly Source[], ReturnType<typeof readManifests>>();

async function readManifests(sources: readonly Source[]) {
  const objects = new Map<Source, Value[]>();
  for (const source of sources)
    objects.set(
      source,
      (await readYaml(source)).flatMap(document => [document, ...at(document, 'items').items]),
    );
  const secrets = [...objects].flatMap(([source, all]) => all.flatMap(object => secretsIn(object, source)));
  return {
    objects,
    byName: groupBy(secrets, ({ name }) => name),
    bySource: groupBy(secrets, ({ source }) => source),
  };
}

/** Each environment may have a secret of that name, so the nearest is taken, and none if two are as near. */
function nearest(
  secrets: readonly Secret[],
  namespace: string | undefined,
  from: Source,
): Secret | undefined {
  const same = secrets.filter(secret => (secret.namespace ?? 'default') === (namespace ?? 'default'));
  const fitting = same.length > 0 ? same : secrets.filter(secret => !secret.namespace || !namespace);
  const [only, second] =
    [
      fitting.filter(({ source }) => source === from),
      fitting.filter(({ source }) => dirname(source.path) === dirname(from.path)),
    ].find(({ length }) => length > 0) ?? fitting;
  return second ? undefined : only;
}

/** As Go decodes it: padded, and with nothing but ends of lines in between. */
function isStrictBase64(text: string): boolean {
  const joined = text.replace(/[\r\n]/g, '');
  return joined.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(joined);
}

function reportBadData(reader: Reader, object: Value): void {
  for (const key of textAt(object, 'kind') === 'Secret' ? ['tls.crt', 'tls.key'] : []) {
    const { word } = at(object, 'data', key);
    const isPem = word?.text.startsWith('-----BEGIN');
    // "LS0tLS1CRUdJTi" is how PEM starts in base64. An example has dots in it, and a template has marks.
    const isBroken =
      word && /^LS0tLS1CRUdJTi[A-Za-z0-9+/=\s]{100,}$/.test(word.text) && !isStrictBase64(word.text);
    const message = isPem
      ? `Kubernetes refuses PEM under "data", which takes base64. Move ${key} to "stringData".`
      : `Kubernetes refuses the base64 of ${key}: it is cut short, or has spaces in it. Encode the file again, on one line.`;
    if (word && (isPem || isBroken))
      reader.report({ severity: 'error', code: 'unusable-file', message, location: word });
  }
}

export const kubernetes: Program = {
  name: 'Kubernetes',
  pemReader: 'Go',
  recognises: ({ text }) =>
    /\bkind"?:[ \t]*["']?(Secret|Ingress|Gateway)\b|^secretGenerator:/m.test(text) &&
    /tls\.crt|secretName|certificateRefs/.test(text),
  async read(reader, sources) {
    const reading = manifests.get(sources) ?? readManifests(sources);
    manifests.set(sources, reading);
    const { objects, byName, bySource } = await reading;
    const own = objects.get(reader.main) ?? [];
    for (const object of own) reportBadData(reader, object);
    const served = own.flatMap(referencesIn).flatMap(({ word, namespace, hosts }): Endpoint[] => {
      const secret = word && nearest(byName.get(word.text) ?? [], namespace, reader.main);
      if (!secret) return [];
      const names = hosts.flatMap(host => host.word ?? []);
      return [{ side: 'server', identities: [{ ...secret.identity, mention: word }], names }];
    });
    // A secret that nothing here serves may be a client's or a CA's, whose chain is its own affair.
    const kept = (bySource.get(reader.main) ?? []).map(({ identity, cas }): Endpoint => ({
      side: 'either',
      identities: [identity],
      cas,
    }));
    return [...served, ...kept];
  },
};
