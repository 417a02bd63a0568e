import { variableIn } from '../../base/environment';
import { MEGABYTE } from '../../base/host';
import { pathFrom } from '../../base/paths';
import { targetIn } from '../../base/release';
import { decodeText } from '../../base/text';
import { Authority } from '../../ca/authority';
import { configFiles, filesOfAuthority } from '../../ca/protection';
import { type Config, DEFAULT_SECTION, lookUp, requireLoaded, sectionNamed } from '../../conf/config';
import {
  type NameEncoding,
  parseStringMask,
  UTF8_ONLY,
  type ValueContext,
  valueContext,
} from '../../conf/context';
import { Excerpt } from '../../conf/excerpt';
import { loadConfig } from '../../conf/load';
import { checkOidSection, oidsOf, withOidFile } from '../../conf/oid-section';
import { sourceOf } from '../../conf/source';
import { tokenModuleIn } from '../../conf/token-module';
import { type OidNames } from '../../der/oids';
import { oidsIn } from '../../der/release-oids';
import { encodeExtension } from '../../x509/extension-syntax';
import type { Profile } from '../../x509/issue';
import type { Run } from '../run';
import { warnAbout } from './advice';
import { BUILT_IN_CONFIG } from './built-in-config';

type AnyRun = Pick<Run, 'host' | 'file' | 'warn' | 'protect'>;

export async function readConfig(run: AnyRun, path: Excerpt | undefined, role: string): Promise<Config> {
  const file = run.file(path, role);
  const config = requireLoaded(await loadConfig(sourceOf(file.path, await file.bytes()), run.host));
  run.protect(configFiles(config));
  run.warn(...config.diagnostics.filter(({ code }) => code === 'include-not-read'));
  return config;
}

/** -config, or else OPENSSL_CONF, or else the built-in one; with the OID names that it adds. */
export async function mainConfig(
  run: AnyRun,
  given: Excerpt | undefined,
): Promise<{ config: Config; oids: OidNames }> {
  const { host } = run;
  const inherited = variableIn(host.environment, 'OPENSSL_CONF');
  const path = given ?? (inherited === undefined ? undefined : new Excerpt(inherited));
  // An empty name asks for no config at all.
  const fallback = { path: 'the built-in config', text: path ? '' : BUILT_IN_CONFIG };
  const config = path?.text ? await readConfig(run, path, 'The config') : await loadConfig(fallback, host);
  run.host = { ...host, configModule: tokenModuleIn(config) };
  const release = targetIn(host.environment);
  checkOidSection(config, oidsIn(release));
  run.protect(Authority.all(config).flatMap(authority => filesOfAuthority(authority, host.directory)));
  const oidFile = lookUp(config, DEFAULT_SECTION, 'oid_file')?.value;
  const listed = oidFile && (await host.files.read(pathFrom(host.directory, oidFile.text), MEGABYTE));
  const oids = oidsOf(config, { release });
  return { config, oids: listed ? withOidFile(oids, decodeText(listed)) : oids };
}

/** The names that every command knows: those that OPENSSL_CONF adds under openssl_conf. */
export async function ambientOids({ host }: AnyRun): Promise<OidNames> {
  const path = variableIn(host.environment, 'OPENSSL_CONF');
  const isFile = path !== undefined && (await host.files.kind(pathFrom(host.directory, path))) === 'file';
  const bytes = isFile ? await host.files.read(pathFrom(host.directory, path), 8 * MEGABYTE) : undefined;
  const release = targetIn(host.environment);
  return path && bytes
    ? oidsOf(await loadConfig(sourceOf(path, bytes), host), { topLevel: false, release })
    : oidsIn(release);
}

/** From a section's `utf8` and `string_mask`. */
export function nameEncoding(config: Config, section: string, oids: OidNames, utf8: boolean): NameEncoding {
  const mask = lookUp(config, section, 'string_mask')?.value;
  return {
    oids,
    utf8: utf8 || lookUp(config, section, 'utf8')?.value.text === 'yes',
    stringMask: mask ? parseStringMask(mask) : UTF8_ONLY,
  };
}

/** Checks every line at once, as OpenSSL does even when the section ends up unused. */
export function profileIn(config: Config, section: Excerpt, context: ValueContext): Profile {
  const settings = [...sectionNamed(config, section).settings.values()];
  for (const setting of settings) encodeExtension(setting, context);
  return { settings, context };
}

/** -extfile: the section that is asked for, or that the file's `extensions` names, or else the top of the file. */
export async function profileInFile(
  run: AnyRun,
  path: Excerpt,
  section: Excerpt | undefined,
  names: Omit<NameEncoding, 'utf8'>,
): Promise<Profile> {
  const config = await readConfig(run, path, 'The file of extensions');
  const chosen = section ?? lookUp(config, DEFAULT_SECTION, 'extensions')?.value;
  const profile = profileIn(
    config,
    chosen ?? new Excerpt(DEFAULT_SECTION),
    await valueContext(config, names, run.host),
  );
  await warnAbout(run, config, names.oids, [[chosen?.text ?? DEFAULT_SECTION, 'extensions']]);
  if (!chosen && profile.settings.length === 0 && config.sections.size > 1) {
    run.warn(
      'The file of extensions has none above its first section, so none is added. Name a section with -extensions.',
    );
  }
  return profile;
}
