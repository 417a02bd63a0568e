import type { Machine } from '../../base/host';
import type { Source } from '../../base/location';
import type { LintSettings } from '../../checks/lint/rule';
import type { ObjectKind } from '../../der/kinds';
import type { Listing, Place } from '../../workspace/catalog';
import type { ObjectReference } from '../../workspace/reference';
import type { IndexQuery } from '../../workspace/relations';
import type { Use } from '../../workspace/servers/model';
import type { TrustReport } from '../../workspace/trust';
import type { KnownAuthority } from '../parts/authorities';

/** A row of a CA's database, or an object of a file. With no `index`, the file stands for its first certificate. */
export type Selected =
  | { readonly database: string; readonly serial: string }
  | { readonly file: string; readonly index?: number | undefined };

/** What a task knows of the workspace. Every file is named by its whole path. */
export interface TaskContext {
  readonly machine: Machine;
  /** The folder that names in the form start from. */
  readonly root: string;
  /** The file or folder that the task was started on. */
  readonly subject?: string | undefined;
  /** The object that was selected there, or in a tab that has no file. */
  readonly reference?: ObjectReference | undefined;
  /** The certificates that were selected, when there are several. */
  readonly selected?: readonly Selected[] | undefined;
  /** The section of the subject, if it is a config. */
  readonly section?: string | undefined;
  /** The text of the editor that the task was started from, saved or not. */
  readonly document?: (() => Source | undefined) | undefined;
  /** With a `document`, the files that have unsaved changes, since it may include them. */
  readonly unsaved?: () => readonly Source[];
  /** The requests to sign, when there are several, as values of a field for an input. */
  readonly requests?: () => readonly string[];
  /** From the settings, as the two after it are. */
  readonly workingDirectory: string;
  readonly environment: Readonly<Record<string, string>>;
  readonly lint: LintSettings;
  /** The workspace is not trusted, so its configs must not decide which files are read. */
  readonly isRestricted?: boolean;
  readonly authorities: () => Promise<readonly KnownAuthority[]>;
  readonly configs: () => Promise<readonly string[]>;
  readonly listings: (kinds: readonly ObjectKind[]) => Promise<readonly Listing[]>;
  /** The certificates and keys inside other kinds of file, such as YAML, and the files that servers' configs name. */
  readonly deployments?: () => Promise<{ embedded: readonly Listing[]; uses: readonly Use[] }>;
  /** The chain of a certificate that is at `own`. */
  readonly trustReport: (query: IndexQuery, own: Place) => Promise<TrustReport | undefined>;
}
