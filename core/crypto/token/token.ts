import { fromHex, toHex } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { encodeText } from '../../base/text';
import { MODULE_VARIABLE, type Tokens, type ToolCall, type ToolResult } from '../../base/tokens';
import { listOf, quote, visible } from '../../base/wording';
import { sha256 } from '../digests';
import { readObjects, readSlots, type Slot, type TokenObject } from './listings';
import { TOKEN_ATTRIBUTES, type TokenUri } from './uri';

const CHOOSE_MODULE = `If it needs its maker's PKCS#11 module, name that in the setting pki.pkcs11Module, or in ${MODULE_VARIABLE} for pkiw.`;

const LOCKED = "Its PIN is locked. Unlock it with its maker's tool and the PUK or the officer's PIN.";

const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/CKR_PIN_LOCKED/, LOCKED],
  [/CKR_PIN_EXPIRED/, "Its PIN has expired. Change it with its maker's tool."],
  [/CKR_(DEVICE_REMOVED|TOKEN_NOT_PRESENT)/, 'It was taken out. Plug it in and try again.'],
  [/CKR_KEY_FUNCTION_NOT_PERMITTED/, 'That key may not sign. Name one that may.'],
  [
    /CKR_MECHANISM|[Mm]echanism.*not/,
    'It cannot make this kind of signature. Try another digest or padding.',
  ],
];

/** Digests of a token's serial and a PIN that it refused. A token locks itself after a few, so none is sent twice. */
const refusedPins = new Set<string>();

function failure(what: string, { errors, text }: ToolResult): Refusal {
  const lines = errors.split(/\r?\n/).filter(line => line.trim() !== '' && !/^(Aborting|Using )/.test(line));
  const cause = CAUSES.find(([sign]) => sign.test(errors + text))?.[1];
  return new Refusal(`${what} ${cause ?? `pkcs11-tool says: ${visible(lines.join(' ').slice(0, 400))}`}`);
}

/** A token that is plugged in. */
export class Token {
  constructor(
    private readonly tokens: Tokens,
    private readonly module: string | undefined,
    readonly slot: Slot,
  ) {}

  get name(): string {
    return quote(this.slot.attributes.token ?? '');
  }

  private async run(call: Omit<ToolCall, 'module'>): Promise<ToolResult> {
    const { pin } = call;
    const attempt = toHex(sha256.hash(encodeText(JSON.stringify([this.slot.attributes, pin]))));
    if (pin !== undefined && this.slot.flags.includes('user PIN locked'))
      throw new Refusal(`The token ${this.name} cannot be used. ${LOCKED}`);
    if (refusedPins.has(attempt))
      throw new Refusal(`The token ${this.name} has refused this PIN, so it was not sent again. Correct it.`);
    const words = ['--slot', this.slot.id, ...call.words];
    const result = await this.tokens.run({ ...call, module: this.module, words });
    if (result.ok) return result;
    if (pin === undefined || !/CKR_PIN_(INCORRECT|INVALID|LEN_RANGE)/.test(result.errors))
      throw failure(`The token ${this.name} cannot be used.`, result);
    refusedPins.add(attempt);
    throw new Refusal(
      `The PIN of the token ${this.name} is wrong, and nothing was signed. ${await this.triesLeft()}`,
    );
  }

  private async triesLeft(): Promise<string> {
    const { text } = await this.tokens.run({ module: this.module, words: ['--list-slots'] });
    const flags = readSlots(text).find(({ id }) => id === this.slot.id)?.flags ?? '';
    if (flags.includes('user PIN locked')) return LOCKED;
    return flags.includes('final user PIN try')
      ? 'One more wrong PIN locks it, so make sure before you try again.'
      : 'Check it before you try again, since a few wrong PINs lock a token.';
  }

  /** With no PIN, those that anyone may see. */
  async objects(pin?: string): Promise<TokenObject[]> {
    return readObjects(
      (await this.run({ words: ['--list-objects'], ...(pin !== undefined && { pin }) })).text,
    );
  }

  /** A certificate, or an RSA key's SubjectPublicKeyInfo. */
  async read(object: TokenObject): Promise<Uint8Array> {
    const words = [
      '--read-object',
      '--type',
      object.type === 'cert' ? 'cert' : 'pubkey',
      ...selecting(object),
    ];
    return (await this.run({ words, hasOutput: true })).output ?? new Uint8Array();
  }

  async sign(
    key: TokenObject,
    mechanism: readonly string[],
    input: Uint8Array,
    pin: string,
  ): Promise<Uint8Array> {
    const words = ['--sign', '--mechanism', ...mechanism, ...selecting(key)];
    return (await this.run({ words, pin, input, hasOutput: true })).output ?? new Uint8Array();
  }
}

const selecting = ({ id, label }: TokenObject) => (fromHex(id)?.length ? ['--id', id] : [`--label=${label}`]);

/** Those of `module`, or else of the first usual module that has any that `wanted` takes. */
export async function findTokens(
  tokens: Tokens,
  module: string | undefined,
  wanted: (slot: Slot) => boolean = () => true,
): Promise<Token[]> {
  const others: Slot[] = [];
  for (const candidate of module === undefined ? await tokens.usualModules() : [module]) {
    const result = await tokens.run({ module: candidate, words: ['--list-slots'] });
    if (module !== undefined && !result.ok && !result.text.includes('slots'))
      throw failure(`The PKCS#11 module ${quote(module)} cannot be loaded. Check its path.`, result);
    const slots = readSlots(result.text);
    if (slots.some(wanted)) return slots.filter(wanted).map(slot => new Token(tokens, candidate, slot));
    others.push(...slots);
  }
  const names = [...new Set(others.map(({ attributes }) => quote(attributes.token ?? '')))];
  throw new Refusal(
    names.length > 0
      ? `That token was not found, only ${listOf(names, 'and')}. Plug it in, or correct the URI.`
      : `No token was found. Plug it in. ${module === undefined ? CHOOSE_MODULE : `The module is ${quote(module)}.`}`,
  );
}

/** It is never a guess among several, as that would give one token another's PIN. */
export async function tokenFor(uri: TokenUri, tokens: Tokens, module: string | undefined): Promise<Token> {
  const fits = ({ attributes }: Slot) =>
    TOKEN_ATTRIBUTES.every(name => uri[name] === undefined || uri[name].trim() === attributes[name]);
  const found = await findTokens(tokens, module, fits);
  const [token] = found;
  if (token && found.length === 1) return token;
  const names = found.map(({ name, slot }) => `${name} (serial=${visible(slot.attributes.serial ?? '')})`);
  throw new Refusal(`The URI fits several tokens: ${listOf(names, 'and')}. Add token= or serial= to it.`);
}
