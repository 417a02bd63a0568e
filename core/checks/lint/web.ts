import { bitLength } from '../../base/bytes';
import { count, quote } from '../../base/wording';
import { describeKey } from '../../crypto/public-key';
import { DAY } from '../../der/time';
import { basicConstraints } from '../../x509/extensions/basic-constraints';
import { certificatePolicies } from '../../x509/extensions/certificate-policies';
import { authorityInfoAccess } from '../../x509/extensions/information-access';
import { keyUsage } from '../../x509/extensions/key-usage';
import { describeIpAddress } from '../../x509/ip-address';
import { AttributeOid, attributeText, attributesOf } from '../../x509/name';
import { Usage } from '../purposes';
import { anyName } from './alt-names';
import type * as Suffixes from './public-suffixes';
import { type LintTarget, must, type Rules, should } from './rule';
import { daysOf, isBrowserKey } from './server';

// The CA/Browser Forum's Baseline Requirements for TLS server certificates.

/** From when each longest life, in days, holds. */
const LIVES = [
  ['2018-03-01', 825],
  ['2020-09-01', 398],
  ['2026-03-15', 200],
  ['2027-03-15', 100],
  ['2029-03-15', 47],
] as const;
const INTERNAL_NAME =
  /^[^.]*$|\.(local|localhost|localdomain|internal|lan|home|corp|test|example|invalid|home\.arpa)$/i;
const PRIVATE_ADDRESS =
  /^((0|10|127|169\.254|172\.(1[6-9]|2\d|3[01])|192\.168)\.|f[cd]..:|fe[89ab].:|::1?$)/i;

/** The requirements bind only what was issued after they came into force, and many roots are older. */
const isSince = (day: string, { certificate }: LintTarget) =>
  !certificate || Number(certificate.notBefore.date) >= Date.parse(day);
const FIRST_DAY = '2012-07-01';
const COMMON_NAMES_DAY = '2017-06-08';

const commonNames = ({ subject }: LintTarget) =>
  subject ? attributesOf(subject, AttributeOid.commonName).map(attributeText) : [];

const listedNames = ({ altNames }: LintTarget) =>
  altNames.flatMap(name =>
    name.type === 'IP' ? describeIpAddress(name.address) : name.type === 'DNS' ? name.text : [],
  );

/** Of a self-signed server, other rules have more to say. */
const isNewRoot = (target: LintTarget) => target.seemsRoot && target.isCa && isSince(FIRST_DAY, target);

export const WEB_RULES: Rules<typeof Suffixes> = {
  'web-life': must(
    'Baseline Requirements 6.3.2',
    'It lasts longer than a public server certificate may',
    'Issue it for fewer days',
    ({ certificate, isCa }) => {
      const [, most] =
        LIVES.findLast(([since]) => Date.parse(since) <= Number(certificate?.notBefore.date)) ?? [];
      // Both the first and the last second count.
      return (
        certificate &&
        !isCa &&
        most !== undefined &&
        daysOf(certificate) + 1000 / DAY > most &&
        `the most is ${count(most, 'day')}`
      );
    },
  ),
  'web-without-names': must(
    'Baseline Requirements 7.1.2.7.12',
    'Its subjectAltName is missing, or lists more than hosts and IP addresses',
    'List only DNS: and IP: names',
    ({ subject, isCa, altNames }) =>
      subject &&
      !isCa &&
      (altNames.length === 0 || altNames.some(({ type }) => type !== 'DNS' && type !== 'IP')),
  ),
  'web-internal-name': must(
    'Baseline Requirements 7.1.2.7.12',
    'It has a name or an address that nobody can own',
    'Use a public name, or a private CA',
    (target, { hasPublicSuffix }) =>
      anyName('DNS', text => INTERNAL_NAME.test(text) || !hasPublicSuffix(text))(target) ||
      target.altNames
        .flatMap(name => (name.type === 'IP' ? describeIpAddress(name.address) : []))
        .find(text => PRIVATE_ADDRESS.test(text)),
  ),
  'web-common-name': must(
    'Baseline Requirements 7.1.4.3',
    'The common name is not an exact copy of one alternative name, or there is a second',
    'Copy one host from subjectAltName, or leave the common name out',
    target => {
      const wrong = commonNames(target).find(
        (text, place) => place > 0 || !listedNames(target).includes(text),
      );
      return !target.isCa && wrong !== undefined && quote(wrong);
    },
  ),
  'web-ca-common-name': must(
    'Baseline Requirements 7.1.2.10.2',
    'The CA has no common name, or more than one',
    "Give it one that tells it from its owner's other CAs",
    target => target.isCa && isSince(COMMON_NAMES_DAY, target) && commonNames(target).length !== 1,
  ),
  'web-wildcard-suffix': must(
    'Baseline Requirements 3.2.2.6',
    'A wildcard covers a public suffix, whose names have many owners',
    'Put the wildcard under a domain of your own',
    (target, { isPublicSuffix }) =>
      anyName('DNS', text => text.startsWith('*.') && isPublicSuffix(text.slice(2)))(target),
  ),
  'web-root-extensions': must(
    'Baseline Requirements 7.1.2.1.2',
    "The root's extensions are not those of a public root",
    'Give it a critical basicConstraints, a critical keyUsage with keyCertSign and cRLSign, and no extendedKeyUsage',
    target => {
      const { extension, purposes, value } = target;
      if (!isNewRoot(target)) return false;
      if (purposes) return 'it has extendedKeyUsage';
      if (!extension(basicConstraints)?.critical) return 'basicConstraints is not critical';
      if (!extension(keyUsage)?.critical) return 'keyUsage is missing or not critical';
      return (
        ![Usage.certificates, Usage.crls].every(bit => value(keyUsage)?.includes(bit)) && 'keyUsage lacks one'
      );
    },
  ),
  'web-root-limits': should(
    'Baseline Requirements 7.1.2.1.2, 7.1.2.1.4',
    'The root has a limit that belongs on the CAs under it',
    'Remove it',
    target =>
      isNewRoot(target) &&
      (target.extension(certificatePolicies)
        ? 'certificatePolicies'
        : target.value(basicConstraints)?.pathLength !== undefined && 'pathlen'),
  ),
  'web-purposes': must(
    'Baseline Requirements 7.1.2.7.10',
    'Its extendedKeyUsage lacks serverAuth, or allows more than TLS',
    'Write "extendedKeyUsage = serverAuth"',
    ({ certificate, isCa, purposes = [] }) =>
      certificate &&
      !isCa &&
      (!purposes.includes('serverAuth') ||
        purposes.some(purpose =>
          /^(codeSigning|emailProtection|timeStamping|OCSPSigning|anyExtendedKeyUsage)$/.test(purpose),
        )),
  ),
  'web-key': must(
    'Baseline Requirements 6.1.5',
    'The key is of a kind or size that is not allowed',
    'Use P-256, P-384, P-521, or RSA of 2048 bits or more in whole bytes',
    ({ publicKey }) => {
      const key = publicKey?.details;
      const bits = key?.type === 'rsa' ? bitLength(key.modulus) : 2048;
      return (
        publicKey &&
        (!(isBrowserKey(publicKey) || (key?.type === 'ec' && key.curve.nist === 'P-521')) ||
          bits < 2048 ||
          bits % 8 > 0) &&
        describeKey(publicKey)
      );
    },
  ),
  'web-rsa-exponent': should(
    'Baseline Requirements 6.1.6',
    "The RSA key's exponent is under 65537, or longer than 256 bits",
    'Make a new key with the exponent 65537',
    target => {
      const key = target.publicKey?.details;
      return (
        key?.type === 'rsa' &&
        isSince(FIRST_DAY, target) &&
        (key.exponent < 65537n || bitLength(key.exponent) > 256)
      );
    },
  ),
  'web-serial': must(
    'Baseline Requirements 7.1.2.7',
    'The serial number is too short to hold 64 random bits',
    'Set "rand_serial = yes"',
    ({ certificate, seemsRoot }) =>
      // One in a great many random numbers starts with so many zeros.
      certificate && !seemsRoot && bitLength(certificate.serial) < 40,
  ),
  'web-policy': must(
    'Baseline Requirements 7.1.2.7.9',
    "It has none of the CA/Browser Forum's policies, which say how its holder was checked",
    'Add one, such as 2.23.140.1.2.1',
    ({ certificate, isCa, value }) =>
      certificate && !isCa && !value(certificatePolicies)?.some(({ oid }) => oid.startsWith('2.23.140.1.')),
  ),
  'web-issuer-access': must(
    'Baseline Requirements 7.1.2.7.6',
    'It has no authorityInfoAccess',
    'Add "authorityInfoAccess = caIssuers;URI:http://…"',
    ({ certificate, isCa, extension }) => certificate && !isCa && !extension(authorityInfoAccess),
  ),
};
