// What the engine needs of the network, for `ocsp`.

export interface HttpRequest {
  readonly address: string;
  /** With it, the request is a POST. */
  readonly body?: { readonly type: string; readonly bytes: Uint8Array } | undefined;
  /** Each name is in lower case, and overrules a header that would be sent anyway. */
  readonly headers?: Readonly<Record<string, string>>;
  /** An HTTP proxy, for a plain address. */
  readonly proxy?: URL | undefined;
  /** For an address that the user typed. The server's certificate must be one that the runtime trusts. */
  readonly allowsTls?: boolean;
  readonly megabytes: number;
  /** For all redirects together, less the time that `mayFollow` takes. */
  readonly seconds: number;
  readonly signal?: AbortSignal;
  /** Asked before a redirect to another host or port is followed. Without it, none is. */
  readonly mayFollow?: (address: string) => Promise<boolean>;
}

export interface HttpService {
  /** An IP address. Without one, it listens on loopback alone. */
  readonly address?: string | undefined;
  /** With 0, the system chooses one. */
  readonly port: number;
  /** What a request may hold, and how long it may take to arrive. */
  readonly mostBytes: number;
  readonly seconds: number;
  /** The media type of every answer. */
  readonly type: string;
  /** A GET has no body. `isAlone` says that no other client is connected. */
  readonly answer: (path: string, body: Uint8Array | undefined, isAlone: boolean) => Promise<Uint8Array>;
}

export interface Listening {
  readonly address: string;
  readonly port: number;
  /** Answers that are under way are sent first. */
  readonly stop: () => Promise<void>;
  readonly stopped: Promise<void>;
}

export interface Network {
  readonly fetch: (request: HttpRequest) => Promise<Uint8Array>;
  readonly serve: (service: HttpService) => Promise<Listening>;
}
