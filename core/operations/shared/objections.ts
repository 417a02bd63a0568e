// Why a certificate that is about to be signed would not work, going by the CAs above it and by what they have revoked.
import { numberToHex } from '../../base/bytes';
import { type CaRecords, type Files, type Host, readIfFile } from '../../base/host';
import { join } from '../../base/paths';
import { asRefusal, attempt, type Warning } from '../../base/problem';
import { quote, visible } from '../../base/wording';
import type { Database } from '../../ca/database';
import { isLeak, leakedSerials, revocationIn, rowFor } from '../../ca/look-up';
import { REASON_CODES, REMOVE_FROM_CRL } from '../../ca/revocation';
import { MAX_DATABASE_BYTES } from '../../ca/transaction';
import { explainFault, type Fault } from '../../checks/path/faults';
import { issuingFaultsUnder } from '../../checks/path/issuing';
import { isSameCertificate } from '../../checks/path/links';
import { isSameKey, keyIdOf } from '../../crypto/same-key';
import { encodingOf } from '../../der/cursor';
import { ownerOf } from '../../inspect/objects/certificate';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { type Crl, entriesOf, readCrl } from '../../x509/crl';
import { saysCa } from '../../x509/extensions/basic-constraints';
import { REASON_TITLES, reasonCode } from '../../x509/extensions/crl-entry';
import { findValue } from '../../x509/extensions/type';
import { findSigner, isRoot, seemsIssuedBy, signedWith } from '../../x509/issuers';
import { issuersNear, LONGEST_CHAIN, objectsIn } from './nearby';

/** A CA that was renewed or cross-signed has several. */
const MOST_CHAINS = 16;

/** The CA that signs, and its own records if it keeps any. */
export interface SigningCa {
  readonly certificate: Certificate;
  readonly path: string;
  readonly database?: Database;
  readonly archive?: string | undefined;
}

interface Evidence {
  readonly certificates: readonly Certificate[];
  readonly crls: readonly Crl[];
  readonly databases: readonly {
    readonly path: string;
    readonly certificate: Certificate;
    readonly opened?: Database;
  }[];
}

interface Revoked {
  readonly reason: number | undefined;
}

const NOTHING: Evidence = { certificates: [], crls: [], databases: [] };

const merged = (one: Evidence, other: Evidence): Evidence => ({
  certificates: [...one.certificates, ...other.certificates].filter(
    (certificate, place, all) => all.findIndex(first => isSameCertificate(first, certificate)) === place,
  ),
  crls: [...one.crls, ...other.crls],
  databases: [...one.databases, ...other.databases],
});

async function crlsIn(files: Files, paths: readonly string[]): Promise<Crl[]> {
  const crls: Crl[] = [];
  for (const path of new Set(paths)) crls.push(...(await objectsIn(files, path, 'crl', readCrl)));
  return crls;
}

async function evidenceIn(files: Files, records: CaRecords | undefined): Promise<Evidence> {
  if (!records) return NOTHING;
  return {
    certificates: records.certificates.map(readCertificate),
    crls: await crlsIn(files, records.crls),
    databases: records.databases.map(({ path, certificate }) => ({
      path,
      certificate: readCertificate(certificate),
    })),
  };
}

async function databaseAt(files: Files, path: string): Promise<Uint8Array> {
  const bytes = await readIfFile(files, path, MAX_DATABASE_BYTES).catch(asRefusal);
  return bytes instanceof Uint8Array ? bytes : new Uint8Array();
}

/** A database is asked before a CRL, which may be behind it. */
async function revocationOf(
  files: Files,
  certificate: Certificate,
  { certificates, crls, databases }: Evidence,
): Promise<Revoked | undefined> {
  let isListed = false;
  for (const database of databases) {
    if ((await findSigner(certificate, [database]))?.verdict !== 'valid') continue;
    const row = rowFor(database.opened ?? (await databaseAt(files, database.path)), certificate);
    const revocation = revocationIn(row);
    if (revocation) return { reason: revocation.reason };
    isListed ||= row !== undefined;
  }
  const holders = certificates.map(other => ({ certificate: other }));
  const signer = isListed || crls.length === 0 ? undefined : await findSigner(certificate, holders);
  if (signer?.verdict !== 'valid') return undefined;
  for (const crl of crls.toSorted((a, b) => Number(b.thisUpdate.date) - Number(a.thisUpdate.date))) {
    if ((await findSigner(crl, [signer.holder]))?.verdict !== 'valid') continue;
    const entry = attempt(() => [...entriesOf(crl)].find(({ serial }) => serial === certificate.serial));
    if (!entry || !('extensions' in entry)) return undefined;
    const reason = REASON_TITLES.indexOf(findValue(entry.extensions, reasonCode) ?? '?');
    return reason === REMOVE_FROM_CRL ? undefined : { reason };
  }
  return undefined;
}

async function chainsFrom(own: Certificate, known: readonly Certificate[]): Promise<Certificate[][]> {
  const chains: Certificate[][] = [];
  async function extend(chain: Certificate[], top: Certificate): Promise<void> {
    const before = chains.length;
    for (const above of chain.length > LONGEST_CHAIN || (await isRoot(top)) ? [] : known) {
      const fits = !chain.some(used => isSameCertificate(used, above)) && seemsIssuedBy(top, above);
      if (fits && chains.length < MOST_CHAINS && (await signedWith(top, above.publicKey)) !== 'invalid')
        await extend([...chain, above], above);
    }
    if (chains.length === before) chains.push(chain);
  }
  await extend([own], own);
  return chains;
}

async function evidenceAbove({ files, records }: Host, ca: SigningCa): Promise<Evidence> {
  const { certificate, path, database } = ca;
  const near = await issuersNear(files, certificate, path);
  const found = {
    certificates: [certificate, ...near.map(issuer => issuer.certificate)],
    crls: await crlsIn(
      files,
      near.flatMap(({ crls }) => crls),
    ),
    databases: [
      ...(database === undefined ? [] : [{ path: database.path, certificate, opened: database }]),
      ...near.map(issuer => ({ path: issuer.database, certificate: issuer.certificate })),
    ],
  };
  return merged(found, await evidenceIn(files, await records?.above(encodingOf(certificate.element))));
}

/** The CA's copies of what it revoked because the key had leaked. */
async function leaksOf(files: Files, { database, archive }: SigningCa): Promise<Certificate[]> {
  if (database === undefined || archive === undefined) return [];
  const copies: Certificate[] = [];
  for (const serial of leakedSerials(database.bytes))
    copies.push(...(await objectsIn(files, join(archive, `${serial}.pem`), 'certificate', readCertificate)));
  return copies;
}

const objection = (message: string): Warning => ({ message: visible(message), isObjection: true });

function explainRevoked(authority: Certificate, { reason }: Revoked): string {
  const name = quote(ownerOf(authority));
  return reason === REASON_CODES.certificateHold
    ? `The certificate of the CA ${name} is on hold, so what is signed under it will be refused. Release it first.`
    : `The certificate of the CA ${name} is revoked, so what is signed under it will be refused. Use another CA, or get this one a new certificate.`;
}

/** The cautions say these of the CA that signs, with the line of its config. */
function isCautioned({ kind, depth }: Fault, planned: Certificate, issuer: Certificate): boolean {
  if (depth !== 1) return false;
  if (kind === 'expired') return Number(issuer.notAfter.date) < Number(planned.notBefore.date);
  return kind === 'not-ca' && issuer.version >= 3n && !saysCa(issuer.extensions);
}

/** Reads what is known of `ca` once, for any number of certificates. With no CA, they are their own issuers. */
export async function objectorFor(host: Host, ca: SigningCa | undefined) {
  const { files, records } = host;
  const evidence = ca ? await evidenceAbove(host, ca) : NOTHING;
  const leaks = ca ? await leaksOf(files, ca) : [];
  const chains = ca ? await chainsFrom(ca.certificate, evidence.certificates) : [];
  const revocations = new Map<Certificate, string>();
  for (const authority of new Set(chains.flat())) {
    const revoked = await revocationOf(files, authority, evidence);
    if (revoked) revocations.set(authority, explainRevoked(authority, revoked));
  }

  const checks = chains.map(chain => ({ chain, faultsOf: issuingFaultsUnder(chain) }));

  async function ofChain(planned: Certificate): Promise<Warning[]> {
    const [best] = checks
      .map(({ chain, faultsOf }) => {
        const who = (depth: number) =>
          `${depth > 0 ? 'The CA' : 'The certificate for'} ${quote(ownerOf(chain[depth - 1] ?? planned))}`;
        const faults = faultsOf(planned, host.now())
          .filter(fault => !isCautioned(fault, planned, chain[0] ?? planned))
          .map(
            fault =>
              `${fault.kind === 'path-length' ? 'With this certificate, t' : 'T'}${explainFault(fault, who(fault.depth)).slice(1)}`,
          );
        return {
          chain,
          top: chain.at(-1),
          messages: [...chain.flatMap(one => revocations.get(one) ?? []), ...faults],
        };
      })
      .sort((a, b) => a.messages.length - b.messages.length);
    records?.noteChain([planned, ...(best?.chain ?? [])].map(({ element }) => encodingOf(element)));
    const warnings = best?.messages.map(objection) ?? [];
    // A command line is seldom given the root, so only a form can tell that it is missing.
    if (!records || !best?.top || (await isRoot(best.top))) return warnings;
    const message = `The issuer of ${quote(ownerOf(best.top))} is not in the workspace, so the limits that it sets were not checked, nor whether it has revoked that CA. Add its certificate and its CRL.`;
    return [...warnings, { message }];
  }

  /** What it `renews` is known not to be revoked. */
  async function ofKey(planned: Certificate, renews?: Certificate): Promise<Warning[]> {
    const more = await evidenceIn(
      files,
      await records?.withKey(
        keyIdOf(planned.publicKey),
        renews && { serial: numberToHex(renews.serial), end: Number(renews.notAfter.date) },
      ),
    );
    if (leaks.length + more.certificates.length === 0) return [];
    const all = merged(evidence, more);
    for (const other of [...leaks, ...more.certificates]) {
      if (!isSameKey(other.publicKey, planned.publicKey)) continue;
      if (isLeak((await revocationOf(files, other, all))?.reason))
        return [
          objection(
            `The key of ${quote(ownerOf(planned))} has leaked: a certificate for it was revoked as compromised. Make a new key.`,
          ),
        ];
    }
    return [];
  }

  return { ofChain, ofKey };
}
