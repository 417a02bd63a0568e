import { byChance } from '../../base/host';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { parseDigest } from '../../ca/values';
import { certificateIdOf } from '../../checks/ocsp';
import { Excerpt } from '../../conf/excerpt';
import { parseInteger } from '../../conf/items';
import { type CertificateId, OCSP_NONCE, readCertificateId, readOcspRequest } from '../../containers/ocsp';
import { sha1 } from '../../crypto/digests';
import { encodingOf, readElement } from '../../der/cursor';
import * as der from '../../der/write';
import type { Certificate } from '../../x509/certificate';
import { makeExtension } from '../../x509/extension';
import { seemsIssuedBy } from '../../x509/issuers';
import { loadSigningPair, readMessage } from '../shared/messages';
import { signerFor } from '../shared/signing';
import type { OcspRun } from './options';

const NONCE_BYTES = 16;

export interface Questions {
  /** Each under the name that it was given by. */
  readonly asked: readonly { readonly name: string; readonly id: CertificateId }[];
  readonly issuers: readonly Certificate[];
}

/** -issuer and a digest hold for the certificates that come after them. */
export async function questionsOf(run: OcspRun): Promise<Questions> {
  const asked: Questions['asked'][number][] = [];
  const issuers: Certificate[] = [];
  let digest = sha1;
  for (const [option, name = ''] of run.options.given) {
    const value = Excerpt.ofOption(option, name);
    if (option === 'digest') digest = parseDigest(value);
    if (option === 'issuer') issuers.push(await run.file(value, "The issuer's certificate").certificate());
    if (option !== 'cert' && option !== 'serial') continue;
    const issuer = issuers.at(-1);
    if (!issuer) throw new Refusal(`-${option} needs its CA's certificate. Give -issuer before it.`);
    const subject =
      option === 'serial' ? parseInteger(value) : await run.file(value, 'The certificate').certificate();
    if (typeof subject !== 'bigint' && !seemsIssuedBy(subject, issuer))
      run.warn(`${quote(name)} was not issued by the -issuer before it, so no responder will know it.`);
    asked.push({ name, id: readCertificateId(readElement(certificateIdOf(subject, issuer, digest))) });
  }
  if (run.options.last('digest', 'cert', 'serial') === 'digest')
    throw new Refusal(
      `${run.options.spelling('digest')} holds for what follows it. Put it before -cert or -serial.`,
    );
  return { asked, issuers };
}

/** The request that the options make or name, if any. */
export async function requestOf(run: OcspRun, { asked }: Questions): Promise<Uint8Array | undefined> {
  const { options, host } = run;
  const [path, signerPath] = [options.get('reqin'), options.get('signer')];
  if (!signerPath) run.unused(['signkey', 'sign_other', 'no_certs'], 'without -signer');
  if (asked.length > 0) run.unused(['reqin'], 'with -cert or -serial, which make a new request');
  const given =
    path && asked.length === 0
      ? await readMessage(run.file(path, 'The request'), 'ocsp-request', readOcspRequest)
      : undefined;
  if (!given && asked.length === 0) return undefined;
  const addsNonce = (options.last('nonce', 'no_nonce') ?? (given ? 'no_nonce' : 'nonce')) === 'nonce';
  if (given && !addsNonce && !signerPath) return given.bytes;

  const nonce = () => der.octetString(byChance(host, ['nonce'], () => host.random(NONCE_BYTES)));
  const kept = given?.message.extensions ?? [];
  const pair = signerPath && (await loadSigningPair(run, signerPath, options.get('signkey') ?? signerPath));
  const more = pair && options.get('sign_other');
  const others = more ? await run.file(more, 'The file of other certificates').certificates() : [];
  return (await import('../../containers/messages/ocsp-request')).encodeOcspRequest({
    questions:
      given?.message.questions.map(({ element }) => encodingOf(element)) ??
      asked.map(({ id }) => der.sequence(encodingOf(id.element))),
    extensions: addsNonce
      ? [...kept.filter(({ oid }) => oid !== OCSP_NONCE), makeExtension(OCSP_NONCE, false, nonce())]
      : kept,
    requestor: pair && {
      certificate: pair.certificate,
      signer: signerFor(run, pair.key, undefined, []),
      included: options.has('no_certs') ? [] : [pair.certificate, ...others],
    },
  });
}
