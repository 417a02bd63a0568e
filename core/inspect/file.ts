import { positionAt } from '../base/location';
import { attempt, Refusal } from '../base/problem';
import { quote } from '../base/wording';
import { encodingOf, readElement } from '../der/cursor';
import { writePem } from '../der/pem';
import { type Contents, type Item, KIND_NAMES, sniff } from '../der/sniff';
import { readCertificate } from '../x509/certificate';
import type { Extension } from '../x509/extension';
import { readRequest } from '../x509/request';
import type { Signed } from '../x509/signed';
import { certificateHeading, inspectCertificate } from './certificate';
import { decodeExtension, extensionTitle } from './fields';
import type { FileProblem, Heading, InspectedObject } from './model';
import { inspectRequest, requestHeading } from './request';

/** An object of a file. Its fields are worked out only when they are asked for. */
export interface Entry {
  readonly heading: Heading;
  inspect(): Promise<InspectedObject>;
  /** Absent for what is not decoded, so that no key is ever handed to a viewer. */
  readonly pem?: () => string;
}

export interface OpenedFile {
  readonly format: Contents['format'];
  readonly entries: readonly Entry[];
  readonly problems: readonly FileProblem[];
}

type Report = (problem: Omit<FileProblem, 'line'>) => void;

/** Never throws: it gives what it could read, and a problem for each thing that it could not. */
export function openFile(bytes: Uint8Array, now: Date): OpenedFile {
  const { format, text, items, unreadFrom } = sniff(bytes);
  const source = { path: '', text };
  const problems: FileProblem[] = [];
  const entries = items.flatMap(item => {
    const report: Report = problem =>
      problems.push(item.block ? { ...problem, line: positionAt(source, item.block.start).line } : problem);
    const entry = attempt(() => entryOf(item, now, report));
    if (!(entry instanceof Refusal)) return [entry];
    const what = item.kind === 'unknown' ? 'data' : KIND_NAMES[item.kind];
    report({
      severity: 'error',
      code: 'malformed-object',
      message: `This ${what} cannot be read. ${entry.message} Get a new copy of it.`,
    });
    return [];
  });
  if (unreadFrom !== undefined) {
    const message = `The bytes from ${String(unreadFrom)} on are not part of any object, and were passed over. Some programs will refuse the file.`;
    problems.push({ severity: 'warning', code: 'malformed-object', message });
  }
  if (items.length === 0) {
    const cause = text.trim() === '' ? 'is empty' : 'holds no PEM block and is not DER';
    const message = `This file ${cause}. A certificate starts with "-----BEGIN CERTIFICATE-----", or is binary DER.`;
    problems.push({ severity: 'error', code: 'unreadable-file', message });
  }
  return { format, entries, problems };
}

function entryOf({ kind, der, block }: Item, now: Date, report: Report): Entry {
  if (block?.fault && !block.label.startsWith('PGP')) throw new Refusal(block.fault);
  const pemOf =
    (label: string, { element }: Signed) =>
    () =>
      writePem(label, encodingOf(element));
  if (kind === 'certificate') {
    const certificate = readCertificate(der);
    reportMalformed(certificate.extensions, report);
    return {
      heading: certificateHeading(certificate, now),
      inspect: () => inspectCertificate(certificate, now),
      pem: pemOf('CERTIFICATE', certificate),
    };
  }
  if (kind === 'request') {
    const request = readRequest(der);
    reportMalformed(request.extensions, report);
    return {
      heading: requestHeading(request),
      inspect: () => inspectRequest(request),
      pem: pemOf('CERTIFICATE REQUEST', request),
    };
  }
  if (!block) readElement(der);
  const name = kind === 'unknown' && block ? `${quote(block.label)} block` : KIND_NAMES[kind];
  report({
    severity: 'info',
    code: 'not-decoded',
    message: `This ${name} is not shown in detail: only certificates and requests are.`,
  });
  const heading = {
    kind,
    title: name.charAt(0).toUpperCase() + name.slice(1),
    description: block ? 'PEM block' : 'DER',
  };
  return { heading, inspect: () => Promise.resolve({ ...heading, summary: [], sections: [] }) };
}

function reportMalformed(extensions: readonly Extension[], report: Report): void {
  for (const extension of extensions) {
    const fault = decodeExtension(extension);
    if (!(fault instanceof Refusal)) continue;
    const message = `The extension "${extensionTitle(extension.oid)}" is malformed. ${fault.message} Ask for it to be made again.`;
    report({ severity: 'error', code: 'malformed-object', message });
  }
}
