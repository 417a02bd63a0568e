import type { Excerpt } from '../../conf/excerpt';
import { applySwitches, flagsSet, flagSwitches, type Switch } from '../../conf/switches';
import { type OidNames, standardOids } from '../../der/oids';
import { COMPAT, ONELINE, type NameStyle } from './name-style';

// OpenSSL's -certopt and -reqopt.

const PARTS = [
  'no_header',
  'no_version',
  'no_serial',
  'no_signame',
  'no_validity',
  'no_subject',
  'no_issuer',
  'no_pubkey',
  'no_extensions',
  'no_sigdump',
  'no_aux',
  'no_attributes',
] as const;
const UNKNOWN_FORMS = ['ext_default', 'ext_error', 'ext_parse', 'ext_dump'] as const;

export interface Layout extends Readonly<Record<(typeof PARTS)[number], boolean>> {
  /** How to print an extension that cannot be decoded. */
  readonly unknown: (typeof UNKNOWN_FORMS)[number];
}

const WHOLE: Layout = { ...flagsSet(PARTS, []), unknown: 'ext_default' };

const SWITCHES: Readonly<Record<string, Switch<Layout>>> = {
  compatible: { on: WHOLE, off: WHOLE },
  ca_default: {
    on: { ...WHOLE, no_header: true, no_version: true, no_issuer: true, no_pubkey: true },
    off: WHOLE,
  },
  ...flagSwitches(PARTS),
  ...Object.fromEntries(
    UNKNOWN_FORMS.map(unknown => [unknown, { on: { unknown }, off: { unknown: WHOLE.unknown } }]),
  ),
};

export function parseLayout(lists: readonly Excerpt[]): Layout {
  return applySwitches(WHOLE, lists, SWITCHES);
}

/** How certificates, requests and CRLs are printed. */
export interface PrintStyle {
  readonly names: NameStyle;
  readonly layout: Layout;
  readonly oids: OidNames;
}

/** The style of the description that `openssl ca` writes above a certificate. */
export function plainStyle(oids: OidNames): PrintStyle {
  return { names: COMPAT, layout: WHOLE, oids };
}

/** How `x509`, `req` and `crl` print when no option says otherwise. */
export function usualStyle(): PrintStyle {
  return { ...plainStyle(standardOids()), names: ONELINE };
}
