import type { Addresses } from '../../ca/addresses';
import { quoteValue } from '../../conf/value';
import { PROFILES } from '../../language/profiles';
import { addressLines } from './publishing';

interface Design {
  /** The extensions with which it signs its own certificate. */
  readonly root?: string | undefined;
  /** Its path length allows CAs below it. */
  readonly signsCas: boolean;
  /** Of its key, if that is on a token. */
  readonly uri?: string | undefined;
  readonly addresses: Addresses;
  /** Its certificate has no subjectKeyIdentifier for a CRL to point to. */
  readonly lacksKeyId?: boolean;
}

function addressVariables({ crl, issuer }: Addresses): string {
  if (crl === undefined || issuer === undefined) return '';
  return `
# Where clients fetch this CA's CRL and certificate.
crl_url    = ${quoteValue(crl)}
issuer_url = ${quoteValue(issuer)}
`;
}

/** The config of a new CA, whose files are beside it. */
export function caConfig({ root, signsCas, uri, addresses, lacksKeyId }: Design): string {
  const pointers = addressLines(addresses, address =>
    address === addresses.crl ? '$crl_url' : '$issuer_url',
  );
  const profiles = Object.entries(PROFILES)
    .filter(([name]) => signsCas || name !== 'issuing_ca')
    // RFC 6960 4.2.2.2.1: nobody asks whether a responder with noCheck is revoked.
    .map(([name, { help, lines }]) => `\n# ${help}\n[${name}]\n${lines}${name === 'ocsp' ? '' : pointers}`);
  const own = root === undefined ? '' : `\n# This CA's own certificate.\n[root_ca]\n${root}`;
  return `# Run OpenSSL in this folder, as in:
#   openssl ca ${uri ? '-engine pkcs11 -keyform engine ' : ''}-config openssl.cnf -extensions server -in www.csr -out www.crt
${addressVariables(addresses)}
[ca]
default_ca = this_ca

[this_ca]
certificate      = ca.crt
private_key      = ${quoteValue(uri ?? 'private/ca.key')}
database         = index.txt
new_certs_dir    = newcerts
crl              = ca.crl
crlnumber        = crlnumber
crl_extensions   = crl_extensions
default_crl_days = 30
default_days     = 365
default_md       = default
policy           = policy
# The profile for a request that names none.
x509_extensions  = server
# A random serial cannot be guessed, and needs no counter.
rand_serial      = yes
# A certificate can be replaced before it ends.
unique_subject   = no
# A request's names are kept, and so is any other extension that the profile does not set. Read it before you sign.
copy_extensions  = copy

# The fields that a subject may have. Any other is dropped.
[policy]
countryName            = optional
stateOrProvinceName    = optional
localityName           = optional
organizationName       = optional
organizationalUnitName = optional
commonName             = supplied
emailAddress           = optional

[crl_extensions]
authorityKeyIdentifier = ${lacksKeyId ? 'issuer' : 'keyid'}:always

[req]
distinguished_name = request_name
utf8               = yes

[request_name]
commonName     = Common name
commonName_max = 64
${own}${profiles.join('')}`;
}
