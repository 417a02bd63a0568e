import type { Location } from './location';

/** The gravest first. */
export const SEVERITIES = ['error', 'warning', 'info', 'hint'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** What a clean copy of the file mends. */
export const CLEANABLE_CODES = ['pem-encoding', 'pem-layout', 'pem-label', 'wrong-format'] as const;

/** Public and stable. Each has a heading in docs/diagnostics.md. */
export const DIAGNOSTIC_CODES = [
  'missing-equals',
  'invalid-section-header',
  'ignored-text',
  'unclosed-quote',
  'continued-comment',
  'invalid-pragma',
  'unknown-pragma',
  'file-encoding',
  'template-placeholder',
  'unclosed-variable',
  'undefined-variable',
  'unset-environment-variable',
  'value-too-long',
  'include-not-read',
  'include-not-absolute',
  'include-cycle',
  'missing-section',
  'missing-key',
  'invalid-value',
  'unknown-oid',
  'unknown-extension',
  'release-dependent',
  'duplicate-key',
  'comment-in-value',
  'backslash-in-value',
  'typographic-character',
  'relative-include',
  'unknown-key',
  'misread-value',
  'missing-file',
  'prompt-labels',
  'garbled-name',
  'wrong-name-type',
  'ca-key-usage',
  'leaf-constraints',
  'missing-alt-name',
  'security-level',
  'weak-digest',
  'weak-key',
  'copy-all-extensions',
  'limit-exceeded',
  'unreadable-file',
  'malformed-object',
  'other-format',
  'passphrase-needed',
  'wrong-passphrase',
  'unsupported-encryption',
  'chain-order',
  'revoked',
  'wrong-signature',
  'distrusted',
  'invalid-chain',
  'chain-incomplete',
  'wrong-issuer',
  'issuer-not-found',
  'not-checked',
  'key-mismatch',
  'certificate-missing',
  'key-missing',
  'key-encrypted',
  'name-not-covered',
  'wrong-purpose',
  'unusable-file',
  'incompatible-encryption',
  'incompatible-format',
  'wrong-thumbprint',
  'repeated-kid',
  'secret-in-key-set',
  'jwk-member',
  'ssh-option',
  'exposed-private-key',
  ...CLEANABLE_CODES,
] as const;

export type DiagnosticCode = (typeof DIAGNOSTIC_CODES)[number];

export interface Edit {
  readonly location: Location;
  readonly text: string;
}

/** A way to mend a fault. The editor offers it only if, tried on a copy, it removes the fault and brings no other. */
export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
}

/** A fix for each of `texts`, which puts it in the place of what is written. */
export function changeTo(location: Location | undefined, ...texts: readonly string[]): Fix[] {
  return location ? texts.map(text => ({ title: `Change to ${text}`, edits: [{ location, text }] })) : [];
}

/** Something wrong at a place in a text file. */
export interface Diagnostic {
  readonly severity: Severity;
  readonly code: DiagnosticCode;
  readonly message: string;
  readonly location: Location;
  /** The likeliest first. */
  readonly fixes?: readonly Fix[];
}

/** Something that the user should know, which does not stop an operation. */
export interface Warning {
  readonly message: string;
  readonly location?: Location;
  /** The id of the lint rule that it comes from. */
  readonly rule?: string;
  /** What is about to be signed will not work, or is not safe. A form goes on only once the user has agreed. */
  readonly isObjection?: boolean;
}

/** The input cannot be used. The message is for the user: it names the thing, the cause and the way out. */
export class Refusal extends Error {
  /** For a process to exit with, where OpenSSL's command has another than 1. */
  declare exitStatus?: number;

  constructor(
    message: string,
    readonly location?: Location,
    readonly code: DiagnosticCode = 'invalid-value',
    readonly fixes: readonly Fix[] = [],
  ) {
    super(message);
  }

  override get name(): string {
    return 'Refusal';
  }
}

/** A file or a folder that is needed is not there, so any other program would fail too. */
export class Missing extends Refusal {}

/** The user chose not to go on. */
export class Cancelled extends Error {
  override get name(): string {
    return 'Cancelled';
  }
}

// Each bundle has its own copy of these classes, so an error that may come from another is known by its name.
export const isRefusal = (error: unknown): error is Refusal =>
  error instanceof Error && error.name === 'Refusal';
export const isCancelled = (error: unknown) => error instanceof Error && error.name === 'Cancelled';

/** What an error says of itself, as a clause on one line. */
export function reasonOf(error: unknown): string {
  const [line = ''] = (error instanceof Error ? error.message || error.name : String(error)).split('\n');
  return line.replace(/\.$/, '');
}

/** Any error as a message for the user. One that is no refusal is a failure of the platform, or a bug. */
export function messageOf(error: unknown): string {
  if (isRefusal(error)) return error.message;
  return `PKI Workbench met an unexpected error: ${reasonOf(error)}. Try again, and report it if it stays.`;
}

/** Runs `step`, and gives a refusal back instead of throwing it. */
export function attempt<T>(step: () => T): T | Refusal {
  try {
    return step();
  } catch (error) {
    return asRefusal(error);
  }
}

/** For `catch`: any other error is a bug, and is thrown on. */
export function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  throw error;
}
