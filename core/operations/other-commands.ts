import { Refusal } from '../base/problem';
import { formWayOut } from '../base/ways-out';
import { quote } from '../base/wording';
import { findCipher } from '../crypto/ciphers';
import { digestNamed } from '../crypto/digests';

// OpenSSL's commands that are not operations.

const USE_OPENSSL = 'Use OpenSSL for this step.';

const INSTEAD: readonly (readonly [names: string, advice: string])[] = [
  ['dsaparam', 'Use "genpkey -genparam -algorithm DSA -pkeyopt dsa_paramgen_bits:2048".'],
  ['gendsa', 'Use "genpkey -paramfile FILE".'],
  ['pkeyparam storeutl', '"pkiw inspect FILE" shows what a file holds.'],
  ['s_client', formWayOut('fetch')],
  ['base64', 'Use the system\'s "base64".'],
  ['enc', `For base64, use the system's "base64". To encrypt a file, use OpenSSL.`],
  ['ciphers cmp engine errstr fipsinstall info kdf list mac passwd prime', USE_OPENSSL],
  ['rsautl', 'Use "pkeyutl", which replaces it.'],
  ['s_server s_time sess_id speed srp', USE_OPENSSL],
];

/** `md5 FILE` is short for `dgst -md5 FILE`. Any other of OpenSSL's commands is refused, and the rest is undefined. */
export function asOperation(name: string, words: readonly string[]): string[] | undefined {
  if (digestNamed(name)) return ['dgst', `-${name}`, ...words];
  const wanted = findCipher(name) ? 'enc' : name;
  const [, advice] = INSTEAD.find(([names]) => names.split(' ').includes(wanted)) ?? [];
  if (advice) throw new Refusal(`OpenSSL's command ${quote(name)} is not supported. ${advice}`);
  return undefined;
}
