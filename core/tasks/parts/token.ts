import { isTokenUri, withoutPin } from '../../base/tokens';
import { Refusal } from '../../base/problem';
import type { Form, InputOptions } from '../engine/form';

export const ON_TOKEN = { value: 'token', label: 'A key on a token or smart card' } as const;

/** Lists the keys of the tokens that are plugged in, and gives the URI of one. */
export async function tokenKeyField(form: Form, id: string, given = form.typed(id)): Promise<string> {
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
  const choices = listed.map(({ uri, title }) => ({ value: uri, label: title }));
  if (isGiven && !choices.some(({ value }) => value === given)) choices.push({ value: given, label: given });
  const [first = { value: '', label: '' }, ...more] = choices;
  const { value } = form.choice(id, 'Key on the token', [first, ...more], given);
  await form.unlock(value);
  return value;
}

/** A key that only has to sign: its file, or its URI on a token. */
export async function signingKeyField(
  form: Form,
  id: string,
  label: string,
  options: InputOptions = {},
): Promise<string> {
  const typed = form.typed(id) ?? '';
  const given = isTokenUri(typed) ? typed : undefined;
  const others = [ON_TOKEN, ...(given ? [{ value: given, label: withoutPin(given) }] : [])];
  const key = await form.input(id, label, ['private-key'], { ...options, others });
  return key === ON_TOKEN.value || given ? tokenKeyField(form, `${id}-on-token`, given) : key;
}
