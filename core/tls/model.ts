// What is asked of a TLS server, and what came of it. All of it can be sent to another thread.

export const STARTTLS_PROTOCOLS = [
  'smtp',
  'lmtp',
  'imap',
  'pop3',
  'ftp',
  'ldap',
  'xmpp',
  'xmpp-server',
  'postgres',
  'mysql',
] as const;

export type Starttls = (typeof STARTTLS_PROTOCOLS)[number];

export const TLS_VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'] as const;

export type TlsVersion = (typeof TLS_VERSIONS)[number];

export const USUAL_SECONDS = 10;
export const MOST_SECONDS = 300;

/** OpenSSL and BoringSSL both refuse a longer message of certificates. */
export const MOST_CHAIN_BYTES = 100 * 1024;

export interface Server {
  readonly host: string;
  readonly port: number;
  /** For SNI, and what the certificate must be for. If it is empty, none is sent and the host must match. */
  readonly name: string;
  readonly starttls?: Starttls | undefined;
  /** What STARTTLS calls the XMPP domain, or this client in SMTP. */
  readonly greetingName?: string | undefined;
  /** The protocols to offer. By default, a web browser's, where the server may be a web server. */
  readonly alpn?: readonly string[] | undefined;
  readonly minVersion?: TlsVersion | undefined;
  readonly maxVersion?: TlsVersion | undefined;
  /** In OpenSSL's syntax. */
  readonly ciphers?: string | undefined;
  readonly groups?: string | undefined;
  readonly signatures?: string | undefined;
  readonly family?: 4 | 6 | undefined;
  /** For all of it, from the look-up of the name on. */
  readonly seconds: number;
}

/** A client certificate, then its issuers, and its key as PKCS#8. */
export interface Identity {
  readonly certificates: readonly Uint8Array[];
  readonly key: Uint8Array;
}

/** What the server said, as far as the handshake got. */
export interface Handshake {
  protocol?: string;
  cipher?: string;
  keyExchange?: { readonly name: string; readonly dhBits?: number };
  /** In TLS 1.2, the server signed its key exchange with SHA-1. */
  isSignedWithSha1?: boolean;
  alpn?: string;
  /** Before TLS 1.3: whether it has RFC 5746's extension. */
  hasSafeRenegotiation?: boolean;
  /** Exactly as they were sent. */
  certificates: Uint8Array[];
  stapled?: Uint8Array;
  /** It asked for a client certificate, from the CAs with these encoded names, or from any if there are none. */
  authorities?: Uint8Array[];
  /** It is encrypted, and the runtime gave no key. Of what follows the hello, only the first certificate is known. */
  isSealed?: boolean;
}

export interface Failure {
  readonly stage: 'lookup' | 'connect' | 'starttls' | 'handshake' | 'client-certificate';
  readonly code:
    | 'no-such-name'
    | 'refused'
    | 'unreachable'
    | 'timed-out'
    | 'closed'
    | 'not-tls'
    | 'no-starttls'
    | 'other-protocol'
    | 'no-common-protocol'
    | 'alert'
    | 'too-large'
    | 'client-certificate-required'
    | 'client-certificate-refused'
    | 'unsupported'
    | 'broken';
  /** The number of the alert that the server sent. */
  readonly alert?: number;
  readonly label: string;
  /** Sentences: what happened, its likely cause, and the way out. */
  readonly message: string;
}

export interface Attempt {
  readonly server: Server;
  /** The IP address that answered. */
  readonly address?: string | undefined;
  readonly handshake: Handshake;
  /** The client certificate that was at hand. It is sent only if the server asks. */
  readonly offered?: Uint8Array | undefined;
  readonly failure?: Failure | undefined;
  /** After an unusual choice: whether the server also takes what every current client offers, if that could be learnt. */
  readonly takesCurrent?: boolean | undefined;
}
