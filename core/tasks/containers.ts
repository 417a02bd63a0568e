import { toHex } from '../base/bytes';
import { dirname } from '../base/paths';
import { asRefusal, attempt, Refusal } from '../base/problem';
import { decodeText } from '../base/text';
import { formWayOut } from '../base/ways-out';
import { count, quote } from '../base/wording';
import { belongsToKey } from '../containers/pkcs12';
import { standardOids } from '../der/oids';
import { ownerOf } from '../inspect/objects/certificate';
import { trustOf } from '../x509/trust';
import { at, nameOf } from './engine/script';
import { newPassphraseFields } from './engine/secret-fields';
import type { Task } from './engine/task';
import { beside, informOf, issuersOf, joinPem, outputFrom, pemFile, stemField } from './parts/files';
import { protectionField } from './parts/handing-out';
import { encryptionFields, keyProtection, likelyKey } from './parts/keys';

/** RFC 7292 appendix C: the schemes with RC4 and RC2, which OpenSSL 3 reads only with -legacy. */
const LEGACY_SCHEME = /2A864886F70D010C010[1256]/;

export const exportPkcs12: Task = {
  verb: 'Export',
  safe: true,
  async describe(form, script) {
    const certificate = await form.input('certificate', 'Certificate', ['certificate', 'pkcs7'], {
      readsAll: true,
    });
    const key = await form.input('key', 'Private key', ['private-key'], {
      initial: await likelyKey(form, certificate, 'lowest'),
    });
    form.ready();
    await form.unlock(key);
    const { own, issuers, warnings } = await issuersOf(form, certificate, 'lowest');
    const withChain =
      issuers.length > 0 &&
      form.check('chain', `Include ${issuers.map(({ title }) => title).join(' and ')}`, true);
    const name = form.text('name', 'Friendly name', {
      initial: own?.title ?? ownerOf(await form.file(certificate, 'The certificate').certificate()),
      optional: true,
    });
    const protection = await protectionField(form);
    newPassphraseFields(form, 1);
    const path = await form.output('output', 'Save as', await outputFrom(form, certificate, '.p12'));
    const leaf = own ? await pemFile(form, script, own) : certificate;
    const others = withChain && [
      '-certfile',
      at(await joinPem(form, script, script.scratch('pem'), issuers)),
    ];
    form.ready();
    script.run()`pkcs12 -export -in ${at(leaf)} -inkey ${at(key)} ${others} ${name !== '' && ['-name', name]} ${protection} -out ${at(path)}`;
    return { shows: [], warnings: withChain ? warnings : [] };
  },
};

export const unpackPkcs12: Task = {
  verb: 'Unpack',
  safe: true,
  async describe(form, script) {
    const path = await form.input('container', 'PKCS#12 file', ['pkcs12']);
    form.ready();
    // Until it is open, it is taken to hold a key and that key's certificate.
    const opened = await form.file(path, 'The PKCS#12 file').pkcs12().catch(asRefusal);
    const bags = opened instanceof Refusal ? undefined : opened.bags;
    const keys = bags?.filter(({ kind }) => kind === 'key').length ?? 1;
    const certificates = bags?.filter(({ kind }) => kind === 'certificate') ?? [];
    if (keys === 0 && certificates.length === 0)
      throw new Refusal(`This file holds neither a key nor a certificate. ${formWayOut('look')}`);
    const hasIssuers = certificates.some(belongsToKey) && !certificates.every(belongsToKey);
    const encrypts = keys > 0 && encryptionFields(form, true);
    const stem = await stemField(
      form,
      nameOf(path),
      ['.crt', ...(keys > 0 ? ['.key'] : []), ...(hasIssuers ? ['-issuers.pem'] : [])],
      dirname(path),
    );
    const legacy =
      (await form.contents(path))?.items.some(({ der }) => LEGACY_SCHEME.test(toHex(der))) === true &&
      '-legacy';
    const take = (words: readonly string[], ending: string) =>
      script.run()`pkcs12 ${legacy} -in ${at(path)} ${words} -out ${at(stem + ending)}`;
    if (certificates.length > 0) take(hasIssuers ? ['-clcerts', '-nokeys'] : ['-nokeys'], '.crt');
    if (hasIssuers) take(['-cacerts', '-nokeys'], '-issuers.pem');
    if (keys > 0 && !encrypts) take(['-nocerts', '-noenc'], '.key');
    else if (keys > 1) script.run()`convert ${at(path)} --to pem --only keys --out ${at(`${stem}.key`)}`;
    else if (keys > 0) {
      // pkcs12 has no option for the rounds of what it takes out.
      const taken = script.scratch('key');
      script.run()`pkcs12 ${legacy} -in ${at(path)} -nocerts -out ${at(taken)}`;
      script.run()`pkcs8 -topk8 ${keyProtection(true)} -in ${at(taken)} -out ${at(`${stem}.key`)}`;
    }
    const several = `This file holds ${count(keys, 'key')}. All go into ${quote(form.short(`${stem}.key`))}, and most programs read only the first. To save one alone, ${formWayOut('saveOne')}`;
    return {
      shows: [{ path: `${stem}.crt` }],
      opens: `${stem}.crt`,
      warnings: keys > 1 ? [{ message: several }] : [],
    };
  },
};

export const changePassphrase: Task = {
  verb: 'Save',
  safe: true,
  async describe(form, script) {
    const key = await form.input('key', 'Key', ['private-key']);
    form.ready();
    const saved = form.copies.savedFileOf(key);
    const { format } = (await form.contents(saved)) ?? {};
    // ssh does not read every kind of key as PKCS#8.
    const isForSsh = format === 'openssh' || format === 'putty';
    await form.unlock(isForSsh ? saved : key);
    const encrypts = encryptionFields(form, true);
    const path = form.path(
      'output',
      'Save as',
      await form.free(isForSsh ? beside(saved, '-new') : beside(key, '-new.key')),
      'A key is never overwritten. Put the new file in its place once you have tried it.',
    );
    if (isForSsh) {
      script.run()`convert ${at(saved)} --to openssh ${!encrypts && '--no-passphrase'} --out ${at(path)}`;
      const message = "The new file is in OpenSSH's format. PuTTYgen imports that, and saves it as a .ppk.";
      return { shows: [], warnings: format === 'putty' ? [{ message }] : [] };
    }
    script.run()`pkcs8 -topk8 ${keyProtection(encrypts)} ${await informOf(form, key)} -in ${at(key)} -out ${at(path)}`;
    return { shows: [] };
  },
};

const USES = {
  serverAuth: 'TLS servers',
  clientAuth: 'TLS clients',
  emailProtection: 'Mail',
  codeSigning: 'Code',
};
const SETTINGS = [
  { value: '', label: 'No setting' },
  { value: 'addtrust', label: 'Trusted' },
  { value: 'addreject', label: 'Rejected' },
] as const;

export const trustSettings: Task = {
  verb: 'Save',
  safe: true,
  async describe(form, script) {
    const certificate = await form.input('certificate', 'Certificate', ['certificate']);
    form.ready();
    const read = await form.file(certificate, 'The certificate').certificate();
    const found = attempt(() => trustOf(read));
    const trust = found instanceof Refusal ? undefined : found;
    const [trusted = [], rejected = []] = [trust?.trusted, trust?.rejected].map(oids =>
      oids?.map(oid => standardOids().short(oid)),
    );
    const labels: Record<string, string> = {
      ...Object.fromEntries([...trusted, ...rejected].map(use => [use, use])),
      ...USES,
    };
    const words = Object.entries(labels).flatMap(([use, label]) => {
      const { value } = form.choice(
        use,
        label,
        SETTINGS,
        rejected.includes(use) ? 'addreject' : trusted.includes(use) ? 'addtrust' : '',
      );
      return value === '' ? [] : [`-${value}`, use];
    });
    const alias = form.text('alias', 'Alias', {
      initial: trust?.alias ? decodeText(trust.alias) : '',
      optional: true,
    });
    const path = form.path(
      'output',
      'Save as',
      await form.free(await outputFrom(form, certificate, '-trusted.pem')),
      "These are OpenSSL's own settings, which hold wherever this file is given as a trusted root.",
    );
    script.run()`x509 -in ${at(certificate)} -trustout -clrtrust -clrreject ${words} ${alias !== '' && ['-setalias', alias]} -out ${at(path)}`;
    return { shows: [{ path }], opens: path };
  },
};
