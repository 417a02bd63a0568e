// A form's fields for passphrases, answered from --passin and --passout, or by whoever is at the terminal.
import type { Host } from '../../core/base/host';
import { Refusal } from '../../core/base/problem';
import { isTokenUri } from '../../core/base/tokens';
import { quote } from '../../core/base/wording';
import { readPassphrase } from '../../core/operations/shared/passphrases';
import type { FormField } from '../../core/tasks/engine/fields';
import { pathWord } from '../../core/tasks/engine/script';
import { passphraseOwner } from '../../core/tasks/engine/secret-fields';
import type { Draft } from '../../core/tasks/engine/session';
import type { Invocation } from './flags';
import type { Verb } from './model';
import { flagFor } from './usage';
import { isRuledOut } from './values';

/** A plan that is never written needs no real one. */
const STAND_IN = 'not a real passphrase';
const LEAST_LENGTH = 4;

/** By its options alone. */
const encryptsNothing = (verb: Verb, values: Draft['values']) =>
  !verb.encrypts ||
  values.encrypt === '' ||
  (values.reuse === 'yes' && flagFor(verb, 'reuse') !== undefined) ||
  values['token-key'] !== undefined ||
  values['random-passphrases'] === 'yes' ||
  ['encrypt', 'rounds'].some(id => isRuledOut(verb, id, values));

export class Secrets {
  private readonly tries = new Map<string, number>();
  /** The last --passin has been taken for a token's PIN. */
  private hasGivenPin = false;

  private constructor(
    private readonly invocation: Invocation,
    private readonly host: Host,
    private readonly canAsk: boolean,
    private readonly old: readonly string[],
    private fresh: string | undefined,
  ) {}

  /** As in OpenSSL, a source that serves twice has a line for each use. */
  static async read(invocation: Invocation, host: Host, canAsk: boolean): Promise<Secrets> {
    const passin = invocation.common.get('passin') ?? [];
    const sources = [...passin, ...(invocation.common.get('passout') ?? [])];
    const read: string[] = [];
    for (const [place, source] of sources.entries())
      read.push(
        await readPassphrase(source, sources.slice(0, place).filter(one => one === source).length, host),
      );
    return new Secrets(invocation, host, canAsk, read.slice(0, passin.length), read[passin.length]);
  }

  /** The values to draft again with. Undefined when the form needs no more. */
  async answer({ fields, plan, values }: Draft): Promise<Record<string, string> | undefined> {
    const open = fields.filter(
      ({ kind, missing, error }) => kind === 'password' && (missing === true || error !== undefined),
    );
    const answers: Record<string, string> = {};
    for (const field of open) {
      const path = passphraseOwner(field.id);
      // A form that has its plan can do without, as the check of a CA does.
      if (plan && this.old.length === 0) continue;
      answers[field.id] =
        path === undefined ? await this.newPassphrase(field, fields, values) : await this.passphrase(path);
    }
    return Object.keys(answers).length > 0 ? answers : undefined;
  }

  /** Whether a passphrase is needed depends on the files, so one too many is an error only if the options contradict it. */
  requireUsed(verb: Verb, { fields, values, plan }: Draft): void {
    const encrypts = fields.some(({ id, kind }) => kind === 'password' && passphraseOwner(id) === undefined);
    if (this.invocation.common.has('passout') && !encrypts) {
      if (encryptsNothing(verb, values))
        throw new Refusal('--passout has no effect, since nothing is encrypted here. Leave it out.');
      if (plan?.staged.changes.length)
        this.host.warn({ message: '--passout was not needed, so nothing was encrypted with it.' });
    }
    const [opened] =
      [...this.tries].find(([path, tries]) => !isTokenUri(path) && tries === this.old.length) ?? [];
    if (this.hasGivenPin && opened !== undefined)
      throw new Refusal(
        `The last --passin opens ${quote(pathWord(opened, this.host.directory, this.host.directory))}, so it was not sent to the token. Add another --passin after it, with the PIN.`,
      );
  }

  private async passphrase(path: string): Promise<string> {
    const { host, old } = this;
    const failures = this.tries.get(path) ?? 0;
    this.tries.set(path, failures + 1);
    if (isTokenUri(path)) {
      // A token locks after a few wrong PINs, so nothing is tried out on one.
      const pin = this.hasGivenPin || failures > 0 ? undefined : old.at(-1);
      this.hasGivenPin ||= pin !== undefined;
      if (pin) return pin;
      if (failures === 0 && this.invocation.common.has('dry-run')) return STAND_IN;
      if (this.canAsk && failures === 0) return host.passphrase({ path, failures });
      throw new Refusal(
        `${quote(path)} needs its PIN. ${this.hasGivenPin ? 'Only one token takes it from --passin, so run this at a terminal.' : 'Give it with the last --passin.'}`,
      );
    }
    const given = old[failures];
    if (given !== undefined) return given;
    if (this.canAsk && old.length === 0) return host.passphrase({ path, failures });
    const name = quote(pathWord(path, host.directory, host.directory));
    throw new Refusal(
      failures > 0
        ? `The passphrase of ${name} is wrong. Check it and try again.`
        : `${name} is encrypted. Give its passphrase with --passin.`,
    );
  }

  private async newPassphrase(
    { id, error }: FormField,
    fields: readonly FormField[],
    values: Draft['values'],
  ): Promise<string> {
    if (Object.hasOwn(values, id))
      throw new Refusal(`The new passphrase will not do. ${error ?? 'It is empty.'}`);
    if (this.fresh === undefined && this.invocation.common.has('dry-run')) return STAND_IN;
    if (this.fresh === undefined && !this.canAsk) {
      const canDoWithout = fields.some(field => field.id === 'encrypt');
      throw new Refusal(
        `What is written needs a passphrase. Give one with --passout${canDoWithout ? ', or give --no-passphrase to write it unencrypted' : ''}.`,
      );
    }
    return (this.fresh ??= await this.host.newPassphrase('what is written', LEAST_LENGTH));
  }
}
