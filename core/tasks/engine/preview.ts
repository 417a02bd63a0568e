import { sameBytes } from '../../base/bytes';
import { visible } from '../../base/wording';
import type { ClientReport } from '../../checks/clients/report';
import type { Finding } from '../../checks/lint';
import type { LintSettings } from '../../checks/lint/rule';
import { contentOf } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import { inspectEntry } from '../../inspect/entry';
import { extensionsSection, flatText } from '../../inspect/fields';
import { openFile } from '../../inspect/file';
import type { InspectedObject } from '../../inspect/model';
import { planFindings } from '../../operations/shared/judging';
import { readCertificate } from '../../x509/certificate';
import type { Extension } from '../../x509/extension';
import { authorityKeyIdentifier } from '../../x509/extensions/authority-key-identifier';
import { subjectAltName } from '../../x509/extensions/subject-alt-name';
import { subjectKeyIdentifier } from '../../x509/extensions/subject-key-identifier';
import { findValue } from '../../x509/extensions/type';
import { generalNameField } from '../../x509/general-name';
import { attributeText } from '../../x509/name';
import { readRequest, type Request } from '../../x509/request';

const MOST_ROWS = 300;

export interface ComparedRow {
  readonly label: string;
  readonly requested: string;
  readonly issued: string;
  readonly fate: 'kept' | 'dropped' | 'overridden' | 'added';
}

/** One object that a task is about to write. */
export interface Preview {
  readonly object: InspectedObject;
  readonly findings: readonly Finding[];
  /** For a server's certificate. */
  readonly clients?: ClientReport;
  /** Absent unless it is made from someone's request. */
  readonly compared?: readonly ComparedRow[];
}

type Claims = Pick<Request, 'subject' | 'extensions'>;

interface Part {
  /** An OID, or the type of an alternative name. */
  readonly type: string;
  readonly label: string;
  readonly text: string;
  /** It may stand many times, so another of its label is not its replacement. */
  readonly isListed?: boolean;
  readonly extension?: Extension;
}

function partsOf({ subject, extensions }: Claims): Part[] {
  const names = findValue(extensions, subjectAltName);
  const others = extensions.filter(({ oid }) => oid !== subjectAltName.oid || !names);
  const fields = extensionsSection('', others)[0]?.children ?? [];
  return [
    ...subject.rdns.flat().map(attribute => ({
      type: attribute.oid,
      label: standardOids().long(attribute.oid),
      text: attributeText(attribute),
    })),
    ...(names ?? []).map(name => {
      const field = generalNameField(name);
      return { type: name.type, label: field.label, text: flatText(field), isListed: true };
    }),
    ...(names && extensions.some(({ oid, critical }) => oid === subjectAltName.oid && critical)
      ? [{ type: subjectAltName.oid, label: subjectAltName.title, text: 'critical' }]
      : []),
    ...fields.map((field, place) => ({
      type: others[place]?.oid ?? '',
      label: field.label,
      text: `${field.critical ? 'critical, ' : ''}${flatText(field)}`,
      ...(others[place] && { extension: others[place] }),
    })),
  ];
}

/** What was asked for beside what is issued: each field of the subject, each name, each extension. */
export function compare(request: Claims, certificate: Claims): ComparedRow[] {
  const left = partsOf(certificate).map(part => ({ ...part, isTaken: false }));
  const take = (isWanted: (part: Part) => boolean) =>
    Object.assign(left.find(part => !part.isTaken && isWanted(part)) ?? { text: undefined }, {
      isTaken: true,
    }).text;
  const isSame = (a: Part, b: Part) =>
    a.type === b.type &&
    a.text === b.text &&
    (!a.extension || !b.extension || sameBytes(contentOf(a.extension.value), contentOf(b.extension.value)));
  const asked = partsOf(request)
    .slice(0, 10 * MOST_ROWS)
    .map(part => ({ part, kept: take(other => isSame(part, other)) }));
  const rows = asked.map(({ part: { type, label, text, isListed }, kept }): ComparedRow => {
    const issued = kept ?? (isListed ? undefined : take(other => other.type === type));
    return {
      label,
      requested: text,
      issued: issued ?? '',
      fate: kept !== undefined ? 'kept' : issued === undefined ? 'dropped' : 'overridden',
    };
  });
  const all = [
    ...rows,
    ...left
      .filter(({ isTaken }) => !isTaken)
      .map(({ label, text }): ComparedRow => ({ label, requested: '', issued: text, fate: 'added' })),
  ];
  const safe = (text: string) => visible(text.length > 2000 ? `${text.slice(0, 2000)}…` : text);
  return (all.length > MOST_ROWS ? all.filter(({ fate }) => fate !== 'kept') : all).map(row => ({
    ...row,
    label: safe(row.label),
    requested: safe(row.requested),
    issued: safe(row.issued),
  }));
}

export async function previewOf(
  bytes: Uint8Array | undefined,
  requestBytes: Uint8Array | undefined,
  settings: LintSettings,
  now: Date,
): Promise<Preview | undefined> {
  const entriesOf = async (content: Uint8Array | undefined) =>
    content ? (await openFile(content, { now, passphrases: false })).entries : [];
  const [entry] = await entriesOf(bytes);
  if (!entry) return undefined;
  const request = (await entriesOf(requestBytes)).find(({ heading }) => heading.kind === 'request');
  return {
    object: await inspectEntry(entry),
    findings: entry.lintTarget ? await planFindings(await entry.lintTarget(), settings, now) : [],
    ...(request && { compared: compareIssued(readRequest(request.der), readCertificate(entry.der)) }),
  };
}

/** Every certificate gets key identifiers, so they are shown only if they were asked for. */
function compareIssued(request: Claims, { subject, extensions }: Claims): ComparedRow[] {
  const isUsual = ({ oid }: Extension) =>
    [subjectKeyIdentifier.oid, authorityKeyIdentifier.oid].includes(oid) &&
    !request.extensions.some(asked => asked.oid === oid);
  return compare(request, { subject, extensions: extensions.filter(extension => !isUsual(extension)) });
}
