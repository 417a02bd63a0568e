import { describeKey } from '../../crypto/public-key';
import { basicConstraints } from '../../x509/extensions/basic-constraints';
import { extendedKeyUsage } from '../../x509/extensions/extended-key-usage';
import { keyUsage } from '../../x509/extensions/key-usage';
import { Usage } from '../purposes';
import { must, type Rules, should } from './rule';

const ENCIPHER_DATA = 3;

/** The key usages of which each purpose needs one (RFC 5280 4.2.1.12). */
const NEEDS: Readonly<Record<string, readonly number[]>> = {
  serverAuth: [Usage.sign, Usage.encipher, Usage.agree],
  clientAuth: [Usage.sign, Usage.agree],
  codeSigning: [Usage.sign],
  emailProtection: [Usage.sign, Usage.commit, Usage.encipher, Usage.agree],
  timeStamping: [Usage.sign, Usage.commit],
  OCSPSigning: [Usage.sign, Usage.commit],
};

export const USAGE_RULES = {
  'ca-not-critical': must(
    'RFC 5280 4.2.1.9',
    "The CA's basicConstraints is not critical",
    'Write "basicConstraints = critical, CA:TRUE"',
    ({ certificate, isCa, extension, value }) =>
      certificate &&
      isCa &&
      !extension(basicConstraints)?.critical &&
      value(keyUsage)?.includes(Usage.certificates) !== false,
  ),
  'ca-without-key-usage': must(
    'RFC 5280 4.2.1.3',
    'It is a CA but has no keyUsage, which strict verifiers refuse',
    'Add "keyUsage = critical, keyCertSign, cRLSign"',
    ({ certificate, isCa, extension }) => certificate && isCa && !extension(keyUsage),
  ),
  'ca-cannot-sign': should(
    'RFC 5280 6.1.4',
    "The CA's keyUsage lets it sign neither certificates nor CRLs",
    'Add keyCertSign and cRLSign',
    ({ isCa, value }) =>
      isCa && value(keyUsage)?.every(bit => bit !== Usage.certificates && bit !== Usage.crls),
  ),
  'cert-sign-without-ca': must(
    'RFC 5280 4.2.1.3',
    'It has keyCertSign but is not a CA',
    'Remove keyCertSign, or add CA:TRUE',
    ({ certificate, isCa, value }) => certificate && !isCa && value(keyUsage)?.includes(Usage.certificates),
  ),
  'idle-path-length': must(
    'RFC 5280 4.2.1.9',
    'It has a pathlen although it cannot sign certificates, or a negative one',
    'Remove the pathlen',
    ({ isCa, value }) => {
      const length = value(basicConstraints)?.pathLength;
      return (
        length !== undefined &&
        (length < 0n || !isCa || value(keyUsage)?.includes(Usage.certificates) === false)
      );
    },
  ),
  'key-usage-not-critical': should(
    'RFC 5280 4.2.1.3',
    'keyUsage is not critical',
    'Start its value with "critical,"',
    ({ certificate, extension }) => certificate && extension(keyUsage)?.critical === false,
  ),
  'usage-unfit-for-key': must(
    'RFC 3279 2.3, RFC 8813 3, RFC 8410 5',
    'keyUsage claims what this kind of key cannot do',
    'Only RSA and ML-KEM encipher keys, and only EC, Diffie-Hellman and the X curves agree on them. Remove that usage',
    ({ publicKey, value }) => {
      const details = publicKey?.details;
      const use = details?.type === 'fixed' ? details.scheme.use : undefined;
      const agrees = details?.type === 'ec' || details?.type === 'dh' || use === 'agreement';
      const unfit = [
        ...(details?.type === 'rsa' ? [] : use === 'kem' ? [ENCIPHER_DATA] : [Usage.encipher, ENCIPHER_DATA]),
        ...(agrees ? [] : [Usage.agree]),
      ];
      return (
        publicKey &&
        details?.type !== 'other' &&
        value(keyUsage)?.some(bit => unfit.includes(bit)) &&
        describeKey(publicKey)
      );
    },
  ),
  'purpose-without-usage': should(
    'RFC 5280 4.2.1.12',
    'keyUsage rules out a purpose that extendedKeyUsage lists',
    'Add digitalSignature',
    ({ isCa, purposes, value }) => {
      const usages = value(keyUsage);
      return (
        !isCa && usages && purposes?.find(purpose => NEEDS[purpose]?.every(bit => !usages.includes(bit)))
      );
    },
  ),
  'any-purpose-critical': should(
    'RFC 5280 4.2.1.12',
    'extendedKeyUsage allows any purpose, yet is critical',
    'Remove "critical," from it',
    ({ purposes, extension }) =>
      purposes?.includes('anyExtendedKeyUsage') && extension(extendedKeyUsage)?.critical,
  ),
  'time-stamping-purpose': must(
    'RFC 3161 2.3',
    'timeStamping is not the only purpose, or is not critical',
    'Write "extendedKeyUsage = critical, timeStamping"',
    ({ isCa, purposes, extension }) =>
      !isCa &&
      purposes?.includes('timeStamping') &&
      (purposes.length > 1 || !extension(extendedKeyUsage)?.critical),
  ),
} satisfies Rules;
