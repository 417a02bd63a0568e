import { dirname } from '../base/paths';
import { Refusal } from '../base/problem';
import { count, quote } from '../base/wording';
import { addressesForKey, addressesOf } from '../ca/addresses';
import { earlierSection } from '../ca/earlier-keys';
import { readAttributes } from '../ca/folder';
import { ISSUED, SELF_SIGNED } from '../language/profiles';
import { type Certificate, daysOf } from '../x509/certificate';
import { subjectKeyIdentifier } from '../x509/extensions/subject-key-identifier';
import { findValue } from '../x509/extensions/type';
import { isRoot } from '../x509/issuers';
import type { Form } from './engine/form';
import { at, type Script } from './engine/script';
import type { Intent, Task } from './engine/task';
import { crlPathOf, fileOf, type KnownAuthority, ownFile } from './parts/authorities';
import {
  carriedLines,
  certify,
  daysLeft,
  identifierLines,
  requestLike,
  selfSign,
  tiedToSerial,
} from './parts/certifying';
import { chainFilesUnder, isSignedWith } from './parts/chain';
import { requireOwnConfig } from './parts/config-change';
import { outputFrom } from './parts/files';
import { authorityField, doubtsAbout, runCa } from './parts/issuer';
import { caKeyFields } from './parts/keys';
import { awaitKey, firstCrls, moveToKey, oldKeyField, rolloverFiles } from './parts/new-key';
import { addressLines, addressLinesOf } from './parts/publishing';
import { publishFields } from './parts/revoking';
import { successionFields } from './parts/succession';

/** A CA as it stands. */
interface Current {
  readonly known: KnownAuthority;
  readonly old: Certificate;
  /** Of its certificate. */
  readonly path: string;
  readonly key: string;
}

async function currentFields(form: Form): Promise<Current> {
  const known = await authorityField(form, { unlocks: false, topmost: true });
  const path = fileOf(known, 'certificate') ?? '';
  const old = await form.file(path, "The CA's certificate").certificate();
  return { known, old, path, key: fileOf(known, 'private_key') ?? '' };
}

/** The CA that signs an intermediate's next certificate here and now. Undefined when a request has to go to it. */
async function parentFields(form: Form, { known, old }: Current): Promise<KnownAuthority | undefined> {
  for (const other of await form.context.authorities()) {
    const signers = [other, ...other.earlierKeys].flatMap(({ certificate }) => certificate ?? []);
    const signed = await Promise.all(signers.map(signer => isSignedWith(old, signer)));
    if (other === known || other.filesPresent < 3 || !signed.includes(true)) continue;
    if (form.check('request', `Only write a request, for ${other.title} to sign later`)) return undefined;
    await form.unlock(fileOf(other, 'private_key') ?? '');
    return other;
  }
  return undefined;
}

/** An intermediate starts with no more days than its parent has left. */
function daysField(form: Form, old: Certificate, parent?: KnownAuthority): string {
  const left = parent?.certificate ? daysLeft(form, parent.certificate) : 0;
  const usual = daysOf(old) ?? 3650;
  return form.number(
    'days',
    'Days of validity',
    String(left > daysLeft(form, old) + 1 ? Math.min(usual, left) : usual),
  );
}

function requested(form: Form, request: string): Intent {
  return {
    shows: [{ path: request }],
    opens: request,
    replaces: [request],
    verb: 'Create Request',
    done: `Have ${quote(form.short(request))} signed by the parent CA. Then run "PKI: Import CA's Certificate" on the reply.`,
  };
}

export const renewAuthority: Task = {
  verb: 'Renew CA',
  async describe(form, script) {
    const current = await currentFields(form);
    const { known, old, path, key } = current;
    const isOwnIssuer = await isRoot(old);
    const signer = isOwnIssuer ? known : await parentFields(form, current);
    if (isOwnIssuer || !signer) await form.unlock(key);
    if (!signer)
      return requested(form, requestLike(form, script, path, key, ownFile(known, '.csr'), carriedLines(old)));
    const days = daysField(form, old, isOwnIssuer ? undefined : signer);
    const isUnique = !isOwnIssuer && (await hasUniqueSubjects(form, signer));
    const revokes = isUnique && form.check('revoke', 'Revoke the old one, as its parent allows only one');
    const succession = await successionFields(form, old, { file: path, revokes, usually: true });
    const output =
      succession.output ?? (await form.output('output', 'Save as', await outputFrom(form, path, '.crt')));
    runCa(
      script,
      signer,
    )`-batch -notext -renew ${at(path)} ${revokes && '-revoke_old'} -days ${days} -out ${at(output)}`;
    succession.follow(script, output);
    if (revokes) publishFields(form, script, signer);
    return {
      shows: [{ path: output }],
      opens: output,
      replaces: [path, ...succession.replaces],
      warnings: [
        ...doubtsAbout(form, known),
        ...succession.warnings,
        ...(await tiedToSerial(form, old, 'under the new one')),
      ],
    };
  },
};

async function hasUniqueSubjects({ context: { machine } }: Form, known: KnownAuthority): Promise<boolean> {
  const { authority, directory } = known;
  return (await readAttributes(authority, fileOf(known, 'database') ?? '', { ...machine, directory }))
    .uniqueSubject;
}

/** RFC 4210 4.4.1. Both end with the old root, after which no client has a use for them. */
async function addLinks(form: Form, script: Script, current: Current, newKey: string, days: string) {
  const { known, old, path, key } = current;
  const { number, oldCertificate, newByOld, oldByNew } = rolloverFiles(known);
  const left = daysLeft(form, old);
  const bySerial = await form.advanced(() =>
    form.check(
      'by-serial',
      'Name each root by its serial too',
      false,
      'OpenSSL 4.0.0 to 4.0.2 follow a link only then. But no OpenSSL then follows it to an earlier or a renewed certificate of that root.',
    ),
  );
  const isRecorded = !(await hasUniqueSubjects(form, known));
  const section = earlierSection(known.authority, number);
  certify(
    form,
    script,
    { known, section, certificate: oldCertificate, key },
    {
      subject: path,
      lines: carriedLines(old) + identifierLines(undefined, bySerial) + addressLinesOf(known),
      days: String(Math.min(left, Number(days))),
      output: newByOld,
      isRecorded,
    },
  );
  certify(
    form,
    script,
    { known, certificate: path, key: newKey },
    {
      subject: oldCertificate,
      lines:
        carriedLines(old) +
        identifierLines(old, bySerial) +
        addressLines(addressesForKey(addressesOf(known.authority), number + 1)),
      days: String(Math.min(left, Number(days))),
      output: oldByNew,
      isRecorded,
    },
  );
  const message =
    'This CA allows one valid certificate for a subject, so the links are not in its database. To revoke one, run "PKI: Revoke Certificate" on its file.';
  const unnamed = {
    message:
      'The old root has no subjectKeyIdentifier, so OpenSSL clients that have only that root will take it for the new one, and refuse what the new key issues. Give them the new root first.',
    isObjection: true,
  };
  return [
    ...(isRecorded ? [] : [{ message }]),
    ...(findValue(old.extensions, subjectKeyIdentifier) ? [] : [unnamed]),
    ...(await tiedToSerial(form, old, 'by way of a link')),
  ];
}

async function rollRoot(form: Form, script: Script, current: Current, key: string): Promise<Intent> {
  const { known, old, path } = current;
  const { newByOld, oldByNew } = rolloverFiles(known);
  const days = daysField(form, old);
  const hasOldKey = await oldKeyField(form, known, old);
  const links =
    hasOldKey &&
    form.check(
      'links',
      'Let the two keys vouch for each other',
      true,
      'Clients with either root then accept what both keys issue. Clear this if the old key has leaked.',
    );
  const chains = links ? await chainFilesUnder(form, old, fileOf(known, 'new_certs_dir')) : [];
  const updates =
    chains.length > 0 &&
    form.check('chains', `Add the link to the ${count(chains.length, 'chain file')} here`, true);
  form.ready();

  const request = requestLike(form, script, path, key, script.scratch('csr'));
  const certificate = selfSign(script, request, key, carriedLines(old) + SELF_SIGNED, days);
  const replaces = await moveToKey(form, script, known, old, { key, certificate });
  const warnings = links
    ? await addLinks(form, script, current, key, days)
    : [
        {
          message: 'With no links, clients accept what the new key issues only once they have the new root.',
        },
      ];
  for (const chain of updates ? chains : []) {
    script.steps.push({
      kind: 'join',
      path: chain.path,
      parts: [script.scratch('pem', chain.text), oldByNew],
    });
    replaces.push(chain.path);
  }
  firstCrls(script, known, hasOldKey);
  return {
    shows: [path, ...(links ? [newByOld, oldByNew] : [])].map(one => ({ path: one })),
    opens: path,
    replaces,
    warnings,
    done: `${known.title} has a new key. Give clients ${quote(form.short(path))}${addressesOf(known.authority).crl ? ', and run "PKI: Publish CA"' : ''}.`,
  };
}

/** Its parent vouches for both keys, so it needs no links. */
async function rollIntermediate(form: Form, script: Script, current: Current, key: string): Promise<Intent> {
  const { known, old, path } = current;
  const parent = await parentFields(form, current);
  if (!parent) {
    form.ready();
    const request = requestLike(form, script, path, key, rolloverFiles(known).request, carriedLines(old));
    await awaitKey(form, script, known, key);
    return requested(form, request);
  }
  const days = daysField(form, old, parent);
  form.ready();
  const request = requestLike(form, script, path, key, script.scratch('csr'));
  const certificate = script.scratch('crt');
  const config = script.scratch(
    'cnf',
    `[extensions]\n${carriedLines(old)}${ISSUED}${addressLinesOf(parent)}`,
  );
  runCa(
    script,
    parent,
  )`-batch -notext -preserveDN -extfile ${at(config)} -extensions extensions -days ${days} -in ${at(request)} -out ${at(certificate)}`;
  const { oldCrl } = rolloverFiles(known);
  // One plan changes the records of one CA, which here is the parent. So the last CRL is only put in its new place.
  const last = crlPathOf(known);
  if (await form.context.machine.files.kind(last))
    script.steps.push({ kind: 'join', path: oldCrl, parts: [last] });
  return {
    shows: [{ path }],
    opens: path,
    replaces: await moveToKey(form, script, known, old, { key, certificate }),
    done: `${known.title} has a new key. Run "PKI: ${addressesOf(known.authority).crl ? 'Publish CA' : 'Generate CRL'}", since that key has no CRL yet.`,
  };
}

export const rollOver: Task = {
  verb: 'Roll Over',
  async describe(form, script) {
    const current = await currentFields(form);
    const { known, old } = current;
    requireOwnConfig(known);
    if (known.request !== undefined)
      throw new Refusal(
        `${quote(known.title)} already has a next key, which waits for the answer to ${quote(form.short(known.request))}. Run "PKI: Import CA's Certificate".`,
      );
    const { uri, make } = await caKeyFields(form, old.publicKey);
    const key = uri ?? rolloverFiles(known).newKey;
    if (make && !(await form.context.machine.files.kind(dirname(key)))) {
      script.steps.push({ kind: 'folder', path: dirname(key), secret: true });
      script.write(`${dirname(key)}/.gitignore`, '*\n!.gitignore\n');
    }
    make?.(script, key);
    const intent = await ((await isRoot(old)) ? rollRoot : rollIntermediate)(form, script, current, key);
    return { ...intent, warnings: [...doubtsAbout(form, known), ...(intent.warnings ?? [])] };
  },
};
