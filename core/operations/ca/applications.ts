import { inBatches } from '../../base/pace';
import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';
import { DEFAULT_SECTION } from '../../conf/config';
import type { NameEncoding } from '../../conf/context';
import type { Excerpt } from '../../conf/excerpt';
import { parseSpkac } from '../../containers/spkac';
import { verify } from '../../crypto/verify';
import type { Certificate } from '../../x509/certificate';
import { saysCa } from '../../x509/extensions/basic-constraints';
import { isSelfIssued } from '../../x509/issuers';
import { makeName } from '../../x509/name';
import { makeAttribute, namedOid, withoutPrefix } from '../../x509/name-syntax';
import type { Request } from '../../x509/request';
import { readConfig } from '../shared/configs';
import { requireOwnSignature } from '../shared/signing';
import type { CaRun } from './options';
import { type Order, ordersOf } from './orders';
import { readRenewed } from './renew';
import type { Signatory } from './signatory';

/** What someone asks a CA to certify, with their signature checked. */
export interface Application extends Pick<Request, 'subject' | 'publicKey' | 'extensions'> {
  readonly path: string;
  /** Only a request can be for the CA's own certificate. */
  readonly isRequest: boolean;
  /** The certificate that it is to take the place of. */
  readonly renews?: Certificate;
  readonly order?: Order;
}

/** In OpenSSL's order, whatever the order of the options. */
export async function* applications(run: CaRun, signatory: Signatory): AsyncIterable<Application> {
  const { options } = run;
  const spkac = options.get('spkac');
  const template = options.get('ss_cert');
  const single = options.get('in');
  if (spkac) yield await fromSpkac(run, spkac, signatory.encoding);
  if (template) {
    const certificate = await run.file(template, 'The self-signed certificate').certificate();
    if (
      !isSelfIssued(certificate) &&
      (await verify(certificate.publicKey, certificate.signature)) === 'invalid'
    )
      throw new Refusal(
        `${quote(template.text)} is not self-signed, as -ss_cert needs. Give a request with -in, or use -renew.`,
      );
    await requireOwnSignature(certificate, `the certificate ${quote(template.text)}`);
    yield { ...certificate, extensions: [], path: template.text, isRequest: false };
  }
  yield* await inBatches(
    [...(single ? [single] : []), ...options.all('more'), ...options.all('infiles')],
    path => fromRequest(run, path),
  );
  for (const order of ordersOf(run)) yield await fromOrder(run, order, signatory);
}

async function fromRequest(run: CaRun, path: Excerpt): Promise<Application> {
  const request = await run.file(path, 'The request').request();
  await requireOwnSignature(request, `the request ${quote(path.text)}`);
  const { subject, publicKey, extensions } = request;
  return { subject, publicKey, extensions, path: path.text, isRequest: true };
}

async function fromOrder(run: CaRun, order: Order, signatory: Signatory): Promise<Application> {
  const { kind, path, newKey } = order;
  if (kind === 'request') return { ...(await fromRequest(run, path)), order };
  const renews = await readRenewed(run, path, signatory);
  if (newKey && saysCa(renews.extensions))
    throw new Refusal(
      `${quote(path.text)} is a CA's, and what it has issued would not fit a new key. Roll that CA over instead.`,
    );
  const { publicKey } = newKey ? await run.file(newKey, 'The new key').privateKey() : renews;
  const { subject, extensions } = renews;
  return { subject, extensions, publicKey, path: path.text, isRequest: false, renews, order };
}

async function fromSpkac(run: CaRun, path: Excerpt, encoding: NameEncoding): Promise<Application> {
  const config = await readConfig(run, path, "The SPKAC's file");
  const lines = [...(config.sections.get(DEFAULT_SECTION)?.settings.values() ?? [])].map(
    ({ name, value }) => ({ type: withoutPrefix(name).text, value }),
  );
  const encoded = lines.findLast(({ type }) => type === 'SPKAC');
  if (!encoded)
    throw new Refusal(
      `${quote(path.text)} has no line "SPKAC=…". Add the one that "pkiw spkac -key FILE" prints.`,
    );
  const spkac = parseSpkac(encoded.value);
  await requireOwnSignature(spkac, `the SPKAC in ${quote(path.text)}`);
  const rdns = lines.flatMap(({ type, value }) => {
    const oid = namedOid(type, encoding.oids);
    if (oid === undefined && type !== 'SPKAC')
      run.warn(`The field ${quote(type)} is not known, and is left out.`);
    return oid === undefined ? [] : [[makeAttribute(oid, value, encoding)]];
  });
  return {
    subject: makeName(rdns),
    publicKey: spkac.publicKey,
    extensions: [],
    path: path.text,
    isRequest: false,
  };
}
