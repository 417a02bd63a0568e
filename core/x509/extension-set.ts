import type { Setting } from '../conf/config';
import { Excerpt } from '../conf/excerpt';
import { type Extension, isEmptyExtension } from './extension';
import { encodeExtension } from './extension-syntax';
import { authorityKeyIdentifier } from './extensions/authority-key-identifier';
import { subjectKeyIdentifier } from './extensions/subject-key-identifier';
import type { ExtensionContext } from './extensions/type';

export const COPY_MODES = ['none', 'copy', 'copyall'] as const;
export type CopyMode = (typeof COPY_MODES)[number];

function replacing(extensions: readonly Extension[], added: Extension): Extension[] {
  return [...extensions.filter(({ oid }) => oid !== added.oid), added];
}

/** The extensions of a section. One that is given twice, by name and by number, keeps its last value. */
export function encodeExtensions(settings: Iterable<Setting>, context: ExtensionContext): Extension[] {
  return [...settings].map(setting => encodeExtension(setting, context)).reduce(replacing, []);
}

/** `copy` adds the requested extensions that are not there yet; `copyall` lets them replace those that are. */
export function withRequested(
  own: readonly Extension[],
  requested: readonly Extension[],
  mode: CopyMode,
): readonly Extension[] {
  return requested.reduce((extensions, extension) => {
    const taken = extensions.some(({ oid }) => oid === extension.oid);
    return mode === 'copyall' || (mode === 'copy' && !taken) ? replacing(extensions, extension) : extensions;
  }, own);
}

/** As OpenSSL 3.0 finishes a v3 certificate: both key identifiers are added, unless `none` asks to go without. */
export function withKeyIdentifiers(
  extensions: readonly Extension[],
  context: ExtensionContext,
  ownKey: boolean,
): readonly Extension[] {
  const defaults = [
    { oid: subjectKeyIdentifier.oid, value: 'hash', wanted: true },
    { oid: authorityKeyIdentifier.oid, value: 'keyid, issuer', wanted: !ownKey },
  ];
  return defaults.reduce((list, { oid, value, wanted }) => {
    const given = list.find(extension => extension.oid === oid);
    if (given) return isEmptyExtension(given) ? list.filter(extension => extension !== given) : list;
    const line = { name: new Excerpt(context.oids.short(oid)), value: new Excerpt(value) };
    return wanted ? [...list, encodeExtension(line, context)] : list;
  }, extensions);
}
