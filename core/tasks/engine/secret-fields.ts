// The fields that open or lock a key: passphrases, a token's PIN, and leave to load its module.
import { pathKey } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { isTokenUri, tokenNameOf, tokenPartOf } from '../../base/tokens';
import { formWayOut } from '../../base/ways-out';
import { count, visible } from '../../base/wording';
import type { Fields } from './fields';

/** How the ids of two kinds of field start. A path follows. */
const MODULE = 'module:';
const PASSPHRASE = 'passphrase:';

export const passphraseId = (path: string) => PASSPHRASE + (isTokenUri(path) ? path : pathKey(path));

const after = (start: string, id: string) => (id.startsWith(start) ? id.slice(start.length) : undefined);

/** The file or the token that a field opens. Undefined for a new passphrase. */
export const passphraseOwner = (id: string) => after(PASSPHRASE, id);

/** The PKCS#11 module that a box allows. */
export const moduleOf = (id: string) => after(MODULE, id);

/** The passphrase of a file that is read. A field for it appears when it is first needed, and one for each token. */
export function passphraseField(form: Fields, path: string, shownPath: string, failures: number): string {
  const isPin = isTokenUri(path);
  const isOfSameToken = (other = '') => isTokenUri(other) && tokenPartOf(other) === tokenPartOf(path);
  const shared = isPin ? form.fields.find(({ id }) => isOfSameToken(passphraseOwner(id)))?.id : undefined;
  const id = shared ?? passphraseId(path);
  const value = form.text(id, visible(isPin ? `PIN of ${tokenNameOf(path)}` : `Passphrase of ${shownPath}`), {
    kind: 'password',
    check() {
      if (failures > 0) throw new Refusal('This passphrase is wrong.');
    },
  });
  if (value === '' || failures > 0)
    throw new Refusal(value === '' ? 'Its passphrase has not been given.' : 'The passphrase is wrong.');
  return value;
}

/** A box for a PKCS#11 module that is not the user's own appears when it is first needed. */
export function moduleField(form: Fields, module: string): Promise<void> {
  const hint = 'A module is a program, and can do all that you can. Tick this only if you installed it.';
  return form.check(MODULE + module, visible(`Load the PKCS#11 module ${module}`), false, hint)
    ? Promise.resolve()
    : Promise.reject(new Refusal(`Its PKCS#11 module is loaded ${formWayOut('allowModule')}`));
}

/** Where a form has several, each says what it is for. */
export function newPassphraseFields(
  form: Fields,
  least = 4,
  owner?: { readonly id: string; readonly name: string },
): string {
  const id = owner ? `new-passphrase:${owner.id}` : 'passphrase';
  const whose = owner ? visible(` for ${owner.name}`) : '';
  const value = form.text(id, `New passphrase${whose}`, {
    kind: 'password',
    hint: 'It is stored nowhere, and cannot be recovered.',
    check(typed) {
      if (typed.length < least) throw new Refusal(`Use at least ${count(least, 'character')}.`);
    },
  });
  form.text(`${id}-again`, `Repeat it${whose}`, {
    kind: 'password',
    check(typed) {
      if (typed !== value) throw new Refusal('The two passphrases differ.');
    },
  });
  return value;
}
