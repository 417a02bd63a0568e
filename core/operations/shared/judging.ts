import type { Host } from '../../base/host';
import type { Warning } from '../../base/problem';
import { cautionsFor, type Issuance } from '../../ca/cautions';
import { type Finding, lint, lintPrivate, withoutDates } from '../../checks/lint';
import { type LintSettings, type LintTarget, USUAL_LINT } from '../../checks/lint/rule';
import { ofCertificate } from '../../checks/lint/target';
import { isSameKey } from '../../crypto/same-key';
import { encodingOf, readElement } from '../../der/cursor';
import * as der from '../../der/write';
import type { Certificate } from '../../x509/certificate';
import { saysCa } from '../../x509/extensions/basic-constraints';
import { isSelfIssued } from '../../x509/issuers';
import { readSigned } from '../../x509/signed';
import { objectorFor, type SigningCa } from './objections';

/** An operation warns of these itself, with the line of the config at fault. */
const ALREADY_SAID = ['small-key', 'broken-digest', 'dates-reversed'];

const isUnsaid = ({ code }: Finding) => !ALREADY_SAID.includes(code);

/** What the lint rules say of something that is about to be signed. */
export async function planFindings(
  target: LintTarget,
  settings: LintSettings,
  now: Date,
): Promise<Finding[]> {
  return (await lint(target, withoutDates(settings), now)).filter(isUnsaid);
}

export function lintWarnings(target: LintTarget, now: Date): Warning[] {
  return lintPrivate(target, withoutDates(USUAL_LINT), now)
    .filter(isUnsaid)
    .filter(({ severity }) => severity !== 'info')
    .map(({ code, message }) => ({ message: `${message} [${code}]`, rule: code }));
}

/** Gives the function that says all that the user should know of a certificate before `ca` signs it. */
export async function judgeFor(host: Host, ca: SigningCa | undefined) {
  const objector = await objectorFor(host, ca);
  return async (issuance: Issuance, body: Uint8Array, renews?: Certificate): Promise<Warning[]> => {
    const { certificate, issuer } = issuance;
    const unsigned = der.sequence(
      body,
      encodingOf(certificate.algorithm.element),
      der.bitString(new Uint8Array(1)),
    );
    const planned = readSigned(readElement(unsigned), 'a certificate', () => Object.assign({}, certificate));
    // A root that renews itself is not held to its old certificate.
    const isOwnIssuer =
      !issuer ||
      (saysCa(certificate.extensions) &&
        isSelfIssued(certificate) &&
        isSameKey(certificate.publicKey, issuer.publicKey));
    return [
      ...(isOwnIssuer ? [] : await objector.ofChain(planned)),
      ...(await objector.ofKey(planned, renews)),
      ...cautionsFor(isOwnIssuer ? { ...issuance, issuer: undefined } : issuance),
      ...lintWarnings(ofCertificate(certificate), host.now()),
    ];
  };
}
