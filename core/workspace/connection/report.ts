import type { Field } from '../../base/field';
import type { ClientReport } from '../../checks/clients/report';
import type { Status } from '../../inspect/model';
import type { Failure, Starttls } from '../../tls/model';
import { STARTTLS_TITLES } from '../../tls/names';
import type { Place } from '../catalog';

// What is known of a live server. `pkiw connect --json` prints it as it is, so its names are public.
// All text in it has been through `visible`.

export interface SentCertificate {
  readonly title: string;
  readonly subject?: string;
  readonly issuer?: string;
  /** Its hosts and addresses. */
  readonly names?: readonly string[];
  /** In ISO 8601. */
  readonly notAfter?: string;
  readonly sha256: string;
  /** How it stands to the others. The codes are those of a file's chain, and "extra" and "unreadable". */
  readonly link: Status & { readonly code: string };
  readonly pem: string;
}

/** Which certificate of the workspace the server has, or should have. */
export interface ServedFile extends Place {
  /** What the server's is to that file's. */
  readonly relation: 'same' | 'older' | 'newer' | 'other';
  readonly message: string;
}

export interface ConnectionReport {
  readonly host: string;
  readonly port: number;
  readonly address?: string | undefined;
  /** What was sent as SNI. */
  readonly serverName?: string | undefined;
  readonly starttls?: Starttls | undefined;
  /** The handshake was completed, and a client such as curl would go on. */
  readonly accepted: boolean;
  readonly verdict: Status;
  /** What else is wrong, besides the verdict. */
  readonly problems: readonly Status[];
  readonly failure?: Failure | undefined;
  readonly protocol?: string | undefined;
  readonly cipher?: string | undefined;
  readonly keyExchange?: string | undefined;
  readonly alpn?: string | undefined;
  readonly name?: { readonly expected: string; readonly matches: boolean } | undefined;
  /** Of the response that was stapled. */
  readonly ocsp?: (Status & { readonly state: 'good' | 'revoked' | 'unknown' | 'unusable' }) | undefined;
  /** Absent if the handshake did not get far enough to tell. */
  readonly clientCertificate?:
    | { readonly requested: boolean; readonly authorities: readonly string[]; readonly sent?: string }
    | undefined;
  /** Exactly as it was sent. */
  readonly chain: readonly SentCertificate[];
  /** The issuers that the server leaves out. Each has its place if it was found elsewhere. */
  readonly missing: readonly (Partial<Place> & { readonly title: string })[];
  /** Where the chain ends, if that is a root or is trusted. */
  readonly root?: (Partial<Place> & { readonly title: string; readonly origin: string }) | undefined;
  readonly workspace?: ServedFile | undefined;
  /** Who will refuse the chain. Absent where the handshake itself would stop them first. */
  readonly clients?: ClientReport | undefined;
  /** The details that this runtime does not give. */
  readonly unavailable: readonly string[];
}

const STAGE_TITLES: Readonly<Record<Failure['stage'], string>> = {
  lookup: 'Looking up the name',
  connect: 'Connecting',
  starttls: 'STARTTLS',
  handshake: 'The TLS handshake',
  'client-certificate': "The server's check of the client",
};

function clientField({ clientCertificate: client }: ConnectionReport): Field | undefined {
  if (!client) return undefined;
  const { requested, authorities, sent } = client;
  const label = 'Client certificate';
  if (!requested) return { label, value: 'Not asked for' };
  return {
    label,
    value: authorities.length > 0 ? 'Asked for' : 'Asked for, with no CA named',
    note: sent === undefined ? 'none was sent' : `sent ${sent}`,
    children: authorities.map(value => ({ label: 'From', value })),
  };
}

/** The details of the connection, as the tab and `pkiw connect` list them. */
export function connectionFields(report: ConnectionReport): Field[] {
  const { address, starttls, serverName, failure, name, ocsp, clientCertificate, unavailable } = report;
  const row = (label: string, value: string | false | undefined, note?: string) =>
    value ? { label, value, ...(note && { note }) } : undefined;
  const isKnown = clientCertificate !== undefined;
  return [
    row('Failed at', failure && STAGE_TITLES[failure.stage]),
    row('Address', address !== report.host && address),
    row('STARTTLS', starttls && STARTTLS_TITLES[starttls]),
    row(
      'Name',
      name && `${name.matches ? 'Matches' : 'Does not match'} ${name.expected}`,
      serverName === undefined ? 'no server name was sent' : undefined,
    ),
    row('Protocol', report.protocol),
    row('Cipher', report.cipher),
    row('Key exchange', report.keyExchange),
    row('ALPN', report.alpn ?? (name && 'None')),
    row('Stapled OCSP', ocsp?.label ?? (isKnown && 'None'), ocsp?.detail),
    clientField(report),
    row('Not known', unavailable.join(', '), 'this runtime does not give them'),
  ].filter(field => field !== undefined);
}
