import { groupBy } from '../../base/group';
import { pathKey, resolve } from '../../base/paths';
import type { Warning } from '../../base/problem';
import { count, quote } from '../../base/wording';
import { mayServe, predictClients } from '../../checks/clients/predict';
import { sniff } from '../../containers/formats';
import { type Certificate, type CertificateBody, readCertificate } from '../../x509/certificate';
import { saysCa } from '../../x509/extensions/basic-constraints';
import { nameConstraints } from '../../x509/extensions/name-constraints';
import { findValue } from '../../x509/extensions/type';
import { seemsRoot } from '../../x509/issuers';
import { isSameName } from '../../x509/name-hash';
import { readRequest } from '../../x509/request';
import { differencesOf } from './differences';
import type { Form } from './form';
import { isNewerCrl } from './newer-crl';
import { type Preview, previewOf } from './preview';
import type { Script } from './script';
import type { Staged } from './staging';
import type { Answer, Intent, Table } from './task';

/** A task's script, and what came of running it in memory. */
interface Trial {
  readonly intent: Intent;
  readonly script: Script;
  readonly staged: Staged;
  /** What its commands told their user. */
  readonly said: string;
  /** What they took for the present. */
  readonly time: Date;
  /** Of the certificates that they signed, each from that one up. */
  readonly chains: readonly (readonly Uint8Array[])[];
}

export interface TaskPlan extends Trial {
  readonly previews: readonly Preview[];
  readonly tables: readonly Table[];
  readonly certificates: readonly CertificateBody[];
  readonly warnings: readonly Warning[];
  /** What the user must say yes to, one by one. */
  readonly confirmations: readonly string[];
  /** Those of them that are for a file which is there. */
  readonly overwrites: readonly string[];
  readonly answer: Answer | undefined;
}

/** What is wrong, less the way out, which the warning above the box gives. */
const firstSentence = (message: string) => message.replace(/\. [^.]*\.$/, '');

const MOST_OF_A_KIND = 3;

/** Where many warnings differ only in their names and numbers, the first stands for all. */
function byKind(warnings: readonly Warning[]): Warning[] {
  const kinds = groupBy(warnings, ({ message }) => message.replace(/"[^"]*"|\d+/g, ''));
  return [...kinds.values()].flatMap(alike => {
    const [first] = alike;
    if (!first || alike.length <= MOST_OF_A_KIND) return alike;
    return { ...first, message: `This and ${count(alike.length - 1, 'other')} like it: ${first.message}` };
  });
}

/** Undefined unless it is a server's certificate that the script signs. */
async function clientsOf(planned: Certificate, { chains, time }: Trial) {
  if (!mayServe(planned)) return undefined;
  const isOwn = ({ serial, issuer }: Certificate) =>
    serial === planned.serial && isSameName(issuer, planned.issuer);
  const chain = chains.findLast(([first]) => first && isOwn(readCertificate(first)));
  if (!chain && !seemsRoot(planned)) return undefined;
  const issuers = chain?.slice(1).map(der => readCertificate(der)) ?? [];
  return predictClients({ path: [planned, ...issuers], now: time, isPlanned: true });
}

/** Adds what the user is shown. */
export async function planOf(trial: Trial, form: Form): Promise<TaskPlan> {
  const { intent, staged, said, time } = trial;
  const previews: Preview[] = [];
  const certificates: Certificate[] = [];
  const overwrites: string[] = [];
  const replaced = new Set(intent.replaces?.map(path => pathKey(resolve(path))));
  for (const path of staged.overwritten)
    if (!replaced.has(pathKey(resolve(path))) && !(await isNewerCrl(path, staged, form)))
      overwrites.push(`Overwrite ${quote(form.short(path))}`);
  const confirmations = [...(intent.confirmations ?? []), ...overwrites];
  const shows: Intent['shows'] =
    intent.shows ??
    staged.changes
      .filter(({ secret, backup, essential }) => !secret && !backup && !essential)
      .map(({ path }) => ({
        path,
        isAsked: staged.results.some(({ lockedPath }) => lockedPath !== undefined),
      }));
  for (const { path, request, isAsked, original } of shows) {
    const bytes = await staged.read(path);
    const requested = request === undefined ? undefined : await staged.read(request);
    const preview = await previewOf(bytes, requested, form.context.lint, time);
    if (!bytes || !preview) continue;
    const { kind } = preview.object;
    const [item] = kind === 'certificate' || original ? sniff(bytes).items : [];
    const certificate = item && kind === 'certificate' ? readCertificate(item.der) : undefined;
    const clients = certificate && (await clientsOf(certificate, trial));
    previews.push({ ...preview, ...(clients && { clients }) });
    if (item && original) form.differences = differencesOf(original, certificate ?? readRequest(item.der));
    if (certificate) certificates.push(certificate);
    if (certificate && isAsked && saysCa(certificate.extensions))
      confirmations.push(
        `Make ${quote(preview.object.title)} a CA, whose holder can issue certificates for any name${findValue(certificate.extensions, nameConstraints) ? ' within its constraints' : ''}`,
      );
  }
  const { isForMany = false } = intent;
  const signed = staged.results.flatMap(({ outcome }) => outcome.certificates);
  const authorities = isForMany ? signed.filter(({ extensions }) => saysCa(extensions)) : [];
  if (authorities.length > 0)
    confirmations.push(
      `Make ${count(authorities.length, 'CA')}, whose holders can issue certificates for any name`,
    );
  // A preview has the findings of the lint rules.
  const all = [
    ...(intent.warnings ?? []),
    ...staged.warnings.filter(({ rule }) => isForMany || rule === undefined),
  ];
  const distinct = [...new Map(all.map(warning => [warning.message, warning])).values()];
  const warnings = isForMany ? byKind(distinct) : distinct;
  const objections = warnings.filter(({ isObjection }) => isObjection);
  return {
    ...trial,
    previews,
    tables: (intent.tables?.(signed) ?? []).filter(({ rows }) => rows.length > 0),
    certificates: isForMany ? signed : certificates,
    confirmations: [
      ...objections.map(({ message }) => `Sign despite this: ${firstSentence(message)}`),
      ...confirmations,
    ],
    overwrites,
    warnings,
    answer: intent.answer?.(staged, said),
  };
}
