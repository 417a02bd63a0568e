import type { Location, Source } from '../../base/location';
import type { Diagnostic } from '../../base/problem';
import type { Route } from './model';

// What a program's reader makes of its config. Nothing here knows of certificates.

/** A word of a config. Its place leaves out its quotes, and its text has its escapes undone. */
export interface Word extends Location {
  readonly text: string;
}

export interface Directive {
  /** In the letter case that its program's reader compares by. */
  readonly name: string;
  readonly args: readonly Word[];
  readonly block?: readonly Directive[];
}

export interface Taken {
  readonly file: string;
  readonly how: Route;
}

/** Where a relative path starts. */
export interface Bases {
  /** Folders here, the likeliest first. */
  readonly starts: readonly string[];
  /** On the server. */
  readonly home?: string | undefined;
}

/** A file that a config names. */
export interface Named extends Bases {
  readonly word: Word;
  /** As the program would open it, which may be more than the word says. */
  readonly path: string;
  /** The program looks for it unasked, so a namesake elsewhere is not it. */
  readonly isImplied?: boolean;
  /** It is known already which file it is. */
  readonly taken?: Taken;
  /** What the program reads, where that is no whole file. */
  readonly content?: { readonly bytes: Uint8Array; readonly at?: Location };
}

/** A certificate that is presented, with what goes with it. */
export interface Identity {
  readonly certificate: Named;
  /** Absent when it is in the certificate's file. */
  readonly key?: Named | 'unknown' | 'none' | undefined;
  readonly chain?: readonly Named[];
  readonly isPkcs12?: boolean;
  /** Where it is referred to by a name of its own, as an Ingress does with a secret. */
  readonly mention?: Word;
}

/** A server, a virtual host or a listener, or the program as a client of another. */
export interface Endpoint {
  readonly side: 'server' | 'client' | 'either';
  readonly identities: readonly Identity[];
  readonly names?: readonly Word[];
  /** The names are only likely to be asked for. */
  readonly areNamesLikely?: boolean;
  readonly cas?: readonly Named[];
  readonly crls?: readonly Named[];
  /** The address at which it must present a certificate, and has none. */
  readonly listensBare?: Word | undefined;
  /** It may get more of its chain from where we cannot look. */
  readonly hasHiddenChain?: boolean;
  /** It has, or may have, a way to get the passphrase of a key. */
  readonly hasPassphrase?: boolean;
  /** It is turned off, or depends on a condition. Its files are shown, and get no finding. */
  readonly isIdle?: boolean;
}

/** How a program gets at the rest of its config. */
export interface Reader {
  readonly main: Source;
  /**
   * The directives of `source`, with those of each included file in its place. `includes` sees every directive in
   * order. One whose files are not at hand is renamed to `UNREAD`.
   */
  expand(
    parse: (source: Source) => readonly Directive[],
    includes: (directive: Directive) => Inclusion | undefined,
    source?: Source,
  ): Promise<Directive[]>;
  /** The text of a file, if it is at hand. */
  open(named: Named): Promise<Source | undefined>;
  /** The files of a folder, in order. Undefined for anything else. */
  list(named: Named): Promise<Named[] | undefined>;
  /** For a mistake that is in the config alone. */
  report(diagnostic: Diagnostic): void;
}

export interface Inclusion extends Named {
  /** Which files of a folder are read, if it may be one. */
  readonly inFolder?: RegExp;
}

export const UNREAD = '(unread)';

/** One row of the table of programs. */
export interface Program {
  readonly name: string;
  readonly recognises: (source: Source) => boolean;
  /** `sources` are all that it recognises, for a program whose files refer to each other by name. */
  readonly read: (reader: Reader, sources: readonly Source[]) => Promise<Endpoint[]>;
  /** It picks one of several certificates by the name that is asked for, and not by the kind of key. */
  readonly picksByName?: boolean;
  /** It gives each certificate whichever of the keys fits. */
  readonly sortsKeys?: boolean;
  /** For a certificate that is alone in its file, it sends the issuers that are among its CAs. */
  readonly chainsFromCas?: boolean;
  /** With a chain file, it takes only the first certificate of the certificate's own file. */
  readonly chainReplaces?: boolean;
  /** The setting that gives a key's passphrase. Without one, it cannot read an encrypted key. */
  readonly passphraseSetting?: string;
  /** Whose PEM reader it has, if not OpenSSL's. */
  readonly pemReader?: 'Go';
}
