import type { Certificate } from '../../x509/certificate';
import { ALT_NAME_RULES } from '../lint/alt-names';
import { ENCODING_RULES } from '../lint/encoding';
import { EXTENSION_RULES } from '../lint/extensions';
import { FIELD_RULES } from '../lint/fields';
import type { LintTarget } from '../lint/rule';
import { SERVER_RULES } from '../lint/server';
import { STRENGTH_RULES } from '../lint/strength';
import { describeFault, type Fault, type FaultKind } from '../path/faults';
import { type ClientId, CLIENTS } from './report';

/** Clients check less of what they were told to trust, so a flaw's place decides who minds it. */
export type Place = 'server' | 'selfSigned' | 'intermediate' | 'root';

/** One certificate of a chain. */
export interface Link {
  readonly certificate: Certificate;
  readonly target: LintTarget;
  readonly depth: number;
  readonly place: Place;
  /** What strict validation for a TLS server finds in it. */
  readonly faults: readonly Fault[];
  readonly path: readonly Certificate[];
}

export interface Flaw {
  readonly code: string;
  /** Neither has a full stop. */
  readonly message: string;
  readonly fix: string;
}

export type Finder = (link: Link) => Flaw | undefined;

/**
 * Clients' ids, separated by spaces. `all` is every client that is tested, and `libssl` those that are built on OpenSSL.
 * `-id` takes one out again, and `id?` says that its verdict is not known.
 */
export type Clients = string;

export type ClientsByPlace = Readonly<Partial<Record<Place, Clients>>>;
export type ClientRule = readonly [Finder, ClientsByPlace];

const TESTED = CLIENTS.flatMap(({ id, version }) => (version === null ? [] : id));
const GROUPS: Readonly<Record<string, readonly ClientId[]>> = {
  all: TESTED,
  libssl: ['openssl', 'curl', 'python', 'node'],
  ...Object.fromEntries(CLIENTS.map(({ id }) => [id, [id]])),
};

/**
 * Apple documents little. Where it is not named, it is taken to refuse what all the others refuse, and its verdict is
 * open on whatever a browser minds.
 */
export function readClients(clients: Clients): { refusedBy: ClientId[]; unknownFor: ClientId[] } {
  const verdicts = new Map<ClientId, 'refuses' | 'unknown'>();
  for (const word of clients.split(' ').filter(Boolean)) {
    const ids = GROUPS[word.replace(/^-|\?$/, '')];
    if (!ids) throw new Error(`There is no client "${word}".`);
    for (const id of ids)
      if (word.startsWith('-')) verdicts.delete(id);
      else verdicts.set(id, word.endsWith('?') ? 'unknown' : 'refuses');
  }
  if (TESTED.every(id => verdicts.get(id) === 'refuses')) verdicts.set('apple', 'refuses');
  if (!verdicts.has('apple') && (verdicts.has('chromium') || verdicts.has('firefox')))
    verdicts.set('apple', 'unknown');
  const those = (verdict: string) => CLIENTS.map(({ id }) => id).filter(id => verdicts.get(id) === verdict);
  return { refusedBy: those('refuses'), unknownFor: those('unknown') };
}

export const ofServer = (clients: Clients): ClientsByPlace => ({ server: clients, selfSigned: clients });
export const ofCa = (clients: Clients): ClientsByPlace => ({ intermediate: clients, root: clients });
export const anywhere = (clients: Clients): ClientsByPlace => ({ ...ofServer(clients), ...ofCa(clients) });

/** For what is checked along a path: some take a trusted certificate as it is. */
export const inPath = (clients: Clients, ofIssuers = clients): ClientsByPlace => ({
  server: clients,
  selfSigned: `${clients} -java -gnutls -nss`,
  intermediate: ofIssuers,
  root: `${ofIssuers} -java -rustls -nss`,
});

const LINT_RULES = {
  ...ALT_NAME_RULES,
  ...ENCODING_RULES,
  ...EXTENSION_RULES,
  ...FIELD_RULES,
  ...SERVER_RULES,
  ...STRENGTH_RULES,
};

/** None of these rules asks for the time. */
const ANY_TIME = { now: new Date(0), expiryDays: 0 };

/** `when` narrows the rule to the cases that the row is about. It is given the part at fault. */
export const lintRule =
  (code: keyof typeof LINT_RULES, when: (link: Link, part: string) => boolean = () => true): Finder =>
  link => {
    const { fault, fix, check } = LINT_RULES[code];
    const found = check(link.target, ANY_TIME);
    const part = typeof found === 'string' ? found : '';
    return found && when(link, part) ? { code, message: part ? `${fault}: ${part}` : fault, fix } : undefined;
  };

export function flawOf(fault: Fault): Flaw {
  const { rule, way } = describeFault(fault);
  return { code: fault.kind, message: `It ${rule}`, fix: way };
}

/** `fix` is for a fault whose own way out does not say what to change. */
export const pathFault =
  (kind: FaultKind, fix?: string): Finder =>
  ({ faults }) => {
    const found = faults.find(fault => fault.kind === kind);
    return found && { ...flawOf(found), ...(fix && { fix }) };
  };

/** For what breaks no rule, or is a narrower case than a rule tells apart. As in a lint rule, text names the part at fault. */
export const flaw =
  (code: string, message: string, fix: string, check: (link: Link) => string | boolean | undefined): Finder =>
  link => {
    const found = check(link);
    return found ? { code, message: found === true ? message : `${message}: ${found}`, fix } : undefined;
  };
