// Which certificates a task is for, when it is for several: those that were selected, those with some serials, or all that expire.
import { groupBy } from '../../base/group';
import { dirname, isSamePath } from '../../base/paths';
import { Refusal, type Warning } from '../../base/problem';
import { count, firstFew, quote } from '../../base/wording';
import { serialKey } from '../../ca/row';
import type { Form } from '../engine/form';
import type { Intent, Table } from '../engine/task';
import { fileOf, type KnownAuthority } from './authorities';
import { authorityField, doubtsAbout } from './issuer';
import { type Member, Members, requireFew } from './members';

const MOST_NAMED = 5;

/** How the certificates are chosen, if not one by one. */
export type Wanted =
  | { readonly by: 'selection' }
  | { readonly by: 'serial'; readonly serials: readonly string[] }
  | { readonly by: 'expiry'; readonly days: number; readonly withExpired: boolean };

function readSerials(text: string): string[] {
  const words = text.split(/[\s,;]+/).filter(Boolean);
  const wrong = words.find(word => !/^(serial=|0x)?[\da-f]+(:[\da-f]{2})*$/i.test(word));
  if (wrong !== undefined)
    throw new Refusal(`${quote(wrong)} is not a serial. Write it in hex, as the database does.`);
  const serials = words.map(word => word.replace(/^(serial=|0x)|:/gi, ''));
  return [...new Map(serials.map(serial => [serialKey(serial), serial])).values()];
}

export function expiryFields(form: Form): Wanted {
  const days = form.number(
    'within',
    'Those that end within this many days',
    String(form.context.lint.expiryDays || 30),
  );
  const withExpired = form.check('expired', 'Also those that have already ended');
  form.ready();
  return { by: 'expiry', days: Number(days), withExpired };
}

/** Undefined when the task is for one certificate. One that was started on a certificate gets no fields here. */
export async function wantedFields(form: Form): Promise<Wanted | undefined> {
  if (form.context.selected?.length) return { by: 'selection' };
  const isTyped = form.typed('serials') !== undefined || form.typed('expiring') !== undefined;
  if (!isTyped && (await form.subjects(['certificate'])).length > 0) return undefined;
  if (form.check('expiring', 'All that are about to expire')) {
    if (form.typed('serials')) throw new Refusal('Choose by serial or by expiry, and not by both.');
    return expiryFields(form);
  }
  let serials: string[] = [];
  const typed = form.text('serials', 'By serial', {
    optional: true,
    hint: 'Any number of them, in hex. Or choose one certificate below.',
    check: text => (serials = readSerials(text)),
  });
  if (typed !== '') form.ready();
  return typed === '' ? undefined : { by: 'serial', serials };
}

export const someOf = (names: readonly string[]) => firstFew(names.map(quote), MOST_NAMED);

/** The certificates of one plan, and those that it leaves out. */
export class Batch {
  private readonly left: { readonly member: Member; readonly why: string }[] = [];

  constructor(
    private readonly wanted: Wanted,
    public members: readonly Member[],
    private readonly warnings: readonly Warning[] = [],
  ) {}

  /** `reasonFor` gives a clause for each that the task cannot take. */
  leaveOut(reasonFor: (member: Member) => string | false | undefined): void {
    this.members = this.members.filter(member => {
      const why = member.fault ?? reasonFor(member);
      if (why) this.left.push({ member, why });
      return !why;
    });
    requireFew(this.members.length);
  }

  /** What to say when none is left. Having nothing that expires is no fault. */
  nothingTo(verb: string): Intent {
    const [first, ...more] = this.left;
    if (first && this.wanted.by !== 'expiry')
      throw new Refusal(
        `There is nothing to ${verb}. ${quote(first.member.title)} is left out, because ${first.why}${more.length > 0 ? `, and so ${more.length > 1 ? 'are' : 'is'} ${count(more.length, 'other')}` : ''}.`,
      );
    const status = { level: first ? 'warning' : 'good', label: `Nothing to ${verb}`, detail: '' } as const;
    return this.intent(() => [], { answer: () => ({ status }), done: `There was nothing to ${verb}.` });
  }

  /** Adds what is left out. If the user had named it, that needs their yes. */
  intent(tables: NonNullable<Intent['tables']>, own: Intent): Intent {
    const { left } = this;
    const leftOut: Table = {
      title: `Left out: ${count(left.length, 'certificate')}`,
      columns: ['Certificate', 'Serial', 'Because'],
      rows: left.map(({ member, why }) => [member.title, member.serial, why]),
    };
    const asks = left.length > 0 && this.wanted.by !== 'expiry';
    return {
      ...own,
      shows: [],
      isForMany: true,
      tables: signed => [leftOut, ...tables(signed)],
      warnings: [...this.warnings, ...(own.warnings ?? [])],
      confirmations: [
        ...(asks ? [`Go on without ${someOf(left.map(({ member }) => member.title))}`] : []),
        ...(own.confirmations ?? []),
      ],
    };
  }
}

const largest = <Key>(groups: ReadonlyMap<Key, readonly unknown[]>) =>
  [...groups].sort(([, a], [, b]) => b.length - a.length)[0]?.[0];

async function expiringBatch(form: Form, wanted: Wanted & { by: 'expiry' }, unlocks: boolean) {
  const { subject } = form.context;
  const finder = new Members(form);
  const due = new Map<KnownAuthority, Member[]>();
  for (const one of await finder.authorities())
    due.set(one, await finder.expiring(one, wanted).catch(nothingIfRefused));
  const isNamed = [...due.keys()].some(one =>
    [one.origin, dirname(one.origin), fileOf(one, 'database')].some(path => isSamePath(path, subject)),
  );
  const known = await authorityField(form, { unlocks: false, likely: isNamed ? undefined : largest(due) });
  const members = due.get(known)?.length ? (due.get(known) ?? []) : await finder.expiring(known, wanted);
  const key = fileOf(known, 'private_key');
  if (unlocks && members.length > 0 && key !== undefined) await form.unlock(key);
  const others = [...due].filter(([one, { length }]) => one.databaseId !== known.databaseId && length > 0);
  const warnings = others.map(([{ title }, { length }]) => ({
    message: `${quote(title)} also has ${count(length, 'certificate')} about to expire. One plan is for one CA, so choose that CA next.`,
  }));
  return { known, batch: new Batch(wanted, members, [...doubtsAbout(form, known), ...warnings]) };
}

function nothingIfRefused(error: unknown): Member[] {
  if (error instanceof Refusal) return [];
  throw error;
}

/** The certificates of one CA. A transaction holds one CA's lock, so those of another are left out. */
export async function batchFields(
  form: Form,
  wanted: Wanted,
  { unlocks = true } = {},
): Promise<{ known: KnownAuthority; batch: Batch }> {
  if (wanted.by === 'expiry') return expiringBatch(form, wanted, unlocks);
  const finder = new Members(form);
  if (wanted.by === 'serial') {
    const likely = await finder.keeperOf(wanted.serials);
    const known = await authorityField(form, { unlocks, likely });
    const members = await finder.withSerials(known, wanted.serials);
    return { known, batch: new Batch(wanted, members, doubtsAbout(form, known)) };
  }
  const members = await finder.selected();
  const byIssuer = groupBy(
    members.filter(({ known }) => known),
    member => member.known,
  );
  const known = await authorityField(form, { unlocks, likely: largest(byIssuer) });
  const message = `These certificates are from ${count(byIssuer.size, 'CA')}, and one plan changes one CA. This one is for ${quote(known.title)}. Run the command again for the rest, and choose their CA.`;
  const batch = new Batch(wanted, members, [
    ...doubtsAbout(form, known),
    ...(byIssuer.size > 1 ? [{ message }] : []),
  ]);
  const otherName = (other: KnownAuthority) =>
    other.title === known.title
      ? `the CA in ${quote(form.short(dirname(other.origin)))}`
      : quote(other.title);
  batch.leaveOut(({ known: own }) =>
    own
      ? own.databaseId !== known.databaseId && `it is from ${otherName(own)}`
      : 'no CA of this workspace has it in its database',
  );
  return { known, batch };
}

/** For a task that changes no CA, and so takes the certificates of any. */
export async function anyBatchFields(form: Form, wanted: Wanted): Promise<Batch> {
  return wanted.by === 'selection'
    ? new Batch(wanted, await new Members(form).selected())
    : (await batchFields(form, wanted, { unlocks: false })).batch;
}
