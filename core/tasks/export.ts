import { toHex } from '../base/bytes';
import { count, quote } from '../base/wording';
import { contentOf, encodingOf } from '../der/cursor';
import { formatDay } from '../der/time';
import { pemOf } from '../x509/certificate';
import { authorityKeyIdentifier } from '../x509/extensions/authority-key-identifier';
import type { Form } from './engine/form';
import { at, type Script } from './engine/script';
import type { Task } from './engine/task';
import { anyBatchFields, Batch, wantedFields } from './parts/batch';
import { servedChain } from './parts/chain';
import { Deployed } from './parts/deployed';
import { issuersOf, joinPem } from './parts/files';
import { folderField, namerIn } from './parts/free-names';
import { parcelFields } from './parts/handing-out';
import { described, type Found, isFound, type Member, NO_COPY } from './parts/members';

const FORMATS = [
  { value: 'pem', label: 'A PEM file for each', suffix: '.crt' },
  { value: 'chain', label: 'A PEM file for each, with the chain that a server sends', suffix: '-chain.pem' },
  { value: 'der', label: 'A DER file for each', suffix: '.der' },
  { value: 'pkcs12', label: 'A PKCS#12 file for each, with its key and chain', suffix: '.p12' },
  { value: 'bundle', label: 'One PEM file with all of them', suffix: '.pem' },
] as const;

async function batchOf(form: Form): Promise<Batch> {
  const wanted = await wantedFields(form);
  if (wanted) return anyBatchFields(form, wanted);
  const path = await form.input('certificate', 'Certificate', ['certificate']);
  form.ready();
  return new Batch({ by: 'selection' }, [
    described(await form.file(path, 'The certificate').certificate(), path),
  ]);
}

/** Gives a scratch file with a certificate's issuers, if any are known. Those of one CA are looked for once. */
function issuerFiles(form: Form, script: Script, withRoot: boolean) {
  const files = new Map<string, string | undefined>();
  const warnings: { message: string }[] = [];
  const fileFor = async ({ certificate: { issuer, extensions }, path, known }: Found) => {
    const pointer = extensions.find(({ oid }) => oid === authorityKeyIdentifier.oid);
    const id = known && pointer ? toHex(encodingOf(issuer.element)) + toHex(contentOf(pointer.value)) : path;
    if (!files.has(id)) {
      const { issuers, isRooted, warnings: found } = await issuersOf(form, path);
      const links = withRoot ? issuers : (await servedChain(form, path)).slice(1);
      if (!isRooted) warnings.push(...found);
      files.set(id, links.length > 0 ? await joinPem(form, script, script.scratch('pem'), links) : undefined);
    }
    return files.get(id);
  };
  return { fileFor, warnings };
}

async function keysOf(form: Form, members: readonly Member[]): Promise<Map<Member, string>> {
  const deployed = await Deployed.read(form, []);
  const keys = new Map<Member, string>();
  for (const member of members.filter(isFound)) {
    const path = await deployed.keyFileOf(member);
    if (path !== undefined) keys.set(member, path);
  }
  return keys;
}

export const exportCertificates: Task = {
  verb: 'Export',
  async describe(form, script) {
    const batch = await batchOf(form);
    const { value: format, suffix } = form.choice('format', 'As', FORMATS);
    const keys = format === 'pkcs12' ? await keysOf(form, batch.members) : undefined;
    batch.leaveOut(member =>
      isFound(member)
        ? keys && !keys.has(member) && 'its private key is in no file of this workspace'
        : NO_COPY,
    );
    const members = batch.members.filter(isFound);
    if (members.length === 0) return batch.nothingTo('export');
    const parcels = keys && (await parcelFields(form, script));
    const folder = folderField(form, 'exported');
    const nameFor = await namerIn(form, folder);
    const chains = issuerFiles(form, script, format === 'pkcs12');

    const bundle = format === 'bundle' ? nameFor('certificates', [suffix]) + suffix : undefined;
    if (bundle !== undefined)
      script.write(bundle, members.map(({ certificate }) => pemOf(certificate)).join(''));
    const rows: string[][] = [];
    for (const member of members) {
      const { title, end } = member;
      const path = bundle ?? nameFor(title, [suffix]) + suffix;
      if (format === 'pem' || format === 'der')
        script.run()`x509 -in ${at(member.path)} ${format === 'der' && ['-outform', 'DER']} -out ${at(path)}`;
      else if (format !== 'bundle') {
        const issuers = await chains.fileFor(member);
        const certificate = script.scratch('pem', pemOf(member.certificate));
        if (parcels) parcels.add({ path, name: title, certificate, key: keys.get(member) ?? '', issuers });
        else
          script.steps.push({
            kind: 'join',
            path,
            parts: [certificate, ...(issuers === undefined ? [] : [issuers])],
          });
      }
      const state = member.row?.status.startsWith('R') ? ' (revoked)' : '';
      rows.push([title + state, formatDay(end), form.short(path)]);
    }
    const total = count(members.length, 'certificate');
    const more = (await parcels?.finish(folder)) ?? '';
    return batch.intent(
      () => [{ title: `Exports ${total}`, columns: ['Certificate', 'Ends', 'File'], rows }],
      {
        verb: `Export ${total}`,
        done: `Exported ${total} into ${quote(form.short(bundle ?? folder))}.${more}`,
        warnings: chains.warnings,
      },
    );
  },
};
