import type { Field } from '../base/field';
import type { DiagnosticCode, Severity } from '../base/problem';
import type { ObjectKind } from '../der/sniff';

// What viewers show. `pkiw inspect --json` prints these as they are, so their names are public.
// All text in them has been through `visible`.

export interface Status {
  readonly level: 'good' | 'warning' | 'bad';
  /** "Valid", "Expired" */
  readonly label: string;
  /** "expires in 3 months" */
  readonly detail: string;
}

/** Enough to list an object. */
export interface Heading {
  readonly kind: ObjectKind;
  /** Whose it is. */
  readonly title: string;
  /** What it is: "Root CA certificate". */
  readonly description: string;
  readonly status?: Status;
}

export interface InspectedObject extends Heading {
  /** Of a certificate's DER, in lower-case hex. */
  readonly sha256?: string;
  readonly summary: readonly Field[];
  /** Groups of fields, each under its heading. */
  readonly sections: readonly Field[];
}

export interface FileProblem {
  readonly severity: Severity;
  readonly code: DiagnosticCode;
  readonly message: string;
  /** In a text file, where the block at fault starts. From 1. */
  readonly line?: number;
}
