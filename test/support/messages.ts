// Signed and encrypted messages, made by one of pkiw and OpenSSL and read by the other.
import { existsSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Refusal } from '../../core/base/problem';
import { Folder } from './folder';

export const TEXT = 'First line  \nsecond\r\n\n-- \nlast, with no end';
export const BINARY = Buffer.from(Array.from({ length: 3000 }, (_, place) => (place * 7) % 256));
export const SHARED_KEY = '-secretkey 000102030405060708090a0b0c0d0e0f';
export const by = name => `-signer ${name}.crt -inkey ${name}.key`;

let made;

/** A root, an intermediate, and people under the root, but for "far", who is under the intermediate. */
export function messageFolder() {
  if (made) return made.copy();
  made = new Folder({ 'a.txt': TEXT, 'a.bin': BINARY, empty: '' });
  made.openssl('dsaparam -out dsa.pem 1024');
  const curve = name => `-newkey ec -pkeyopt ec_paramgen_curve:${name}`;
  const ca = `${curve('P-256')} -addext basicConstraints=critical,CA:TRUE`;
  const under = name => `-CA ${name}.crt -CAkey ${name}.key -addext subjectKeyIdentifier=hash`;
  for (const [name, how] of Object.entries({
    root: ca,
    sub: `${ca} ${under('root')}`,
    rsa: `-newkey rsa:2048 ${under('root')}`,
    rsa2: `-newkey rsa:2048 -pkeyopt rsa_keygen_primes:3 ${under('root')}`,
    ec: `${curve('P-256')} ${under('root')}`,
    ec2: `${curve('P-521')} ${under('root')}`,
    brainpool: `${curve('brainpoolP256r1')} ${under('root')}`,
    far: `${curve('P-256')} ${under('sub')}`,
    server: `${curve('P-256')} ${under('root')} -addext extendedKeyUsage=serverAuth`,
    ed25519: `-newkey ed25519 ${under('root')}`,
    dsa: `-newkey dsa:dsa.pem ${under('root')}`,
    ed448: `-newkey ed448 ${under('root')}`,
  }))
    made.openssl(
      `req -x509 -noenc -utf8 -subj /O=Zoë+OU=Mail/CN=${name} -keyout ${name}.key -out ${name}.crt ${how}`,
    );
  return made.copy();
}

/** In this process, with the status that pkiw would exit with. */
export async function ours(folder, line, more = {}) {
  let said = '';
  const host = {
    ...folder.host(),
    tell: text => (said += text),
    warn: ({ message }) => (said += `${message}\n`),
    ...more,
  };
  try {
    const { output, status, report } = await (await folder.plan(line, host)).commit();
    return { status, bytes: Buffer.from(output), stderr: said + report };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { status: error.exitStatus ?? 1, bytes: Buffer.alloc(0), stderr: said + error.message };
  }
}

const TRUST = '-CAfile root.crt -no-CApath';
const FORMS = ['SMIME', 'PEM', 'DER'];

/** How a message is made, and how it is read. Each way of laying it out goes with the next of the keys. */
function signatures(moreKeys) {
  const keys = {
    smime: [
      by('rsa'),
      by('ec'),
      `${by('rsa2')} ${by('ec2')} -md sha512`,
      `${by('far')} -certfile sub.crt`,
      `${by('rsa')} -md sha1`,
    ],
    cms: [
      `${by('rsa')} -keyopt rsa_padding_mode:pss`,
      `${by('rsa')} -keyopt rsa_padding_mode:pss -keyopt rsa_pss_saltlen:20 -keyopt rsa_mgf1_md:sha1 ${by('rsa2')} -md sha384`,
      `${by('ec')} -keyid`,
      `${by('brainpool')} ${by('rsa')} -md sha224`,
      by('rsa'),
      `${by('far')} -certfile sub.crt`,
      `${by('rsa')} -econtent_type 1.2.3.4`,
    ],
  };
  let turn = 0;
  const layouts = ['cms', 'smime'].flatMap(command =>
    FORMS.flatMap(form =>
      ['', '-nodetach', '-nodetach -stream'].flatMap(attach =>
        ['', '-binary', '-text'].flatMap(mode => {
          // OpenSSL's smime cannot verify what it signs in these ways.
          if (command === 'smime' && !attach && (form === 'SMIME') === (mode === '-binary')) return [];
          if (!attach && form !== 'SMIME' && mode === '-text') return [];
          const file = mode === '-binary' ? 'a.bin' : 'a.txt';
          const key = keys[command][turn++ % keys[command].length];
          const attributes = key.includes('econtent') ? '' : ['', '-noattr', '-nosmimecap', ''][turn % 4];
          // Nor can OpenSSL 3.0 stream a signature by PSS.
          const layout = key.includes('pss') ? attach.replace(' -stream', '') : attach;
          const content = attach || form === 'SMIME' ? '' : `-content ${file}`;
          return [
            [
              `${command} -sign -in ${file} ${key} ${layout} ${mode} ${attributes}`,
              `${command} -verify ${TRUST} ${mode} ${content}`,
              form,
            ],
          ];
        }),
      ),
    ),
  );
  const pair = (sign, verify, form = 'SMIME') => [
    `cms -sign -in a.txt ${sign}`,
    `cms -verify ${TRUST} ${verify}`,
    form,
  ];
  return [
    ...layouts,
    ...['sha1', 'sha256', 'sha512'].map(digest => pair(`${by('rsa')} -cades -md ${digest}`, '-cades')),
    pair(`${by('ec')} -nocerts`, '-certfile ec.crt -nointern'),
    pair(`${by('ec')} -crlfeol -to a@example.com -subject Hello`, ''),
    pair(`${by('ec')} -crlfeol -binary`, '-crlfeol -binary'),
    pair(`${by('ec')} -asciicrlf`, '-content a.txt', 'DER'),
    pair(`${by('ec')} -stream`, '', 'DER'),
    pair(`${by('ec')} -in empty -nodetach`, '', 'DER'),
    pair(`${by('ec')} -in empty`, ''),
    pair(by('server'), '-purpose any'),
    pair(`${by('dsa')} -noattr`, ''),
    ...moreKeys.flatMap(key => [pair(key, ''), pair(`${key} -nodetach`, '', 'DER')]),
  ];
}

function envelopes() {
  const oaep = '-recip rsa.crt -keyopt rsa_padding_mode:oaep';
  const ways = [
    ['rsa.crt', '-inkey rsa.key'],
    ['ec.crt rsa2.crt rsa.crt', '-inkey rsa2.key -recip rsa2.crt'],
    ['-keyid rsa.crt ec.crt', '-inkey rsa.key -recip rsa.crt'],
    [oaep, '-inkey rsa.key'],
    [`${oaep} -keyopt rsa_oaep_md:sha256`, '-inkey rsa.key'],
    [
      `${oaep} -keyopt rsa_oaep_md:sha384 -keyopt rsa_mgf1_md:sha1 -keyopt rsa_oaep_label:0102`,
      '-inkey rsa.key',
    ],
    ['ec.crt', '-inkey ec.key'],
    ['-keyid ec2.crt ec.crt', '-inkey ec2.key -recip ec2.crt'],
    ['-recip brainpool.crt -keyopt ecdh_kdf_md:sha256 -keyopt ecdh_cofactor_mode:1', '-inkey brainpool.key'],
    ['-aes128-wrap -recip ec.crt -keyopt ecdh_kdf_md:sha512', '-inkey ec.key -recip ec.crt'],
    [`${SHARED_KEY} -secretkeyid 0a0b`, `${SHARED_KEY} -secretkeyid 0a0b`],
  ];
  const modes = ['-binary', '', '-text', '-binary -stream'];
  let turn = 0;
  const row = (command, cipher, [to, opening]) => {
    const mode = modes[turn++ % modes.length];
    const file = mode.includes('binary') ? 'a.bin' : 'a.txt';
    return [
      `${command} -encrypt -in ${file} ${cipher} ${mode} %OUT ${to}`,
      `${command} -decrypt ${opening} ${mode === '-text' ? mode : ''}`,
      FORMS[turn % 3],
    ];
  };
  return [
    ...['', '-des3', '-aes128', '-aes-256-gcm'].flatMap(cipher => ways.map(way => row('cms', cipher, way))),
    ...['-aes-128-gcm', '-aes192', '-camellia256'].map(cipher => row('cms', cipher, ways[0])),
    ...['-aes256', '-des3'].map(cipher =>
      row('cms', cipher, ['-pwri_password sésame', '-pwri_password sésame']),
    ),
    ...['', '-aes128', '-des3', '-aes256'].map(cipher =>
      row('smime', cipher, ['rsa2.crt rsa.crt', '-inkey rsa.key -recip rsa.crt']),
    ),
    ...FORMS.flatMap(form => [
      ['cms -data_create -in a.txt', 'cms -data_out', form],
      ['cms -digest_create -in a.txt -md sha256 -stream', 'cms -digest_verify', form],
      [
        `cms -EncryptedData_encrypt -in a.txt -aes128 ${SHARED_KEY}`,
        `cms -EncryptedData_decrypt ${SHARED_KEY}`,
        form,
      ],
    ]),
  ];
}

/** `openssl` runs a line in a folder. `moreKeys` are the signers that only some releases take. */
export function testBothWays(openssl, moreKeys = () => []) {
  const folder = messageFolder();
  test.each([...signatures(moreKeys(folder)), ...envelopes()])(
    '%s, read by %s, as %s',
    async (making, reading, form) => {
      const make = name =>
        (making.includes('%OUT') ? making : `${making} %OUT`).replace(
          '%OUT',
          `-outform ${form} -out ${name}`,
        );
      const read = name => `${reading} -inform ${form} -in ${name}`;
      const theirs = openssl(folder, make('theirs'));
      expect(theirs.status, theirs.stderr).toBe(0);
      expect(await ours(folder, make('ours'))).toMatchObject({ status: 0 });
      const { status, bytes, stderr } = openssl(folder, read('theirs'));
      expect(status, stderr).toBe(0);
      expect(openssl(folder, read('ours'))).toMatchObject({ status, bytes, stderr });
      for (const name of ['theirs', 'ours'])
        expect(await ours(folder, read(name))).toEqual({ status, bytes, stderr });
    },
  );

  const flip = (bytes, place) =>
    Buffer.from(bytes).fill(
      bytes.at(place) ^ 1,
      (place + bytes.length) % bytes.length,
      ((place + bytes.length) % bytes.length) + 1,
    );
  const inside =
    (mark, skip = 0) =>
    bytes => {
      const place = bytes.lastIndexOf(Buffer.from(mark, 'latin1'));
      if (place < 0) throw new Error('The message lacks what is to be changed.');
      return flip(bytes, place + mark.length + skip);
    };
  const atEnd = back => bytes => flip(bytes, -back);
  const same = bytes => bytes;
  const attached = `cms -sign -in a.txt -nodetach -outform DER`;
  const verify = `cms -verify -inform DER ${TRUST}`;
  const sealed = 'cms -encrypt -in a.bin -binary -outform DER';
  const open = 'cms -decrypt -inform DER';
  test.each([
    ['content', `${attached} ${by('rsa')}`, inside('First'), verify],
    ['content, with no attributes', `${attached} ${by('ec')} -noattr`, inside('First'), verify],
    ['content, under smime', `smime -sign -in a.txt ${by('rsa')}`, inside('First'), `smime -verify ${TRUST}`],
    ['first part', `cms -sign -in a.txt ${by('ec')}`, inside('First'), `cms -verify ${TRUST}`],
    ['signature', `${attached} ${by('rsa')} -keyopt rsa_padding_mode:pss`, atEnd(1), verify],
    ['second signature', `${attached} ${by('ec')} ${by('rsa')}`, atEnd(1), verify],
    ['time', `${attached} ${by('rsa')}`, inside('\x09\x05\x31\x0f\x17\x0d', 11), verify],
    ['list of digests', `${attached} ${by('rsa')} -md sha384`, inside('\x31\x0d\x30\x0b\x06\x09', 8), verify],
    ['certificate', `${attached} ${by('ec')}`, inside('\x0c\x02e'), verify],
    [
      'file',
      `cms -sign -in a.bin -binary -outform DER ${by('ec')}`,
      same,
      `${verify} -binary -content a.txt`,
    ],
    ['missing file', `cms -sign -in a.txt -outform DER ${by('ec')}`, same, verify],
    ['missing certificate', `${attached} ${by('ec')} -nocerts`, same, verify],
    ['missing intermediate', `${attached} ${by('far')}`, same, `${verify} -verify_retcode`],
    [
      'chain, with -nochain',
      `smime -sign -in a.txt ${by('far')} -certfile sub.crt`,
      same,
      `smime -verify ${TRUST} -nochain`,
    ],
    ['purpose', `${attached} ${by('server')}`, same, `${verify} -verify_retcode`],
    ['date', `${attached} ${by('ec')}`, same, `${verify} -attime 4000000000 -verify_retcode`],
    ['missing CRL', `${attached} ${by('ec')}`, same, `${verify} -crl_check`],
    ['missing CAdES attribute', `${attached} ${by('ec')}`, same, `${verify} -cades`],
    ['missing header', `${attached} ${by('ec')}`, same, `${verify} -text`],
    ['tag of the version', `${attached} ${by('ec')}`, bytes => flip(bytes, 23), verify],
    ['length', `${attached} ${by('ec')}`, bytes => bytes.subarray(0, -9), verify],
    [
      'mail with no end',
      `cms -sign -in a.txt ${by('ec')}`,
      bytes => bytes.subarray(0, -45),
      `cms -verify ${TRUST}`,
    ],
    ['kind of message', `${sealed} rsa.crt`, same, verify],
    ['tag', `${sealed} -aes-256-gcm rsa.crt`, atEnd(1), `${open} -inkey rsa.key`],
    ['text under GCM', `${sealed} -aes-128-gcm ec.crt`, atEnd(100), `${open} -inkey ec.key`],
    ['padding', `${sealed} -aes128 rsa.crt`, atEnd(17), `${open} -inkey rsa.key`],
    [
      'encrypted key',
      `${sealed} -aes-128-gcm rsa.crt`,
      inside('\x05\x00\x04\x82\x01\x00', 9),
      `${open} -inkey rsa.key`,
    ],
    ['key', `${sealed} -aes-128-gcm rsa.crt`, same, `${open} -inkey rsa2.key`],
    ['curve', `${sealed} -aes128 ec.crt`, same, `${open} -inkey ec2.key`],
    [
      'shared key',
      `${sealed} -aes128 ${SHARED_KEY} -secretkeyid 01`,
      same,
      `${open} ${SHARED_KEY.replace('00', 'ff')}`,
    ],
    [
      'digest',
      'cms -digest_create -in a.txt -outform DER',
      inside('First'),
      'cms -digest_verify -inform DER',
    ],
  ])('both refuse a wrong %s', async (_, making, change, reading) => {
    for (const { bytes } of [openssl(folder, making), await ours(folder, making)]) {
      expect(bytes.length).toBeGreaterThan(50);
      folder.write({ changed: change(bytes) });
      const { status } = openssl(folder, `${reading} -in changed`);
      expect(status).toBeGreaterThan(1);
      rmSync(folder.at('out'), { force: true });
      expect(await ours(folder, `${reading} -in changed -out out`)).toMatchObject({ status });
      expect(existsSync(folder.at('out'))).toBe(false);
    }
  });
}
