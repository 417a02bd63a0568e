// What is said of the clients. `pkiw inspect --json` prints a report as it is, so its names are public.
import { listOf } from '../../base/wording';

/** Each with the version that the tests shake hands with. Apple's systems cannot be run there. */
export const CLIENTS = [
  { id: 'chromium', name: 'Chromium', version: '156' },
  { id: 'firefox', name: 'Firefox', version: '153' },
  { id: 'apple', name: "Apple's systems", version: null },
  { id: 'openssl', name: 'OpenSSL', version: '3.0' },
  { id: 'curl', name: 'curl', version: '7.88' },
  { id: 'gnutls', name: 'GnuTLS', version: '3.7' },
  { id: 'nss', name: "NSS's tools", version: '3.87' },
  { id: 'go', name: 'Go', version: '1.26' },
  { id: 'java', name: 'Java', version: '17' },
  { id: 'python', name: 'Python', version: '3.13' },
  { id: 'node', name: 'Node', version: '24' },
  { id: 'rustls', name: 'rustls', version: '0.23' },
] as const;

export type ClientId = (typeof CLIENTS)[number]['id'];

interface ClientVerdict {
  readonly id: ClientId;
  readonly name: string;
  /** Null where the verdict is taken from documentation. */
  readonly version: string | null;
  readonly verdict: 'accepts' | 'refuses' | 'unknown';
}

export interface Reason {
  /** The id of the lint rule or the path fault, where there is one. */
  readonly code: string;
  /** Which certificate of the chain, from 0 for the server's. */
  readonly depth: number;
  readonly message: string;
  readonly fix: string;
  readonly refusedBy: readonly ClientId[];
  /** Those that may or may not refuse it. */
  readonly unknownFor: readonly ClientId[];
  /** The two lists in words. */
  readonly outcome: string;
}

export interface ClientReport {
  readonly level: 'good' | 'warning' | 'bad';
  readonly summary: string;
  /** The name that the clients are taken to ask for. */
  readonly host: string | undefined;
  /** What the verdicts rest on. */
  readonly note: string;
  readonly clients: readonly ClientVerdict[];
  /** Those that most clients mind come first. */
  readonly reasons: readonly Reason[];
}

const MOST_EXCEPTIONS = 3;

function namesOf(ids: readonly ClientId[]): string {
  const names = (isListed: boolean) =>
    listOf(
      CLIENTS.filter(({ id }) => ids.includes(id) === isListed).map(({ name }) => name),
      'and',
    );
  if (ids.length === CLIENTS.length) return 'all';
  return CLIENTS.length - ids.length <= MOST_EXCEPTIONS ? `all but ${names(false)}` : names(true);
}

export function outcomeOf({ refusedBy, unknownFor }: Pick<Reason, 'refusedBy' | 'unknownFor'>): string {
  const rest =
    refusedBy.length === 0 ? 'any client' : unknownFor.length <= MOST_EXCEPTIONS ? 'those' : 'the others';
  const unknown = refusedBy.length + unknownFor.length === CLIENTS.length ? rest : namesOf(unknownFor);
  return [
    refusedBy.length > 0 && `Refused by ${namesOf(refusedBy)}.`,
    unknownFor.length > 0 && `Not known for ${unknown}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** For a terminal. */
export function describeClients(report: ClientReport): string {
  const reasons = report.reasons.map(
    reason => `  ${reason.message} ${reason.fix} [${reason.code}]\n    ${reason.outcome}\n`,
  );
  return `Clients: ${report.summary}\n${reasons.join('')}${reasons.length > 0 ? `  ${report.note}\n` : ''}`;
}
