import { attempt, Refusal } from '../base/problem';
import { quote } from '../base/wording';
import type { BasicResponse } from '../containers/ocsp';
import { isUnchecked } from '../crypto/verdict';
import { verify } from '../crypto/verify';
import type { Certificate } from '../x509/certificate';
import { ocspNoCheck } from '../x509/extensions/markers';
import { shortName } from '../x509/name';
import { trustOf } from '../x509/trust';
import { includedIn, isForOcsp, isFrom, isResponder, OCSP_SIGNING } from './ocsp';
import { byName } from './path/by-name';
import type { Sources, VerifyOptions } from './path/options';
import { validate, type Validation } from './path/search';

// Whether a response's signer leads to a trusted root and may answer (RFC 6960 4.2.2.2), with the choices that
// `openssl ocsp` gives. Where the certificate's issuer is already known, `checkOcspResponse` is the whole check.

interface SignerSearch {
  readonly sources: Sources;
  readonly options: VerifyOptions;
  /** Certificates among which the signer is looked for first. */
  readonly others: readonly Certificate[];
  /** A signer among those needs no path. */
  readonly trustsOthers: boolean;
  readonly skips?: {
    readonly included: boolean;
    readonly signature: boolean;
    readonly path: boolean;
    readonly intermediates: boolean;
    readonly authority: boolean;
    readonly trustSettings: boolean;
  };
}

export interface SignerFault {
  readonly kind: 'no-signer' | 'signature' | 'not-checked' | 'path' | 'unauthorized';
  /** Sentences for the user. */
  readonly message: string;
  readonly validation?: Validation;
}

const nameOf = ({ subject }: Certificate) => quote(shortName(subject) ?? '');

/** Undefined when the response may be believed. */
export async function responseFault(
  basic: BasicResponse,
  search: SignerSearch,
): Promise<SignerFault | undefined> {
  const included = includedIn(basic);
  const candidates = [...search.others, ...(search.skips?.included ? [] : included)];
  let fault: SignerFault = {
    kind: 'no-signer',
    message: "The signer's certificate was not found. Give it with -issuer, -verify_other or -VAfile.",
  };
  for (const signer of candidates.filter(one => isResponder(one, basic.responder))) {
    const found = await faultWith(signer, basic, included, search);
    if (!found) return undefined;
    // Of two signers with one name, the one whose key fits says more.
    if (fault.kind === 'no-signer' || fault.kind === 'signature') fault = found;
  }
  return fault;
}

async function faultWith(
  signer: Certificate,
  basic: BasicResponse,
  included: readonly Certificate[],
  { sources, options, others, trustsOthers, skips }: SignerSearch,
): Promise<SignerFault | undefined> {
  const verdict = skips?.signature ? 'valid' : await verify(signer.publicKey, basic.signature);
  if (isUnchecked(verdict))
    return { kind: 'not-checked', message: `The signature was not checked: ${verdict.reason}.` };
  if (verdict === 'invalid')
    return {
      kind: 'signature',
      message: `The signature is wrong: the response was changed, or ${nameOf(signer)} did not sign it.`,
    };
  if (skips?.path || (trustsOthers && others.includes(signer))) return undefined;

  const untrusted = byName(
    (skips?.intermediates ? [] : [...included, ...others]).map(certificate => ({
      certificate,
      trusted: false,
    })),
    ({ certificate }) => certificate.subject,
  );
  const validation = await validate(
    signer,
    { ...sources, withSubject: async name => [...(await sources.withSubject(name)), ...untrusted(name)] },
    {
      ...options,
      purpose: options.purpose ?? 'ocsphelper',
      ...(signer.extensions.some(({ oid }) => oid === ocspNoCheck.oid) && { revocation: undefined }),
    },
  );
  if (validation.faults.length > 0)
    return { kind: 'path', message: `The signer, ${nameOf(signer)}, is not trusted.`, validation };
  if (skips?.authority) return undefined;

  const chain = validation.path.map(({ certificate }) => certificate);
  const isIssuer = (ca: Certificate | undefined) =>
    ca !== undefined && basic.answers.length > 0 && basic.answers.every(({ id }) => isFrom(id, ca));
  const isDelegate = isIssuer(chain[1]);
  if (isDelegate ? isForOcsp(signer) : isIssuer(signer)) return undefined;
  if (!skips?.trustSettings && isTrustedForOcsp(chain.at(-1) ?? signer)) return undefined;
  return {
    kind: 'unauthorized',
    message: isDelegate
      ? `The signer, ${nameOf(signer)}, lacks the purpose OCSPSigning. Issue it with "extendedKeyUsage = OCSPSigning".`
      : `The signer, ${nameOf(signer)}, is neither the CA that is asked about nor issued by it. To trust it all the same, give it with -VAfile.`,
  };
}

function isTrustedForOcsp(root: Certificate): boolean {
  const trust = attempt(() => trustOf(root));
  if (!trust || trust instanceof Refusal) return false;
  return trust.trusted?.includes(OCSP_SIGNING) === true && !trust.rejected?.includes(OCSP_SIGNING);
}
