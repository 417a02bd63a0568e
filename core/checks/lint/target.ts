import { attempt, Refusal } from '../../base/problem';
import { readAlgorithm } from '../../crypto/algorithm';
import type { PublicKey } from '../../crypto/public-key';
import { Cursor, type Element, MAX_DEPTH, unwrap } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import { CONSTRUCTED, Tag } from '../../der/tags';
import type { Certificate, CertificateBody } from '../../x509/certificate';
import { type Crl, type CrlEntry, entriesOf } from '../../x509/crl';
import type { Extension } from '../../x509/extension';
import { extensionType } from '../../x509/extensions';
import { basicConstraints } from '../../x509/extensions/basic-constraints';
import { extendedKeyUsage } from '../../x509/extensions/extended-key-usage';
import { subjectAltName } from '../../x509/extensions/subject-alt-name';
import { type ExtensionType, findValue } from '../../x509/extensions/type';
import { parseIpAddress } from '../../x509/ip-address';
import { seemsRoot } from '../../x509/issuers';
import { AttributeOid, attributesOf, attributeText, type Name } from '../../x509/name';
import type { Request } from '../../x509/request';
import type { LintTarget } from './rule';

const MOST_ENTRIES = 1000;
const MOST_ELEMENTS = 50_000;

/** The common name, if it reads as that of a host. */
export function hostInSubject(subject: Name | undefined): string | undefined {
  const attribute = subject && attributesOf(subject, AttributeOid.commonName).at(-1);
  const text = attribute ? attributeText(attribute) : '';
  const isHost = text.length < 254 && /^(localhost|(\*\.)?([a-z\d-]+\.)+[a-z]{2,})$/.test(text);
  return isHost || parseIpAddress(text) ? text : undefined;
}

/** What is damaged is reported by whoever reads it, so here it only ends the walk. */
function elementsIn(
  roots: readonly Element[],
  extensions: readonly Extension[],
  skipped?: Element,
): Element[] {
  const found: Element[] = [];
  function visit(element: Element, depth: number): void {
    found.push(element);
    if (!(element.tag & CONSTRUCTED) || depth === MAX_DEPTH || element.start === skipped?.start) return;
    const cursor = new Cursor(element);
    while (!cursor.done && found.length < MOST_ELEMENTS) visit(cursor.any('a value'), depth + 1);
  }
  const values = extensions
    .filter(({ oid }) => extensionType(oid))
    .map(({ value }) => attempt(() => unwrap(value)));
  for (const root of [...roots, ...values])
    if (!(root instanceof Refusal))
      attempt(() => {
        visit(root, 0);
      });
  return found;
}

function complete(
  parts: Omit<
    LintTarget,
    'altNames' | 'purposes' | 'isCa' | 'seemsRoot' | 'isServer' | 'value' | 'extension'
  >,
): LintTarget {
  const { extensions, subject, certificate } = parts;
  const values = new Map<ExtensionType, unknown>();
  const value = <Value>(type: ExtensionType<Value>) => {
    if (!values.has(type)) values.set(type, findValue(extensions, type));
    return values.get(type) as Value | undefined;
  };
  const altNames = value(subjectAltName) ?? [];
  const purposes = value(extendedKeyUsage)?.map(oid => standardOids().short(oid));
  const isCa = value(basicConstraints)?.ca === true;
  const namesHost =
    altNames.some(({ type }) => type === 'DNS' || type === 'IP') ||
    (!isCa && altNames.length === 0 && hostInSubject(subject) !== undefined);
  return Object.assign(parts, {
    value,
    extension: (type: Pick<ExtensionType, 'oid'>) => extensions.find(({ oid }) => oid === type.oid),
    altNames,
    purposes,
    isCa,
    seemsRoot: certificate !== undefined && seemsRoot(certificate),
    isServer: !isCa && (purposes ? purposes.includes('serverAuth') : namesHost),
  });
}

/** Signed, or about to be. */
export function ofCertificate(certificate: CertificateBody | Certificate): LintTarget {
  const { subject, issuer, publicKey, extensions, algorithm, notBefore, notAfter } = certificate;
  const isSigned = 'signature' in certificate;
  const roots = isSigned
    ? [certificate.element]
    : [subject, issuer, publicKey, ...extensions].map(({ element }) => element);
  return complete({
    certificate,
    subject,
    issuer,
    publicKey,
    extensions,
    algorithms: isSigned ? [algorithm, certificate.signature.algorithm] : [algorithm],
    times: [notBefore, notAfter],
    elements: elementsIn(roots, extensions),
  });
}

export function ofRequest(request: Request, isForged: boolean): LintTarget {
  const { subject, publicKey, extensions, signature, element } = request;
  return complete({
    request: { ...request, isForged },
    subject,
    publicKey,
    extensions,
    algorithms: [signature.algorithm],
    times: [],
    elements: elementsIn([element], extensions),
  });
}

/** A key of JWK or SSH, or an SSH certificate. */
export function ofKey(publicKey: PublicKey, period?: LintTarget['period']): LintTarget {
  return complete({ publicKey, period, extensions: [], algorithms: [], times: [], elements: [] });
}

export function ofCrl(crl: Crl): LintTarget {
  const { issuer, extensions, signature, element, thisUpdate, nextUpdate, revoked } = crl;
  const entries: CrlEntry[] = [];
  attempt(() => {
    for (const entry of entriesOf(crl)) if (entries.push(entry) === MOST_ENTRIES) break;
  });
  const body = new Cursor(new Cursor(element).any('the body'));
  body.optional(Tag.integer);
  return complete({
    crl: { ...crl, entries },
    issuer,
    extensions,
    algorithms: [readAlgorithm(body.any('the algorithm')), signature.algorithm],
    times: [thisUpdate, ...(nextUpdate ? [nextUpdate] : []), ...entries.map(({ date }) => date)],
    elements: elementsIn([element, ...entries.map(entry => entry.element)], extensions, revoked),
  });
}
