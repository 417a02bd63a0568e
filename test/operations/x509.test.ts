import { expect, test } from 'vitest';
import { demoCa } from '../support/authority';
import { refusedByBoth, sameAsOpenSSL } from '../support/compare';

const base = demoCa({ requestKey: 'rsa' }).write({
  'demoCA/cacert.srl': '0AFF\n',
  'other.srl': '01\n',
  'v3.ext':
    'keyUsage = cRLSign\nsubjectAltName = email:copy\n[more]\nauthorityKeyIdentifier = keyid:always, issuer:always\nissuerAltName = issuer:copy\n',
});
base.openssl(
  'req -new -key leaf.key -subj /CN=a/emailAddress=a@b -addext subjectAltName=DNS:a -addext keyUsage=keyAgreement -out san.csr',
);
base.openssl(
  'req -x509 -config openssl.cnf -key leaf.key -subj /CN=self -addext subjectAltName=DNS:a -out self.pem',
);
base.openssl('pkey -in demoCA/private/cakey.pem -pubout -out ca.pub');
base.openssl(
  'pkcs12 -export -in demoCA/cacert.pem -inkey demoCA/private/cakey.pem -passout pass:x -out ca.p12',
);
const CA = '-CA demoCA/cacert.pem -CAkey demoCA/private/cakey.pem';

test.each([
  `-req -in san.csr ${CA}`,
  `-req -in san.csr ${CA} -CAserial other.srl -days 9000 -extfile v3.ext -out a.pem`,
  `-req -in san.csr ${CA} -set_serial 0x10 -extfile v3.ext -extensions more -copy_extensions copy -text`,
  `-req -in san.csr ${CA} -CAcreateserial -copy_extensions copyall -extfile v3.ext -subj /CN=Müller -force_pubkey ca.pub`,
  `-req -in san.csr ${CA} -copy_extensions copy -ext keyUsage`,
  '-req -in san.csr -CA ca.p12 -passin pass:x -set_serial 1',
  '-req -in san.csr -signkey leaf.key -set_serial 1 -days 0 -sha512',
  '-req -in san.csr -key demoCA/private/cakey.pem -set_serial 1 -extfile openssl.cnf -extensions v3_ca',
  '-req -in san.csr -key leaf.key -set_serial 1 -force_pubkey ca.pub -extfile v3.ext -extensions more',
  '-new -subj /CN=a -key leaf.key -set_serial 1',
  `-new -subj /CN=a -force_pubkey ca.pub ${CA} -extfile v3.ext`,
  '-in self.pem -key leaf.key -days 99',
  '-in self.pem -key leaf.key -preserve_dates -clrext -subj /CN=b',
  `-in self.pem ${CA} -extfile v3.ext -outform DER`,
  '-in self.pem -x509toreq -key leaf.key',
  '-in self.pem -x509toreq -key leaf.key -copy_extensions copy -out a.csr',
  '-in self.pem -x509toreq -key leaf.key -extfile v3.ext',
])('x509 %s', more => sameAsOpenSSL(base, `x509 ${more}`));

test.each([
  ['-req -in san.csr', /no key to sign with/],
  [`-req -in san.csr ${CA} -key leaf.key`, /exclude each other/],
  [`-req -in san.csr ${CA} -CAserial gone.srl`, /-CAcreateserial/],
  [`-req -in san.csr ${CA} -extfile v3.ext -extensions mor -out a.pem`, /Did you mean "more"/],
  ['-req -in san.csr -CA demoCA/cacert.pem -CAkey leaf.key -set_serial 1', /does not belong/],
  ['-new -key leaf.key', /needs -subj/],
  ['-in san.csr -noout', /holds a certificate request/],
  ['-in self.pem -nameopt onelin', /"oneline"/],
  ['-in self.pem -outform TEXT', /PEM or DER/],
])('x509 %s is refused', (more, message) => refusedByBoth(base, `x509 ${more}`, message));

test.each([
  [`-req -in san.csr ${CA}`, /asks for DNS:a/],
  [`-req -in san.csr ${CA} -extensions v3_req`, /-extensions does nothing without -extfile/],
  [`-req -in san.csr ${CA} -days 9000`, /outlives its CA/],
  ['-in self.pem -x509toreq -key leaf.key', /none of the certificate's extensions/],
])('x509 %s warns', async (more, warning) => {
  expect(await base.copy().engine(`x509 ${more}`)).toMatchObject({
    ok: true,
    said: expect.stringMatching(warning),
  });
});

test('-CAcreateserial makes a .srl file that openssl carries on from', async () => {
  const folder = base.copy();
  const serialOf = input => BigInt(`0x${folder.openssl('x509 -noout -serial', { input }).slice(7)}`);
  const line = `x509 -req -in san.csr ${CA} -CAserial new.srl -CAcreateserial`;
  expect(serialOf(await folder.pki(line)) + 1n).toBe(serialOf(folder.openssl(line)));
});
