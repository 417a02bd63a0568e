import { fromLatin1 } from '../../base/bytes';
import { decodeText } from '../../base/text';
import { visible } from '../../base/wording';
import type { Validation } from '../../checks/path/search';
import type { OidNames } from '../../der/oids';
import { onelineName } from '../../x509/text/names';
import type { Option } from '../options';
import type { Run } from '../run';
import { explain, sourcesOf, VERIFY_OPTIONS, verifyOptionsOf, type VerifyRun } from '../verify';

const VERIFY_ALONE = [
  'file',
  'trusted',
  'untrusted',
  'CRLfile',
  'show_chain',
  'nameopt',
  'vfyopt',
  'verbose',
  'crl_download',
] as const;

/** The options of `verify` that the commands for signed messages have too. */
export const PATH_OPTIONS = Object.fromEntries<Option>(
  Object.entries(VERIFY_OPTIONS).filter(([name]) => !VERIFY_ALONE.some(other => other === name)),
) as Omit<typeof VERIFY_OPTIONS, (typeof VERIFY_ALONE)[number]>;

/** What those options say. Without `hasUsual`, only what they name is trusted. */
export async function trustIn(run: Run, oids: OidNames, hasUsual = true) {
  return {
    sources: await sourcesOf(run as VerifyRun, hasUsual),
    options: verifyOptionsOf(run as VerifyRun, oids),
  };
}

/** Why a signer is not trusted, in the lines that `verify` would print. */
export function pathFaultsText(validation: Validation, oids: OidNames): string {
  return explain(validation, ({ certificate }) =>
    decodeText(fromLatin1(onelineName(certificate.subject, oids))),
  )
    .map(line => `${line.replace(/[^\n]+/g, visible)}\n`)
    .join('');
}
