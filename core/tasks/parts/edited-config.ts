import { basename, resolve } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { targetIn } from '../../base/release';
import { formWayOut } from '../../base/ways-out';
import { quote } from '../../base/wording';
import { parseDate } from '../../ca/values';
import { lookUp, requireLoaded, sectionNamed } from '../../conf/config';
import { valueContext } from '../../conf/context';
import { oidsOf } from '../../conf/oid-section';
import { formatDate } from '../../der/time';
import { carriedOriginal, markOf, ORIGINAL_MARK } from '../../editing/to-config';
import type { Entry } from '../../inspect/entry';
import { fieldSections } from '../../operations/req/questions';
import { nameEncoding, profileIn } from '../../operations/shared/configs';
import { referenceTo } from '../../workspace/reference';
import { readCertificate } from '../../x509/certificate';
import { isEmptyExtension } from '../../x509/extension';
import type { Target } from '../../x509/extensions/type';
import { addProfile } from '../../x509/issue';
import { makeName } from '../../x509/name';
import { rdnsFromSettings } from '../../x509/name-syntax';
import { readRequest } from '../../x509/request';
import { changeOf } from '../engine/differences';
import type { Form } from '../engine/form';
import { compare, type ComparedRow } from '../engine/preview';
import { editorConfig } from './editor-config';

/** A certificate is found by its fingerprint, so that the right one of a bundle is, and never one that has taken its place. */
async function originalOf({ context: { root }, copies }: Form, text: string) {
  const line = text.split(/\r?\n/).find(other => other.startsWith(ORIGINAL_MARK));
  const [, written, digest = ''] = /^(.*) ([\dA-F]{16})$/.exec(line?.slice(ORIGINAL_MARK.length) ?? '') ?? [];
  if (written === undefined)
    throw new Refusal(`This config was not made from a certificate. ${formWayOut('editCertificate')}`);
  const file = resolve(root, written);
  const saved = await copies.entriesOf(await copies.bytesOf(file));
  const isMarked = ({ der }: Entry) => markOf(der) === digest;
  const entry = saved.find(isMarked) ?? (await copies.entriesOf(carriedOriginal(text))).find(isMarked);
  if (!entry)
    throw new Refusal(
      `The original is no longer in ${quote(written)}. Put it back, or correct the first line of the config.`,
    );
  return {
    file,
    path: await copies.pathOf(await referenceTo(entry, saved, { file, name: basename(file) })),
    object: entry.heading.kind === 'request' ? readRequest(entry.der) : readCertificate(entry.der),
  };
}

/** Reads the config that is being edited, and shows how it differs from its original. */
export async function editedConfig(form: Form) {
  const { machine, document } = form.context;
  const source = document?.() ?? { path: '', text: '' };
  const original = await originalOf(form, source.text);
  const { object } = original;
  const { config, place, text, includesUnsaved } = await editorConfig(form, source);
  requireLoaded(config);
  const oids = oidsOf(config, { release: targetIn(machine.environment) });
  const encoding = nameEncoding(config, 'req', oids, false);
  const get = (key: string) => lookUp(config, 'req', key)?.value;
  const subject = makeName(
    rdnsFromSettings([...(fieldSections(config, 'req')[0]?.settings.values() ?? [])], encoding),
  );
  const section = get('x509_extensions') ?? get('req_extensions');
  if (!section)
    throw new Refusal(
      'The config names no section of extensions. Add "x509_extensions = SECTION" under [req].',
    );

  const { publicKey } = object;
  const target: Target = {
    subject,
    publicKey,
    extensions: [],
    issuer: { self: true, serial: 1n, issuer: subject, publicKey },
    ownKey: false,
  };
  const values = await valueContext(config, encoding, { ...machine, directory: place.directory });
  addProfile(target, profileIn(config, section, values));
  const extensions = target.extensions.filter(
    extension => !(isEmptyExtension(extension) && /^2\.5\.29\.(14|35)$/.test(extension.oid)),
  );
  const start = get('default_startdate');
  const end = get('default_enddate');
  const dateRow = (label: string, before: Date | undefined, written: typeof start): ComparedRow[] => {
    const [requested = '', issued = ''] = [before, written && parseDate(written)].map(
      date => date && formatDate(date),
    );
    return [changeOf(label, requested, issued) ?? []].flat();
  };
  const certificate = 'serial' in object ? object : undefined;
  form.differences = [
    ...dateRow('Not before', certificate?.notBefore.date, start),
    ...dateRow('Not after', certificate?.notAfter.date, end),
    ...compare(object, { subject: target.subject ?? subject, extensions }),
  ];
  const { settings } = sectionNamed(config, section);
  return {
    original,
    certificate,
    text,
    place,
    includesUnsaved,
    section: section.text,
    subject,
    extensions,
    settings,
    start,
    end,
    digest: get('default_md'),
  };
}
