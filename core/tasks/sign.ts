import { toHex } from '../base/bytes';
import { dirname, join } from '../base/paths';
import { asRefusal, Refusal } from '../base/problem';
import { contentOf } from '../der/cursor';
import { basicConstraints } from '../x509/extensions/basic-constraints';
import { nameConstraints } from '../x509/extensions/name-constraints';
import { subjectAltName } from '../x509/extensions/subject-alt-name';
import { findValue } from '../x509/extensions/type';
import { parseIpAddress } from '../x509/ip-address';
import type { Request } from '../x509/request';
import type { Form } from './engine/form';
import { at, nameOf } from './engine/script';
import type { Task } from './engine/task';
import { easyRsaIssued, type KnownAuthority } from './parts/authorities';
import { daysLeft } from './parts/certifying';
import { servedChain } from './parts/chain';
import { beside, joinPem, stemField } from './parts/files';
import { daysField, doubtsAbout, issuerFields, sign } from './parts/issuer';
import { keyFields } from './parts/keys';
import { requestConfig, withMatchedFields } from './parts/matching';
import { namesField, namesLine, namesText, subjectField, subjectOf, subjectWord } from './parts/names';
import { askedCaProfile, profileField } from './parts/profiles';

const LONGEST_COMMON_NAME = 64;
const INTERMEDIATE_DAYS = 1825;

const namesOf = ({ extensions }: Request) => findValue(extensions, subjectAltName) ?? [];

/** The request's own extension, byte for byte. */
function requestedNames({ extensions }: Request): string | undefined {
  const names = extensions.find(({ oid }) => oid === subjectAltName.oid);
  return names && `subjectAltName=${names.critical ? 'critical,' : ''}DER:${toHex(contentOf(names.value))}`;
}

/** Beside the request; or, for easy-rsa, where its own commands look. */
async function outputFor(
  form: Form,
  request: string,
  known: KnownAuthority | undefined,
  taken: readonly string[],
): Promise<string> {
  const issued = known && easyRsaIssued(known);
  const path = issued ? join(issued, `${nameOf(request)}.crt`) : beside(request, '.crt');
  const free = await form.free(path);
  return taken.includes(free)
    ? form.free(join(dirname(path), `${nameOf(request)}-${String(taken.length + 1)}.crt`))
    : free;
}

/** Undefined for several, and for one that cannot be read, which is said later. */
async function soleRequest(form: Form, [path, ...more]: readonly string[]): Promise<Request | undefined> {
  if (!path || more.length > 0) return undefined;
  const request = await form.file(path, 'The request').request().catch(asRefusal);
  return request instanceof Refusal ? undefined : request;
}

/** Under name constraints OpenSSL takes a common name such as 10.0.0.1 for a host's, unless there is a real one. */
async function commonNameFor(form: Form, first: string, hasHost: boolean): Promise<string> {
  if (hasHost || parseIpAddress(first)?.length !== 4) return first;
  const isLimited = (await form.context.authorities()).some(
    ({ certificate }) => certificate && findValue(certificate.extensions, nameConstraints),
  );
  return isLimited ? `IP ${first}` : first;
}

const KEEP_NAMES = 'To keep them, tick "Keep the requested names".';

export const signRequests: Task = {
  verb: 'Sign',
  ways: { copyNames: KEEP_NAMES, copyNamesInConfig: KEEP_NAMES },
  async describe(form, script) {
    const several = form.context.requests?.() ?? [];
    const paths =
      several.length > 1
        ? await form.pathsOf(several, ['request'])
        : [await form.input('request', 'Request', ['request'])];
    const sole = await soleRequest(form, paths);
    const asked = sole && askedCaProfile(sole);
    const issuer = await issuerFields(form, 'CA', asked && { topmost: true, parentOf: sole });
    const { known } = issuer;
    const mayBeCa = findValue(known?.certificate?.extensions ?? [], basicConstraints)?.pathLength !== 0n;
    const profile = await profileField(form, known, mayBeCa ? asked : undefined);
    const left = known?.certificate ? Math.max(1, daysLeft(form, known.certificate)) : Infinity;
    const days = daysField(form, known, profile === asked ? Math.min(INTERMEDIATE_DAYS, left) : undefined);
    if (paths.includes('')) form.ready();
    const requests = await Promise.all(
      paths.map(async path => ({ path, request: await form.file(path, 'The request').request() })),
    );
    const asksForNames = requests.some(({ request }) => namesOf(request).length > 0);
    const keeps =
      asksForNames &&
      form.check(
        'keep',
        'Keep the requested names',
        !known || /^copy/.test(known.authority.get('copy_extensions')?.text ?? ''),
      );

    const shows = [];
    for (const { path, request } of requests) {
      let names = keeps ? requestedNames(request) : undefined;
      let subject = undefined as string | undefined;
      let output = await outputFor(
        form,
        path,
        known,
        shows.map(shown => shown.path),
      );
      if (requests.length === 1) {
        const initial = keeps ? namesText(namesOf(request)) : '';
        const typed = namesField(form, {
          initial,
          optional: true,
          hint: "Separated by commas. With none, the CA's config decides.",
        });
        if (form.isChanged('names')) names = typed.length > 0 ? namesLine(typed) : undefined;
        const written = known && subjectField(form, subjectOf(request.subject));
        if (form.isChanged('subject')) subject = written || '/';
        output = form.path('output', 'Save as', output);
      }
      // The CA copies them by itself, unless its profile has names of its own.
      const isCopied =
        known &&
        /^copy/.test(known.authority.get('copy_extensions')?.text ?? '') &&
        profile.lines === undefined &&
        !known.authority.config.sections.get(profile.section)?.settings.has('subjectAltName');
      await sign(form, script, issuer, {
        request: path,
        output,
        profile,
        days,
        subject,
        names: isCopied && !form.isChanged('names') ? undefined : names,
      });
      shows.push({ path: output, request: path, isAsked: true });
    }
    const mode = known?.authority.get('copy_extensions');
    const overruled =
      mode &&
      asksForNames &&
      (form.isChanged('names') ? mode.text === 'copyall' : !keeps && mode.text.startsWith('copy'));
    const warning = overruled && {
      message: `With "copy_extensions = ${mode.text}" the CA keeps the requested names all the same. ${mode.text === 'copy' ? 'Type the names to put in their place.' : 'Change it to "copy".'}`,
      ...(mode.location && { location: mode.location }),
    };
    return {
      shows,
      warnings: [...doubtsAbout(form, known), ...(warning ? [warning] : [])],
      ...(shows.length === 1 && shows[0] && { opens: shows[0].path }),
    };
  },
};

export const issueCertificate: Task = {
  verb: 'Issue',
  async describe(form, script) {
    const names = namesField(form, { optional: form.isChanged('subject') });
    const issuer = await issuerFields(form);
    const { known } = issuer;
    const profile = await profileField(form, known, 'server');
    const days = daysField(form, known);
    const first = names.find(({ value }) => value.length <= LONGEST_COMMON_NAME)?.value ?? '';
    const commonName = await commonNameFor(
      form,
      first,
      names.some(({ type }) => type === 'DNS'),
    );
    const subject = subjectField(form, first && withMatchedFields(subjectWord([['CN', commonName]]), known));
    const keyFor = await keyFields(form);
    const stem = await stemField(form, first || (/CN=([^/]*)/.exec(subject)?.[1] ?? ''), [
      '.crt',
      '.key',
      '.csr',
      '-chain.pem',
    ]);
    form.ready();

    const key = keyFor(script, stem);
    const request = `${stem}.csr`;
    const certificate = `${stem}.crt`;
    const line = names.length > 0 ? namesLine(names) : undefined;
    const config = script.scratch('cnf', requestConfig(known?.certificate));
    script.run()`req -new -config ${at(config)} -key ${at(key)} -utf8 -subj ${subject || '/'} ${line !== undefined && ['-addext', line]} -out ${at(request)}`;
    await sign(form, script, issuer, {
      request,
      output: certificate,
      profile,
      days,
      names: line,
      bare: true,
    });
    await joinPem(form, script, `${stem}-chain.pem`, await servedChain(form, issuer.certificate), [
      certificate,
    ]);
    return {
      shows: [{ path: certificate, isAsked: true }],
      opens: certificate,
      warnings: doubtsAbout(form, known),
    };
  },
};
