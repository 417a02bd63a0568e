import type { Browser, Overview } from '../core/inspect/browser';
import type { Finding } from '../core/checks/lint';
import type { InspectedObject, Status } from '../core/inspect/model';

// Every message between the extension and its webviews.

export interface FilePage extends Overview {
  readonly page: 'file';
  /** Counts the readings of the file. The page asks for everything again when it changes. */
  readonly revision: number;
  readonly name: string;
  /** False for a selection or the clipboard. */
  readonly hasFile: boolean;
}

export interface Link {
  readonly text: string;
  /** For `goToPlace`. */
  readonly place: number;
}

/** An object's chain, and the files that go with it. */
export interface Surroundings {
  readonly verdict?: Status;
  readonly chain: readonly {
    readonly title: string;
    readonly status: Status;
    readonly origin: string;
    readonly links: readonly Link[];
  }[];
  readonly related: readonly (Link & { readonly label: string })[];
  readonly notes: readonly string[];
}

/** What the host tells a viewer's page unasked. */
export type News =
  | { readonly page: 'surroundings'; readonly index: number; readonly surroundings: Surroundings }
  | { readonly page: 'select'; readonly index: number };

/** What the viewer's page may ask, each with the types of its parameters. */
const QUERIES = {
  headings: 'string number number',
  object: 'number boolean',
  revoked: 'number string number number',
  tree: 'number boolean string string',
  pathTo: 'number boolean number',
  bytes: 'number boolean number number',
  text: 'number boolean',
} satisfies Partial<Record<keyof Browser, string>>;

export type QueryName = keyof typeof QUERIES;
export type QueryValues<Name extends QueryName> = Parameters<Browser[Name]>;
export type AnswerTo<Name extends QueryName> = Awaited<ReturnType<Browser[Name]>>;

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

export interface ReviewPage {
  readonly page: 'review';
  /** Counts the plans, so that Sign can only ever mean the one on screen. */
  readonly revision: number;
  readonly request: string;
  readonly authority: string;
  /** '' stands for no extensions. */
  readonly profiles: readonly string[];
  readonly profile: string;
  /** Why nothing can be signed; or else the warnings. */
  readonly notices: readonly Notice[];
  /** Absent when the request is refused. */
  readonly plan:
    | {
        readonly certificate: InspectedObject;
        readonly findings: readonly Finding[];
        readonly files: readonly string[];
        readonly command: string;
        /** Where to run the command. */
        readonly directory: string;
      }
    | undefined;
}

export type Page = FilePage | ReviewPage | Answer | News;

/** The messages from a webview, each with the type of its one value. */
const ACTIONS = {
  /** The page has loaded. */
  ready: 'undefined',
  /** The value is for `readQuery`. */
  ask: 'object',
  copy: 'string',
  /** For these two, the value is an object's index. */
  copyPem: 'number',
  more: 'number',
  /** The page shows this object, and wants its surroundings now and as they change. */
  follow: 'number',
  goToPlace: 'number',
  unlock: 'undefined',
  openOtherwise: 'undefined',
  openAsText: 'undefined',
  signRequest: 'undefined',
  /** The value is the revision that was shown. */
  sign: 'number',
  cancel: 'undefined',
  retry: 'undefined',
  chooseProfile: 'string',
  goToNotice: 'number',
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
