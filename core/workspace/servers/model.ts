import type { WritableFiles } from '../../base/host';
import type { Severity } from '../../base/problem';
import type { Status } from '../../inspect/model';
import type { Mappings } from './names';

/** The folder whose configs are checked. All paths are absolute. */
export interface Project {
  readonly root: string;
  /** Its files, or at least those that `mattersToServers`. */
  readonly paths: readonly string[];
  readonly files: Pick<WritableFiles, 'read' | 'kind' | 'list' | 'realPath'>;
  readonly mappings: Mappings;
  /** Nothing outside `root` is read, not even through a link. */
  readonly isConfined: boolean;
  /** The configs to report on, with what they include. The others are still read, as they may include these. */
  readonly only?: readonly string[] | undefined;
  /** Files that are known to be no configs. A check adds to it, and whoever keeps it takes out those that change. */
  readonly passedOver?: Set<string>;
}

export type Role = 'certificate' | 'key' | 'chain' | 'ca' | 'crl';

/** How a path of the server's led to a file here. */
export type Route = 'as-written' | 'setting' | 'compose' | 'name' | 'inline';

/** Part of one line, counted from 1. */
export interface LineSpan {
  readonly line: number;
  readonly column: number;
  readonly endColumn: number;
}

export type ServerFix = { readonly title: string } & (
  | { readonly kind: 'edit'; readonly text: string }
  | {
      readonly kind: 'build-chain' | 'renew' | 'request' | 'reissue' | 'clean-copy' | 'open';
      readonly file: string;
    }
);

export interface ServerFinding extends LineSpan {
  /** The config. */
  readonly file: string;
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  /** An edit replaces the finding's own stretch. */
  readonly fixes: readonly ServerFix[];
}

/** One place where a config names a file. */
export interface Use extends LineSpan {
  readonly program: string;
  readonly config: string;
  readonly role: Role;
  readonly written: string;
  /** The file that was taken. For what is inline, the file that holds it. */
  readonly file: string;
  /** Where an inline object starts in `file`. */
  readonly fileLine?: number;
  readonly how: Route;
  /** The names that are served with it. */
  readonly names: readonly string[];
  readonly title: string;
  /** As it is used here, so a sound certificate with the wrong key is bad. */
  readonly status?: Status;
  /** When it expires or the next CRL is due, in milliseconds. */
  readonly end?: number;
}

export interface ServerReport {
  readonly findings: readonly ServerFinding[];
  readonly uses: readonly Use[];
  /** The config of each path that led to no file, and so was not checked. */
  readonly unfound: readonly string[];
  /** The main configs that include any of those uses. */
  readonly includers?: readonly string[];
}
