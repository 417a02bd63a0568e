import { basename, dirname, relative, sep } from '../../base/paths';
import { visible } from '../../base/wording';
import { isSameCertificate } from '../../checks/path/links';
import { keyIdOf } from '../../crypto/same-key';
import { readCertificate } from '../../x509/certificate';
import type { Catalog, Place } from '../catalog';
import type { Fault, Opened } from './faults';
import type { Locator } from './locate';
import type { ServerFix } from './model';
import type { Served } from './served';

const TITLES = {
  'build-chain': 'Build Chain…',
  renew: 'Renew…',
  request: 'Make a request for a new certificate…',
  reissue: 'Edit and Reissue…',
  'clean-copy': 'Save a clean copy',
} as const;

/** It needs no quotes in any of the programs' syntaxes. */
const PLAIN_PATH = /^[\w./:+-]+$/;

export interface FixContext {
  readonly root: string;
  readonly main: string;
  readonly locator: Locator;
  readonly workspace: Catalog;
  readonly pathOf: (file: string) => string;
}

/** An edit that makes the config name `wanted`, if the new path would lead there. `guides` show how paths are written. */
async function changeTo(
  wanted: string,
  at: Opened,
  guides: readonly Opened[],
  context: FixContext,
): Promise<ServerFix | undefined> {
  const { word, path: whole } = at.named;
  if (at.named.taken || at.named.isImplied || !whole.endsWith(word.text)) return undefined;
  const base = whole.slice(0, whole.length - word.text.length);
  for (const { named, file, how } of [at, ...guides]) {
    const step = how === 'name' ? basename(wanted) : relative(dirname(file), wanted).replaceAll(sep, '/');
    let text = named.word.text.replace(/[^/\\]*$/, () => step);
    for (let before = ''; before !== text;)
      [before, text] = [text, text.replace(/(^|\/)(?!\.\.?\/)[^/]+\/\.\.\//, '$1')];
    const taken = await context.locator.find({ ...at.named, path: base + text }, context.main);
    if (taken?.file === wanted && PLAIN_PATH.test(text.replace(word.text.replace(/[^/\\]*$/, ''), '')))
      return { kind: 'edit', title: text, text };
  }
  return undefined;
}

async function matchingKeys(at: Opened, certificate: Opened, served: Served, context: FixContext) {
  const id = keyIdOf(served.certificate.publicKey);
  const keys = context.workspace
    .list(['private-key'])
    .filter(({ keyId, isInside }) => keyId === id && !isInside);
  const fixes: ServerFix[] = [];
  for (const file of keys.slice(0, 3).map(key => context.pathOf(key.file))) {
    const edit = at === certificate ? undefined : await changeTo(file, at, [certificate], context);
    fixes.push(
      edit
        ? { ...edit, title: visible(`Use the matching key, ${edit.title}`) }
        : { kind: 'open', file, title: visible(`Open the matching key, ${relative(context.root, file)}`) },
    );
  }
  return fixes;
}

/** The files that start with the same certificate, and hold what this one lacks. */
async function wholeChains(at: Opened, { certificate, lacking }: Served, context: FixContext) {
  const { workspace } = context;
  const id = keyIdOf(certificate.publicKey);
  const wanted = [certificate, ...lacking.map(({ der }) => readCertificate(der))];
  const isWhole = ({ file }: Place) => {
    const places = workspace.orderedIn(file);
    return wanted.every((one, depth) => {
      const found = places[depth] && workspace.issuedAt(places[depth]);
      return found && 'subject' in found && isSameCertificate(found, one);
    });
  };
  const files = workspace.list(['certificate']).filter(one => one.keyId === id && isWhole(one));
  const fixes: ServerFix[] = [];
  for (const { file } of lacking.length > 0 ? files.slice(0, 3) : []) {
    const edit = await changeTo(context.pathOf(file), at, [], context);
    if (edit) fixes.push({ ...edit, title: visible(`Use the whole chain, ${edit.title}`) });
  }
  return fixes;
}

/** `at` is the file that has the fault, and `certificate` the one that is presented with it. */
export async function fixesFor(
  { fix }: Fault,
  at: Opened,
  presented: { readonly file: Opened; readonly served: Served; readonly hasChainFile: boolean } | undefined,
  context: FixContext,
): Promise<ServerFix[]> {
  if (fix === 'matching-key')
    return presented ? matchingKeys(at, presented.file, presented.served, context) : [];
  if (!fix || at.how === 'inline') return [];
  const holdsKey = at.held.entries.some(({ heading }) => heading.kind === 'private-key');
  const chains =
    fix === 'build-chain' && presented?.hasChainFile === false && !holdsKey
      ? await wholeChains(at, presented.served, context)
      : [];
  // Only one's own CA can renew. Any other needs a request.
  const kinds = fix === 'renew' ? ([fix, 'request'] as const) : [fix];
  return [...chains, ...kinds.map(kind => ({ kind, title: TITLES[kind], file: at.file }))];
}
