import { toHex } from '../../base/bytes';
import { toUtf16be } from '../../base/bytes';
import { Refusal } from '../../base/problem';
import { isSince, targetIn } from '../../base/release';
import { wayOut } from '../../base/ways-out';
import { quote } from '../../base/wording';
import { parseDigest } from '../../ca/values';
import { isSameCertificate } from '../../checks/path/links';
import { Excerpt } from '../../conf/excerpt';
import { parseOid } from '../../conf/items';
import { ObjectFile } from '../../containers/object-file';
import { withLabels } from '../../containers/pkcs12-labels';
import { encodePkcs12 } from '../../containers/pkcs12-write';
import { sha1 } from '../../crypto/digests';
import { oldSchemeNamed, type Protection, USUAL_ROUNDS } from '../../crypto/pbe';
import { isSameKey } from '../../crypto/same-key';
import { isValidOrRefuse } from '../../crypto/verdict';
import { encodingOf, itemsOf, readElement } from '../../der/cursor';
import { standardOids } from '../../der/oids';
import { Tag } from '../../der/tags';
import * as der from '../../der/write';
import type { Certificate } from '../../x509/certificate';
import { findIssuer, seemsRoot } from '../../x509/issuers';
import { describeName } from '../../x509/name';
import { issuerFinder } from '../shared/issuers';
import { saltLength, usualProtection } from '../keys/output';
import { withPassphraseSources } from '../shared/passphrases';
import type { Pkcs12Run } from './options';

const LONGEST_CHAIN = 20;

const attribute = (name: string, ...values: Uint8Array[]) =>
  der.sequence(der.oid(standardOids().find(name) ?? name), der.setOf(values));
const textAttribute = (name: string, value: Excerpt | undefined) =>
  value ? [attribute(name, der.element(Tag.bmpString, toUtf16be(value.text)))] : [];

export async function pack(run: Pkcs12Run): Promise<void> {
  const { options, host } = run;
  const purpose = options.get('jdktrust');
  const trust = purpose && parseOid(purpose, standardOids());
  const isKeyless = options.has('nokeys', 'jdktrust');
  if (options.has('noout') || (isKeyless && options.has('nocerts')))
    throw new Refusal('There is nothing to pack. Leave out -noout, -nokeys or -nocerts.');
  if (purpose) run.unused(['inkey'], 'with -jdktrust');
  const key = isKeyless
    ? undefined
    : await run.file(options.get('inkey') ?? options.get('in'), 'The key').privateKey();
  const given = options.has('nocerts')
    ? []
    : await run.file(options.get('in'), 'The file of certificates').bundledCertificates();
  const leaf = key && given.find(({ publicKey }) => isSameKey(publicKey, key.publicKey));
  if (key && given.length > 0 && !leaf)
    throw new Refusal(
      `No certificate in ${quote(options.get('in')?.text ?? '-')} is for the key in ${quote((options.get('inkey') ?? options.get('in'))?.text ?? '-')}. ${wayOut('matchingCertificate')}`,
    );
  const more = await certificateReader(run);
  const rest = given.filter(certificate => certificate !== leaf);
  const start = leaf ?? given[0];
  const chain =
    options.has('chain') && start
      ? await issuersOf(run, start, [...rest, ...(await more(options.get('untrusted')))])
      : [];
  const isNew = (certificate: Certificate) => !rest.some(other => isSameCertificate(other, certificate));
  const others = [...rest, ...chain.filter(isNew), ...(await more(options.get('certfile')))];

  const identity = [
    ...textAttribute('friendlyName', options.get('name')),
    ...(leaf ? [attribute('localKeyID', der.octetString(sha1.hash(encodingOf(leaf.element))))] : []),
  ];
  // Windows reads the key usage bits for signing and for enciphering data.
  const usage = options.last('keyex', 'keysig');
  const marked =
    usage && der.implicit(0, der.setOf([attribute('keyUsage', der.namedBits([usage === 'keysig' ? 0 : 3]))]));
  const rounds = options.number('iter') ?? USUAL_ROUNDS;
  const protection = (word: string): Protection | undefined => {
    const used = options.last('iter', 'noiter') === 'noiter' ? 1 : rounds;
    const name = oldSchemeNamed(word);
    return word === 'NONE'
      ? undefined
      : name
        ? { scheme: 'old', name, rounds: used }
        : usualProtection(word, used);
  };
  const legacy = options.has('legacy') || targetIn(host.environment) === '1.1.1';
  const certificateScheme = options.has('descert')
    ? 'PBE-SHA1-3DES'
    : legacy
      ? 'PBE-SHA1-RC2-40'
      : options.has('nomac')
        ? 'NONE'
        : 'aes256';
  const draft = {
    certificates: [
      ...(leaf ? [{ der: encodingOf(leaf.element), attributes: identity }] : []),
      ...others.map(({ element }, index) => ({
        der: encodingOf(element),
        attributes: [
          ...textAttribute('friendlyName', options.all('caname')[index]),
          ...withLabels({ trust }),
        ],
      })),
    ],
    keys: (key ? [key] : []).map(({ pkcs8 }) => ({
      der: der.sequence(...itemsOf(readElement(pkcs8), 'a key').map(encodingOf), marked),
      attributes: [
        ...identity,
        ...textAttribute('CSPName', options.get('CSP')),
        ...(options.has('LMK') ? [attribute('LocalKeySet')] : []),
      ],
    })),
    certificateProtection: protection(options.get('certpbe')?.text ?? certificateScheme),
    keyProtection: protection(options.get('keypbe')?.text ?? (legacy ? 'PBE-SHA1-3DES' : 'aes256')),
    mac: macOf(run, legacy, rounds),
  };
  const passphrase = await host.newPassphrase('the PKCS#12 file', 0);
  const encode = () => encodePkcs12(draft, passphrase, host.random);
  // A form plans anew at every keystroke, and many rounds are slow by design.
  const plain = (_: string, value: unknown) => (value instanceof Uint8Array ? toHex(value) : value);
  const bytes = await (host.remember?.(JSON.stringify(['PKCS#12', draft, passphrase], plain), encode) ??
    encode());
  (await run.output(options.get('out'))).write(bytes, {
    secret: true,
  });
}

/** For -certfile and -untrusted, which have a passphrase of their own. */
async function certificateReader(run: Pkcs12Run) {
  const role = 'The file of certificates';
  const passin = run.options.get('passcerts');
  const host = passin && (await withPassphraseSources(run.host, { passin, passout: undefined }));
  return async (path: Excerpt | undefined) => {
    if (!path) return [];
    // That also keeps any output from replacing it.
    const file = run.file(path, role);
    return (host ? new ObjectFile(path, role, host) : file).bundledCertificates();
  };
}

const macDigest = (name: Excerpt | undefined, usual: string) => parseDigest(name ?? new Excerpt(usual));

function macOf(run: Pkcs12Run, legacy: boolean, rounds: number) {
  const { options, host } = run;
  const digest = macDigest(options.get('macalg'), legacy ? 'sha1' : 'sha256');
  if (!options.has('pbmac1_pbkdf2')) run.unused(['pbmac1_pbkdf2_md'], 'without -pbmac1_pbkdf2');
  if (options.has('nomac')) {
    run.unused(['pbmac1_pbkdf2', 'macsaltlen'], 'with -nomac');
    return undefined;
  }
  return {
    digest,
    rounds: options.last('iter', 'nomaciter') === 'nomaciter' ? 1 : rounds,
    saltLength:
      saltLength(options.number('macsaltlen')) ?? (isSince(targetIn(host.environment), '4.0') ? 16 : 8),
    pbkdf2: options.has('pbmac1_pbkdf2') ? macDigest(options.get('pbmac1_pbkdf2_md'), 'sha256') : undefined,
  };
}

/** By names and signatures alone. Dates and constraints are for whoever relies on the chain to check. */
async function issuersOf(
  run: Pkcs12Run,
  leaf: Certificate,
  spare: readonly Certificate[],
): Promise<Certificate[]> {
  const find = await issuerFinder(run);
  const chain: Certificate[] = [];
  // OpenSSL stops at what seems a root, and so packs the same certificates.
  for (let last = leaf; !seemsRoot(last);) {
    // Two CAs may have signed each other.
    const candidates = [...(await find(last.issuer)), ...spare].filter(
      other => ![leaf, ...chain].some(used => isSameCertificate(used, other)),
    );
    const match = await findIssuer(
      last,
      candidates.map(certificate => ({ certificate })),
    );
    const isSigned = isValidOrRefuse(
      match?.verdict ?? 'invalid',
      quote(describeName(last.subject)),
      'Leave out -chain, and give the chain with -certfile.',
    );
    if (!match || !isSigned || chain.length === LONGEST_CHAIN)
      throw new Refusal(
        `The chain ends before a root: ${quote(describeName(last.issuer))} was not found. Give its certificate with -CAfile.`,
      );
    chain.push((last = match.holder.certificate));
  }
  return chain;
}
