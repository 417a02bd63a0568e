import { numberToHex, sameBytes, toHex } from '../base/bytes';
import type { Field } from '../base/field';
import { visible } from '../base/wording';
import { sha256 } from '../crypto/digests';
import { verify } from '../crypto/verify';
import { contentOf, type Element, encodingOf, rangeOf } from '../der/cursor';
import { formatTime, type Time } from '../der/time';
import type { Certificate, CertificateBody } from '../x509/certificate';
import { basicConstraints } from '../x509/extensions/basic-constraints';
import { extendedKeyUsage } from '../x509/extensions/extended-key-usage';
import { subjectAltName } from '../x509/extensions/subject-alt-name';
import { findValue } from '../x509/extensions/type';
import { standardOids } from '../der/oids';
import { generalNameField } from '../x509/general-name';
import { shortName } from '../x509/name';
import type { Request } from '../x509/request';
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
} from './fields';
import type { Heading, InspectedObject } from './model';
import { validityStatus } from './validity';

export function ownerOf({ subject, extensions }: CertificateBody | Request): string {
  const [alternative] = findValue(extensions, subjectAltName) ?? [];
  return visible(shortName(subject) ?? (alternative ? generalNameField(alternative).value : 'No name'));
}

function isSelfIssued({ subject, issuer }: CertificateBody): boolean {
  return sameBytes(encodingOf(subject.element), encodingOf(issuer.element));
}

export function certificateHeading(certificate: CertificateBody, now: Date): Heading {
  const ca = findValue(certificate.extensions, basicConstraints)?.ca;
  return {
    kind: 'certificate',
    title: ownerOf(certificate),
    description: !ca
      ? 'Certificate'
      : isSelfIssued(certificate)
        ? 'Root CA certificate'
        : 'Intermediate CA certificate',
    status: validityStatus(certificate.notBefore.date, certificate.notAfter.date, now),
  };
}

/** A certificate that is about to be signed. */
export function inspectCertificateBody(
  body: CertificateBody,
  now: Date,
  issuerNote?: string,
): InspectedObject {
  const { subject, issuer, notBefore, notAfter, extensions, publicKey } = body;
  const time = (label: string, value: Time): Field => ({
    label,
    value: formatTime(value),
    range: rangeOf(value.element),
  });
  const uniqueId = (label: string, id: Element | undefined) =>
    id ? [{ ...hexField(label, contentOf(id).subarray(1)), range: rangeOf(id) }] : [];
  const purposes = findValue(extensions, extendedKeyUsage)?.map(oid => standardOids().long(oid));
  const summary = [
    nameSummary('Subject', subject),
    { ...nameSummary('Issued by', issuer), ...(issuerNote && { note: issuerNote }) },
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
    time('Not before', notBefore),
    time('Not after', notAfter),
    algorithmField('Signed with', body.algorithm),
    ...uniqueId('Issuer unique ID', body.issuerUniqueId),
    ...uniqueId('Subject unique ID', body.subjectUniqueId),
  ];
  const sections = [
    ...extensionsSection('Extensions', extensions),
    { label: 'General', children: general },
    nameSection('Subject', subject),
    nameSection('Issuer', issuer),
    keySection(publicKey),
  ];
  return { ...certificateHeading(body, now), summary: shown(summary), sections: shown(sections) };
}

const SELF_ISSUED_NOTES = {
  valid: 'self-signed',
  invalid: 'its own name, but not signed with its own key',
  unsupported: 'its own name; the signature was not checked',
};

export async function inspectCertificate(certificate: Certificate, now: Date): Promise<InspectedObject> {
  const note = isSelfIssued(certificate)
    ? SELF_ISSUED_NOTES[await verify(certificate.publicKey, certificate.signature)]
    : undefined;
  const body = inspectCertificateBody(certificate, now, note);
  const general = body.sections.findIndex(({ label }) => label === 'General');
  return {
    ...body,
    sha256: toHex(sha256.hash(encodingOf(certificate.element))).toLowerCase(),
    sections: [
      ...body.sections.toSpliced(general + 1, 0, fingerprintsSection(certificate)),
      ...shown([signatureSection(certificate)]),
    ],
  };
}
