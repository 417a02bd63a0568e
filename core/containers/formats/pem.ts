import { concat, toLatin1 } from '../../base/bytes';
import type { Span } from '../../base/location';
import { kindOfDer, type ObjectKind } from '../../der/kinds';
import { readPiece } from '../../der/lenient';
import { type PemBlock, pemBytes, readPemBlocks } from '../../der/pem';
import { isSshBlock, itemOfSshBlock } from '../ssh/items';
import type { Item, Member, NewObject, Original, WrittenFormat } from './format';
import { encodedLike, withBase64 } from './text-layout';

/** RFC 7468, with any text around the blocks. */
export const pem: WrittenFormat = {
  suffixes: {
    pem: ['certificate', 'request', 'crl', 'private-key', 'public-key', 'pkcs7'],
    crt: ['certificate'],
    cer: ['certificate'],
    cert: ['certificate'],
    'ca-bundle': ['certificate'],
    csr: ['request'],
    req: ['request'],
    p10: ['request'],
    crl: ['crl'],
    key: ['private-key'],
    p8: ['private-key'],
  },
  read({ text }) {
    const blocks = readPemBlocks(text());
    const items = blocks.map(block =>
      isSshBlock(block) ? { ...itemOfSshBlock(block, text()), block } : itemOfBlock(block),
    );
    return items.length > 0 ? { items } : undefined;
  },
  write: objects => concat(objects.map(blockOf)),
  replace: (file, { block, der }, fresh) => block && withBase64(file, block, der, fresh),
  rearrange,
};

const KINDS_BY_LABEL: readonly (readonly [RegExp, ObjectKind])[] = [
  [/PRIVATE KEY/, 'private-key'],
  [/PUBLIC KEY$/, 'public-key'],
  [/CERTIFICATE REQUEST$/, 'request'],
  [/^(X\.?509 |TRUSTED )?CERTIFICATE$/, 'certificate'],
  [/^ATTRIBUTE CERTIFICATE$/, 'attribute-certificate'],
  [/CRL$/, 'crl'],
  [/PARAMETERS$/, 'parameters'],
  [/^(PKCS ?#?7|CMS)/, 'pkcs7'],
];

export function itemOfBlock(block: PemBlock): Item {
  const labelled = KINDS_BY_LABEL.find(([pattern]) => pattern.test(block.label))?.[1] ?? 'unknown';
  const found = block.headers.has('DEK-Info') ? 'unknown' : kindOfDer(readPiece(block.bytes));
  // Parameters and bare RSA keys are all rows of INTEGERs, and the label tells them apart better than their sizes.
  const trustLabel =
    /^(RSA PUBLIC KEY|.*PARAMETERS)$/.test(block.label) && (found === 'parameters' || found === 'public-key');
  // What is labelled a private key is kept from view, unless it is surely something else.
  const isKey =
    labelled === 'private-key' &&
    !['certificate', 'request', 'crl', 'public-key', 'pkcs7', 'pkcs12'].includes(found);
  return {
    kind: found === 'unknown' || trustLabel || isKey ? labelled : found,
    der: block.bytes,
    fault: block.fault,
    start: block.start,
    block,
  };
}

function blockOf({ label, der, headers }: NewObject): Uint8Array {
  const dekInfo = headers?.get('DEK-Info');
  return pemBytes(
    label,
    der,
    dekInfo === undefined ? '' : `Proc-Type: 4,ENCRYPTED\nDEK-Info: ${dekInfo}\n\n`,
  );
}

/** A block, with the lines straight above it that describe it. */
function spansOf(text: string, blocks: readonly PemBlock[]): Span[] {
  let after = text.startsWith('\ufeff') ? 1 : 0;
  return blocks.map(block => {
    const gap = text.slice(after, block.start);
    const isOwnLine = /(^|[\r\n])$/.test(gap) && !/^\s*(<|\w+: *[|>]\s*$)/m.test(gap);
    // What stands above a blank line is about the whole file, and stays where it is.
    const kept = isOwnLine
      ? (/^(.*(\n[ \t\r]*\n|\r\r)|[ \t]*(\r\n|[\r\n]))?/s.exec(gap)?.[0].length ?? 0)
      : gap.length;
    const span = { start: after + kept, end: block.end };
    after = block.end;
    return span;
  });
}

function rearrange(file: Original, members: readonly Member[]): Uint8Array | undefined {
  const { text, items } = file;
  const blocks = items.flatMap(({ block }) => block ?? []);
  const spans = spansOf(text, blocks);
  const last = spans.at(-1) ?? { start: 0, end: 0 };
  const [parting = '\n'] =
    /(\r\n|[\r\n]|(\\r)?\\n)[ \t]*/.exec(text.slice(blocks.at(-1)?.start, last.end)) ?? [];
  const textOf = (member: Member) =>
    typeof member === 'number'
      ? text.slice(spans[member]?.start, spans[member]?.end)
      : toLatin1(blockOf(member)).trimEnd().replaceAll('\n', parting);
  const staying = new Set(members);
  const queue = members.map(textOf).reverse();
  let result = '';
  let offset = 0;
  for (const [place, { start, end }] of spans.entries()) {
    result += text.slice(offset, start) + (staying.has(place) ? (queue.pop() ?? '') : '');
    offset = end;
    if (place === spans.length - 1)
      result += queue
        .reverse()
        .map(block => parting + block)
        .join('');
    if (!staying.has(place))
      offset += text.startsWith(parting, end)
        ? parting.length
        : (/^(\r\n|[\r\n])?/.exec(text.slice(end, end + 2))?.[0].length ?? 0);
  }
  return encodedLike(file, result + text.slice(offset));
}
