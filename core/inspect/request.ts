import type { Field } from '../base/field';
import { type Verdict, verify } from '../crypto/verify';
import { rangeOf } from '../der/cursor';
import { standardOids } from '../der/oids';
import { outline } from '../der/outline';
import type { Request, RequestAttribute } from '../x509/request';
import { ownerOf } from './certificate';
import {
  extensionsSection,
  fingerprintsSection,
  keySection,
  keySummary,
  nameSection,
  nameSummary,
  namesSummary,
  shown,
  signatureSection,
} from './fields';
import type { Heading, InspectedObject, Status } from './model';

const STATUSES: Readonly<Record<Verdict, Status>> = {
  valid: { level: 'good', label: 'Signature valid', detail: 'made with the key that it holds' },
  invalid: {
    level: 'bad',
    label: 'Signature invalid',
    detail: 'changed after it was made, or made with another key',
  },
  unsupported: { level: 'warning', label: 'Signature not checked', detail: 'its algorithm is not supported' },
};

export function requestHeading(request: Request): Heading {
  return { kind: 'request', title: ownerOf(request), description: 'Certificate request' };
}

function attributeField({ oid, values, element }: RequestAttribute): Field {
  const [only, ...more] = values.map(value => outline(value));
  const field = { label: standardOids().long(oid), range: rangeOf(element) };
  return only && more.length === 0
    ? { ...only, ...field }
    : { ...field, children: only ? [only, ...more] : [] };
}

export async function inspectRequest(request: Request): Promise<InspectedObject> {
  const { subject, extensions, publicKey, attributes } = request;
  const sections = [
    ...extensionsSection('Requested extensions', extensions),
    {
      label: 'General',
      children: [{ label: 'Version', value: String(request.version) }, ...attributes.map(attributeField)],
    },
    nameSection('Subject', subject),
    keySection(publicKey),
    signatureSection(request),
    fingerprintsSection(request),
  ];
  return {
    ...requestHeading(request),
    status: STATUSES[await verify(publicKey, request.signature)],
    summary: shown([nameSummary('Subject', subject), namesSummary(extensions), keySummary(publicKey)]),
    sections: shown(sections),
  };
}
