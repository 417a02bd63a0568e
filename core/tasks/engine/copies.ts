import { sameBytes } from '../../base/bytes';
import {
  type Machine,
  MAX_OBJECT_FILE_BYTES,
  MEGABYTE,
  readIfFile,
  type WritableFiles,
} from '../../base/host';
import { basename, dirname, pathKey } from '../../base/paths';
import { Refusal, attempt } from '../../base/problem';
import { decodeText } from '../../base/text';
import { sniff } from '../../containers/formats';
import { copyForOpenSsl } from '../../containers/formats/clean-copy';
import type { Item } from '../../containers/formats/format';
import { stopsOpenSsl } from '../../containers/formats/leniency';
import { stemOf } from '../../containers/formats/suffixes';
import type { ObjectKind } from '../../der/kinds';
import { isEmbedding, openEmbedded } from '../../inspect/embedded-file';
import { exportFacts } from '../../inspect/export';
import { openFile } from '../../inspect/file';
import type { Entry } from '../../inspect/entry';
import { type ObjectReference, referenceTo } from '../../workspace/reference';
import { scratchPath, type Step } from './script';

/**
 * OpenSSL's commands take a file, and use the first object in it. Any other object is given to them as a scratch file,
 * which the form can read as if it were there.
 */
export class Copies {
  readonly files: WritableFiles;
  private readonly byPath = new Map<string, ObjectReference>();
  private readonly savedItems = new Map<string, readonly Item[]>();

  constructor(
    private readonly machine: Machine,
    private readonly root: string,
  ) {
    const { files } = machine;
    this.files = {
      ...files,
      kind: async path => (this.byPath.has(path) ? 'file' : files.kind(path)),
      read: async (path, limit) => this.at(path)?.object.bytes ?? files.read(path, limit),
    };
  }

  at(path: string): ObjectReference | undefined {
    return this.byPath.get(path);
  }

  /** Undefined when there is no such file. */
  bytesOf(path: string): Promise<Uint8Array | undefined> {
    return readIfFile(this.files, path, MAX_OBJECT_FILE_BYTES);
  }

  /** Nothing is decrypted. With the name of its `file`, YAML and the like are numbered as the index numbers them. */
  async entriesOf(bytes: Uint8Array | undefined, file?: string): Promise<readonly Entry[]> {
    if (bytes && file !== undefined && isEmbedding(file, bytes))
      return (await openEmbedded(bytes, this.machine.now())).entries;
    return bytes ? (await openFile(bytes, { now: this.machine.now(), passphrases: false })).entries : [];
  }

  /** Its own file, if a command would take this object from there. With `alone`, only if there is no other of its kind. */
  async ownFile({ object, file, isEmbedded }: ObjectReference, alone = false): Promise<string | undefined> {
    const saved = file === undefined || isEmbedded ? [] : await this.itemsIn(file);
    const [first, second] = saved.filter(({ kind }) => kind === object.kind);
    const [own] = sniff(object.bytes).items;
    return first && own && sameBytes(first.der, own.der) && !(alone && second) ? file : undefined;
  }

  /** A file from which a command takes this object. */
  async pathOf(reference: ObjectReference, alone = false): Promise<string> {
    const own = await this.ownFile(reference, alone);
    return own === undefined ? this.add(reference) : this.readable(own, [reference.object.kind]);
  }

  /** The file itself if OpenSSL can read it, or else a clean copy of it as PEM. A file that cannot be copied stays. */
  async readable(file: string, kinds: readonly ObjectKind[]): Promise<string> {
    const saved = this.at(file) ? undefined : await this.bytesOf(file);
    const contents = saved && sniff(saved);
    if (!contents || !stopsOpenSsl(saved, contents)) return file;
    // The form offers a block that is commented out like any other, so the copy keeps it.
    const copy = attempt(() => copyForOpenSsl(contents, '', new Set()));
    if (copy instanceof Refusal || !copy.isText) return file;
    const entries = await this.entriesOf(copy.bytes);
    const entry = entries.find(({ heading, parent }) => parent === undefined && kinds.includes(heading.kind));
    if (!entry) return file;
    const { object, beside, ...origin } = await referenceTo(entry, entries, { file, name: basename(file) });
    const whole = {
      ...object,
      // With others beside it, it stands for no one object.
      kind: beside.length > 0 ? 'unknown' : object.kind,
      title: stemOf(file),
      id: pathKey(file),
      bytes: copy.bytes,
      mayBeLogged:
        copy.bytes.length < MEGABYTE &&
        entries.every(one => one.heading.kind !== 'private-key' && !exportFacts(one).isSecret),
    } as const;
    return this.add({ ...origin, object: whole, beside: [] });
  }

  /** The file of which `readable` made this copy. Any other path stays. */
  savedFileOf(path: string): string {
    const { file, object } = this.at(path) ?? {};
    return file !== undefined && object?.id === pathKey(file) ? file : path;
  }

  /** Read once, as each object of a bundle is compared with its file at every keystroke. */
  private async itemsIn(file: string): Promise<readonly Item[]> {
    const known = this.savedItems.get(file);
    if (known) return known;
    const bytes = await this.bytesOf(file);
    const items = bytes ? sniff(bytes).items : [];
    this.savedItems.set(file, items);
    return items;
  }

  private add(reference: ObjectReference): string {
    const { object, file } = reference;
    for (let number = 1; ; number++) {
      const name = number > 1 ? `${object.title}-${String(number)}` : object.title;
      const path = scratchPath(file === undefined ? this.root : dirname(file), name);
      if ((this.at(path) ?? reference).object.id !== object.id) continue;
      this.byPath.set(path, reference);
      return path;
    }
  }

  /** The steps that make those of the copies which `steps` name. */
  stepsFor(steps: readonly Step[]): Step[] {
    const named = JSON.stringify(steps);
    return [...this.byPath]
      .filter(([path]) => named.includes(basename(path)))
      .map(([path, { object, name }]) => {
        const text = decodeText(object.bytes);
        return object.mayBeLogged
          ? { kind: 'write', path, text }
          : { kind: 'unsaved', path, text, what: `${object.title}, from ${name},` };
      });
  }
}
