import type { Field } from '../base/field';
import type { DiagnosticCode, Severity } from '../base/problem';
import type { ObjectKind } from '../der/kinds';

// What viewers show. `pkiw inspect --json` prints these as they are, so their names are public.
// All text in them has been through `visible`.

export interface Status {
  readonly level: 'good' | 'warning' | 'bad';
  /** Nothing is known against it, but too little for it to earn a green tick. */
  readonly unconfirmed?: true;
  /** "In date", "Expired" */
  readonly label: string;
  /** "expires in 3 months" */
  readonly detail: string;
}

export interface Link extends Status {
  readonly code:
    | 'root'
    | 'signed-by-next'
    | 'signed-by-other'
    | 'issuer-not-included'
    | 'issuer-missing'
    | 'out-of-order'
    | 'repeated'
    | 'not-checked'
    | 'wrong-issuer';
}

/** Enough to list an object. */
export interface Heading {
  readonly kind: ObjectKind;
  /** Whose it is. */
  readonly title: string;
  /** What it is: "Root CA certificate". */
  readonly description: string;
  readonly status?: Status;
  /** How a certificate stands to the others of its chain. */
  readonly link?: Link;
}

/** Three separate facts about one signer of a message or a time stamp. */
export interface SignerFacts {
  /** Who the message says that it is. */
  readonly signer: Status;
  readonly content: Status;
  /** For the purpose of this signature. */
  readonly trust: Status;
  /** Of the time stamp on its signature. It has no bearing on the other three. */
  readonly stamp?: Status;
}

export interface SignatureStamp {
  readonly status: Status;
  /** The certificate that signed it, if it is intact. */
  readonly authority?: Uint8Array;
}

/** What a signed message shows by itself, before its signers' chains are looked for. */
export interface SignedMessage {
  readonly use: 'mail' | 'file' | 'stamp';
  /** Where its content is. A time stamp on a signature has `none`. */
  readonly source: 'inside' | 'file' | 'none';
  readonly signers: readonly (Omit<SignerFacts, 'trust' | 'stamp'> & {
    readonly flaw?: string | undefined;
    readonly stamp?: SignatureStamp | undefined;
  })[];
}

export interface InspectedObject extends Heading {
  readonly signers?: readonly SignerFacts[];
  /** Of a certificate's DER, in lower-case hex. */
  readonly sha256?: string;
  /** The index of the object that holds it. */
  readonly parent?: number;
  /** When it is valid, in ISO 8601. */
  readonly period?: { readonly start: string; readonly end: string };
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
  /** The byte at fault, within the object's DER. From 0. */
  readonly offset?: number;
  /** A clean copy of the file mends it. */
  readonly hasCleanCopy?: boolean;
}

/** A part of a long list. */
export interface Page<Row> {
  readonly total: number;
  readonly rows: readonly Row[];
}

/** One entry of a CRL. */
export interface RevokedRow {
  readonly serial: string;
  readonly date: string;
  readonly reason: string;
  /** Its other extensions. */
  readonly more?: string;
}

/** One ASN.1 value, or a group of them. */
export interface TreeRow {
  readonly id: string;
  readonly depth: number;
  /** What its standard calls it. Empty when that is not known. */
  readonly name: string;
  readonly type: string;
  readonly value: string;
  readonly start: number;
  readonly contentStart: number;
  readonly end: number;
  /** Absent when there is nothing in it. */
  readonly open?: boolean;
  readonly secret?: boolean;
  readonly fault?: string;
}
