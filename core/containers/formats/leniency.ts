import { fromLatin1, indexOfBytes } from '../../base/bytes';
import type { DiagnosticCode, Severity } from '../../base/problem';
import { count, listOf } from '../../base/wording';
import { isKeystoreType } from '../java/types';
import { sshLeniencies } from '../ssh/leniency';
import { explainForeignBlock } from './foreign';
import type { Item } from './format';
import { type Contents, FORMATS } from './index';
import {
  ALL,
  type Fault,
  isCommentedOut,
  labelFault,
  layoutFault,
  OPENSSL,
  type Program,
  surplusFault,
} from './pem-faults';
import { hasSuffix } from './suffixes';

/** Something in how a file is saved that we read past, and other programs do not. */
interface Leniency {
  readonly severity: Severity;
  readonly code: DiagnosticCode;
  readonly message: string;
  readonly who: readonly Program[];
  /** In the file's text. */
  readonly start?: number | undefined;
}

/** In such a file, quoting and indentation are as they should be. */
const OTHER_TEXT =
  /\.(ya?ml|json|xml|toml|ini|conf|cnf|env|properties|tf|ldif|md|html?|log|diff|patch|[ch](pp|xx)?|cc|cs|ino|java|kt|swift|go|rs|py|rb|php|[cm]?[jt]sx?|sh|ps1)$/i;
const WIDE_HYPHENS = fromLatin1('-\0-\0-\0');
const WAY_OUT = 'A clean copy ("pkiw export --clean") mends that.';

export const PKCS12_SUFFIXES = Object.keys(FORMATS.pkcs12.suffixes);
export const DER_SUFFIXES = Object.keys(FORMATS.der.suffixes);
/** Servers want these as PEM. A .cer or a .crl is as often DER. */
export const TEXT_SUFFIXES = ['pem', 'ca-bundle', 'crt', 'key'];

function told(code: DiagnosticCode, { fault, who }: Fault, item: Item, start?: number): Leniency {
  // keytool reads no key from a file of its own.
  const programs = who.filter(name => name !== 'keytool' || !item.kind.endsWith('key'));
  const message = `${fault}, so ${listOf(programs, 'and')} will not read it. ${WAY_OUT}`;
  return { severity: 'warning', code, message, who, start };
}

/** The blocks that a user turned off. If all are, the file was rather copied out of a comment. */
export function commentedOut({ format, text, items }: Contents): ReadonlySet<Item> {
  const off = format === 'pem' ? items.filter(({ block }) => block && isCommentedOut(text, block)) : [];
  return new Set(off.length < items.length ? off : []);
}

/** `name` tells what programs will expect of the file. It may be empty. */
export function lenienciesOf(bytes: Uint8Array, contents: Contents, name: string): Leniency[] {
  const { format, items } = contents;
  if (format === 'mime' || items.every(item => item.kind === 'spkac' || explainForeignBlock(item))) return [];
  if (isKeystoreType(format))
    return hasSuffix(name, [...PKCS12_SUFFIXES, ...TEXT_SUFFIXES]) ? [ONLY_JAVA] : [];
  if (format === 'jwk' || format === 'openssh' || format === 'putty')
    return keyTextFaults(bytes, contents, name);
  const whole = format === 'der' ? binaryFault(bytes, contents, name) : textFault(bytes, contents, name);
  const found = whole ? [whole] : format === 'pem' ? blockFaults(contents) : [];
  if (found.length === 0 || !OTHER_TEXT.test(name)) return found;
  const message = `This is part of another kind of file. A program that wants PEM needs it in a file of its own. ${WAY_OUT}`;
  return [{ severity: 'info', code: 'wrong-format', message, who: OPENSSL, start: items[0]?.start }];
}

const notPem = ({ keyText, start }: Item): Leniency => ({
  severity: 'warning',
  code: 'incompatible-format',
  message: `This key is in the format of ${keyText?.format ?? ''}, which OpenSSL, nginx and curl do not read. For them, convert it to PEM.`,
  who: OPENSSL,
  start,
});

function keyTextFaults(bytes: Uint8Array, { format, text, items }: Contents, name: string): Leniency[] {
  const [first] = items;
  // People give these names to SSH keys too, and SSH does not mind.
  const misnamed: Leniency[] =
    first && hasSuffix(name, TEXT_SUFFIXES) ? [{ ...notPem(first), severity: 'info' }] : [];
  if (format === 'jwk' || OTHER_TEXT.test(name)) return misnamed;
  return [...sshLeniencies(bytes, text, items, name).map(fault => ({ ...fault, who: [] })), ...misnamed];
}

/** Whether OpenSSL's commands would read less of it than ours, or something else. */
export function stopsOpenSsl(bytes: Uint8Array, contents: Contents): boolean {
  return (
    contents.format === 'mime' ||
    contents.items.some(({ keyText }) => keyText) ||
    lenienciesOf(bytes, contents, '').some(({ code, who }) => code === 'pem-label' || who.includes('OpenSSL'))
  );
}

function binaryFault(bytes: Uint8Array, { items, unreadFrom }: Contents, name: string): Leniency | undefined {
  const [first] = items;
  if (!first || first.kind === 'unknown') return undefined;
  const wrong = (fault: string, who: readonly Program[]) => told('wrong-format', { fault, who }, first);
  if (items.length > 1) return wrong('A second DER object follows the first', [...OPENSSL, 'Go']);
  if (first.der.length < bytes.length && unreadFrom === undefined)
    return wrong('A line end or other padding follows the DER', ['Go']);
  if (first.kind === 'pkcs12') return undefined;
  if (hasSuffix(name, PKCS12_SUFFIXES)) return NOT_PKCS12;
  if (!hasSuffix(name, TEXT_SUFFIXES)) return undefined;
  const unfit = wrong('This is binary DER where PEM is usual', ['nginx', 'curl']);
  return hasSuffix(name, ['crt', 'key']) ? { ...unfit, severity: 'info' } : unfit;
}

const misnamed = (fault: string): Leniency => ({
  severity: 'warning',
  code: 'wrong-format',
  message: `${fault}. ${WAY_OUT}`,
  who: ['OpenSSL'],
});

const NOT_PKCS12 = misnamed(
  'This file is named as PKCS#12 but is none, so "openssl pkcs12", curl and keytool refuse it as one',
);
const NOT_DER = misnamed(
  'This is PEM text where its name promises binary, so a program that expects DER refuses it, as "openssl x509 -inform DER" does',
);

const ONLY_JAVA: Leniency = {
  severity: 'warning',
  code: 'wrong-format',
  message:
    'This is a Java keystore under the name of another format, and OpenSSL, nginx and curl refuse it. Convert it, or name it as what it is.',
  who: [],
};

function textFault(bytes: Uint8Array, { format, text, items }: Contents, name: string): Leniency | undefined {
  const [first] = items;
  if (!first) return undefined;
  const wrong = (fault: string, who: readonly Program[]) => told('wrong-format', { fault, who }, first);
  const armour = format === 'pem' ? 'PEM' : format === 'hex' ? 'hex' : 'base64';
  if (first.kind === 'pkcs12')
    return wrong(`This PKCS#12 file is ${armour} text where binary is expected`, [
      'OpenSSL',
      'curl',
      'keytool',
    ]);
  if (format === 'hex') return wrong('This is hex text where PEM or binary DER is expected', ALL);
  if (format !== 'pem')
    return wrong(
      first.block
        ? 'The PEM is itself encoded, in base64 or as in a URL'
        : 'The base64 has no BEGIN and END lines around it',
      ALL,
    );
  // UTF-16 has about two bytes for each character.
  if (bytes.length > text.length && indexOfBytes(bytes, WIDE_HYPHENS) >= 0)
    return told(
      'pem-encoding',
      { fault: 'The text is saved as UTF-16, as Windows PowerShell does with ">"', who: ALL },
      first,
    );
  if (hasSuffix(name, PKCS12_SUFFIXES)) return NOT_PKCS12;
  return hasSuffix(name, DER_SUFFIXES) ? NOT_DER : undefined;
}

/** Each fault once, at the first block that has it. */
function blockFaults(contents: Contents): Leniency[] {
  const { text, items } = contents;
  const off = commentedOut(contents);
  const found = new Map<string, { code: DiagnosticCode; fault: Fault; item: Item; times: number }>();
  const note = (code: DiagnosticCode, fault: Fault | undefined, item: Item) => {
    if (!fault) return;
    const known = found.get(fault.fault) ?? { code, fault, item, times: 0 };
    found.set(fault.fault, { ...known, times: known.times + 1 });
  };
  for (const item of items) {
    const { block } = item;
    if (
      !block ||
      item.fault ||
      item.keyText ||
      off.has(item) ||
      (item.kind === 'unknown' && explainForeignBlock(item))
    )
      continue;
    note('pem-layout', layoutFault(text, block), item);
    note('pem-layout', surplusFault(item, block), item);
    note('pem-label', labelFault(item, block), item);
  }
  const [first] = items;
  if (text.startsWith('0') && first?.kind === 'certificate')
    note('pem-layout', { fault: 'The text starts with "0", as DER does', who: ['keytool'] }, first);
  const faults = [...found.values()].map(({ code, fault: { fault, who }, item, times }) => {
    const more = times > 1 ? ` (here and in ${count(times - 1, 'more block')})` : '';
    return told(code, { fault: fault + more, who }, item, item.start);
  });
  const sshKey = items.find(({ keyText }) => keyText);
  if (sshKey) faults.push(notPem(sshKey));
  const [skipped] = off;
  if (!skipped) return faults;
  const message = `${count(off.size, 'block')} ${off.size > 1 ? 'are' : 'is'} commented out. OpenSSL, keytool and Go pass over such a block, though it is shown here. A clean copy leaves it out.`;
  return [...faults, { severity: 'info', code: 'pem-layout', message, who: OPENSSL, start: skipped.start }];
}
