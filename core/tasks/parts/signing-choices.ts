// What is asked before the form that signs requests opens.
import { basename, dirname, isSamePath } from '../../base/paths';
import { isTokenUri } from '../../base/tokens';
import { pendingAmong } from '../../workspace/pending';
import type { TaskContext } from '../engine/context';
import { Form } from '../engine/form';
import { passphraseId } from '../engine/secret-fields';
import { fileOf } from './authorities';
import { LOOSE } from './issuer';

/** `given` is the request that the task was started on. */
export async function requestChoices(context: TaskContext) {
  const form = new Form(context, {});
  const [given] = await form.subjects(['request']);
  if (given) return { given: { value: given.value, name: given.name ?? basename(given.value) }, listed: [] };
  const listings = await context.listings(['certificate', 'request']);
  const pending = await pendingAmong(listings, context.machine.files);
  const listed = (await form.listed(['request'])).map(({ value, file = '', title, keyId }) => ({
    value,
    file,
    title,
    isSigned: !pending.some(other => other.file === file && other.title === title && other.keyId === keyId),
  }));
  return { given: undefined, listed };
}

/** `evident` is the CA that need not be asked for, and `loose` the value for signing with no database. */
export async function authorityChoices({ authorities, subject, section }: TaskContext) {
  const found = await authorities();
  const named = found.filter(
    known =>
      [known.origin, fileOf(known, 'database')].some(path => isSamePath(path, subject)) &&
      (section ?? known.authority.section.name) === known.authority.section.name,
  );
  const likely =
    named.length > 0 ? named : found.filter(({ filesPresent }) => filesPresent > 0 || found.length === 1);
  return {
    evident: likely.length === 1 ? likely[0]?.id : undefined,
    loose: LOOSE,
    all: found.map(known => ({
      id: known.id,
      title: known.title,
      ...(known.configText === undefined
        ? { path: known.origin, section: known.authority.section.name }
        : { path: dirname(known.origin), section: undefined }),
      isWhole: known.filesPresent === 3,
      sharedWith: known.sharedWith,
      // A PIN cannot be tried out, so the form asks for it.
      key: [fileOf(known, 'private_key')].find(key => !isTokenUri(key ?? '')),
    })),
  };
}

/** Gives it as a form's values. Undefined when the key needs another passphrase; its other faults come out in the form. */
export async function passphraseFits(context: TaskContext, key: string, passphrase: string) {
  const values = passphrase === '' ? {} : { [passphraseId(key)]: passphrase };
  const form = new Form(context, values);
  await form.unlock(key);
  return form.fields.some(({ missing, error }) => missing === true || error !== undefined)
    ? undefined
    : values;
}
