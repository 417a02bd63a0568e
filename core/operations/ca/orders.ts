// Each -renew and -request may be followed by options that are for that certificate alone.
import { concat } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { quote, visible } from '../../base/wording';
import { Excerpt } from '../../conf/excerpt';
import { exchangeableItems, withCertificate, withIssuers, withKey } from '../../containers/formats/exchange';
import type { NewObject } from '../../containers/formats/format';
import { isEncryptedKey, openPrivateKey } from '../../containers/key-file';
import { isSameKey } from '../../crypto/same-key';
import { encodingOf } from '../../der/cursor';
import type { Certificate } from '../../x509/certificate';
import type { Output } from '../run';
import type { CaRun } from './options';

export interface Order {
  readonly kind: 'renew' | 'request';
  readonly path: Excerpt;
  readonly saves: Excerpt[];
  readonly replaces: { readonly path: Excerpt; backup?: Excerpt }[];
  newKey?: Excerpt;
  newIssuers?: Excerpt;
}

export function ordersOf({ options }: CaRun): Order[] {
  const orders: Order[] = [];
  for (const [name, text = ''] of options.given) {
    const path = Excerpt.ofOption(name, text);
    const order = orders.at(-1);
    const replaced = order?.replaces.at(-1);
    if (name === 'renew' || name === 'request') orders.push({ kind: name, path, saves: [], replaces: [] });
    else if (name === 'save' && order) order.saves.push(path);
    else if (name === 'new_key' && order?.kind === 'renew') order.newKey = path;
    else if (name === 'new_issuers' && order?.kind === 'renew') order.newIssuers = path;
    else if (name === 'replace' && order?.kind === 'renew') order.replaces.push({ path });
    else if (name === 'backup' && replaced) replaced.backup = path;
    else if (['save', 'new_key', 'new_issuers', 'replace', 'backup'].includes(name))
      throw new Refusal(
        `-${name} is for the ${name === 'backup' ? '-replace' : '-renew'} before it, and there is none. Put it after one.`,
      );
  }
  return orders;
}

/** For a dry run. */
export function intentionsOf(order: Order | undefined): string[] {
  const replaced = order?.replaces.flatMap(({ path, backup }) => (backup ? [backup, path] : [path]));
  return [...(order?.saves ?? []), ...(replaced ?? [])].map(({ text }) => `Would write ${visible(text)}\n`);
}

const writtenTwice = ({ file }: Output) =>
  new Refusal(
    `${quote(file?.path ?? '')} would be both saved as a new file and replaced. Save under another name.`,
  );

export function unexchanged(output: Output): Output {
  if (output.isExchange) throw writtenTwice(output);
  return output;
}

/** Writes each certificate into the files of its order. One file may be in several orders. */
export class Deliveries {
  private readonly replaced = new Map<string, Output>();
  private readonly backups = new Set<Output>();

  constructor(private readonly run: CaRun) {}

  /** `text` is the certificate as PEM. */
  async deliver(
    order: Order,
    old: Certificate | undefined,
    der: Uint8Array,
    text: Uint8Array,
  ): Promise<void> {
    for (const path of order.saves) unexchanged(await this.run.output(path)).write(text);
    for (const { path, backup } of order.replaces) {
      const output = await this.open(path, backup);
      const before = output.parts.length > 0 ? concat(output.parts) : output.file?.before;
      if (!before || !old) throw new Refusal(`${quote(path.text)} does not exist. Check the path.`);
      const renewed = withCertificate(before, encodingOf(old.element), der);
      const rekeyed = order.newKey && (await this.withNewKey(renewed ?? before, path, old, order.newKey));
      if (rekeyed && !this.backups.has(output))
        throw new Refusal(`The old key in ${quote(path.text)} would be lost. Add -backup FILE after it.`);
      const after = rekeyed ?? renewed ?? (output.parts.length > 0 ? before : undefined);
      if (!after)
        throw new Refusal(
          `${quote(path.text)} does not hold the old certificate${order.newKey ? ' or its key' : ''} as PEM or DER. Leave that file out.`,
        );
      const issuers =
        order.newIssuers && (await this.run.file(order.newIssuers, 'The issuers').items('certificate'));
      const rechained =
        issuers &&
        withIssuers(
          after,
          old,
          der,
          issuers.map(item => item.der),
        );
      output.parts.splice(0, Infinity, rechained ?? after);
    }
  }

  private async open(path: Excerpt, backup: Excerpt | undefined): Promise<Output> {
    const { run } = this;
    const identity = await run.host.files.identity(run.file(path, 'The file').path);
    // The copy comes first, so that it is on the disk before the file is replaced.
    const known = this.replaced.get(identity);
    const copy = backup && !(known && this.backups.has(known)) ? await run.output(backup) : undefined;
    const output = known ?? (await run.output(path));
    if (!known && output.parts.length > 0) throw writtenTwice(output);
    this.replaced.set(identity, output);
    output.isExchange = true;
    if (!backup || !copy || !output.file?.before) return output;
    if (!copy.file || copy.file.before || copy.parts.length > 0)
      throw new Refusal(`The backup ${quote(backup.text)} must be a new file. Choose another name.`);
    copy.write(output.file.before, { secret: true });
    this.backups.add(output);
    return output;
  }

  /** Undefined if the old certificate's key is not in `bytes`. */
  private async withNewKey(bytes: Uint8Array, path: Excerpt, old: Certificate, newKey: Excerpt) {
    const file = this.run.file(path, 'The old key');
    let result: Uint8Array | undefined;
    for (const item of exchangeableItems(bytes).filter(({ kind }) => kind === 'private-key')) {
      const { publicKey } = await file.read(item, () => openPrivateKey(item, file.ask));
      if (!isSameKey(publicKey, old.publicKey)) continue;
      result = withKey(result ?? bytes, item.der, await this.keyIn(newKey)) ?? result;
      if (!result) throw file.refusal('is written in a way that cannot be changed. Save a clean copy of it.');
    }
    return result;
  }

  private async keyIn(path: Excerpt): Promise<NewObject> {
    const [item] = await this.run.file(path, 'The new key').items('private-key');
    const label = item.block?.label ?? `${isEncryptedKey(item) ? 'ENCRYPTED ' : ''}PRIVATE KEY`;
    return { label, der: item.der, headers: item.block?.headers };
  }
}
