import { MEGABYTE, type Surroundings } from '../base/host';
import { pathFrom } from '../base/paths';
import { type Refusal } from '../base/problem';
import { quote } from '../base/wording';
import type { OidNames } from '../der/oids';
import { type Config, sectionNamed, type Setting } from './config';
import type { Excerpt } from './excerpt';

/** What a value expects to find in a section that it refers to. */
export type SubsectionRole =
  | 'extension-items'
  | 'general-names'
  | 'directory-name'
  | 'distribution-point'
  | 'attribute-point'
  | 'certificate-policy'
  | 'user-notice'
  | 'asn1-items';

/** OpenSSL's default `string_mask`. */
export const UTF8_ONLY = 0x2000;

/** How the text of a name becomes ASN.1 strings. */
export interface NameEncoding {
  readonly oids: OidNames;
  readonly utf8: boolean;
  /** A bit for each string type that may be used. */
  readonly stringMask: number;
}

/** What an encoder needs of the config. The language service learns a section's role by watching these calls. */
export interface ValueContext extends Omit<NameEncoding, 'utf8'> {
  section(name: Excerpt, role: SubsectionRole): Setting[];
  /** A look at a section that is no use of it. It serves only to explain a fault. */
  keysOf?(section: string): string[];
  /** Hears of text that OpenSSL takes, but garbles. */
  readonly garbled?: (fault: Refusal) => void;
  /** The content of a file that a value names after `file:`. */
  file(path: Excerpt): Uint8Array;
}

const MASKS: Readonly<Record<string, number>> = {
  utf8only: UTF8_ONLY,
  pkix: ~0x4,
  nombstr: ~0x2800,
  default: ~0,
};

export function parseStringMask(word: Excerpt): number {
  const [, hex, octal, decimal] = /^MASK:(?:0x([0-9a-f]+)|(0[0-7]*)|(\d+))$/i.exec(word.text) ?? [];
  const number = hex ? parseInt(hex, 16) : octal ? parseInt(octal, 8) : decimal && Number(decimal);
  const mask = Object.hasOwn(MASKS, word.text) ? MASKS[word.text] : number;
  if (typeof mask === 'number') return mask;
  throw word.isNot('a string mask', [...Object.keys(MASKS), 'MASK:number']);
}

/** Encoders cannot wait, so the files that a proxy's policy could name are read first. */
export async function valueContext(
  config: Config,
  names: Omit<NameEncoding, 'utf8'>,
  { files, directory }: Surroundings,
): Promise<ValueContext> {
  const contents = new Map<string, Uint8Array | undefined>();
  for (const { settings } of config.sections.values()) {
    const policies = `policy:${settings.get('policy')?.value.text ?? ''},${settings.get('proxyCertInfo')?.value.text ?? ''}`;
    for (const [, path = ''] of policies.matchAll(/policy\s*:\s*file:([^,]*)/g)) {
      contents.set(path.trim(), await files.read(pathFrom(directory, path.trim()), MEGABYTE));
    }
  }
  return {
    ...names,
    section: name => [...sectionNamed(config, name).settings.values()],
    keysOf: name => [...(config.sections.get(name)?.settings.keys() ?? [])],
    file(path) {
      const bytes = contents.get(path.text);
      if (!bytes)
        throw path.refusal(`${quote(path.text)} does not exist. Check the path.`, 'unreadable-file');
      return bytes;
    },
  };
}
