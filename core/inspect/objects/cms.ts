import { concat, isUtf8, numberToHex, toHex } from '../../base/bytes';
import type { Field } from '../../base/field';
import { asRefusal, attempt, Refusal } from '../../base/problem';
import { decodeText } from '../../base/text';
import { count, listOf, quote, visible } from '../../base/wording';
import {
  checkSigner,
  isParty,
  type Party,
  readEnvelope,
  readSignedData,
  type SignedData,
  type SignerInfo,
  type SignerVerdict,
  stampsOn,
  TOKEN_ATTRIBUTES,
} from '../../containers/cms';
import type { Item } from '../../containers/formats/format';
import { requestsIn } from '../../containers/signed-requests';
import { isUnchecked, type Unchecked } from '../../crypto/verdict';
import { ContentType, readContentInfo } from '../../containers/pkcs7';
import { readTimestampInfo, TIMESTAMP_INFO } from '../../containers/timestamp';
import { type Element, encodingOf, readElement } from '../../der/cursor';
import { describeOid, displayOids } from '../../der/display-oids';
import { kindOfDer } from '../../der/kinds';
import { readPiece } from '../../der/lenient';
import { CONSTRUCTED, Tag } from '../../der/tags';
import { attributeField } from '../../x509/attribute';
import { type Certificate, readCertificate } from '../../x509/certificate';
import { describeName, shortName } from '../../x509/name';
import type { FoundCertificate, ObjectReader, Reading, ReadOptions } from '../entry';
import { algorithmField, hexField } from '../fields';
import type { SignedMessage, Status } from '../model';
import { secretsWithin } from '../secrets';
import { ownerOf } from './certificate';
import { timestampFields } from './timestamp';

const ENVELOPES: readonly string[] = [
  ContentType.encrypted,
  ContentType.enveloped,
  ContentType.authEnveloped,
];
const MOST_SIGNERS_CHECKED = 100;

const notChecked = (detail: string): Status => ({ level: 'warning', label: 'Signature not checked', detail });

/** Worst first. */
const STATUSES: Readonly<Record<Exclude<SignerVerdict, Unchecked>, Status>> = {
  invalid: { level: 'bad', label: 'Signature invalid', detail: "it was not made with the signer's key" },
  'content-changed': {
    level: 'bad',
    label: 'Signature invalid',
    detail: 'the content was changed after it was signed',
  },
  'no-certificate': notChecked("the signer's certificate is not included"),
  'no-content': notChecked('the content is not included'),
  valid: {
    level: 'good',
    unconfirmed: true,
    label: 'Signature valid',
    detail: 'whether its signer is trusted was not checked',
  },
};

const statusOf = (verdict: SignerVerdict) =>
  isUnchecked(verdict) ? notChecked(verdict.reason) : STATUSES[verdict];

function worstOf(statuses: readonly Status[]): Status | undefined {
  const known = Object.values(STATUSES).find(status => statuses.includes(status));
  return known?.level === 'bad' ? known : (statuses.find(({ level }) => level === 'warning') ?? known);
}

export function heldItem(element: Element): Item {
  // An attribute certificate stands under a tag of its own.
  const der =
    element.tag === Tag.sequence || !(element.tag & CONSTRUCTED)
      ? encodingOf(element)
      : concat([Uint8Array.of(Tag.sequence), encodingOf(element).subarray(1)]);
  return { kind: kindOfDer(readPiece(der)), der };
}

export function certificatesIn(elements: readonly Element[]): Certificate[] {
  return elements
    .map(element => attempt(() => readCertificate(encodingOf(element))))
    .flatMap(read => (read instanceof Refusal ? [] : [read]));
}

function describeParty(party: Party): string {
  return 'keyId' in party
    ? `Key ${toHex(party.keyId, ':')}`
    : `Serial ${numberToHex(party.serial)} of ${describeName(party.issuer)}`;
}

export const pkcs7Reader: ObjectReader = async (item, { covered, signers = [] }) => {
  const { type, content } = readContentInfo(readElement(item.der));
  const common = {
    schema: 'ContentInfo',
    label: item.block?.label === 'CMS' ? 'CMS' : 'PKCS7',
    secrets: secretsWithin(item.der),
  };
  if (type === ContentType.signed && content) {
    const data = readSignedData(content);
    const signing = await signersOf(data, item.content, signers);
    return { ...common, ...signedReading(data, signing, item.content, covered) };
  }
  const envelope = content && ENVELOPES.includes(type) ? readEnvelope(content) : undefined;
  const recipients =
    envelope?.recipients.map(({ method, party }) => ({
      label: method,
      ...(party && { value: describeParty(party) }),
    })) ?? [];
  return {
    ...common,
    isEncrypted: envelope?.recipients.some(({ party }) => party) === true,
    heading: {
      kind: 'pkcs7',
      title: envelope ? 'Encrypted message' : displayOids().long(type),
      description: 'PKCS#7 container',
    },
    details: () => ({
      summary: [
        { label: 'Type', value: describeOid(type) },
        ...(envelope ? [{ label: 'Cipher', value: displayOids().long(envelope.cipher.oid) }] : []),
      ],
      sections: recipients.length > 0 ? [{ label: 'Recipients', children: recipients }] : [],
    }),
  };
};

interface Signer {
  readonly signer: SignerInfo;
  readonly name: string;
  readonly certificate: Certificate | undefined;
  readonly isCarried: boolean;
  readonly found: FoundCertificate | undefined;
}

/** Two CAs of one name may have given the same serial, so of several that the signer names, the one whose key signed is taken. */
async function borrowedFor(
  data: SignedData,
  signer: SignerInfo,
  detached: Uint8Array | undefined,
  offered: readonly FoundCertificate[],
) {
  const named = offered
    .map(found => ({ found, certificate: readCertificate(found.der) }))
    .filter(({ certificate }) => isParty(certificate, signer.party));
  for (const one of named.length > 1 ? named : [])
    if ((await checkSigner(data, signer, one.certificate, detached).catch(asRefusal)) !== 'invalid')
      return one;
  return named[0];
}

async function signersOf(
  data: SignedData,
  detached: Uint8Array | undefined,
  offered: readonly FoundCertificate[],
) {
  const held = data.signers.length > 0 ? certificatesIn(data.certificates) : [];
  const signers: Signer[] = [];
  for (const signer of data.signers.slice(0, MOST_SIGNERS_CHECKED)) {
    const carried = held.find(candidate => isParty(candidate, signer.party));
    const borrowed = carried ? undefined : await borrowedFor(data, signer, detached, offered);
    const certificate = carried ?? borrowed?.certificate;
    const name = certificate ? ownerOf(certificate) : visible(describeParty(signer.party));
    signers.push({ signer, name, certificate, isCarried: carried !== undefined, found: borrowed?.found });
  }
  return {
    certificates: [...held, ...signers.flatMap(({ found, certificate }) => (found && certificate) ?? [])],
    signers,
  };
}

/** A name is only a claim, so it earns no tick. */
function signerStatus({ name, certificate, found }: Signer): Status {
  if (!certificate)
    return { level: 'warning', label: name, detail: 'its certificate is not included, and was not found' };
  const origin = found ? `. Its certificate is not included, and was found in ${quote(found.file)}` : '';
  const detail = visible(
    `certified by ${shortName(certificate.issuer) ?? describeName(certificate.issuer)}${origin}`,
  );
  return { level: 'good', unconfirmed: true, label: name, detail };
}

/** A time stamp on a signature is for that signature's bytes. */
const tokensOf = (signer: SignerInfo): Item[] =>
  stampsOn(signer).map(token => ({ ...heldItem(token), content: signer.signature }));

function signedReading(
  data: SignedData,
  { certificates, signers }: Awaited<ReturnType<typeof signersOf>>,
  detached: Uint8Array | undefined,
  covered: ReadOptions['covered'],
): Reading {
  const stamp =
    data.contentType === TIMESTAMP_INFO && data.content
      ? timestampFields(readTimestampInfo(data.content))
      : undefined;
  const requests = requestsIn(data);
  const bundled = listOf(
    [
      ...(requests.length > 0 ? [count(requests.length, 'certificate request')] : []),
      count(data.certificates.length, 'certificate'),
      ...(data.crls.length > 0 ? [count(data.crls.length, 'CRL')] : []),
    ],
    'and',
  );
  const checkAll = async () => {
    const isForFile = !detached && (stamp !== undefined || !data.content);
    const file = isForFile && signers.length > 0 ? await covered?.() : undefined;
    const { checkContent } = await import('./cms-content');
    const { stampOf } = await import('./cms-stamp');
    const checks = await checkContent({ data, certificates, signers, detached, file });
    const statuses = checks.map(({ verdict }) => statusOf(verdict));
    const message: SignedMessage = {
      use: stamp ? 'stamp' : detached ? 'mail' : 'file',
      source: isForFile ? 'file' : stamp ? 'none' : 'inside',
      signers: await Promise.all(
        checks.map(async ({ content, flaw }, place) => {
          const one = signers[place] as Signer;
          return { signer: signerStatus(one), content, flaw, stamp: await stampOf(one.signer, certificates) };
        }),
      ),
    };
    const worst = worstOf(statuses);
    const left = data.signers.length - signers.length;
    const isCutShort = left > 0 && worst?.level === 'good';
    return {
      statuses,
      message,
      status: isCutShort ? notChecked(`${count(left, 'more signer')} are past the limit`) : worst,
    };
  };
  let checked: ReturnType<typeof checkAll> | undefined;
  const check = () => (checked ??= checkAll());
  const names = signers.map(({ name }) => name).join(', ');
  return {
    heading: {
      kind: 'pkcs7',
      title: names || bundled,
      description: stamp ? 'Time stamp' : names ? 'Signed message' : 'PKCS#7 bundle',
    },
    isSigned: data.signers.length > 0,
    absentSigners: signers.flatMap(({ isCarried, signer }) => (isCarried ? [] : signer.party)),
    borrowed: signers.flatMap(({ found }) => (found ? [found.der] : [])),
    holds: [
      ...[...requests, ...data.certificates, ...data.crls].map(heldItem),
      ...data.signers.flatMap(tokensOf),
    ],
    async signing() {
      const { status, message } = await check();
      return {
        signers: signers.map(({ certificate }) => certificate),
        ...(signers.length > 0 && { message }),
        status,
        isForged: status?.level === 'bad',
      };
    },
    async details() {
      const { status, statuses } = await check();
      return {
        ...(status && { status }),
        summary: [
          ...(stamp?.summary ?? []),
          ...(names ? [{ label: 'Signed by', value: names }] : []),
          ...(names && !stamp ? [contentField(data, detached, status)] : []),
          { label: 'Holds', value: bundled },
        ],
        sections: [
          ...(stamp?.sections ?? []),
          ...signers.map(({ signer, name }, place) =>
            signerSection(signer, name, statuses[place] ?? notChecked('it is past the limit')),
          ),
        ],
      };
    },
  };
}

function contentField(
  { content: own, contentType }: SignedData,
  detached: Uint8Array | undefined,
  status: Status | undefined,
): Field {
  const content = own ?? detached;
  if (!content) return { label: 'Content', note: 'detached, and not in this file' };
  const note = `${count(content.length, 'byte')} of ${displayOids().long(contentType)}`;
  if (status?.level === 'bad') return { label: 'Content', note: `${note}, not shown as it fails its check` };
  const text = content.length <= 4096 && isUtf8(content) ? decodeText(content) : undefined;
  return text === undefined || text.includes('PRIVATE KEY')
    ? { label: 'Content', note }
    : { label: 'Content', value: text.replace(/\s+/g, ' ').trim(), note };
}

function signerSection(
  { party, digest, algorithm, attributes, unsignedAttributes, signature }: SignerInfo,
  name: string,
  status: Status,
): Field {
  const group = (label: string, list: SignerInfo['attributes']) =>
    list.length > 0 ? [{ label, children: list.map(attributeField) }] : [];
  return {
    label: `Signer: ${name}`,
    children: [
      { label: 'Status', value: status.label, ...(status.level !== 'good' && { note: status.detail }) },
      { label: 'Certificate', value: describeParty(party) },
      algorithmField('Digest', digest),
      algorithmField('Algorithm', algorithm),
      ...group('Signed attributes', attributes),
      ...group(
        'Unsigned attributes',
        unsignedAttributes.filter(({ oid }) => !TOKEN_ATTRIBUTES.includes(oid)),
      ),
      hexField('Signature', signature),
    ],
  };
}
