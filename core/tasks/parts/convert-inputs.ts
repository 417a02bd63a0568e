// The files that a conversion reads: the one that was chosen, and the key, certificate and issuers that it lacks.
import { concat, sameBytes } from '../../base/bytes';
import type { Warning } from '../../base/problem';
import { keyIdOf } from '../../crypto/same-key';
import { type HeldCertificate, holdingsOf, isKey } from '../../operations/convert/holdings';
import { type Part, partsOf } from '../../operations/convert/parts';
import { certificatesPem } from '../../operations/convert/plain-writers';
import { saysCa } from '../../x509/extensions/basic-constraints';
import { lowestOf } from '../../x509/issuers';
import type { Form } from '../engine/form';
import type { Script } from '../engine/script';
import { issuersOf, pemFile } from './files';
import { likelyKey } from './keys';

export interface Inputs {
  readonly files: readonly string[];
  readonly parts: readonly Part[];
  readonly entry?: string | undefined;
  /** What is wrong with the chain. */
  readonly warnings?: readonly Warning[];
}

export function partsIn(form: Form, path: string, opensKeys: boolean): Promise<Part[]> {
  return partsOf(form.file(path, 'The file'), {
    opensKeys,
    keyPassphrase: name => form.file(name, 'The key').ask,
    remember: form.context.machine.remember,
  });
}

/** Where there are several keys. With `allowsAll`, all are the default. */
export function entryField(form: Form, parts: readonly Part[], allowsAll: boolean): string | undefined {
  const keys = parts.filter(isKey);
  const isUnique = (alias: string) =>
    keys.filter(key => key.alias?.toLowerCase() === alias.toLowerCase()).length === 1;
  const [first, ...others] = keys.flatMap(({ kind, alias }, place) => {
    const number = String(place + 1);
    const choice = { value: alias && isUnique(alias) ? alias : number, label: alias ?? `Key ${number}` };
    return allowsAll || kind === 'private-key' ? choice : [];
  });
  if (!first || others.length === 0) return undefined;
  const choices = allowsAll
    ? ([{ value: '', label: 'All' }, first, ...others] as const)
    : ([first, ...others] as const);
  return form.choice('entry', 'Entry', choices).value || undefined;
}

/** The files of those issuers that the workspace has and `inputs` lack. */
async function withIssuers(
  form: Form,
  script: Script,
  inputs: Inputs,
  certificates: readonly HeldCertificate[],
  wantsPublicRoot: boolean,
): Promise<Inputs> {
  const { files } = inputs;
  const shownWith = files
    .flatMap(file => form.copies.at(file)?.beside ?? [])
    .filter(({ kind }) => kind === 'certificate');
  const bytes = concat([certificatesPem(certificates), ...shownWith.map(other => other.bytes)]);
  const { issuers, warnings } = await issuersOf(form, files[0] ?? '', 'first', bytes);
  const more: string[] = [];
  for (const link of issuers)
    if (
      (wantsPublicRoot || link.origin !== 'public') &&
      !certificates.some(({ der }) => sameBytes(der, link.der))
    )
      more.push(await pemFile(form, script, link));
  return { ...inputs, files: [...files, ...more], warnings };
}

/** A key with its chain. With `allowsAll`, a store may give several. */
export async function identityInputs(
  form: Form,
  script: Script,
  input: string,
  allowsAll: boolean,
): Promise<Inputs> {
  const files = [input];
  const parts = await partsIn(form, input, true);
  const has = (wanted: Part['kind']) => parts.some(({ kind }) => kind === wanted);
  const add = async (path: string) => {
    form.ready();
    files.push(path);
    parts.push(...(await partsIn(form, path, true)));
  };
  // A store of certificates alone is converted as that.
  if (allowsAll && !has('private-key') && parts.some(({ wasStored }) => wasStored)) return { files, parts };
  if (!has('private-key'))
    await add(
      await form.input('key', 'Private key', ['private-key'], {
        initial: await likelyKey(form, input, 'lowest'),
      }),
    );
  const entry = entryField(form, parts, allowsAll);
  let holdings = await holdingsOf(parts, { opensKeys: true, entry });
  if (!has('certificate')) {
    const keyIds = holdings.privateKeys.map(({ publicKey }) => keyIdOf(publicKey));
    const offers = [...(await form.subjects(['certificate'])), ...(await form.listed(['certificate']))];
    const initial = offers.find(({ keyId = '' }) => keyIds.includes(keyId))?.value;
    await add(await form.input('certificate', 'Certificate', ['certificate', 'pkcs7'], { initial }));
    holdings = await holdingsOf(parts, { opensKeys: true, entry });
  }
  const [key, other] = holdings.privateKeys;
  const inputs = { files, parts, entry };
  if (!key || other || key.chain.length === 0) return inputs;
  return withIssuers(form, script, inputs, [...key.chain, ...holdings.certificates], false);
}

/** A server's certificate stands for the root above it. A CA's stands for itself. */
export async function trustInputs(form: Form, script: Script, input: string): Promise<Inputs> {
  const inputs = { files: [input], parts: await partsIn(form, input, false) };
  const { certificates } = await holdingsOf(inputs.parts, { opensKeys: false });
  const lowest = await lowestOf(
    certificates.filter(({ certificate, part }) => !part.isTrusted && !saysCa(certificate.extensions)),
  );
  return lowest ? withIssuers(form, script, inputs, [lowest, ...certificates], true) : inputs;
}
