import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { filesIn, VECTORS } from '../support/data';
import { Folder } from '../support/folder';
import { ours, testBothWays } from '../support/messages';

testBothWays((folder, line) => folder.tryOpenssl(line));

test("NIST's 224 signed mails get the verdict and the content that openssl gives", async () => {
  const folder = new Folder();
  folder.openssl(`x509 -in ${VECTORS}/x509/PKITS_data/certs/TrustAnchorRootCertificate.crt -out root.crt`);
  const mails = filesIn(`${VECTORS}/x509/PKITS_data/smime`);
  const differing = [];
  for (const mail of mails) {
    const line = `cms -verify -in ${mail} -CAfile root.crt -no-CApath -attime 1600000000 -crl_check_all -extended_crl -use_deltas -policy_check -policy anyPolicy`;
    const [own, theirs] = [await ours(folder, line), folder.tryOpenssl(line)];
    if (own.status !== theirs.status || !own.bytes.equals(theirs.bytes))
      differing.push([basename(mail), own.status]);
  }
  expect(mails).toHaveLength(224);
  // NIST calls this one valid, and OpenSSL refuses it.
  expect(differing).toEqual([['SignedValidcRLIssuerTest30.eml', 0]]);
});
