import { fromLatin1, indexOfBytes, toHex, toLatin1 } from '../base/bytes';
import type { Field } from '../base/field';
import { MEGABYTE } from '../base/host';
import { Refusal } from '../base/problem';
import { decodeText } from '../base/text';
import { count, visible } from '../base/wording';
import { type Finding, withoutDates } from '../checks/lint';
import { USUAL_LINT } from '../checks/lint/rule';
import { storeOf } from '../containers/formats';
import { isKeystoreType } from '../containers/java/types';
import { sha1, sha256 } from '../crypto/digests';
import { listAsn1 } from '../der/dump';
import { standardOids } from '../der/oids';
import { readCertificate } from '../x509/certificate';
import { saysCa } from '../x509/extensions/basic-constraints';
import { parseIpAddress } from '../x509/ip-address';
import { Asn1Tree } from './asn1/tree';
import { chainNumberOf } from './chain';
import { type Entry, inspectEntry } from './entry';
import { faultsOf, type OpenedFile } from './file';
import { findingsOf } from './findings';
import type { FileProblem, Heading, InspectedObject, Page, RevokedRow, TreeRow } from './model';

// Every answer is of a bounded size, however large the file, so that passing it on holds nobody up.
const MOST_ROWS = 500;
const MOST_PROBLEMS = 10;
const MOST_FIELDS = 2000;
const LONGEST_VALUE = 200_000;
const MOST_LINES = 20_000;
const LARGEST_LISTING = 2 * MEGABYTE;

/** Containers that say less than what they hold, as every store does. */
const WRAPPERS = ['timestamp-response', 'netscape-sequence', 'certificate-pair'];

export interface Overview {
  readonly format: OpenedFile['format'];
  readonly total: number;
  readonly onlyCertificates: boolean;
  /** The kind of store that the file is, if any. */
  readonly store: 'pkcs12' | 'java' | undefined;
  /** The object that the file was most likely opened for. */
  readonly first: number;
  readonly locked: readonly number[];
  readonly problems: readonly FileProblem[];
  readonly moreProblems: number;
}

export interface ListRow extends Heading {
  readonly index: number;
  readonly depth: number;
  readonly locked: boolean;
  readonly alias?: string;
}

export interface ObjectView {
  readonly index: number;
  readonly object: InspectedObject;
  readonly faults: readonly FileProblem[];
  readonly findings: readonly Finding[];
  readonly size: number;
  readonly locked: boolean;
  readonly hasSecrets: boolean;
  readonly isEncrypted: boolean;
  readonly hasPem: boolean;
  readonly hasDer: boolean;
  readonly hasRevoked: boolean;
}

/** Answers a viewer's questions about one file. A secret is in no answer unless `reveal` is given. */
export class Browser {
  private filtered: { readonly text: string; readonly indices: readonly number[] } | undefined;
  private lastTree: { readonly key: string; readonly tree: Asn1Tree } | undefined;

  constructor(
    readonly file: OpenedFile,
    private readonly now: Date,
    private readonly settings = USUAL_LINT,
  ) {}

  overview(): Overview {
    const { format, entries } = this.file;
    // A locked object says so itself.
    const problems = this.file.problems.filter(({ code }) => !code.includes('passphrase'));
    // Keys and parameters beside a certificate, as in a server's .pem, are not what it was opened for.
    const isMain = ({ heading, holds, isOff }: Entry) =>
      !isOff &&
      !['private-key', 'parameters'].includes(heading.kind) &&
      !(holds?.length && (WRAPPERS.includes(heading.kind) || storeOf(heading.kind)));
    // In a chain that is upside down, the certificate that the others are there for.
    const isLeaf = ({ heading, der }: Entry) => heading.link && !saysCa(readCertificate(der).extensions);
    const main = entries.findIndex(entry => isMain(entry) && !entry.item.secret);
    const candidates = [
      // In a keystore, the certificate of its first key.
      entries.findIndex(entry => entry.heading.kind === 'certificate' && chainNumberOf(entry) !== undefined),
      entries[main]?.heading.link ? entries.findIndex(isLeaf) : -1,
      main,
      entries.findIndex(({ heading }) => heading.kind === 'private-key'),
      entries.findIndex(isMain),
      0,
    ];
    return {
      format,
      total: entries.length,
      onlyCertificates: entries.every(({ heading }) => heading.kind === 'certificate'),
      store: entries[0]?.heading.kind === 'pkcs12' ? 'pkcs12' : isKeystoreType(format) ? 'java' : undefined,
      first: candidates.find(index => index >= 0) ?? 0,
      locked: entries.flatMap(({ state }, index) => (state === 'locked' ? [index] : [])),
      problems: problems.slice(0, MOST_PROBLEMS),
      moreProblems: Math.max(0, problems.length - MOST_PROBLEMS),
    };
  }

  headings(text: string, start: number, length: number): Page<ListRow> {
    const indices = this.matching(text);
    const rows = indices.slice(start, start + Math.min(length, MOST_ROWS)).map(index => {
      const { heading, depth, state, item } = this.entry(index);
      return {
        ...heading,
        title: heading.title.slice(0, 200),
        index,
        depth,
        locked: state === 'locked',
        ...(item.alias && { alias: visible(item.alias.slice(0, 200)) }),
      };
    });
    return { total: indices.length, rows };
  }

  /** An object's place among the `headings` for a text, or -1. */
  placeOf(text: string, index: number): number {
    return this.matching(text).indexOf(index);
  }

  async object(index: number, reveal: boolean): Promise<ObjectView> {
    const entry = this.entry(index);
    const object = await inspectEntry(entry, reveal);
    const budget = { fields: MOST_FIELDS };
    return {
      index,
      object: {
        ...object,
        title: object.title.slice(0, 400),
        summary: pruned(object.summary, budget),
        sections: pruned(object.sections, budget),
      },
      faults: faultsOf(entry).slice(0, MOST_PROBLEMS),
      findings: await findingsOf(entry, withoutDates(this.settings), this.now),
      size: entry.der.length,
      locked: entry.state === 'locked',
      isEncrypted: entry.isEncrypted === true,
      hasSecrets: Boolean(entry.secrets?.length),
      hasPem: entry.label !== undefined,
      hasDer: !entry.item.keyText || entry.heading.kind.endsWith('key'),
      hasRevoked: Boolean(entry.revoked?.().size),
    };
  }

  revoked(index: number, text: string, start: number, length: number): Page<RevokedRow> {
    return (
      this.entry(index).revoked?.().page(text, start, Math.min(length, MOST_ROWS)) ?? { total: 0, rows: [] }
    );
  }

  /** `opened` and `closed` are ids, separated by spaces. */
  tree(index: number, reveal: boolean, opened: string, closed: string): TreeRow[] {
    const choices = (ids: string, open: boolean) => ids.split(' ').map(id => [id, open] as const);
    return this.treeOf(index, reveal).rows(
      Object.fromEntries([...choices(opened, true), ...choices(closed, false)]),
    );
  }

  findInTree(index: number, reveal: boolean, text: string) {
    return this.treeOf(index, reveal).find(text);
  }

  pathTo(index: number, reveal: boolean, offset: number): string[] {
    return this.treeOf(index, reveal).pathTo(offset);
  }

  /** Rows of 16 bytes. A masked byte is -1. */
  bytes(index: number, reveal: boolean, start: number, length: number): Page<number[]> {
    const { der, secrets = [] } = this.entry(index);
    const total = Math.ceil(der.length / 16);
    const isMasked = (offset: number) =>
      !reveal && secrets.some(secret => secret.start <= offset && offset < secret.end);
    const rows = Array.from({ length: Math.max(0, Math.min(length, MOST_ROWS, total - start)) }, (_, row) => {
      const from = Math.max(0, Math.floor(start + row) * 16);
      return Array.from(der.subarray(from, from + 16), (byte, column) =>
        isMasked(from + column) ? -1 : byte,
      );
    });
    return { total, rows };
  }

  text(index: number, reveal: boolean): { command: string; lines: string[] } {
    const { print, der, secrets } = this.entry(index);
    const refusal =
      secrets?.length && !reveal
        ? 'This listing would show private values. Reveal them to see it.'
        : der.length > LARGEST_LISTING && 'This is too large to list. The ASN.1 view has all of it.';
    const listing = () => {
      const { text, fault } = listAsn1(der, { indented: true, dump: 0, oids: standardOids() });
      return text + (fault?.message ?? '');
    };
    const { command, text } = print?.(reveal) ?? {
      command: 'openssl asn1parse -i',
      text: refusal || listing(),
    };
    const lines = decodeText(fromLatin1(text)).replace(/\n$/, '').split('\n');
    const left = lines.length - MOST_LINES;
    const kept = lines
      .slice(0, MOST_LINES)
      .map(line => visible(line.length > 2000 ? `${line.slice(0, 2000)}…` : line));
    return { command, lines: left > 0 ? [...kept, `… and ${count(left, 'more line')}`] : kept };
  }

  entry(index: number): Entry {
    const entry = this.file.entries[index];
    if (!entry) throw new Refusal('That object is no longer in the file.');
    return entry;
  }

  private matching(text: string): readonly number[] {
    if (this.filtered?.text !== text)
      this.filtered = {
        text,
        indices: this.file.entries.flatMap((entry, index) => (matches(entry, text) ? [index] : [])),
      };
    return this.filtered.indices;
  }

  private treeOf(index: number, reveal: boolean): Asn1Tree {
    const { der, schema, secrets } = this.entry(index);
    const key = `${String(index)} ${String(reveal)}`;
    if (this.lastTree?.key !== key)
      this.lastTree = { key, tree: new Asn1Tree(der, schema, reveal ? [] : secrets) };
    return this.lastTree.tree;
  }
}

/** By its heading or alias; a certificate also by any name or number in it, and by its fingerprints. */
function matches({ heading: { kind, title, description, status }, der, item }: Entry, text: string): boolean {
  const wanted = text.trim().toLowerCase();
  if (`${title} ${description} ${status?.label ?? ''} ${item.alias ?? ''}`.toLowerCase().includes(wanted))
    return true;
  if (kind !== 'certificate' || wanted.length < 4) return false;
  const address = parseIpAddress(wanted);
  // In a GeneralName, an address comes after the tag [7] and its length.
  if (address && indexOfBytes(der, Uint8Array.of(0x87, address.length, ...address)) >= 0) return true;
  const digits = wanted.replace(/[\s:]/g, '').toUpperCase();
  const isHex = /^[0-9A-F]{6,}$/.test(digits);
  return (
    toLatin1(der).toLowerCase().includes(wanted) ||
    (isHex && [der, sha256.hash(der), sha1.hash(der)].some(bytes => toHex(bytes).includes(digits)))
  );
}

function pruned(fields: readonly Field[], budget: { fields: number }): Field[] {
  // Each list keeps a few rows, so that a huge one does not crowd out those after it.
  const kept = fields.slice(0, Math.max(budget.fields, budget.fields > -MOST_FIELDS ? 20 : 0));
  budget.fields -= kept.length;
  const rows = kept.map(field => ({
    ...field,
    ...(field.value &&
      field.value.length > LONGEST_VALUE && {
        value: field.value.slice(0, LONGEST_VALUE),
        note: 'cut short here',
      }),
    ...(field.children && { children: pruned(field.children, budget) }),
  }));
  return kept.length < fields.length
    ? [...rows, { label: '…', note: `${count(fields.length - kept.length, 'more row')}, in the ASN.1 view` }]
    : rows;
}
