/* eslint-disable no-control-regex -- These are the bytes that binary formats start with. */
import { toLatin1 } from '../../base/bytes';
import type { Format, Item } from './format';

const SEQUENCE = String.raw`\x30(?:[\0-\x7f]|\x81.|\x82..|\x83...|\x84....)`;
/** PBES2 three SEQUENCEs down, with AES-256 in CCM or as a key wrap with padding. */
const BCFKS = new RegExp(
  String.raw`^(?:${SEQUENCE}){3}\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x05\x0d.{0,200}\x60\x86\x48\x01\x65\x03\x04\x01[\x2f\x30]`,
  's',
);

/** What people take for a PKI file, and we do not read. The viewer opens these only to say what does. */
export const foreign: Format = {
  suffixes: { bks: [], bcfks: [], uber: [] },
  isBinary: true,
  // It is sound DER, and would otherwise be shown as a nameless SEQUENCE.
  read: ({ bytes }) => (BCFKS.test(toLatin1(bytes.subarray(0, 256))) ? { items: [] } : undefined),
};

const convertWith = (type: string) =>
  `With Bouncy Castle's library, "keytool -importkeystore -srckeystore FILE -srcstoretype ${type} -providerpath bcprov.jar -providerclass org.bouncycastle.jce.provider.BouncyCastleProvider -destkeystore new.p12" makes a PKCS#12 file of it`;

/** How each starts, what it is, and the way to open it. One that is `unrelated` does not stand in for a PKI file. */
const SIGNS: readonly (readonly [RegExp, string, string, 'unrelated'?])[] = [
  [
    /^-----BEGIN SSH2 ENCRYPTED/,
    'a private key in the format of ssh.com',
    'PuTTYgen imports it, and saves it as a .ppk or for OpenSSH',
  ],
  [/^\{\s*"keys"\s*:\s*\[\s*\]\s*\}\s*$/, 'a JWK Set with no keys', 'Get it again from whoever publishes it'],
  [/^-----BEGIN SSH SIG/, 'an SSH signature', '"ssh-keygen -Y verify" checks it', 'unrelated'],
  [
    /^PuTTY-User-Key-File-(?![23]:)/,
    "a key in a version of PuTTY's format other than 2 and 3",
    'PuTTYgen saves it as one of those',
  ],
  [
    /^(-----BEGIN PGP|[\x95\x99\xc5\xc6]..[\x03-\x06]|[\x94\x98\xc5\xc6].[\x04-\x06])/s,
    'PGP data',
    '"gpg --list-packets FILE" shows it',
    'unrelated',
  ],
  // Its version, a salt of 20 bytes and a count of rounds. An UBER store starts in the same way.
  [
    /^\0\0\0[\0-\x02]\0\0\0\x14.{20}\0\0/s,
    'a Bouncy Castle keystore (BKS or UBER)',
    `${convertWith('BKS')}. For an UBER store, write that in place of BKS`,
  ],
  [BCFKS, 'a Bouncy Castle FIPS keystore (BCFKS)', convertWith('BCFKS')],
  // The first bytes of JKS, JCEKS or DER, each turned into U+FFFD.
  [
    /^((\xef\xbf\xbd){2,4}\0\0\0[\x01\x02]|\x30\xef\xbf\xbd)/,
    "a binary file that was rewritten as text, as Maven's resource filtering does to a keystore",
    'That cannot be undone. Take the original, and leave it out of the filtering',
  ],
  [
    /^PK\x03\x04.*(Index\/|index\.apxl|Data\/|\.iwa)/s,
    'a Keynote presentation',
    'Open it in Keynote',
    'unrelated',
  ],
  [/^PK\x03\x04/, 'a ZIP archive', 'Unpack it, and open the files in it', 'unrelated'],
  [/^\x1f\x8b/, 'compressed with gzip', 'Unpack it first'],
  [/^%PDF-/, 'a PDF document', 'Open it in a PDF reader', 'unrelated'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the file itself', 'Run "git lfs pull"'],
  [/^.GITCRYPT/s, 'encrypted with git-crypt', 'Run "git-crypt unlock"'],
  [/^\$ANSIBLE_VAULT/, 'encrypted with Ansible Vault', '"ansible-vault view FILE" shows it'],
  [/^Salted__|^U2FsdGVkX1/, 'encrypted with "openssl enc"', 'Decrypt it with "openssl enc -d"'],
  [
    /^(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|title|h1)/i,
    'an HTML page, probably an error that was saved in place of a download',
    'Read it as text, and download the file again',
  ],
];

function signOf(text: string, bytes: Uint8Array | undefined) {
  const heads = [text.slice(0, 4096).trimStart(), bytes ? toLatin1(bytes.subarray(0, 4096)) : ''];
  return SIGNS.find(([pattern]) => heads.some(head => pattern.test(head)));
}

export const isUnrelated = (text: string, bytes: Uint8Array) => signOf(text, bytes)?.[3] !== undefined;

/** Names what is known to be no PKI file of ours, and the way to open it. It follows "is". */
export function explainForeign(text: string, bytes?: Uint8Array): string | undefined {
  const [, what, way] = signOf(text, bytes) ?? [];
  return what && way && `${what}. ${way}.`;
}

/** Likewise, of a block that only looks like PEM. */
export function explainForeignBlock({ block }: Item): string | undefined {
  return block && explainForeign(`-----BEGIN ${block.label}`);
}
