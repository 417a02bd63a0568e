// The profile of a certificate that a form issues: its field, and the options that apply it.
import { basename, dirname, join } from '../../base/paths';
import { quoteValue } from '../../conf/value';
import { standardOids } from '../../der/oids';
import { profilesOf } from '../../language/find-authorities';
import { ISSUED, PROFILES } from '../../language/profiles';
import { basicConstraints, saysCa } from '../../x509/extensions/basic-constraints';
import { findValue } from '../../x509/extensions/type';
import type { Request } from '../../x509/request';
import type { Choice } from '../engine/fields';
import type { Form } from '../engine/form';
import { at, pathWord, type Script, type Slot } from '../engine/script';
import { EASY_RSA, type KnownAuthority } from './authorities';
import { basicLine, CA_USAGE, extensionLines } from './limits';
import { addressLinesOf } from './publishing';

export interface Profile extends Choice {
  /** A section of the CA's own config; or, with `lines`, one that is made for the occasion. */
  readonly section: string;
  readonly lines?: string;
}

export function builtInProfile(name: keyof typeof PROFILES): Profile {
  return {
    value: `built-in ${name}`,
    label: `${PROFILES[name].title} (built in)`,
    section: name,
    lines: PROFILES[name].lines,
  };
}

/** For a request that is plainly an intermediate's. Only the limits that it puts on itself are taken from it. */
export function askedCaProfile({ extensions }: Request): Profile | undefined {
  const named = (...names: string[]) =>
    extensions.filter(({ oid }) => names.includes(standardOids().short(oid)));
  const isPlain =
    named('basicConstraints', 'keyUsage', 'nameConstraints', 'subjectKeyIdentifier').length ===
    extensions.length;
  if (!saysCa(extensions) || !isPlain || named('keyUsage').length === 0) return undefined;
  const pathLength = String(findValue(extensions, basicConstraints)?.pathLength ?? '');
  return {
    value: 'requested-ca',
    label: 'CA, with the limits that it asks for',
    section: 'requested_ca',
    lines: basicLine(pathLength) + CA_USAGE + extensionLines(named('nameConstraints')) + ISSUED,
  };
}

async function easyRsaProfiles(
  { context: { machine, root } }: Form,
  { origin, directory }: KnownAuthority,
): Promise<Profile[]> {
  for (const folder of basename(origin) === EASY_RSA
    ? [directory, dirname(directory), '/usr/share/easy-rsa'].map(place => join(place, 'x509-types'))
    : []) {
    const names =
      (await machine.files.kind(folder)) === 'folder' ? (await machine.files.list(folder)).sort() : [];
    const include = (name: string) =>
      names.includes(name) ? `.include ${quoteValue(pathWord(join(folder, name), directory, root))}\n` : '';
    if (names.length > 0)
      return names
        .filter(name => name !== 'COMMON')
        .map(name => ({
          value: name,
          label: `${name} (easy-rsa)`,
          section: 'extensions',
          lines: include('COMMON') + include(name),
        }));
  }
  return [];
}

/** The CA's own sections come first. `wanted` is chosen over its default, where a task knows what the certificate is for. */
export async function profileField(
  form: Form,
  known: KnownAuthority | undefined,
  wanted?: 'server' | 'client' | Profile,
): Promise<Profile> {
  const usual = known?.authority.get('x509_extensions')?.text ?? '';
  const own = known
    ? [...new Set([usual, ...profilesOf(known.authority)])].map(section => ({
        value: section,
        section,
        label: section ? `[${section}]` : 'No extensions',
      }))
    : [];
  const easy = known ? await easyRsaProfiles(form, known) : [];
  // easyrsa never signs without one of its types, and a client's grants the least.
  const asked = typeof wanted === 'object' ? [wanted] : [];
  const name =
    asked[0]?.value ?? (typeof wanted === 'string' ? wanted : undefined) ?? (easy.length > 0 && 'client');
  const [first, ...more] = [
    ...own,
    ...easy,
    ...asked,
    ...(Object.keys(PROFILES) as (keyof typeof PROFILES)[])
      .filter(name => !own.some(({ section }) => section === name))
      .map(builtInProfile),
  ];
  const profiles = [first ?? builtInProfile('server'), ...more] as const;
  return form.choice<Profile>(
    'profile',
    'Profile',
    profiles,
    profiles.find(({ value }) => name && [name, `${name}_cert`, `built-in ${name}`].includes(value))?.value,
  );
}

/** The options that give a certificate its profile. `names` is a line that takes the place of the subjectAltName. */
export function extensionWords(
  script: Script,
  known: KnownAuthority | undefined,
  profile: Profile,
  names?: string,
): Slot {
  const section = profile.section || 'extensions';
  const isOwn = profile.lines === undefined;
  const included =
    known && isOwn && profile.section !== ''
      ? (known.configText ?? `.include ${quoteValue(pathWord(known.origin, known.directory, script.root))}\n`)
      : '';
  const file =
    (!isOwn || names !== undefined) &&
    script.scratch(
      'cnf',
      `${included}[${section}]\n${isOwn ? '' : addressLinesOf(known)}${profile.lines ?? ''}${names === undefined ? '' : `${names}\n`}`,
    );
  return file
    ? ['-extfile', at(file), '-extensions', section]
    : profile.section !== (known?.authority.get('x509_extensions')?.text ?? '') && ['-extensions', section];
}
