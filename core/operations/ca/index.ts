import { concat } from '../../base/bytes';
import { pathFrom } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { Authority } from '../../ca/authority';
import { databaseChanges, readFolder } from '../../ca/folder';
import { filesOfAuthority } from '../../ca/protection';
import { parseDigest } from '../../ca/values';
import { valueContext } from '../../conf/context';
import { Excerpt } from '../../conf/excerpt';
import { digestLength, sha256 } from '../../crypto/digests';
import type { Signer, SigningKey } from '../../crypto/keys/key';
import type { Certificate } from '../../x509/certificate';
import { type UsedSection } from '../../language/used-lines';
import { defineOperation } from '../operation';
import { warnAbout } from '../shared/advice';
import { BUILT_IN_CONFIG } from '../shared/built-in-config';
import { mainConfig, nameEncoding } from '../shared/configs';
import { withPassphrases } from '../shared/passphrases';
import { loadPair, parseSignatureOptions, signatureLike, signerFor } from '../shared/signing';
import { issueCrl } from './issue-crl';
import { CA_OPTIONS, type CaRun, NEW_SUBJECTS } from './options';
import { changeBySerial, markExpired, recordCertificate, releaseFromHold, reportStatus } from './records';
import { signRequests } from './sign';
import type { Signatory } from './signatory';
import { keepWhatWasWrittenOver } from './written-over';

/** Refuses options that cannot go together, and warns of those that do nothing. */
async function checkOptions(run: CaRun, signing: boolean): Promise<void> {
  const { options } = run;
  const changing =
    signing ||
    options.has(
      'gencrl',
      'delta',
      'revoke',
      'valid',
      'release',
      'updatedb',
      'revoke_serial',
      'release_serial',
    );
  for (const { text } of options.all('more')) {
    // The word is not repeated: it may be a passphrase that lost its option.
    if (!signing || !(await run.host.files.kind(pathFrom(run.host.directory, text))))
      throw new Refusal(
        'An argument belongs to no option. Only the files of more requests may follow -in FILE.',
      );
  }
  if (!changing && !options.has('status', 'check', 'rebuild')) {
    throw new Refusal(
      'There is nothing to do. Give -in, -infiles, -renew, -revoke, -gencrl, -status, -updatedb or -check.',
    );
  }
  if (
    options.has('check', 'rebuild') &&
    (changing || options.has('status') || options.inOrder(['check', 'rebuild']).length > 1)
  ) {
    throw new Refusal('-check and -rebuild each run alone. Leave out the other work.');
  }
  if (!options.has('renew')) run.unused(['revoke_old'], 'without -renew');
  else if (!options.has(...NEW_SUBJECTS))
    run.unused(
      ['subj', 'extensions', 'extfile', 'policy', 'selfsign'],
      'with -renew, which keeps the names and extensions',
    );
  if (!options.has('check', 'rebuild')) run.unused(['last_crl'], 'without -check or -rebuild');
  if (!signing)
    run.unused(
      [
        'subj',
        'days',
        'startdate',
        'enddate',
        'extensions',
        'extfile',
        'policy',
        'selfsign',
        'save',
        'new_key',
        'new_issuers',
        'replace',
        'backup',
      ],
      'without a request to sign',
    );
  if (!options.has('gencrl', 'delta'))
    run.unused(
      ['crlexts', 'crldays', 'crlhours', 'crlsec', 'crl_lastupdate', 'crl_nextupdate'],
      'without -gencrl',
    );
  if (!options.has('revoke', 'revoke_old', 'revoke_serial'))
    run.unused(['crl_reason', 'crl_hold', 'crl_compromise', 'crl_CA_compromise'], 'without -revoke');
  parseSignatureOptions(options.all('vfyopt'));
}

export const ca = defineOperation(CA_OPTIONS, async run => {
  const { options } = run;
  const signing = options.has(...NEW_SUBJECTS, 'renew');
  await checkOptions(run, signing);
  run.dry = options.has('dry-run');
  run.host = withPassphrases(run.host, options.get('key')?.text, undefined);

  const { config, oids } = await mainConfig(run, options.get('config'));
  const authority = Authority.select(config, options.get('name'));
  if (config.main.source.text === BUILT_IN_CONFIG && (await authority.filesPresent(run.host)) === 0) {
    throw new Refusal(
      'No config is named, and there is no CA in ./demoCA. Give -config FILE, or set OPENSSL_CONF.',
    );
  }
  run.protect(filesOfAuthority(authority, run.host.directory));
  await run.settle(pathFrom(run.host.directory, authority.require('database').text));
  if (options.has('check')) return (await import('./check')).checkFolder(run, authority, oids);
  if (options.has('rebuild')) return (await import('./rebuild')).rebuildDatabase(run, authority, oids);
  const status = options.get('status');
  if (status) {
    reportStatus(run, await readFolder(authority, oids, run.host), status);
    return;
  }

  const encoding = nameEncoding(config, authority.section.name, oids, options.has('utf8'));
  await warnAbout(run, config, oids, sectionsUsed(run, authority));
  const keys = await loadKeys(run, authority);
  const folder = await readFolder(authority, oids, run.host);
  const signatory: Signatory = {
    ...keys,
    authority,
    folder,
    encoding,
    context: await valueContext(config, encoding, run.host),
    signer: old => signerOf(run, authority, keys.key, old),
  };
  run.lockedPath = folder.index.path;
  if (options.has('verbose')) run.stdout.write(concat(folder.database.toParts()));

  if (options.has('updatedb')) await markExpired(run, folder);
  const held = options.get('release');
  if (held) await releaseFromHold(run, held, signatory);
  changeBySerial(run, folder.database);
  if (signing && !(await signRequests(run, signatory))) return;
  if (options.has('gencrl', 'delta')) await issueCrl(run, signatory);
  if (options.has('revoke', 'valid')) await recordCertificate(run, signatory);
  await keepWhatWasWrittenOver(run, folder);
  if (!folder.database.changed) return;
  if (folder.database.unterminated)
    run.warn(
      "The database's last line has no line end, so OpenSSL would drop it. It will be kept, and given one.",
    );
  run.records.push(...databaseChanges(folder));
});

function signerOf(run: CaRun, authority: Authority, key: SigningKey, old: Certificate | undefined): Signer {
  const { options } = run;
  const kept = old && signatureLike(old, key.publicKey);
  const digest = () => {
    const usual = options.get('md') ?? authority.require('default_md');
    if (!kept || options.has('md')) return usual;
    const least = usual.text === 'default' ? sha256 : parseDigest(usual);
    return digestLength(kept.digest) > digestLength(least) ? new Excerpt(kept.digest.name) : usual;
  };
  const settings = options.has('sigopt', 'md')
    ? options.all('sigopt')
    : kept?.settings.map(text => new Excerpt(text));
  return signerFor(run, key, digest, settings ?? []);
}

function sectionsUsed({ options }: CaRun, authority: Authority): UsedSection[] {
  const signs = options.has(...NEW_SUBJECTS);
  const chosen = (isUsed: boolean, option: 'policy' | 'extensions' | 'crlexts', key: string) =>
    isUsed ? (options.get(option) ?? authority.get(key))?.text : undefined;
  return [
    [authority.section.name, 'ca'],
    [chosen(signs, 'policy', 'policy'), 'policy'],
    [chosen(signs && !options.has('extfile'), 'extensions', 'x509_extensions'), 'extensions'],
    [chosen(options.has('gencrl', 'delta'), 'crlexts', 'crl_extensions'), 'extensions'],
  ];
}

/** With -selfsign the CA has no certificate yet. */
async function loadKeys(
  run: CaRun,
  authority: Authority,
): Promise<Pick<Signatory, 'certificate' | 'path' | 'key'>> {
  const { options } = run;
  const keyPath = () => options.get('keyfile') ?? authority.require('private_key');
  if (options.has('selfsign') && !options.has('spkac', 'ss_cert', 'gencrl', 'delta', 'renew')) {
    return { certificate: undefined, key: await run.file(keyPath(), "The CA's key").signingKey() };
  }
  return loadPair(run, options.get('cert') ?? authority.require('certificate'), keyPath());
}
