import { visible } from '../base/wording';
import { Usage } from '../checks/purposes';
import type { SignatureStamp, SignedMessage, SignerFacts, Status } from '../inspect/model';
import { type Certificate, readCertificate } from '../x509/certificate';
import { extendedKeyUsage } from '../x509/extensions/extended-key-usage';
import { keyUsage } from '../x509/extensions/key-usage';
import { findValue } from '../x509/extensions/type';
import { type Catalogs, trustReportOf } from './trust';

const PURPOSES = {
  mail: { purpose: 'smimesign', uses: ['1.3.6.1.5.5.7.3.4'], words: 'signing mail and files' },
  code: { purpose: 'codesign', uses: ['1.3.6.1.5.5.7.3.3'], words: 'signing code' },
  document: { purpose: 'any', uses: ['1.3.6.1.5.5.7.3.36'], words: 'signing documents' },
  stamp: { purpose: 'timestampsign', uses: ['1.3.6.1.5.5.7.3.8'], words: 'time stamps' },
} as const;

/** What a signer is held to. A file may be code or a document, so there the certificate says which. */
export function signingPurposeOf({ extensions }: Certificate, use: SignedMessage['use']) {
  if (use !== 'file') return PURPOSES[use];
  const stated = findValue(extensions, extendedKeyUsage) ?? [];
  const { mail, code, document } = PURPOSES;
  // OpenSSL has no purpose for documents, so nothing else asks whether such a key may sign.
  const maySign = findValue(extensions, keyUsage)?.some(bit => bit <= Usage.commit) ?? true;
  return [mail, code, ...(maySign ? [document] : [])].find(({ uses }) => stated.includes(uses[0])) ?? mail;
}

async function trustOf(
  certificate: Certificate,
  use: SignedMessage['use'],
  catalogs: Catalogs,
  now: Date,
): Promise<Status> {
  const wanted = signingPurposeOf(certificate, use);
  const { verdict, links } = await trustReportOf(certificate, catalogs, now, wanted);
  const faulty = links.find(({ status }) => status.level === verdict.level && status.level !== 'good');
  const isOpen = verdict.level === 'good' && links.length > 1 && links[0]?.isRevocationChecked === false;
  const detail = faulty
    ? `${faulty === links[0] ? '' : `At ${faulty.title}: `}${faulty.status.detail}`
    : verdict.detail + (isOpen ? '; revocation was not checked' : '');
  const label =
    verdict.level === 'good' ? 'Trusted' : verdict.level === 'bad' ? 'Not trusted' : verdict.label;
  return { level: verdict.level, label: `${label} for ${wanted.words}`, detail: visible(detail) };
}

/** As in `openssl cms -verify`, a time stamp does not move the date at which the signer is judged. */
export const JUDGED_TODAY = "The signer was judged at today's date, not at the time of the stamp";

async function stampStatus(
  { status, authority }: SignatureStamp,
  catalogs: Catalogs,
  now: Date,
): Promise<Status> {
  if (!authority) return { ...status, detail: `${status.detail}. ${JUDGED_TODAY}` };
  const trust = await trustOf(readCertificate(authority), 'stamp', catalogs, now);
  const detail = `${status.detail}. ${trust.label}: ${trust.detail}. ${JUDGED_TODAY}`;
  return { level: trust.level === 'good' ? 'good' : 'warning', label: status.label, detail };
}

/** Adds the third fact about each signer. `certificates` are in the signers' order. */
export async function withTrust(
  { signers, use }: SignedMessage,
  certificates: readonly (Certificate | undefined)[],
  catalogs: Catalogs,
  now: Date,
): Promise<SignerFacts[]> {
  const facts: SignerFacts[] = [];
  for (const [place, { signer, content, flaw, stamp }] of signers.entries()) {
    const certificate = certificates[place];
    const trust: Status = certificate
      ? await trustOf(certificate, use, catalogs, now)
      : { level: 'warning', label: 'Not checked', detail: "that needs the signer's certificate" };
    const isFlawed = flaw !== undefined && trust.level !== 'bad';
    facts.push({
      signer,
      content,
      trust: isFlawed ? { level: 'warning', label: 'Not known to be trusted', detail: flaw } : trust,
      ...(stamp && { stamp: await stampStatus(stamp, catalogs, now) }),
    });
  }
  return facts;
}
