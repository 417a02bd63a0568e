// Where a certificate and its key are in use, going by the workspace's index and by servers' configs.
import { groupBy } from '../../base/group';
import { dirname, isSamePath, isWithin, pathKey } from '../../base/paths';
import { asRefusal, attempt, Refusal } from '../../base/problem';
import { sniff } from '../../containers/formats';
import { exchangeableItems, isCopyOf } from '../../containers/formats/exchange';
import type { Item } from '../../containers/formats/format';
import { stemOf } from '../../containers/formats/suffixes';
import { isEncryptedKey, openPrivateKey } from '../../containers/key-file';
import { isSameKey, keyIdOf } from '../../crypto/same-key';
import { encodingOf } from '../../der/cursor';
import { Catalog, type Listing } from '../../workspace/catalog';
import { likelyLockedKeys } from '../../workspace/locked-keys';
import type { Use } from '../../workspace/servers/model';
import type { Certificate } from '../../x509/certificate';
import type { Form } from '../engine/form';
import { fileOf } from './authorities';
import type { Found } from './members';

const STORES = ['pkcs12', 'jks', 'jceks'] as const;
const KINDS = ['certificate', 'private-key', ...STORES] as const;

export interface Holder {
  readonly path: string;
  /** Its path, and the links that lead to it. */
  readonly names: string[];
  readonly hasCertificate: boolean;
  /** Only when the key was asked for. */
  readonly key: Item | undefined;
  /** Why it cannot be changed, as a clause. */
  readonly obstacle?: string;
  /** It is a PKCS#12 file or a Java keystore. */
  readonly isStore?: boolean;
}

export class Deployed {
  private readonly byKey;
  private readonly byStem;
  private readonly usesByFile;

  private constructor(
    private readonly form: Form,
    listings: readonly Listing[],
    uses: readonly Use[],
  ) {
    this.byKey = groupBy(listings, ({ keyId }) => keyId);
    this.byStem = groupBy(listings, ({ file }) => stemOf(file));
    this.usesByFile = groupBy(uses, ({ file }) => pathKey(file));
  }

  /** A CA's own files and those in the folder `except` are no deployment. */
  static async read(form: Form, more: readonly string[], except?: string): Promise<Deployed> {
    const { listings, deployments, authorities, machine } = form.context;
    const { embedded = [], uses = [] } = (await deployments?.()) ?? {};
    const indexed = [...(await listings(KINDS)), ...embedded];
    const seen = new Set(indexed.map(({ file }) => pathKey(file)));
    // A config may name a file that the index passes over.
    const others = new Catalog();
    for (const file of [...more, ...uses.map(use => use.file)]) {
      const bytes =
        seen.size < seen.add(pathKey(file)).size && (await form.copies.bytesOf(file).catch(asRefusal));
      if (bytes instanceof Uint8Array) await others.add(file, bytes, machine.now());
    }
    const own = (await authorities()).flatMap(known =>
      ['new_certs_dir', 'certificate', 'private_key'].flatMap(key => fileOf(known, key) ?? []),
    );
    const isOwn = ({ file, serial }: Listing) =>
      own.some(
        path => isSamePath(path, file) || (isSamePath(path, dirname(file)) && stemOf(file) === serial),
      );
    const all = [...indexed, ...others.list(KINDS)];
    return new Deployed(
      form,
      all.filter(one => !isOwn(one) && !(except !== undefined && isWithin(except, one.file))),
      uses,
    );
  }

  usesOf(path: string): readonly Use[] {
    return this.usesByFile.get(pathKey(path)) ?? [];
  }

  /** The certificates of the workspace that have the same key, this one too. */
  sharing({ publicKey }: Certificate): Listing[] {
    return (this.byKey.get(keyIdOf(publicKey)) ?? []).filter(({ kind }) => kind === 'certificate');
  }

  /** Each file once, whatever links lead to it. The passphrase of a key that may be the old one is asked for. */
  async holdersOf(member: Found, withKeys: boolean): Promise<Holder[]> {
    const { certificate, serial, end } = member;
    const keyId = keyIdOf(certificate.publicKey);
    const copies = this.sharing(certificate).filter(one => one.serial === serial && one.end === Number(end));
    const files = copies.map(({ file }) => file);
    const keys = withKeys ? this.keyFiles(keyId, files) : [];
    const holders = new Map<string, Holder>();
    for (const path of new Set([...files, ...keys])) {
      const identity = await this.form.context.machine.files.identity(path);
      holders.get(identity)?.names.push(path);
      const holder = !holders.has(identity) && (await this.holderAt(path, certificate, withKeys));
      if (holder) holders.set(identity, holder);
    }
    const listed = new Set([...files, ...keys]);
    const stores = [...new Set([...files.map(stemOf)])]
      .flatMap(stem => this.byStem.get(stem) ?? [])
      .filter(({ kind, file }) => kind === 'pkcs12' && !listed.has(file));
    const obstacle = 'it is encrypted, and going by its name it holds the old certificate';
    return [
      ...holders.values(),
      ...stores.map(({ file }) => ({
        path: file,
        names: [file],
        hasCertificate: true,
        key: undefined,
        obstacle,
        isStore: true,
      })),
    ];
  }

  /** One whose first key is that of the certificate. */
  async keyFileOf({ certificate }: Found): Promise<string | undefined> {
    const files = this.sharing(certificate).map(({ file }) => file);
    for (const path of new Set(this.keyFiles(keyIdOf(certificate.publicKey), files))) {
      const item = (await this.form.contents(path))?.items.find(({ kind }) => kind === 'private-key');
      if (item && (await this.isKeyOf(item, path, certificate))) return path;
    }
    return undefined;
  }

  /** The files that hold this key, and the encrypted ones that may. */
  private keyFiles(keyId: string, files: readonly string[]): string[] {
    const plain = (this.byKey.get(keyId) ?? []).filter(({ kind }) => kind === 'private-key');
    const named = files.flatMap(file => {
      const namesakes = this.byStem.get(stemOf(file)) ?? [];
      const locked = namesakes.filter(one => one.kind === 'private-key' && one.locked);
      const certificates = namesakes.filter(({ kind }) => kind === 'certificate');
      return likelyLockedKeys({ file, keyId }, locked, certificates).slice(0, 1);
    });
    const served = files.flatMap(file => this.usesOf(file)).filter(({ role }) => role === 'certificate');
    const beside =
      served.length === 0
        ? []
        : [...this.usesByFile.values()]
            .flat()
            .filter(
              use =>
                use.role === 'key' &&
                served.some(
                  ({ config, names }) => config === use.config && names.join() === use.names.join(),
                ),
            );
    return [...plain, ...named, ...beside].map(({ file }) => file);
  }

  private async holderAt(path: string, old: Certificate, withKeys: boolean): Promise<Holder | undefined> {
    const bytes = await this.form.copies.bytesOf(path);
    if (!bytes) return undefined;
    const items = exchangeableItems(bytes).filter(({ fault }) => !fault);
    const der = encodingOf(old.element);
    const hasCertificate = items.some(item => isCopyOf(item, der));
    let key: Item | undefined;
    for (const item of withKeys ? items.filter(({ kind }) => kind === 'private-key') : [])
      if (await this.isKeyOf(item, path, old)) key = item;
    if (hasCertificate || key) return { path, names: [path], hasCertificate, key };
    const isSealed = !items.some(({ kind }) => kind === 'certificate' || kind === 'private-key');
    const [first] = isSealed ? sniff(bytes).items : [];
    const isStore = STORES.some(kind => kind === first?.kind);
    const obstacle = isStore ? 'it is a keystore' : 'it is neither PEM nor DER';
    return first ? { path, names: [path], hasCertificate: true, key, obstacle, isStore } : undefined;
  }

  private async isKeyOf(item: Item, path: string, { publicKey }: Certificate): Promise<boolean> {
    const key = await openPrivateKey(item, this.form.file(path, 'The old key').ask).catch(asRefusal);
    if (key instanceof Refusal && attempt(() => isEncryptedKey(item)) === true) throw key;
    return !(key instanceof Refusal) && isSameKey(key.publicKey, publicKey);
  }
}
