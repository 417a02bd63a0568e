import { fromLatin1 } from '../base/bytes';
import { variableIn } from '../base/environment';
import { join, pathFrom } from '../base/paths';
import { asRefusal, Refusal } from '../base/problem';
import { targetIn } from '../base/release';
import { decodeText, encodeText } from '../base/text';
import { wayOut } from '../base/ways-out';
import { withoutPin } from '../base/tokens';
import { quote, suggestOneOf, visible } from '../base/wording';
import { byName } from '../checks/path/by-name';
import { explainFault, type FaultKind, opensslError } from '../checks/path/faults';
import { validate, type Validation } from '../checks/path/search';
import { type Candidate, PURPOSES, type Sources, type VerifyOptions } from '../checks/path/options';
import { Excerpt } from '../conf/excerpt';
import { parseOid } from '../conf/items';
import { sniff } from '../containers/formats';
import type { OidNames } from '../der/oids';
import { ownerOf } from '../inspect/objects/certificate';
import { type Certificate, readCertificate } from '../x509/certificate';
import { type Crl, readCrl } from '../x509/crl';
import { parseIpAddress } from '../x509/ip-address';
import type { Name } from '../x509/name';
import { isSameName, nameHash } from '../x509/name-hash';
import { nameText, parseNameStyle } from '../x509/text/name-style';
import { defineOperation } from './operation';
import type { Run } from './run';
import { NAMEOPT, PLUMBING, TRUST, VFYOPT } from './shared/common-options';
import { ambientOids } from './shared/configs';
import { parseSignatureOptions } from './shared/signing';

const ALWAYS = { help: 'Not needed: every chain is tried, trusted certificates first.' };
const NO_SUITE_B = { refused: true, help: 'Suite B is withdrawn, and is not supported. Use -auth_level.' };

export const VERIFY_OPTIONS = {
  file: { value: 'FILE...', operand: true, help: 'The certificates to verify, instead of standard input.' },
  ...TRUST,
  'no-CAstore': { help: 'Not needed: there are no stores.' },
  trusted: { value: 'FILE', help: 'Trust these certificates, and no others.' },
  untrusted: { value: 'FILE', help: 'Certificates to build the chain from.' },
  CRLfile: { value: 'FILE', help: 'CRLs, for -crl_check.' },
  partial_chain: { help: 'Let the chain end in a trusted certificate that is not a root.' },
  show_chain: { help: 'Print the chain.' },
  purpose: { value: 'NAME', help: `What it must be fit for: ${Object.keys(PURPOSES).join(', ')}.` },
  verify_name: {
    value: 'NAME',
    help: 'The purpose by another name: code_sign, default, pkcs7, smime_sign, ssl_client or ssl_server.',
  },
  verify_hostname: { value: 'NAME', help: 'The host that it must be for.' },
  verify_email: { value: 'ADDRESS', help: 'The e-mail address that it must be for.' },
  verify_ip: { value: 'ADDRESS', help: 'The IP address that it must be for.' },
  verify_depth: { value: 'N', help: 'The most intermediate CAs that the chain may have.' },
  auth_level: { value: 'N', help: 'The security level that keys and digests must meet, from 0 (any) to 5.' },
  attime: { value: 'SECONDS', help: 'The time to verify for, since 1970, instead of now.' },
  no_check_time: { help: 'Ignore the dates.' },
  crl_check: { help: 'Require a CRL for the certificate.' },
  crl_check_all: { help: 'Require a CRL for every certificate in the chain.' },
  extended_crl: { help: 'Accept indirect and partial CRLs, and those signed with another key.' },
  use_deltas: { help: 'Use delta CRLs.' },
  policy_check: { help: 'Follow policies, their mappings and their constraints.' },
  policy: { value: 'OID', help: 'A policy that is acceptable, where one is required.' },
  explicit_policy: { help: 'Require an acceptable policy.' },
  inhibit_any: { help: 'Do not honour anyPolicy.' },
  inhibit_map: { help: 'Do not follow policy mappings.' },
  x509_strict: { help: 'Refuse what RFC 5280 forbids, though most verifiers take it.' },
  check_ss_sig: { help: "Check the root's own signature." },
  ignore_critical: { help: 'Ignore critical extensions that are not understood.' },
  allow_proxy_certs: { help: 'Accept proxy certificates.' },
  nameopt: NAMEOPT,
  vfyopt: VFYOPT,
  verbose: { help: 'Not needed: a failure is always explained.' },
  policy_print: { help: 'Not needed: a failure is always explained.' },
  trusted_first: ALWAYS,
  no_alt_chains: ALWAYS,
  issuer_checks: ALWAYS,
  crl_download: {
    refused: true,
    help: 'Nothing is fetched from the network. Download the CRL, and give it with -CRLfile.',
  },
  suiteB_128_only: NO_SUITE_B,
  suiteB_128: NO_SUITE_B,
  suiteB_192: NO_SUITE_B,
  ...PLUMBING,
} as const;

export type VerifyRun = Run<keyof typeof VERIFY_OPTIONS>;

const NAMED_PURPOSES: Readonly<Record<string, string>> = {
  code_sign: 'codesign',
  default: '',
  pkcs7: 'smimesign',
  smime_sign: 'smimesign',
  ssl_client: 'sslclient',
  ssl_server: 'sslserver',
};

/** OpenSSL goes on after these, and stops at any other. */
const isPassing = (kind: FaultKind) =>
  [10, 11, 12, 18, 25, 26, 34, 37, 43].includes(opensslError(kind).number) ||
  (opensslError(kind).number >= 78 && kind !== 'explicit-curve');

export const verify = defineOperation(VERIFY_OPTIONS, async run => {
  const { options } = run;
  if (options.has('trusted') && options.has('CAfile', 'CApath'))
    throw new Refusal('-trusted excludes -CAfile and -CApath. Remove one.');
  parseSignatureOptions(options.all('vfyopt'));
  const oids = await ambientOids(run);
  const verifyOptions = verifyOptionsOf(run, oids);
  const sources = await sourcesOf(run);
  const style = parseNameStyle(options.all('nameopt'), targetIn(run.host.environment));
  const subjectOf = ({ certificate }: Candidate) => nameText(certificate.subject, style, oids);

  for (const path of options.has('file') ? options.all('file') : [undefined]) {
    const name = withoutPin(path?.text ?? 'stdin');
    const certificates = await run.file(path, 'The certificate').certificates().catch(asRefusal);
    const [leaf] = certificates instanceof Refusal ? [] : certificates;
    const result = leaf && (await validate(leaf, sources, verifyOptions));
    if (result?.faults.length === 0) {
      run.stdout.write(encodeText(`${name}: OK\n`));
      const rows = result.path.map(
        (link, depth) => `depth=${String(depth)}: ${subjectOf(link)}${link.trusted ? '' : ' (untrusted)'}\n`,
      );
      if (options.has('show_chain')) run.stdout.write(`Chain:\n${rows.join('')}`);
      continue;
    }
    [run.ok, run.failureStatus] = [false, 2];
    const lines = result
      ? explain(result, link => decodeText(fromLatin1(subjectOf(link))))
      : [(certificates as Refusal).message];
    if (Array.isArray(certificates) && certificates.length > 1 && !result?.anchored)
      lines.push(`Only the first certificate of ${quote(name)} is read. ${wayOut('untrusted')}`);
    run.host.tell(
      [...lines, `error ${name}: verification failed`]
        .map(line => `${line.replace(/[^\n]+/g, visible)}\n`)
        .join(''),
    );
  }
});

export function explain({ path, faults }: Validation, subjectOf: (link: Candidate) => string): string[] {
  const last = faults.findIndex(({ kind }) => !isPassing(kind));
  return faults.flatMap((fault, place) => {
    const link = path[fault.depth];
    const { number, text } = opensslError(fault.kind);
    if (!link) return [];
    const words = `  ${explainFault(fault, quote(ownerOf(link.certificate)))}`;
    return last >= 0 && place > last
      ? [words]
      : [subjectOf(link), `error ${String(number)} at ${String(fault.depth)} depth lookup: ${text}`, words];
  });
}

export function verifyOptionsOf(run: VerifyRun, oids: OidNames): VerifyOptions {
  const { options } = run;
  const choice = (name: 'purpose' | 'verify_name', table: object) => {
    const word = options.get(name);
    if (word && !Object.hasOwn(table, word.text))
      throw word.refusal(
        `${quote(word.text)} is not a purpose. ${suggestOneOf(word.text, Object.keys(table))}`,
      );
    return word?.text;
  };
  const written = options.get('verify_ip');
  const seconds = options.number('attime', -Infinity);
  const address = written && parseIpAddress(written.text);
  if (written && !address)
    throw written.refusal(`${quote(written.text)} is not an IP address. For a host, use -verify_hostname.`);
  const checksPolicy = options.has('policy_check', 'explicit_policy', 'inhibit_any', 'inhibit_map');
  if (!checksPolicy) run.unused(['policy'], 'without -policy_check or -explicit_policy');
  if (!options.has('crl_check', 'crl_check_all'))
    run.unused(['CRLfile', 'use_deltas', 'extended_crl'], 'without -crl_check, so revocation is not checked');
  const acceptable = options.all('policy').map(word => parseOid(word, oids));
  return {
    time:
      seconds !== undefined
        ? new Date(seconds * 1000)
        : options.has('no_check_time')
          ? undefined
          : run.host.now(),
    revocation: options.has('crl_check_all') ? 'all' : options.has('crl_check') ? 'leaf' : undefined,
    extendedCrls: options.has('extended_crl'),
    deltas: options.has('use_deltas'),
    policy: checksPolicy
      ? {
          acceptable,
          explicit: options.has('explicit_policy'),
          noAny: options.has('inhibit_any'),
          noMapping: options.has('inhibit_map'),
        }
      : undefined,
    purpose: choice('purpose', PURPOSES) ?? NAMED_PURPOSES[choice('verify_name', NAMED_PURPOSES) ?? ''],
    host: options.get('verify_hostname')?.text,
    email: options.get('verify_email')?.text,
    address,
    depth: options.number('verify_depth', 0),
    level: options.number('auth_level', 0),
    strict: options.has('x509_strict'),
    partial: options.has('partial_chain'),
    proxies: options.has('allow_proxy_certs'),
    ignoreCritical: options.has('ignore_critical'),
    checkRoot: options.has('check_ss_sig'),
  };
}

/** Without `hasUsual`, only what the options name is trusted. */
export async function sourcesOf(run: VerifyRun, hasUsual = true): Promise<Sources> {
  const { options, host } = run;
  const usual = (option: 'CAfile' | 'CApath', variable: string) => {
    const inherited =
      !hasUsual || options.has('trusted', `no-${option}`) ? '' : variableIn(host.environment, variable);
    return options.get(option)?.text ?? inherited;
  };
  const file = usual('CAfile', 'SSL_CERT_FILE');
  const folder = usual('CApath', 'SSL_CERT_DIR');
  const load = async (
    paths: readonly Excerpt[],
    role: string,
    trusted: boolean,
    ...kinds: ['certificate' | 'crl', ...'crl'[]]
  ) => {
    const found = { certificates: [] as Candidate[], crls: [] as Crl[] };
    for (const source of paths.map(path => run.file(path, role))) {
      for (const item of await source.items(...kinds)) {
        await source.read(item, ({ kind, der }) =>
          kind === 'crl'
            ? found.crls.push(readCrl(der))
            : found.certificates.push({ certificate: readCertificate(der), trusted }),
        );
      }
    }
    return found;
  };
  const isThere =
    file && (options.has('CAfile') || (await host.files.kind(pathFrom(host.directory, file))) === 'file');
  const stores = [
    await load(
      [...options.all('trusted'), ...(isThere ? [new Excerpt(file)] : [])],
      'The file of trusted certificates',
      true,
      'certificate',
      'crl',
    ),
    await load(options.all('untrusted'), 'The file of untrusted certificates', false, 'certificate'),
    await load(options.all('CRLfile'), 'The file of CRLs', false, 'crl'),
  ];
  // As in OpenSSL, the usual roots stay trusted until both the usual file and the usual folder are replaced.
  const roots: Certificate[] =
    file === undefined || folder === undefined
      ? sniff(encodeText(await host.publicRoots())).items.map(({ der }) => readCertificate(der))
      : [];
  const certificates = byName(
    [
      ...stores.flatMap(store => store.certificates),
      ...roots.map(certificate => ({ certificate, trusted: true })),
    ],
    ({ certificate }) => certificate.subject,
  );
  const crls = byName(
    stores.flatMap(store => store.crls),
    ({ issuer }) => issuer,
  );

  const linked = new Map<string, ReturnType<typeof load>>();
  async function inFolder(name: Name, mark: '' | 'r') {
    const stem = join(pathFrom(host.directory, folder ?? ''), `${nameHash(name)}.${mark}`);
    const paths: Excerpt[] = [];
    while (folder && (await host.files.kind(stem + String(paths.length))))
      paths.push(new Excerpt(stem + String(paths.length)));
    const found =
      linked.get(stem) ?? load(paths, 'The file in the folder of CAs', true, mark ? 'crl' : 'certificate');
    linked.set(stem, found);
    return found;
  }
  return {
    withSubject: async name => [
      ...(await inFolder(name, '')).certificates.filter(({ certificate }) =>
        isSameName(certificate.subject, name),
      ),
      ...certificates(name),
    ],
    crlsBy: async name => [...(await inFolder(name, 'r')).crls, ...crls(name)],
  };
}
