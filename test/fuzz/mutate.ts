import { createHash } from 'node:crypto';

/** Gives the same numbers for the same text. `below(n)` is from 0 to n - 1. */
export function diceFor(text) {
  let [pool, used] = [Buffer.from(text), Infinity];
  const below = limit => {
    if (used >= pool.length) [pool, used] = [createHash('sha512').update(pool).digest(), 0];
    return pool.readUInt32BE((used += 4) - 4) % Math.max(limit, 1);
  };
  return { below, pick: list => list[below(list.length)] };
}

const BYTES = [0, 1, 2, 0x1f, 0x24, 0x30, 0x7f, 0x80, 0x81, 0x84, 0xa0, 0xff];
const CONTENTS = [
  '',
  '00',
  '80',
  'ff',
  '0000',
  '7fffffff',
  'ff'.repeat(9),
  '7f'.repeat(600),
  'd800',
  '1b5b324a',
  'e280ae',
].map(text => Buffer.from(text, 'hex'));
const WORDS = [
  ...'\n\r\t\0 \\"\'#$=[](){},:;@/+*.-%',
  ...'${ :: \\\n \u202e \x1b[2J é 😀 -1 0 0x 99999999999999999999 4294967296 __proto__ constructor critical, ASN1: DER:'.split(
    ' ',
  ),
  '\n.include mutant\n',
  '\n.pragma dollarid:on\n',
].map(text => Buffer.from(text));
const TIMES = [2, 2, 3, 10, 70, 1000];
const LARGEST = 200_000;

const repeated = (bytes, times) =>
  Buffer.concat(Array(Math.max(1, Math.min(times, Math.floor(LARGEST / (bytes.length + 1))))).fill(bytes));

/** One change that knows nothing of the format. */
export function mutateBytes(bytes, others, { below, pick }) {
  const start = below(bytes.length);
  const end = start + 1 + below(pick([1, 4, 40]));
  const put = (piece, until = end) => Buffer.concat([bytes.subarray(0, start), piece, bytes.subarray(until)]);
  const other = pick(others);
  const from = below(other.length);
  return pick([
    () => put(Buffer.of(pick(BYTES)), start + 1),
    () => put(Buffer.of(bytes[start] ^ (1 << below(8))), start + 1),
    () => put(Buffer.of()),
    () => put(repeated(bytes.subarray(start, end), pick(TIMES))),
    () => put(other.subarray(from, from + below(80))),
    () => bytes.subarray(0, start),
  ])();
}

/** One change to a word or a line. */
export function mutateText(bytes, others, dice) {
  const { below, pick } = dice;
  const pattern = pick([/\w+|[^]/g, /\w+|[^]/g, /[^\n]*\n|[^\n]+/g, /[^=\t\n]+|[^]/g]);
  const split = text => text.toString('latin1').match(pattern) ?? [''];
  const parts = split(bytes).map(part => Buffer.from(part, 'latin1'));
  const place = below(parts.length);
  const kind = below(7);
  if (kind === 0) return mutateBytes(bytes, others, dice);
  const borrowed = () => Buffer.from(pick(split(pick([bytes, pick(others)]))), 'latin1');
  parts[place] = [
    () => Buffer.of(),
    () => pick(WORDS),
    () => Buffer.concat([repeated(pick(WORDS), pick([1, ...TIMES])), parts[place]]),
    () => repeated(parts[place], pick(TIMES)),
    borrowed,
    borrowed,
  ][kind - 1]();
  return Buffer.concat(parts);
}

/** A reader of its own, so that a fault in the product's cannot hide a case. Undefined for what is not plain DER. */
function parse(bytes, depth = 0) {
  const nodes = [];
  for (let offset = 0; offset < bytes.length;) {
    const [tag, first] = [bytes[offset], bytes[offset + 1]];
    const size = first > 0x80 ? first - 0x80 : 0;
    const start = offset + 2 + size;
    if (first === 0x80 || size > 3 || start > bytes.length) return undefined;
    offset = start + (size ? bytes.readUIntBE(start - size, size) : first);
    if (offset > bytes.length) return undefined;
    const content = bytes.subarray(start, offset);
    const skipped = tag === 3 ? 1 : 0;
    const children =
      (tag & 0x20 || tag === 3 || tag === 4) && depth < 30 && parse(content.subarray(skipped), depth + 1);
    nodes.push({ tag, content: children ? content.subarray(0, skipped) : content, children: children || [] });
  }
  return nodes;
}

function encode({ tag, content, children, isIndefinite = false, times = 1 }) {
  const body = Buffer.concat([content, ...children.map(encode)]);
  const digits = Buffer.from(body.length.toString(16).replace(/^.(..)*$/, '0$&'), 'hex');
  const length = isIndefinite
    ? [0x80]
    : body.length < 0x80
      ? [body.length]
      : [0x80 + digits.length, ...digits];
  return repeated(
    Buffer.concat([Buffer.of(tag, ...length), body, Buffer.alloc(isIndefinite ? 2 : 0)]),
    times,
  );
}

const flatten = nodes => nodes.flatMap(node => [node, ...flatten(node.children)]);

/** One change to a value, after which the lengths around it still fit, so that the reader gets that far. */
export function mutateDer(bytes, others, dice) {
  const { below, pick } = dice;
  const roots = parse(bytes);
  if (!roots?.length || below(6) === 0) return mutateBytes(bytes, others, dice);
  const node = pick(flatten(roots));
  const foreign = flatten(parse(pick(others)) ?? roots);
  const wrapped = (inner, times) =>
    times > 0 ? wrapped({ ...node, content: Buffer.of(), children: [inner] }, times - 1) : inner;
  const change = pick([
    () => ({ tag: pick([below(31), 0x30, 0x31, node.tag ^ 0x20, 0x80 + below(9), 0xa0 + below(9)]) }),
    () => ({ content: pick(CONTENTS), children: [] }),
    () => ({ content: mutateBytes(node.content, others, dice) }),
    () => ({ content: mutateText(node.content, CONTENTS, dice) }),
    () => ({ children: node.children.toSpliced(below(node.children.length), 1) }),
    () => ({ children: node.children.toReversed() }),
    () => ({ times: pick(TIMES) }),
    () => ({ tag: node.tag | 0x20, isIndefinite: true }),
    () => wrapped({ ...node }, pick([1, 10, 100])),
    () => ({ ...pick(foreign) }),
    () => ({ ...pick(foreign.filter(({ tag }) => tag === node.tag)) }),
  ])();
  // A copy, since it may have been borrowed from this very tree.
  Object.assign(
    node,
    change,
    change.children && {
      children: change.children.map(child => ({ tag: child.tag, children: [], content: contentOf(child) })),
    },
  );
  return Buffer.concat(roots.map(encode));
}

const contentOf = ({ content, children }) => Buffer.concat([content, ...children.map(encode)]);
