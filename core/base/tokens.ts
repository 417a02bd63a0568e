// What the engine needs to know of keys on tokens wherever a key's file may be named.

/** OpenSSL 3 takes a URI with this in front in place of `-engine pkcs11 -keyform engine`. */
const START = /^(org\.openssl\.engine:pkcs11:)?pkcs11:/i;

/** RFC 7512 */
export const isTokenUri = (text: string) => START.test(text);

/** What follows the scheme. */
export const attributesOf = (uri: string) => uri.replace(START, '');

/** A token's URI as it may be shown or logged, also where it was taken for a file's name. Any other text is left alone. */
export function withoutPin(text: string): string {
  if (!isTokenUri(text) && !(/pin-value=/i.test(text) && /pkcs11:/i.test(text))) return text;
  return text.replace(/(?<=[:;?&]\s*)pin-value=[^;?&]*[;&]?/gi, '').replace(/[;?&]+(?=\?|$)/g, '');
}

/** The parts of a key's URI that say where it is. Keys that have the same are behind one PIN. */
export const tokenPartOf = (uri: string) =>
  attributesOf(uri)
    .split(/[;?&]/)
    .filter(part => !/^\s*((object|id|type|object-type|pin-value|pin-source)=|$)/i.test(part))
    .sort()
    .join(';');

/** For a prompt: the token's label where that alone picks it, and else the URI. */
export function tokenNameOf(uri: string): string {
  const [, label] = /^token=((?:[^;%]|%[2-7][\da-f])+)$/i.exec(tokenPartOf(uri)) ?? [];
  return label === undefined ? withoutPin(uri) : `the token "${decodeURIComponent(label)}"`;
}

export interface ToolCall {
  /** With none, the tool uses OpenSC's own. */
  readonly module: string | undefined;
  readonly words: readonly string[];
  /** With one, the tool logs in. */
  readonly pin?: string;
  readonly input?: Uint8Array;
  /** It writes a file. */
  readonly hasOutput?: boolean;
}

export interface ToolResult {
  readonly ok: boolean;
  readonly text: string;
  readonly errors: string;
  readonly output: Uint8Array | undefined;
}

/** The way to this machine's tokens, through OpenSC's `pkcs11-tool`. */
export interface Tokens {
  /** The module that the user chose outside any workspace, which needs no further yes. */
  readonly ownModule: string | undefined;
  /** Those to try when nobody names one. */
  readonly usualModules: () => Promise<readonly (string | undefined)[]>;
  readonly run: (call: ToolCall) => Promise<ToolResult>;
}

export const MODULE_VARIABLE = 'PKCS11_MODULE_PATH';
