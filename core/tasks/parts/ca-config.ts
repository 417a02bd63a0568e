import { quoteValue } from '../../conf/value';
import { PROFILES, SELF_SIGNED } from '../../language/profiles';

const ROOT = `
# This CA's own certificate.
[root_ca]
basicConstraints       = critical, CA:TRUE
keyUsage               = critical, keyCertSign, cRLSign
${SELF_SIGNED}`;

/** The config of a new CA, whose files are beside it. With a `uri`, its key is on a token. */
export function caConfig(isRoot: boolean, uri?: string): string {
  const profiles = Object.entries(PROFILES)
    // An intermediate's own pathlen forbids CAs below it.
    .filter(([name]) => isRoot || name !== 'issuing_ca')
    .map(([name, { help, lines }]) => `\n# ${help}\n[${name}]\n${lines}`);
  return `# Run OpenSSL in this folder, as in:
#   openssl ca ${uri ? '-engine pkcs11 -keyform engine ' : ''}-config openssl.cnf -extensions server -in www.csr -out www.crt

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
authorityKeyIdentifier = keyid:always

[req]
distinguished_name = request_name
utf8               = yes

[request_name]
commonName     = Common name
commonName_max = 64
${isRoot ? ROOT : ''}${profiles.join('')}`;
}
