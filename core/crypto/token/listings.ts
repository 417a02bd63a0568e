// Reads what pkcs11-tool prints.
import type { TokenUri } from './uri';

export interface Slot {
  /** As `--slot` takes it. */
  readonly id: string;
  readonly attributes: TokenUri;
  readonly flags: string;
}

export interface TokenObject {
  readonly type: 'private' | 'public' | 'cert';
  /** Such as RSA or EC. A certificate has none. */
  readonly algorithm: string;
  readonly label: string;
  /** In hex, as the two after it are. */
  readonly id: string;
  readonly point: string | undefined;
  readonly curve: string | undefined;
}

const TYPES: Readonly<Record<string, TokenObject['type']>> = {
  'Private Key': 'private',
  'Public Key': 'public',
  Certificate: 'cert',
};

/** Each is a heading with indented lines of "name: value" under it. */
function paragraphsOf(text: string) {
  return text.split(/\r?\n(?=\S)/).map(paragraph => {
    const [heading = '', ...lines] = paragraph.split(/\r?\n/);
    const valueOf = (name: string) =>
      lines
        .map(line => /^\s+([^:]+):(.*)$/.exec(line))
        .find(match => match?.[1]?.trim() === name)?.[2]
        ?.trim();
    return { heading, valueOf };
  });
}

/** The slots that hold a token that has been set up. */
export function readSlots(text: string): Slot[] {
  return paragraphsOf(text).flatMap(({ heading, valueOf }) => {
    const [, id, description = ''] = /^Slot \d+ \((0x[\da-f]+)\): ?(.*)$/i.exec(heading) ?? [];
    const token = valueOf('token label');
    if (id === undefined || token === undefined) return [];
    const attributes = {
      token,
      manufacturer: valueOf('token manufacturer') ?? '',
      model: valueOf('token model') ?? '',
      serial: valueOf('serial num') ?? '',
      'slot-id': String(BigInt(id)),
      'slot-description': description.trim(),
    };
    return { id, attributes, flags: valueOf('token flags') ?? '' };
  });
}

export function readObjects(text: string): TokenObject[] {
  return paragraphsOf(text).flatMap(({ heading, valueOf }) => {
    const [, kind = '', algorithm = ''] = /^([\w ]+) Object[;,] (\w+)/.exec(heading) ?? [];
    const type = Object.hasOwn(TYPES, kind) ? TYPES[kind] : undefined;
    if (!type) return [];
    // Later releases write an ID as "1 (0x01)" or with colons, and a curve's OID after its bytes.
    const hexOf = (name: string) =>
      /(?<=\(0x)[\da-f]+|^[\da-f:]+(?= \(OID|$)/i
        .exec(valueOf(name) ?? '')?.[0]
        .replaceAll(':', '')
        .toLowerCase();
    return {
      type,
      algorithm: type === 'cert' ? '' : algorithm,
      label: valueOf('label') ?? '',
      id: hexOf('ID') ?? '',
      point: hexOf('EC_POINT'),
      curve: hexOf('EC_PARAMS'),
    };
  });
}
