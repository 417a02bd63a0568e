import type { Person } from '../../base/host';
import { pathKey } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { NOBODY } from '../../operations/unattended';
import type { Form } from './form';
import { moduleField, newPassphraseFields } from './secret-fields';

/** What a command would ask at a terminal becomes a field of the form. What it tells goes into `said`. */
export function personOf(form: Form, said: string[], progress: Person['progress']): Person {
  let questions = 0;
  const later = <T>(step: () => T) => Promise.resolve().then(step);
  return {
    ...NOBODY,
    progress,
    waiting: progress,
    tell: text => said.push(text),
    passphrase: ({ path, failures }) => later(() => form.passphrase(path, failures)),
    mayLoad: module => moduleField(form, module),
    newPassphrase: (_, least) =>
      later(() => {
        const passphrase = newPassphraseFields(form, least);
        form.ready();
        return passphrase;
      }),
    ask: (_, { isYesOrNo, field } = {}) =>
      later(() => {
        // The form's own button is the yes.
        if (isYesOrNo) return 'y';
        if (!field)
          throw new Refusal('There is no standard input here. Leave that option out, and you will be asked.');
        const { label, initial, lastFault } = field;
        if (lastFault) throw lastFault;
        return form.text(`question:${String(++questions)}`, label, { initial, optional: true }) || '.';
      }),
  };
}

/** For pasted lines: each thing that they encrypt gets a pair of fields of its own. */
export function ownPassphrases(form: Form): (path: string | undefined, least: number) => string {
  const counts = new Map<string, number>();
  return (path, least) => {
    const key = pathKey(path ?? '');
    const number = (counts.get(key) ?? 0) + 1;
    counts.set(key, number);
    const name = path === undefined ? 'the output' : form.short(path);
    const passphrase = newPassphraseFields(form, least, {
      id: `${String(number)}:${key}`,
      name: number > 1 ? `${name} (${String(number)})` : name,
    });
    form.ready();
    return passphrase;
  };
}
