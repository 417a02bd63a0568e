import type { Config } from './config';

/** The PKCS#11 module that a config gives to libp11's engine or to the pkcs11 provider. */
export function tokenModuleIn({ sections }: Config): string | undefined {
  return [...sections.values()]
    .filter(
      ({ settings }) => !settings.has('engine_id') || settings.get('engine_id')?.value.text === 'pkcs11',
    )
    .map(({ settings }) => settings.get('MODULE_PATH') ?? settings.get('pkcs11-module-path'))
    .find(Boolean)?.value.text;
}
