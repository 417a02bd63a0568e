import { fromLatin1, numberToHex, toLatin1 } from '../../base/bytes';
import { inBatches, pacer } from '../../base/pace';
import { pathFrom } from '../../base/paths';
import { attempt, Refusal } from '../../base/problem';
import { decodeUtf16 } from '../../base/text';
import { count, quote, visible } from '../../base/wording';
import type { Authority } from '../../ca/authority';
import { archivedFiles, counterPast, isSignedBy, lastCrl, readArchived } from '../../ca/evidence';
import { attributesChange, readAttributes } from '../../ca/folder';
import { serialOf, writeRow } from '../../ca/row';
import { salvage } from '../../ca/salvage';
import { readCounter, writeCounter } from '../../ca/serial';
import { type Change, snapshot } from '../../ca/transaction';
import type { OidNames } from '../../der/oids';
import { formatTime } from '../../der/time';
import type { Certificate } from '../../x509/certificate';
import { crlNumber } from '../../x509/extensions/crl-numbers';
import { findValue } from '../../x509/extensions/type';
import type { CaRun } from './options';

const MOST_LINES_SHOWN = 200;

const textOf = (bytes: Uint8Array = new Uint8Array()) => decodeUtf16(bytes) ?? toLatin1(bytes);

function firstOf(lines: readonly string[]): string[] {
  const left = lines.length - MOST_LINES_SHOWN;
  return [...lines.slice(0, MOST_LINES_SHOWN), ...(left > 0 ? [`… and ${count(left, 'more line')}`] : [])];
}

/** -rebuild. It needs no key. */
export async function rebuildDatabase(run: CaRun, authority: Authority, oids: OidNames): Promise<void> {
  const { options, host } = run;
  const now = host.now();
  const issuer = await run
    .file(options.get('cert') ?? authority.require('certificate'), "The CA's certificate")
    .certificate();
  const index = await snapshot(pathFrom(host.directory, authority.require('database').text), host);
  // OpenSSL leaves these when it is killed between its two renames.
  const spares = await Promise.all(['new', 'old'].map(ending => snapshot(`${index.path}.${ending}`, host)));
  const last = await lastCrl(authority, issuer, options.get('last_crl')?.text, host);
  const { certificates, passedOver } = await readArchive(run, authority, issuer);
  const old = textOf(index.before);
  const { rows, doubts, unsure } = salvage({
    databases: [old, ...spares.map(({ before }) => textOf(before))],
    certificates,
    crl: last?.crl,
    oids,
    now,
  });

  const lines = [...(old.match(/^#.*\n/gm) ?? []), ...rows.map(writeRow)];
  const { attributes, uniqueSubject } = await readAttributes(authority, index.path, host);
  const valid = rows.filter(({ status }) => status === 'V');
  const clash = uniqueSubject && new Set(valid.map(({ subject }) => subject)).size < valid.length;
  const number = last && findValue(last.crl.extensions, crlNumber);
  const counters = [
    ...(authority.get('rand_serial')
      ? []
      : await mendedCounter(run, authority, 'serial', rows.map(serialOf))),
    ...(await mendedCounter(run, authority, 'crlnumber', number === undefined ? [] : [number])),
  ];
  const isSame = index.before !== undefined && lines.join('') === toLatin1(index.before);

  const gained = new Set(lines);
  const lost = (old.match(/[^\n]*\n|[^\n]+/g) ?? []).filter(line => !gained.delete(line));
  const changes = [
    ...firstOf(lost.map(line => `- ${line}`)),
    ...firstOf([...gained].map(line => `+ ${line}`)),
    ...counters.map(({ said }) => said),
    ...(clash ? ['unique_subject becomes no, as a subject has several valid certificates.'] : []),
  ];
  const since = last
    ? `after the CRL of ${formatTime(last.crl.thisUpdate)}`
    : 'at all, as no CRL was found; name one with -last_crl';
  const unknowns = [
    ...firstOf([...passedOver, ...doubts]),
    ...(unsure > 0
      ? [`For ${count(unsure, 'restored row')} it cannot be known whether it was revoked ${since}.`]
      : []),
  ];
  const report = [...changes, ...unknowns]
    .map(line => `${visible(line.trimEnd().replaceAll('\t', '  '))}\n`)
    .join('');
  run.shown.push(report);
  host.tell(report);
  if (isSame && counters.length === 0 && !clash) {
    host.tell('The database needs no change.\n');
    return;
  }
  if (
    !options.has('batch', 'dry-run') &&
    !/^y/i.test((await host.ask('Make these changes? [y/n]: ')) ?? '')
  ) {
    host.tell('Nothing was changed.\n');
    return;
  }
  const backup = index.before && !isSame ? await freeBackup(run, index.path) : undefined;
  run.lockedPath = index.path;
  run.records.push(
    ...(backup && index.before
      ? [{ path: backup, before: undefined, after: [index.before], essential: true }]
      : []),
    ...counters.map(({ change }) => change),
    ...(clash ? [attributesChange(attributes, false)] : []),
    ...(isSame ? [] : [{ ...index, after: [fromLatin1(lines.join(''))], essential: true }]),
  );
  run.report(
    `The database has ${count(rows.length, 'row')}.${backup ? ` What it held is in ${quote(backup)}.` : ''}\n`,
  );
}

/** Unlike `.old`, it is not replaced by the next change. */
async function freeBackup({ host }: CaRun, path: string): Promise<string> {
  for (let number = 1; ; number++) {
    const backup = `${path}.backup-${String(number)}`;
    if (!(await host.files.kind(backup))) return backup;
  }
}

async function readArchive({ options, host }: CaRun, authority: Authority, issuer: Certificate) {
  const written = options.get('outdir') ?? authority.get('new_certs_dir');
  const copies = written && (await archivedFiles(pathFrom(host.directory, written.text), host));
  const paths = [...(copies?.values() ?? [])];
  const pace = pacer(host, 'Reading the certificates');
  let done = 0;
  const read = await inBatches(paths, async path => {
    const certificate = await readArchived(path, host);
    await pace(++done, paths.length);
    const { serial, subject, notAfter } = certificate ?? issuer;
    return certificate && (await isSignedBy(certificate, issuer)) ? { serial, subject, notAfter } : undefined;
  });
  return {
    certificates: read.filter(certificate => certificate !== undefined),
    passedOver: [
      ...(copies ? [] : ['There is no folder of issued certificates, so none could be restored from it.']),
      ...paths
        .filter((_, place) => !read[place])
        .map(path => `${quote(path)} holds no certificate that this CA's key signed, and is passed over.`),
    ],
  };
}

/** A counter only ever goes up. */
async function mendedCounter(
  { host }: CaRun,
  authority: Authority,
  key: 'serial' | 'crlnumber',
  used: readonly bigint[],
): Promise<{ change: Change; said: string }[]> {
  const written = authority.get(key);
  if (!written) return [];
  const file = await snapshot(pathFrom(host.directory, written.text), host);
  const [current, ...spares] = [
    file,
    ...(await Promise.all(['new', 'old'].map(ending => snapshot(`${file.path}.${ending}`, host)))),
  ].map(({ path, before }) => {
    const value = before && attempt(() => readCounter(path, before));
    return value instanceof Refusal ? undefined : value;
  });
  const known = [...used, ...spares.filter(value => value !== undefined)];
  const next =
    current === undefined
      ? known.reduce((most, value) => (value > most ? value : most), 0n) + 1n
      : counterPast(used, current);
  const doubt =
    current === undefined && key === 'crlnumber' && used.length === 0
      ? ' Higher numbers may have been used, as no CRL was found.'
      : '';
  const change = { ...file, after: [writeCounter(next)], backup: true, essential: true };
  return next === current ? [] : [{ change, said: `The ${key} file becomes ${numberToHex(next)}.${doubt}` }];
}
