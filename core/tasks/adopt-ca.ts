import { numberToHex } from '../base/bytes';
import { Refusal } from '../base/problem';
import { isTokenUri } from '../base/tokens';
import { count, quote } from '../base/wording';
import { isSameKey } from '../crypto/same-key';
import { writePem } from '../der/pem';
import { formatTime } from '../der/time';
import { ownerOf } from '../inspect/objects/certificate';
import type { Certificate } from '../x509/certificate';
import { readCrl } from '../x509/crl';
import { basicConstraints } from '../x509/extensions/basic-constraints';
import { deltaCrlIndicator } from '../x509/extensions/crl-numbers';
import { subjectKeyIdentifier } from '../x509/extensions/subject-key-identifier';
import { findValue } from '../x509/extensions/type';
import { isSameName } from '../x509/name-hash';
import type { Form } from './engine/form';
import { at } from './engine/script';
import type { Task } from './engine/task';
import { fileOf } from './parts/authorities';
import { caConfig } from './parts/ca-config';
import { folderFields } from './parts/ca-folder';
import { daysLeft, requireCa } from './parts/certifying';
import { isSignedWith, issuedBy, objectsAt } from './parts/chain';
import { informOf, issuersOf, joinPem } from './parts/files';
import { encryptionFields, keyProtection, likelyKey } from './parts/keys';
import { doubtsAboutUrl, urlField } from './parts/publishing';
import { signingKeyField } from './parts/token';

/** What the workspace has of a CA's past. Without it, the next CRL would take back every revocation. */
async function historyOf(form: Form, certificate: Certificate) {
  const crls = [];
  for (const held of await objectsAt(form, await form.context.listings(['crl']), readCrl))
    if (findValue(held.object.extensions, deltaCrlIndicator) === undefined)
      if (await isSignedWith(held.object, certificate)) crls.push(held);
  const [crl] = crls.sort((a, b) => Number(b.object.thisUpdate.date) - Number(a.object.thisUpdate.date));
  const keeper = (await form.context.authorities()).find(
    ({ certificate: other, filesPresent }) =>
      filesPresent === 3 &&
      other &&
      isSameName(other.subject, certificate.subject) &&
      isSameKey(other.publicKey, certificate.publicKey),
  );
  const issued = await issuedBy(form, certificate);
  // Two with one serial cannot both have a row.
  const bySerial = new Map(issued.map(held => [numberToHex(held.object.serial), held]));
  return { crl, keeper, bySerial, twins: issued.length - bySerial.size };
}

export const adoptAuthority: Task = {
  verb: 'Adopt',
  async describe(form, script) {
    const path = await form.input('certificate', "The CA's certificate", ['certificate'], {
      only: ({ isCa }) => isCa === true,
    });
    const key = await signingKeyField(form, 'key', "The CA's key", { initial: await likelyKey(form, path) });
    form.ready();
    const certificate = await form.file(path, 'The certificate').certificate();
    const title = ownerOf(certificate);
    requireCa(certificate, "Choose a CA's certificate.");
    const uri = isTokenUri(key) ? key : undefined;
    const file = form.file(key, 'The key');
    if (!isSameKey(uri ? await file.publicKey() : (await file.signingKey()).publicKey, certificate.publicKey))
      throw new Refusal(
        `${quote(form.short(key))} is not the key of ${quote(title)}. Choose the key that its certificate was made for.`,
      );
    const encrypts = !uri && encryptionFields(form, true);
    const { folder, inside, make } = await folderFields(form, title, !uri);
    const addresses = await form.advanced(() => urlField(form, title));
    form.ready();

    const { crl, keeper, bySerial, twins } = await historyOf(form, certificate);
    const database = keeper && fileOf(keeper, 'database');
    const hasHistory = crl !== undefined || bySerial.size > 0 || database !== undefined;
    const signsCas = findValue(certificate.extensions, basicConstraints)?.pathLength !== 0n;
    const lacksKeyId = !findValue(certificate.extensions, subjectKeyIdentifier);
    await make(script, caConfig({ signsCas, uri, addresses, lacksKeyId }), !hasHistory);
    script.run()`x509 -in ${at(path)} -out ${at(inside('ca.crt'))}`;
    if (!uri)
      script.run()`pkcs8 -topk8 ${keyProtection(encrypts)} ${await informOf(form, key)} -in ${at(key)} -out ${at(inside('private/ca.key'))}`;
    const { issuers } = await issuersOf(form, path);
    if (issuers.length > 0) await joinPem(form, script, inside('ca-issuers.pem'), issuers);
    if (database !== undefined)
      script.steps.push({ kind: 'join', path: inside('index.txt'), parts: [database] });
    for (const [serial, held] of bySerial)
      await joinPem(form, script, inside(`newcerts/${serial}.pem`), [held]);
    if (crl) script.write(inside('ca.crl'), writePem('X509 CRL', crl.der));
    if (hasHistory) script.run({ directory: folder })`ca -config openssl.cnf -batch -rebuild`;

    const doubts = [
      !crl &&
        !keeper &&
        'No CRL of this CA is in the workspace. If it has ever revoked a certificate, put its last CRL here first, or the next would take that back.',
      twins > 0 && `${count(twins, 'certificate')} with the serial of another cannot be recorded.`,
      daysLeft(form, certificate) < 0 &&
        `Its certificate expired on ${formatTime(certificate.notAfter)}. Run "PKI: Renew CA" afterwards.`,
    ];
    const past = [
      count(bySerial.size, 'certificate'),
      ...(crl ? [`the CRL in ${quote(form.short(crl.place.file))}`] : []),
    ];
    return {
      shows: [{ path: inside('ca.crt') }],
      opens: inside('ca.crt'),
      confirmations:
        database === undefined
          ? []
          : [`Copy the database ${quote(form.short(database))}, which must then no longer be used`],
      warnings: [...doubts.flatMap(message => (message ? { message } : [])), ...doubtsAboutUrl(addresses)],
      answer: () => ({
        status: {
          level: 'good',
          label: 'The key matches',
          detail: `the database takes in ${past.join(' and ')}`,
        },
      }),
    };
  },
};
