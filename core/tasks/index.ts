import { adoptAuthority } from './adopt-ca';
import { buildChain, matchKey, verifyCertificate } from './chains';
import { runCommand } from './command';
import { changePassphrase, exportPkcs12, trustSettings, unpackPkcs12 } from './containers';
import { convert } from './convert';
import { crossSign } from './cross-sign';
import { devHttps } from './dev';
import type { Task } from './engine/task';
import { exportCertificates } from './export';
import { fetchCertificates } from './fetch';
import { importReply } from './import-reply';
import { issueFromList } from './issue-list';
import { decryptFile, encryptFile, signFile, verifySignature } from './messages';
import { newAuthority } from './new-ca';
import { publish } from './publish';
import { generateDer, reissue } from './reissue';
import { newKey, newRequest, newSelfSigned, requestFromCertificate } from './requests';
import { renewAuthority, rollOver } from './rollover';
import { issueCertificate, signRequests } from './sign';
import { checkAuthority, generateCrl, renew, renewExpiring, revoke, updateDatabase } from './upkeep';

/** By the ids of their commands. */
export const TASKS = {
  'pki.newCa': newAuthority,
  'pki.devHttps': devHttps,
  'pki.newKey': newKey,
  'pki.newRequest': newRequest,
  'pki.newSelfSigned': newSelfSigned,
  'pki.issueCertificate': issueCertificate,
  'pki.issueFromList': issueFromList,
  'pki.requestFromCertificate': requestFromCertificate,
  'pki.signRequest': signRequests,
  'pki.renew': renew,
  'pki.renewExpiring': renewExpiring,
  'pki.revoke': revoke,
  'pki.generateCrl': generateCrl,
  'pki.updateDatabase': updateDatabase,
  'pki.checkCa': checkAuthority,
  'pki.publishCa': publish,
  'pki.importReply': importReply,
  'pki.adoptCa': adoptAuthority,
  'pki.renewCa': renewAuthority,
  'pki.rollOver': rollOver,
  'pki.crossSign': crossSign,
  'pki.verify': verifyCertificate,
  'pki.matchKey': matchKey,
  'pki.buildChain': buildChain,
  'pki.convert': convert,
  'pki.exportCertificates': exportCertificates,
  'pki.exportPkcs12': exportPkcs12,
  'pki.unpackPkcs12': unpackPkcs12,
  'pki.changePassphrase': changePassphrase,
  'pki.trustSettings': trustSettings,
  'pki.signFile': signFile,
  'pki.verifySignature': verifySignature,
  'pki.encryptFile': encryptFile,
  'pki.decryptFile': decryptFile,
  'pki.fetchCertificates': fetchCertificates,
  'pki.reissue': reissue,
  'pki.generateDer': generateDer,
  'pki.runOpenSsl': runCommand,
} as const satisfies Record<string, Task>;
