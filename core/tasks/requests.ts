import { join } from '../base/paths';
import { Refusal } from '../base/problem';
import { byteLength } from '../base/text';
import { count, visible } from '../base/wording';
import { type Config, lookUp, requireLoaded } from '../conf/config';
import { oidsOf } from '../conf/oid-section';
import { readSource } from '../conf/source';
import { isSameKey } from '../crypto/same-key';
import { PROFILES, selfSigned } from '../language/profiles';
import { isOpenSslConfig } from '../language/recognise';
import { likelyDirectories, loadFromLikely } from '../language/working-directory';
import { COMPANION, fieldSections } from '../operations/req/questions';
import { namedOid, withoutPrefix } from '../x509/name-syntax';
import type { Form } from './engine/form';
import { at } from './engine/script';
import type { Task } from './engine/task';
import { homeOf, outputFrom, stemField } from './parts/files';
import { keyFields, likelyKey, newKeyFields } from './parts/keys';
import { requestConfig } from './parts/matching';
import { checkAttribute, namesField, namesLine, subjectFields, subjectWord } from './parts/names';
import { signingKeyField } from './parts/token';

export const newKey: Task = {
  verb: 'Create Key',
  safe: true,
  async describe(form, script) {
    const make = newKeyFields(form, true);
    const path = await form.output('output', 'Save as', join(await homeOf(form), 'new.key'));
    make(script, path);
    return { opens: path };
  },
};

/** A field for each of a config's prompts, with its default and its limits. Undefined for a config that asks nothing. */
function promptFields(
  form: Form,
  config: Config,
  section: string,
): { subject: string; commonName: string } | undefined {
  const [names] = fieldSections(config, section);
  if (!names || lookUp(config, section, 'prompt')?.value.text === 'no') return undefined;
  const parts = [...names.settings.values()].flatMap(({ name, value: label }) => {
    const type = withoutPrefix(name).text.replace(/^\+/, '');
    const companion = (suffix: string) => lookUp(config, names.name, `${name.text}_${suffix}`)?.value.text;
    const oid = COMPANION.test(name.text) ? undefined : namedOid(type, oidsOf(config));
    if (oid === undefined) return [];
    const check = (value: string) => {
      const least = parseInt(companion('min') ?? '');
      const most = parseInt(companion('max') ?? '');
      if (byteLength(value) < least)
        throw new Refusal(`The config wants at least ${count(least, 'character')}.`);
      if (most >= 0 && byteLength(value) > most)
        throw new Refusal(`The config allows at most ${count(most, 'byte')}.`);
      checkAttribute(oid, value);
    };
    const text = form.text(`field:${name.text}`, visible(label.text), {
      initial: companion('value') ?? companion('default') ?? '',
      optional: true,
      check,
    });
    return [[oidsOf(config).short(oid), text] as const];
  });
  return { subject: subjectWord(parts), commonName: parts.find(([type]) => type === 'CN')?.[1] ?? '' };
}

/** The config that a request is made from, if the user names one. */
async function configField(form: Form) {
  const { subject, root, machine, environment, configs } = form.context;
  const choices = [
    ...new Set([
      ...(subject === undefined || !/\.(cnf|conf|cfg|config)$/i.test(subject) ? [] : [subject]),
      ...(await configs()),
    ]),
  ].map(path => ({ value: path, label: form.short(path) }));
  const { value: path } = form.choice(
    'config',
    'Fields from',
    [{ value: '', label: 'This form' }, ...choices],
    subject,
  );
  if (path === '') return undefined;
  const source = await readSource(machine.files, path);
  if (!isOpenSslConfig(source.text)) throw new Refusal('That file is not an OpenSSL config. Choose another.');
  const directories = likelyDirectories(path, root, form.context.workingDirectory);
  const config = requireLoaded(
    await loadFromLikely(source, directories, {
      ...machine,
      environment: { ...machine.environment, ...environment },
    }),
  );
  return { path, config, place: { directory: config.directory, environment } };
}

export const newRequest: Task = {
  verb: 'Create Request',
  async describe(form, script) {
    const own = await configField(form);
    const names = namesField(form, {
      optional: true,
      ...(own && { hint: "Separated by commas. With none, the config's req_extensions decide." }),
    });
    const asked = own
      ? promptFields(form, own.config, 'req')
      : subjectFields(form, ['CN', 'O', 'OU', 'L', 'ST', 'C'], names[0]?.value ?? '');
    const keyFor = await keyFields(form);
    const stem = await stemField(form, asked?.commonName ?? '', ['.csr', '.key']);
    form.ready();
    const key = keyFor(script, stem);
    const path = `${stem}.csr`;
    const config = own?.path ?? script.scratch('cnf', requestConfig());
    script.run(
      own?.place,
    )`req -new -config ${at(config)} -key ${at(key)} ${asked && ['-utf8', '-subj', asked.subject]} ${names.length > 0 && ['-addext', namesLine(names)]} -out ${at(path)}`;
    return { shows: [{ path }], opens: path };
  },
};

const useOf = (name: keyof typeof PROFILES) => ({ value: name, label: PROFILES[name].title });
const USES = [useOf('server'), useOf('client'), useOf('code_signing'), useOf('email')] as const;

export const newSelfSigned: Task = {
  verb: 'Create Certificate',
  async describe(form, script) {
    const { value: use } = form.choice('profile', 'Profile', USES);
    const names = namesField(form, {
      initial: use === 'server' ? 'localhost, 127.0.0.1, ::1' : '',
      optional: true,
    });
    const { subject, commonName } = subjectFields(form, ['CN', 'O', 'C'], names[0]?.value ?? '');
    const days = form.number('days', 'Days of validity', '365');
    const keyFor = await keyFields(form);
    const stem = await stemField(form, commonName, ['.crt', '.key']);
    form.ready();
    const key = keyFor(script, stem);
    const path = `${stem}.crt`;
    const config = script.scratch(
      'cnf',
      `${requestConfig()}[${use}]\n${selfSigned(PROFILES[use].lines)}${names.length > 0 ? `${namesLine(names)}\n` : ''}`,
    );
    script.run()`req -x509 -new -config ${at(config)} -extensions ${use} -key ${at(key)} -utf8 -subj ${subject} -days ${days} -out ${at(path)}`;
    return { shows: [{ path }], opens: path };
  },
};

export const requestFromCertificate: Task = {
  verb: 'Create Request',
  async describe(form, script) {
    const certificate = await form.input('certificate', 'Certificate', ['certificate']);
    const key = await signingKeyField(form, 'key', 'Private key', {
      initial: await likelyKey(form, certificate),
    });
    form.ready();
    const path = await form.output('output', 'Save as', await outputFrom(form, certificate, '.csr'));
    const own = await form.file(certificate, 'The certificate').certificate();
    const { publicKey } = await form.file(key, 'The key').signingKey();
    const warnings = isSameKey(own.publicKey, publicKey)
      ? []
      : [{ message: "This key is not the certificate's, so the request is for a new key." }];
    script.run()`x509 -x509toreq -in ${at(certificate)} -key ${at(key)} -copy_extensions copy -out ${at(path)}`;
    return { shows: [{ path }], opens: path, warnings };
  },
};
