// Moves a CA to a new key. Its database stays one, since a CRL speaks for a CA's name and not for one key (RFC 5280 5).
import { dirname, extname, join } from '../../base/paths';
import { isTokenUri } from '../../base/tokens';
import { addressesForKey, addressesOf } from '../../ca/addresses';
import { earlierSection, keyNumberOf, nextSection } from '../../ca/earlier-keys';
import { quoteValue } from '../../conf/value';
import { formatDate } from '../../der/time';
import { type Certificate, pemOf } from '../../x509/certificate';
import { subjectKeyIdentifier } from '../../x509/extensions/subject-key-identifier';
import type { Form } from '../engine/form';
import { at, pathWord, type Script } from '../engine/script';
import { crlPathOf, fileOf, type KnownAuthority, ownFile } from './authorities';
import { daysLeft } from './certifying';
import { ConfigChange } from './config-change';
import { runCa } from './issuer';
import { replaceOwn } from './succession';

/** What the section of an earlier key takes from the CA's. With no policy, `ca` signs no request there. */
const SHARED = [
  'database',
  'crlnumber',
  'default_crl_days',
  'default_crl_hours',
  'default_md',
  'unique_subject',
];

const mark = (number: number) => `-key${String(number)}`;

/** The names of the files that a CA's next rollover makes. */
export function rolloverFiles(known: KnownAuthority) {
  const number = keyNumberOf(known.authority);
  const key = fileOf(known, 'private_key') ?? '';
  const crl = crlPathOf(known);
  const keyStem = isTokenUri(key)
    ? join(dirname(ownFile(known, '')), 'private', 'ca')
    : key.slice(0, key.length - extname(key).length).replace(/-key\d+$/, '');
  return {
    number,
    newKey: `${keyStem}${mark(number + 1)}.key`,
    request: ownFile(known, `${mark(number + 1)}.csr`),
    oldCertificate: ownFile(known, `${mark(number)}.crt`),
    oldCrl: `${crl.slice(0, crl.length - extname(crl).length)}${mark(number)}${extname(crl)}`,
    newByOld: ownFile(known, `${mark(number + 1)}-by${mark(number)}.crt`),
    oldByNew: ownFile(known, `${mark(number)}-by${mark(number + 1)}.crt`),
  };
}

/** Until its parent answers, the CA goes on with the key that it has. */
export async function awaitKey(form: Form, script: Script, known: KnownAuthority, key: string) {
  const change = new ConfigChange(known);
  change.append(`[${nextSection(known.authority)}]
# The CA moves to this key when its certificate is imported.
private_key = ${quoteValue(pathWord(key, known.directory, script.root))}
`);
  await change.save(form, script);
}

function changedConfig(form: Form, known: KnownAuthority, old: Certificate, key: string): ConfigChange {
  const { authority, directory, origin } = known;
  const { name, settings } = authority.section;
  const { number, oldCertificate, oldCrl } = rolloverFiles(known);
  const section = earlierSection(authority, number);
  const word = (path: string) => pathWord(path, directory, form.context.root);
  const change = new ConfigChange(known);
  change.remove(nextSection(authority));
  change.set(name, 'private_key', word(key));
  const now = addressesOf(authority);
  const next = addressesForKey(now, number + 1);
  if (now.crl && next.crl) change.exchange(now.crl, next.crl);
  if (now.issuer && next.issuer) change.exchange(now.issuer, next.issuer);

  // Two keys now share a name, and OpenSSL 1.1.1 and 4.0 do not say unasked which of them signed.
  for (const profile of change.profilesLacking('authorityKeyIdentifier'))
    change.add(profile, 'authorityKeyIdentifier = keyid, issuer\n');
  // RFC 5280 5.2.1: only this tells a client which key signed a CRL.
  const pointer = (how: string) => `authorityKeyIdentifier = ${how}:always\n`;
  const forCrls = authority.config.sections.get(authority.get('crl_extensions')?.text ?? '');
  if (!forCrls) {
    change.set(name, 'crl_extensions', `${name}_crl`);
    change.append(`[${name}_crl]\n${pointer('keyid')}`);
  } else if (!forCrls.settings.has('authorityKeyIdentifier')) change.add(forCrls.name, pointer('keyid'));
  const hasIdentifier = old.extensions.some(({ oid }) => oid === subjectKeyIdentifier.oid);
  const shared = SHARED.filter(one => settings.has(one)).map(
    one => `${one.padEnd(16)} = \${${name}::${one}}\n`,
  );
  const oldKey = authority.require('private_key').text;
  const command = isTokenUri(oldKey) ? 'ca -engine pkcs11 -keyform engine' : 'ca';
  change.append(`# The key that this CA had until ${formatDate(form.context.machine.now())}. It still signs a CRL of its own:
#   openssl ${command} -config ${word(origin)} -name ${section} -gencrl -out ${word(oldCrl)}
[${section}]
certificate      = ${quoteValue(word(oldCertificate))}
private_key      = ${quoteValue(oldKey)}
crl              = ${quoteValue(word(oldCrl))}
crl_extensions   = ${section}_crl
${shared.join('')}
[${section}_crl]
${pointer(hasIdentifier ? 'keyid' : 'issuer')}`);
  return change;
}

interface Successor {
  readonly key: string;
  /** A PEM file. */
  readonly certificate: string;
}

/** Gives the files that it replaces, none of which loses anything. */
export async function moveToKey(
  form: Form,
  script: Script,
  known: KnownAuthority,
  old: Certificate,
  { key, certificate }: Successor,
): Promise<string[]> {
  script.write(rolloverFiles(known).oldCertificate, pemOf(old));
  const own = await replaceOwn(form, script, known, certificate);
  await changedConfig(form, known, old, key).save(form, script);
  return [own, crlPathOf(known)];
}

/** Whether the key that is given up can sign, and has any client left to sign for. */
export async function oldKeyField(form: Form, known: KnownAuthority, old: Certificate): Promise<boolean> {
  const key = fileOf(known, 'private_key') ?? '';
  const isAtHand = isTokenUri(key) || (await form.context.machine.files.kind(key)) === 'file';
  const signs =
    daysLeft(form, old) > 0 &&
    form.check('old-key', 'Let the old key sign its CRL', isAtHand, 'Clear this only if that key is lost.');
  if (signs) await form.unlock(key);
  return signs;
}

/** The first CRL of the new key, and the next of the old. */
export function firstCrls(script: Script, known: KnownAuthority, withOld: boolean): void {
  const { authority } = known;
  const { number, oldCrl } = rolloverFiles(known);
  const days = !authority.get('default_crl_days') &&
    !authority.get('default_crl_hours') && ['-crldays', '30'];
  if (withOld) runCa(script, known, earlierSection(authority, number))`-gencrl ${days} -out ${at(oldCrl)}`;
  runCa(script, known)`-gencrl ${days} -out ${at(crlPathOf(known))}`;
}
