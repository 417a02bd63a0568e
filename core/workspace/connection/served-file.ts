import { isSameCertificate } from '../../checks/path/links';
import type { Certificate } from '../../x509/certificate';
import { subjectAltName } from '../../x509/extensions/subject-alt-name';
import { findValue } from '../../x509/extensions/type';
import { describeIpAddress } from '../../x509/ip-address';
import { isSameName } from '../../x509/name-hash';
import { type Catalog, type Listing, withoutArchiveCopies } from '../catalog';
import { isForServer } from '../trust';
import type { ServedFile } from './report';

// Which file of the workspace a server has loaded.

export function hostsOf({ extensions }: Certificate): string[] {
  return (findValue(extensions, subjectAltName) ?? []).flatMap(name =>
    name.type === 'DNS' ? name.text.toLowerCase() : name.type === 'IP' ? describeIpAddress(name.address) : [],
  );
}

/** Many certificates share "localhost", so under another subject it must have the very same hosts. */
function isForSameServer(served: Certificate, other: Certificate): boolean {
  const own = new Set(hostsOf(served));
  const theirs = new Set(hostsOf(other));
  const shared = [...own].filter(host => theirs.has(host)).length;
  return served.subject.rdns.length > 0 && isSameName(served.subject, other.subject)
    ? shared > 0 || own.size === 0 || theirs.size === 0
    : shared > 0 && shared === own.size && shared === theirs.size;
}

const byAge = (one: Certificate, other: Certificate) =>
  Number(one.notBefore.date) - Number(other.notBefore.date) ||
  Number(one.notAfter.date) - Number(other.notAfter.date);

const MESSAGES: Readonly<Record<ServedFile['relation'], (path: string) => string>> = {
  same: path => `This is ${path}.`,
  older: path => `This is an older one than ${path}: was the server reloaded?`,
  newer: path => `This is a newer one than ${path}.`,
  other: path => `This is another one than ${path}, for the same names and dates.`,
};

/** `pathOf` gives a file's name as the user knows it. */
export function servedFile(
  served: Certificate,
  workspace: Catalog,
  now: Date,
  pathOf: (file: string) => string,
): ServedFile | undefined {
  const related = workspace.list(['certificate']).flatMap(listing => {
    const certificate = workspace.issuedAt(listing);
    const fits = certificate && 'subject' in certificate && isForSameServer(served, certificate);
    return fits ? { ...listing, certificate } : [];
  });
  const kept = new Set<Listing>(withoutArchiveCopies(related));
  const known = related
    .filter(one => kept.has(one))
    .sort(
      (a, b) => byAge(b.certificate, a.certificate) || a.index - b.index || a.file.length - b.file.length,
    );
  const same = known.find(({ certificate }) => isSameCertificate(certificate, served));
  // A server may have one with an RSA key and one with an EC key, and gives each client one of them.
  const rival = known.find(
    ({ certificate }) =>
      isForServer(certificate) &&
      Number(certificate.notBefore.date) <= Number(now) &&
      (!same || certificate.publicKey.algorithm.oid === served.publicKey.algorithm.oid),
  );
  const lead = rival ? byAge(rival.certificate, served) : 0;
  const relation = lead > 0 ? 'older' : same ? 'same' : lead < 0 ? 'newer' : 'other';
  const found = relation === 'same' ? same : rival;
  return (
    found && {
      file: found.file,
      index: found.index,
      relation,
      message: MESSAGES[relation](pathOf(found.file)),
    }
  );
}
