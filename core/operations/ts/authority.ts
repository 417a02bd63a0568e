import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { parseDigest } from '../../ca/values';
import { type Config, lookUp, sectionNamed } from '../../conf/config';
import type { Excerpt } from '../../conf/excerpt';
import { parseOid, readList } from '../../conf/items';
import type { StampDraft } from '../../containers/messages/timestamps';
import { sha1, sha256 } from '../../crypto/digests';
import type { OidNames } from '../../der/oids';
import { isSince } from '../../base/release';
import { purposesOf } from '../../checks/purposes';
import { loadSigningPair } from '../shared/messages';
import { signerFor } from '../shared/signing';
import type { TsRun } from './options';

const MOST_DIGITS = 6;
const UNITS = {
  secs: ['seconds', 2 ** 31 - 1],
  millisecs: ['millis', 999],
  microsecs: ['micros', 999],
} as const;

function numberIn(word: Excerpt, most: number): number {
  if (/^\d+$/.test(word.text) && Number(word.text) <= most) return Number(word.text);
  throw word.refusal(`${quote(word.text)} is not a whole number from 0 to ${String(most)}. Write one.`);
}

function accuracyIn(list: Excerpt | undefined): StampDraft['accuracy'] {
  const parts = (list ? readList(list) : []).map(({ name, value }) => {
    const [, unit] = Object.entries(UNITS).find(([word]) => word === name.text) ?? [];
    if (!unit) throw name.refusal(`${quote(name.text)} is not a unit. Use secs, millisecs or microsecs.`);
    return [unit[0], value ? numberIn(value, unit[1]) : 0] as const;
  });
  return Object.fromEntries(parts.filter(([, amount]) => amount > 0));
}

/** The time-stamping authority that a config's section and the options describe. */
export async function authorityIn(run: TsRun, config: Config, oids: OidNames) {
  const { options } = run;
  const named = options.get('section') ?? lookUp(config, 'tsa', 'default_tsa')?.value;
  if (!named)
    throw new Refusal(
      'The config names no time-stamping authority. Give a -config with default_tsa in [tsa], or -section.',
    );
  const section = sectionNamed(config, named);
  const get = (key: string) => lookUp(config, section.name, key)?.value;
  function required(key: string): Excerpt {
    const value = get(key);
    if (value) return value;
    throw new Refusal(
      `The section ${quote(section.name)} has no ${key}. Add that key.`,
      section.header,
      'missing-key',
    );
  }
  function isOn(key: string): boolean {
    const word = get(key);
    if (!word || word.text === 'yes' || word.text === 'no') return word?.text === 'yes';
    throw word.refusal(`${quote(word.text)} is neither yes nor no. Write one of them.`);
  }
  const wordsIn = (list: Excerpt | undefined) =>
    (list ? readList(list) : []).map(({ name, value }) => value ?? name);
  const device = get('crypto_device');
  if (device && !['builtin', 'pkcs11'].includes(device.text))
    throw device.refusal(
      `The engine ${quote(device.text)} is not supported. Name a key on a token by a pkcs11: URI.`,
    );

  const [digits, idDigest] = [get('clock_precision_digits'), get('ess_cert_id_alg')];
  const settings = {
    serialFile: required('serial'),
    policy: parseOid(options.get('tspolicy') ?? required('default_policy'), oids),
    otherPolicies: wordsIn(get('other_policies')).map(word => parseOid(word, oids)),
    digests: wordsIn(required('digests')).map(parseDigest),
    accuracy: accuracyIn(get('accuracy')),
    digits: digits ? numberIn(digits, MOST_DIGITS) : 0,
    isOrdered: isOn('ordering'),
    isNamed: isOn('tsa_name'),
    namesChain: isOn('ess_cert_id_chain'),
    idDigest: idDigest ? parseDigest(idDigest) : isSince(oids.release, '3.5') ? sha256 : sha1,
  };
  const signerDigest = options.get('algorithm') ?? required('signer_digest');
  const path = options.get('signer') ?? required('signer_cert');
  const { certificate, key } = await loadSigningPair(
    run,
    path,
    options.get('inkey') ?? required('signer_key'),
  );
  if (!purposesOf(certificate).some(({ name, leaf }) => name === 'Time Stamp signing' && leaf > 0))
    throw path.refusal(
      `${quote(path.text)} may not sign time stamps. Issue it with "extendedKeyUsage = critical, timeStamping" and no other purpose, and with no key usage but digitalSignature or nonRepudiation.`,
    );
  if (Number(certificate.notAfter.date) < Number(run.host.now()))
    run.warn(`${quote(path.text)} has expired, so no client will accept the time stamp.`);
  const chainPath = options.get('chain') ?? get('certs');
  const chain = chainPath ? await run.file(chainPath, "The authority's chain").certificates() : [];
  return { ...settings, certificate, chain, signer: signerFor(run, key, signerDigest, []) };
}

export type TimestampAuthority = Awaited<ReturnType<typeof authorityIn>>;
