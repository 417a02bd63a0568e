import type { FileProblem, Heading, InspectedObject } from '../core/inspect/model';

// Every message between the extension and its webviews.

export interface FilePage {
  readonly page: 'file';
  readonly name: string;
  /** The file can be read in a text editor. */
  readonly text: boolean;
  readonly headings: readonly Heading[];
  readonly problems: readonly FileProblem[];
  readonly selected: number;
  readonly object: InspectedObject | undefined;
  readonly hasPem: boolean;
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
        readonly files: readonly string[];
        readonly command: string;
        /** Where to run the command. */
        readonly directory: string;
      }
    | undefined;
}

export type Page = FilePage | ReviewPage;

/** The messages from a webview, each with the type of its one value. */
const ACTIONS = {
  /** The page has loaded. The value is the object that it last showed. */
  ready: 'number',
  copy: 'string',
  select: 'number',
  copyPem: 'number',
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
