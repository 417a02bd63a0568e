import { groupBy } from '../base/group';
import { MEGABYTE } from '../base/host';
import { basename, extname } from '../base/paths';
import { Refusal } from '../base/problem';
import { count, quote } from '../base/wording';
import { standardOids } from '../der/oids';
import { formatDay } from '../der/time';
import { describeName } from '../x509/name';
import type { Form } from './engine/form';
import { at, type Word } from './engine/script';
import type { Task } from './engine/task';
import { type Holder, holdersOf, namesHosts } from './list/holders';
import { fileOf, type KnownAuthority } from './parts/authorities';
import { servedChain } from './parts/chain';
import { issuersOf, joinPem } from './parts/files';
import { folderField, namerIn } from './parts/free-names';
import { parcelFields } from './parts/handing-out';
import { authorityField, daysField, doubtsAbout, runCa } from './parts/issuer';
import { plainKeyField } from './parts/keys';
import { requestConfig, withMatchedFields } from './parts/matching';
import { requireFew } from './parts/members';
import { namesLine } from './parts/names';
import { extensionWords, profileField } from './parts/profiles';

const LONGEST_LIST = 4 * MEGABYTE;

async function listFields(form: Form) {
  const { subject = '', machine } = form.context;
  const file = form.anyFile('csv', 'CSV file', /\.[ct]sv$/i.test(subject) ? subject : '');
  const hint = 'A name on each line, or cells with a header such as: name, email, department.';
  const pasted = file === '' ? form.text('list', 'Or paste the list', { kind: 'lines', hint }) : '';
  form.ready();
  const { readList } = await import('./list/columns');
  const bytes = file === '' ? undefined : await machine.files.read(file, LONGEST_LIST);
  if (file !== '' && !bytes) throw new Refusal(`${quote(form.short(file))} does not exist. Check the path.`);
  const list = readList(bytes ? (await import('./list/cells')).textOfList(bytes) : pasted);
  if (list.rows.length === 0) throw new Refusal('The list has no rows. Put a name on each line.');
  requireFew(list.rows.length, 'row');
  return { ...list, file };
}

function needsEmail({ authority }: KnownAuthority): boolean {
  const policy = authority.config.sections.get(authority.get('policy')?.text ?? '');
  const oid = standardOids().find('emailAddress');
  return [...(policy?.settings.values() ?? [])].some(
    ({ name, value }) => standardOids().find(name.text) === oid && value.text === 'supplied',
  );
}

export const issueFromList: Task = {
  verb: 'Issue',
  async describe(form, script) {
    const { rows, remarks, file } = await listFields(form);
    const known = await authorityField(form);
    const profile = await profileField(form, known, namesHosts(rows) ? 'server' : 'client');
    const usualDays = daysField(form, known);
    const makeKey = plainKeyField(form);
    const parcels = await parcelFields(
      form,
      script,
      rows.some(({ values }) => values.passphrase),
    );
    const withPem = form.check(
      'pem',
      'Also save each key and chain as PEM',
      false,
      'For servers. Those keys are not encrypted.',
    );
    const folder = folderField(
      form,
      file === '' ? 'certificates' : `${basename(file, extname(file))}-certificates`,
    );
    const uses =
      profile.lines ??
      known.authority.config.sections.get(profile.section)?.settings.get('extendedKeyUsage')?.value.text ??
      '';
    const isServer = /serverAuth/.test(uses) || /^server/.test(profile.value);
    const byDays = groupBy(
      holdersOf(rows, { isServer, needsEmail: needsEmail(known) }),
      ({ days }) => days ?? usualDays,
    );
    form.ready();

    const nameFor = await namerIn(form, folder);
    const config = script.scratch('cnf', requestConfig(known.certificate));
    const extensions = extensionWords(script, known, profile);
    const aliases = new Map<string, string>();
    const made: { holder: Holder; stem: string; key: string }[] = [];
    for (const [days, holders] of byDays) {
      const words: Word[] = [];
      for (const holder of holders) {
        const { name, names, subject, number } = holder;
        const stem = nameFor(name, ['.p12', '.crt', ...(withPem ? ['.key', '-chain.pem'] : [])]);
        const key = withPem ? `${stem}.key` : script.scratch('key');
        const request = script.scratch('csr');
        makeKey(script, key);
        script.run()`req -new -config ${at(config)} -key ${at(key)} -utf8 -subj ${withMatchedFields(subject, known)} ${names.length > 0 && ['-addext', namesLine(names)]} -out ${at(request)}`;
        words.push('-request', at(request), '-save', at(`${stem}.crt`));
        aliases.set(basename(request), `Row ${String(number)} (${quote(name)})`);
        made.push({ holder, stem, key });
      }
      runCa(script, known)`-batch -notext ${extensions} ${days !== '' && ['-days', days]} ${words}`;
    }
    const authority = fileOf(known, 'certificate') ?? '';
    const { own, issuers: above } = await issuersOf(form, authority);
    const issuers = await joinPem(form, script, script.scratch('pem'), [...(own ? [own] : []), ...above]);
    const sent =
      withPem && (await joinPem(form, script, script.scratch('pem'), await servedChain(form, authority)));
    for (const { holder, stem, key } of made) {
      const certificate = `${stem}.crt`;
      if (sent) script.steps.push({ kind: 'join', path: `${stem}-chain.pem`, parts: [certificate, sent] });
      parcels.add({ ...holder, path: `${stem}.p12`, certificate, key, issuers });
    }
    const total = count(made.length, 'certificate');
    return {
      shows: [],
      isForMany: true,
      aliases,
      verb: `Issue ${total}`,
      done: `Issued ${total} into ${quote(form.short(folder))}.${await parcels.finish(folder)}`,
      warnings: [...doubtsAbout(form, known), ...remarks.map(message => ({ message }))],
      tables: signed => [
        {
          title: `Issues ${total}`,
          columns: ['Row', 'Subject', 'Other names', 'Ends', 'File'],
          rows: made
            .map(({ holder: { number, names }, stem }, place) => {
              const certificate = signed[place];
              const subject = certificate ? describeName(certificate.subject) : '';
              return [
                String(number),
                subject,
                names.map(({ value }) => value).join(', '),
                formatDay(certificate?.notAfter.date),
                form.short(`${stem}.p12`),
              ];
            })
            .sort(([a], [b]) => Number(a) - Number(b)),
        },
      ],
    };
  },
};
