import type { Span } from '../../base/location';
import { MAX_OBJECTS } from '../formats/format';

// JSON Web Keys are found by their braces, so that one in a config, in YAML or in source code is found too.

export interface JwkPlace extends Span {
  /** The JWK Set that it is in. */
  readonly set: Span | undefined;
}

interface Open {
  start: number;
  end: number;
  /** It is a key, or is inside one. */
  isInKey?: boolean | undefined;
  isSet?: boolean;
}

const JWK_MARK = /"kty"\s*:\s*"/;
const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*){0,100000}"?`;
const TOKEN = new RegExp(String.raw`"kty"\s*:\s*(?=")|"keys"\s*:\s*\[|${STRING}|[{}]`, 'g');
const COMMENT = new RegExp(String.raw`(${STRING})|//.*|/\*[^]*?(?:\*/|$)`, 'g');
const LAST_COMMA = new RegExp(String.raw`(${STRING})|,(?=\s*[\]}])`, 'g');
const DEEPEST = 1000;

/** A key that is never closed runs to the end of the text. */
export function findJwks(text: string): JwkPlace[] {
  if (!JWK_MARK.test(text)) return [];
  const open: Open[] = [];
  const found: { key: Open; set: Open | undefined }[] = [];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const last = open.at(-1);
    if (token === '{') {
      if (open.push({ start: index, end: text.length, isInKey: last?.isInKey }) > DEEPEST) break;
    } else if (!last) continue;
    else if (token === '}') Object.assign(open.pop() ?? {}, { end: index + 1 });
    else if (token.startsWith('"keys"') && token.endsWith('[')) last.isSet = true;
    // An object inside a key is a member of that key, whatever it holds.
    else if (token.startsWith('"kty"') && token.includes(':') && !last.isInKey) {
      last.isInKey = true;
      while ((found.at(-1)?.key.start ?? -1) > last.start) found.pop();
      const parent = open.at(-2);
      if (found.push({ key: last, set: parent?.isSet ? parent : undefined }) > MAX_OBJECTS) break;
    }
  }
  return found.map(({ key: { start, end }, set }) => ({ start, end, set }));
}

/** Undefined for what is no JSON, even with the comments and the last commas that settings files allow. */
export function parseObject(text: string): Readonly<Record<string, unknown>> | undefined {
  try {
    return JSON.parse(text.replace(COMMENT, '$1').replace(LAST_COMMA, '$1')) as Record<string, unknown>;
  } catch {
    // Its message would quote the text, which may be a private key.
    return undefined;
  }
}
