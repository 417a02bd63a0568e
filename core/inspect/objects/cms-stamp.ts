// The time stamp that a signer has had put on its signature (RFC 3161 A).
import { asRefusal, Refusal } from '../../base/problem';
import { visible } from '../../base/wording';
import { certificatesOf } from '../../checks/signed-message';
import { checkTimestamp, readToken, timestampFault } from '../../checks/timestamp';
import { type SignerInfo, stampsOn } from '../../containers/cms';
import { isUnchecked } from '../../crypto/verdict';
import { type Element, encodingOf } from '../../der/cursor';
import { formatTime } from '../../der/time';
import type { Certificate } from '../../x509/certificate';
import type { SignatureStamp } from '../model';
import { ownerOf } from './certificate';

const doubt = (label: string, detail: string): SignatureStamp => ({
  status: { level: 'warning', label, detail: visible(detail) },
});

async function check(token: Element, { signature }: SignerInfo, certificates: readonly Certificate[]) {
  const data = readToken(token);
  const { info, covers, signer } = await checkTimestamp(data, {
    file: () => [signature],
    certificates,
  });
  if (covers === false) return doubt('Not valid', 'it is for another signature');
  if (covers !== true) return doubt('Not checked', covers?.reason ?? '');
  if (!signer) return doubt('Not valid', 'it does not have exactly one signer');
  const { integrity, certificate } = signer;
  if (!certificate) return doubt('Not checked', "its authority's certificate is not included");
  if (isUnchecked(integrity)) return doubt('Not checked', integrity.reason);
  const fault =
    integrity === 'valid'
      ? timestampFault(info, signer, [certificate, ...certificates, ...certificatesOf(data)])
      : 'its own signature is wrong';
  if (fault !== undefined) return doubt('Not valid', fault);
  const detail = `intact, and made for this signature by ${ownerOf(certificate)}`;
  return {
    status: { level: 'good', unconfirmed: true, label: formatTime(info.time), detail },
    authority: new Uint8Array(encodingOf(certificate.element)),
  } satisfies SignatureStamp;
}

/** Of its first, if it has any. It says nothing of whether the authority is trusted. `certificates` are the message's. */
export async function stampOf(
  signer: SignerInfo,
  certificates: readonly Certificate[],
): Promise<SignatureStamp | undefined> {
  const [token] = stampsOn(signer);
  const checked = token && (await check(token, signer, certificates).catch(asRefusal));
  return checked instanceof Refusal ? doubt('Not checked', checked.message) : checked;
}
