import { numberToHex, toHex } from '../../base/bytes';
import type { Field } from '../../base/field';
import { attempt, Refusal } from '../../base/problem';
import { decodeText } from '../../base/text';
import { visible } from '../../base/wording';
import { ofCertificate } from '../../checks/lint/target';
import { sha256 } from '../../crypto/digests';
import { isUnchecked, type Verdict } from '../../crypto/verdict';
import { contentOf, type Element, encodingOf, rangeOf } from '../../der/cursor';
import { displayOids } from '../../der/display-oids';
import { formatTime } from '../../der/time';
import {
  type Certificate,
  type CertificateBody,
  readCertificate,
  readCertificateAgain,
} from '../../x509/certificate';
import { saysCa } from '../../x509/extensions/basic-constraints';
import { extendedKeyUsage } from '../../x509/extensions/extended-key-usage';
import { precertificatePoison } from '../../x509/extensions/markers';
import { subjectAltName } from '../../x509/extensions/subject-alt-name';
import { findValue } from '../../x509/extensions/type';
import { generalNameField } from '../../x509/general-name';
import { isRoot, isSelfIssued, seemsRoot, signedWith } from '../../x509/issuers';
import { shortName } from '../../x509/name';
import type { Request } from '../../x509/request';
import { certificateText } from '../../x509/text/certificate';
import { usualStyle } from '../../x509/text/style';
import { type Trust, trustOf } from '../../x509/trust';
import type { Details, ObjectReader } from '../entry';
import {
  algorithmField,
  extensionsSection,
  fingerprintsSection,
  hexField,
  keySection,
  keySummary,
  nameSection,
  nameSummary,
  namesSummary,
  shown,
  signatureSection,
  timeField,
  extensionFaults,
} from '../fields';
import type { Heading, InspectedObject } from '../model';
import { periodOf, validityStatus } from '../validity';

export function ownerOf({ subject, extensions }: CertificateBody | Request): string {
  const [alternative] = findValue(extensions, subjectAltName) ?? [];
  return visible(shortName(subject) ?? (alternative ? generalNameField(alternative).value : 'No name'));
}

/** Until its signature is checked, a root is what seems one. */
export function describeRole(certificate: CertificateBody, root = seemsRoot(certificate)): string {
  const { extensions, version } = certificate;
  if (extensions.some(({ oid }) => oid === precertificatePoison.oid)) return 'Precertificate';
  if (!saysCa(extensions)) return version < 3n ? `Certificate, version ${String(version)}` : 'Certificate';
  if (root) return 'Root CA certificate';
  return isSelfIssued(certificate) ? 'Self-issued CA certificate' : 'Intermediate CA certificate';
}

function certificateHeading(certificate: CertificateBody, now: Date): Heading {
  return {
    kind: 'certificate',
    title: ownerOf(certificate),
    description: describeRole(certificate),
    status: validityStatus(certificate.notBefore.date, certificate.notAfter.date, now),
  };
}

/** A certificate that is about to be signed. */
export function inspectCertificateBody(body: CertificateBody, now: Date): InspectedObject {
  const { summary, sections } = fieldsOf(body);
  return { ...certificateHeading(body, now), summary: shown(summary), sections: shown(sections) };
}

function fieldsOf(body: CertificateBody, issuerNote?: string, fingerprints?: Field) {
  const { subject, issuer, notBefore, notAfter, extensions, publicKey } = body;
  const uniqueId = (label: string, id: Element | undefined) =>
    id ? [{ ...hexField(label, contentOf(id).subarray(1)), range: rangeOf(id) }] : [];
  const purposes = findValue(extensions, extendedKeyUsage)?.map(oid => displayOids().long(oid));
  const summary = [
    nameSummary('Subject', subject),
    Object.assign(nameSummary('Issued by', issuer), issuerNote ? { note: issuerNote } : {}),
    { label: 'Validity', value: `${formatTime(notBefore)} to ${formatTime(notAfter)}` },
    namesSummary(extensions),
    keySummary(publicKey),
    ...(purposes ? [{ label: 'Purposes', value: purposes.join(', ') }] : []),
  ];
  const general = [
    {
      label: 'Version',
      value: String(body.version),
      ...(body.versionElement && { range: rangeOf(body.versionElement) }),
    },
    {
      label: 'Serial number',
      value: numberToHex(body.serial),
      code: true,
      range: rangeOf(body.serialElement),
    },
    timeField('Not before', notBefore),
    timeField('Not after', notAfter),
    algorithmField('Signed with', body.algorithm),
    ...uniqueId('Issuer unique ID', body.issuerUniqueId),
    ...uniqueId('Subject unique ID', body.subjectUniqueId),
  ];
  const sections = [
    ...extensionsSection('Extensions', extensions),
    { label: 'General', children: general },
    ...(fingerprints ? [fingerprints] : []),
    nameSection('Subject', subject),
    nameSection('Issuer', issuer),
    keySection(publicKey),
  ];
  return { summary, sections };
}

function selfIssuedNote(verdict: Verdict): string {
  if (isUnchecked(verdict)) return `its own name; the signature was not checked: ${verdict.reason}`;
  return verdict === 'valid' ? 'self-signed' : 'its own name, but not signed with its own key';
}

async function detailsOf(certificate: Certificate): Promise<Details> {
  const note = isSelfIssued(certificate)
    ? selfIssuedNote(await signedWith(certificate, certificate.publicKey))
    : undefined;
  const { summary, sections } = fieldsOf(certificate, note, fingerprintsSection(certificate));
  return {
    description: describeRole(certificate, await isRoot(certificate)),
    sha256: toHex(sha256.hash(encodingOf(certificate.element))).toLowerCase(),
    ...periodOf(certificate.notBefore, certificate.notAfter),
    summary,
    sections: [...trustSection(certificate), ...sections, signatureSection(certificate)],
  };
}

function readableTrust(certificate: Certificate): Trust | undefined {
  const trust = attempt(() => trustOf(certificate));
  return trust instanceof Refusal ? undefined : trust;
}

function trustSection(certificate: Certificate): Field[] {
  const trust = readableTrust(certificate);
  const uses = (label: string, oids: readonly string[] = []) =>
    oids.length > 0 ? [{ label, value: oids.map(oid => displayOids().long(oid)).join(', ') }] : [];
  const alias = trust?.alias ? [{ label: 'Alias', value: decodeText(trust.alias) }] : [];
  return trust
    ? [
        {
          label: "OpenSSL's trust settings",
          children: [
            ...uses('Trusted for', trust.trusted),
            ...uses('Rejected for', trust.rejected),
            ...alias,
          ],
        },
      ]
    : [];
}

// A bundle may hold a great many, so each is read again when it is shown, and not kept.
export const certificateReader: ObjectReader = (item, { now }) => {
  const first = readCertificate(item.der);
  const hasTrust = readableTrust(first) !== undefined;
  const der = hasTrust || first.element.end === item.der.length ? item.der : encodingOf(first.element);
  return {
    heading: certificateHeading(first, now),
    der,
    schema: 'Certificate',
    label: hasTrust ? 'TRUSTED CERTIFICATE' : 'CERTIFICATE',
    faults: () => extensionFaults(readCertificateAgain(der).extensions),
    lintTarget: () => ofCertificate(readCertificateAgain(der)),
    details: () => detailsOf(readCertificateAgain(der)),
    print() {
      const certificate = readCertificateAgain(der);
      return {
        command: 'openssl x509 -noout -text',
        text: certificateText(certificate, usualStyle(), readableTrust(certificate)),
      };
    },
  };
};
