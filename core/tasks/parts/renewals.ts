// What a renewal may do besides signing: make a new key, and replace the files in which the old certificate is in use.
import { basename, extname, join, pathKey, resolve } from '../../base/paths';
import { Refusal, type Warning } from '../../base/problem';
import { formWayOut } from '../../base/ways-out';
import { count, quote } from '../../base/wording';
import { exchangeableItems, isCopyOf, issuersAfter } from '../../containers/formats/exchange';
import { isEncryptedKey } from '../../containers/key-file';
import { keyIdOf } from '../../crypto/same-key';
import { encodingOf } from '../../der/cursor';
import { writePem } from '../../der/pem';
import type { Form } from '../engine/form';
import { at, type Script, type Word } from '../engine/script';
import type { Table } from '../engine/task';
import { fileOf } from './authorities';
import { someOf } from './batch';
import { isSignedWith, servedChain } from './chain';
import { Deployed, type Holder } from './deployed';
import { type Namer, namerIn } from './free-names';
import { successorKeyFields } from './keys';
import type { Found } from './members';

interface Renewal {
  readonly member: Found;
  /** The files to replace. */
  readonly holders: readonly Holder[];
  /** It needs a file of its own for its certificate, or for its new key. */
  readonly needsFile: boolean;
  readonly needsKeyFile: boolean;
}

interface Replacing {
  readonly deployed: Deployed;
  readonly holders: ReadonlyMap<Found, readonly Holder[]>;
  readonly folder: string;
  readonly isNewFolder: boolean;
  readonly backupName: Namer;
}

async function replacingFields(form: Form, members: readonly Found[], withKeys: boolean): Promise<Replacing> {
  const { root, subject } = form.context;
  const { folder, leave } = await form.advanced(() => ({
    leave: form.text('leave', 'Files to leave as they are', {
      kind: 'lines',
      optional: true,
      hint: 'One on each line.',
    }),
    folder: form.path(
      'backups',
      'Keep old keys in the folder',
      join(root, 'replaced'),
      'A file is copied there before a key in it is replaced.',
    ),
  }));
  const left = new Map(
    leave
      .split(/\r?\n/)
      .map(line => line.trim())
      .filter(Boolean)
      .map(line => [pathKey(resolve(root, line)), line]),
  );
  const chosen = members.map(({ path }) => form.copies.at(path)?.file ?? path);
  const deployed = await Deployed.read(
    form,
    [...chosen, ...(subject === undefined ? [] : [subject])],
    folder,
  );
  const holders = new Map<Found, Holder[]>();
  const unused = new Map(left);
  for (const member of members) {
    const found = await deployed.holdersOf(member, withKeys);
    for (const path of found.flatMap(({ names }) => names)) unused.delete(pathKey(path));
    holders.set(
      member,
      found.filter(({ names }) => !names.some(path => left.has(pathKey(path)))),
    );
  }
  // Which certificates are about to expire differs from day to day, so there only a path to nothing is a mistake.
  const varies = form.typed('expiring') === 'yes';
  for (const stray of unused.values())
    if (!varies || !(await form.context.machine.files.kind(resolve(root, stray))))
      throw new Refusal(`${quote(stray)} is not among the files that would be replaced. Check that line.`);
  const isNewFolder = !(await form.context.machine.files.kind(folder));
  return { deployed, holders, folder, isNewFolder, backupName: await namerIn(form, folder) };
}

export class Renewals {
  readonly warnings: Warning[] = [];
  /** The files of the new keys, by the old key. Certificates that shared a key's file go on sharing it. */
  private readonly keys = new Map<string, string>();
  private readonly backups = new Map<string, string>();
  /** For those that an earlier key of the CA signed: what a server now sends after them, as PEM. */
  private readonly issuers = new Map<Found, string>();
  private readonly issuerFiles = new Map<string, string>();
  private readonly rows: string[][] = [];

  private constructor(
    private readonly form: Form,
    readonly all: readonly Renewal[],
    private readonly makeKey: ReturnType<typeof successorKeyFields> | undefined,
    private readonly replacing: Replacing | undefined,
  ) {}

  static async fields(form: Form, members: readonly Found[]): Promise<Renewals> {
    const isOne = members.length === 1;
    const rekeys = form.check('new-key', isOne ? 'Make a new key' : 'Make a new key for each');
    const replaces = form.check(
      'replace',
      `Replace the files that hold the old ${isOne ? 'one' : 'ones'}`,
      false,
      rekeys
        ? 'Keys are replaced too, and a copy of each old key is kept.'
        : 'Chains and copies too. The plan lists each.',
    );
    const replacing = replaces ? await replacingFields(form, members, rekeys) : undefined;
    const all = members.map(member => {
      const holders = replacing?.holders.get(member)?.filter(({ obstacle }) => obstacle === undefined) ?? [];
      const needsFile = !holders.some(({ hasCertificate }) => hasCertificate);
      // With no certificate to go with it, a key that is in use must stay.
      const kept = needsFile ? [] : holders;
      return { member, holders: kept, needsFile, needsKeyFile: rekeys && !kept.some(({ key }) => key) };
    });
    const wasEncrypted = all.some(({ holders }) => holders.some(({ key }) => key && isEncryptedKey(key)));
    const renewals = new Renewals(
      form,
      all,
      rekeys ? successorKeyFields(form, wasEncrypted) : undefined,
      replacing,
    );
    if (replacing) renewals.warnAbout(replacing);
    await renewals.findNewIssuers();
    return renewals;
  }

  get table(): Table {
    const columns = ['File', 'Gets', 'Used by', 'Old file kept as'];
    const isUsed = (_: string, place: number) => this.rows.some(row => row[place]);
    return {
      title: `Replaces ${count(new Set(this.rows.map(([file]) => file)).size, 'file')}`,
      columns: columns.filter(isUsed),
      rows: this.rows.map(row => row.filter(isUsed)),
    };
  }

  /** For the news afterwards. */
  get reminder(): string {
    const uses = this.all
      .flatMap(({ holders }) => holders.flatMap(({ names }) => names))
      .flatMap(path => this.replacing?.deployed.usesOf(path) ?? []);
    const programs = [...new Set(uses.map(({ program }) => program))];
    const left = [...(this.replacing?.holders.values() ?? [])]
      .flat()
      .filter(({ obstacle }) => obstacle !== undefined);
    const names = [...new Set(left.map(({ path }) => this.form.short(path)))];
    return (
      (names.length > 0 ? ` You still need to update ${someOf(names)}.` : '') +
      (programs.length > 0 ? ` Reload ${programs.join(', ')} to use the new files.` : '')
    );
  }

  /** Adds the making of its key, which goes to `keyFile` if it needs one. Gives the options that follow its -renew. */
  order(script: Script, renewal: Renewal, keyFile: string): Word[] {
    const { member, holders, needsKeyFile } = renewal;
    const { publicKey } = member.certificate;
    const id = needsKeyFile || !this.makeKey ? keyFile : keyIdOf(publicKey);
    if (this.makeKey && !this.keys.has(id)) {
      const path = needsKeyFile ? keyFile : script.scratch('key');
      this.makeKey(script, path, publicKey);
      this.keys.set(id, path);
    }
    const key = this.keys.get(id);
    const words: Word[] = key === undefined ? [] : ['-new_key', at(key)];
    const issuers = this.issuers.get(member);
    if (issuers !== undefined) {
      const file = this.issuerFiles.get(issuers) ?? script.scratch('pem', issuers);
      this.issuerFiles.set(issuers, file);
      words.push('-new_issuers', at(file));
    }
    for (const [place, holder] of holders.entries()) {
      // The CA has no copy of this certificate, so its file may be the last.
      const backup =
        holder.key || (place === 0 && !member.isArchived) ? this.backupOf(script, holder, member) : undefined;
      words.push('-replace', at(holder.path), ...(backup === undefined ? [] : ['-backup', at(backup)]));
      this.rows.push(this.rowOf(holder, backup));
    }
    return words;
  }

  private backupOf(script: Script, { path }: Holder, { serial }: Found): string | undefined {
    if (!this.replacing) return undefined;
    const { folder, isNewFolder, backupName } = this.replacing;
    if (this.backups.size === 0 && isNewFolder) {
      script.steps.push({ kind: 'folder', path: folder, secret: true });
      script.write(join(folder, '.gitignore'), '*\n');
    }
    const suffix = extname(path);
    const backup =
      this.backups.get(path) ??
      backupName(`${basename(path, suffix)}-${serial.slice(-8)}`, [suffix]) + suffix;
    this.backups.set(path, backup);
    return backup;
  }

  private rowOf({ path, names, hasCertificate, key }: Holder, backup: string | undefined): string[] {
    const { form } = this;
    const uses = names.flatMap(name => this.replacing?.deployed.usesOf(name) ?? []);
    return [
      form.short(path),
      key ? (hasCertificate ? 'new certificate and key' : 'new key') : 'new certificate',
      uses.map(({ config, line }) => `${form.short(config)}:${String(line)}`).join(', '),
      backup === undefined ? '' : form.short(backup),
    ];
  }

  /** After a rollover the new certificate is signed with another key than the old. */
  private async findNewIssuers(): Promise<void> {
    const { form } = this;
    let served: string | undefined;
    for (const { member, holders } of this.all) {
      const { known } = member;
      const issuer = known?.certificate;
      if (!issuer || holders.length === 0 || (await isSignedWith(member.certificate, issuer))) continue;
      served ??= (await servedChain(form, fileOf(known, 'certificate') ?? ''))
        .map(({ der }) => writePem('CERTIFICATE', der))
        .join('');
      if (served !== '' && (await this.isInChain(member, holders))) {
        this.issuers.set(member, served);
        continue;
      }
      this.warnings.push({
        message: `The CA has had a new key since it issued ${quote(member.title)}, so the issuers or the root that go with it may not lead to the new certificate. Run "PKI: Build Chain" on it before you reload the server.`,
        isObjection: true,
      });
    }
  }

  private async isInChain({ certificate }: Found, holders: readonly Holder[]): Promise<boolean> {
    const der = encodingOf(certificate.element);
    for (const { path } of holders) {
      const items = exchangeableItems((await this.form.copies.bytesOf(path)) ?? new Uint8Array());
      const place = items.findIndex(item => isCopyOf(item, der));
      if (place >= 0 && issuersAfter(certificate, items.slice(place + 1)).length > 0) return true;
    }
    return false;
  }

  private warnAbout({ deployed, holders: found }: Replacing): void {
    const { form } = this;
    const now = Number(form.context.machine.now());
    const changed = new Set(
      this.all.flatMap(({ holders, member }) =>
        holders.flatMap(({ names }) => names.map(path => `${member.serial} ${path}`)),
      ),
    );
    const remake = `Afterwards make it again from the new certificate${this.makeKey ? ' and the new key' : ''} with "PKI: Convert".`;
    const warn = (message: string, isObjection = false) => this.warnings.push({ message, isObjection });
    for (const { member, holders, needsFile, needsKeyFile } of this.all) {
      const name = quote(member.title);
      const all = found.get(member) ?? [];
      for (const { path, obstacle, isStore } of all)
        if (obstacle !== undefined)
          warn(
            `${quote(form.short(path))} is not replaced, because ${obstacle}. ${isStore && !this.makeKey ? formWayOut('addToStore') : remake}`,
          );
      if (needsFile)
        warn(`No file was found in which ${name} can be replaced, so it is saved as a new file.`);
      else if (needsKeyFile)
        warn(
          `The old key of ${name} is not replaced, so its server will not start until it is given the new one. Put the new key in its place.`,
          true,
        );
      const stranded = deployed
        .sharing(member.certificate)
        .filter(
          ({ file, serial = '', end = 0, isInside, embedded }) =>
            end > now && (!isInside || embedded) && !changed.has(`${serial} ${file}`),
        );
      if (holders.some(({ key }) => key) && stranded.length > 0)
        warn(
          `The old key of ${name} is replaced, but ${someOf([...new Set(stranded.map(({ file }) => form.short(file)))])} still needs it. Renew those together, or leave the key's file as it is.`,
          true,
        );
    }
  }
}
