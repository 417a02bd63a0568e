import { visible } from '../base/wording';
import type { OcspCheck } from '../checks/ocsp';
import type { Status } from './model';
import { describeAnswer } from './objects/ocsp';

/** What a checked OCSP response means for its certificate. */
export function ocspStatus({ state, detail, answer }: OcspCheck): Status {
  if (state === 'unusable' || !answer) {
    const claim = answer?.status === 'revoked' ? '. It says that the certificate is revoked' : '';
    return { level: 'warning', label: 'Not usable', detail: visible(detail + claim) };
  }
  const level = ({ good: 'good', revoked: 'bad', unknown: 'warning' } as const)[state];
  return { level, label: visible(describeAnswer(answer)), detail };
}
