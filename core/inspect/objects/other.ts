import { capitalised, count } from '../../base/wording';
import { storeOf } from '../../containers/formats';
import type { Item } from '../../containers/formats/format';
import { readContentInfo } from '../../containers/pkcs7';
import { readCurve } from '../../crypto/curves';
import { childrenOf, type Element, itemsOf, readElement, unwrap } from '../../der/cursor';
import { KIND_NAMES, type ObjectKind } from '../../der/kinds';
import { Tag, tagName } from '../../der/tags';
import { Asn1Tree } from '../asn1/tree';
import type { ObjectReader, Reading } from '../entry';
import { everything, resemblesKey, secretsWithin } from '../secrets';
import { heldItem } from './cms';
import { curveReading } from './keys';

function listReading(kind: ObjectKind, schema: string, certificates: readonly Element[]): Reading {
  const title = count(certificates.length, 'certificate');
  return {
    heading: { kind, title, description: capitalised(KIND_NAMES[kind]) },
    schema,
    holds: certificates.map(heldItem),
    details: () => ({ summary: [{ label: 'Holds', value: title }], sections: [] }),
  };
}

export const netscapeReader: ObjectReader = ({ der }) => {
  const { content } = readContentInfo(readElement(der));
  return listReading('netscape-sequence', 'ContentInfo', content ? itemsOf(content, 'the certificates') : []);
};

/** X.509's CertificatePair, as directories hold it. */
export const pairReader: ObjectReader = ({ der }) =>
  listReading(
    'certificate-pair',
    'CertificatePair',
    childrenOf(readElement(der)).map(part => unwrap(part)),
  );

const SCHEMAS: Readonly<Partial<Record<ObjectKind, string>>> = {
  certificate: 'Certificate',
  'attribute-certificate': 'AttributeCertificate',
  request: 'CertificationRequest',
  spkac: 'SignedPublicKeyAndChallenge',
  crl: 'CertificateList',
  'public-key': 'SubjectPublicKeyInfo',
  pkcs7: 'ContentInfo',
  'ocsp-request': 'OCSPRequest',
  'ocsp-response': 'OCSPResponse',
  'timestamp-request': 'TimeStampReq',
  'timestamp-response': 'TimeStampResp',
};

function bareReading(item: Item, label: string): Omit<Reading, 'heading'> {
  const { kind, der, block } = item;
  const isSecret =
    item.secret === true ||
    resemblesKey(der) ||
    kind === 'private-key' ||
    storeOf(kind) !== undefined ||
    /KEY|SESSION|SECRET/.test(block?.label.replace('PUBLIC KEY', '') ?? '');
  const secrets = isSecret ? everything(der) : secretsWithin(der);
  const schema = SCHEMAS[kind] ?? '';
  return {
    schema,
    secrets,
    details: () => ({
      summary: [{ label: 'Size', value: count(der.length, 'byte') }],
      sections: [{ label, children: new Asn1Tree(der, schema, secrets).fields() }],
    }),
  };
}

function secretKeyReading({ der }: Item): Reading {
  const summary = [
    { label: 'Size', value: count(der.length, 'byte'), note: 'encrypted' },
    { label: 'Contents', value: 'Not opened', note: 'it stays in the store when that is edited' },
  ];
  return {
    heading: { kind: 'unknown', title: 'Secret key', description: 'Symmetric key or password' },
    secrets: everything(der),
    details: () => ({ summary, sections: [] }),
  };
}

export const otherReader: ObjectReader = item => {
  if (item.isSecretKey) return secretKeyReading(item);
  const { der, block } = item;
  // A PEM block of another program need not hold ASN.1 at all.
  const element = block && der[0] !== Tag.sequence ? undefined : readElement(der);
  if (element?.tag === Tag.oid && readCurve(element).bits > 0) return curveReading(element);
  const title = item.secret
    ? 'Secret or other item'
    : block
      ? `${block.label} block`
      : `ASN.1 ${element ? tagName(element.tag, element.number) : ''}`;
  return {
    ...bareReading(item, 'Contents'),
    heading: { kind: 'unknown', title, description: 'Other data' },
    ...(block && { label: block.label }),
  };
};

/** What is left of an object that cannot be read. */
export function damaged(item: Item): Reading {
  const what = item.kind === 'unknown' ? 'data' : KIND_NAMES[item.kind];
  const status = { level: 'bad', label: 'Damaged', detail: 'only a part of it could be read' } as const;
  return {
    ...bareReading(item, 'What could be read'),
    heading: { kind: 'unknown', title: `Damaged ${what}`, description: capitalised(what), status },
    state: 'unreadable',
  };
}
