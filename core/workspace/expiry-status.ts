import type { Status } from '../inspect/model';
import { worstOf } from '../inspect/worst';
import type { Expiring } from './expiry';

/** A sound certificate is not shown as good while a server has it with the wrong key, name or chain. Its CAs are. */
export function statusInUse({ isCa, end, uses }: Expiring, own: Status | undefined): Status | undefined {
  const served = isCa ? [] : uses.filter(use => use.end === end).map(({ status }) => status);
  return worstOf([own, ...served].map(status => status && { status }))?.status;
}
