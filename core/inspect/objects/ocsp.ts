import { numberToHex, toHex } from '../../base/bytes';
import type { Field } from '../../base/field';
import { count, visible } from '../../base/wording';
import { isResponder, OCSP_OUTCOMES } from '../../checks/ocsp';
import {
  type CertificateId,
  type OcspAnswer,
  readOcspRequest,
  readOcspResponse,
} from '../../containers/ocsp';
import { isUnchecked, type Verdict } from '../../crypto/verdict';
import { verify } from '../../crypto/verify';
import { describeOid } from '../../der/display-oids';
import { formatTime } from '../../der/time';
import { readInteger } from '../../der/values';
import { REASON_TITLES } from '../../x509/extensions/crl-entry';
import { generalNameField } from '../../x509/general-name';
import { describeName } from '../../x509/name';
import type { ObjectReader } from '../entry';
import { algorithmField, extensionFaults, extensionsSection, hexField, timeField } from '../fields';
import type { Status } from '../model';
import { freshnessStatus, periodOf } from '../validity';
import { certificatesIn, heldItem } from './cms';

const ANSWERS = { good: 'Not revoked', revoked: 'Revoked', unknown: 'Unknown to the responder' };
const FORGED: Status = { level: 'bad', label: 'Signature invalid', detail: 'its answers cannot be believed' };

function describeVerdict(verdict: Verdict | undefined): string {
  if (!verdict) return "Not checked, as the responder's certificate is not included";
  if (isUnchecked(verdict)) return `Not checked, as ${verdict.reason}`;
  return verdict === 'valid' ? 'Valid' : 'Invalid';
}

function titleOf(ids: readonly CertificateId[]): string {
  return ids.length === 1 && ids[0]
    ? `Serial ${numberToHex(ids[0].serial)}`
    : count(ids.length, 'certificate');
}

function idFields({ digest, nameHash, keyHash }: CertificateId): Field[] {
  return [
    algorithmField('Digest', digest),
    hexField("Issuer's name", nameHash),
    hexField("Issuer's key", keyHash),
  ];
}

export const ocspRequestReader: ObjectReader = ({ der }) => {
  const { requestor, questions, extensions, seal } = readOcspRequest(der);
  const children = questions.map(({ id, extensions: own }) => ({
    label: 'Serial',
    value: numberToHex(id.serial),
    code: true,
    children: [...idFields(id), ...extensionsSection('Extensions', own)],
  }));
  return {
    heading: {
      kind: 'ocsp-request',
      title: titleOf(questions.map(({ id }) => id)),
      description: 'OCSP request',
    },
    schema: 'OCSPRequest',
    label: 'OCSP REQUEST',
    holds: seal?.certificates.map(heldItem) ?? [],
    faults: () => extensionFaults(extensions),
    details: () => ({
      summary: [
        { label: 'Asks about', value: count(questions.length, 'certificate') },
        ...(requestor ? [{ label: 'From', value: generalNameField(requestor).value }] : []),
        { label: 'Signed', value: seal ? describeOid(seal.signature.algorithm.oid) : 'No' },
      ],
      sections: [{ label: 'Certificates', children }, ...extensionsSection('Extensions', extensions)],
    }),
  };
};

export function describeAnswer({ status, revoked }: OcspAnswer): string {
  const reason = revoked?.reason && REASON_TITLES[Number(readInteger(revoked.reason))];
  return (
    ANSWERS[status] + (revoked ? ` on ${formatTime(revoked.time)}` : '') + (reason ? ` (${reason})` : '')
  );
}

function statusOf(answers: readonly OcspAnswer[], now: Date): Status {
  const [first] = answers;
  const revoked = answers.filter(({ status }) => status === 'revoked');
  if (!first) return { level: 'warning', label: 'No answer', detail: 'it lists no certificate' };
  if (revoked.length > 0)
    return {
      level: 'bad',
      label: 'Revoked',
      detail:
        answers.length > 1
          ? `${String(revoked.length)} of ${String(answers.length)}`
          : visible(describeAnswer(first).replace('Revoked ', '')),
    };
  if (answers.some(({ status }) => status === 'unknown'))
    return { level: 'warning', label: 'Unknown', detail: 'the responder does not know the certificate' };
  const { level, label, detail } = freshnessStatus(first.thisUpdate.date, first.nextUpdate?.date, now);
  return {
    ...(level === 'good' ? { level, unconfirmed: true } : { level: 'warning' }),
    label: 'Not revoked',
    detail: `the answer is ${label.toLowerCase()}: ${detail}`,
  };
}

export const ocspResponseReader: ObjectReader = ({ der }, { now }) => {
  const { status, type, basic } = readOcspResponse(der);
  const outcome = OCSP_OUTCOMES[status] || `Status ${String(status)}`;
  const common = { schema: 'OCSPResponse', label: 'OCSP RESPONSE' };
  const heading = { kind: 'ocsp-response', description: 'OCSP response' } as const;
  if (!basic) {
    const detail =
      status !== 0
        ? 'the responder did not take the request'
        : type
          ? 'it is of a type that is not known'
          : 'it is empty';
    const summary = [
      { label: 'Outcome', value: outcome },
      ...(type ? [{ label: 'Type', value: describeOid(type) }] : []),
    ];
    return {
      ...common,
      heading: { ...heading, title: outcome, status: { level: 'warning', label: 'No answer', detail } },
      details: () => ({ summary, sections: [] }),
    };
  }
  const { responder, answers, extensions, signature } = basic;
  const check = async () => {
    const signer = certificatesIn(basic.certificates).find(one => isResponder(one, responder));
    return { signer, verdict: signer && (await verify(signer.publicKey, signature)) };
  };
  const children = answers.map(answer => ({
    label: `Serial ${numberToHex(answer.id.serial)}`,
    value: describeAnswer(answer),
    children: [
      timeField('This update', answer.thisUpdate),
      ...(answer.nextUpdate ? [timeField('Next update', answer.nextUpdate)] : []),
      ...idFields(answer.id),
      ...extensionsSection('Extensions', answer.extensions),
    ],
  }));
  return {
    ...common,
    heading: { ...heading, title: titleOf(answers.map(({ id }) => id)), status: statusOf(answers, now) },
    holds: basic.certificates.map(heldItem),
    async signing() {
      const { signer, verdict } = await check();
      return {
        signers: signer ? [signer] : [],
        status: verdict === 'invalid' ? FORGED : statusOf(answers, now),
        isForged: verdict === 'invalid',
      };
    },
    faults: () => extensionFaults(extensions),
    async details() {
      const { verdict } = await check();
      return {
        ...(verdict === 'invalid' && { status: FORGED }),
        ...(answers[0] && periodOf(answers[0].thisUpdate, answers[0].nextUpdate)),
        summary: [
          {
            label: 'Responder',
            value: responder instanceof Uint8Array ? `Key ${toHex(responder, ':')}` : describeName(responder),
          },
          timeField('Produced', basic.producedAt),
          {
            label: 'Signature',
            value: describeVerdict(verdict),
            ...(verdict === 'valid' && { note: 'whether the responder is trusted was not checked' }),
          },
        ],
        sections: [
          { label: 'Answers', children },
          ...extensionsSection('Extensions', extensions),
          {
            label: 'Signature',
            children: [algorithmField('Algorithm', signature.algorithm), hexField('Value', signature.value)],
          },
        ],
      };
    },
  };
};
