import { isTokenUri, withoutPin } from '../../base/tokens';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { isSameKey } from '../../crypto/same-key';
import type { Form, InputOptions } from '../engine/form';
import { fileOf, withEarlierKeys } from './authorities';

export const ON_TOKEN = { value: 'token', label: 'A key on a token or smart card' } as const;

/** Lists the keys of the tokens that are plugged in, and gives the URI of one. */
async function tokenKeyField(
  form: Form,
  id: string,
  given: string | undefined,
  { owners = new Map<string | undefined, string>(), signs = true } = {},
): Promise<string> {
  const { machine } = form.context;
  if (given !== undefined && given !== withoutPin(given))
    throw new Refusal('The URI holds a PIN, which would be saved with it. Leave pin-value out.');
  const list = async () => (await import('../../containers/token-key')).listTokenKeys(machine);
  const isGiven = given !== undefined && isTokenUri(given);
  // A URI may name a module of its own, whose keys are not among these.
  const listed = await (machine.remember?.('token keys', list) ?? list()).catch((error: unknown) => {
    if (isGiven) return [];
    throw error;
  });
  const choices = listed
    .toSorted((a, b) => Number(owners.has(a.uri)) - Number(owners.has(b.uri)) || (a.uri < b.uri ? -1 : 1))
    .map(({ uri, title }) => ({
      value: uri,
      label: [title, owners.get(uri)].filter(Boolean).join(' · in use by '),
    }));
  if (isGiven && !choices.some(({ value }) => value === given)) choices.push({ value: given, label: given });
  const [first = { value: '', label: '' }, ...more] = choices;
  const { value } = form.choice(id, 'Key on the token', [first, ...more], given);
  if (signs) await form.unlock(value);
  return value;
}

/** For a new CA or a rollover. A key that a CA has or had would make the two one, so it is refused. */
export async function unusedTokenKeyField(form: Form, id: string): Promise<string> {
  const keys = (await form.context.authorities()).flatMap(withEarlierKeys).filter(one => one.certificate);
  const owners = new Map(keys.map(known => [fileOf(known, 'private_key'), known.title]));
  const uri = await tokenKeyField(form, id, form.typed(id), { owners });
  if (keys.length === 0) return uri;
  const key = await form.file(uri, 'The new key').publicKey();
  const owner = keys.find(({ certificate }) => certificate && isSameKey(certificate.publicKey, key));
  if (!owner) return uri;
  throw new Refusal(
    `${quote(uri)} is already a key of ${quote(owner.title)}. Choose another, or make one on the token first.`,
  );
}

/** A key that only has to sign: its file, or its URI on a token. Without `signs` only its public half is used, which needs no PIN. */
export async function signingKeyField(
  form: Form,
  id: string,
  label: string,
  { signs = true, ...options }: InputOptions & { readonly signs?: boolean } = {},
): Promise<string> {
  const typed = form.typed(id) ?? '';
  const given = isTokenUri(typed) ? typed : undefined;
  const others = [ON_TOKEN, ...(given ? [{ value: given, label: withoutPin(given) }] : [])];
  const key = await form.input(id, label, ['private-key'], { ...options, others });
  return key === ON_TOKEN.value || given
    ? tokenKeyField(form, `${id}-on-token`, signs ? given : given && withoutPin(given), { signs })
    : key;
}
