import { fromLatin1 } from '../../base/bytes';
import type { Span } from '../../base/location';
import { decodeBase64 } from '../../der/pem';
import { armouredText, firstMeant } from './armour';
import { type Format, type Item, LONGEST_DUMP, type Source } from './format';
import { withBase64 } from './text-layout';

const MOST_RUNS = 1000;
const runsFrom = (start: string) =>
  new RegExp(
    String.raw`(?<![\w+/])${start}[\w+/]{40,}(?:(?:&#13;)?\r?\n[ \t]*[A-Za-z0-9+/]+(?=[=<&\r\n]|$))*={0,2}`,
    'g',
  );
const OBJECT_RUN = runsFrom('(?:LS0tLS1CRUdJTi|MII)');
const ANY_RUN = runsFrom('');
/** "-----BEGIN " in base64, at each of the three places that it can have in a group of bytes. */
const ENCODED_BEGIN = /LS0tLS1CRUdJTi|0tLS0tQkVHSU4g|tLS0tLUJFR0lOI/;

/** Any other format in base64 or URL escapes: the whole text, or runs of it in a text of another kind. */
export const base64: Format = {
  suffixes: { spkac: [] },
  read(source) {
    const whole = firstMeant(source, readings(armouredText(source)));
    if (whole || source.depth > 0) return whole;
    const items = encodedIn(source);
    return items.length > 0 ? { items } : undefined;
  },
  replace: (file, { block, der }, fresh) =>
    block ? undefined : withBase64(file, { start: 0, end: file.text.length }, der, fresh),
};

/** Where a text of another kind holds PEM in base64, as Kubernetes keeps it, or bare DER, as JWKS, SAML and LDIF do. */
export function base64Runs(text: string): Span[] {
  if (text.length > LONGEST_DUMP) return [];
  // A comment or "Bag Attributes" may come before the first block.
  const ofPem = spansOf(text, ANY_RUN, run => ENCODED_BEGIN.test(run.replace(/&#13;|\s/g, '')));
  const isFree = ({ start }: Span) => !ofPem.some(run => run.start <= start && start < run.end);
  return [...ofPem, ...spansOf(text, OBJECT_RUN).filter(isFree)]
    .sort((a, b) => a.start - b.start)
    .slice(0, MOST_RUNS);
}

function spansOf(text: string, pattern: RegExp, fits: (run: string) => boolean = () => true): Span[] {
  const spans: Span[] = [];
  for (const { index, 0: run } of text.matchAll(pattern))
    if (fits(run) && spans.push({ start: index, end: index + run.length }) === MOST_RUNS) break;
  return spans;
}

/** The objects in the runs of base64 in a part of a text. Each is placed where the run is. */
export function encodedIn(source: Pick<Source, 'text' | 'unwrap'>, from = 0, to?: number): Item[] {
  const text = source.text();
  return base64Runs(text.slice(from, to)).flatMap(run => {
    const start = from + run.start;
    const end = from + run.end;
    return source
      .unwrap(fromLatin1(text.slice(start, end)))
      .items.map(item =>
        item.block ? { ...item, start, block: { ...item.block, start, end } } : { ...item, start },
      );
  });
}

function* readings(text: string): Iterable<Uint8Array> {
  const small = text.length <= LONGEST_DUMP;
  if (small && /%[0-9a-f]{2}/i.test(text)) {
    yield fromLatin1(
      text
        .replace(/(?<=(BEGIN|END)[A-Z0-9+]{0,40})\+(?=[A-Z0-9+]{1,40}-----)/g, ' ')
        .replace(/%([0-9a-f]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16))),
    );
  }
  const { bytes, fault } = decodeBase64(small ? bareBase64(text) : text);
  if (!fault) yield bytes;
}

/** Without quotes, a `data:` prefix or the key that it is the value of, and not in the URL alphabet. */
function bareBase64(text: string): string {
  const spkac = /^\s*SPKAC\s*=(.*)/m.exec(text)?.[1];
  return (
    spkac ?? text.trim().replace(/^data:[^,]{0,100},|^"?[\w.-]{1,60}"?\s*[:=]\s*(?=["']?(MI|LS0t))/, '')
  )
    .replace(/-----END [A-Z0-9 ]{1,60}-----$/, '')
    .replace(/^["']|["'],?$|\\[rn]|&#13;/g, '')
    .replaceAll('-', '+')
    .replaceAll('_', '/');
}
