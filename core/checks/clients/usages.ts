import { listOf } from '../../base/wording';
import { KeyOid } from '../../crypto/public-key';
import { basicConstraints } from '../../x509/extensions/basic-constraints';
import { keyUsage } from '../../x509/extensions/key-usage';
import { netscapeCertificateType } from '../../x509/extensions/netscape';
import { Usage } from '../purposes';
import { anywhere, type ClientRule, flaw, type Link, lintRule, ofCa, ofServer, pathFault } from './rule';

const NETSCAPE_SERVER = 1;
const NETSCAPE_TLS_CA = 5;

/** Apple asks no more of a certificate that starts before this. */
const APPLE_RULES_START = Date.UTC(2019, 6, 1);
const isRecent = ({ certificate }: Link) => Number(certificate.notBefore.date) >= APPLE_RULES_START;

/** It has a keyUsage with some bits, and none of these. */
function lacks({ target }: Link, ...wanted: number[]): boolean {
  const usages = target.value(keyUsage) ?? [];
  return usages.length > 0 && !wanted.some(bit => usages.includes(bit));
}

const hasRsaKey = ({ certificate }: Link) => certificate.publicKey.algorithm.oid === KeyOid.rsa;
const isUseless = (link: Link) => lacks(link, Usage.sign, Usage.encipher, Usage.agree);

/** The nearest that its extendedKeyUsage comes to serverAuth. */
function nearestPurpose({ target: { purposes } }: Link): string | undefined {
  if (!purposes || purposes.includes('serverAuth')) return undefined;
  const near = ['anyExtendedKeyUsage', 'nsSGC', 'clientAuth'].find(purpose => purposes.includes(purpose));
  return near ?? (purposes.length > 0 ? 'other' : 'none');
}

const purposeIs = (nearest: string) =>
  flaw(
    'purpose',
    'Its extendedKeyUsage lacks serverAuth',
    'Issue it with serverAuth in its extendedKeyUsage',
    link =>
      nearestPurpose(link) === nearest &&
      `it has ${listOf(link.target.purposes?.slice(0, 8) ?? [], 'and') || 'nothing'}`,
  );

const notCa = (fits: (link: Link) => boolean) =>
  flaw(
    'not-ca',
    'It has issued a certificate, but is not marked as a CA',
    'Issue it with "basicConstraints = critical, CA:TRUE"',
    link => !link.target.isCa && fits(link),
  );
const hasConstraints = ({ target }: Link) => target.extension(basicConstraints) !== undefined;
const hasUsage = ({ target }: Link) => target.extension(keyUsage) !== undefined;

const serverIsCa = (hasPurposes: boolean) =>
  flaw(
    'server-is-ca',
    'It is marked as a CA',
    'Issue it with "basicConstraints = CA:FALSE"',
    ({ target }) => target.isCa && (target.purposes !== undefined) === hasPurposes,
  );

const WRONG_PURPOSE = { server: 'all', selfSigned: 'all -java apple', root: 'chromium firefox libssl go' };

export const USAGE_RULES: readonly ClientRule[] = [
  [purposeIs('other'), { ...WRONG_PURPOSE, intermediate: 'all -java' }],
  [purposeIs('clientAuth'), { ...WRONG_PURPOSE, intermediate: 'all -java -nss' }],
  [
    purposeIs('anyExtendedKeyUsage'),
    {
      ...ofServer('firefox nss libssl rustls apple'),
      intermediate: 'all -chromium -go -java',
      root: 'firefox libssl',
    },
  ],
  [
    purposeIs('nsSGC'),
    {
      ...ofServer('chromium firefox gnutls go rustls apple'),
      intermediate: 'chromium firefox go rustls',
      root: 'chromium firefox go',
    },
  ],
  [
    purposeIs('none'),
    {
      server: 'all -gnutls -go apple',
      selfSigned: 'all -gnutls -go -java apple',
      intermediate: 'chromium firefox libssl rustls',
      root: 'chromium firefox libssl',
    },
  ],
  [
    flaw('ocsp-signer', 'Its extendedKeyUsage also has OCSPSigning', 'Remove that purpose', ({ target }) =>
      target.purposes?.includes('OCSPSigning'),
    ),
    ofServer('firefox'),
  ],
  [lintRule('server-without-purposes', isRecent), ofServer('apple')],
  [lintRule('server-life', isRecent), ofServer('apple')],
  [
    lintRule('server-cannot-sign', link => isUseless(link)),
    { server: 'all -go -rustls', selfSigned: 'all -go -rustls -java' },
  ],
  [
    lintRule('server-cannot-sign', link => lacks(link, Usage.sign) && !isUseless(link)),
    { server: 'chromium gnutls java', selfSigned: 'chromium gnutls' },
  ],
  [
    flaw(
      'server-key-usage',
      'Its keyUsage lacks what its kind of key needed in older TLS',
      'Give an RSA key keyEncipherment too, and any other digitalSignature',
      link =>
        !isUseless(link) &&
        (hasRsaKey(link) ? lacks(link, Usage.encipher) : lacks(link, Usage.sign, Usage.agree)),
    ),
    ofServer('nss'),
  ],
  [
    lintRule('empty-extension', ({ target }) => target.value(keyUsage)?.length === 0),
    {
      server: 'chromium firefox nss libssl java',
      selfSigned: 'chromium firefox nss libssl -curl',
      intermediate: 'all -go -rustls',
      root: 'all -go -rustls -nss',
    },
  ],
  [
    flaw(
      'netscape-type',
      'Its nsCertType rules out a TLS server',
      'Leave nsCertType out',
      ({ target, depth }) =>
        target
          .value(netscapeCertificateType)
          ?.every(bit => bit !== (depth === 0 ? NETSCAPE_SERVER : NETSCAPE_TLS_CA)),
    ),
    { server: 'libssl java', selfSigned: 'libssl', intermediate: 'nss' },
  ],
  [serverIsCa(true), ofServer('firefox nss rustls')],
  [serverIsCa(false), ofServer('firefox rustls')],
  [notCa(hasConstraints), { intermediate: 'all', root: 'all -rustls' }],
  [
    notCa(link => !hasConstraints(link) && hasUsage(link)),
    { intermediate: 'all', root: 'firefox go java python' },
  ],
  [
    notCa(link => !hasConstraints(link) && !hasUsage(link) && link.certificate.version > 1n),
    { intermediate: 'all', root: 'firefox libssl go java' },
  ],
  [notCa(({ certificate }) => certificate.version === 1n), { intermediate: 'all', root: 'python' }],
  [
    flaw(
      'no-cert-sign',
      'Its keyUsage lacks keyCertSign',
      'Issue it with "keyUsage = critical, keyCertSign, cRLSign"',
      link => lacks(link, Usage.certificates),
    ),
    { intermediate: 'all -rustls', root: 'all -rustls -nss' },
  ],
  [pathFault('path-length'), { intermediate: 'all', root: 'all -java -rustls' }],

  // Python 3.13 turns on OpenSSL's strict checks, which pass over a lone certificate.
  [
    pathFault('no-key-usage', 'Issue it with "keyUsage = critical, keyCertSign, cRLSign"'),
    anywhere('python'),
  ],
  [
    pathFault('constraints-not-critical', 'Issue it with "basicConstraints = critical, CA:TRUE"'),
    anywhere('python'),
  ],
  [pathFault('no-subject-key-id', 'Issue it with "subjectKeyIdentifier = hash"'), ofCa('python')],
  [pathFault('no-subject-key-id', 'Issue it with "basicConstraints = CA:FALSE"'), ofServer('python')],
  [pathFault('leaf-path-length', 'Issue it with no pathlen'), ofServer('python')],
  [pathFault('idle-path-length', 'Issue it with no pathlen, or as a CA with keyCertSign'), ofCa('python')],
  [pathFault('leaf-cert-sign', 'Issue it without keyCertSign'), ofServer('python')],
  [
    flaw(
      'version-1',
      'It is a version 1 certificate',
      'Issue it with a section of extensions',
      ({ certificate }) => certificate.version === 1n,
    ),
    { server: 'rustls', selfSigned: 'rustls python' },
  ],
];
