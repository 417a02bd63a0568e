import { join, safeFileName } from '../base/paths';
import { Refusal } from '../base/problem';
import { listOf, quote } from '../base/wording';
import { isSignedBy, readArchived } from '../ca/evidence';
import { subjectAltName } from '../x509/extensions/subject-alt-name';
import { findValue } from '../x509/extensions/type';
import { describeIpAddress, parseIpAddress } from '../x509/ip-address';
import type { Form } from './engine/form';
import { at } from './engine/script';
import type { Task } from './engine/task';
import { type DevCa, findDevCa, makeDevCa } from './parts/dev-ca';
import { serverGuide, trustGuides } from './parts/dev-guides';
import { homeOf } from './parts/files';
import { newKeyFields } from './parts/keys';
import { requireLocal } from './parts/local-names';
import { requestConfig } from './parts/matching';
import { namesField, namesLine, namesText, subjectWord, type TypedName } from './parts/names';

const SUFFIXES = ['.crt', '.key', '-chain.pem'];
const USUAL_DAYS = 365;
/** Apple's systems refuse a server's certificate that lasts longer, whoever signed it. */
const MOST_DAYS = 825;
const LONGEST_COMMON_NAME = 64;

function spelling({ value }: Pick<TypedName, 'value'>): string {
  const address = parseIpAddress(value);
  return address ? describeIpAddress(address) : value.toLowerCase();
}

/** Whether the files are from an earlier run, and a certificate for `names` would serve wherever theirs does. */
async function isSuperseded(
  form: Form,
  stem: string,
  ca: DevCa,
  names: readonly TypedName[],
): Promise<boolean> {
  const { machine } = form.context;
  const path = `${stem}.crt`;
  const old = (await machine.files.kind(path)) === 'file' ? await readArchived(path, machine) : undefined;
  if (!old || !ca.certificate || !(await isSignedBy(old, ca.certificate))) return false;
  const had = namesText(findValue(old.extensions, subjectAltName) ?? []).split(', ');
  return had.every(value => names.map(spelling).includes(spelling({ value })));
}

/** The same files as last time where nothing is lost by that, so that the server's config can stay. */
async function usualStem(form: Form, ca: DevCa, names: readonly TypedName[]): Promise<string> {
  const host = names.find(({ type }) => type === 'DNS')?.value.replace('*', 'wildcard') ?? 'localhost';
  const first = join(await homeOf(form), safeFileName(host, 'localhost'));
  const free = (await form.free(`${first}.crt`, SUFFIXES)).slice(0, -'.crt'.length);
  for (let number = 1; ; number++) {
    const stem = number > 1 ? `${first}-${String(number)}` : first;
    if (stem === free || (await isSuperseded(form, stem, ca, names))) return stem;
  }
}

export const devHttps: Task = {
  verb: 'Create Certificate',
  async describe(form, script) {
    const { machine } = form.context;
    const names = namesField(form, {
      initial: 'localhost, 127.0.0.1, ::1',
      hint: 'Local names, such as app.test or *.app.localhost, and private addresses.',
      each: requireLocal,
    });
    const ca = await findDevCa(form);
    const hint = `Followed by ${SUFFIXES.join(', ')}.`;
    const stem = form.path('stem', 'Save as', await usualStem(form, ca, names), hint);
    const [certificate, key, chain] = [`${stem}.crt`, `${stem}.key`, `${stem}-chain.pem`];
    const isRenewal = await isSuperseded(form, stem, ca, names);
    const hasKey = (await machine.files.kind(key)) === 'file';
    const { days, makeKey } = await form.advanced(() => ({
      days: form.number('days', 'Days of validity', String(Math.min(USUAL_DAYS, ca.daysLeft)), {
        most: Math.min(MOST_DAYS, ca.daysLeft),
      }),
      makeKey: hasKey ? undefined : newKeyFields(form, false),
    }));
    form.ready();
    if (names.length === 0) throw new Refusal('Give a name, such as localhost.');
    if (hasKey) await form.unlock(key);

    if (!ca.certificate) makeDevCa(script, ca);
    makeKey?.(script, key);
    // With no DNS name beside it, OpenSSL would take an address in the common name for a host.
    const host = names.find(({ type, value }) => type === 'DNS' && value.length <= LONGEST_COMMON_NAME);
    const subject = subjectWord([['CN', host?.value ?? 'Development server']]);
    const request = script.scratch('csr');
    const config = script.scratch('cnf', requestConfig());
    script.run()`req -new -config ${at(config)} -key ${at(key)} -subj ${subject} -addext ${namesLine(names)} -out ${at(request)}`;
    script.run({
      directory: ca.folder,
    })`ca -config openssl.cnf -batch -notext -extensions server -days ${days} -in ${at(request)} -out ${at(certificate)}`;
    // The root signs it, and a server does not send its root.
    script.steps.push({ kind: 'join', path: chain, parts: [certificate] });
    const [trust, untrust] = await trustGuides(ca, machine);
    const whom = listOf(
      names.map(({ value }) => value),
      'and',
    );
    const signer = ca.certificate ? 'the development CA that was made before' : 'a new development CA';
    const detail = `${ca.name}, in ${ca.folder}, which can sign only local names. No trust store is changed`;
    const asksForKey = form.typed('algorithm') !== undefined || form.typed('encrypt') === 'yes';
    const kept = {
      message: `${quote(form.short(key))} is there already, so the certificate is for that key.`,
    };
    return {
      shows: [{ path: certificate }],
      replaces: isRenewal ? [certificate, chain] : [],
      warnings: [...ca.warnings, ...(hasKey && (!isRenewal || asksForKey) ? [kept] : [])],
      done: `Signed a certificate for ${whom} with ${signer}, in ${quote(ca.folder)}. No trust store was changed.`,
      answer: () => ({
        status: { level: 'good', label: ca.certificate ? 'Signed by your CA' : 'Signed by a new CA', detail },
      }),
      guides: [trust, serverGuide(chain, key), untrust],
    };
  },
};
