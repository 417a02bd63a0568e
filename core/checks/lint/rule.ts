import type { Severity } from '../../base/problem';
import type { Algorithm } from '../../crypto/algorithm';
import type { PublicKey } from '../../crypto/public-key';
import type { Element } from '../../der/cursor';
import type { Time } from '../../der/time';
import type { CertificateBody } from '../../x509/certificate';
import type { Crl, CrlEntry } from '../../x509/crl';
import type { Extension } from '../../x509/extension';
import type { ExtensionType } from '../../x509/extensions/type';
import type { GeneralName } from '../../x509/general-name';
import type { Name } from '../../x509/name';
import type { Request } from '../../x509/request';

/** A certificate, a request or a CRL, with what many rules ask about worked out once. */
export interface LintTarget {
  readonly certificate?: CertificateBody;
  readonly request?: Request & { readonly isForged: boolean };
  /** Of a long list, `entries` are the first. */
  readonly crl?: Crl & { readonly entries: readonly CrlEntry[] };
  readonly subject?: Name;
  readonly issuer?: Name;
  readonly publicKey?: PublicKey;
  /** The one inside what is signed, and the one beside the signature, as far as there are any. */
  readonly algorithms: readonly Algorithm[];
  /** Of what is no X.509 object. `clause` is where its dates are defined. */
  readonly period?:
    { readonly start?: Date; readonly end: Date | undefined; readonly clause: string } | undefined;
  readonly times: readonly Time[];
  readonly extensions: readonly Extension[];
  /** Every ASN.1 value in it, those inside its known extensions too. */
  readonly elements: readonly Element[];
  readonly altNames: readonly GeneralName[];
  /** The short names of its extendedKeyUsage. */
  readonly purposes: readonly string[] | undefined;
  readonly isCa: boolean;
  readonly seemsRoot: boolean;
  /** It is meant for a TLS server, as far as can be told. */
  readonly isServer: boolean;
  readonly value: <Value>(type: ExtensionType<Value>) => Value | undefined;
  readonly extension: (type: ExtensionType) => Extension | undefined;
}

export interface LintSettings {
  /** `web` adds the rules for certificates that browsers trust by default. */
  readonly profile: 'private' | 'web';
  readonly expiryDays: number;
  readonly ignoredRules: readonly string[];
}

export const USUAL_LINT: LintSettings = { profile: 'private', expiryDays: 30, ignoredRules: [] };

interface When {
  readonly now: Date;
  readonly expiryDays: number;
}

/** `Given` is what a rule knows besides its target. */
export interface Rule<Given = When> {
  readonly severity: Severity;
  readonly clause: string;
  /** What is wrong, as a sentence with no full stop. */
  readonly fault: string;
  readonly fix: string;
  /** Truthy when the rule is broken. Text names the part at fault. */
  readonly check: (target: LintTarget, given: Given) => string | boolean | undefined;
}

export type Rules<Given = When> = Readonly<Record<string, Rule<Given>>>;

const ruleOf =
  (severity: Severity) =>
  <Given = When>(clause: string, fault: string, fix: string, check: Rule<Given>['check']): Rule<Given> => ({
    severity,
    clause,
    fault,
    fix,
    check,
  });

export const must = ruleOf('error');
export const should = ruleOf('warning');
export const advice = ruleOf('info');
