import type { Diagnostic } from '../../base/problem';
import { quote } from '../../base/wording';
import type { Config, Section, Setting } from '../../conf/config';
import { type Item, readList, withoutSuffix } from '../../conf/items';
import { basicConstraints } from '../../x509/extensions/basic-constraints';
import { extendedKeyUsage, SERVER_AUTH } from '../../x509/extensions/extended-key-usage';
import { keyUsage } from '../../x509/extensions/key-usage';
import { brokenNetworkIn, nameConstraints } from '../../x509/extensions/name-constraints';
import { subjectAltName } from '../../x509/extensions/subject-alt-name';
import { type ExtensionType, findValue } from '../../x509/extensions/type';
import { isMistypedAddress, parseIpAddress } from '../../x509/ip-address';
import type { Analysis } from '../analyse';
import { insertion, placesOf, removal, retype, setKey } from '../edits';
import { byRelease } from '../releases';
import { finding, forEachSection, type Rule, sectionsWith } from './rule';

// Sections of extensions that encode, but make a certificate that will not do its job.

const KEY_CERT_SIGN = 5;

/** These are warnings, because the section may also be named on a command line that makes a certificate. */
const IMPOSSIBLE = [
  [
    'req_extensions',
    'authorityKeyIdentifier',
    'A request has no issuer, so openssl req -new fails on this. Move it to the extensions of the certificate.',
  ],
  [
    'crl_extensions',
    'subjectKeyIdentifier',
    'A CRL has no key of its own, so -gencrl fails on this. Remove it.',
  ],
] as const;

export const profiles: Rule = function* (analysis) {
  const { config, references } = analysis;
  const copies = config.assignments.some(
    ({ name, value }) => name.text === 'copy_extensions' && /^copy/i.test(value.text),
  );
  const named = new Map<string, Set<string>>();
  for (const { name, from } of references)
    named.set(name.text, (named.get(name.text) ?? new Set<string>()).add(from.name.text));

  for (const [section] of sectionsWith(analysis, 'extensions')) {
    const find = <Value>(type: ExtensionType<Value>) => valueIn(analysis, section, type);
    const purposes = find(extendedKeyUsage);
    const referrers = named.get(section.name);
    const isServer = purposes?.value.includes(SERVER_AUTH) && !find(basicConstraints)?.value.ca;
    const lacksNames = isServer && !section.settings.has('subjectAltName') && !find(subjectAltName);
    if (purposes && lacksNames && !(copies && !referrers?.has('req_extensions'))) {
      const fix = {
        title: 'Add subjectAltName',
        edits: [setKey(config, section.name, 'subjectAltName', 'DNS:www.example.com')],
      };
      yield* finding(
        'warning',
        'missing-alt-name',
        placesOf(purposes.setting).value,
        "This server profile has no subjectAltName, and browsers ignore the common name. Add one, or copy the request's.",
        [fix],
      );
    }

    for (const [key, name, message] of IMPOSSIBLE) {
      const setting = section.settings.get(name);
      if (setting && referrers?.has(key) && /hash|keyid|issuer/.test(setting.value.text)) {
        yield* finding('warning', 'invalid-value', placesOf(setting).key, message);
      }
    }
  }
};

export const emptyRequestExtensions: Rule = ({ config, references, oids }) =>
  references
    .filter(
      ({ name, from }) =>
        from.name.text === 'req_extensions' && config.sections.get(name.text)?.settings.size === 0,
    )
    .flatMap(({ name, from }) =>
      byRelease(oids.release, ['1.1.1'], {
        severity: 'warning',
        code: 'invalid-value',
        location: placesOf(from).value,
        message: `The section ${quote(name.text)} is empty, and only later releases make a request with that. Add an extension to it, or remove this line.`,
        fixes: [{ title: 'Remove this line', edits: [removal(from)] }],
      }),
    );

export const extensionValues = forEachSection({
  roles: ['extensions'],
  restsOn: ({ extensions }, { settings }) => [...settings.values()].map(setting => extensions.get(setting)),
  check: (analysis, section) => [
    ...constraintFaults(analysis, section),
    ...maskFaults(analysis, section),
    ...alternativeNames(analysis, section),
  ],
});

export const nameTypes = forEachSection({
  roles: ['general-names'],
  check: ({ config }, { settings }) =>
    [...settings.values()].flatMap(setting => (setting.certain ? wrongType(config, setting) : [])),
});

/** What basicConstraints says, against itself and against keyUsage. */
function* constraintFaults(analysis: Analysis, section: Section): Iterable<Diagnostic> {
  const { config } = analysis;
  const constraints = valueIn(analysis, section, basicConstraints);
  const usages = valueIn(analysis, section, keyUsage);
  const signsCertificates = usages?.value.includes(KEY_CERT_SIGN);
  if (constraints?.value.ca && usages && !signsCertificates) {
    const { value } = placesOf(usages.setting);
    const fixes = usages.setting.value.text.includes('@')
      ? []
      : [{ title: 'Add keyCertSign', edits: [insertion(value.source, value.end, ', keyCertSign')] }];
    yield* finding(
      'warning',
      'ca-key-usage',
      value,
      'This CA lacks keyCertSign, so verifiers refuse every certificate that it signs. Add it.',
      fixes,
    );
  } else if (constraints?.value.ca && !section.settings.has('keyUsage')) {
    const fix = {
      title: 'Add keyUsage',
      edits: [setKey(config, section.name, 'keyUsage', 'critical, keyCertSign, cRLSign')],
    };
    yield* finding(
      'info',
      'ca-key-usage',
      placesOf(constraints.setting).value,
      'This CA has no keyUsage with keyCertSign, which strict verifiers such as Python 3.13 insist on. Add one.',
      [fix],
    );
  }
  if (
    constraints &&
    !constraints.value.ca &&
    (constraints.value.pathLength !== undefined || signsCertificates)
  ) {
    const what = signsCertificates ? 'keyCertSign' : 'pathlen';
    yield* finding(
      'warning',
      'leaf-constraints',
      placesOf(constraints.setting).value,
      `${what} is only for a CA, and strict verifiers refuse it on any other certificate. Remove it, or set CA:TRUE.`,
    );
  }
  if (constraints && (constraints.value.pathLength ?? 0n) < 0n) {
    yield* finding(
      'warning',
      'misread-value',
      placesOf(constraints.setting).value,
      'Verifiers refuse a negative pathlen. For no limit, leave it out.',
    );
  }
}

function maskFaults(analysis: Analysis, section: Section): Diagnostic[] {
  const constraints = valueIn(analysis, section, nameConstraints);
  const broken = brokenNetworkIn(constraints?.value);
  if (!constraints || broken === undefined) return [];
  return finding(
    'warning',
    'misread-value',
    placesOf(constraints.setting).value,
    `The mask of ${quote(broken)} is not ones followed by zeros. OpenSSL signs it, but Chromium and Go refuse the CA. Write a mask such as 255.255.255.0.`,
  );
}

function valueIn<Value>(
  { extensions }: Analysis,
  { settings }: Section,
  type: ExtensionType<Value>,
): { setting: Setting; value: Value } | undefined {
  for (const setting of settings.values()) {
    const extension = extensions.get(setting);
    const value = extension?.oid === type.oid ? findValue([extension], type) : undefined;
    if (value !== undefined) return { setting, value };
  }
  return undefined;
}

function alternativeNames({ config, extensions }: Analysis, { settings }: Section): Diagnostic[] {
  const setting = settings.get('subjectAltName');
  if (!setting || !extensions.has(setting) || /^(critical,\s*)?(@|DER:|ASN1:)/.test(setting.value.text))
    return [];
  return readList(setting.value).flatMap(item => wrongType(config, item));
}

function wrongType(config: Config, { name, value }: Item): Diagnostic[] {
  if (!value) return [];
  const kind = withoutSuffix(name);
  const { text } = value;
  const wrong = (message: string, fixes: Diagnostic['fixes'] = []) =>
    finding('warning', 'wrong-name-type', value.location ?? name.location, message, fixes);
  const as = (type: string) => retype(config, name.location, type);
  if (kind === 'URI' && !/^[a-z][a-z0-9+.-]*:/i.test(text))
    return wrong(`${quote(text)} has no scheme, so it is not a URI. Start it with http:// or another.`);
  if (kind === 'email' && !text.includes('@') && text !== 'copy' && text !== 'move')
    return wrong(`${quote(text)} is not an e-mail address. For a host, the type is DNS.`, as('DNS'));
  if (kind !== 'DNS') return [];
  if (parseIpAddress(text))
    return wrong(
      `${quote(text)} is an address, and clients do not look for one among DNS names. Its type must be IP.`,
      as('IP'),
    );
  if (isMistypedAddress(text) && !/[\s,;:@]/.test(text))
    return wrong(
      `${quote(text)} is neither a host name nor an IP address. Correct it, and make its type IP.`,
    );
  if (text.includes('://'))
    return wrong('A DNS name has no scheme or path. Leave only the host, or make the type URI.', as('URI'));
  if (text.includes('@'))
    return wrong('A DNS name has no "@". For a mailbox, the type is email.', as('email'));
  if (/[\s,;:]/.test(text))
    return wrong(
      `${quote(text)} becomes one DNS name, which matches no host. Give each name its own DNS item, with no port.`,
    );
  if (text === '')
    return wrong('This DNS name is empty, and strict verifiers refuse that. Fill it in, or remove the line.');
  return /\P{ASCII}/u.test(text) ? wrong('A DNS name must be ASCII. Write it in its xn-- form.') : [];
}
