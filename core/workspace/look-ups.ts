// What can be fetched from the addresses in a certificate, and what the answers are worth. Nothing here uses the network.
import { numberToHex } from '../base/bytes';
import { httpAddress } from '../base/http-address';
import { quote, visible } from '../base/wording';
import { certificateIdOf, checkOcspResponse } from '../checks/ocsp';
import { describeFault } from '../checks/path/faults';
import { revocationOf } from '../checks/path/revocation';
import { authorityOf } from '../checks/purposes';
import { isUnchecked } from '../crypto/verdict';
import { encodingOf } from '../der/cursor';
import { pemBytes } from '../der/pem';
import * as der from '../der/write';
import type { Status } from '../inspect/model';
import { ownerOf } from '../inspect/objects/certificate';
import { ocspStatus } from '../inspect/ocsp-status';
import { freshnessStatus, validityStatus } from '../inspect/validity';
import { addressesIn, type Pointer } from '../x509/addresses';
import { type Certificate, readCertificate } from '../x509/certificate';
import { findIssuer } from '../x509/issuers';
import { shortName } from '../x509/name';
import { Catalog } from './catalog';
import type { TrustReport } from './trust';

const MOST_ADDRESSES = 4;
const MOST_CANDIDATES = 16;

export interface LookUp {
  readonly kind: Pointer;
  /** As it will be asked for, with any other alphabet spelt out. */
  readonly address: string;
  readonly isHttp: boolean;
  /** The one that names the address. */
  readonly certificate: Uint8Array;
  /** An answer about revocation is checked with it. */
  readonly issuer: Uint8Array | undefined;
}

export interface Answer {
  readonly status: Status;
  readonly isRevoked?: boolean;
  /** Absent unless it has been verified. `stem` may be text from the answer. */
  readonly file?: { readonly stem: string; readonly suffix: string; readonly bytes: Uint8Array };
  readonly issuer?: Uint8Array;
}

function lookUpsIn(certificate: Uint8Array, kind: Pointer, issuer?: Uint8Array): LookUp[] {
  const all = [...new Set(addressesIn(readCertificate(certificate), kind))].map(written => {
    const url = httpAddress(written);
    const address = url?.href ?? visible(written.slice(0, 200));
    return { kind, address, isHttp: url !== undefined, certificate, issuer };
  });
  const usable = all.filter(({ isHttp }) => isHttp);
  return usable.length > 0 ? usable.slice(0, MOST_ADDRESSES) : all.slice(0, 1);
}

/** The issuer at which its chain breaks off, and its own revocation. Nothing revokes a root. */
export function lookUpsFor({ links, isRooted }: TrustReport): LookUp[] {
  const [own, issuer] = links;
  const top = links.find(({ faults }) => faults.some(({ kind }) => kind === 'no-issuer'));
  if (!own || (isRooted && !issuer)) return [];
  const signer = own.faults.some(({ kind }) => kind === 'signature') ? undefined : issuer?.der;
  return [
    ...(top ? lookUpsIn(top.der, 'issuer') : []),
    ...lookUpsIn(own.der, 'crl', signer),
    ...lookUpsIn(own.der, 'ocsp', signer),
  ];
}

/**
 * RFC 6960 4.1.1, in the form that every responder must take (RFC 5019 2.1): one certificate, named by SHA-1. It has no
 * nonce, since public responders sign their answers ahead of time.
 */
export function ocspRequestFor(certificate: Uint8Array, issuer: Uint8Array): Uint8Array {
  const id = certificateIdOf(readCertificate(certificate), readCertificate(issuer));
  return der.sequence(der.sequence(der.sequence(der.sequence(id))));
}

const unusable = (detail: string): Answer => ({
  status: { level: 'warning', label: 'Not usable', detail: visible(detail) },
});

const issuerName = ({ issuer }: Certificate) => quote(shortName(issuer) ?? '');

async function catalogOf(bytes: Uint8Array, now: Date): Promise<Catalog> {
  const catalog = new Catalog();
  await catalog.add('', bytes, now);
  return catalog;
}

/** RFC 5280 4.2.2.1 has DER or PKCS#7 here, and many servers give PEM. */
async function issuerAnswer(certificate: Certificate, bytes: Uint8Array, now: Date): Promise<Answer> {
  const catalog = await catalogOf(bytes, now);
  const candidates = catalog
    .withSubject(certificate.issuer)
    .slice(0, MOST_CANDIDATES)
    .sort((a, b) => Number(b.certificate.notAfter.date) - Number(a.certificate.notAfter.date));
  const name = issuerName(certificate);
  if (candidates.length === 0) return unusable(`the answer holds no certificate of ${name}`);
  const match = await findIssuer(certificate, candidates);
  if (isUnchecked(match?.verdict)) return unusable(`the signature was not checked: ${match.verdict.reason}`);
  if (match?.verdict !== 'valid') return unusable(`the ${name} in the answer is not the one that signed it`);
  const found = match.holder.certificate;
  if (authorityOf(found) === 0) return unusable(`the ${name} in the answer signed it, but is no CA`);
  const issuer = Uint8Array.from(encodingOf(found.element));
  const dates = validityStatus(found.notBefore.date, found.notAfter.date, now, 0);
  const signed = `${name} signed ${quote(ownerOf(certificate))}`;
  return {
    status:
      dates.level === 'good'
        ? {
            level: 'good',
            unconfirmed: true,
            label: 'Issuer found',
            detail: `${signed}. That does not make it trusted`,
          }
        : {
            level: 'warning',
            label: 'Issuer not in date',
            detail: `${signed}. ${dates.label}, ${dates.detail}`,
          },
    file: { stem: ownerOf(found), suffix: 'crt', bytes: pemBytes('CERTIFICATE', issuer) },
    issuer,
  };
}

async function crlAnswer(
  certificate: Certificate,
  issuer: Certificate,
  bytes: Uint8Array,
  now: Date,
): Promise<Answer> {
  const crls = (await catalogOf(bytes, now)).crlsBy(certificate.issuer).map(({ crl }) => crl);
  const name = issuerName(certificate);
  const [crl] = crls.toSorted((a, b) => Number(b.thisUpdate.date) - Number(a.thisUpdate.date));
  if (!crl) return unusable(`the answer holds no CRL of ${name}`);
  const { fault } =
    (await revocationOf(
      [certificate, issuer],
      0,
      { withSubject: () => Promise.resolve([]), crlsBy: () => Promise.resolve([crl]) },
      { time: now, extendedCrls: true },
      () => Promise.resolve(undefined),
    )) ?? {};
  if (fault?.kind === 'no-crl')
    return unusable(`the CRL is from another key or certificate of ${name}, or is only a part of the list`);
  if (fault && fault.kind !== 'revoked') return unusable(`the certificate ${describeFault(fault).rule}`);
  const fresh = freshnessStatus(crl.thisUpdate.date, crl.nextUpdate?.date, now);
  return {
    status: fault
      ? {
          level: 'bad',
          label: 'Revoked',
          detail: `the CRL of ${name} has it as ${fault.detail ?? 'revoked'}`,
        }
      : { level: 'good', label: 'Not revoked', detail: `${name} signed the CRL; ${fresh.detail}` },
    isRevoked: fault !== undefined,
    file: { stem: ownerOf(issuer), suffix: 'crl', bytes: Uint8Array.from(encodingOf(crl.element)) },
  };
}

async function ocspAnswer(
  certificate: Certificate,
  issuer: Certificate,
  bytes: Uint8Array,
  now: Date,
): Promise<Answer> {
  const check = await checkOcspResponse(bytes, { certificate, issuer, now });
  const status = ocspStatus(check);
  return {
    status:
      check.state === 'unusable'
        ? status
        : { ...status, detail: `the responder's answer is ${status.detail}` },
    isRevoked: check.state === 'revoked',
    ...(check.state !== 'unusable' && {
      file: { stem: numberToHex(certificate.serial), suffix: 'ors', bytes },
    }),
  };
}

/** What came back proves nothing until its signature has been checked. */
export async function judgeAnswer(
  { kind, certificate, issuer }: LookUp,
  bytes: Uint8Array,
  now: Date,
): Promise<Answer> {
  const own = readCertificate(certificate);
  if (kind === 'issuer') return issuerAnswer(own, bytes, now);
  if (!issuer) return unusable('its issuer was not found, so the answer cannot be checked');
  return (kind === 'crl' ? crlAnswer : ocspAnswer)(own, readCertificate(issuer), bytes, now);
}
