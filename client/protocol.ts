import type { ClientReport } from '../core/checks/clients/report';
import type { Field } from '../core/base/field';
import type { Editor } from '../core/editing/editor';
import type { NodeEdit } from '../core/editing/node-edits';
import type { Fit } from '../core/editing/signer';
import type { Browser, ObjectView, Overview } from '../core/inspect/browser';
import type { Status } from '../core/inspect/model';
import type { DatabaseTable, State } from '../core/inspect/database-table';
import type { FormField } from '../core/tasks/engine/fields';
import type { ComparedRow, Preview } from '../core/tasks/engine/preview';
import type { Guide, Table } from '../core/tasks/engine/task';
import type { CertificateRow, ExpirySummary, IssuerRow } from '../core/workspace/expiry-table';
import type { ConnectionReport } from '../core/workspace/connection/report';
import type { Judgement, Refinement } from '../core/workspace/status';
import type { Pointer } from '../core/x509/addresses';

// Every message between the extension and its webviews.

/** What a tab's thread says of the file that it has read. */
export interface Reading extends Overview {
  /** Of its main object. */
  readonly title: string;
  /** Counts the changes of the file's bytes. An edit says which edition it was meant for. */
  readonly edition: number;
  /** Where the object that was on screen is now. */
  readonly selected: number | undefined;
  /** The file is another program's, and only shares a suffix with ours. */
  readonly isOthers: boolean;
}

export interface FilePage extends Reading {
  readonly page: 'file';
  /** Counts the readings of the file. The page asks for everything again when it changes. */
  readonly revision: number;
  readonly name: string;
  /** False for a selection or the clipboard. */
  readonly hasFile: boolean;
  readonly canEdit: boolean;
  /** The objects whose signatures an edit broke. */
  readonly broken: readonly number[];
  /** The top of the first object, in a message that is sent while the page loads, so that it draws without asking. */
  readonly early?: ObjectView;
}

const BUNDLE_ACTIONS = [
  'add',
  'remove',
  'earlier',
  'later',
  'sort',
  'drop-repeats',
  'drop-expired',
  'split',
  'rename',
  'passphrase',
  'key-passphrase',
  'resign',
] as const;
const NODE_ACTIONS = ['value', 'tag', 'insert', 'paste', 'delete', 'up', 'down'] as const;

export type BundleAction = (typeof BUNDLE_ACTIONS)[number];

/** Of a whole object, or of the value in its tree that has an `id`. */
export type Edit = { readonly index: number } & (
  { readonly action: BundleAction } | (NodeEdit & { readonly id: string })
);

export interface EditResult {
  /** The object to select, and the byte in it. */
  readonly index: number;
  readonly offset: number | undefined;
  readonly notes: readonly string[];
}

export function readEdit(message: object): { id: number; edition: number; edit: Edit } | undefined {
  const { id: number, edition, edit } = message as Record<string, unknown>;
  const { index, action, id, how, text } = Object(edit) as Record<string, unknown>;
  if (typeof number !== 'number' || typeof edition !== 'number' || typeof index !== 'number')
    return undefined;
  const whole = BUNDLE_ACTIONS.find(name => name === action);
  const part = NODE_ACTIONS.find(name => name === action);
  if (whole) return { id: number, edition, edit: { index, action: whole } };
  return part && typeof id === 'string' && typeof how === 'string' && typeof text === 'string'
    ? { id: number, edition, edit: { index, action: part, id, how, text } }
    : undefined;
}

export interface Link {
  readonly text: string;
  /** For `goToPlace`. */
  readonly place: number;
}

/** An address that a certificate names, and what came of asking there. */
export interface LookUpRow {
  readonly id: number;
  readonly kind: Pointer;
  readonly address: string;
  /** Why it cannot be asked. */
  readonly obstacle: string | undefined;
  readonly isBusy: boolean;
  readonly status: Status | undefined;
  readonly canSave: boolean;
}

export interface LookUps {
  readonly rows: readonly LookUpRow[];
  /** In Restricted Mode. */
  readonly isOff: boolean;
}

/** An object's chain, and the files that go with it. */
export interface Surroundings {
  /** For its heading. */
  readonly refinement?: Refinement;
  /** The titles of the certificates that a server must send with it, and that its file lacks. */
  readonly lacking: readonly string[];
  readonly verdict?: Status;
  readonly message?: Judgement['message'];
  readonly chain: readonly {
    readonly title: string;
    readonly status: Status;
    readonly origin: string;
    readonly links: readonly Link[];
  }[];
  readonly related: readonly (Link & { readonly label: string })[];
  /** The lines of server configs that name its file. One has a status if something is wrong with it there. */
  readonly usedBy: readonly (Link & { readonly label: string; readonly status?: Status })[];
  readonly moreUses: number;
  readonly notes: readonly string[];
  /** For a server's certificate. */
  readonly clients: ClientReport | undefined;
  readonly lookUps?: LookUps;
}

/** What the host tells a page unasked. */
export type News =
  | {
      readonly page: 'surroundings';
      readonly revision: number;
      readonly index: number;
      /** Counts the changes to the workspace's files, each of which may change any status. */
      readonly turn: number;
      readonly surroundings: Surroundings;
    }
  | { readonly page: 'signature'; readonly index: number; readonly edition: number; readonly state: Fit }
  | { readonly page: 'browsed'; readonly id: string; readonly value: string }
  | { readonly page: 'select'; readonly index: number };

type Source = Browser &
  Pick<Editor, 'node'> & {
    rows: DatabaseTable['page'];
    placeOfRow: DatabaseTable['placeOf'];
    serials: DatabaseTable['serials'];
    /** `folded` has an issuer on each line. */
    expiryRows: (
      find: string,
      period: string,
      order: string,
      isGrouped: boolean,
      folded: string,
      start: number,
      length: number,
    ) => { total: number; rows: ExpiryRow[] };
    /** `indices` are separated by spaces. */
    statuses: (indices: string) => (Refinement | undefined)[];
  };

/** What a page may ask, each with the types of its parameters. */
const QUERIES = {
  headings: 'string number number',
  statuses: 'string',
  placeOf: 'string number',
  object: 'number boolean',
  revoked: 'number string number number',
  tree: 'number boolean string string',
  findInTree: 'number boolean string',
  pathTo: 'number boolean number',
  bytes: 'number boolean number number',
  text: 'number boolean',
  node: 'number string boolean',
  rows: 'string string string number number',
  placeOfRow: 'string string string string number',
  serials: 'string string string number number',
  expiryRows: 'string string string boolean string number number',
} satisfies Partial<Record<keyof Source, string>>;

export type QueryName = keyof typeof QUERIES;
export type QueryValues<Name extends QueryName> = Parameters<Source[Name]>;
export type AnswerTo<Name extends QueryName> = Awaited<ReturnType<Source[Name]>>;

export interface Answer {
  readonly page: 'answer';
  readonly id: number;
  readonly value?: unknown;
  readonly failure?: string;
}

export function readQuery(
  message: unknown,
): { id: number; name: QueryName; values: readonly unknown[] } | undefined {
  const { id, name: asked, values } = Object(message) as Record<string, unknown>;
  const name = (Object.keys(QUERIES) as QueryName[]).find(candidate => candidate === asked);
  const fits = name && Array.isArray(values) && values.map(value => typeof value).join(' ') === QUERIES[name];
  return fits && typeof id === 'number' ? { id, name, values } : undefined;
}

export interface Notice {
  readonly message: string;
  /** "openssl.cnf:12", when there is a line to go to. */
  readonly place: string | undefined;
}

export interface FormPage {
  readonly page: 'form';
  readonly title: string;
  readonly verb: string;
  /** Counts the drafts, so that the button can only ever mean the one on screen. */
  readonly revision: number;
  /** That of the last change which it answers. */
  readonly turn: number;
  /** How far long work has got. */
  readonly busy: string;
  readonly canGoBack: boolean;
  readonly fields: readonly FormField[];
  readonly differences: readonly ComparedRow[] | undefined;
  readonly notices: readonly Notice[];
  /** How many of the first notices are errors. */
  readonly errors: number;
  /** Absent when the task is refused, or its form is not filled in. */
  readonly plan:
    | {
        readonly hasWork: boolean;
        readonly revokes: boolean;
        readonly previews: readonly Preview[];
        readonly tables: readonly Table[];
        readonly confirmations: readonly string[];
        readonly answer: { readonly status: Status; readonly text: string } | undefined;
        readonly files: readonly string[];
        readonly commands: string;
      }
    | undefined;
  /** What a command printed, once it has been run. */
  readonly output:
    { readonly status: Status; readonly text: string; readonly guides?: readonly Guide[] } | undefined;
}

export function readValues(message: object): { turn: number; values: Record<string, string> } | undefined {
  const { turn, values } = message as Record<string, unknown>;
  const entries = Object.entries(Object(values) as Record<string, unknown>);
  const isSound = typeof turn === 'number' && entries.every(([, value]) => typeof value === 'string');
  return isSound ? { turn, values: Object.fromEntries(entries) as Record<string, string> } : undefined;
}

export interface DatabasePage {
  readonly page: 'database';
  readonly revision: number;
  readonly name: string;
  readonly counts?: Readonly<Record<State, number>>;
  readonly failure?: string;
}

export interface ExpiryPage extends ExpirySummary {
  readonly page: 'expiry';
  readonly revision: number;
  /** The first of the stores whose certificates cannot be seen without a passphrase. */
  readonly locked: readonly Link[];
  readonly totalLocked: number;
  readonly isCutShort: boolean;
}

export interface ExpiringRow extends Omit<CertificateRow, 'places' | 'uses'> {
  readonly status: Status | undefined;
  readonly places: readonly Link[];
  readonly uses: readonly (Link & { readonly program: string; readonly names: string })[];
}

export type ExpiryRow = IssuerRow | ExpiringRow;

export interface ConnectionPage {
  readonly page: 'connection';
  readonly title: string;
  readonly isBusy: boolean;
  /** A client certificate has been chosen. */
  readonly hasClient: boolean;
  /** Why no connection was tried. */
  readonly notice: string | undefined;
  readonly result:
    | {
        readonly time: string;
        readonly report: ConnectionReport;
        readonly fields: readonly Field[];
        readonly links: {
          readonly workspace: Link | undefined;
          readonly root: Link | undefined;
          readonly missing: readonly (Link | undefined)[];
        };
      }
    | undefined;
}

export type Page = ExpiryPage | FilePage | ConnectionPage | FormPage | DatabasePage | Answer | News;

/** The messages from a webview, each with the type of its one value. */
const ACTIONS = {
  /** The page has loaded. */
  ready: 'undefined',
  /** The value is for `readQuery`. */
  ask: 'object',
  /** The value is for `readEdit`. */
  edit: 'object',
  save: 'undefined',
  copy: 'string',
  /** For these two, the value is an object's index. */
  copyPem: 'number',
  more: 'number',
  /** The page shows this object, and wants its surroundings now and as they change. */
  follow: 'number',
  goToPlace: 'number',
  /** Adds the certificates that the shown one's file lacks. */
  completeChain: 'undefined',
  buildChain: 'undefined',
  /** For these four, the value is the id of a `LookUpRow`. */
  lookUp: 'number',
  cancelLookUp: 'number',
  saveLookUp: 'number',
  openLookUp: 'number',
  unlock: 'undefined',
  openOtherwise: 'undefined',
  openAsText: 'undefined',
  saveCleanCopy: 'undefined',
  signRequest: 'undefined',
  /** Asks for the file that a detached signature or a time stamp is for. */
  chooseCovered: 'undefined',
  decrypt: 'undefined',
  saveContent: 'undefined',
  /** The value is a serial, or for the last three several, with spaces between. */
  openRow: 'string',
  renewRow: 'string',
  revokeRow: 'string',
  exportRow: 'string',
  renewExpiring: 'undefined',
  /** The value is for `readValues`. */
  change: 'object',
  /** The value is a field's id. */
  browse: 'string',
  /** The value has the revision that was shown, and the confirmations that were given. */
  submit: 'object',
  back: 'undefined',
  cancel: 'undefined',
  retry: 'undefined',
  goToNotice: 'number',
  chooseClient: 'undefined',
  chooseStarttls: 'undefined',
  saveChain: 'undefined',
  viewChain: 'undefined',
} as const;

interface Types {
  number: number;
  object: object;
  string: string;
  undefined: undefined;
}

export type ActionName = keyof typeof ACTIONS;
export type ValueOf<Name extends ActionName> = Types[(typeof ACTIONS)[Name]];
export type Handlers = { readonly [Name in ActionName]?: (value: ValueOf<Name>) => unknown };

/** Calls the handler for a message. Anything that is not exactly one of the above is dropped. */
export function dispatch(message: unknown, handlers: Handlers): unknown {
  const { action, value } = Object(message) as Record<string, unknown>;
  const name = (Object.keys(ACTIONS) as ActionName[]).find(candidate => candidate === action);
  if (name === undefined || typeof value !== ACTIONS[name]) return undefined;
  return (handlers[name] as ((value: unknown) => unknown) | undefined)?.(value);
}
