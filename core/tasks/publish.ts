import { join } from '../base/paths';
import { asRefusal, Refusal, type Warning } from '../base/problem';
import { quote } from '../base/wording';
import { type Addresses, addressesForKey, addressesOf } from '../ca/addresses';
import { Database } from '../ca/database';
import { earlierKeysOf, keyNumberOf } from '../ca/earlier-keys';
import { MAX_DATABASE_BYTES } from '../ca/transaction';
import { countUnpublished } from '../ca/unpublished';
import { isSameKey } from '../crypto/same-key';
import { standardOids } from '../der/oids';
import type { Crl } from '../x509/crl';
import type { Form } from './engine/form';
import { at, type Script } from './engine/script';
import type { Task } from './engine/task';
import { crlPathOf, fileOf, type KnownAuthority } from './parts/authorities';
import { isSignedWith } from './parts/chain';
import { ConfigChange } from './parts/config-change';
import { informOf } from './parts/files';
import { authorityField, doubtsAbout } from './parts/issuer';
import { addressLines, doubtsAboutUrl, isUrlOf, publishedName, urlField } from './parts/publishing';
import { crlsFields, keysInUse } from './parts/revoking';

/** Undefined unless the file holds a CRL that this key signed. */
async function crlIn(form: Form, path: string, { certificate }: KnownAuthority): Promise<Crl | undefined> {
  const crl = await form.file(path, 'The CRL').crl().catch(asRefusal);
  return !(crl instanceof Refusal) && certificate && (await isSignedWith(crl, certificate)) ? crl : undefined;
}

/** Why a key's last CRL should not go out, as a clause. With `isSpent`, clients would be misled or would refuse it. */
async function faultOf(
  form: Form,
  key: KnownAuthority,
): Promise<{ clause: string; isSpent: boolean } | undefined> {
  const { files, now } = form.context.machine;
  const crl = await crlIn(form, crlPathOf(key), key);
  if (!crl) return { clause: 'has not been issued', isSpent: true };
  const [start, end] = [Number(crl.thisUpdate.date), Number(crl.nextUpdate?.date ?? Infinity)];
  if (end < Number(now())) return { clause: 'is overdue', isSpent: true };
  const path = fileOf(key, 'database') ?? '';
  const options = { uniqueSubject: false, oids: standardOids(), progress: () => undefined };
  const database = await Database.read(
    path,
    (await files.read(path, MAX_DATABASE_BYTES)) ?? new Uint8Array(),
    options,
  );
  if ((await countUnpublished(database, crl, now())) > 0)
    return { clause: 'is behind the database', isSpent: true };
  return Number(now()) > (start + end) / 2
    ? { clause: 'is past half of its time', isSpent: false }
    : undefined;
}

/** A CA that has no addresses can be given them here, for what it issues from now on. */
async function addressFields(form: Form, script: Script, known: KnownAuthority) {
  const { authority, title } = known;
  const own = addressesOf(authority);
  // The command that gave it its addresses may be run again.
  if (isUrlOf(own, form.typed('url') ?? '')) form.text('url', 'Publishing URL', { optional: true });
  if (own.crl ?? own.issuer) return { addresses: own, warnings: [] };
  const addresses = addressesForKey(await urlField(form, title), keyNumberOf(authority));
  if (addresses.crl === undefined) {
    const message =
      "This CA's certificates name no address, so clients will not find these files by themselves.";
    return { addresses, warnings: [{ message }] };
  }
  const change = new ConfigChange(known);
  const profiles = change.profilesLacking('noCheck', 'crlDistributionPoints', 'authorityInfoAccess');
  if (profiles.length === 0)
    throw new Refusal(
      `${quote(form.short(known.origin))} has no profile that is this CA's alone. Add crlDistributionPoints and authorityInfoAccess to it yourself.`,
    );
  for (const name of profiles) change.add(name, addressLines(addresses));
  await change.save(form, script);
  const message =
    'The addresses go into the config. Only certificates that are issued from now on will have them.';
  return { addresses, warnings: [{ message }, ...doubtsAboutUrl(addresses)] };
}

/** An address may hold anything, so only a plain name is taken from its end. */
function fileNameIn(address: string | undefined, usual: string): string {
  const last =
    address
      ?.replace(/[?#].*/, '')
      .split('/')
      .slice(3)
      .at(-1) ?? '';
  const decoded = /^([^%]|%[2-7][\da-f])*$/i.test(last) ? decodeURIComponent(last) : last;
  return /^[^./\\:*?"<>|][^/\\:*?"<>|]*$/.test(decoded) ? decoded : usual;
}

function namesFor(known: KnownAuthority, key: KnownAuthority, addresses: Addresses) {
  const { authority, title } = known;
  const earlier = earlierKeysOf(authority).find(
    one => one.authority.section.name === key.authority.section.name,
  );
  const number = earlier?.number ?? keyNumberOf(authority);
  const own = earlier ? addressesForKey(addresses, number) : addresses;
  const stem = publishedName(title);
  const usual = addressesForKey({ crl: `${stem}.crl`, issuer: `${stem}.cer` }, number);
  return {
    ...own,
    crlName: fileNameIn(own.crl, usual.crl ?? ''),
    issuerName: fileNameIn(own.issuer, usual.issuer ?? ''),
  };
}

/** Those of the two files that hold what this same key put there before. */
async function earlierEditions(
  form: Form,
  key: KnownAuthority,
  certificate: string,
  crl: string,
  isNew: boolean,
) {
  const held = await form.file(certificate, 'The certificate').certificate().catch(asRefusal);
  const isOwn =
    !(held instanceof Refusal) && key.certificate && isSameKey(held.publicKey, key.certificate.publicKey);
  const [published, last] = [await crlIn(form, crl, key), await crlIn(form, crlPathOf(key), key)];
  const isOlder = published && (isNew || Number(published.thisUpdate.date) <= Number(last?.thisUpdate.date));
  return [...(isOwn ? [certificate] : []), ...(isOlder ? [crl] : [])];
}

export const publish: Task = {
  verb: 'Publish',
  async describe(form, script) {
    const known = await authorityField(form, { unlocks: false });
    const { addresses, warnings } = await addressFields(form, script, known);
    const folder = form.path(
      'folder',
      'Folder',
      join(form.context.root, 'public'),
      'The one that your web server serves, or that you upload.',
    );
    const keys = keysInUse(form, known);
    const faults = await Promise.all(keys.map(key => faultOf(form, key)));
    const [first] = faults.filter(Boolean);
    const isNew = form.check(
      'new-crl',
      'Issue a new CRL first',
      first !== undefined,
      first && `The CRL ${first.clause}.`,
    );
    if (isNew) await form.unlock(fileOf(known, 'private_key') ?? '');
    const issued = isNew ? crlsFields(form, script, known) : undefined;
    const replaces: string[] = [];
    const lines: string[] = [];
    const doubts: Warning[] = [];
    for (const [place, key] of keys.entries()) {
      const isFresh = issued?.keys.includes(key) === true;
      const source = (key === known ? issued?.path : undefined) ?? crlPathOf(key);
      const { crl, issuer, crlName, issuerName } = namesFor(known, key, addresses);
      const fault = isFresh ? undefined : faults[place];
      const hasCrl = isFresh || (await crlIn(form, source, key)) !== undefined;
      if (fault?.isSpent && key === known)
        throw new Refusal(
          `The CRL ${fault.clause}, so it is not fit to publish. Tick "Issue a new CRL first".`,
        );
      if (fault?.isSpent)
        doubts.push({ message: `The CRL of an earlier key, ${quote(form.short(source))}, ${fault.clause}.` });
      // RFC 5280 4.2.1.13 and 4.2.2.1 want both as DER.
      script.run()`x509 -in ${at(fileOf(key, 'certificate') ?? '')} -outform DER -out ${at(join(folder, issuerName))}`;
      if (hasCrl)
        script.run()`crl ${!isFresh && (await informOf(form, source))} -in ${at(source)} -outform DER -out ${at(join(folder, crlName))}`;
      replaces.push(
        ...(await earlierEditions(form, key, join(folder, issuerName), join(folder, crlName), isFresh)),
      );
      lines.push(...[issuer, hasCrl && crl].flatMap(address => (address ? `${address}\n` : [])));
    }
    return {
      shows: [{ path: issued?.path ?? crlPathOf(known) }],
      replaces,
      warnings: [...doubtsAbout(form, known), ...warnings, ...doubts],
      done: `Published ${known.title} in ${quote(form.short(folder))}.`,
      answer: () =>
        lines.length > 0
          ? {
              status: {
                level: 'good',
                label: 'Ready',
                detail: 'serve the folder so that these addresses lead to its files',
              },
              text: lines.join(''),
            }
          : undefined,
    };
  },
};
